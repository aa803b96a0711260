"""Rational functions in lowest terms, on python-flint's polynomials."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from ...checker import Rational
from ..budgets import RATIO_TERMS
from .effort import Spent

Polynomial = Any  # flint's fmpq_mpoly
Number = Any  # flint's fmpq
Sample = Sequence[Number]  # a value for each generator


def as_number(x: Rational) -> Number:
    return fmpq(x.numerator, x.denominator)


def as_rational(x: Number) -> Rational:
    return int(x.p) if x.q == 1 else Fraction(int(x.p), int(x.q))


def _value(polynomial: Polynomial, sample: Sample) -> Number:
    """Most are numbers, and flint's evaluation costs as much for those."""
    return polynomial.leading_coefficient() if polynomial.is_constant() else polynomial(*sample)


class Ratio:
    """The denominator's leading coefficient is 1."""

    __slots__ = ("_factored", "_negative", "_sample", "_text", "_value", "bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        if len(top) + len(bottom) > RATIO_TERMS:
            raise Spent
        if not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom
        self._text: str | None = None
        self._sample: Sample | None = None
        self._value: Number = None
        self._negative: Ratio | None = None
        self._factored: tuple[Number, list[tuple[Ratio, int]]] | None = None

    def _like(self, other: "Ratio | int") -> "Ratio":
        return other if isinstance(other, Ratio) else Ratio(self.top.context().constant(other))

    def __add__(self, other: "Ratio | int") -> "Ratio":
        b = self._like(other)
        if self.bottom == b.bottom:
            return Ratio(self.top + b.top, self.bottom)
        return Ratio(self.top * b.bottom + b.top * self.bottom, self.bottom * b.bottom)

    def __neg__(self) -> "Ratio":
        if self._negative is None:
            self._negative = Ratio(-self.top, self.bottom)
        return self._negative

    def __sub__(self, other: "Ratio | int") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return self if other == 1 else -self if other == -1 else self * self._like(other)
        if other.bottom.is_one():
            return self if other.top.is_one() else Ratio(self.top * other.top, self.bottom)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio | int") -> "Ratio":
        b = self._like(other)
        return Ratio(self.top * b.bottom, self.bottom * b.top)

    def __pow__(self, n: int) -> "Ratio":
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(n), bottom ** abs(n))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int):
            return bool(self.bottom.is_one() and self.top == other)
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    def __repr__(self) -> str:
        self._text = self._text or f"({self.top})/({self.bottom})"
        return self._text

    def __hash__(self) -> int:
        return hash(repr(self))

    def at(self, sample: Sample) -> Number:
        if self._sample is not sample:
            top = _value(self.top, sample)
            self._value = top if self.bottom.is_one() else top / _value(self.bottom, sample)
            self._sample = sample
        return self._value

    def generators(self) -> list[int]:
        pairs = zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        return [k for k, (a, b) in enumerate(pairs) if a > 0 or b > 0]

    def coefficients(self, k: int) -> list["Ratio"]:
        """Return the coefficient of each power of a generator that the denominator lacks."""
        found, top, generator = [], self.top, self.top.context().gen(k)
        while not top.is_zero():
            lowest = top.subs({k: 0})
            found.append(Ratio(lowest, self.bottom))
            top = (top - lowest) / generator
        return found

    def substituted(self, k: int, value: "Ratio") -> "Ratio | None":
        """Put a value for a generator, or return None if the denominator then vanishes."""
        ends = []
        for polynomial in (self.top, self.bottom):
            total = self._like(0)
            for coefficient in reversed(Ratio(polynomial).coefficients(k)):
                total = total * value + coefficient
            ends.append(total)
        return ends[0] / ends[1] if ends[1] else None

    def factored(self) -> tuple[Number, list[tuple["Ratio", int]]]:
        """Return a number, and irreducible polynomials with their exponents."""
        if self.top.is_constant() and self.bottom.is_one():
            return self.top.leading_coefficient(), []
        if self._factored is None:
            (top_unit, top), (bottom_unit, bottom) = self.top.factor(), self.bottom.factor()
            factors = [(Ratio(f), int(e)) for f, e in top]
            factors += [(Ratio(f), -int(e)) for f, e in bottom]
            self._factored = top_unit / bottom_unit, factors
        return self._factored

    def length(self) -> int:
        """Count the terms of the longest factor."""
        return max((len(factor.top) for factor, _ in self.factored()[1]), default=1)

    def by_sign(self) -> tuple["Ratio", "Ratio"]:
        """Return the numerator's positive and its negative terms, each over the denominator."""
        gains = {exponents: c for exponents, c in self.top.terms() if c > 0}
        positive = Ratio(self.top.context().from_dict(gains), self.bottom)
        return positive, positive - self

    def is_plainly_signed(self) -> bool:
        """Tell whether each factor's terms agree in sign, so that no condition is needed."""
        return all(factor.has_one_sign() for factor, _ in self.factored()[1])

    def has_one_sign(self) -> bool:
        return len({c > 0 for c in self.top.coeffs()}) < 2
