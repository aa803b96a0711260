"""A cone in fewer unknowns: its equations are solved, and so are those that its rows imply.

A reversible reaction gives a row and its opposite, and so an equation. Solving it often turns
other rows into opposites, so that most of a network is gone before the simplex method starts.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from heapq import heappop, heappush
from math import gcd

from .._support.numbers import combination, coprime
from ..checker import Rational
from .geometry import Sparse
from .simplex import add_multiple


def _forced_zeros(
    rows: list[Sparse], equal: bool, free: Set[int], poll: Callable[[], None]
) -> list[int]:
    """Take out of the rows each unknown that the signs of a row leave no room to rise."""
    users: dict[int, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        for k in row:
            users[k].append(index)
    zeros: list[int] = []
    suspects: Iterable[int] = range(len(rows))
    while suspects:
        poll()
        changed: set[int] = set()
        for row in map(rows.__getitem__, suspects):
            if not (row and free.isdisjoint(row)):
                continue
            if max(row.values()) < 0 or (equal and min(row.values()) > 0):
                for k in list(row):
                    zeros.append(k)
                    changed.update(users[k])
                    for index in users[k]:
                        del rows[index][k]
        suspects = changed
    return zeros


class Presolved:
    """The points with ``row . x >= 0``, or ``== 0``, and no negative entry but the free ones.

    ``solved`` gives some unknowns in terms of the others, on which ``rows`` are all the conditions
    that are left. The rows that are handed in must be coprime, and are used up.
    """

    def __init__(
        self, rows: list[Sparse], equal: bool, free: Set[int], poll: Callable[[], None]
    ) -> None:
        self._free, self._poll = free, poll
        self._rows: dict[int, Sparse] = {}
        self._count = 0
        self._users: dict[int, set[int]] = defaultdict(set)
        self._equations: set[int] = set()
        self._queue: list[tuple[int, int]] = []  # the equations, by their length
        self._changed: set[int] = set()
        self._seen: set[frozenset[tuple[int, int]]] = set()
        zeros = _forced_zeros(rows, equal, free, poll)
        for row in filter(None, rows):
            if equal or min(row.values()) < 0 or not self._is_signed(row):
                poll()
                self._add(coprime(row) if zeros else row)
        trail = []
        for index in self._rows if equal else ():
            self._equate(index)
        while self._changed:
            poll()
            for index in sorted(self._changed):
                self._inspect(index)
            self._changed.clear()
            while self._queue:
                length, index = heappop(self._queue)
                if index in self._rows and len(self._rows[index]) == length:
                    trail.append(self._eliminate(self._remove(index)))
        self.rows = list(self._rows.values())
        self.solved: dict[int, dict[int, Rational]] = {k: {} for k in zeros}
        for k, divisor, terms in reversed(trail):
            poll()
            shares = {j: a if divisor == 1 else Fraction(a, divisor) for j, a in terms.items()}
            self.solved[k] = self.rewritten(shares)

    def rewritten(self, form: Mapping[int, Rational]) -> dict[int, Rational]:
        """Return a linear form in the unknowns that are left."""
        if self.solved.keys().isdisjoint(form):
            return dict(form)
        return combination(*[(a, self.solved.get(k, {k: 1})) for k, a in form.items()])

    def _add(self, row: Sparse) -> None:
        if row:
            self._count += 1
            self._rows[self._count] = row
            self._changed.add(self._count)
            for k in row:
                self._users[k].add(self._count)

    def _remove(self, index: int) -> Sparse:
        for k in self._rows[index]:
            self._users[k].remove(index)
        return self._rows.pop(index)

    def _equate(self, index: int) -> None:
        self._equations.add(index)
        heappush(self._queue, (len(self._rows[index]), index))

    def _inspect(self, index: int) -> None:
        """Drop an inequality that says nothing new, and find those that are equations."""
        if (row := self._rows.get(index)) is None or index in self._equations:
            return
        if min(row.values()) > 0 and self._is_signed(row):
            self._remove(index)
        elif max(row.values()) < 0 and self._is_signed(row):
            self._equate(index)
        elif (key := frozenset(row.items())) in self._seen:
            self._remove(index)
        else:
            self._seen.add(key)
            if frozenset([(k, -a) for k, a in key]) in self._seen:
                self._equate(index)

    def _is_signed(self, row: Iterable[int]) -> bool:
        return self._free.isdisjoint(row)

    def _eliminate(self, equation: Sparse) -> tuple[int, int, Sparse]:
        """Solve for the unknown that fewest rows use. Return it, a divisor and the terms."""
        users = self._users
        one_sign = min(equation.values()) > 0 or max(equation.values()) < 0
        if one_sign and len(equation) > 1 and self._is_signed(equation):
            *others, last = equation
            for k in others:
                self._add({k: 1})
                self._equate(self._count)
            equation = {last: 1}
        k = min(equation, key=lambda j: (len(users[j]), abs(equation[j]), -j))
        divisor = equation.pop(k)
        terms = equation if divisor < 0 else {j: -a for j, a in equation.items()}
        divisor = abs(divisor)
        for index in users.pop(k):
            self._poll()
            row = self._rows[index]
            factor = row.pop(k)
            if divisor > 1:
                common = gcd(factor, divisor)
                factor //= common
                if divisor > common:
                    row = {j: a * (divisor // common) for j, a in row.items()}
            add_multiple(row, factor, terms, users, index)
            if not row:
                del self._rows[index]
                continue
            if (common := gcd(*row.values())) > 1:
                row = {j: a // common for j, a in row.items()}
            self._rows[index] = row
            if index in self._equations:
                heappush(self._queue, (len(row), index))
            else:
                self._changed.add(index)
        if k not in self._free and terms:
            common = gcd(*terms.values())
            self._add({j: a // common for j, a in terms.items()})
        return k, divisor, terms
