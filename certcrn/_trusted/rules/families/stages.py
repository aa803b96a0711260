"""Published theorems on reaction networks, applied to a stage.

A stage is a set of species, taken as a network of its own with all else in bounded factors.
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from .... import checker
from ....checker import ENDOTACTIC, LOWER, STRONG, CertificateError, Rational, require
from ...formulas.algebra import combination
from ...formulas.terms import System, Term, Vector, frozen
from ..facts import Facts
from ..rates import has_capped_inverse, has_ceiling, has_floor, is_capped
from ..steps import Fields

CONJECTURE = "permanence-conjecture"
CITED = {  # by the rule that rests on it
    "strongly_endotactic": "Theorem 1.1 of Gopalkrishnan, Miller and Shiu (2014)",
    "two_species": "the theorem on two species of Craciun, Nazarov and Pantea (2013)",
    "planar": "Theorem 5.1 of Pantea (2012), with a definition not checked against that paper",
}


class Arrow(NamedTuple):
    source: Vector
    change: Vector
    term: Term

    @property
    def target(self) -> Vector:
        return combination((1, self.source), (1, self.change))

    def ray(self) -> object:
        """Return what two arrows share if they have the same source and direction."""
        size = max(max(x, -x) for x in self.change.values())
        return frozen(self.source), frozen(combination((1 / Fraction(size), self.change)))


class Unbounded(CertificateError):
    """A term cannot be written as a bounded factor times a monomial in a stage's species."""

    def __init__(self, term: Term) -> None:
        super().__init__(f"the rate of {term.label} is not bounded")
        self.term = term


def leading(facts: Facts, term: Term) -> Vector | None:
    """Return the first quotient that no other falls far below. The rate is of its size."""
    if len(term.quotients) == 1:
        return term.quotients[0]
    # Only species that are not settled can tell monomials apart, and each must favour one end.
    best: dict[str, Rational] = {}
    for name in {name for m in term.denominator for name in m}:
        powers = [m.get(name, 0) for m in term.denominator]
        if name in facts.bounded:
            if name not in facts.surviving:
                best[name] = min(powers)
        elif name in facts.surviving:
            best[name] = max(powers)
        elif min(powers) < max(powers):
            return None
    for monomial, quotient in zip(term.denominator, term.quotients, strict=True):
        if all(monomial.get(name, 0) == x for name, x in best.items()):
            return quotient
    return None


class Stage:
    """The terms that change some species, as reactions among those species alone.

    A firm reaction's kappa stays between positive constants; a faint one's is only bounded above.
    """

    def __init__(self, facts: Facts, system: System, species: Collection[str]) -> None:
        self.species, inside = species, set(species)
        firm: dict[object, Arrow] = {}
        faint: dict[object, Arrow] = {}
        for term in system.changing(inside):
            facts.poll()
            order = leading(facts, term)
            if order is None or not (is_capped(facts, order, inside) and has_ceiling(facts, term)):
                raise Unbounded(term)
            source = {s: x for s, x in order.items() if s in inside}
            change = {s: x for s, x in term.change.items() if s in inside}
            is_firm = has_floor(facts, term) and has_capped_inverse(facts, order, inside)
            arrows = firm if is_firm else faint
            arrows.setdefault((frozen(source), frozen(change)), Arrow(source, change, term))
        self.firm, self.faint = list(firm.values()), list(faint.values())

    def unabsorbed(self) -> list[Term]:
        """Return the faint terms that no firm one with the same source and direction can absorb."""
        rays = {arrow.ray() for arrow in self.firm} if self.faint else set()
        return [arrow.term for arrow in self.faint if arrow.ray() not in rays]

    def is_integral(self) -> bool:
        """Tell whether every coefficient is a non-negative integer."""
        sides = (side for r in self.firm + self.faint for side in (r.source, r.target))
        return all(x > 0 and x.denominator == 1 for side in sides for x in side.values())


