"""The search for a set of species that a theorem on reaction networks settles."""

from collections.abc import Iterable, Iterator

from ..._model.network import Complex, Network, Reaction
from ..._support.deadline import OutOfTime
from ..._trusted.rules.families.stages import Arrow, Stage, Unbounded, planar_subnetworks
from ..._verdicts.certificate import Document
from ..._verdicts.decide import check
from ..._verdicts.result import Result
from ...checker import ENDOTACTIC, LOWER, STRONG
from .. import budgets
from ..attempt import Attempt
from ..components import independent, upstream_first


def take_stage(attempt: Attempt) -> bool:
    return attempt.first(_permanent(attempt, candidates(attempt)))


def take_small_stage(attempt: Attempt) -> bool:
    return _is_small(attempt, attempt.facts.unsettled()) and take_stage(attempt)


def take_stages_in_order(attempt: Attempt) -> None:
    for names in upstream_first(attempt, attempt.facts.unsettled()):
        if _is_small(attempt, names):
            attempt.first(_permanent(attempt, [names]))


def take_conjecture(attempt: Attempt) -> bool:
    stages = filter(_is_balanced, _stages(attempt, candidates(attempt)))
    return attempt.first(
        x for stage in stages for x in _by(attempt, stage, "conjecture", ENDOTACTIC)
    )


def take_planar(attempt: Attempt) -> bool:
    return attempt.first(_planar_steps(attempt))


def network_of_arrows(arrows: Iterable[Arrow], species: Iterable[str]) -> Network:
    reactions = (Reaction(Complex(arrow.source), Complex(arrow.target)) for arrow in arrows)
    return Network(dict.fromkeys(reactions), list(species))


def decide(attempt: Attempt, arrows: list[Arrow], species: Iterable[str], name: str) -> Result:
    network, deadline = network_of_arrows(arrows, species), attempt.deadline
    decided = attempt.memory.decided
    if (network, name) not in decided:
        result = check(network, name, timeout=deadline.remaining())
        if result.verdicts[name].holds is None and not deadline.remaining():
            raise OutOfTime
        decided[network, name] = result
    return decided[network, name]


def candidates(attempt: Attempt) -> Iterator[list[str]]:
    """Yield all unsettled species, then the least sets of them that depend on no others."""
    facts = attempt.facts
    if species := facts.unsettled():
        yield species
        found = attempt.memory.independent
        known = attempt.system, frozenset(facts.bounded), frozenset(facts.surviving)
        if known not in found:
            found[known] = independent(attempt, species)
        yield from (x for x in found[known] if x != species)


def bounded_stages(attempt: Attempt) -> Iterator[Stage]:
    """Yield the stages to which the theorems on persistence may apply."""
    bounded = filter(attempt.facts.bounded.issuperset, candidates(attempt))
    return filter(Stage.is_integral, _stages(attempt, bounded))


def _is_small(attempt: Attempt, species: list[str]) -> bool:
    return len(attempt.system.changing(species)) <= budgets.STAGE_TERMS


def _stages(attempt: Attempt, sets: Iterable[list[str]]) -> Iterator[Stage]:
    for species in sets:
        try:
            stage = Stage(attempt.facts, attempt.system, species)
        except Unbounded:
            continue
        if stage.firm:
            yield stage


def _is_balanced(stage: Stage) -> bool:
    """Rule out a stage that has a fading rate, or a species that only rises or only falls."""
    signs = {(name, x > 0) for arrow in stage.firm for name, x in arrow.change.items()}
    return all((name, not up) in signs for name, up in signs) and not stage.unabsorbed()


def _permanent(attempt: Attempt, sets: Iterable[list[str]]) -> Iterator[Document]:
    facts = attempt.facts
    hopeful = (x for x in sets if facts.dying.isdisjoint(x) and facts.growing.isdisjoint(x))
    for stage in filter(_is_balanced, _stages(attempt, hopeful)):
        yield from _by(attempt, stage, "strongly_endotactic", STRONG)
        if len(stage.species) == 2:
            yield from _by(attempt, stage, "two_species", ENDOTACTIC)


def _by(attempt: Attempt, stage: Stage, rule: str, needs: str) -> Iterator[Document]:
    result = decide(attempt, stage.firm, stage.species, needs)
    if result.verdicts[needs].holds:
        yield {"rule": rule, "species": list(stage.species), "certificate": result.certificate}


def _planar_steps(attempt: Attempt) -> Iterator[Document]:
    for stage in bounded_stages(attempt):
        if not stage.unabsorbed() and (subnetworks := planar_subnetworks(stage.firm)):
            results = [decide(attempt, arrows, stage.species, LOWER) for arrows in subnetworks]
            if all(result.lower_endotactic.holds for result in results):
                proofs = [result.certificate for result in results]
                yield {"rule": "planar", "species": list(stage.species), "certificates": proofs}
