"""Linear programs for the coefficients of Lyapunov functions.

A derivative is a sum of products, each with a coefficient that is linear in the unknowns. Each
product is replaced by its interval over the known box.
"""

from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ..._search.linear import solution
from ..._search.simplex import Row
from ..._support.numbers import coprime
from ..._trusted.formulas.algebra import Product, Sum, combination, multiple
from ..._trusted.formulas.intervals import ZERO, Interval
from ..._verdicts.certificate import Document, numbers_as_text
from ...checker import Rational
from .. import budgets
from .bounds import FAR, NEAR_ZERO, Levels

_LARGE = Decimal(10) ** (4 * FAR)


class Unknown(NamedTuple):
    """A coefficient of the function, and what it adds to each sum that must be positive."""

    field: str  # "weights", "linear" or "logs"
    name: str
    adds: Mapping[str, Sum]
    sign: int = 0  # if not 0, the sign that it may have
    needed: bool = False  # whether it must not be zero


@cache
def _roundings(digits: int) -> list[Context]:
    return [Context(digits + 3, way) for way in (ROUND_FLOOR, ROUND_CEILING)]


def _ends(interval: Interval, digits: int) -> list[Decimal | None]:
    """Round outward, to keep the program's numbers short. None is infinite."""
    return [
        None if x.copy_abs() > _LARGE else way.plus(x) if x.copy_abs() > NEAR_ZERO else ZERO
        for way, x in zip(_roundings(digits), interval, strict=True)
    ]


def coefficients(
    levels: Levels,
    unknowns: Sequence[Unknown],
    digits: int,
    strict: bool = True,
    box: Mapping[str, Interval] | None = None,
) -> dict[str, dict[str, Rational]] | None:
    """Return values of the unknowns, by field, that make each sum positive or not negative."""
    estimator = levels.estimator
    table: dict[tuple[str, Product], dict[int, Rational]] = {}
    sums: dict[str, list[tuple[Rational, Mapping[int, Rational]]]] = {}
    for j, unknown in enumerate(unknowns):
        for group, s in unknown.adds.items():
            sums[group] = []
            for product, c in levels.lasting_part(s) if strict else s:
                table.setdefault((group, product), {})[j] = multiple(c, unknown.sign or 1)
    levels.budget.left -= 20 * len(table) + len(table) * len(unknowns)
    if len(table) > budgets.PRODUCTS:
        return None
    rows = [Row({j: 1}, 1) for j, unknown in enumerate(unknowns) if unknown.needed]
    numbered = estimator.numbered(estimator.around(levels.facts.box if box is None else box))
    atoms: dict[int, Interval] = {}
    for k, ((group, product), a) in enumerate(table.items(), len(unknowns)):
        low, high = _ends(estimator.enclose(((product, 1),), numbered, atoms), digits)
        signs = {(1 if c.numerator > 0 else -1) * bool(unknowns[j].sign) for j, c in a.items()}
        ends = {low if 1 in signs else high} if signs in ({1}, {-1}) else {low, high}
        finite = [Fraction(x) if x else 0 for x in sorted(x for x in ends if x is not None)]
        if None in ends:  # the coefficient must have the sign that makes the infinite end harmless
            sign = 1 if high is None else -1
            rows.append(Row(coprime(combination((sign, a))), 0, low is None and high is None))
            if signs == {-sign} and any(unknowns[j].needed for j in a):
                return None
        if len(finite) == 2:
            rows += [Row(coprime(combination((end, a), (-1, {k: 1})))) for end in finite]
        sums[group] += [(1, {k: 1})] if len(finite) == 2 else [(end, a) for end in finite if end]
    totals = [coprime(combination(*summands)) for summands in sums.values()]
    if strict and not all(totals):
        return None
    rows += [Row(row, int(strict)) for row in totals if row]
    signed = {j for j, unknown in enumerate(unknowns) if unknown.sign}
    if (point := solution(rows, signed, levels.attempt.deadline, patient=False)) is None:
        return None
    found: dict[str, dict[str, Rational]] = {}
    for j, x in sorted(coprime({j: x for j, x in point.items() if j < len(unknowns)}).items()):
        found.setdefault(unknowns[j].field, {})[unknowns[j].name] = x * (unknowns[j].sign or 1)
    return found


def helpers(
    levels: Levels, species: Iterable[str], sign: int, sides: Sequence[int]
) -> list[Unknown]:
    """Return the terms c x and q ln x that keep the function bounded on the given sides."""
    facts, found = levels.facts, []
    for name in species:
        # The sides on which a positive coefficient, or a negative one, can be unbounded.
        large, small = (
            {1} if name not in facts.bounded else set(),
            {-1} if name not in facts.surviving else set(),
        )
        for field, risks in (("linear", large), ("logs", large | small)):
            allowed = [x for x in (1, -1) if not any(x * risk in sides for risk in risks)]
            function = [{name: sign}] if field == "linear" else [{}, {name: sign}]
            if allowed and (speed := levels.speed(*function)):
                found.append(Unknown(field, name, {"": speed}, sum(allowed)))
    return found


def trend(
    levels: Levels,
    species: Sequence[str],
    sign: int,
    others: Sequence[Unknown],
    digits: int,
    box: Mapping[str, Interval] | None = None,
) -> Document | None:
    """Find V = ln(p . x) + W on the species such that sign * V rises. W needs a single species."""
    unknowns = []
    for name in species:
        speed = levels.speed({name: sign}) if len(species) > 1 else levels.speed({}, {name: sign})
        if speed is None:
            return None
        adds = {"": speed}
        if len(species) > 1:
            adds, rest = levels.estimator.shares(speed, dict.fromkeys(species, 1))
            if sign < 0 and rest:
                return None
        unknowns.append(Unknown("weights", name, adds, 1, True))
    if (found := coefficients(levels, [*unknowns, *others], digits, box=box)) is None:
        return None
    scale = 1 / Fraction(found["weights"][species[0]]) if len(species) == 1 else 1
    return {field: numbers_as_text(combination((scale, x))) for field, x in found.items()}
