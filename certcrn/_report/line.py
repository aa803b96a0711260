"""The projected network on its line, above its proper subnetwork."""

from matplotlib.axes import Axes

from .._support.notation import counted
from .._verdicts.result import direction_text, spoken
from ..checker import Rational
from .pens import (
    FONT,
    GREY,
    arrow,
    clipped,
    complex_label,
    frame,
    loop,
    node,
    number_label,
    width_in_points,
    write,
)
from .scene import Scene

MAX_LEVELS, MAX_NAMES = 6, 3


def _chosen_levels(scene: Scene) -> list[Rational]:
    """Pick the levels that decide the matter, then the lowest of the rest."""
    levels, edges = scene.levels, scene.graph.edges
    wanted = [levels[u] for u in scene.pivot or ()]
    wanted.append(min(levels[u] for u, _ in edges))
    wanted += min(((levels[u], levels[v]) for u, v in edges if levels[u] < levels[v]), default=())
    return sorted(list(dict.fromkeys(wanted + sorted(levels)))[:MAX_LEVELS])


def draw_line(scene: Scene, ax: Axes) -> None:
    levels, graph = scene.levels, scene.graph
    everything, shown = sorted(set(levels)), _chosen_levels(scene)
    place = {level: float(k) for k, level in enumerate(shown)}
    arrows = {(levels[u], levels[v]) for u, v in graph.edges}
    pivot = scene.pivot and (levels[scene.pivot[0]], levels[scene.pivot[1]])
    ax.set_xlim(-0.6, len(shown) - 0.4)
    ax.set_ylim(0, 10)
    unit = ax.bbox.width / (len(shown) + 0.2) / (ax.bbox.height / 10)  # one step across, in heights
    for y, name, kept in (
        (8.0, "projected network", arrows),
        (1.9, "proper subnetwork", {(a, b) for a, b in arrows if a != b}),
    ):
        write(ax, -0.6, y + 1.6, name if kept else f"{name}: empty", style="italic")
        ax.plot(ax.get_xlim(), (y, y), color="#cccccc", linewidth=0.8, zorder=1)
        sources = {a for a, _ in kept}
        for level in place.keys() & {level for pair in kept for level in pair}:
            node(ax, (place[level], y), level in sources)
        for a, b in sorted(pair for pair in kept if place.keys() >= set(pair)):
            span = abs(place[a] - place[b])
            if a == b:
                loop(ax, (place[a], y))
            else:  # rising arrows arch over the line and falling ones under it, longer ones higher
                bend = -2 * (0.15 + 0.24 * span) / (span * unit)
                arrow(ax, (place[a], y), (place[b], y), bend, (a, b) == pivot, gap=8)
    rank = {level: k for k, level in enumerate(everything)}
    for level, following in zip(shown, [*shown[1:], None], strict=True):
        if rank[level] + 1 < (len(everything) if following is None else rank[following]):
            write(ax, place[level] + 0.5, 6.1, "⋯", ha="center", va="top", color=GREY)
    _name_levels(scene, ax, place)
    lost = sum(levels[u] not in place or levels[v] not in place for u, v in graph.edges)
    frame(ax, scene.title, [*_caption(scene), _left_out(len(everything) - len(shown), lost)])


def _name_levels(scene: Scene, ax: Axes, place: dict[Rational, float]) -> None:
    room = max(6, int(width_in_points(ax) / (len(place) + 0.2) / (0.68 * FONT)))
    first = scene.pivot or ()
    for level, x in place.items():
        here = sorted(
            (u for u, a in enumerate(scene.levels) if a == level), key=lambda u: u not in first
        )
        count = len(here) if len(here) <= MAX_NAMES + 1 else MAX_NAMES
        names = [complex_label(scene.graph.complexes[u], room) for u in here[:count]]
        names += [f"and {len(here) - count} more"] if len(here) > count else []
        write(ax, x, 6.3, number_label(level), ha="center", va="top", weight="bold")
        write(ax, x, 5.8, "\n".join(names), ha="center", va="top")


def _caption(scene: Scene) -> list[str]:
    w = clipped(direction_text(scene.w, 6), 160)
    key = (
        "Levels w·y are in order, not to scale. Filled: a source. Ring: a flat reaction, which "
        "keeps its level. The proper subnetwork leaves those out."
    )
    if scene.refutes is None or scene.unanswered is None:
        return [f"One direction, as an example: w = {w}", key]
    reaction = clipped(str(scene.network.reactions[scene.unanswered]), 120)
    return [
        f"Witness that it is not {spoken(scene.refutes)}: w = {w}",
        f"Thick: the unanswered reaction {reaction}; {scene.fault}.",
        key,
    ]


def _left_out(levels: int, reactions: int) -> str:
    if not levels:
        return ""
    return f"Left out (⋯): {counted(levels, 'level')}, with {counted(reactions, 'reaction')}."
