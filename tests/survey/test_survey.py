import contextlib
import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import time
import zipfile
from pathlib import Path

import pytest

import certcrn
from benchmarks.generated import cnf, random_formula, small_networks
from certcrn._formats import Input
from certcrn._survey import executors
from certcrn._survey import folder as folder_module
from certcrn._survey import row as row_module
from certcrn._survey import tasks as tasks_module
from certcrn._survey.folder import Folder
from certcrn._survey.inputs import Item
from certcrn._survey.run import run_survey
from certcrn._survey.summary import summary

from ..sbml_builders import SIMPLE, importing
from ..support import COMMAND, ROOT, children, wait_for

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="finds workers through /proc")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or odd file names")
STAGES = row_module.run_stages
SLOW = str(cnf(150, random_formula(150, 1)))


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def rows(out="out"):
    found = [
        json.loads(line) for line in Path(out, "results.jsonl").read_text("utf-8").splitlines()
    ]
    by_file = {row["file"]: row for row in found}
    assert len(by_file) == len(found)
    return by_file


def certified(row):
    return str(certcrn.verify(Path("out", row["certificate"])).network)


def test_files_folders_archives_and_enumerations(cli):
    write({"in/a.crn": "0 <-> P; 0 <-> T; P + T <-> C -> 0", "in/d/b.xml": SIMPLE})
    write({"in/bad.crn": "A B", "in/notes.md": "", "in/.hidden.crn": "", "t.crn": "0 -> X"})
    write({"e.sauro": "1 1 0 1\n# comment\n1 1 1 0\n1 1 7\n", "broken.tar.gz": "no archive"})
    with zipfile.ZipFile("z.zip", "w") as archive:
        archive.writestr("../../z.crn", "A <-> B")
    with tarfile.open("t.tar.xz", "w:xz") as archive:
        archive.add("t.crn", "inner/t.crn")
    run = cli("survey", "in", "e.sauro", "z.zip", "t.tar.xz", "broken.tar.gz", "--out", "out")
    assert run.status == 0
    assert {name: row["status"] for name, row in rows().items()} == {
        **dict.fromkeys(
            ["a.crn", "d/b.xml", "e.sauro:1", "e.sauro:3", "z.crn", "inner/t.crn"], "decided"
        ),
        **dict.fromkeys(["bad.crn", "e.sauro:4", "broken.tar.gz"], "error"),
    }
    assert (
        rows()["a.crn"].items()
        >= {"species": 3, "reactions": 7, "certificate": "certificates/a.json"}.items()
    )
    assert certified(rows()["e.sauro:3"]) == "A -> 0"
    assert "line 1: no arrow" in rows()["bad.crn"]["error"]
    assert "1  endotactic without being weakly reversible" in run.out
    assert "skipped 1 file" in run.out


def test_inputs_with_one_name_keep_their_own_certificates(cli):
    files = {"x/m.crn": "A -> B", "y/m.crn": "B -> C", "y/M.txt": "C -> D", "z/m.crn": "D -> E"}
    write(files)
    cli("survey", "x", "y", "--out", "out")
    assert "3 rows from other inputs" in cli("survey", "z", "--out", "out").out
    assert sorted(map(certified, rows().values())) == sorted(files.values())


def test_resuming_redoes_only_what_changed_or_was_lost(cli):
    write({f"in/{name}.crn": "A -> B" for name in "abcde"})
    cli("survey", "in", "--out", "out")
    write({"in/a.crn": "A <-> B"})
    Path("out/certificates/b.json").write_text("{", "utf-8")
    Path("in/c.crn").unlink()
    journal = Path("out/results.jsonl")
    journal.write_text(journal.read_text("utf-8")[:-20], "utf-8")
    assert "kept 1 finished row" in cli("survey", "in", "--out", "out").out
    assert [*map(certified, rows().values())] == ["A -> B\nB -> A", *["A -> B"] * 3]
    assert not Path("out/certificates/c.json").exists()


