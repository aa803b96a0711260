"""How far a quantity is known to stay above and below zero, and how arithmetic passes that on.

Every statement here is about the long run, or whatever stands in for it (see theorems/ledger.py).
"""

from enum import IntEnum
from functools import cache
from typing import NamedTuple

from ...checker import Rational


class Level(IntEnum):
    """What is known of a quantity g from below. Each level implies those before it."""

    NOTHING = 0
    BOUNDED = 1  # for some C, eventually g >= -C
    ALMOST = 2  # for every e > 0, eventually g >= -e
    NONNEGATIVE = 3  # eventually g >= 0
    POSITIVE = 4  # eventually g > 0
    FIRM = 5  # for some d > 0, eventually g >= d
    LARGE = 6  # for every M, eventually g >= M


NOTHING, BOUNDED, ALMOST, NONNEGATIVE, POSITIVE, FIRM, LARGE = Level


class Sign(NamedTuple):
    """The level of g, and the level of -g."""

    below: Level
    above: Level

    def implies(self, other: "Sign") -> bool:
        return self.below >= other.below and self.above >= other.above


ANY = Sign(NOTHING, NOTHING)
FINITE = Sign(BOUNDED, BOUNDED)
VANISHING = Sign(ALMOST, ALMOST)
ZERO = Sign(NONNEGATIVE, NONNEGATIVE)
SETTLED = Sign(FIRM, BOUNDED)  # between positive bounds, as a positive constant is


@cache
def at_least(level: Level) -> Sign:
    return Sign(level, NOTHING)


@cache
def at_most(level: Level) -> Sign:
    """The sign of a quantity whose negative has this level."""
    return Sign(NOTHING, level)


def of_number(x: Rational) -> Sign:
    if x == 0:
        return ZERO
    return SETTLED if x > 0 else negative(SETTLED)


@cache
def both(a: Sign, b: Sign) -> Sign:
    """Join two things that are known of the same quantity."""
    return Sign(max(a.below, b.below), max(a.above, b.above))


@cache
def negative(a: Sign) -> Sign:
    return Sign(a.above, a.below)


def _level_of_sum(a: Level, b: Level) -> Level:
    weaker, stronger = sorted((a, b))
    if weaker == NOTHING:
        return NOTHING
    if stronger == LARGE:
        return LARGE
    if weaker == BOUNDED:
        return BOUNDED
    if weaker == ALMOST and stronger < FIRM:
        return ALMOST
    return stronger


@cache
def plus(a: Sign, b: Sign) -> Sign:
    return Sign(_level_of_sum(a.below, b.below), _level_of_sum(a.above, b.above))


def _level_of_positive_product(a: Level, b: Level) -> Level:
    weaker, stronger = sorted((a, b))
    return stronger if weaker == FIRM else weaker


def _level_of_opposed_parts(a: Level, b: Level) -> Level:
    """Bound the product of two negative parts, each of which is zero, small, bounded or not."""
    weaker, stronger = sorted((a, b))
    if stronger >= NONNEGATIVE:
        return NONNEGATIVE
    return NOTHING if weaker == NOTHING else stronger


def _level_of_product(a: Sign, b: Sign) -> Level:
    if a.below >= POSITIVE and b.below >= POSITIVE:
        return _level_of_positive_product(a.below, b.below)
    if a.above >= POSITIVE and b.above >= POSITIVE:
        return _level_of_positive_product(a.above, b.above)
    # A product is negative only where one factor is above zero and the other below.
    return min(_level_of_opposed_parts(a.above, b.below), _level_of_opposed_parts(a.below, b.above))


@cache
def times(a: Sign, b: Sign) -> Sign:
    return Sign(_level_of_product(a, b), _level_of_product(negative(a), b))


def square(a: Sign) -> Sign:
    return both(times(a, a), at_least(NONNEGATIVE))


def exponential(a: Sign) -> Sign:
    below = LARGE if a.below == LARGE else FIRM if a.below >= BOUNDED else POSITIVE
    above = ALMOST if a.above == LARGE else BOUNDED if a.above >= BOUNDED else NOTHING
    return Sign(below, above)


def logarithm(a: Sign) -> Sign:
    """The quantity must be positive."""
    below = LARGE if a.below == LARGE else BOUNDED if a.below == FIRM else NOTHING
    above = LARGE if a.above >= ALMOST else BOUNDED if a.above == BOUNDED else NOTHING
    return Sign(below, above)


def inverse(a: Sign) -> Sign:
    """The quantity must be positive, or negative. If it is positive, 1/g is exp(-ln g)."""
    if a.below >= POSITIVE:
        return exponential(negative(logarithm(a)))
    return negative(exponential(negative(logarithm(negative(a)))))
