"""Building formulas without needless ones, zeros and brackets."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..._trusted.formulas.expressions import LABELLED, Expr
from ...checker import Rational


def negated(tree: Expr) -> Expr:
    match tree:
        case int() | Fraction():
            return -tree
        case ("-", inner):
            return inner  # type: ignore[no-any-return]
    return ("-", tree)


def summed(trees: Iterable[Expr]) -> Expr:
    kept = [tree for tree in trees if tree != 0]
    return ("+", *kept) if len(kept) > 1 else kept[0] if kept else 0


def multiplied(*trees: Expr) -> Expr:
    """Each factor stays whole, since facts are filed under formulas as they are written."""
    number: Rational = 1
    factors: list[Expr] = []
    for tree in trees:
        if isinstance(tree, tuple) and tree[0] == "-" and len(tree) == 2:
            number, tree = -number, tree[1]
        if isinstance(tree, int | Fraction):
            number *= tree
        else:
            factors.append(tree)
    if not factors or not number:
        return number
    factors = factors if number in (1, -1) else [max(number, -number), *factors]
    product = ("*", *factors) if len(factors) > 1 else factors[0]
    return product if number > 0 else ("-", product)


def divided(top: Expr, bottom: Expr) -> Expr:
    if isinstance(bottom, int | Fraction):
        return multiplied(1 if bottom == 1 else 1 / Fraction(bottom), top)
    if isinstance(top, tuple) and top[0] == "-" and len(top) == 2:
        return ("-", ("/", top[1], bottom))
    return ("/", top, bottom)


def with_powers(number: Rational, powers: Iterable[tuple[Expr, int]]) -> Expr:
    top: list[Expr] = []
    bottom: list[Expr] = []
    for tree, e in powers:
        if e:
            (top if e > 0 else bottom).append(tree if abs(e) == 1 else ("^", tree, abs(e)))
    return divided(multiplied(number, *top), multiplied(*bottom))


def replaced(tree: Expr, by: Mapping[Any, Expr]) -> Expr:
    if tree in by:
        return by[tree]
    if isinstance(tree, tuple) and tree[0] not in LABELLED:
        return (tree[0], *(replaced(operand, by) for operand in tree[1:]))
    return tree
