"""The search for bounds with numbers, on single species and on weighted sums."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from ..._support.numbers import written
from ..._trusted.formulas.algebra import Sum, plus, scaled
from ..._trusted.formulas.intervals import INFINITY, ZERO, Interval, exactly
from ..._trusted.rules.families.levels import excess
from ..._verdicts.certificate import Document, numbers_as_text
from ...checker import Rational
from .. import budgets
from ..cones import Vector
from ..numbers.bounds import (
    COARSE,
    FAR,
    NEAR_INFINITY,
    NEAR_ZERO,
    Levels,
    SignTest,
    cuts_as_json,
)
from ..numbers.crossings import crossing


def take_bounds(levels: Levels) -> None:
    """Bound what is unsettled and all that it reads, from the top down."""
    facts = levels.facts
    order = levels.upstream(facts.unsettled(), len(facts.species))[::-1] or facts.species
    sweep(levels, order)
    for _ in range(budgets.SWEEPS):
        if bound_sums(levels):
            sweep(levels, order)


def take_last_bounds(levels: Levels) -> None:
    """Put numbers to every species, for the reader."""
    for p in _populations(levels):
        bound_functional(levels, p)
    sweep(levels, levels.facts.species)
    if bound_sums(levels):
        sweep(levels, levels.facts.species)


def _populations(levels: Levels) -> list[Vector]:
    """Return the totals of the species that pass into one another, as S, I and R do."""
    species = [name for name in levels.facts.species if name in levels.facts.bounded]
    changes: dict[object, list[tuple[Rational, str]]] = {}
    for name in species if len(species) <= budgets.POPULATION_SPECIES else ():
        for product, x in levels.speed({name: 1}) or ():
            changes.setdefault(product, []).append((x, name))
    homes = {name: [name] for name in species}
    for (loss, source), *others in map(sorted, changes.values()):
        for target in (name for gain, name in others if 0 < gain <= -loss):
            joined = [name for name in species if name in (*homes[source], *homes[target])]
            homes |= dict.fromkeys(joined, joined)
    return [dict.fromkeys(x, 1) for name, x in homes.items() if x[0] == name and len(x) > 1]


def bound_sums(levels: Levels, digits: int = COARSE) -> bool:
    return sum(bound_functional(levels, p, digits) for p in levels.sums()) > 0


def wall_steps(levels: Levels, species: Iterable[str]) -> Iterator[Document]:
    """Look for species that are made faster than they are taken near zero, whatever the rest do."""
    level = Decimal("1e-30")
    for name in species:
        speed = levels.speed({name: 1}) or ()
        for form in levels.slopes.factorings(speed, name):
            if levels.sign_test(form, name)(Interval(ZERO, level)) > 0:
                step = {"rule": "wall", "species": name, "level": written(Fraction(level))}
                yield step | cuts_as_json(form.cuts)
                break
        else:
            return  # the rest would be of no use


def _tighten(levels: Levels, name: str, upper: bool, digits: int) -> bool:
    facts, weights = levels.facts, {name: "1"}
    if name in facts.dying or name in facts.growing or (slope := levels.slopes.of(name)) is None:
        return False
    if upper:
        allowed = name in facts.bounded or not facts.in_a_spell
        found = levels.level(name, slope.fall, "fall", True, digits) if allowed else None
        return found is not None and levels.attempt.take(
            {
                "rule": "at_most",
                "weights": weights,
                "levels": {name: written(Fraction(found[0]))},
            }
            | cuts_as_json(found[1])
        )
    relative = not (slope.is_fed and levels.lasting_part(slope.supply))
    if relative and facts.in_a_spell and name not in facts.surviving:
        return False
    s, kind = (slope.relative, "relative") if relative else (slope.rise, "rise")
    if share := 0 if relative or not facts.plentiful else _share(levels, name, s):
        s, kind = (
            plus(s, scaled(excess(facts, levels.estimator), -share)),
            repr((share, facts.plentiful)),
        )
    found = levels.level(name, s, kind, False, digits)
    return found is not None and levels.attempt.take(
        {"rule": "at_least", "weights": weights, "level": written(Fraction(found[0]))}
        | {"relative": relative}
        | ({"share": written(share)} if share else {})
        | cuts_as_json(found[1])
    )


def _share(levels: Levels, name: str, speed: Sum) -> Rational:
    """Return how much of the plentiful sum feeds the species, if no one part is large yet."""
    p, coefficients = levels.facts.plentiful, dict(speed)
    if any(levels.side(other).low > 10 ** (FAR // 2) for other in p):
        return 0
    units = ((((levels.estimator.number[s], 1),), x) for s, x in p.items() if s != name)
    return max(0, min((Fraction(coefficients.get(u, 0)) / x for u, x in units), default=0))


def sweep(levels: Levels, species: Sequence[str], digits: int = COARSE) -> bool:
    """Tighten each bound in turn, and again whenever one that it reads has moved."""
    readers: dict[str, list[str]] = {name: [name] for name in species}
    for name in species:
        for other in levels.slopes.inputs(name):
            readers.get(other, []).append(name)
    pending = {(name, upper): None for upper in (True, False) for name in species}
    updates = dict.fromkeys(pending, 0)
    hidden = [name for name in levels.estimator.relations if name in readers]
    while (pending := pending or _moved_by(levels, hidden, readers)) and levels.budget.left > 0:
        del pending[task := next(iter(pending))]
        if updates[task] < budgets.UPDATES and _tighten(levels, *task, digits):
            updates[task] += 1
            pending |= {(s, upper): None for s in readers[task[0]] for upper in (True, False)}
            del pending[task]
    return any(updates.values())


def _moved_by(
    levels: Levels, hidden: list[str], readers: dict[str, list[str]]
) -> dict[tuple[str, bool], None]:
    """Pass bounds between the hidden species and their formulas. Return what to try again."""
    moved = []
    for name in hidden:
        levels.budget.left -= 20
        sides = levels.estimator.related(name, levels.facts.box).items()
        better = [s for s, x in sides if _is_narrower(x, levels.side(s))]
        if better and levels.attempt.take({"rule": "identity", "species": name}):
            moved += better
    return {(s, up): None for name in moved for s in readers.get(name, ()) for up in (True, False)}


def _is_narrower(new: Interval, old: Interval) -> bool:
    return new.low > old.low * Decimal("1.02") or new.high * Decimal("1.02") < old.high


def bound_functional(levels: Levels, p: Vector, digits: int = COARSE) -> bool:
    """Bound p . x above, if that improves the bound on one of its species."""
    if len(p) < 2 or levels.budget.left <= 0 or (speed := levels.speed(p)) is None:
        return False
    fall = scaled(speed, -1)
    return _by_decay(levels, p, fall, digits) or _by_levels(levels, p, fall)


def _improves(levels: Levels, p: Vector, level: Fraction, digits: int) -> bool:
    slack = 1 + (Fraction(1, 20) if digits == COARSE else Fraction(10, 10**digits))
    return any(exactly(slack * level / x).high < levels.side(name).high for name, x in p.items())


def _by_decay(levels: Levels, p: Vector, fall: Sum, digits: int) -> bool:
    """Find a rate and a level with (p . x)' < rate * (level - p . x)."""
    units = {name: ((levels.estimator.number[name], 1),) for name in p}
    rates = [Fraction(dict(fall).get(units[name], 0)) / x for name, x in p.items()]
    rate = min((x for x in rates if x > 0), default=Fraction(1))
    s = plus(fall, *(((units[name], -rate * x),) for name, x in p.items()))
    s = levels.lasting_part(s)
    cuts = [_tail(levels, s, name) for name in p if any(c < 0 and x == units[name] for x, c in s)]
    least = levels.least(s, cuts, {}) if len(cuts) < 4 else -INFINITY
    if not (least.is_finite() and least < 0):
        return False
    top = min(-Fraction(least) / rate, Fraction(10**FAR)) * (1 + 10.0 ** (1 - digits))
    level = Fraction(f"{top:.{digits - 1}e}") if top < 10.0**FAR else None
    return bool(level and _improves(levels, p, level, digits)) and levels.attempt.take(
        {"rule": "at_most", "weights": numbers_as_text(p)}
        | {"level": written(level or 0), "rate": written(rate)}
        | cuts_as_json(cuts)
    )


