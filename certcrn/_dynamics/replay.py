"""The rules of a permanence certificate, in exact arithmetic and without search.

Each rule checks its hypotheses against what is known, then adds to it. Claims about a network's
geometry go to the checker.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from .. import checker
from .._model.network import Reaction, change
from .._support.deadline import Deadline, OutOfTime
from .._support.notation import quoted
from .._support.numbers import combination, dot
from .._verdicts.certificate import Document, network_of
from ..checker import ENDOTACTIC, LOWER, STRONG, CertificateError, Rational, fields, require
from .knowledge import Knowledge, Stage, Unbounded
from .siphons import Literal, consequences, law_clause, siphon_clauses
from .terms import KineticSystem, Term, species_list

FORMAT, VERSION = "certcrn-permanence", 1
MAX_SECONDS = 600  # a stranger's certificate is rejected rather than replayed for ever


def _functional(value: Any, species: Iterable[str]) -> dict[str, Rational]:
    p = checker.vector(value, set(species), "a functional")
    require(p and all(x > 0 for x in p.values()), "a functional needs positive weights")
    return p


def _constant(known: Knowledge, step: Any) -> None:
    species = species_list(
        fields(step, "the step", "rule", "species")[1], {*known.system.species}, "it"
    )
    require(not known.changing(species), "a term changes one of its species")
    known.upper.update(species)
    known.lower.update(species)


def _conservation(known: Knowledge, step: Any) -> None:
    p = _functional(fields(step, "the step", "rule", "weights")[1], known.system.species)
    require(not any(dot(p, t.change) for t in known.changing(p)), "the functional is not conserved")
    known.upper.update(p)


def drain_degree(known: Knowledge, term: Term, name: str) -> Rational:
    """Return a such that the rate is at least c x_name^a for large x_name, or 0."""
    return max(0, min(known.minorants(term, name), default=0))


def is_outgrown(known: Knowledge, term: Term, degrees: Mapping[str, Rational]) -> bool:
    """Tell whether the rate is bounded, or grows more slowly than drains of these degrees."""
    return any(
        all(x > 0 or name in known.lower for name, x in e.items())
        and sum(Fraction(x) / degrees[name] for name, x in e.items() if x > 0) < 1
        for e in known.majorants(term, degrees)
    )


def _drain(known: Knowledge, step: Any) -> None:
    _, weights, drains = fields(step, "the step", "rule", "weights", "drains")
    p = _functional(weights, known.system.species)
    require(type(drains) is dict and set(drains) <= set(p), "the drains must be in the support")
    require(all(s in known.upper or s in drains for s in p), "an unbounded species has no drain")
    degrees = {}
    for name, index in drains.items():
        term = known.system.terms[checker.index(index, len(known.system.terms), "a drain")]
        degrees[name] = drain_degree(known, term, name)
        require(
            dot(p, term.change) < 0 < degrees[name], f"term {index} does not drain {quoted(name)}"
        )
    for term in known.changing(p):
        if dot(p, term.change) > 0:
            require(is_outgrown(known, term, degrees), f"{term.reaction} may outgrow the drains")
    known.upper.update(p)


def outlasts_losses(known: Knowledge, term: Term, name: str) -> bool:
    """Tell whether the term makes the species faster than anything takes it, near zero."""
    powers = known.minorants(term, name) if term.change.get(name, 0) > 0 else []
    return bool(powers) and all(
        any(e.get(name, 0) > max(powers) for e in known.majorants(loss, (name,)))
        for loss in known.changing([name])
        if loss.change[name] < 0
    )


def _inflow(known: Knowledge, step: Any) -> None:
    _, name, index = fields(step, "the step", "rule", "species", "term")
    species_list([name], known.system.species, "it")
    term = known.system.terms[checker.index(index, len(known.system.terms), "the inflow")]
    require(outlasts_losses(known, term, name), f"term {index} may not keep {quoted(name)} up")
    known.lower.add(name)


def _stage(known: Knowledge, value: Any) -> tuple[tuple[str, ...], Stage]:
    species = species_list(value, {*known.system.species}, "the stage")
    try:
        return species, known.stage(species)
    except Unbounded as error:
        raise CertificateError(f"the rate of {error.term.reaction} is not bounded") from None


def _require_proved(certificate: Any, name: str, reactions: Iterable[Reaction]) -> None:
    require(checker.check(certificate).get(name), f"its certificate does not prove {name}")
    same = set(network_of(certificate).reactions) == set(reactions)
    require(same, "its certificate is about another network")


def _permanent_stage(name: str, known: Knowledge, step: Any) -> None:
    _, names, certificate = fields(step, "the step", "rule", "species", "certificate")
    species, stage = _stage(known, names)
    require(name == STRONG or len(species) == 2, "the stage does not have two species")
    require(not stage.unabsorbed(), "a rate may fade to zero")
    _require_proved(certificate, name, stage.firm)
    known.upper.update(species)
    known.lower.update(species)


def _persistent_stage(known: Knowledge, names: Any) -> tuple[tuple[str, ...], Stage]:
    species, stage = _stage(known, names)
    require(known.upper.issuperset(species), "a species is not known to be bounded")
    require(stage.is_integral(), "a coefficient is not a non-negative integer")
    return species, stage


def planar_subnetworks(reactions: Iterable[Reaction]) -> list[list[Reaction]] | None:
    """Group the reactions by the coset of S that they lie in, if S has dimension two."""
    basis: list[tuple[str, dict[str, Rational]]] = []

    def residue(vector: Mapping[str, Rational]) -> dict[str, Rational]:
        rest = dict(vector)
        for pivot, row in basis:
            rest = combination((1, rest), (-Fraction(rest.get(pivot, 0)) / row[pivot], row))
        return rest

    reactions = list(reactions)
    for reaction in reactions:
        if len(basis) < 3 and (rest := residue(change(reaction))):
            basis.append((min(rest), rest))
    if len(basis) != 2:
        return None
    cosets: dict[object, list[Reaction]] = {}
    for reaction in reactions:
        cosets.setdefault(frozenset(residue(reaction.source).items()), []).append(reaction)
    return list(cosets.values())


def _planar(known: Knowledge, step: Any) -> None:
    _, names, certificates = fields(step, "the step", "rule", "species", "certificates")
    species, stage = _persistent_stage(known, names)
    require(not stage.unabsorbed(), "a rate may fade to zero")
    subnetworks = planar_subnetworks(stage.firm) or []
    require(subnetworks, "the stoichiometric subspace does not have dimension two")
    count = len(checker.items(certificates, "the certificates"))
    require(count == len(subnetworks), "each stoichiometric subnetwork needs a certificate")
    for certificate, reactions in zip(certificates, subnetworks, strict=True):
        _require_proved(certificate, LOWER, reactions)
    known.lower.update(species)
    known.uniform = False


def _siphons(known: Knowledge, step: Any) -> None:
    _, names, laws, tree = fields(step, "the step", "rule", "species", "laws", "tree")
    species, stage = _persistent_stage(known, names)
    clauses = siphon_clauses(species, stage.firm)
    vectors = stage.vectors()
    for law in checker.items(laws, "the laws"):
        known.deadline.poll()
        p = _functional(law, species)
        require(not any(dot(p, v) for v in vectors), "a law is not conserved")
        clauses.append(law_clause(p))
    branches: list[tuple[Literal, ...]] = [()]
    for node in checker.items(tree, "the tree"):
        known.deadline.poll()
        require(branches, "the tree goes on after its last leaf")
        chosen = branches.pop()
        if node is None:
            require(consequences(clauses, chosen) is None, "a leaf may hold a critical siphon")
        else:
            require(type(node) is str and node in species, "the tree splits on no species")
            require(len(chosen) < len(species), "the tree is deeper than there are species")
            branches += [(*chosen, (node, False)), (*chosen, (node, True))]
    require(not branches, "the tree leaves a case open")
    known.lower.update(species)
    known.uniform = False


_RULES: dict[str, Callable[[Knowledge, Any], None]] = {
    "constant": _constant,
    "conservation": _conservation,
    "drain": _drain,
    "inflow": _inflow,
    "strongly_endotactic": partial(_permanent_stage, STRONG),
    "two_species": partial(_permanent_stage, ENDOTACTIC),
    "planar": _planar,
    "siphons": _siphons,
}


def apply(known: Knowledge, step: Any) -> None:
    """Add what the step shows, or raise CertificateError and add nothing."""
    rule = step.get("rule") if type(step) is dict else None
    require(type(rule) is str and rule in _RULES, "unknown rule")
    _RULES[step["rule"]](known, step)


def replay(document: Document) -> KineticSystem:
    """Return the system for which the certificate proves its conclusion."""
    require(
        document.get("conclusion") != "not shown", "it concludes 'not shown' and proves nothing"
    )
    envelope = ("format", "version", "conclusion", "system", "steps")
    kind, version, conclusion, system, steps = fields(
        document, "the certificate", *envelope, optional=("provenance",)
    )
    require(kind == FORMAT, f"the format is not '{FORMAT}'")
    require(type(version) is int and version == VERSION, f"the version is not {VERSION}")
    known = Knowledge(KineticSystem.from_json(system), Deadline(MAX_SECONDS))
    for number, step in enumerate(checker.items(steps, "the steps"), 1):
        try:
            apply(known, step)
        except CertificateError as error:
            raise CertificateError(f"step {number}: {error}") from None
        except OutOfTime:
            raise CertificateError(f"the replay takes more than {MAX_SECONDS} seconds") from None
    shown = known.conclusion()
    require(shown != "not shown", "the steps leave a species unsettled")
    require(conclusion == shown, f"the steps conclude '{shown}', which is not what is claimed")
    return known.system
