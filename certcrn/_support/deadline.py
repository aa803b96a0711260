"""Time limits that the search polls."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from .errors import InputError

T = TypeVar("T")

STRIDE = 20_000  # entries of the input


class OutOfTime(Exception):
    """The time limit has passed."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must be a number of seconds, not {seconds}")
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def lift(self) -> None:
        self._end = math.inf

    def poll(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTime

    def paced(self, items: Iterable[T], size: Callable[[T], int]) -> Iterator[T]:
        """Poll now and then in a pass over the input, so that only a large one is cut off."""
        passed = 0
        for item in items:
            yield item
            if (passed := passed + 1 + size(item)) > STRIDE:
                self.poll()
                passed = 0
