"""The last number with few digits at which a margin is still positive."""

import math
from collections.abc import Callable
from decimal import Context, Decimal
from itertools import count

# Positive where a level works. It is infinite if nothing but its sign is known.
Margin = Callable[[Decimal], float]


def _secant(tried: list[tuple[float, float]]) -> float:
    """Return where the line through the last two margins and their levels is zero, or NaN."""
    if len(tried) < 2:
        return math.nan
    (f, x), (g, y) = sorted(tried[-2:], key=lambda pair: abs(pair[0]))
    return x - (y - x) / (g - f) * f if f != g and math.isfinite(g) else math.nan


def crossing(margin: Margin, good: Decimal, bad: Decimal, digits: int) -> Decimal:
    """Return the last level that works, on the way from one that does towards ``bad``.

    Most margins are nearly linear, so a secant is tried first. Every third trial halves the
    logarithm of what is left, whatever the margins are.
    """
    grid, tried = Context(digits), list[tuple[float, float]]()
    for turn in count(1):
        low, high = sorted((good, bad))
        first, last = grid.next_plus(low), grid.next_minus(high)
        if first > last:
            break
        guess = _secant(tried)
        if turn % 3 == 1 or not float(low) <= guess <= float(high):
            guess = math.sqrt(float(low) * float(high))
        trial = min(max(grid.create_decimal_from_float(guess), first), last)
        tried.append((margin(trial), float(trial)))
        good, bad = (trial, bad) if tried[-1][0] > 0 else (good, trial)
    return good
