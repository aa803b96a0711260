"""Cheap exact guesses at a witness, and making a witness small."""

from collections.abc import Iterator

from .._support.deadline import Deadline
from .._support.numbers import combination, coprime, dot
from .geometry import Geometry, Sparse, Sweep

CROWDED = 8  # species to a complex, on average


def axis_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield each species alone, then all together, in both senses."""
    for sign in (1, -1):
        yield from ({k: sign} for k in range(geometry.threshold))
    for sign in (1, -1):
        yield geometry.scaled(dict.fromkeys(range(geometry.threshold), sign))


def pair_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield directions that put a reversible pair, if it leads nowhere else, level and low."""
    limit = geometry.work + 4 * geometry.size
    for u, v in geometry.edges:
        if geometry.work > limit:
            return
        if u < v and geometry.forward[u] == [v] and geometry.forward[v] == [u]:
            a, b = geometry.points[u], geometry.points[v]
            yield coprime(combination((dot(a, b) - dot(b, b), a), (dot(a, b) - dot(a, a), b)))


def outward_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield directions from a pivot toward the centre, if the complexes hold many species.

    Among points that are spread over many dimensions, such a direction leaves the rest far above.
    """
    count = len(geometry.points)
    if sum(map(len, geometry.points)) < CROWDED * count:
        return
    total = {k: sum(column.values()) for k, column in enumerate(geometry.columns)}
    for reaction in geometry.acyclic_reactions[:4]:
        source, target = (geometry.points[u] for u in geometry.edges[reaction])
        w = coprime(combination((5, total), (-2 * count, source), (-3 * count, target)))
        yield {k: x for k, x in w.items() if x > 0}
        yield w


def shrunk(geometry: Geometry, w: Sparse, name: str, deadline: Deadline) -> Sparse:
    """Return a witness against the same property with fewer and smaller entries, if one is near."""
    limit = geometry.work + 4 * geometry.size + 20_000

    def spent() -> bool:
        return geometry.work >= limit or not deadline.remaining()

    def works(candidate: Sparse) -> bool:
        geometry.work += len(candidate)
        if spent():
            return False
        return name in Sweep(geometry, geometry.scaled(candidate)).refutations()

    def rounded(w: Sparse) -> Sparse:
        largest = max(map(abs, w.values()))
        for size in (1, 2, 3, 4, 5, 6, 8, 12, 24, 100, 1000):
            if size >= largest:
                break
            candidate = {k: (2 * x * size + largest) // (2 * largest) for k, x in w.items()}
            if works(candidate):
                return coprime(candidate)
        return w

    w = rounded(geometry.unscaled(w))
    for dropped in sorted(w):
        if spent() or len(w) == 1:
            break
        if works(candidate := {k: x for k, x in w.items() if k != dropped}):
            w = candidate
    return geometry.scaled(rounded(coprime(w)))
