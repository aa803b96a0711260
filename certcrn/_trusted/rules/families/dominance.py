"""One species at a time: which of its terms prevails when it is very small, or very large."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ....checker import CertificateError, require
from ...formulas.expressions import name_text
from ...formulas.terms import System, Term, Vector
from ..facts import Facts
from ..rates import (
    fades,
    has_floor,
    is_capped,
    is_integrable,
    is_proportional,
    minorants,
    ratio_passes,
)
from ..steps import Fields


class Claim(Enum):
    BOUNDED = "bounded"
    DIES_OUT = "dies out"
    SURVIVES = "survives"
    GROWS = "grows"

    @property
    def is_upward(self) -> bool:
        return self in (Claim.SURVIVES, Claim.GROWS)

    @property
    def is_limit(self) -> bool:
        return self in (Claim.DIES_OUT, Claim.GROWS)


class DominanceStep(NamedTuple):
    system: System
    name: str
    claim: Claim
    term: Term | None = None  # the one that prevails, if the step names it


def read_common_factor(fields: Fields) -> DominanceStep:
    name, claim = fields.one_species(), fields.json("claim")
    require(claim in [x.value for x in Claim], "unknown claim")
    return DominanceStep(fields.system, name, Claim(claim))


def read_inflow(fields: Fields) -> DominanceStep:
    term = fields.term(fields.json("term"), "the inflow") if fields.has("term") else None
    return DominanceStep(fields.system, fields.one_species(), Claim.SURVIVES, term)


def prevails(facts: Facts, step: DominanceStep) -> None:
    """If a term that moves x the way of the claim beats all that oppose it, the claim holds.

    For a bound it must do so at one end of x's range, and for a limit everywhere. It is "firm" if
    its rate is at least a constant on each compact range of x. A limit needs that, and without it
    a bound depends on the start.
    """
    term = prevailing(facts, step)
    if term is None:
        way = "up" if step.claim.is_upward else "down"
        raise CertificateError(f"no term prevails, to keep {name_text(step.name)} {way}")
    if not is_firm(facts, term, step.name):
        facts.uniform = False
    match step.claim:
        case Claim.BOUNDED:
            facts.bounded.add(step.name)
        case Claim.SURVIVES:
            facts.surviving.add(step.name)
        case Claim.DIES_OUT:
            facts.add_dying(step.name)
        case Claim.GROWS:
            facts.add_growing(step.name)


def is_firm(facts: Facts, term: Term, name: str) -> bool:
    return bool(minorants(facts, term, name))


def prevailing(facts: Facts, step: DominanceStep) -> Term | None:
    """Return a term that meets the hypotheses, and a firm one if there is any."""
    term = prevailing_among(facts, step, firm=True)
    if term is None and not step.claim.is_limit:
        return prevailing_among(facts, step, firm=False)
    return term


def prevailing_among(facts: Facts, step: DominanceStep, firm: bool) -> Term | None:
    """Return one that beats all that oppose it, among the firm terms or the others with a floor."""
    gains, losses = step.system.making(step.name), step.system.taking(step.name)
    helping, opposing = (gains, losses) if step.claim.is_upward else (losses, gains)
    if step.term is not None:
        helping = [term for term in helping if term is step.term]
    for term in helping:
        is_meant = has_floor(facts, term) and is_firm(facts, term, step.name) == firm
        if is_meant and _beats(facts, step, term, opposing):
            return term
    return None


def _beats(facts: Facts, step: DominanceStep, term: Term, opposing: Sequence[Term]) -> bool:
    """Tell whether each opposing term is small beside this one, or has a finite integral."""
    name, is_upward, is_limit = step.name, step.claim.is_upward, step.claim.is_limit

    def is_small(ratio: Vector) -> bool:
        # The claim keeps u from zero, where u is x for an upward claim and 1/x otherwise.
        power_of_u = ratio.get(name, 0) if is_upward else -ratio.get(name, 0)
        if power_of_u >= 0 and fades(facts, ratio, but=(name,)):
            return True
        return power_of_u > 0 and not is_limit and is_capped(facts, ratio, but=(name,))

    per = name if is_upward else None
    return all(
        ratio_passes(facts, other, term.quotients, is_small) or is_integrable(facts, other, per)
        for other in opposing
    )


class DecayStep(NamedTuple):
    system: System
    species: tuple[str, ...]


def read_decay(fields: Fields) -> DecayStep:
    return DecayStep(fields.system, fields.species())


def decay(facts: Facts, step: DecayStep) -> None:
    """If each loss of x is at most C x while x is small, x survives for any finite time."""
    for name in step.species:
        require(decays_slowly(facts, step.system, name), f"{name_text(name)} may reach zero")
    facts.surviving.update(step.species)


def decays_slowly(facts: Facts, system: System, name: str) -> bool:
    return all(is_proportional(facts, loss, name) for loss in system.taking(name))
