"""A folder of SBML files: certcrn beside the baselines, and the survey beside plain reading."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

import certcrn
from certcrn._support.worker import Worker
from certcrn.checker import PROPERTIES

from .measure import HEADER, print_table, run_baseline, run_certcrn, summary_row

_READ = "import libsbml, sys\nfor path in sys.argv[1:]: libsbml.readSBMLFromFile(path)"


def sbml_files(options: Namespace) -> list[Path]:
    files = sorted(Path(options.folder).glob("*.xml"))
    if not files:
        sys.exit(f"{options.folder}: no .xml files")
    return files


def models(options: Namespace) -> None:
    networks, refused = {}, []
    for path in sbml_files(options):
        try:
            networks[path.name] = certcrn.read(path)
        except certcrn.InputError:
            refused.append(path.name)
    worker = Worker()
    ours = {name: run_certcrn(worker, network) for name, network in networks.items()}
    truth = {name: run.verdicts for name, run in ours.items()}
    title = f"{len(networks)} networks; {len(refused)} files refused"
    if options.expected:
        expected = json.loads(Path(options.expected).read_text("utf-8"))
        truth = {name: {p: expected[name].get(p) for p in PROPERTIES} for name in networks}
        title += f", {sum('error' in expected[name] for name in refused)} of them as expected"
    sample = sorted(random.Random(0).sample(sorted(networks), min(options.sample, len(networks))))
    for method, names, cap in (
        ("z3", [*networks], options.z3_cap),
        ("milp", sample, options.milp_cap),
    ):
        worker, truths = Worker(), [truth[name] for name in names]
        theirs = [run_baseline(worker, method, networks[name], cap) for name in names]
        mine = [ours[name] for name in names]
        rows = [
            summary_row("certcrn", mine, truths),
            summary_row(f"{method}, {cap:g} s cap", theirs, truths),
        ]
        print_table(title if method == "z3" else f"A sample of {len(names)}", HEADER, rows)
        ratio = sum(run.seconds for run in theirs) / sum(run.seconds for run in mine)
        print(f"\ncertcrn takes 1/{ratio:.0f} of the time.")


def timed(*command: str) -> tuple[float, str]:
    start = time.perf_counter()
    output = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    return time.perf_counter() - start, output


def survey(options: Namespace) -> None:
    rounds, counts = [], ""
    for _ in range(3):  # in turns, so that a slow spell of the machine does not decide a ratio
        rounds.append([timed(sys.executable, "-c", _READ, *map(str, sbml_files(options)))[0]])
        for jobs in ("1", "2"):
            with tempfile.TemporaryDirectory() as out:
                command = (sys.executable, "-m", "certcrn", "survey", options.folder, "--out", out)
                seconds, counts = timed(*command, "--jobs", jobs)
            rounds[-1].append(seconds)
    reading, *times = map(statistics.median, zip(*rounds, strict=True))
    rows = [
        ("libSBML, reading alone", f"{reading:.1f}", ""),
        ("survey, one job", f"{times[0]:.1f}", f"{times[0] / reading:.2f} times the reading"),
        ("survey, two jobs", f"{times[1]:.1f}", f"{times[0] / times[1]:.2f} times as fast as one"),
    ]
    print_table("Whole processes, median of three", ("run", "time (s)", "ratio"), rows)
    print(f"\n{counts}")
