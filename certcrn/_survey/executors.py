"""Where a survey's tasks run: threads of this process, or a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from .._support.errors import InputError, MissingExtraError
from .._support.worker import stop_workers


@contextmanager
def executor_for(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Yield an executor and the number of tasks to keep under way. Threads only wait on workers."""
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        threads = jobs or cores or 1
        pool = ThreadPoolExecutor(threads)
        try:
            yield pool, 2 * threads
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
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
    with client:
        yield client.get_executor(pure=False), jobs or max(8, 4 * sum(client.nthreads().values()))
