"""A rate law as a signed sum of parts ``kappa * x^y / (a sum of monomials)``.

Constant factors and the coefficients inside sums go into kappa, which is why only signs and
exponents matter. For positive a and b, (a + b)^e lies between constant multiples of a^e + b^e.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import sympy

from .._formulas import TIME, Constants, Expr, function_name, switch
from .._support.errors import InputError
from .._support.numbers import combination, magnitude
from ..checker import Rational

MAX_PARTS = 2000

Monomial = tuple[tuple[str, Rational], ...]
Sum = tuple[Monomial, ...]
Needs = frozenset[str]


@dataclass(frozen=True)
class Part:
    """A term without its reaction vector; see ``Term`` for ``ceiling`` and ``floor``."""

    sign: int = 1
    exponents: Monomial = ()
    denominator: Sum = ((),)
    ceiling: Needs = frozenset()
    floor: Needs | None = frozenset()

    @property
    def shape(self) -> tuple[int, Monomial, Sum]:
        return self.sign, self.exponents, self.denominator


def _product(*factors: tuple[Rational, Monomial]) -> Monomial:
    return tuple(sorted(combination(*((power, dict(m)) for power, m in factors)).items()))


def _require_few(count: int) -> None:
    if count > MAX_PARTS:
        raise InputError(f"it expands to more than {MAX_PARTS} terms")


def _expand(a: Sum, b: Sum) -> Sum:
    _require_few(len(a) * len(b))
    return tuple(sorted({_product((1, m), (1, n)) for m in a for n in b}))


def _both(a: Needs | None, b: Needs | None) -> Needs | None:
    return None if a is None or b is None else a | b


def _added(parts: Iterable[Part]) -> list[Part]:
    """Join parts of one shape: the sum is bounded if all are, and away from zero if one is."""
    total: dict[object, Part] = {}
    for part in parts:
        if (other := total.get(part.shape)) is not None:
            floors = [floor for floor in (other.floor, part.floor) if floor is not None]
            part = replace(
                part, ceiling=part.ceiling | other.ceiling, floor=min(floors, key=len, default=None)
            )
        total[part.shape] = part
    _require_few(len(total))
    return list(total.values())


def _multiplied(left: list[Part], right: list[Part]) -> list[Part]:
    _require_few(len(left) * len(right))
    _require_few(sum(len(a.denominator) * len(b.denominator) for a in left for b in right) // 20)
    return _added(
        Part(
            a.sign * b.sign,
            _product((1, a.exponents), (1, b.exponents)),
            _expand(a.denominator, b.denominator),
            a.ceiling | b.ceiling,
            _both(a.floor, b.floor),
        )
        for a in left
        for b in right
    )


def _bounding(part: Part) -> Needs | None:
    """Return species whose upper bounds would bound the part."""
    quotients = (_product((1, part.exponents), (-1, m)) for m in part.denominator)
    options = [frozenset(dict(q)) for q in quotients if all(x > 0 for _, x in q)]
    return _both(min(options, key=len, default=None), part.ceiling)


def _inverted(parts: list[Part]) -> list[Part]:
    """Return one over a sum of positive parts."""
    firm = [part for part in parts if part.floor is not None]
    if not firm:
        raise InputError("it divides by something that may be zero")
    ceiling = frozenset(name for part in firm for name in part.floor or ())
    floor: Needs | None = frozenset(name for part in parts for name in part.ceiling)
    for faint in (part for part in parts if part.floor is None):
        # Leaving it out can only make the quotient larger, and by a bounded factor if it is
        # bounded relative to a firm part.
        ratios = (
            _bounding(Part(1, _product((1, faint.exponents), (-1, part.exponents))))
            for part in firm
            if part.denominator == faint.denominator
        )
        floor = _both(floor, min((r for r in ratios if r is not None), key=len, default=None))
    denominators = list(dict.fromkeys(part.denominator for part in firm))
    below: set[Monomial] = set()
    for part in firm:
        others = (d for d in denominators if d != part.denominator)
        below.update(reduce(_expand, others, (part.exponents,)))
    _require_few(len(below))
    names = {name for m in below for name, _ in m}
    common = tuple((name, min(dict(m).get(name, 0) for m in below)) for name in names)
    denominator = tuple(sorted(_product((1, m), (-1, common)) for m in below))
    return [
        Part(1, _product((1, m), (-1, common)), denominator, ceiling, floor)
        for m in reduce(_expand, denominators)
    ]


class Splitter:
    def __init__(self, constants: Constants, variables: Mapping[Expr, str]) -> None:
        self.constants, self.variables = constants, variables

    def split(self, law: Expr) -> list[Part]:
        """Return the parts, or raise InputError with what could not be bounded."""
        if self.constants.covers(law):
            sign = self.constants.sign(law)
            if sign is None:
                raise InputError(f"the sign of the constant {_shown(law)} is not known")
            return [Part(sign)] if sign else []
        if self._is_stateless(law) and (parts := self._by_range(law, mixed=True)):
            return parts
        try:
            return self._by_structure(law)
        except InputError:
            if parts := self._by_range(law, mixed=False):
                return parts
            raise

    def _is_stateless(self, expression: Expr) -> bool:
        return not any(symbol in self.variables for symbol in expression.free_symbols)

    def _by_range(self, law: Expr, mixed: bool) -> list[Part]:
        bounds = self.constants.interval(law)
        if bounds is None or not abs(bounds).b < float("inf"):
            return []
        if bounds.a >= 0 or bounds.b <= 0:
            return [Part(1 if bounds.a >= 0 else -1, floor=None if 0 in bounds else frozenset())]
        return [Part(1), Part(-1)] if mixed else []  # (law + c) - c, for a large c

    def _by_structure(self, law: Expr) -> list[Part]:
        name = function_name(law)
        if law in self.variables:
            return [Part(1, ((self.variables[law], 1),))]
        if law == TIME:
            raise InputError("it depends on time in a way that could not be bounded")
        if law.is_Add:
            summands = [x for x in law.args if not self._is_stateless(x)]
            if summands:  # the rest is one summand, so that K - 1 has the sign of its value
                summands.insert(0, sympy.Add(*(x for x in law.args if x not in summands)))
            return _added(part for x in summands or law.args for part in self.split(x))
        if law.is_Mul:
            return reduce(_multiplied, map(self.split, law.args))
        if law.is_Pow:
            return self._power(law.base, law.exp)
        if law.func == switch or name in ("min", "max"):
            return self._one_of(law.args[1:] if law.func == switch else law.args)
        if name == "exp" and len(law.args) == 1:
            return self._exponential(self.split(law.args[0]))
        if name == "abs" and len(law.args) == 1:
            parts = self.split(law.args[0])
            if len({part.sign for part in parts}) < 2:
                return [replace(part, sign=1) for part in parts]
        raise InputError(f"{_shown(law)} could not be bounded")

    def _power(self, base: Expr, exponent: Expr) -> list[Part]:
        constants = self.constants
        if constants.covers(base) and constants.sign(base) == 1:
            growth = constants.sign(base - 1)
            if growth is not None:
                return self._exponential(self.split(growth * exponent))
        e = constants.rational(exponent)
        if e is None:
            raise InputError(f"the exponent {_shown(exponent)} is not a rational constant")
        if e == 0:
            return [Part()]
        parts = self.split(base)
        signs = {part.sign for part in parts}
        if len(signs) == 2 and e.denominator == 1 and 0 < e <= 20:
            return reduce(_multiplied, [parts] * int(e))
        if len(signs) == 2 or (signs == {-1} and e.denominator > 1):
            role = "a denominator" if e < 0 else "the base of a power"
            raise InputError(f"{_shown(base)} is {role} and may not be positive")
        raised = [
            replace(
                part,
                sign=1,
                exponents=_product((magnitude(e), part.exponents)),
                denominator=tuple(_product((magnitude(e), m)) for m in part.denominator),
            )
            for part in parts
        ]
        sign = -1 if signs == {-1} and e % 2 else 1
        return [replace(part, sign=sign) for part in (raised if e > 0 else _inverted(raised))]

    def _exponential(self, parts: list[Part]) -> list[Part]:
        needs: dict[int, Needs | None] = {1: frozenset(), -1: frozenset()}
        for part in parts:
            needs[part.sign] = _both(needs[part.sign], _bounding(part))
        if (ceiling := needs[1]) is None:
            raise InputError("an exponential could not be bounded")
        return [Part(ceiling=ceiling, floor=needs[-1])]

    def _one_of(self, options: Iterable[Expr]) -> list[Part]:
        """A shape keeps a floor only if every option has it."""
        splits = [{part.shape: part for part in self.split(option)} for option in options]
        joined = []
        for shape, part in {
            shape: part for parts in splits for shape, part in parts.items()
        }.items():
            ceiling, floor = part.ceiling, part.floor
            for other in (parts.get(shape) for parts in splits):
                ceiling |= other.ceiling if other else frozenset()
                floor = _both(floor, other.floor if other else None)
            joined.append(replace(part, ceiling=ceiling, floor=floor))
        return joined


def _shown(expression: Expr) -> str:
    text = str(expression).replace("switch()", "piecewise").replace("time()", "time")
    return text if len(text) <= 80 else text[:77] + "..."
