"""Holding each claim of a Fate against one simulated solution. It proves nothing either way."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from certcrn import Fate


class Window(NamedTuple):
    """Each variable's least and greatest value, over one decade of time up to ``end``."""

    end: float
    low: Mapping[str, float]
    high: Mapping[str, float]


def _trend(windows: list[Window], name: str, noise: float) -> str:
    """Say what a species does last; within the noise it is "zero" or "faint"."""
    before, last = windows[-2:]
    if last.low[name] < -1e4 * noise:
        return "negative"
    if last.high[name] <= noise:
        steady = last.low[name] > 0.99 * before.high[name] > 0
        return "faint" if steady else "zero"
    if last.high[name] > 3 * before.high[name]:
        return "grows"
    if last.low[name] < before.low[name] / 3:
        return "falls"
    drift = last.high[name] / before.high[name]
    return "creeps up" if drift > 1.001 else "creeps down" if drift < 0.999 else "level"


_FITS = {
    "dies out": {"zero", "faint", "falls", "creeps down"},
    "grows": {"grows", "creeps up"},
    "persists": {"level", "faint", "creeps up", "creeps down"},
    "bounded": {"level", "faint", "creeps up", "creeps down", "zero", "falls"},
    "survives": {"level", "faint", "creeps up", "creeps down", "grows"},
}


def disagreements(result: Fate, windows: list[Window], noise: float) -> Iterator[str]:
    """Yield the claims that the solution does not bear out. ``noise`` is the absolute error."""
    last = windows[-1]
    if negative := [s for s in last.low if min(w.low[s] for w in windows) < -1e4 * noise]:
        if result.lasts:
            yield f"solutions last, but {negative[0]} turns negative"
        return
    trends = {name: _trend(windows, name, noise) for name in last.low}
    for name, trend in trends.items():
        low, high = result.bounds.get(name, (0, None))
        if result.fates[name] != "unknown" and trend not in _FITS[result.fates[name]]:
            yield f"{name} {result.fates[name]}, but is {last.low[name]:.1e} ({trend})"
        elif last.low[name] < 0.99 * low - noise or (
            high and last.high[name] > 1.01 * high + noise
        ):
            yield f"{name} is {last.low[name]:.3g}..{last.high[name]:.3g}, out of its bounds"
    if result.starts == "all" and set(trends.values()) == {"level"}:
        yield "no solution persists, but this one is level"