def test_a_change_in_an_imported_file_is_noticed(cli):
    write({"top.xml": importing("part.xml"), "part.xml": SIMPLE})
    cli("survey", "top.xml", "--out", "out", "--permanence")
    write({"part.xml": SIMPLE.replace('stoichiometry="2"', 'stoichiometry="3"')})
    cli("survey", "top.xml", "--out", "out")
    assert certified(rows()["top.xml"]) == "s__A -> 3 s__B"


def test_the_time_limit_costs_one_row_until_it_is_raised(cli):
    write({"a.crn": "X -> 0"})
    assert cli("survey", "a.crn", "--out", "out", "--timeout", "0").status == 3
    assert rows()["a.crn"]["status"] == "undecided"
    assert cli("survey", "a.crn", "--out", "out").status == 0


def deaf_stages(*arguments):
    time.sleep(60)
    yield from row_module.run_stages(*arguments)


def test_a_model_that_ignores_the_time_limit_is_killed(cli, monkeypatch):
    write({"a.crn": "X -> 0"})
    monkeypatch.setattr(tasks_module, "GRACE", 0)
    monkeypatch.setattr(tasks_module, "run_stages", deaf_stages)
    assert cli("survey", "a.crn", "--out", "out", "--timeout", "0.5").status == 3
    assert rows()["a.crn"].items() >= {"status": "undecided", "timeout": 0.5}.items()


def surveyed(*paths, **options):
    settings = row_module.Settings(None, 60.0, options.pop("permanence", False), **options)
    return run_survey(paths, "out", settings, 1, None)


def test_rows_are_redone_when_the_reading_differs_and_a_lacking_species_is_no_error(cli):
    write({"in/a.crn": "A -> B -> 0", "in/b.crn": "0 <-> X", "in/c.ant": "J: A => B; k; k = 1"})
    surveyed("in")
    assert not surveyed("in", fixed=("A", "Q"))[1]
    assert [*map(certified, rows().values())] == ["0 -> B\nB -> 0", "0 -> X\nX -> 0", "0 -> B"]
    assert surveyed("in", fixed=("Q", "A"))[1] == ["kept 3 finished rows"]
    assert not surveyed("in", fixed=("Q", "A"), mass_action=True)[1]
    assert "set aside" in Path("out", rows()["c.ant"]["certificate"]).read_text("utf-8")
    assert not surveyed("in")[1]
    assert "fixed" not in rows()["a.crn"]


def test_permanence_is_added_to_an_existing_survey(cli):
    write({"in/a.crn": "0 <-> X", "in/b.crn": "X -> 0"})
    cli("survey", "in", "--out", "out")
    assert (
        "1    obstacle: critical siphon" in cli("survey", "in", "--out", "out", "--permanence").out
    )
    assert (
        certcrn.verify(Path("out", rows()["a.crn"]["permanence_certificate"])).conclusion
        == "permanent"
    )


FATES = {
    "in/a.crn": "0 <-> X",
    "in/b.crn": "S + E <-> C; C -> P + E",
    "in/c.crn": "X' = 1 - X",
    "in/d.crn": "A B",
}


def test_fates_are_counted_and_certified_even_without_reactions(cli):
    write(FATES)
    found, _ = surveyed("in", fate=True)
    assert [(row["status"], row["fate"], row["starts"]) for row in found] == [
        ("decided", "permanent", None),
        ("decided", "not persistent", "all"),
        ("error", "permanent", None),
        ("error", None, None),
    ]
    assert certcrn.verify(Path("out", found[1]["fate_certificate"])).fates["S"] == "dies out"
    assert (found[2]["fate_certificate"], found[3]["fate_certificate"]) == ("fate/c.json", None)
    assert "3  fate: answered for all starts" in summary(found)
    assert "2  species proved to die out" in summary(found)
    header, _, line, *_ = Path("out/results.csv").read_text("utf-8").splitlines()
    assert header.endswith(",input,fate,starts,fate_certificate,region,answered")
    assert line.endswith(",not persistent,all,fate/b.json,,verdicts and fate")
    assert surveyed("in", fate=True)[1] == ["kept 4 finished rows"]
    Path("out/fate/c.json").unlink()
    assert surveyed("in", fate=True) == (found, ["kept 3 finished rows"])


