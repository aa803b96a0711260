"""Linear feasibility, decided exactly by the quickest means that works."""

import contextlib
import math
from collections.abc import Callable, Container, Sequence

from .._support.deadline import Deadline
from . import cbc
from .geometry import Sparse
from .repair import repaired
from .simplex import Farkas, Row, Simplex, Solution

# Exact work before CBC is asked: at first enough to outweigh starting it, and less once it has
# answered for a system. The ordinary sparse model never gets that far.
FIRST_ALLOWANCE, LATER_ALLOWANCE = 100_000, 15_000
LAST_ALLOWANCE = 200_000  # after CBC has failed, where a system may be left undecided


class System:
    """Rows that come and go. Those with the bound 1 stand for strict inequalities.

    ``add`` and ``solve`` raise OutOfTime at the deadline, after which the system is of no use.
    """

    def __init__(
        self,
        deadline: Deadline,
        nonnegative: Container[int] = (),
        popularity: Callable[[int], int] = lambda _: 0,
    ) -> None:
        self._deadline = deadline
        self._allowance: float = FIRST_ALLOWANCE
        self._simplex = Simplex(nonnegative, popularity, deadline.poll)
        self.add, self.remove = self._simplex.add, self._simplex.remove

    @property
    def work(self) -> int:
        return self._simplex.work

    def solve(self) -> Solution | Farkas:
        """Try a few exact pivots, then CBC and repair, then exact pivots to the end."""
        self._deadline.poll()
        outcome = self._simplex.solve(self._allowance)
        if outcome is None:
            with contextlib.suppress(cbc.NotSolved):
                outcome = self._point_from_floats() or self._farkas_from_floats()
            self._allowance = LATER_ALLOWANCE if outcome else 8 * FIRST_ALLOWANCE
        outcome = outcome or self._simplex.solve(math.inf)
        assert outcome is not None
        return outcome

    def point(self, patient: bool = True) -> Sparse | None:
        """Return a positive multiple of a solution. Only if patient does None rule one out."""
        if patient:
            outcome: Solution | Farkas | None = self.solve()
        elif (outcome := self._simplex.solve(self._allowance)) is None:
            with contextlib.suppress(cbc.NotSolved):
                outcome = self._point_from_floats()
            self._allowance = LATER_ALLOWANCE
            outcome = outcome or self._simplex.solve(LAST_ALLOWANCE)
        return outcome.point if isinstance(outcome, Solution) else None

    def _signed(self) -> set[int]:
        rows, nonnegative = self._simplex.rows, self._simplex.nonnegative
        return {k for row in rows.values() for k in row.coefficients if k in nonnegative}

    def _point_from_floats(self) -> Solution | None:
        point = self._guess(list(self._simplex.rows.values()), self._signed())
        return None if point is None else Solution(point)

    def _farkas_from_floats(self) -> Farkas | None:
        rows, signed = self._simplex.rows, self._signed()
        # Farkas's alternative is a system of the same kind, with an unknown for each row.
        columns: dict[int, Sparse] = {}
        for slack, row in rows.items():
            for k, a in row.coefficients.items():
                columns.setdefault(k, {})[slack] = -a
        alternative = [Row(column, 0, k not in signed) for k, column in columns.items()]
        alternative.append(Row({slack: 1 for slack, row in rows.items() if row.bound}, 1))
        inequalities = {slack for slack, row in rows.items() if not row.equality}
        multipliers = self._guess(alternative, inequalities)
        return None if multipliers is None else Farkas(multipliers)

    def _guess(self, rows: Sequence[Row], nonnegative: set[int]) -> Sparse | None:
        guess = cbc.ask(cbc.feasible_point, rows, nonnegative, deadline=self._deadline)
        if guess is None:
            return None
        unknowns = {k for row in rows for k in row.coefficients}
        guess = cbc.Guess({k: guess.get(k, 0.0) for k in unknowns})
        return repaired(rows, nonnegative, guess, self._deadline)


def solution(
    rows: Sequence[Row], nonnegative: Container[int], deadline: Deadline, patient: bool = True
) -> Sparse | None:
    system = System(deadline, nonnegative)
    for row in rows:
        system.add(row)
    return system.point(patient)
