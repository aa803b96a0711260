"""The search for invasion and for feedback: what happens late in a spell of rarity or plenty."""

from collections.abc import Iterator
from functools import partial

from ..._trusted.formulas.estimates import Cuts
from ..._trusted.formulas.terms import System
from ..._trusted.rules.facts import Facts
from ..._trusted.rules.rates import is_linear
from ..._trusted.rules.table import apply
from ..._verdicts.certificate import Document, numbers_as_text
from .. import budgets
from ..attempt import Attempt
from ..components import closed_components
from ..cones import total
from ..faces import faces, may_invade
from ..numbers.bounds import COARSE, Levels, cuts_as_json
from ..numbers.programs import trend
from .levels import sweep
from .limits import take_starved
from .lyapunov import function_of_face, take_extinctions


def _pools(attempt: Attempt) -> Iterator[dict[str, int]]:
    """Yield small sums of unbounded species whose gains are at most linear in them."""
    facts = attempt.facts
    species = [s for s in facts.species if s not in facts.bounded and s not in facts.growing]
    number = {name: k for k, name in enumerate(species)}
    needs = [
        [
            number[other]
            for term in attempt.system.changing([name])
            if term.change[name] > 0 and not is_linear(facts, term, [name])
            for other in term.exponents
            if other in number
        ]
        for name in species
    ]
    for group in closed_components(needs):
        names = [species[k] for k in group]
        fast = (t for t in attempt.system.changing(names) if not is_linear(facts, t, names))
        units = ({name: 1} for name in names)
        if len(names) <= budgets.FACE_SPECIES and (
            p := attempt.cone(names, attempt.directions(fast)).positive_on(*units)
        ):
            yield p


def _within(levels: Levels, facts: Facts) -> Levels:
    """Start on the inner steps of a spell, which add to these facts."""
    outer = levels.attempt
    take = partial(_take_inner, facts, outer.system)
    attempt = Attempt(
        facts, outer.system, outer.deadline, take, [], outer.view, memory=outer.memory
    )
    return Levels(attempt, levels.budget, levels.slopes, levels.sums)


def _take_inner(facts: Facts, system: System, step: Document) -> None:
    apply(facts, system, {key: value for key, value in step.items() if key != "view"})


def consequences(levels: Levels, face: list[str], facts: Facts) -> Levels:
    """Work out what the species around a face do, from facts in which it dies out."""
    inner = _within(levels, facts)
    near = inner.upstream(face, len(face) + 2 * budgets.NEAR_SPECIES)
    for _ in range(budgets.SPELL_ROUNDS):
        while take_starved(inner.attempt):
            pass
        if trend(inner, face, 1, [], COARSE):
            break
        sweep(inner, near)
        if trend(inner, face, 1, [], COARSE) or not take_extinctions(inner, near):
            break
    return inner


def take_invasion(levels: Levels) -> bool:
    """Show that some face rises again whenever it has been rare for long."""
    facts, system = levels.facts, levels.attempt.system
    for face in faces(facts, system) if levels.budget.left > 0 else ():
        if levels.budget.left <= 0 or not may_invade(facts, system, face):
            continue
        inner = consequences(levels, face, facts.while_rare(face))
        if found := function_of_face(inner, face, 1, (-1, 1), before=levels):
            step = {"rule": "above_threshold", **found, "steps": inner.attempt.steps}
            if levels.attempt.take(step):
                return True
    return False


def take_feedback(levels: Levels) -> bool:
    """Bound a species, or a pool, that shuts off its own supply when it is plentiful."""
    taken = False
    for p in _pools(levels.attempt):
        if levels.budget.left <= 0 or not levels.attempt.system.losses(p):
            continue
        if (fall := levels.speed(total([p], -1))) is None:
            continue
        inner = _within(levels, levels.facts.while_plentiful(p))
        near = inner.upstream(p, len(p) + 2 * budgets.NEAR_SPECIES)
        cuts = Cuts((s, []) for s in [*p][:2])
        for _ in range(budgets.PLENTY_ROUNDS):
            sweep(inner, near[::-1])
            if inner.least(inner.lasting_part(fall), cuts, {}) > 0:
                step = {"rule": "feedback", "weights": numbers_as_text(p)} | cuts_as_json(cuts)
                taken |= levels.attempt.take(step | {"steps": inner.attempt.steps})
                break
            if not (take_starved(inner.attempt) or take_extinctions(inner, near)):
                break
    return taken
