"""Linear systems whose rows speak of the levels L(y) = w.y - t."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from itertools import islice

from .._support.deadline import Deadline
from .geometry import Geometry, Sweep
from .linear import System
from .simplex import Farkas, Row


class Kind(StrEnum):
    """What a row says. The first four are also the fields of a Farkas step."""

    ABOVE = "above"  # L(complex) >= 0
    BELOW = "below"  # L(complex) < 0
    AT = "at"  # L(complex) = 0
    FLAT = "flat"  # the reaction is flat
    RAISED = "raised"  # L(complex) > 0
    RISES = "rises"  # the reaction rises


Fact = tuple[Kind, int]
Contradiction = dict[Fact, int]


class Levels:
    def __init__(self, geometry: Geometry, deadline: Deadline, lower: bool = False) -> None:
        self._geometry = geometry
        self._system = System(deadline, range(geometry.threshold) if lower else (), geometry.uses)
        self._slacks: dict[Fact, int] = {}
        self._facts: dict[int, Fact] = {}
        self._charged = 0
        self.batch = 1

    @property
    def facts(self) -> Collection[Fact]:
        return self._slacks

    def add(self, fact: Fact) -> None:
        if fact in self._slacks:
            return
        kind, index = fact
        if kind in (Kind.FLAT, Kind.RISES):
            coefficients = self._geometry.rise_row(index)
        else:
            coefficients = self._geometry.level_row(index, -1 if kind is Kind.BELOW else 1)
        strict = kind in (Kind.BELOW, Kind.RAISED, Kind.RISES)
        slack = self._system.add(Row(coefficients, int(strict), kind in (Kind.AT, Kind.FLAT)))
        self._slacks[fact], self._facts[slack] = slack, fact

    def add_some(self, kind: Kind, indices: Iterable[int]) -> list[int]:
        """Add the first few of these rows, twice as many each time until a contradiction."""
        chosen = list(islice(indices, self.batch))
        for index in chosen:
            self.add((kind, index))
        if chosen:
            self.widen()
        return chosen

    def widen(self) -> None:
        self.batch = min(2 * self.batch, len(self._geometry.edges))

    def remove(self, fact: Fact) -> None:
        if (slack := self._slacks.pop(fact, None)) is not None:
            del self._facts[slack]
            self._system.remove(slack)

    def solve(self) -> Sweep | Contradiction:
        outcome = self._system.solve()
        self._geometry.work += self._system.work - self._charged
        self._charged = self._system.work
        if isinstance(outcome, Farkas):
            self.batch = 1
            return {self._facts[slack]: x for slack, x in outcome.multipliers.items()}
        return Sweep(self._geometry, outcome.point)
