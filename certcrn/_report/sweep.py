"""The data behind the page's turning sweep. The script draws it and decides nothing."""

import math
from fractions import Fraction
from itertools import combinations
from typing import Any

from .._support.notation import linear_form
from .._support.numbers import coprime, magnitude
from .._verdicts.projection import project
from .._verdicts.result import direction_text, spoken
from ..checker import Rational
from .hull import polygon
from .scene import Scene

MAX_COMPLEXES, MAX_REACTIONS = 24, 200


def can_sweep(scene: Scene) -> bool:
    return len(scene.graph.complexes) <= MAX_COMPLEXES and len(scene.graph.edges) <= MAX_REACTIONS


def _unit(x: Rational, y: Rational) -> tuple[float, float]:
    largest = max(magnitude(x), magnitude(y))
    a, b = float(Fraction(x) / largest), float(Fraction(y) / largest)
    return a / math.hypot(a, b), b / math.hypot(a, b)


def sweep_data(scene: Scene) -> dict[str, Any]:
    """Take the directions every few degrees, and each one along which two complexes are level."""
    species, graph = sorted(scene.network.species), scene.graph
    points = [tuple(y.get(name, 0) for name in species) for y in graph.complexes]
    lows = [min(point[k] for point in points) for k in (0, 1)]
    size = max(point[k] - lows[k] for point in points for k in (0, 1)) or 1
    wanted: list[tuple[Rational, Rational]] = [
        (scene.w.get(species[0], 0), scene.w.get(species[1], 0))
    ]
    wanted += [(x, y) for x in range(-6, 7) for y in range(-6, 7) if x or y]
    for a, b in combinations(points, 2):
        wanted += [(a[1] - b[1], b[0] - a[0]), (b[1] - a[1], a[0] - b[0])]
    whole = [(v.get(0, 0), v.get(1, 0)) for v in (coprime(dict(enumerate(w))) for w in wanted)]
    directions = sorted(set(whole), key=lambda w: (math.atan2(*_unit(*w)[::-1]) % math.tau, w))
    sources = graph.sources
    return {
        "points": [[float(Fraction(p[k] - lows[k]) / size) for k in (0, 1)] for p in points],
        "labels": [linear_form(y) for y in graph.complexes],
        "edges": graph.edges,
        "hull": [sources[k] for k in polygon([points[u] for u in sources])],
        "start": directions.index(whole[0]),
        "directions": [
            _along(scene if w == whole[0] and scene.refutes else _turned(scene, w))
            for w in directions
        ],
    }


def _turned(scene: Scene, vector: tuple[int, int]) -> Scene:
    w = dict(zip(sorted(scene.network.species), vector, strict=True))
    projection = project(scene.network, w)
    if projection.result is None or not projection.refutes:
        return Scene(scene.network, scene.title, w)
    witness = projection.result.verdicts[projection.refutes[0]].witness
    assert witness is not None
    return Scene(scene.network, scene.title, w, projection.refutes[0], witness.reaction)


def _along(scene: Scene) -> dict[str, Any]:
    w = {name: scene.w.get(name, 0) for name in sorted(scene.network.species)}
    order = sorted(set(scene.levels))
    verdict = "This direction is no witness."
    if scene.refutes is not None and scene.unanswered is not None:
        verdict = (
            f"A witness: {scene.network.reactions[scene.unanswered]} is unanswered; {scene.fault}. "
            f"So the network is not {spoken(scene.refutes)}."
        )
    return {
        "unit": _unit(*w.values()),
        "text": f"w = {direction_text(w)}. {verdict}",
        "ranks": [order.index(level) for level in scene.levels],
        "stop": order.index(scene.threshold),
        "unanswered": scene.unanswered,
    }
