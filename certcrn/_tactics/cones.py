"""Cones of linear functionals, searched by exact linear programs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Literal

from .._search.geometry import Sparse
from .._search.linear import System
from .._search.presolve import Presolved
from .._search.simplex import Row
from .._support.deadline import Deadline
from .._support.numbers import combination, coprime, dot
from .._trusted.formulas.algebra import collect
from ..checker import Rational

Vector = Mapping[str, Rational]

AT_ONCE = (30, 300)  # rays


class Cone:
    """The functionals p on some species with p.v = 0, or p.v <= 0, for some vectors v.

    Entries are not negative, except those of the ``free`` species. A search that is not ``patient``
    gives up on a very long program, so that its finding nothing shows nothing.
    """

    def __init__(
        self,
        species: Sequence[str],
        vectors: Iterable[Vector],
        equal: bool,
        deadline: Deadline,
        free: Collection[str] = (),
        patient: bool = True,
    ) -> None:
        self._species, self._deadline, self._patient = species, deadline, patient
        self._number = number = {name: k for k, name in enumerate(species)}
        unsigned = {k for name, k in number.items() if name in free}
        rows = [self._numbered(v, -1) for v in deadline.paced(vectors, len)]
        self._presolved = presolved = Presolved(rows, equal, unsigned, deadline.poll)
        self._holders: dict[int, dict[int, Rational]] = {}  # what each unknown adds to a functional
        for k in range(len(species)):
            for j, a in presolved.solved.get(k, {k: 1}).items():
                self._holders.setdefault(j, {})[k] = a
        self._system = System(deadline, self._holders.keys() - unsigned)
        self._blocked: set[int] = set()  # the unknowns that cannot rise alone
        for row in presolved.rows:
            self._add(row)

    def _add(self, row: Sparse) -> int:
        self._blocked.update(k for k, a in row.items() if a < 0)
        return self._system.add(Row(row))

    def _numbered(self, vector: Vector, sign: int) -> Sparse:
        number = self._number
        return coprime({number[s]: x for s, x in vector.items() if s in number}, sign)

    def _row(self, vector: Vector, sign: int = 1) -> Sparse:
        self._deadline.poll()
        return coprime(self._presolved.rewritten(self._numbered(vector, sign)))

    def _functional(self, point: Mapping[int, Rational]) -> dict[str, int]:
        p = combination(*((x, self._holders[j]) for j, x in point.items()))
        return coprime({self._species[k]: p[k] for k in sorted(p)})

    def _point(self, rows: Sequence[Sparse]) -> Sparse | None:
        if not (rows and all(rows)):
            return None
        slacks = [self._system.add(Row(row, 1)) for row in rows]
        point = self._system.point(self._patient)
        for slack in slacks:
            self._system.remove(slack)
        return point and coprime(point)

    def require(self, vector: Vector) -> int:
        """Add the condition p.v <= 0, and return a handle for ``release``."""
        return self._add(self._row(vector, -1))

    def release(self, handle: int) -> None:
        self._system.remove(handle)

    def positive_on(self, *vectors: Vector) -> dict[str, int] | None:
        """Return a functional of the cone that is positive on each of the vectors."""
        point = self._point(self._distinct(vectors))
        return self._functional(point) if point else None

    def _distinct(self, vectors: Iterable[Vector]) -> list[Sparse]:
        return list({frozenset(row.items()): row for row in map(self._row, vectors)}.values())

    def _covering(self, vectors: Iterable[Vector], singly: bool) -> Iterator[Sparse]:
        rows = dict(enumerate(self._distinct(vectors)))
        users: dict[int, list[int]] = {}
        for index, row in rows.items():
            for k in row:
                users.setdefault(k, []).append(index)

        def covered(point: Sparse) -> list[Sparse]:
            near = sorted({index for k in point for index in users.get(k, ()) if index in rows})
            return [rows.pop(index) for index in near if dot(point, rows[index])]

        rest = combination(*((1, row) for row in rows.values()))
        alone = [{k: 1} for k in sorted(rest) if rest[k] > 0 and k not in self._blocked]
        yield from filter(covered, alone)
        rest = combination(*((1, row) for row in rows.values()))
        for found in count():
            # Along a chain each ray covers one vector more, so now and then ask for all at once.
            at_once = not singly and found in AT_ONCE and self._point([*rows.values()])
            if not (point := at_once or self._point([coprime(rest)])):
                return
            yield point
            rest = combination((1, rest), *((-1, row) for row in covered(point)))

    def covering(self, vectors: Iterable[Vector]) -> Iterator[dict[str, int]]:
        """Yield functionals until each of these vectors, on which none is negative, has one."""
        return map(self._functional, self._covering(vectors, singly=True))

    def possible(self, vectors: Sequence[Vector]) -> list[Vector]:
        """Drop the vectors on which each functional is plainly zero."""
        return list(filter(self._row, vectors))

    def widest(self, vectors: Iterable[Vector]) -> dict[str, int]:
        """Return one functional that is positive on as many of these vectors as can be."""
        points = self._covering(vectors, singly=False)
        return self._functional(collect(entry for point in points for entry in point.items()))


def total(vectors: Iterable[Vector], factor: Literal[1, -1] = 1) -> dict[str, Rational]:
    return collect((name, x if factor == 1 else -x) for v in vectors for name, x in v.items())
