"""The search for Lyapunov functions: extinction, runaway growth and first integrals."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import count, islice

from ..._trusted.formulas.algebra import Sum, ordered, scaled
from ..._trusted.formulas.expressions import Expr
from ..._trusted.formulas.intervals import Interval
from ..._trusted.rules.facts import Facts
from ..._verdicts.certificate import Document, numbers_as_text
from ...checker import Rational
from .. import budgets
from ..faces import faces, may_vanish
from ..numbers.bounds import COARSE, FINE, Levels
from ..numbers.programs import Unknown, coefficients, helpers, trend
from ..stating import formula_as_json
from .levels import bound_sums, sweep


def take_extinctions(levels: Levels, among: Collection[str] | None = None) -> bool:
    facts, system, taken = levels.facts, levels.attempt.system, False
    for face in faces(facts, system) if levels.budget.left > 0 else ():
        wanted = not facts.dying.issuperset(face) and (among is None or {*face} & {*among})
        allowed = not facts.in_a_spell or facts.bounded.issuperset(face)
        if wanted and allowed and levels.budget.left > 0 and may_vanish(facts, system, face):
            sides = (-1, 1) if facts.in_a_spell else (-1,)
            if found := function_of_face(levels, face, -1, sides, before=levels):
                taken |= levels.attempt.take({"rule": "below_threshold", **found})
    return taken


def function_of_face(
    levels: Levels, face: list[str], sign: int, sides: Sequence[int], before: Levels
) -> Document | None:
    """Try the plain function, then one with further terms, then the first with finer bounds.

    The further terms must be bounded on the given sides, by the facts of ``before``.
    """
    around = levels.upstream(face, len(face) + budgets.NEAR_SPECIES)
    near = [name for name in around if name not in face]
    is_hopeful = trend(levels, face, sign, [], COARSE, _shrunk(levels.facts))
    if is_hopeful and (found := trend(levels, face, sign, [], COARSE)):
        return found
    more = helpers(before, near, sign, sides) if len(face) == 1 else []
    if more and (found := trend(levels, face, sign, more, COARSE)):
        return found
    if is_hopeful:
        bound_sums(levels, FINE)
        sweep(levels, near, FINE)
        return trend(levels, face, sign, [], FINE)
    return None


def _shrunk(facts: Facts) -> dict[str, Interval]:
    """Return the box as it would be at best, were its bounds worked out to many digits."""
    box = {}
    for name, (low, high) in facts.box.items():
        a, b = sorted((low * Decimal("1.1"), high * Decimal("0.9")))
        is_kept = name in facts.dying or a < low or b > high
        box[name] = Interval(low, high) if is_kept else Interval(a, b)
    return box


def take_lone_runaways(levels: Levels) -> None:
    """Look for species that only rise."""
    facts = levels.facts
    for name in facts.species:
        if name in facts.bounded or name in facts.growing or levels.budget.left <= 0:
            continue
        speeds = {"linear": levels.speed({name: 1}), "logs": levels.speed({}, {name: 1})}
        for field, speed in speeds.items():
            if levels.least(levels.lasting_part(speed or ()), [], {}) > 0:
                levels.attempt.take({"rule": "runaway", field: {name: "1"}})
                break


def take_endless_fall(levels: Levels, species: Sequence[str]) -> bool:
    """Look for a species that falls at a definite rate, so that no solution lasts."""
    for name in species:
        fall = levels.lasting_part(levels.speed({name: -1}) or ())
        if levels.budget.left > 0 and levels.least(fall, [], {}) > 0:
            return levels.attempt.take({"rule": "runaway", "linear": {name: "-1"}})
    return False


def take_runaway(levels: Levels) -> None:
    """Look for any function of the species that only rises, which refutes persistence."""
    eligible = {*levels.estimator.meaning.equations.species}
    eligible |= levels.facts.bounded & levels.facts.surviving
    species = [name for name in levels.facts.species if name in eligible]
    if len(species) > budgets.RUNAWAY_SPECIES or levels.budget.left <= 0:
        return
    unknowns = helpers(levels, species, 1, ())
    linear = [x for x in unknowns if x.field == "linear"]
    for chosen in (linear, [x for x in unknowns if not _has_pole(levels, x)]):
        if chosen and (found := coefficients(levels, chosen, COARSE)):
            fields = {field: numbers_as_text(x) for field, x in found.items()}
            levels.attempt.take({"rule": "runaway"} | fields)


def _has_pole(levels: Levels, unknown: Unknown) -> bool:
    """Tell whether it is the logarithm of a species whose derivative is no multiple of itself."""
    k = levels.estimator.number[unknown.name]
    return unknown.field == "logs" and any(dict(p).get(k, 0) < 0 for p, _ in unknown.adds[""])


def take_first_integral(levels: Levels) -> bool:
    """Look for c.x - q.ln x that never increases, as in Lotka-Volterra."""
    return levels.attempt.first(_first_integral_steps(levels))


def _primes() -> Iterator[int]:
    return (n for n in count(10_007, 2) if all(n % d for d in range(3, int(n**0.5) + 1)))


def _factored(x: Rational, primes: dict[str, int]) -> tuple[Rational, Expr]:
    """Write a number as a smaller one times powers of the primes, with each under its name."""
    rest, above, below = Fraction(x), list[str](), list[str]()
    for name, prime in primes.items():
        while rest.numerator % prime == 0:
            rest, above = rest / prime, [*above, name]
        while rest.denominator % prime == 0:
            rest, below = rest * prime, [*below, name]
    top, bottom = (("*", *names) if names else 1 for names in (above, below))
    return rest, ("/", top, bottom) if below else top


def _first_integral_steps(levels: Levels) -> Iterator[Document]:
    """A parameter without one value stands in as a prime, and is read back off the solution."""
    facts, meaning = levels.facts, levels.estimator.meaning
    species = [name for name in facts.unsettled() if name not in facts.dying | facts.growing]
    if not 1 < len(species) <= budgets.WHOLE_SPECIES or levels.budget.left <= 0:
        return
    free = [
        k for k, x in enumerate(meaning.atoms) if x.operator == "parameter" and meaning.positive[k]
    ]
    primes = dict(zip(free, islice(_primes(), len(free)), strict=True))

    def numeric(s: Sum) -> Sum:
        summands = []
        for product, c in s:
            put = [(k, e) for k, e in product if k in primes and e.denominator == 1]
            for k, e in put:
                c *= Fraction(primes[k]) ** int(e)
            summands.append((tuple(factor for factor in product if factor not in put), c))
        return ordered(summands)

    unknowns = []
    for name in species:
        if (speed := levels.speed({name: -1})) is not None:
            fall = numeric(speed)
            relative = scaled(fall, 1, ((levels.estimator.number[name], -1),))
            unknowns.append(Unknown("linear", name, {"": fall}, 1, name not in facts.bounded))
            unknowns.append(Unknown("logs", name, {"": relative}, -1, name not in facts.surviving))
    if not (unknowns and (found := coefficients(levels, unknowns, COARSE, strict=False))):
        return
    named = {str(meaning.atoms[k].tag): prime for k, prime in primes.items()}
    step: Document = {"rule": "first_integral"}
    for field in ("linear", "logs"):
        split = {s: _factored(x, named) for s, x in sorted(found.get(field, {}).items())}
        step[field] = numbers_as_text({name: x for name, (x, _) in split.items()})
        if named:
            step["factors"] = step.get("factors", []) + [
                formula_as_json(x) for _, x in split.values()
            ]
    yield step
