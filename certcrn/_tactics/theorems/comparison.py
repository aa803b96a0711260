"""Tactics that bound one species or one sum at a time, by comparison."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..._trusted.formulas import signs
from ..._trusted.formulas.signs import ALMOST, BOUNDED, FIRM, LARGE, at_least, at_most
from ..._trusted.theorems.comparison import CLAIMS
from ..._trusted.theorems.steps import Comparison
from .limits import gap_to, limit_of, reduced, spread
from .position import Position, Quantity
from .programs import Column, solve
from .ratios import Ratio
from .terms import Shape, Terms, less, over, scaled
from .witnesses import Program, Unknown, common_factor, witness

IS_BOUNDED, SURVIVES, DIES = at_most(BOUNDED), at_least(FIRM), at_most(ALMOST)
LEVELS_OF_A_SUM = 2  # one from above, and one from below
MAX_LEVEL_TERMS = 4  # in a factor of a bound that only improves on another


def compare(position: Position, function: Quantity, claim: str, may_assume: bool = False) -> bool:
    first = CLAIMS[claim][0]
    if all(position.sign(function.tree).implies(x.sign) for x in CLAIMS[claim]):
        return False
    if (question := ("no witness", function.tree, claim)) in position.memo:
        return False
    failing = position.inner()
    failing.suppose(function, first.contrary)
    spread(failing, function, limits=False)
    speed = position.field.derivative(function.terms)
    tree = witness(failing, speed, FIRM, -1 if first.from_above else 1)
    if tree is None:
        position.memo[question] = True
        return False
    step = Comparison(function.tree, claim, tree, tuple(failing.steps))
    if not position.take(step, found_in=failing, may_assume=may_assume):
        return False
    if position.field.epsilon in {k for c in function.terms.values() for k in c.generators()}:
        spread(position, function)  # ε is another number in each case, so no later step uses it
    else:
        position.note(function)
        spread(position)
    return True


def species_without(position: Position, *wanted: signs.Sign) -> list[int]:
    species = range(len(position.field.variables))
    return [k for k in species if not any(position.has(k, sign) for sign in wanted)]


class _Level(NamedTuple):
    value: Ratio
    is_new: bool  # it takes the derivative, and does not follow from the facts alone


def _level(position: Position, quantity: Quantity, side: int) -> _Level | None:
    """Find the best c for which c - U - s U'/m ends up at least 0, or for side 1 its negative."""
    field = position.field
    speed = field.derivative(quantity.terms)
    if speed and len(quantity.terms) == 1:
        own = next(iter(quantity.terms))
        is_factor = min(common_factor(speed).over(own).exponents) >= 0
        if is_factor and (side < 0 or position.sign(quantity.tree).implies(SURVIVES)):
            speed = over(speed, own)
    unknowns = [Unknown(field.constant(-field.one), True, -1), Unknown(scaled(speed, side))]
    program = Program(position, scaled(quantity.terms, side), unknowns)
    for (level, weight), _ in program.solutions(ALMOST):
        if position.constants.sign(level) * side > 0:
            return _Level(level * side, bool(weight))
    return None


def _is_worth_a_step(position: Position, quantity: Quantity, level: _Level) -> bool:
    """Bounds that feed one another improve for ever, and get longer each time."""
    if not position.sign(quantity.tree).implies(IS_BOUNDED):
        return level.is_new
    gaps = (less(fact.terms, quantity.terms) for fact in position.facts)
    known = sum(position.field.constant_of(gap) not in (None, 0) for gap in gaps)
    allowed = LEVELS_OF_A_SUM if len(quantity.terms) > 1 else 1
    return level.is_new and known < allowed and level.value.length() <= MAX_LEVEL_TERMS


