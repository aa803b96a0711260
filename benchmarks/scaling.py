"""Generated families, growth with size, and the time to start."""

import compileall
import shutil
import statistics
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import certcrn
from certcrn import Network
from certcrn._support.worker import Worker
from certcrn.checker import PROPERTIES
from certcrn.families import clock, distributive

from .corpus import timed
from .generated import blocks, cnf, narrow, random_formula, satisfiable
from .measure import HEADER, Verdicts, print_table, run_baseline, run_certcrn, summary_row


def _holding(count: int) -> Verdicts:
    return {name: k < count for k, name in enumerate(PROPERTIES)}


def _families() -> Iterator[tuple[str, list[tuple[Network, Verdicts]]]]:
    yield "general clock, n = 100", [(clock(100), _holding(3))]
    yield "distributive, n = 100", [(distributive(100), _holding(0))]
    yield "1,000 blocks", [(blocks(1000), _holding(2))]
    sizes = ((3, 11), (8, 2), (25, 10), (100, 10))
    yield "narrow, n = 3, 8, 25, 100", [(narrow(n, base), _holding(0)) for n, base in sizes]
    formulas = [random_formula(20, seed) for seed in range(6)]
    cases = [(cnf(20, f), _holding(0 if satisfiable(f) else 2)) for f in formulas]
    yield f"3-CNF, 20 variables, {sum(map(satisfiable, formulas))} of 6 satisfiable", cases


def families(options: Namespace) -> None:
    def rows() -> Iterator[list[str]]:
        for title, cases in _families():
            truths = [truth for _, truth in cases]
            yield [
                title,
                *summary_row("certcrn", [run_certcrn(Worker(), n) for n, _ in cases], truths),
            ]
            for method in ("z3", "milp"):
                runs = [run_baseline(Worker(), method, n, options.family_cap) for n, _ in cases]
                yield ["", *summary_row(method, runs, truths)]

    print_table(
        f"Baselines capped at {options.family_cap:g} s a property", ("family", *HEADER), rows()
    )


def growth(options: Namespace) -> None:
    rows = []
    for family in (clock, distributive):
        small, large = (run_certcrn(Worker(), family(n), repeats=5) for n in (300, 3000))
        row = [family.__name__]
        for field, unit in (("seconds", 0.001), ("megabytes", 1), ("certificate_bytes", 1000)):
            a, b = (getattr(run, field) / unit for run in (small, large))
            row.append(f"{a:.0f} → {b:.0f} (×{b / a:.1f})" if a else "–")
        rows.append(row)
    header = ("family", "time (ms)", "peak memory (MB)", "certificate (kB)")
    print_table("From n = 300 to n = 3,000, best of five", header, rows)


def startup(options: Namespace) -> None:
    compileall.compile_dir(Path(certcrn.__file__).parent, quiet=1)  # as an installation does
    network = Path(__file__).parent.parent / "certificates" / "clock-reduced.crn"
    script = shutil.which("certcrn", path=Path(sys.executable).parent) or "certcrn"
    commands = ((sys.executable, "-c", "pass"), (script, "check", str(network)))
    samples = [[timed(*command)[0] for command in commands] for _ in range(40)]
    bare, ours = (1000 * statistics.median(column) for column in zip(*samples, strict=True))
    header = ("python -c pass (ms)", "certcrn check (ms)", "ratio")
    print_table(
        "The reduced clock, median of 40",
        header,
        [(f"{bare:.1f}", f"{ours:.1f}", f"{ours / bare:.1f}")],
    )
