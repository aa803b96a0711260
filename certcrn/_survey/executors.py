"""Where a survey's tasks run: threads of this process, or a Dask cluster."""

import logging
import os
import sys
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from tqdm import tqdm

from .._support.errors import InputError, MissingExtraError
from .._support.notation import printable
from .._support.worker import stop_workers

T = TypeVar("T")

QUIET, PATIENCE = 2.0, 30.0  # seconds: until the scheduler is asked how it is, and for its answer


class Pool:
    """An executor, and the number of tasks to keep under way."""

    def __init__(self, executor: Executor, window: int) -> None:
        self._executor, self.window = executor, window

    def submit(self, task: Callable[..., T], *arguments: object) -> Future[T]:
        return self._executor.submit(task, *arguments)

    def finished(self, running: Collection[Future[T]], block: bool) -> Iterator[Future[T]]:
        yield from wait(running, None if block else 0, FIRST_COMPLETED).done


class _Cluster(Pool):
    """Raises InputError once the scheduler is gone, so that no model is blamed for that."""

    def __init__(self, client: Any, address: str, jobs: int | None) -> None:
        self._client, self._address, self._jobs, self._idle = client, address, jobs, False
        super().__init__(client.get_executor(pure=False), 0)
        self._ask()

    def _lost(self) -> InputError:
        return InputError(
            f"{self._address}: the Dask scheduler has stopped or dropped the tasks. Finished rows "
            "are kept; run the same command to resume"
        )

    def _ask(self) -> None:
        try:
            threads = sum(self._client.nthreads(callback_timeout=PATIENCE).values())
        except Exception:  # Dask has many, depending on when the connection breaks
            raise self._lost() from None
        if not threads and not self._idle:  # an adaptive cluster starts some once it has tasks
            notice = f"certcrn: {self._address}: the Dask scheduler has no workers; waiting for one"
            tqdm.write(printable(notice), sys.stderr)
        self._idle, self.window = not threads, self._jobs or max(8, 4 * threads)

    def submit(self, task: Callable[..., T], *arguments: object) -> Future[T]:
        try:
            return super().submit(task, *arguments)
        except Exception:
            self._ask()
            raise

    def finished(self, running: Collection[Future[T]], block: bool) -> Iterator[Future[T]]:
        while not (done := wait(running, QUIET if block else 0, FIRST_COMPLETED).done) and block:
            self._ask()
        answered = [future for future in done if not future.cancelled()]
        yield from (future for future in answered if future.exception() is None)
        if len(answered) < len(done):
            raise self._lost()
        if failed := [future for future in answered if future.exception() is not None]:
            self._ask()
            yield from failed


@contextmanager
def pool_for(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        threads = jobs or cores or 1
        executor = ThreadPoolExecutor(threads)  # its threads only wait on workers
        try:
            yield Pool(executor, 2 * threads)
        finally:
            executor.shutdown(wait=False, cancel_futures=True)
            stop_workers()
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingExtraError.of("--scheduler", "Dask", "dask") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{scheduler}: no Dask scheduler answers there: {error}") from None
    logging.disable(logging.ERROR)  # Dask and Tornado log a traceback for each broken connection
    try:
        yield _Cluster(client, scheduler, jobs)
    finally:
        with suppress(OSError):  # it timed out, for want of a scheduler to say goodbye to
            client.close(timeout=5)
        logging.disable(logging.NOTSET)
