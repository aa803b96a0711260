"""Memory: pausing the collector, and running out as an error that can be handled."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

MARGIN = 16 * 2**20  # bytes; more than small objects can take between two looks
INTERVAL, RESPITE = 0.01, 0.5  # seconds of CPU between looks, and for cleaning up after an alarm


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and few cycles, where looking for those can take half."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@contextmanager
def memory_watched() -> Iterator[None]:
    """Under a limit such as ``ulimit -v``, raise MemoryError just before it is reached.

    At the limit itself Python has no room to unwind an exception, and keeps trying for ever.
    """
    limits = _limits()
    if not limits or threading.current_thread() is not threading.main_thread():
        yield
        return

    def look(*_: object) -> None:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            pages = file.read().split()
        if any(int(pages[k]) * os.sysconf("SC_PAGE_SIZE") > most - MARGIN for k, most in limits):
            signal.setitimer(signal.ITIMER_PROF, RESPITE, INTERVAL)
            raise MemoryError

    previous = signal.signal(signal.SIGPROF, look)
    signal.setitimer(signal.ITIMER_PROF, INTERVAL, INTERVAL)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def _limits() -> list[tuple[int, int]]:
    """Return each limit in force, after the column of ``statm`` that it applies to."""
    if sys.platform != "linux" or not os.path.exists("/proc/self/statm"):
        return []
    import resource

    kinds = (0, resource.RLIMIT_AS), (5, resource.RLIMIT_DATA)
    limits = [(column, resource.getrlimit(kind)[0]) for column, kind in kinds]
    return [(column, most) for column, most in limits if most != resource.RLIM_INFINITY]


def is_out_of_memory(error: BaseException) -> bool:
    """Tell it also when a library finds no room to load, or a thread none to start."""
    signs = "failed to map segment", "cannot allocate memory", "can't start new thread"
    return isinstance(error, MemoryError) or (
        isinstance(error, ImportError | OSError | RuntimeError)
        and any(sign in str(error).lower() for sign in signs)
    )