def test_a_model_without_a_network_whose_fate_is_proved_is_not_shown_as_an_error(cli):
    write({**FATES, "in/e.crn": "X' = sin(X) + sqrt(1 - X)"})
    out = cli("survey", "in", "--out", "out", "--fate", "--permanence").out
    assert "2  read as equations, with no network to decide" in out
    assert "1    of these, with their fate answered" in out
    assert "1  error" in out
    with open("out/results.csv", encoding="utf-8", newline="") as file:
        table = list(csv.DictReader(file))
    assert [(row["status"], row["answered"]) for row in table] == [
        ("decided", "verdicts and permanence and fate"),
        ("decided", "verdicts and fate"),
        ("error", "fate"),
        *[("error", "nothing")] * 2,
    ]
    assert table[2]["error"].startswith("no network to decide, but its fate is answered: c.crn")
    assert table[4]["error"].startswith("no network to decide: e.crn")


def test_a_row_keeps_the_region_that_its_fate_is_about(cli):
    write({"in/m.crn": "M' = -M*(1 - M)/(2 - M)", "in/n.crn": "N' = -N"})  # M = 1 is steady
    found, _ = surveyed("in", fate=True)
    assert [(row["starts"], row.get("region")) for row in found] == [
        ("all", "1 - M > 0"),
        ("all", None),
    ]
    assert "1    of all these, only within a region" in summary(found)
    assert ",1 - M > 0" in Path("out/results.csv").read_text("utf-8")


def test_refutations_for_some_starts_are_counted_apart():
    found = [{"status": "error", "fate": "not persistent", "starts": s} for s in ("all", "some")]
    assert "1  fate: answered for all starts" in summary(found)
    assert "1  fate: not persistent for some starts" in summary(found)


def test_fates_are_added_to_a_released_folder_and_nothing_is_lost(cli):
    shutil.copytree(ROOT / "tests" / "released" / "survey", ".", dirs_exist_ok=True)
    before = rows()
    surveyed("in", fate=True)
    for name, row in rows().items():
        assert row.items() > before[name].items()
        assert row["fate"]
    assert Path("out/permanence/a.json").exists()


def test_a_model_is_read_once_for_all_stages(monkeypatch):
    readings, original = [], row_module.load_model
    monkeypatch.setattr(row_module, "load_model", lambda s: readings.append(s) or original(s))
    settings = row_module.Settings(None, 60.0, True, True)
    assert len([*row_module.run_stages(Input.of_text(SIMPLE), settings, settings.stages)]) == 3
    assert len(readings) == 1


def stages_that_die_in_permanence(*arguments):
    row_module._permanence = lambda *_: os._exit(9)
    return row_module.run_stages(*arguments)


def test_a_kill_costs_only_the_stage_under_way(cli, monkeypatch):
    write({"a.crn": "0 <-> X"})
    monkeypatch.setattr(tasks_module, "run_stages", stages_that_die_in_permanence)
    (row,), _ = surveyed("a.crn", permanence=True, fate=True)
    assert (row["status"], row["obstacle"], row["fate"]) == ("decided", "crash", "permanent")
    assert certified(row) == "0 -> X\nX -> 0"
    monkeypatch.setattr(tasks_module, "run_stages", STAGES)
    assert surveyed("a.crn", permanence=True, fate=True)[0][0]["conclusion"] == "permanent"


def stages_that_fail_on_some_lines(source, *arguments):
    if source.name.endswith(":150"):
        os._exit(9)
    if source.name.endswith(":220"):
        raise ZeroDivisionError
    return row_module.run_stages(source, *arguments)


