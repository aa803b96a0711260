"""From a formula's tree to its layout."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from .._trusted.formulas.expressions import Expr
from ..checker import Rational
from . import layout
from .layout import Math, bracketed, decimal_text, grouped, number
from .summands import Summand, is_sum, summands_of, total
from .symbols import TIMES, in_quotes, symbol, verbatim

_OPPOSITE = {"<": ">=", "<=": ">", "==": "!="}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_JOINERS = {"and": "&&", "or": "||"}


def _is_condition(tree: Expr) -> bool:
    return isinstance(tree, tuple) and tree[0] in (*_OPPOSITE, *_JOINERS, "not")


def _is_decimal(x: Rational) -> bool:
    return "/" not in decimal_text(x)


class Printer:
    """Lays out formulas, once they are tidied.

    ``declared`` lists the model's names, so that no two of them look alike. ``names`` says what to
    call some of them. Those in ``ones`` have the value 1, and are left out.
    """

    def __init__(
        self,
        declared: Iterable[str] = (),
        names: Mapping[str, str] | None = None,
        ones: Collection[str] = (),
    ) -> None:
        self.ones = frozenset(ones)
        keys, wanted = dict.fromkeys([*declared, *(names or ())]), names or {}
        uses = Counter([*keys, *(name for key, name in wanted.items() if name != key)])
        self.names = {key: wanted[key] if uses[wanted.get(key, "")] == 1 else key for key in keys}

    @cached_property
    def symbols(self) -> dict[str, Math]:
        symbols = {key: symbol(name) for key, name in self.names.items()}
        looks = Counter(shown.latex for shown in symbols.values())
        for key, shown in symbols.items():
            if looks[shown.latex] > 1 or shown.latex == "t":
                symbols[key] = verbatim(self.names[key])
        return symbols

    def symbol(self, key: str) -> Math:
        return self.symbols.get(key) or symbol(key)

    def of(self, tree: Expr) -> Math:
        """Lay out a formula or a condition that stands alone."""
        return self.sum(summands_of(tree, self.ones))

    def form(self, weights: Mapping[str, Rational]) -> Math:
        """Lay out a weighted sum of names."""
        return self.of(("+", 0, *(("*", x, key) for key, x in weights.items())))

    def right_side(self, summands: Sequence[Summand]) -> Math:
        """Lay out what follows an equals sign, where a condition needs brackets."""
        shown = self.sum(summands)
        return bracketed(shown) if _is_condition(total(summands)) else shown

    def sum(self, summands: Sequence[Summand]) -> Math:
        match summands:
            case []:
                return number(0)
            case [Summand(1, powers)] if [*powers.values()] == [1]:
                if isinstance(tree := next(iter(powers)), tuple) and _is_condition(tree):
                    return self._condition(tree)
        pieces = [layout.MINUS] if summands[0].coefficient < 0 else []
        for k, (x, powers) in enumerate(summands):
            pieces += [layout.sign("-" if x < 0 else "+")] if k else []
            pieces.append(self._term(max(x, -x), powers))
        return layout.row(pieces)

    def _term(self, size: Rational, powers: Mapping[Expr, Rational]) -> Math:
        top: Rational = size.numerator
        bottom: Rational = size.denominator
        if _is_decimal(size):
            top, bottom = size, 1
        elif powers and _is_decimal(1 / Fraction(size)):
            top, bottom = 1, 1 / Fraction(size)
        above = [(base, x) for base, x in powers.items() if x > 0]
        below = [(base, -x) for base, x in powers.items() if x < 0]
        if bottom == 1 and not below:
            return layout.product(self._factors(top, above))
        return layout.quotient(self._half(top, above, False), self._half(bottom, below, True))

    def _half(self, x: Rational, powers: list[tuple[Expr, Rational]], divides: bool) -> Math:
        """The bar of a fraction stands in for the brackets around a sum."""
        if x == 1 and len(powers) == 1 and powers[0][1] == 1 and is_sum(powers[0][0]):
            return grouped(self.of(powers[0][0]))
        whole = layout.product(factors := self._factors(x, powers))
        return grouped(whole) if divides and len(factors) > 1 else whole

    def _factors(self, x: Rational, powers: list[tuple[Expr, Rational]]) -> list[Math]:
        factors = [self._factor(base) if e == 1 else self._power(base, e) for base, e in powers]
        return [number(x)] * (x != 1 or not factors) + factors

    def _power(self, base: Expr, exponent: Expr) -> Math:
        if exponent == Fraction(1, 2):
            return layout.fenced("sqrt", self.of(base))
        below, above = self.of(base), self.of(exponent)
        if base == "e" and isinstance(exponent, str | tuple):  # which would be read as exp
            below = replace(below, plain=in_quotes(self.names.get("e", "e")))
        if not (isinstance(base, str) or base == ("time",) or below.plain.isdigit()):
            below = bracketed(below)
        simple = isinstance(exponent, str) or above.plain.replace(".", "").isdigit()
        return layout.raised(below, above if simple else grouped(above))

    def _factor(self, tree: Expr) -> Math:
        if not isinstance(tree, tuple):
            return self.symbol(tree) if isinstance(tree, str) else number(tree)
        match tree:
            case ("time",):
                free = next((word for word in TIMES if word not in self.names.values()), "t")
                return layout.token(free, "t", "t")
            case ("pi",):
                return layout.token("pi()", r"\pi", "π")
            case ("kappa" | "unknown" as kind, label):
                return _labelled(kind, label)
            case ("^", base, exponent):
                return self._power(base, exponent)
            case ("abs" | "floor" as function, inside):
                return layout.fenced(function, self.of(inside))
            case ("ln", str() as key):
                return layout.applied("ln", self.symbol(key))
            case ("piecewise", *operands):
                return layout.alternatives([*map(self.of, operands)])
        if is_sum(tree) or _is_condition(tree):
            return bracketed(self.of(tree))
        return layout.called(tree[0], [*map(self.of, tree[1:])])

    def _operand(self, tree: Expr) -> Math:
        return bracketed(self.of(tree)) if _is_condition(tree) else self.of(tree)

    def _condition(self, tree: tuple[Expr, ...]) -> Math:
        match tree:
            case ("not", ("<" | "<=" | "==" as relation, left, right)):
                return self._comparison(left, _OPPOSITE[relation], right)
            case ("not", operand):
                return self._comparison(operand, "==", 0)
            case ("and" | "or", operand):
                return self._comparison(operand, "!=", 0)
            case ("<" | "<=" | "==" as relation, left, right):
                return self._comparison(left, str(relation), right)
        joiner = layout.sign(_JOINERS[str(tree[0])])
        nested = (isinstance(x, tuple) and x[0] in _JOINERS for x in tree[1:])
        operands = zip(map(self.of, tree[1:]), nested, strict=True)
        return layout.between(joiner, (bracketed(x) if inner else x for x, inner in operands))

    def _comparison(self, left: Expr, relation: str, right: Expr) -> Math:
        """A number goes on the right: ``R0 > 1`` rather than ``1 < R0``."""
        if isinstance(right, str | tuple) and not isinstance(left, str | tuple):
            left, relation, right = right, _MIRRORED.get(relation, relation), left
        return layout.related(self._operand(left), relation, self._operand(right))


def _labelled(kind: str, label: str) -> Math:
    """A factor of which little or nothing is known is a function of time, with an index."""
    letter = symbol("κ") if kind == "kappa" else layout.words("?")
    short = label.isascii() and label.isdigit() and len(label) < 10
    index = number(int(label)) if short else layout.words(label[:12] + "..." * (len(label) > 12))
    shown = layout.lowered(letter, index) if short or kind == "kappa" else letter
    return replace(shown, plain=f"{kind}({label if short else in_quotes(label)})")
