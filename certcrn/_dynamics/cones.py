"""Cones of linear functionals, searched by exact linear programs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import compress

from .._search.linear import System
from .._search.simplex import Row, Solution
from .._support.deadline import Deadline
from .._support.numbers import coprime, dot
from .._trusted.algebra import collect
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
        vectors = list(vectors)
        zero = _forced_zero({*species}, vectors, equal, free, deadline)
        self._species, self._deadline = [name for name in species if name not in zero], deadline
        self._number = {name: k for k, name in enumerate(self._species)}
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
        if not rows or not all(row.coefficients for row in rows):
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
        rest = total(vectors)
        while p := self.positive_on(rest):
            yield p
            covered = [bool(dot(p, v)) for v in vectors]
            rest = total([rest, total(compress(vectors, covered), -1)])
            vectors = [v for v, done in zip(vectors, covered, strict=True) if not done]

    def possible(self, vectors: Sequence[Vector]) -> list[Vector]:
        """Drop the vectors that are zero on each species that can have a weight."""
        return [v for v in vectors if not self._number.keys().isdisjoint(v)]

    def widest(self, vectors: Sequence[Vector]) -> dict[str, int]:
        """Return one functional that is positive on as many of these vectors as can be."""
        p = coprime(total(self.covering(self.possible(vectors))))
        return {name: p[name] for name in self._species if name in p}


def _forced_zero(
    species: set[str], vectors: list[Vector], equal: bool, free: Collection[str], deadline: Deadline
) -> set[str]:
    """Return species that weigh nothing, because some vector has only them, all of one sign."""
    users: dict[str, list[Vector]] = {}
    for vector in vectors:
        deadline.poll()
        for name in vector:
            users.setdefault(name, []).append(vector)
    alive, pending = set(species), list(vectors)
    while pending:
        deadline.poll()
        vector = pending.pop()
        signs = (0 if s in free else 1 if x > 0 else -1 for s, x in vector.items() if s in alive)
        sign = next(signs, 0)
        if (sign > 0 or (sign and equal)) and all(other == sign for other in signs):
            gone = [name for name in vector if name in alive]
            alive.difference_update(gone)
            pending += {id(v): v for name in gone for v in users[name]}.values()
    return species - alive


def total(vectors: Iterable[Vector], factor: int = 1) -> dict[str, Rational]:
    return collect(
        (name, x if factor == 1 else factor * x) for v in vectors for name, x in v.items()
    )