def _least_top(test: SignTest, high: Decimal) -> Decimal | None:
    """Return a short level such that the test passes from there up to ``high``."""

    def margin(level: Decimal) -> float:
        return test(Interval(level, high))

    return crossing(margin, NEAR_INFINITY, NEAR_ZERO, 2) if margin(NEAR_INFINITY) > 0 else None


def _tail(levels: Levels, s: Sum, name: str) -> tuple[str, list[Decimal]]:
    """Cut a species' range evenly up to where its summands add up to something positive."""
    k, high = levels.estimator.number[name], levels.side(name).high
    own = tuple(summand for summand in s if k in dict(summand[0]))

    test = levels.sign_test(levels.slopes.form(own, [name]), name)

    if high.is_infinite():
        high = _least_top(test, high) or high
    return name, [Decimal(f"{high * j / 4:.3e}") for j in range(1, 5) if high.is_finite()]


def _by_levels(levels: Levels, p: Vector, fall: Sum) -> bool:
    """Find for each species a level beyond which p . x falls."""
    lasting, tops = levels.lasting_part(fall), {}
    if all(levels.side(name).high.is_finite() for name in p):
        return False
    form = levels.slopes.form(lasting, [])
    for name in p:
        test, high = levels.sign_test(form, name), levels.side(name).high
        if levels.budget.left <= 0 or (top := _least_top(test, high)) is None:
            return False
        tops[name] = Fraction(top)
    step = {"rule": "at_most", "weights": numbers_as_text(p), "levels": numbers_as_text(tops)}
    return levels.attempt.take(step)
