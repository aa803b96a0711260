"""Species survive if no siphon is critical.

A siphon is a set of species each of which is made only while one of the set is present. The
species that tend to zero along some sequence of times form one. It is critical unless it holds
all of a sum that is known to survive.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from .... import checker
from ...formulas.terms import TIME, System, Term, Vector
from ..clauses import Clause, Clauses, not_all_of, some_of
from ..facts import Facts
from ..rates import has_floor, has_majorant, is_negligible, rises_slowly
from ..steps import Fields, positive_weights
from .stages import Stage, require_bounded_and_integral
from .sums import require_conserved


class SiphonStep(NamedTuple):
    system: System
    species: tuple[str, ...]
    laws: list[Vector]  # conserved sums of those species
    tree: Any  # a tree of cases, as ``Clauses.refute`` reads it


def read_siphons(fields: Fields) -> SiphonStep:
    species = fields.species()
    inside = set(species)
    laws = [positive_weights(p, inside) for p in checker.items(fields.json("laws"), "the laws")]
    return SiphonStep(fields.system, species, laws, fields.json("tree"))


def read_survivors(fields: Fields) -> SiphonStep:
    return SiphonStep(fields.system, fields.species(), [], fields.json("tree"))


def siphons(facts: Facts, step: SiphonStep) -> None:
    """If each siphon of a bounded stage holds all of a conserved sum, its species survive.

    This holds in finite time too. The bounds depend on the start.
    """
    stage = Stage(facts, step.system, step.species)
    require_bounded_and_integral(facts, stage)
    for p in step.laws:
        require_conserved(step.system, p)
    clauses = Clauses([*stage_clauses(stage), *map(not_all_of, step.laws)])
    clauses.refute(step.tree, set(step.species), facts.poll)
    facts.surviving.update(step.species)
    facts.uniform = False


def stage_clauses(stage: Stage) -> list[Clause]:
    """Say that a set is not empty, and holds a reactant of each firm reaction that feeds it."""
    return [some_of(stage.species)] + [
        [(name, False), *some_of(arrow.source)]
        for arrow in stage.firm
        for name, x in arrow.change.items()
        if x > 0 and name not in arrow.source
    ]


def survivors(facts: Facts, step: SiphonStep) -> None:
    """In the long run, the species that are in no critical siphon survive."""
    clauses = Clauses([some_of(step.species), *feeding_clauses(facts, step.system)])
    clauses.refute(step.tree, step.system.changers, facts.poll)
    facts.surviving.update(step.species)


def feeding_clauses(facts: Facts, system: System) -> list[Clause]:
    """Say what holds of the set of species that tend to zero along some sequence of times."""
    clauses = [not_all_of(sorted(names)) for names in facts.surviving_sums]
    clauses += [not_all_of([name]) for name in facts.species if name in facts.surviving]
    doubtful = [name for name in facts.species if name not in facts.surviving]
    slow = {name for name in doubtful if rises_slowly(facts, system, name)}
    for name in doubtful:
        if name in facts.dying:
            clauses.append(some_of([name]))
        if all(_stops_at_zero(facts, loss, name) for loss in system.taking(name)):
            for needed in _supplies(facts, system, name):
                if name not in needed and slow.issuperset(needed):
                    clauses.append([(name, False), *some_of(needed)])
    return clauses


def _stops_at_zero(facts: Facts, loss: Term, name: str) -> bool:
    """Tell whether the loss is small whenever the species is, or is negligible."""
    return has_majorant(facts, loss, name, lambda a: a > 0) or is_negligible(facts, loss)


def _supplies(facts: Facts, system: System, name: str) -> Iterator[list[str]]:
    """Yield, for each gain of the species, those whose presence keeps its rate above a constant."""
    for gain in system.making(name):
        factors = [(s, x) for q in gain.quotients for s, x in q.items()]
        if has_floor(facts, gain) and all(x > 0 or s in facts.bounded for s, x in factors):
            yield sorted({s for s, x in factors if x > 0} - facts.surviving - {TIME})