class StageStep(NamedTuple):
    system: System
    species: tuple[str, ...]
    certificates: list[Any]  # about networks, as checker.py reads them


def read_stage(fields: Fields) -> StageStep:
    return StageStep(fields.system, fields.species(), [fields.json("certificate")])


def read_planar(fields: Fields) -> StageStep:
    certificates = checker.items(fields.json("certificates"), "the certificates")
    return StageStep(fields.system, fields.species(), certificates)


def strongly_endotactic(facts: Facts, step: StageStep) -> None:
    """A stage whose network is strongly endotactic is settled."""
    _require_network_is(STRONG, facts, step)
    facts.add_settled(step.species)
    facts.cited.add(CITED["strongly_endotactic"])


def two_species(facts: Facts, step: StageStep) -> None:
    """A stage of two species whose network is endotactic is settled."""
    require(len(step.species) == 2, "the stage does not have two species")
    _require_network_is(ENDOTACTIC, facts, step)
    facts.add_settled(step.species)
    facts.cited.add(CITED["two_species"])


def conjecture(facts: Facts, step: StageStep) -> None:
    """A stage whose network is endotactic is settled, if the Permanence Conjecture holds."""
    _require_network_is(ENDOTACTIC, facts, step)
    facts.add_settled(step.species)
    facts.assumed.add(CONJECTURE)


def planar(facts: Facts, step: StageStep) -> None:
    """A bounded stage of dimension two survives if each subnetwork is lower endotactic.

    The bounds depend on the start.
    """
    stage = Stage(facts, step.system, step.species)
    require_bounded_and_integral(facts, stage)
    _require_firm(stage)
    subnetworks = planar_subnetworks(stage.firm)
    require(subnetworks, "the stoichiometric subspace does not have dimension two")
    has_all = len(step.certificates) == len(subnetworks)
    require(has_all, "each stoichiometric subnetwork needs a certificate")
    for certificate, arrows in zip(step.certificates, subnetworks, strict=True):
        _require_proved(LOWER, certificate, arrows)
    facts.surviving.update(step.species)
    facts.uniform = False
    facts.cited.add(CITED["planar"])


def require_bounded_and_integral(facts: Facts, stage: Stage) -> None:
    require(facts.bounded.issuperset(stage.species), "a species is not known to be bounded")
    require(stage.is_integral(), "a coefficient is not a non-negative integer")


def _require_firm(stage: Stage) -> None:
    require(not stage.unabsorbed(), "a rate may fade to zero")


def _require_network_is(name: str, facts: Facts, step: StageStep) -> None:
    stage = Stage(facts, step.system, step.species)
    _require_firm(stage)
    _require_proved(name, step.certificates[0], stage.firm)


def _require_proved(name: str, certificate: Any, arrows: Iterable[Arrow]) -> None:
    require(checker.check(certificate).get(name), f"its certificate does not prove {name}")
    network = checker.Network(certificate["network"])
    complexes = list(map(frozen, network.complexes))
    theirs = {(complexes[u], complexes[v]) for u, v in network.reactions}
    ours = {(frozen(arrow.source), frozen(arrow.target)) for arrow in arrows}
    require(theirs == ours, "its certificate is about another network")


def planar_subnetworks(arrows: list[Arrow]) -> list[list[Arrow]]:
    """Group the reactions by the coset of S that they lie in, if S has dimension two."""
    basis: list[tuple[str, Vector]] = []

    def residue(rest: Vector) -> Vector:
        for pivot, row in basis:
            rest = combination((1, rest), (-Fraction(rest.get(pivot, 0)) / row[pivot], row))
        return rest

    for arrow in arrows:
        if len(basis) < 3 and (rest := residue(arrow.change)):
            basis.append((min(rest), rest))
    if len(basis) != 2:
        return []
    cosets: dict[object, list[Arrow]] = {}
    for arrow in arrows:
        cosets.setdefault(frozen(residue(arrow.source)), []).append(arrow)
    return list(cosets.values())
