"""Intervals whose ends are decimal fractions, always rounded outward.

An end may be infinite, but what an interval encloses is a real number. So zero times an infinite
end is zero. The decimal module rounds exp and ln correctly, and one more step outward is safe.
"""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from ...checker import Rational
from .expressions import Obstacle

DOWN, UP = (
    Context(40, way, -9999, 9999, traps=[InvalidOperation]) for way in (ROUND_FLOOR, ROUND_CEILING)
)
ZERO, ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")


class Interval(NamedTuple):
    low: Decimal
    high: Decimal


POSITIVE, REAL = Interval(ZERO, INFINITY), Interval(INFINITY.copy_negate(), INFINITY)
_interval = partial(tuple.__new__, Interval)  # the constructor, without a call into Python
PI = Interval(Decimal("3.14159265358979323846"), Decimal("3.14159265358979323847"))


@lru_cache(maxsize=2**12)
def ratio(above: int, below: int) -> Interval:
    return Interval(DOWN.divide(above, below), UP.divide(above, below))


def exactly(x: Rational) -> Interval:
    return ratio(x.numerator, x.denominator)


def hull(*options: Interval) -> Interval:
    return Interval(min(x.low for x in options), max(x.high for x in options))


def meet(a: Interval, b: Interval) -> Interval:
    """Return what both hold. If that is nothing, its ends are the wrong way round."""
    return Interval(max(a.low, b.low), min(a.high, b.high))


def neighbourhood(a: Interval) -> Interval:
    """Widen an interval of positive numbers, so that they are all in its interior."""
    return Interval(DOWN.next_minus(a.low) if a.low > 0 else a.low, UP.next_plus(a.high))


def add(*summands: Interval) -> Interval:
    low = high = ZERO
    for summand in summands:
        low, high = DOWN.add(low, summand.low), UP.add(high, summand.high)
    return _interval((low, high))


def negate(a: Interval) -> Interval:
    return _interval((a.high.copy_negate(), a.low.copy_negate()))


def multiply(a: Interval, b: Interval) -> Interval:
    if a.low >= ZERO <= b.low:
        high = UP.multiply(a.high, b.high) if a.high and b.high else ZERO
        return _interval((DOWN.multiply(a.low, b.low), high))
    xs, ys = zip(*[(x, y) if x and y else (ZERO, ZERO) for x in a for y in b], strict=True)
    return _interval((min(map(DOWN.multiply, xs, ys)), max(map(UP.multiply, xs, ys))))


def absolute(a: Interval) -> Interval:
    ends = sorted(x.copy_abs() for x in a)
    return Interval(ZERO if a.low < 0 < a.high else ends[0], ends[1])


@lru_cache(maxsize=2**12)
def exp(a: Interval) -> Interval:
    low = ONE if not a.low else DOWN.next_minus(DOWN.exp(a.low))
    return Interval(max(ZERO, low), ONE if not a.high else UP.next_plus(UP.exp(a.high)))


@lru_cache(maxsize=2**12)
def ln(a: Interval) -> Interval:
    if a.low < 0 or not a.high:
        raise Obstacle("it takes a logarithm or a root of what may not be positive")
    low = ZERO if a.low == 1 else DOWN.next_minus(DOWN.ln(a.low))
    return Interval(low, ZERO if a.high == 1 else UP.next_plus(UP.ln(a.high)))


@lru_cache(maxsize=2**12)
def power(a: Interval, exponent: Rational) -> Interval:
    if exponent == 1:
        return a
    if exponent < 0:
        base = power(a, -exponent)
        if base.low < 0 <= base.high or not base.high:
            raise Obstacle("it divides by something that may be zero")
        return Interval(DOWN.divide(1, base.high), UP.divide(1, base.low) if base.low else INFINITY)
    if exponent.denominator > 1:
        return exp(multiply(ln(a), exactly(exponent)))
    if exponent == 0:
        return Interval(ONE, ONE)
    if exponent > 2**64:
        raise Obstacle("an exponent is too large")
    half = absolute(power(a, exponent // 2))
    return multiply(multiply(half, half), a) if exponent % 2 else multiply(half, half)


def sine(a: Interval, shift: int) -> Interval:
    """Enclose sin (shift 1) or cos (shift 0), from Taylor's series at the lower end."""
    if absolute(a).high > 20:
        return Interval(ONE.copy_negate(), ONE)
    x = Fraction(a.low.quantize(Decimal("1e-30"), context=DOWN))
    total, term = Fraction(0), x**shift
    for n in range(shift, 130, 2):  # the remainder is below 20^130 / 130!, which is below 1e-50
        total, term = total + term, -term * x * x / ((n + 1) * (n + 2))
    error = Fraction(a.high) - x + Fraction(1, 10**50)
    return Interval(
        exactly(max(Fraction(-1), total - error)).low, exactly(min(Fraction(1), total + error)).high
    )


def function(name: str, operands: list[Interval]) -> Interval:
    if name in ("min", "max"):
        pick = min if name == "min" else max
        return Interval(pick(x.low for x in operands), pick(x.high for x in operands))
    if name == "either":
        return hull(*operands)
    a = operands[0]
    if name == "^":
        return exp(multiply(ln(a), operands[1]))
    if name in ("sin", "cos"):
        return sine(a, 1 if name == "sin" else 0)
    if name == "floor":
        return Interval(*(x.to_integral_value(ROUND_FLOOR) for x in a))
    if name == "tanh":
        share = power(add(exactly(1), exp(add(a, a))), -1)
        return add(exactly(1), negate(add(share, share)))
    return a if name == "+" else absolute(a) if name == "abs" else {"exp": exp, "ln": ln}[name](a)
