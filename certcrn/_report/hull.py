"""The edges of the convex hull of a few exact points in two or three dimensions."""

from collections.abc import Sequence
from itertools import combinations

from ..checker import Rational

Point = tuple[Rational, ...]


def polygon(points: Sequence[Point]) -> list[int]:
    """Return the indices of the plane hull's corners, in order around it."""

    def chain(order: list[int]) -> list[int]:
        kept: list[int] = []
        for k in order:
            while len(kept) > 1:
                (ax, ay), (bx, by), (cx, cy) = (points[j] for j in (*kept[-2:], k))
                if (bx - ax) * (cy - ay) > (by - ay) * (cx - ax):
                    break
                kept.pop()
            kept.append(k)
        return kept[:-1]

    order = sorted(range(len(points)), key=points.__getitem__)
    return chain(order) + chain(order[::-1]) or order


def edges_in_space(points: Sequence[Point]) -> set[tuple[int, int]]:
    """Try the plane through each three points, and go around those that support the hull."""
    edges: set[tuple[int, int]] = set()
    for a, b, c in combinations(points, 3):
        u, v = ([p[k] - a[k] for k in range(3)] for p in (b, c))
        normal = [u[k - 2] * v[k - 1] - u[k - 1] * v[k - 2] for k in range(3)]
        sides = [sum(normal[k] * (p[k] - a[k]) for k in range(3)) for p in points]
        if any(normal) and not min(sides) < 0 < max(sides):
            face = [j for j, side in enumerate(sides) if side == 0]
            dropped = next(k for k in range(3) if normal[k])
            flat = [points[j][:dropped] + points[j][dropped + 1 :] for j in face]
            ring = [face[j] for j in polygon(flat)]
            edges |= {(min(e), max(e)) for e in zip(ring, ring[1:] + ring[:1], strict=True)}
    return edges
