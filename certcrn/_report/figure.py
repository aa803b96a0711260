"""Pictures as files, made without pyplot so that no display or global state is touched."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .line import draw_line
from .scene import Scene
from .space import draw_space

Panel = tuple[Callable[[Scene, Axes], None], float]  # what draws it, and its width in inches

SPACE: Panel = (draw_space, 5.2)
LINE: Panel = (draw_line, 6.8)
HEIGHT = 4.4

_SETTINGS: Any = {
    "pdf.fonttype": 42,  # TrueType, since journals refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "certcrn",
    "text.usetex": False,
}
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def panels_of(scene: Scene) -> list[Panel]:
    return [SPACE, LINE] if scene.fits_in_space else [LINE]


def image(scene: Scene, kind: str, panels: list[Panel] | None = None) -> bytes:
    """Draw the panels side by side."""
    panels = panels or panels_of(scene)
    return saved([(partial(draw, scene), width) for draw, width in panels], HEIGHT, kind)


def saved(panels: list[tuple[Callable[[Axes], None], float]], height: float, kind: str) -> bytes:
    total = sum(width for _, width in panels) + 0.3 * (len(panels) - 1)
    output = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an SVG viewer has fonts of its own
        figure, left = Figure(figsize=(total, height)), 0.0
        for draw, width in panels:
            draw(figure.add_axes((left / total, 0, width / total, 1)))
            left += width + 0.3
        figure.savefig(
            output, format=kind, dpi=150, bbox_inches="tight", metadata=_UNDATED.get(kind)
        )
    return output.getvalue()
