"""Arithmetic on signed sums of parts ``kappa * x^y / (a sum of monomials)``.

Constant factors and the coefficients inside sums go into kappa, which is why only signs and
exponents matter. For positive a and b, (a + b)^e lies between constant multiples of a^e + b^e.
"""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from ...checker import Rational
from .algebra import ordered, require_few
from .expressions import Obstacle
from .terms import TIME, Needs

Monomial = tuple[tuple[str, Rational], ...]
Monomials = tuple[Monomial, ...]  # a sum of them, in order

ONE: Monomials = ((),)


class Part(NamedTuple):
    """A term without its reaction vector; see ``Term`` for ``ceiling`` and ``floor``."""

    sign: int = 1
    exponents: Monomial = ()
    denominator: Monomials = ONE
    ceiling: Needs = frozenset()
    floor: Needs | None = frozenset()


def product(*factors: tuple[Rational, Monomial]) -> Monomial:
    return ordered([(name, power * x) for power, m in factors for name, x in m])


def _joined(m: Monomial, n: Monomial) -> Monomial:
    return ordered(m + n) if m and n else m or n


def _expand(a: Monomials, b: Monomials) -> Monomials:
    require_few(len(a) * len(b))
    if a == ONE or b == ONE:
        return b if a == ONE else a
    return tuple(sorted({_joined(m, n) for m in a for n in b}))


def both(a: Needs | None, b: Needs | None) -> Needs | None:
    return None if a is None or b is None else a | b


def _fewest(options: Iterable[Needs | None]) -> Needs | None:
    return min((x for x in options if x is not None), key=len, default=None)


def added(parts: Iterable[Part]) -> list[Part]:
    """Join parts of one shape: the sum is bounded if all are, and away from zero if one is."""
    total: dict[object, Part] = {}
    for part in parts:
        if (other := total.setdefault(shape := part[:3], part)) is not part:
            floor = _fewest((other.floor, part.floor))
            total[shape] = Part(*shape, part.ceiling | other.ceiling, floor)
    require_few(len(total))
    return list(total.values())


def monomials_below(parts: list[Part]) -> int:
    return sum([len(part.denominator) for part in parts])


def multiplied(left: list[Part], right: list[Part]) -> list[Part]:
    require_few(len(left) * len(right))
    require_few(monomials_below(left) * monomials_below(right) // 20)
    return added(
        Part(
            a.sign * b.sign,
            _joined(a.exponents, b.exponents),
            _expand(a.denominator, b.denominator),
            a.ceiling | b.ceiling,
            both(a.floor, b.floor),
        )
        for a in left
        for b in right
    )


def raised(parts: list[Part], e: Rational) -> list[Part]:
    """Return the e-th power of the size of a sum of parts of one sign."""
    size = max(e, -e)

    def power(m: Monomial) -> Monomial:
        return m if size == 1 else product((size, m))

    powers = [Part(1, power(x.exponents), (*map(power, x.denominator),), *x[3:]) for x in parts]
    return powers if e > 0 else _inverted(powers)


def bounding(part: Part) -> Needs | None:
    """Return species whose upper bounds would bound the part. A power of time is a late one."""
    quotients = (product((1, part.exponents), (-1, m)) for m in part.denominator)
    options = (
        frozenset(dict(q)) - {TIME}
        for q in quotients
        if all((x > 0) != (name == TIME) for name, x in q)
    )
    return both(_fewest(options), part.ceiling)


def _inverted(parts: list[Part]) -> list[Part]:
    """Return one over a sum of positive parts."""
    firm = [part for part in parts if part.floor is not None]
    if not firm:
        raise Obstacle("it divides by something that may be zero")
    ceiling = frozenset(name for part in firm for name in part.floor or ())
    floor: Needs | None = frozenset(name for part in parts for name in part.ceiling)
    for faint in (part for part in parts if part.floor is None):
        # Leaving it out can only make the quotient larger, and by a bounded factor if it is
        # bounded relative to a firm part.
        ratios = (
            bounding(Part(1, product((1, faint.exponents), (-1, part.exponents))))
            for part in firm
            if part.denominator == faint.denominator
        )
        floor = both(floor, _fewest(ratios))
    denominators = list(dict.fromkeys(part.denominator for part in firm))
    below: set[Monomial] = set()
    for part in firm:
        others = (d for d in denominators if d != part.denominator)
        below.update(reduce(_expand, others, (part.exponents,)))
        require_few(len(below))
    exponents = [dict(m) for m in below]
    names = {name for m in exponents for name in m}
    common = tuple((name, min(m.get(name, 0) for m in exponents)) for name in names)
    denominator = tuple(sorted(product((1, m), (-1, common)) for m in below))
    return [
        Part(1, product((1, m), (-1, common)), denominator, ceiling, floor)
        for m in reduce(_expand, denominators)
    ]


def one_of(options: list[list[Part]]) -> list[Part]:
    """Cover each of the options. A shape keeps a floor only if every option has it."""
    splits = [{part[:3]: part for part in added(parts)} for parts in options]
    joined = []
    for shape, part in {shape: part for parts in splits for shape, part in parts.items()}.items():
        ceiling, floor = part.ceiling, part.floor
        for other in (parts.get(shape) for parts in splits):
            ceiling |= other.ceiling if other else frozenset()
            floor = both(floor, other.floor if other else None)
        joined.append(part._replace(ceiling=ceiling, floor=floor))
    return joined


def power_of_time(part: Part) -> Rational | None:
    """Return a if the part is a bounded factor times time^a."""
    if part.denominator != ONE or part.ceiling or {*dict(part.exponents)} - {TIME}:
        return None
    return dict(part.exponents).get(TIME, 0)


def leading_in_time(parts: list[Part]) -> list[Part]:
    """Drop the lower powers of time, which a firm highest one absorbs in the end."""
    powers = {part: a for part in parts if (a := power_of_time(part)) is not None}
    top = [part for part, a in powers.items() if a == max(powers.values())]
    if len(top) != 1 or top[0].floor != frozenset():
        return parts
    return [part for part in parts if part not in powers or part in top]
