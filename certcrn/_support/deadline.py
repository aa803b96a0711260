"""Time limits that the search polls."""

import math
import time

from .errors import InputError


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
