"""Marks that both pictures use. They differ in weight and fill, so colour is never needed."""

import textwrap
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from .._support.notation import linear_form
from .._support.numbers import written
from ..checker import Rational

XY = tuple[float, float]

INK, ALARM, SWEEP, GREY, PALE = "#1a1a1a", "#b2182b", "#2166ac", "#777777", "#e8e8e8"
FONT = 9.0


def clipped(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def complex_label(y: Mapping[str, Rational], most: int = 24) -> str:
    return clipped(linear_form(y), most)


def number_label(x: Rational) -> str:
    text = written(x)
    return text if len(text) <= 10 else f"≈{Decimal(x.numerator) / x.denominator:.3g}"


def write(ax: Axes, x: float, y: float, text: str, **style: Any) -> Any:
    """Draw text as it is, so that a dollar sign starts no formula."""
    return ax.text(x, y, text, parse_math=False, usetex=False, **{"fontsize": FONT, **style})


def width_in_points(ax: Axes) -> float:
    return float(ax.bbox.width * 72 / ax.figure.dpi)


def frame(ax: Axes, title: str, caption: Sequence[str]) -> None:
    ax.set_axis_off()
    ax.set_title(title, fontsize=11, parse_math=False)
    columns = max(30, int(width_in_points(ax) / (0.54 * FONT)))
    text = "\n".join(
        textwrap.fill(line.replace(" = ", "\xa0=\xa0"), columns) for line in caption if line
    )
    write(ax, 0, -0.01, text, transform=ax.transAxes, va="top", color="#333333", linespacing=1.4)


def arrow(ax: Axes, start: XY, end: XY, bend: float, unanswered: bool, gap: float = 5) -> None:
    style = {"color": ALARM, "linewidth": 3.0} if unanswered else {"color": INK, "linewidth": 1.0}
    ax.add_patch(
        FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=15 if unanswered else 12,
            shrinkA=gap,
            shrinkB=gap,
            zorder=4 if unanswered else 3,
            **style,  # type: ignore[arg-type]
        )
    )


def node(ax: Axes, at: XY, is_source: bool) -> None:
    ax.plot(
        *at, "o", markersize=6, color=INK, markerfacecolor=INK if is_source else "white", zorder=5
    )


def loop(ax: Axes, at: XY) -> None:
    """Draw a self-loop as a ring around the point."""
    ax.plot(*at, "o", markersize=14, color=INK, markerfacecolor="none", zorder=5)
