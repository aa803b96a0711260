"""The sympy expressions that rate laws are made of, and the values of their constant parts.

Parameters stay symbols, so that sympy never cancels terms by their values. Functions are opaque
for the same reason. Values are worked out here, in rationals or in outward-rounded intervals.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy
from mpmath import iv

from ._support.errors import InputError
from ._support.numbers import magnitude, written
from .checker import Rational

Expr = Any
Interval = Any

TIME = sympy.Symbol("time()", nonnegative=True)
Opaque = sympy.Function
switch = Opaque("switch()")  # switch(tag, a, b, ...) is one of a, b, ... at each moment

_MAX_BITS = 20_000
_EXACT: dict[str, Callable[..., Rational]] = {
    "abs": abs,
    "floor": math.floor,
    "ceiling": math.ceil,
    "ceil": math.ceil,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def _bits(x: Any) -> int:
    return max(int(x.numerator).bit_length(), int(x.denominator).bit_length())


def function_name(expression: Expr) -> str | None:
    return expression.func.__name__ if expression.is_Function else None


class Constants:
    """The constant symbols of a model. Each is positive; a negative value is minus a symbol."""

    def __init__(self) -> None:
        self.values: dict[Expr, Rational] = {}
        self._sizes: dict[Expr, int] = {}

    def declare(self, name: str, value: Rational) -> Expr:
        if not value:
            return sympy.Integer(0)
        symbol = sympy.Symbol(name, positive=True)
        self.values[symbol] = magnitude(value)
        return symbol if value > 0 else -symbol

    def power(self, base: Expr, exponent: Expr) -> Expr:
        """Return ``base ** exponent`` in a form that sympy will not work out at enormous length."""
        if base == 0 and not exponent.is_positive and exponent != 0:
            raise InputError("it divides by zero")
        number, rest = base.as_coeff_Mul()
        value = Fraction(number.p, number.q) if number.is_Rational else Fraction(1)
        modest = exponent.is_Integer and _bits(value) * abs(exponent) <= _MAX_BITS
        if abs(value) != 1 and not modest:
            base = self.declare(written(abs(value)), value) * rest
        return base**exponent

    def size(self, expression: Expr) -> int:
        if expression not in self._sizes:
            self._sizes[expression] = 1 + sum(map(self.size, expression.args))
        return self._sizes[expression]

    def covers(self, expression: Expr) -> bool:
        """Tell whether the expression is constant."""
        if expression.is_Symbol:
            return expression in self.values
        return expression.func != switch and all(map(self.covers, expression.args))

    def rational(self, expression: Expr) -> Rational | None:
        """Return the exact value of a constant expression, if it is rational and of modest size."""
        if expression.is_Rational:
            return Fraction(expression.p, expression.q)
        if not expression.args or expression.func == switch:
            return self.values.get(expression)
        values = [x for arg in expression.args if (x := self.rational(arg)) is not None]
        if len(values) < len(expression.args) or sum(map(_bits, values)) > 10 * _MAX_BITS:
            return None
        if expression.is_Add or expression.is_Mul:
            return sum(values) if expression.is_Add else math.prod(values)
        if expression.is_Pow:
            return _rational_power(Fraction(values[0]), Fraction(values[1]))
        name = function_name(expression)
        if name in _EXACT and (len(values) == 1 or name in ("min", "max")):
            return _EXACT[name](*values)
        return {("exp", 0): 1, ("ln", 1): 0}.get((name or "", values[0]))  # type: ignore[arg-type]

    def sign(self, expression: Expr) -> int | None:
        if (value := self.rational(expression)) is not None:
            return (value > 0) - (value < 0)
        bounds = self.interval(expression)
        return None if bounds is None else 1 if bounds.a > 0 else -1 if bounds.b < 0 else None

    def interval(self, expression: Expr) -> Interval | None:
        """Enclose the expression's values at all times and positive states, if it is real."""
        if (value := self.rational(expression)) is not None:
            return iv.mpf(value.numerator) / value.denominator
        if expression == sympy.pi:
            return +iv.pi
        if expression.is_Symbol:
            return iv.mpf([0, "inf"])
        parts = [x for arg in expression.args if (x := self.interval(arg)) is not None]
        if not parts or len(parts) < len(expression.args):
            return None
        if expression.is_Add or expression.is_Mul:
            return sum(parts) if expression.is_Add else math.prod(parts)
        if expression.is_Pow:
            return _interval_power(parts[0], parts[1], self.rational(expression.exp))
        if expression.func == switch:
            return iv.mpf([min(x.a for x in parts[1:]), max(x.b for x in parts[1:])])
        return _interval_function(function_name(expression), parts)


def _rational_power(base: Fraction, exponent: Fraction) -> Rational | None:
    if _bits(base) * abs(exponent.numerator) > _MAX_BITS or (not base and exponent < 0):
        return None
    if exponent.denominator > 1:
        if base < 0 or exponent.denominator > 64:
            return None
        roots = [sympy.integer_nthroot(n, exponent.denominator) for n in base.as_integer_ratio()]
        if not all(is_exact for _, is_exact in roots):
            return None
        base = Fraction(int(roots[0][0]), int(roots[1][0]))
    return base**exponent.numerator


def _exp(x: Interval) -> Interval:
    """Bound the exponential without forming numbers of astronomical size."""
    low = iv.exp(min(x.a, iv.mpf(10**6))).a if x.a > -(10**6) else 0
    high = iv.exp(max(x.b, iv.mpf(-(10**6)))).b if x.b < 10**6 else "inf"
    return iv.mpf([low, high])


def _interval_power(base: Interval, exponent: Interval, exact: Rational | None) -> Interval | None:
    if exact is not None and exact.denominator == 1 and magnitude(exact) <= 1000:
        return base ** int(exact) if exact >= 0 or 0 not in base else None
    if base.a > 0 or (base.a == 0 and exponent.a > 0 and base.b > 0):
        return _exp(exponent * iv.ln(base))
    return None


def _interval_function(name: str | None, parts: list[Interval]) -> Interval | None:
    if name in ("min", "max"):
        return iv.mpf([_EXACT[name](*(x.a for x in parts)), _EXACT[name](*(x.b for x in parts))])
    match name, parts:
        case "exp", [x]:
            return _exp(x)
        case "ln", [x] if x.a > 0:
            return iv.ln(x)
        case "sin" | "cos", [x]:
            return getattr(iv, name)(x) if abs(x).b < 10**6 else iv.mpf([-1, 1])
        case "tanh", [x]:
            return 1 - 2 / (_exp(2 * x) + 1)
        case "abs", [x]:
            return abs(x)
        case "floor", [x]:
            return x + iv.mpf([-1, 0])
        case "ceiling" | "ceil", [x]:
            return x + iv.mpf([0, 1])
    return None
