"""Why a conclusion was not shown."""

from .._support.notation import name_list
from .._verdicts.certificate import Document
from ..checker import ENDOTACTIC, STRONG
from .knowledge import Stage, Unbounded
from .siphon_search import siphon_step
from .stages import Prover
from .terms import Term


def obstacle(kind: str, message: str, **details: object) -> Document:
    return {"kind": kind, "message": message, **details}


def where_it_stalled(prover: Prover) -> Document:
    """Explain the smallest set of species that the rest depend on and that could not be settled."""
    known, species = prover.known, min(prover.candidates(), key=len)
    try:
        stage = known.stage(species)
    except Unbounded as error:
        return _unbounded(prover, error.term)
    for term in known.changing(species):
        if not all(known.upper.issuperset(monomial) for monomial in term.denominator):
            return _unbounded(prover, term)
    for term in stage.unabsorbed():
        message = f"the rate of {term.reaction} could not be bounded away from zero"
        return obstacle("fading rate", message, reaction=term.reaction)
    found = _witness(prover, species, stage) | {"species": species}
    if stage.is_integral() and known.upper.issuperset(species):
        siphon = siphon_step(species, stage, known.deadline)
        if isinstance(siphon, list):
            message = f"{{{name_list(siphon)}}} is a critical siphon, and {found['message']}"
            return found | obstacle("critical siphon", message, siphon=siphon)
    return found


def _unbounded(prover: Prover, term: Term) -> Document:
    known = prover.known
    used = {name for quotient in term.quotients() for name in quotient} | {*term.ceiling}
    if loose := sorted(used - known.upper):
        cause = f"no upper bound was found for {name_list(loose)}"
    else:
        cause = f"its form depends on how fast {name_list(sorted(used - known.lower))} may vanish"
    message = f"the rate of {term.reaction} could not be bounded: {cause}"
    return obstacle("unbounded rate", message, reaction=term.reaction)


def _witness(prover: Prover, species: list[str], stage: Stage) -> Document:
    result = prover.decide(list(stage.firm), species, ENDOTACTIC)
    verdict, what, remark = result.endotactic, "not endotactic", ""
    if verdict.holds is not False:
        if verdict.holds:
            remark = (
                "; it is endotactic, which gives permanence only if the Permanence Conjecture holds"
            )
        result = prover.decide(list(stage.firm), species, STRONG)
        verdict, what = result.strongly_endotactic, "not strongly endotactic"
    subject = f"the kinetic network on {name_list(species)}"
    if verdict.holds is not False:
        return obstacle("undecided", f"{subject} is undecided: {verdict.explanation}")
    message = f"{subject} is {what}: {verdict.explanation}{remark}"
    return obstacle("witness", message, certificate=result.certificate)