@pytest.mark.parametrize(("jobs", "turn"), [(1, 60), (3, 60), (2, 0)])
def test_among_many_quick_models_a_crash_costs_its_own_row(cli, monkeypatch, jobs, turn):
    lines = small_networks(300)
    write({"e.sauro": "\n".join(lines)})
    monkeypatch.setattr(tasks_module, "run_stages", stages_that_fail_on_some_lines)
    monkeypatch.setattr(executors, "TURN", turn)
    cli("survey", "e.sauro", "--out", "out", "--jobs", str(jobs))
    assert list(rows()) == [f"e.sauro:{k}" for k in range(1, 301)]
    for k, (line, row) in enumerate(zip(lines, rows().values(), strict=True), 1):
        assert row["status"] == ("error" if k in (150, 220) else "decided")
        if row["status"] == "decided":
            result = certcrn.verify(Path("out", row["certificate"]))
            assert result.network == certcrn.parse(line, "sauro")
            assert all(row[name] == verdict.holds for name, verdict in result.verdicts.items())
    assert len(os.listdir("out/certificates")) == 298


def test_a_turn_that_is_over_hands_back_the_models_that_are_left(monkeypatch):
    monkeypatch.setattr(tasks_module, "TURN", -1)
    settings = row_module.Settings(None, 60.0, True)
    work = [(Input.of_text("0 <-> X"), settings.stages)] * 3
    assert len([*tasks_module._parts(row_module.run_stages, work, settings)]) == 2


def test_a_certificate_that_cannot_be_written_is_named_and_has_no_row(cli):
    write({"a.crn": "A -> B", "b.crn": "A -> B"})
    surveyed("a.crn")
    Path("out/certificates/b.json").mkdir()
    assert "b.json: cannot be written" in cli("survey", "b.crn", "--out", "out").err
    assert list(rows()) == ["a.crn"]
    assert sorted(os.listdir("out/certificates")) == ["a.json", "b.json"]


@posix_only
def test_names_stay_text_in_the_csv(cli):
    write({'in/=1+1,"x".crn': "A -> B"})
    cli("survey", "in", "--out", "out")
    with open("out/results.csv", encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["file"], row["endotactic"]) == ('\'=1+1,"x".crn', "false")


def test_a_folder_that_is_not_ours_is_left_alone(cli):
    write({"a.crn": "A -> B", "out/results.jsonl": "mine", "new/survey.json": '{"version": 2}'})
    assert cli("survey", "a.crn", "--out", "out").status == 2
    assert Path("out/results.jsonl").read_text("utf-8") == "mine"
    assert cli("survey", "a.crn", "--out", "new").status == 2
    assert cli("survey", "gone", "--out", "other").status == 2


def test_a_locked_folder_is_refused(cli):
    write({"a.crn": "A -> B"})
    with Folder("out"):
        assert "another survey is writing" in cli("survey", "a.crn", "--out", "out").err


def test_an_error_from_another_version_is_tried_again(cli, monkeypatch):
    write({"in/a.crn": "A -> B", "in/b.crn": "A B"})
    surveyed("in")
    monkeypatch.setattr(folder_module, "__version__", "99")
    assert surveyed("in")[1] == ["kept 1 finished row"]


def test_half_a_line_in_the_journal_does_not_spoil_the_next(cli):
    write({"a.crn": "A -> B"})
    surveyed("a.crn")
    write({"out/results.jsonl": '{"file": "a.c'})
    with Folder("out") as folder:
        folder.reserve(item := Item("b", "b"))
        folder.record(item, row_module.Outcome({"status": "error"}))
    assert list(rows()) == ["b"]


@pytest.mark.parametrize(
    ("name", "flag"),
    [("survey", "--permanence"), ("survey-fate", "--fate"), ("survey-theorem", "--fate")],
)
def test_a_released_folder_opens_whole(name, flag, cli):
    shutil.copytree(ROOT / "tests" / "released" / name, "s")
    before = rows("s/out")
    assert "kept 2 finished rows" in cli("survey", "s/in", "--out", "s/out", flag).out
    assert rows("s/out") == before


