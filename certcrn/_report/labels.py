"""Placing labels beside points, clear of each other and of what is drawn."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from .pens import FONT, XY


def place_labels(ax: Axes, labels: Sequence[tuple[XY, str, str]], obstacles: Sequence[XY]) -> None:
    """Give each label, with its point and colour, the nearest spot that covers least."""
    pixels = ax.figure.dpi / 72
    avoided = [tuple(ax.transData.transform(point)) for point in obstacles]
    taken: list[Bbox] = []
    for point, text, colour in labels:
        label = ax.annotate(
            text,
            point,
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=FONT,
            color=colour,
            parse_math=False,
            annotation_clip=False,
            zorder=6,
        )
        box = label.get_window_extent().padded(3.5 * pixels)
        near = [(x, y) for x, y in avoided if box.expanded(3, 3).padded(70 * pixels).contains(x, y)]
        options = []
        for distance in (4, 12, 22, 36, 56):
            for k in range(16):
                cos, sin = math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)
                longest = max(abs(cos), abs(sin))
                dx = cos * distance * pixels + cos / longest * box.width / 2
                dy = sin * distance * pixels + sin / longest * box.height / 2
                spot = box.translated(dx, dy)
                left, bottom, right, top = spot.extents
                cost = (
                    1000 * sum(spot.overlaps(other) for other in taken) + distance / 6 + k % 2 / 4
                )
                cost += 4 * sum(left < x < right and bottom < y < top for x, y in near)
                cost += 50 * (
                    not ax.bbox.contains(left, bottom) or not ax.bbox.contains(right, top)
                )
                options.append((cost, distance, dx, dy))
        _, distance, dx, dy = min(options)
        label.set_position((dx / pixels, dy / pixels))
        taken.append(box.translated(dx, dy))
        if distance > 12:
            x, y = ax.transData.transform(point)
            spot = taken[-1]
            nearest = (min(max(x, spot.x0), spot.x1), min(max(y, spot.y0), spot.y1))
            end = ax.transData.inverted().transform(nearest)
            ax.plot(*zip(point, end, strict=True), color="#999999", linewidth=0.5, zorder=2)
