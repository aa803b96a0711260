"""Putting in the limits that are known, and drawing the plain consequences of each fact."""

from typing import NamedTuple

from ..._trusted.formulas import signs
from ..._trusted.formulas.expressions import Expr
from ..._trusted.formulas.signs import Sign
from ..._trusted.theorems.ledger import difference
from ..._trusted.theorems.steps import Equal
from .position import Position, Quantity
from .ratios import Ratio
from .terms import Shape, Terms, added, is_linear, less, scaled
from .trees import divided, multiplied, negated, summed

MAX_ROUNDS = 4  # of consequences; each round passes a fact on through one more sum


class Reduced(NamedTuple):
    """Terms with the limits put in, and what that left out: a bounded multiple of each gap.

    A gap is a formula that tends to zero. The gap 1 stands for terms that do so themselves, and the
    gap 0 for a total's formula less its name.
    """

    terms: Terms
    gaps: dict[Expr, Terms]


def _vanishing(position: Position) -> list[Quantity]:
    facts = [x for x in position.facts if position.sign(x.tree).implies(signs.VANISHING)]
    return facts + [Quantity(0, terms) for terms in position.zeros]


def limit_of(position: Position, terms: Terms) -> tuple[Expr, Ratio] | None:
    """Return the gap and the limit, if a fact says that these very terms have one."""
    field = position.field
    for tree, gap in _vanishing(position):
        if (limit := field.constant_of(less(terms, gap))) is not None:
            return tree, limit
    if len(terms) == 1 and position.terms_sign(terms).implies(signs.VANISHING):
        return field.shape_tree(next(iter(terms))), field.zero
    return None


def _reduced_shape(position: Position, shape: Shape) -> Reduced:
    field = position.field
    if position.shape_sign(shape).implies(signs.VANISHING):
        return Reduced({}, {1: {shape: field.one}})
    present = {k for k, e in enumerate(shape.exponents) if e}
    for k, _ in shape.divisors:
        present.update(j for s in field.divisors[k].terms for j, e in enumerate(s.exponents) if e)
    parts = [(field.divisors[k].terms, e) for k, e in shape.divisors]
    parts += [(field.species(k), 0) for k in sorted(present)]
    ratio, gaps = field.ratio({shape: field.one}), dict[Expr, Terms]()
    for terms, power in parts:
        if (known := limit_of(position, terms)) is None:
            continue
        (tree, limit), value = known, field.ratio(terms)
        if power:
            nearer = ratio * (value / limit) ** power if limit else None
        else:
            nearer = ratio.substituted(value.generators()[0], limit)
        if nearer is None or nearer == ratio:
            continue
        factor = field.split((ratio - nearer) / (value - limit))
        if tree == 0 or position.terms_sign(factor).implies(signs.FINITE):
            ratio, gaps[tree] = nearer, added(gaps.get(tree, {}), factor)
    return Reduced(field.split(ratio) if gaps else {shape: field.one}, gaps)


def reduced(position: Position, terms: Terms) -> Reduced:
    summands, gaps = [], dict[Expr, Terms]()
    for shape, c in terms.items():
        if ("reduced", shape) not in position.memo:
            position.memo["reduced", shape] = _reduced_shape(position, shape)
        one: Reduced = position.memo["reduced", shape]
        summands.append(scaled(one.terms, c) if one.gaps else {shape: c})
        for tree, factor in one.gaps.items():
            gaps[tree] = added(gaps.get(tree, {}), scaled(factor, c))
    return Reduced(added(*summands), gaps)


def gaps_tree(position: Position, gaps: dict[Expr, Terms]) -> list[Expr]:
    return [multiplied(position.sum_tree(factor), gap) for gap, factor in gaps.items() if gap != 0]


def gap_to(position: Position, quantity: Quantity, level: Ratio) -> Quantity:
    """Return the quantity less a constant."""
    constants = position.constants
    is_evident = not constants.doubts(level)
    tree = constants.tree(level) if is_evident else position.field.plain_tree(level)
    terms = less(quantity.terms, position.field.constant(level))
    return Quantity(difference(quantity.tree, tree), terms)


def _is_news(new: Sign, old: Sign) -> bool:
    return not old.implies(new)


def _solve_for(position: Position, fact: Quantity, part: Quantity) -> bool:
    """Write a species or a sum as a multiple of the fact, plus the rest of it."""
    shape = next(iter(part.terms))
    if shape not in fact.terms or part.terms == fact.terms:
        return False
    factor = part.terms[shape] / fact.terms[shape]
    rest = less(part.terms, scaled(fact.terms, factor))
    of_fact = position.sign(fact.tree)
    of_fact = of_fact if position.constants.sign(factor) > 0 else signs.negative(of_fact)
    if not _is_news(signs.plus(of_fact, position.terms_sign(rest)), position.sign(part.tree)):
        return False
    trial = position.inner()
    witness = summed([multiplied(trial.constants.tree(factor), fact.tree), trial.sum_tree(rest)])
    before = position.sign(part.tree)
    step = Equal(part.tree, witness)
    trial.take(step)
    if not _is_news(trial.sign(part.tree), before):
        return False
    if doubts := trial.constants.conditions[len(position.constants.conditions) :]:
        free = position.inner()  # see whether something follows without them
        if not free.take(*trial.steps, found_in=trial) or doubts[0] in free.constants.conditions:
            return False
    return position.take(*trial.steps) and _is_news(position.sign(part.tree), before)


def _find_limit(position: Position, fact: Quantity) -> bool:
    """If what is left of a vanishing formula is a multiple of x - c, then x tends to c."""
    field = position.field
    left, gaps = reduced(position, fact.terms)
    if fact.tree in gaps:  # it has been put into itself
        return False
    ratio = field.ratio(left)
    for factor, e in ratio.factored()[1] if ratio else ():
        moving = [k for k in factor.generators() if k < field.size]
        if e != 1 or len(moving) != 1 or moving[0] >= len(field.variables):
            continue
        species, pair = position.species(moving[0]), factor.coefficients(moving[0])
        if len(pair) != 2 or limit_of(position, species.terms):
            continue
        trial = position.inner()
        gap = gap_to(trial, species, -pair[0] / pair[1])
        cofactor = field.split(ratio / field.ratio(gap.terms))
        if max(trial.terms_sign(cofactor)) < signs.FIRM:
            continue
        top = summed([fact.tree, *map(negated, gaps_tree(trial, gaps))])
        is_found = trial.take(Equal(gap.tree, divided(top, trial.sum_tree(cofactor))))
        is_found = is_found and trial.sign(gap.tree).implies(signs.VANISHING)
        if is_found and position.take(*trial.steps, found_in=trial, may_assume=False):
            position.note(gap)
            return True
    return False


def spread(position: Position, *facts: Quantity, limits: bool = True) -> None:
    """Say what these facts, or else all, mean for each species, population and divisor."""
    field = position.field
    for _ in range(MAX_ROUNDS):
        sums = [*position.groups, *(Quantity(*x) for x in field.divisors if is_linear(x.terms))]
        parts = [*map(position.species, range(len(field.variables))), *sums]
        known = [*facts] or [*position.facts, *(Quantity(0, terms) for terms in position.zeros)]
        news = [
            _solve_for(position, x, part) for x in known if is_linear(x.terms) for part in parts
        ]
        news += [_find_limit(position, x) for x in _vanishing(position) if limits]
        if not any(news):
            return
        facts = ()
