"""A second decision procedure for small networks, by face enumeration in exact cddlib.

It shares no code with the search. Cones of directions are turned into generators, and the
definition is tested at points of their relative interiors. docs/algorithms.md shows that the cones
below miss no witness.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import lcm
from operator import mul
from typing import Any

from .._model.network import Network
from .._support.deadline import Deadline, OutOfTime
from .._support.errors import InputError, MissingExtraError
from .._support.worker import WorkerFailed, WorkerTimeout, shared_worker
from ..checker import LOWER, PROPERTIES, STRONG

MAX_SPECIES, MAX_COMPLEXES, MAX_CONES = 12, 24, 12_000
FEW_SPECIES = 3  # with more, one cone can take cddlib so long that it needs a process to be killed

Point = tuple[int, ...]


class Skipped(InputError):
    """The network is too large to enumerate; the message says in what way."""


def require_cddlib() -> Any:
    try:
        import cdd.gmp
    except ImportError:
        raise MissingExtraError.of(
            "the cross-check",
            "pycddlib",
            "crosscheck",
            " (outside Windows it needs a C compiler and the cddlib and GMP headers; "
            "on Debian: apt-get install libcdd-dev libgmp-dev)",
        ) from None
    return cdd


def cross_check(network: Network, names: Iterable[str], deadline: Deadline) -> dict[str, bool]:
    """Return whether each property holds, or raise Skipped."""
    require_cddlib()
    complexes = {side for r in network.reactions for side in (r.source, r.target)}
    if len(network.species) > MAX_SPECIES or len(complexes) > MAX_COMPLEXES:
        raise Skipped(f"the size is over {MAX_SPECIES} species or {MAX_COMPLEXES} complexes")
    scale = lcm(*(x.denominator for y in complexes for x in y.values()))
    points = {y: tuple(int(y.get(s, 0) * scale) for s in network.species) for y in complexes}
    arrows = {(points[r.source], points[r.target]) for r in network.reactions}
    try:
        if len(network.species) <= FEW_SPECIES:
            return _enumerated(arrows, list(names), deadline)
        arguments = arrows, list(names), Deadline(None)
        return shared_worker().call(_enumerated, *arguments, timeout=deadline.remaining())
    except (OutOfTime, WorkerTimeout):
        raise Skipped("the time limit was reached") from None
    except WorkerFailed as error:
        raise Skipped(f"cddlib failed: {error}") from None


def _enumerated(
    arrows: set[tuple[Point, Point]], names: list[str], deadline: Deadline
) -> dict[str, bool]:
    enumeration = _Enumeration(arrows, deadline)
    holds: dict[str, bool] = {}
    for name in sorted(names, key=PROPERTIES.index, reverse=True):
        holds[name] = any(holds.values()) or not enumeration.finds_witness(name)
    return holds


def _minus(a: Point, b: Point) -> Point:
    return tuple(x - y for x, y in zip(a, b, strict=True))


def _dot(a: Point, b: Point) -> int:
    return int(sum(map(mul, a, b)))


def _whole(vector: Sequence[Fraction]) -> Point:
    scale = lcm(*(x.denominator for x in vector))
    return tuple(x.numerator * (scale // x.denominator) for x in vector)


class _Enumeration:
    def __init__(self, arrows: set[tuple[Point, Point]], deadline: Deadline) -> None:
        self.cdd, self.deadline = require_cddlib(), deadline
        self.reactions = sorted((source, _minus(target, source)) for source, target in arrows)
        self.dimension = len(self.reactions[0][0])
        self.sources = sorted({source for source, _ in self.reactions})
        self.cones = 0

    def finds_witness(self, name: str) -> bool:
        if not any(any(vector) for _, vector in self.reactions):
            return False
        candidates = self._at_source_faces() if name == STRONG else self._by_order(name == LOWER)
        return any(self._violates(w, name) for w in candidates)

    def _violates(self, w: Point, name: str) -> bool:
        if name == LOWER and min(w) < 0:
            return False
        moves = [(_dot(w, source), _dot(w, vector)) for source, vector in self.reactions]
        lowest = min(level for level, _ in moves)
        answers = [
            level for level, rise in moves if rise > 0 and (name != STRONG or level == lowest)
        ]
        return any(rise < 0 and all(a >= level for a in answers) for level, rise in moves)

    def _generators(self, inequalities: Iterable[Point], equations: Iterable[Point]) -> list[Point]:
        """Return vectors whose non-negative combinations are the cone's points."""
        self.deadline.poll()
        self.cones += 1
        if self.cones > MAX_CONES:
            raise Skipped(f"the size is over {MAX_CONES} cones")
        fixed = [(0, *row) for row in equations]
        rows = [*fixed, *((0, *row) for row in inequalities), (0,) * (self.dimension + 1)]
        gmp = self.cdd.gmp
        matrix = gmp.matrix_from_array(
            rows, lin_set=range(len(fixed)), rep_type=self.cdd.RepType.INEQUALITY
        )
        found = gmp.copy_generators(gmp.polyhedron_from_matrix(matrix))
        vectors = [_whole(row[1:]) for row in found.array]
        lines = [tuple(-x for x in vectors[k]) for k in found.lin_set]
        return [vector for vector in vectors + lines if any(vector)]

    def _interior(self, generators: Sequence[Point]) -> Point:
        return tuple(sum(g[k] for g in generators) for k in range(self.dimension))

    def _falling_from(self, source: Point, cone: list[Point], flat: list[Point]) -> Iterator[Point]:
        """Yield an interior point of each part of the cone in which a reaction falls."""
        generators = self._generators(cone, flat)
        for start, vector in self.reactions:
            if start == source and any(_dot(g, vector) < 0 for g in generators):
                yield self._interior(self._generators([*cone, tuple(-x for x in vector)], flat))

    def _by_order(self, lower: bool) -> Iterator[Point]:
        """Go through the sets of flat reactions, and the sources that can be lowest of the rest."""
        axes = range(self.dimension if lower else 0)
        orthant = [tuple(int(j == k) for j in axes) for k in axes]
        pending: list[list[Point]] = [[]]
        seen = set()
        while pending:
            flat = pending.pop()
            space = self._generators(orthant, flat)
            moving = [r for r in self.reactions if any(_dot(g, r[1]) for g in space)]
            if (key := tuple(moving)) in seen:
                continue
            seen.add(key)
            flat = [vector for source, vector in self.reactions if (source, vector) not in moving]
            sources = sorted({source for source, _ in moving})
            for source in sources:
                lowest = [_minus(other, source) for other in sources]
                yield from self._falling_from(source, orthant + lowest, flat)
                pending.append(flat + [vector for start, vector in moving if start == source])

    def _at_source_faces(self) -> Iterator[Point]:
        """Go through the faces of the source polytope, of every dimension, from the vertices up."""
        for source in self.sources:
            yield from self._falling_from(source, [_minus(y, source) for y in self.sources], [])
        pending = [[source] for source in self.sources]
        queued: set[tuple[Point, ...]] = set()
        seen = set()
        while pending:
            face = pending.pop()
            cone = [_minus(y, face[0]) for y in self.sources]
            level = [_minus(y, face[0]) for y in face]
            inside = self._interior(self._generators(cone, level))
            face = [y for y in self.sources if _dot(inside, _minus(y, face[0])) == 0]
            if (key := tuple(face)) in seen:
                continue
            seen.add(key)
            generators = self._generators(cone, level + [v for y, v in self.reactions if y in face])
            if not any(_dot(g, vector) for g in generators for _, vector in self.reactions):
                continue  # and on a larger face the cone is smaller still
            centre = self._interior(generators)
            for generator in generators:
                yield (w := self._interior([centre, generator]))
                yield tuple(-x for x in w)
            larger = {tuple(sorted([*face, y])) for y in self.sources if y not in face}
            pending += map(list, sorted(larger - queued))
            queued |= larger