def slow_survey(*options):
    write({"in/a.crn": "A -> B", "in/b.crn": SLOW, "in/c.crn": "A <-> B"})
    command = [*COMMAND, "survey", "in", "--out", "out", "--jobs", "1", "--timeout", "inf"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([*command, *options], **pipes)


def stuck(process):
    """Wait until the survey has finished one model and is deep in a hard one."""
    journal = Path("out/results.jsonl")
    wait_for(lambda: journal.exists() and journal.read_text("utf-8").endswith("\n"))
    return process


@linux_only
def test_a_killed_worker_costs_one_row(cli):
    process = stuck(slow_survey())
    os.kill(children(process.pid)[0], signal.SIGKILL)
    process.communicate()
    assert process.returncode == 0
    assert [row["status"] for row in rows().values()] == ["decided", "error", "decided"]


@posix_only
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_survey_resumes(cli, stop, status):
    process = stuck(slow_survey())
    assert "another survey" in cli("survey", "in", "--out", "out").err
    process.send_signal(getattr(signal, stop))
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == status
    write({"in/b.crn": "B -> C"})
    assert "kept 1 finished row" in cli("survey", "in", "--out", "out").out
    assert len(rows()) == 3


@posix_only
def test_a_kill_loses_no_quick_model_that_came_just_before_a_slow_one(cli):
    write({"in/0.sauro": "\n".join(small_networks(500))})
    process, journal = slow_survey(), Path("out/results.jsonl")
    wait_for(lambda: journal.exists() and journal.read_text("utf-8").count("\n") == 501)
    process.kill()
    process.communicate()
    write({"in/b.crn": "B -> C"})
    assert "kept 501 finished rows" in cli("survey", "in", "--out", "out").out


def test_a_dask_cluster_gives_the_same_rows(cli):
    from distributed import LocalCluster

    write({"in/a.crn": "0 <-> X", "in/b.xml": SIMPLE, "in/c.crn": "?", "in/e.sauro": "1 1 0 1"})
    cli("survey", "in", "--out", "local")
    options = {
        "n_workers": 1,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster:
        run = cli("survey", "in", "--out", "out", "--scheduler", cluster.scheduler_address)
    assert run.status == 0
    assert rows() == rows("local")


def test_a_cluster_without_workers_says_so_and_its_death_loses_nothing(cli):
    with contextlib.ExitStack() as stack:

        def started(process):
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def dask(program, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *options]
            local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
            return started(subprocess.Popen([*command, *local], stderr=subprocess.DEVNULL))

        scheduler, card = dask("scheduler", "--port", "0", "--scheduler-file", "s"), Path("s")
        wait_for(lambda: card.exists() and card.read_text("utf-8").rstrip().endswith("}"))
        address = json.loads(card.read_text("utf-8"))["address"]
        survey = started(slow_survey("--scheduler", address))
        assert "has no workers" in survey.stderr.readline()
        dask("worker", address, "--no-nanny", "--nthreads", "1")
        stuck(survey)
        scheduler.kill()
        err = survey.communicate(timeout=120)[1]
    assert survey.returncode == 2
    assert "scheduler has stopped" in err
    assert "Traceback" not in err, err
    assert [row["status"] for row in rows().values()] == ["decided"]
    write({"in/b.crn": "B -> C"})
    assert "kept 1 finished row" in cli("survey", "in", "--out", "out").out


def test_a_theorem_with_cases_counts_as_answered(cli):
    shutil.copytree(ROOT / "tests" / "released" / "survey-theorem" / "in", "in")
    assert (
        "2    of these, with their fate answered"
        in cli("survey", "in", "--out", "out", "--fate").out
    )
    assert Path("out/results.csv").read_text().splitlines()[1].endswith(",fate by cases")


@pytest.mark.parametrize("name", ["active-fraction.ant", "overdrawn.ant", "sir-endemic.ant"])
def test_a_row_says_what_fate_does_with_the_same_certificate(cli, name):
    path = Path(__file__).parents[1] / "fates" / name
    ((row,), _), result = surveyed(str(path), fate=True), certcrn.fate(certcrn.read_model(path))
    assert (row["fate"], row["starts"]) == (result.conclusion, result.starts)
    assert row.get("region", "") == "; ".join(result.region)
    stored = certcrn.verify(Path("out", row["fate_certificate"])).certificate
    assert stored | {"provenance": None} == result.certificate | {"provenance": None}