def levels(position: Position) -> bool:
    """Bound each population and species by the best constant that needs no new condition.

    A lower bound on a species is worth a step only where it is the limit.
    """
    species = map(position.species, species_without(position, DIES))
    progress = False
    for quantity in (*position.groups, *species):
        left = reduced(position, quantity.terms).terms
        if position.field.constant_of(left) is not None or limit_of(position, quantity.terms):
            continue
        if (high := _level(position, quantity, -1)) is None:
            continue
        low = _level(position, quantity, 1)
        is_limit = low is not None and low.value == high.value
        above = gap_to(position, quantity, high.value)
        if is_limit and compare(position, above, "tends to zero"):
            progress = True
            continue
        if _is_worth_a_step(position, quantity, high):
            progress |= compare(position, above, "at most zero")
        if (
            low
            and (is_limit or len(quantity.terms) > 1)
            and _is_worth_a_step(position, quantity, low)
        ):
            progress |= compare(position, gap_to(position, quantity, low.value), "at least zero")
    return progress


def balancing_sums(
    position: Position, is_harmless: Callable[[Shape], bool], with_drains: bool
) -> Iterator[Quantity]:
    """Yield, for each unbounded species, a sum with it in which the harmful terms add up to a loss.

    With drains, each species of the sum that has a linear loss also has some of it left over.
    """
    field, sample = position.field, position.constants.sample
    epsilon = field.generator(field.epsilon)
    columns = []
    for k, law in enumerate(field.laws):
        entries: dict[object, Ratio] = {s: c for s, c in law.items() if not is_harmless(s)}
        if with_drains and (own := field.shape(k)) in entries:
            entries[own] += epsilon if position.constants.sign(entries[own]) < 0 else 0
        columns.append(entries)
    slacks = [Column({s: field.one}) for s in dict.fromkeys(s for x in columns for s in x)]
    for k in species_without(position, IS_BOUNDED):
        if position.has(k, IS_BOUNDED):
            continue
        weights = [
            Column(x | ({"own": field.one} if j == k else {}), 1) for j, x in enumerate(columns)
        ]
        found = solve([*weights, *slacks], {"own": field.one}, sample, position.effort)
        if found is not None:
            terms: Terms = {field.shape(j): x for j, x in found.items() if j < len(columns)}
            if not any(position.constants.doubts(x) for x in terms.values()):
                yield position.quantity(scaled(terms, next(iter(terms.values())) ** -1))


def bounded(position: Position, may_assume: bool = False) -> bool:
    def is_bounded(shape: Shape) -> bool:
        return position.shape_sign(shape).implies(signs.FINITE)

    progress = False
    for group in position.groups:
        progress |= compare(position, group, "bounded", may_assume)
    for k in species_without(position, IS_BOUNDED, at_least(LARGE)):
        progress |= compare(position, position.species(k), "bounded", may_assume)
    if not progress:
        for total in balancing_sums(position, is_bounded, True):
            progress |= len(total.terms) > 1 and compare(position, total, "bounded", may_assume)
    return progress


def _is_made(position: Position, species: list[int]) -> bool:
    """Tell whether the sum has a gain that does not need its own species."""
    return any(
        position.constants.sign(c) > 0
        and (shape.divisors or not any(shape.exponents[j] > 0 for j in species))
        for k in species
        for shape, c in position.field.laws[k].items()
    )


def surviving(position: Position, may_assume: bool = False) -> bool:
    """Try each species, and then each sum that is known to survive with one species left out."""
    progress = False
    for k in species_without(position, SURVIVES, DIES):
        if _is_made(position, [k]):
            progress |= compare(position, position.species(k), "survives", may_assume)
    if progress:
        return True
    rare = species_without(position, SURVIVES)
    for fact in reversed(position.facts):
        members = [k for k in rare if position.field.shape(k) in fact.terms]
        if len(members) == len(fact.terms) > 2 and position.sign(fact.tree).implies(SURVIVES):
            for left_out in members:
                kept = [k for k in members if k != left_out]
                if _is_made(position, kept) and compare(position, position.total(kept), "survives"):
                    return True
    return False


def dying(position: Position) -> bool:
    progress = False
    for k in species_without(position, SURVIVES, DIES):
        progress |= compare(position, position.species(k), "at most zero")
    return progress


def growing(position: Position) -> bool:
    species = map(position.species, species_without(position, IS_BOUNDED))
    unbounded = [x for x in (*position.groups, *species) if position.sign(x.tree).above < BOUNDED]
    return any(compare(position, quantity, "grows", True) for quantity in unbounded)
