"""The search for a term that prevails in the equation of one species."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import lt

from ..._trusted.formulas.terms import System, Term
from ..._trusted.rules.facts import Facts
from ..._trusted.rules.families.dominance import (
    Claim,
    DominanceStep,
    decays_slowly,
    prevailing_among,
)
from ..._trusted.rules.rates import has_floor, has_majorant, minorants
from ..._verdicts.certificate import Document
from ..attempt import Attempt

BOUNDS, LIMITS = (Claim.BOUNDED, Claim.SURVIVES), (Claim.DIES_OUT, Claim.GROWS)


def take_inflows(attempt: Attempt) -> bool:
    return attempt.every(
        _inflow(attempt, name, index)
        for index, term in enumerate(attempt.system.terms)
        for name in _fed_by(attempt.facts, term)
        if _is_inflow(attempt.facts, attempt.system, term, name)
    )


def _fed_by(facts: Facts, term: Term) -> Iterable[str]:
    """Return the species that it changes, and near whose zero no other may let it fade."""
    for quotient in term.quotients:
        for name, x in quotient.items():
            if name not in (facts.surviving if x.numerator > 0 else facts.bounded):
                return [name] if name in term.change else []
    return term.change if has_floor(facts, term) else []


def lone_inflow_steps(attempt: Attempt, name: str) -> Iterator[Document]:
    for index in attempt.system.changers[name]:
        if _is_inflow(attempt.facts, attempt.system, attempt.system.terms[index], name):
            yield _inflow(attempt, name, index)


def has_inflow(facts: Facts, system: System, name: str) -> bool:
    return any(_is_inflow(facts, system, term, name) for term in system.making(name))


def _is_inflow(facts: Facts, system: System, term: Term, name: str) -> bool:
    """Tell whether the term makes the species faster than anything takes it, near zero."""
    if term.change[name].numerator < 0 or name in facts.surviving:
        return False
    powers = minorants(facts, term, name)
    if not powers:
        return False
    is_higher = partial(lt, max(powers))
    return all(has_majorant(facts, loss, name, is_higher) for loss in system.taking(name))


def _inflow(attempt: Attempt, name: str, index: int) -> Document:
    step = {"rule": "inflow", "species": name}
    return step | {"term": index} if attempt.indexed else step


def take_decay(attempt: Attempt) -> bool:
    facts = attempt.facts
    doubtful = (name for name in facts.species if name not in facts.surviving)
    names = [name for name in doubtful if decays_slowly(facts, attempt.system, name)]
    return bool(names) and attempt.take({"rule": "decay", "species": names})


def take_uniform_bounds(attempt: Attempt) -> bool:
    return attempt.every(_steps(attempt, attempt.facts.species, BOUNDS, firmly=True))


def take_weak_bounds(attempt: Attempt) -> bool:
    return attempt.every(_steps(attempt, attempt.facts.species, BOUNDS, firmly=False))


def take_limits(attempt: Attempt) -> bool:
    return attempt.every(_steps(attempt, attempt.facts.species, LIMITS, firmly=True))


def lone_limit_steps(attempt: Attempt, name: str) -> Iterator[Document]:
    return _steps(attempt, [name], LIMITS, firmly=True)


def _steps(
    attempt: Attempt, species: Iterable[str], claims: Sequence[Claim], firmly: bool
) -> Iterator[Document]:
    facts = attempt.facts
    decided = (  # those for which the claim is shown, or its opposite is
        (Claim.BOUNDED, facts.bounded, facts.growing),
        (Claim.SURVIVES, facts.surviving, facts.dying),
        (Claim.DIES_OUT, facts.dying, facts.surviving),
        (Claim.GROWS, facts.growing, facts.bounded),
    )
    wanted = [entry for entry in decided if entry[0] in claims]
    for name in species:
        for claim, shown, refuted in wanted:
            if name in shown or name in refuted:
                continue
            if prevailing_among(facts, DominanceStep(attempt.system, name, claim), firmly):
                yield {"rule": "common_factor", "species": name, "claim": claim.value}
