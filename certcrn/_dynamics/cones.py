"""Cones of linear functionals, searched by exact linear programs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from .._search.linear import System
from .._search.simplex import Row, Solution
from .._support.deadline import Deadline
from .._support.numbers import combination, coprime, dot
from ..checker import Rational

Vector = Mapping[str, Rational]


class Cone:
    """The functionals p on some species with p.v = 0, or p.v <= 0, for some vectors v.

    Entries are not negative, except those of the ``free`` species.
    """

    def __init__(
        self,
        species: Sequence[str],
        vectors: Iterable[Vector],
        equal: bool,
        deadline: Deadline,
        free: Collection[str] = (),
    ) -> None:
        self._species, self._deadline = species, deadline
        self._number = {name: k for k, name in enumerate(species)}
        self._system = System(deadline, {k for s, k in self._number.items() if s not in free})
        for row in {tuple(sorted(self._row(v, -1).items())): None for v in vectors}:
            if row:
                self._system.add(Row(dict(row), 0, equal))

    def _row(self, vector: Vector, sign: int) -> dict[int, int]:
        self._deadline.poll()
        return coprime({self._number[s]: sign * x for s, x in vector.items() if s in self._number})

    def require(self, vector: Vector) -> int:
        """Add the condition p.v <= 0, and return a handle for ``release``."""
        return self._system.add(Row(self._row(vector, -1)))

    def release(self, handle: int) -> None:
        self._system.remove(handle)

    def positive_on(self, *vectors: Vector) -> dict[str, int] | None:
        """Return a functional of the cone that is positive on each of the vectors."""
        rows = [Row(self._row(vector, 1), 1) for vector in vectors]
        if not all(row.coefficients for row in rows):
            return None
        slacks = list(map(self._system.add, rows))
        outcome = self._system.solve()
        for slack in slacks:
            self._system.remove(slack)
        if not isinstance(outcome, Solution):
            return None
        return coprime({self._species[k]: outcome.point[k] for k in sorted(outcome.point)})

    def covering(self, vectors: Sequence[Vector]) -> Iterator[dict[str, int]]:
        """Yield functionals until each of these vectors, on which none is negative, has one."""
        while vectors and (p := self.positive_on(total(vectors))):
            yield p
            vectors = [v for v in vectors if not dot(p, v)]

    def widest(self, vectors: Sequence[Vector]) -> dict[str, int]:
        """Return one functional that is positive on as many of these vectors as can be."""
        p = coprime(total(self.covering(vectors)))
        return {name: p[name] for name in self._species if name in p}


def total(vectors: Iterable[Vector], factor: int = 1) -> dict[str, Rational]:
    return combination(*((factor, v) for v in vectors))
