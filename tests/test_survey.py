import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

import certcrn
from benchmarks.generated import cnf, random_formula
from certcrn._survey import row as row_module

from .sbml_builders import SIMPLE, importing
from .support import COMMAND, ROOT, children, wait_for

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="finds workers through /proc")
SLOW = str(cnf(150, random_formula(150, 1)))


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def rows(out="out"):
    found = [json.loads(line) for line in Path(out, "results.jsonl").read_text().splitlines()]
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
    Path("out/certificates/b.json").write_text("{")
    Path("in/c.crn").unlink()
    journal = Path("out/results.jsonl")
    journal.write_text(journal.read_text()[:-20])
    assert "kept 1 finished row" in cli("survey", "in", "--out", "out").out
    assert [*map(certified, rows().values())] == ["A -> B\nB -> A", *["A -> B"] * 3]
    assert not Path("out/certificates/c.json").exists()


def test_a_change_in_an_imported_file_is_noticed(cli):
    write({"top.xml": importing("part.xml"), "part.xml": SIMPLE})
    cli("survey", "top.xml", "--out", "out", "--permanence")
    write({"part.xml": SIMPLE.replace('stoichiometry="2"', 'stoichiometry="3"')})
    cli("survey", "top.xml", "--out", "out")
    assert certified(rows()["top.xml"]) == "s__A -> 3 s__B"


def test_the_time_limit_costs_one_row_until_it_is_raised(cli, monkeypatch):
    write({"a.crn": "X -> 0"})
    assert cli("survey", "a.crn", "--out", "out", "--timeout", "0").status == 3
    assert rows()["a.crn"]["status"] == "undecided"
    assert cli("survey", "a.crn", "--out", "out").status == 0
    monkeypatch.setattr(row_module, "GRACE", 0)
    assert cli("survey", "a.crn", "--out", "hard", "--timeout", "0").status == 3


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


def test_names_stay_text_in_the_csv(cli):
    write({'in/=1+1,"x".crn': "A -> B"})
    cli("survey", "in", "--out", "out")
    with open("out/results.csv", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["file"], row["endotactic"]) == ('\'=1+1,"x".crn', "false")


def test_a_folder_that_is_not_ours_is_left_alone(cli):
    write({"a.crn": "A -> B", "out/results.jsonl": "mine", "new/survey.json": '{"version": 2}'})
    assert cli("survey", "a.crn", "--out", "out").status == 2
    assert Path("out/results.jsonl").read_text() == "mine"
    assert cli("survey", "a.crn", "--out", "new").status == 2
    assert cli("survey", "gone", "--out", "other").status == 2


def test_a_released_folder_opens_whole(cli):
    shutil.copytree(ROOT / "tests" / "released" / "survey", "s")
    before = rows("s/out")
    assert "kept 2 finished rows" in cli("survey", "s/in", "--out", "s/out", "--permanence").out
    assert rows("s/out") == before


def stuck_survey():
    """Start a survey, and wait until it has finished one model and is deep in a hard one."""
    write({"in/a.crn": "A -> B", "in/b.crn": SLOW, "in/c.crn": "A <-> B"})
    command = [*COMMAND, "survey", "in", "--out", "out", "--jobs", "1", "--timeout", "inf"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    journal = Path("out/results.jsonl")
    wait_for(lambda: journal.exists() and journal.read_text().endswith("\n"))
    return process


@linux_only
def test_a_killed_worker_costs_one_row(cli):
    process = stuck_survey()
    os.kill(children(process.pid)[0], signal.SIGKILL)
    process.communicate()
    assert process.returncode == 0
    assert [row["status"] for row in rows().values()] == ["decided", "error", "decided"]


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_survey_resumes(cli, stop, status):
    process = stuck_survey()
    assert "another survey" in cli("survey", "in", "--out", "out").err
    process.send_signal(stop)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == status
    write({"in/b.crn": "B -> C"})
    assert "kept 1 finished row" in cli("survey", "in", "--out", "out").out
    assert len(rows()) == 3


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
