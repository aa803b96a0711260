"""From a normal form back to a formula."""

from collections.abc import Mapping
from typing import NamedTuple

from ...checker import Rational
from .algebra import Algebra, Sum
from .equations import Range
from .expressions import Expr, Obstacle

MAX_WRITTEN = 50_000


def as_tree(
    algebra: Algebra, parameters: Mapping[str, Range | None], s: Sum, depth: int | None = None
) -> Expr:
    """The formula is exact for a constant, unless it is cut off at a depth."""
    if depth is None and algebra.size(s) > MAX_WRITTEN:
        raise Obstacle("a constant is too long when it is written out")
    return _Writer(algebra, parameters).whole(s, depth)


class _Writer(NamedTuple):
    algebra: Algebra
    parameters: Mapping[str, Range | None]

    def atom(self, k: int, depth: int | None) -> Expr:
        self.algebra.poll()
        operator, operands, tag = self.algebra.atoms[k]
        if operator == "variable":
            return str(tag)
        if operator == "parameter":  # the atom of a negative one is its size
            ends = self.parameters[str(tag)]
            return ("-", tag) if ends and ends[1] < 0 else str(tag)
        if operator == "kappa":
            return (operator, tag)
        inner: list[Expr] = ["..."]
        if depth != 0:
            inner = [self.whole(x, None if depth is None else depth - 1) for x in operands]
        return inner[0] if operator == "+" else (operator, *inner)

    def power(self, k: int, e: Rational, depth: int | None) -> Expr:
        return self.atom(k, depth) if e == 1 else ("^", self.atom(k, depth), e)

    def whole(self, s: Sum, depth: int | None) -> Expr:
        total: Expr = 0
        for product, c in sorted(s, key=lambda summand: summand[1] < 0):
            factors = [self.power(k, e, depth) for k, e in product]
            if c not in (1, -1) or not factors:
                factors.insert(0, max(c, -c))
            summand = factors[0] if len(factors) == 1 else ("*", *factors)
            if total:
                total = ("+" if c > 0 else "-", total, summand)
            else:
                total = summand if c > 0 else ("-", summand)
        return total
