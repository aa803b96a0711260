"""A network of two or three species among its complexes, with the hull and the sweep."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product

from matplotlib.axes import Axes

from .._support.notation import counted, printable
from .._support.numbers import magnitude
from .._verdicts.result import direction_text
from .hull import Point, edges_in_space, polygon
from .labels import place_labels
from .pens import GREY, INK, PALE, SWEEP, XY, arrow, clipped, complex_label, frame, loop, node
from .scene import Scene

MAX_COMPLEXES, MAX_SOURCES_IN_SPACE = 20, 30
MARGIN = Fraction(1, 5)  # by which the sweep reaches beyond the complexes' box


def _distance_to_segment(p: XY, a: XY, b: XY) -> float:
    dx, dy = b[0] - a[0], b[1] - a[1]
    along = ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / ((dx * dx + dy * dy) or 1)
    along = min(1, max(0, along))
    return math.dist(p, (a[0] + along * dx, a[1] + along * dy))


class _Drawing:
    """Points are scaled exactly into a unit box, and only then seen in floating point."""

    def __init__(self, scene: Scene, ax: Axes) -> None:
        self.scene, self.ax, graph = scene, ax, scene.graph
        species = self.species = sorted(scene.network.species)
        by_urgency = sorted(
            range(len(graph.complexes)),
            key=lambda u: (u not in (scene.pivot or ()), abs(scene.levels[u] - scene.threshold)),
        )
        self.shown = sorted(by_urgency[:MAX_COMPLEXES])
        self.edges = [e for e in dict.fromkeys(graph.edges) if set(e) <= set(self.shown)]
        columns = [[y.get(name, 0) for y in graph.complexes] for name in species]
        self.lows = [min(column) for column in columns]
        extents = [max(column) - min(column) for column in columns]
        longest = max(extents) or 1
        self.to_scale = all(8 * extent >= longest or not extent for extent in extents)
        self.units = [longest if self.to_scale else extent or 1 for extent in extents]
        self.box = [Fraction(e) / unit for e, unit in zip(extents, self.units, strict=True)]
        self.points: list[Point] = [
            tuple(
                Fraction(x - low) / unit
                for x, low, unit in zip(row, self.lows, self.units, strict=True)
            )
            for row in zip(*columns, strict=True)
        ]
        self.normal = [
            scene.w.get(name, 0) * unit for name, unit in zip(species, self.units, strict=True)
        ]
        self.basis: Sequence[XY] = [(1, 0), (0, 1)] if len(species) == 2 else self._best_view()
        self.obstacles: list[XY] = []
        self.labels: list[tuple[XY, str, str]] = []

    def seen(self, point: Sequence[float | Fraction]) -> XY:
        x, y = (
            sum(float(c) * e[k] for c, e in zip(point, self.basis, strict=True)) for k in (0, 1)
        )
        return x, y

    def _best_view(self) -> Sequence[XY]:
        """Of a few viewpoints, take the one that keeps points furthest from points and arrows."""

        def clearance(basis: Sequence[XY]) -> float:
            self.basis = basis
            at = {u: self.seen(self.points[u]) for u in self.shown}
            gaps = [math.dist(at[u], at[v]) / 2 for u, v in combinations(at, 2)]
            gaps += [
                _distance_to_segment(at[k], at[u], at[v])
                for u, v in self.edges
                for k in at
                if k not in (u, v)
            ]
            return min((gap for gap in gaps if gap > 1e-9), default=0.0) - sum(
                gap < 1e-9 for gap in gaps
            )

        angles = product(
            map(math.radians, (20, 30, 40, 55, 65)), map(math.radians, (15, 22, 30, 38))
        )
        views = [
            [
                (-math.sin(a), -math.cos(a) * math.sin(e)),
                (math.cos(a), -math.sin(a) * math.sin(e)),
                (0, math.cos(e)),
            ]
            for a, e in angles
        ]
        return max(views, key=clearance)

    def stroke(self, a: XY, b: XY, bend: float = 0) -> None:
        """Keep labels off a line, or off the arc that matplotlib draws for this bend."""
        control = (
            (a[0] + b[0]) / 2 + bend * (b[1] - a[1]),
            (a[1] + b[1]) / 2 - bend * (b[0] - a[0]),
        )
        steps = 2 + int(50 * math.dist(a, b))
        for t in (k / steps for k in range(steps + 1)):
            x, y = (
                (1 - t) ** 2 * a[k] + 2 * t * (1 - t) * control[k] + t * t * b[k] for k in (0, 1)
            )
            self.obstacles.append((x, y))

    def line(self, a: XY, b: XY, **style: object) -> None:
        self.ax.plot(*zip(a, b, strict=True), **style)  # type: ignore[arg-type]
        self.stroke(a, b)

    def hull(self) -> bool:
        sources = [self.points[u] for u in self.scene.graph.sources]
        if len(self.basis) == 3 and len(sources) > MAX_SOURCES_IN_SPACE:
            return False
        flat = [self.seen(point) for point in sources]
        ring = [flat[k] for k in polygon([tuple(map(Fraction, point)) for point in flat])]
        self.ax.fill(
            *zip(*ring, strict=True), facecolor=PALE, edgecolor="#c4c4c4", linewidth=1.5, zorder=0
        )
        for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
            self.stroke(a, b)
        for j, k in sorted(edges_in_space(sources)) if len(self.basis) == 3 else ():
            self.line(flat[j], flat[k], color="#bbbbbb", linewidth=0.8, zorder=1)
        return True

    def sweep(self) -> None:
        """Draw the line or plane at the threshold, cut to a box a little beyond the network."""
        scene = self.scene
        level = scene.threshold - sum(
            scene.w.get(s, 0) * low for s, low in zip(self.species, self.lows, strict=True)
        )
        cuts = set()
        for k, slope in enumerate(self.normal):
            for corner in (
                product(*((-MARGIN, side + MARGIN) for side in self.box)) if slope else ()
            ):
                x = (
                    corner[k]
                    + (level - sum(n * c for n, c in zip(self.normal, corner, strict=True))) / slope
                )
                if -MARGIN <= x <= self.box[k] + MARGIN:
                    cuts.add(self.seen((*corner[:k], x, *corner[k + 1 :])))
        flat = sorted(cuts)
        ring = [flat[k] for k in polygon([tuple(map(Fraction, point)) for point in flat])]
        self.ax.fill(*zip(*ring, strict=True), facecolor=SWEEP, alpha=0.08, zorder=1)
        for a, b in zip(ring, ring[1:] + ring[: len(ring) > 2], strict=False):
            self.line(a, b, color=SWEEP, linestyle="--", linewidth=1.3, zorder=2)
        largest = max(map(magnitude, self.normal))
        dx, dy = self.seen([Fraction(n) / largest for n in self.normal])
        scale = 0.16 / (math.hypot(dx, dy) or 1)
        start = max(ring, key=lambda point: (round(point[1], 6), point[0]))
        tip = (start[0] + scale * dx, start[1] + scale * dy)
        style = {"arrowstyle": "->", "color": SWEEP, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
        self.ax.annotate("", tip, start, arrowprops=style, annotation_clip=False)
        self.stroke(start, tip)
        self.labels.append((tip, "w", SWEEP))

    def reactions(self) -> None:
        scene, at = self.scene, {u: self.seen(self.points[u]) for u in self.shown}
        for u, v in self.edges:
            if u == v:
                loop(self.ax, at[u])
                continue
            crosses = any(
                _distance_to_segment(at[k], at[u], at[v]) < 0.03 for k in at if k not in (u, v)
            )
            length = math.dist(at[u], at[v]) or 1
            bend = 0.22 if crosses else min(0.25, 0.07 / length) if (v, u) in self.edges else 0
            arrow(self.ax, at[u], at[v], bend, (u, v) == scene.pivot, min(5, 30 * length))
            self.stroke(at[u], at[v], bend)
        for u, point in at.items():
            node(self.ax, point, bool(scene.graph.forward[u]))
            self.obstacles += [point] * 10
        self.labels[:0] = [(at[u], complex_label(scene.graph.complexes[u]), INK) for u in at]

    def compass(self) -> None:
        """Show which way each species increases, clear of the network."""
        left, bottom = (min(point[k] for point in self.obstacles) for k in (0, 1))
        right, top = (max(point[k] for point in self.obstacles) for k in (0, 1))
        wide = right - left > top - bottom
        origin = (left, bottom - 0.3) if wide else (left - 0.3, bottom - 0.06)
        for name, (dx, dy) in zip(self.species, self.basis, strict=True):
            tip = (origin[0] + 0.14 * dx, origin[1] + 0.14 * dy)
            self.line(origin, tip, color=GREY, linewidth=0.8)
            self.labels.append((tip, clipped(printable(name), 12), "#555555"))

    def fit(self) -> None:
        """Fill the axes with equal scales, so that angles are true and labels can be measured."""
        xs, ys = zip(*self.obstacles, strict=True)
        width, height = self.ax.bbox.width, self.ax.bbox.height
        scale = max((max(xs) - min(xs) + 0.36) / width, (max(ys) - min(ys) + 0.26) / height)
        for values, size, limit in ((xs, width, self.ax.set_xlim), (ys, height, self.ax.set_ylim)):
            middle = (min(values) + max(values)) / 2
            limit(middle - scale * size / 2, middle + scale * size / 2)
        self.ax.set_aspect("equal")


def draw_space(scene: Scene, ax: Axes) -> None:
    drawing = _Drawing(scene, ax)
    caption = [
        "Shaded: the hull of the sources, which are the filled points."
        if drawing.hull()
        else "The hull is left out."
    ]
    if scene.refutes is not None:
        drawing.sweep()
        shape = "line" if len(drawing.basis) == 2 else "plane"
        caption.append(f"Dashed: the sweep {shape} for w = {clipped(direction_text(scene.w), 90)}.")
        caption.append(f"Thick: the unanswered reaction; {scene.fault}.")
    drawing.reactions()
    drawing.compass()
    drawing.fit()
    place_labels(ax, drawing.labels, drawing.obstacles)
    if not drawing.to_scale:
        caption.append("Each species has a scale of its own.")
    if hidden := len(scene.graph.complexes) - len(drawing.shown):
        lost = sum(not set(edge) <= set(drawing.shown) for edge in scene.graph.edges)
        caption.append(
            f"Left out, far from the sweep: {counted(hidden, 'complex', 'complexes')}, "
            f"with {counted(lost, 'reaction')}."
        )
    frame(ax, scene.title, caption)
