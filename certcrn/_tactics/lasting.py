"""The searches that hold however long a solution lasts: for that it does, and for permanence."""

from collections.abc import Callable, Sequence

from .._trusted.formulas.terms import System
from .._trusted.rules.facts import Facts
from .._trusted.rules.families.dominance import decays_slowly
from . import plan
from .attempt import Attempt
from .cascades import repeat
from .families import dominance, stages, sums

Tactic = Callable[[Attempt], bool]


def _settle(
    attempt: Attempt, tactics: Sequence[Tactic], descend: Callable[[Attempt], None]
) -> None:
    def take_any() -> bool:
        return bool(attempt.facts.unsettled()) and any(tactic(attempt) for tactic in tactics)

    repeat(attempt, take_any, descend)


def prove_permanence(attempt: Attempt) -> None:
    """Take steps until none is left. The theorems that give permanence are preferred."""
    sums.take_constants(attempt)
    _settle(attempt, [stages.take_stage], stages.take_stages_in_order)
    sums.take_conserved_sums(attempt)
    _settle(attempt, plan.PERMANENCE, plan.descend_uniformly)


def prove_lasting(attempt: Attempt, further: Sequence[Tactic] = ()) -> None:
    _settle(attempt, [*plan.LASTING, *further], plan.descend_in_finite_time)


def fragile(facts: Facts, system: System) -> list[str]:
    """Return the species that these rules would not keep positive, even if all were bounded."""
    facts = facts.copy()
    facts.bounded.update(facts.species)
    before: list[str] = []
    while (left := facts.unsettled()) != before:
        before = left
        for name in left:
            if decays_slowly(facts, system, name) or dominance.has_inflow(facts, system, name):
                facts.surviving.add(name)
    return left
