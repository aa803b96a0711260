"""A formula as a sum of terms: each is a constant coefficient times a shape in the state."""

from collections.abc import Iterable
from operator import add, sub
from typing import NamedTuple

from .ratios import Ratio


class Shape(NamedTuple):
    """A monomial in the state's generators, over a product of the field's divisors."""

    exponents: tuple[int, ...]
    divisors: tuple[tuple[int, int], ...] = ()  # each index with its power, in order

    def times(self, other: "Shape") -> "Shape":
        exponents = tuple(map(add, self.exponents, other.exponents))
        if not (self.divisors and other.divisors):
            return Shape(exponents, self.divisors or other.divisors)
        powers = dict(self.divisors)
        for k, e in other.divisors:
            powers[k] = powers.get(k, 0) + e
        return Shape(exponents, tuple(sorted(powers.items())))

    def over(self, monomial: "Shape") -> "Shape":
        exponents = tuple(map(sub, self.exponents, monomial.exponents))
        return Shape(exponents, self.divisors)

    @property
    def is_constant(self) -> bool:
        return not self.divisors and not any(self.exponents)

    @property
    def variable(self) -> int | None:
        """The generator that this shape is, if it is one."""
        is_one = not self.divisors and sum(map(abs, self.exponents)) == 1 and 1 in self.exponents
        return self.exponents.index(1) if is_one else None


Terms = dict[Shape, Ratio]


def collected(pairs: Iterable[tuple[Shape, Ratio]]) -> Terms:
    terms: Terms = {}
    for shape, c in pairs:
        terms[shape] = terms[shape] + c if shape in terms else c
    return {shape: c for shape, c in terms.items() if c}


def added(*summands: Terms) -> Terms:
    return collected(pair for terms in summands for pair in terms.items())


def scaled(terms: Terms, factor: Ratio | int) -> Terms:
    if factor == 1:
        return dict(terms)
    return {shape: c * factor for shape, c in terms.items()} if factor else {}


def less(a: Terms, b: Terms) -> Terms:
    return added(a, scaled(b, -1))


def shifted(terms: Terms, by: Shape) -> Terms:
    if by.is_constant:
        return dict(terms)
    return {shape.times(by): c for shape, c in terms.items()}


def over(terms: Terms, monomial: Shape) -> Terms:
    return {shape.over(monomial): c for shape, c in terms.items()}


def product(a: Terms, b: Terms) -> Terms:
    return collected((s.times(t), c * d) for s, c in a.items() for t, d in b.items())


def is_linear(terms: Terms) -> bool:
    return all(shape.is_constant or shape.variable is not None for shape in terms)
