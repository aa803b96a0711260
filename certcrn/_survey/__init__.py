"""Many networks, each in a worker process, into a folder that survives interruption."""

import sys
from collections.abc import Sequence
from concurrent.futures import Future

from tqdm import tqdm

from .._support.errors import InputError
from .._support.notation import counted
from .executors import pool_for
from .folder import Folder
from .inputs import Inputs, Item
from .row import Outcome, Row, Settings, crashed, outcome_of


def run_survey(
    paths: Sequence[str], out: str, settings: Settings, jobs: int | None, scheduler: str | None
) -> tuple[list[Row], list[str]]:
    """Return a row for each input, and remarks on what was skipped or kept."""
    inputs = Inputs(paths, out, settings.format)
    with pool_for(jobs, scheduler) as pool, Folder(out) as folder:
        running: dict[Future[Outcome], Item] = {}
        order: list[str] = []
        reused = 0

        def record(future: Future[Outcome]) -> None:
            try:
                outcome = future.result()
            except Exception as error:  # a cluster lost the task
                outcome = crashed(error)
            folder.record(running.pop(future), outcome)
            progress.update()

        with tqdm(
            total=inputs.count, unit=" models", disable=None, leave=False, file=sys.stderr
        ) as progress:
            for item in inputs:
                order.append(item.key)
                if not (stages := folder.stages_due(item, settings)):
                    reused += 1
                    progress.update()
                    continue
                folder.reserve(item)
                running[pool.submit(outcome_of, item, settings, stages)] = item
                for future in pool.finished(running, block=len(running) >= pool.window):
                    record(future)
            while running:
                for future in pool.finished(running, block=True):
                    record(future)
        if not order:
            raise InputError(f"{', '.join(paths)}: no models were found")
        others = folder.finish(order, inputs.covers)
        remarks = [
            f"{text} {counted(count, noun)}{why}"
            for text, count, noun, why in (
                ("skipped", inputs.skipped, "file", " of unknown kind"),
                ("kept", reused, "finished row", ""),
                ("left in the folder", others, "row", " from other inputs"),
            )
            if count
        ]
        return [folder.rows[key] for key in order], remarks
