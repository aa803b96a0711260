"""Simulate every model that was proved permanent or persistent, looking for a contradiction.

A simulation proves nothing either way. It is here to catch a misreading of SBML.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

import certcrn
from certcrn._support.worker import Worker, WorkerFailed

from .measure import print_table

STARTS, SECONDS_PER_START, LAST_DECADE = 3, 2.0, 14

Window = tuple[float, list[float], list[float]]  # its end, and each species' least and greatest


def _windows(path: str, species: list[str], seed: int) -> list[Window]:
    """Integrate over times 1, 10, 100 and so on, until the budget or the integrator gives out."""
    import roadrunner

    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    runner, rng = roadrunner.RoadRunner(path), random.Random(seed)
    typical = [abs(runner[name]) for name in species if runner[name]] or [1.0]
    for name in species:
        runner[name] = (abs(runner[name]) or min(typical)) * 10 ** rng.uniform(-1, 1)
    runner.integrator.relative_tolerance = 1e-8
    runner.integrator.absolute_tolerance = 1e-18 * min(1.0, *typical)
    runner.integrator.maximum_num_steps = 20_000
    windows: list[Window] = []
    now, end = 0.0, time.monotonic() + SECONDS_PER_START
    for decade in range(LAST_DECADE + 1):
        try:
            values = runner.simulate(now, 10.0**decade, 101, selections=species)
        except RuntimeError:
            break
        now, late = 10.0**decade, values[20:]
        windows.append((now, late.min(axis=0).tolist(), late.max(axis=0).tolist()))
        if time.monotonic() > end:
            break
    return windows


def _suspects(species: list[str], windows: list[Window]) -> list[str]:
    """Name the species that are not positive, or moved threefold over the last decade of time."""
    (_, low_before, high_before), (_, low, high) = windows[-2:]
    return [
        f"{name} {'falls' if falls else 'grows'} to {low[k] if falls else high[k]:.1e}"
        for k, name in enumerate(species)
        if (falls := not low[k] > max(0, low_before[k] / 3)) or high[k] > 3 * high_before[k]
    ]


def dynamics(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "certcrn", "survey", options.folder, "--out", out]
        start = time.perf_counter()
        counts = subprocess.run([*command, "--permanence"], capture_output=True, text=True).stdout
        print(f"\nsurvey --permanence, {time.perf_counter() - start:.0f} s\n\n{counts}")
        rows = map(json.loads, Path(out, "results.jsonl").read_text().splitlines())
        proved = {
            row["file"]: Path(out, row["permanence_certificate"]).read_bytes()
            for row in rows
            if "permanence_certificate" in row
        }
    worker, findings, quiet = Worker(), [], 0
    for name, certificate in proved.items():
        path = str(Path(options.folder, name))
        species = certcrn.verify(certificate, certcrn.read(path)).certificate["system"]["species"]
        before = len(findings)
        for seed in range(STARTS):
            try:
                windows = worker.call(_windows, path, species, seed, timeout=120)
            except WorkerFailed as error:
                findings.append((name, seed, "", f"not simulated: {error}"))
                continue
            if len(windows) < 2:
                findings.append((name, seed, "", "the integrator failed at once"))
            elif suspects := _suspects(species, windows):
                findings.append((name, seed, f"{windows[-1][0]:.0e}", "; ".join(suspects[:4])))
        quiet += len(findings) == before
    title = f"{len(proved)} models simulated from {STARTS} starts each; {quiet} raise no question"
    print_table(title, ("model", "start", "time reached", "to look into"), findings)
