"""Exact numbers from what people write."""

import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import Any, TypeVar

from ..checker import Rational
from .errors import InputError
from .limits import MAX_DIGITS

Number = int | Fraction | Decimal | float | str
Key = TypeVar("Key")

_LITERAL = re.compile(r"[-+]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE]([-+]?\d+))?)", re.ASCII)
_TOO_LONG = 10**MAX_DIGITS


def exact(value: Number) -> Rational:
    """Return the number that was written. A float counts as its shortest decimal text.

    >>> exact("7/2"), exact(9.9), exact("2.0")
    (Fraction(7, 2), Fraction(99, 10), 2)
    """
    if type(value) is int:
        result: Rational = value
    elif isinstance(value, numbers.Rational):
        result = Fraction(int(value.numerator), int(value.denominator))
    else:
        result = _from_text(str(value).strip())
    if abs(result.numerator) >= _TOO_LONG or result.denominator >= _TOO_LONG:
        raise InputError(f"a number has more than {MAX_DIGITS} digits")
    return result.numerator if result.denominator == 1 else result


def _from_text(text: str) -> Rational:
    if len(text) > 2 * MAX_DIGITS + 2:
        raise InputError(f"a number has more than {MAX_DIGITS} digits")
    match = _LITERAL.fullmatch(text)
    if match is None:
        raise InputError(f"{text[:40]!r} is not a number such as 2, -0.5 or 7/2")
    if abs(int(match[1] or 0)) > MAX_DIGITS:
        raise InputError(f"a number has more than {MAX_DIGITS} digits")
    try:
        return int(text) if text.isdigit() else Fraction(text if "/" in text else Decimal(text))
    except ZeroDivisionError:
        raise InputError(f"{text[:40]} divides by zero") from None


def written(x: Rational) -> str:
    """Return ``str(x)``, even for a number so long that Python would refuse to."""
    try:
        return str(x)
    except ValueError:
        return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


def magnitude(x: Rational) -> Rational:
    return -x if x < 0 else x


def coprime(vector: Mapping[Key, Rational], sign: int = 1) -> dict[Key, int]:
    """Return the multiple of a vector, by a number of this sign, that has coprime integers."""
    whole: Mapping[Key, Any] = vector
    try:
        divisor = sign * gcd(*whole.values())
    except TypeError:  # it has a fraction
        scale = lcm(*[x.denominator for x in vector.values()])
        whole = {k: x.numerator * (scale // x.denominator) for k, x in vector.items()}
        divisor = sign * gcd(*whole.values())
    if divisor == 1 and all(whole.values()):
        return dict(whole)
    return {k: x // divisor for k, x in whole.items() if x}


def combination(*terms: tuple[Rational, Mapping[Key, Rational]]) -> dict[Key, Rational]:
    """Return the sum of the sparse vectors, each times its factor."""
    total: dict[Key, Rational] = {}
    for factor, vector in terms:
        for key, x in vector.items():
            total[key] = total.get(key, 0) + factor * x
    return {key: x for key, x in total.items() if x}


def dot(a: Mapping[Key, Rational], b: Mapping[Key, Rational]) -> Rational:
    if len(b) < len(a):
        a, b = b, a
    return sum(x * b[key] for key, x in a.items() if key in b)
