"""The order in which the tactics are tried. strategy.py follows it, within budgets.py.

In each loop, the first tactic that helps is used, and the loop starts again. So cheap tactics come
first. Signs come before values, so that an answer holds for as many parameters as it can; and
bounds that hold for a whole class come before those that do not, since only they give permanence.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from . import budgets
from .attempt import Attempt
from .cascades import spread
from .families import dominance, levels, limits, lyapunov, siphons, spells, stages, sums
from .numbers.bounds import Levels


class When(Enum):
    ALWAYS = auto()
    UNREFUTED = auto()  # while some solution may yet persist
    CLASS_AT_STAKE = auto()  # while the model may yet be shown permanent


class BySigns(NamedTuple):
    take: Callable[[Attempt], bool]
    when: When = When.ALWAYS
    costly: bool = False  # after a refutation, a finer view alone is no cause to try it again


class Loop(NamedTuple):
    tactics: tuple["BySigns | Loop", ...]
    descend: Callable[[Attempt], None]  # for a long cascade: the same, one species at a time


class ByValues(NamedTuple):
    take: Callable[[Levels], object]
    when: When = When.ALWAYS
    work: int = budgets.OPEN.work  # the most for one try


def descend_uniformly(attempt: Attempt) -> None:
    spread(attempt, sums.lone_drain_steps, dominance.lone_inflow_steps)
    stages.take_stages_in_order(attempt)


def descend_to_limits(attempt: Attempt) -> None:
    spread(attempt, dominance.lone_limit_steps, limits.lone_starved_steps)


def descend_in_finite_time(attempt: Attempt) -> None:
    spread(attempt, sums.lone_growth_steps)


# For ``fate``: that solutions last. The theorems on stages join in only if all else is shown.
LASTING = (sums.take_growth, dominance.take_decay, dominance.take_inflows, sums.take_drain)

# Then the long run, by signs. The second loop waits until the first has failed in the best view.
UNIFORMLY = Loop(
    (
        BySigns(dominance.take_inflows),
        BySigns(sums.take_drain),
        BySigns(dominance.take_uniform_bounds),
        BySigns(siphons.take_uniform_survivors, When.CLASS_AT_STAKE),
        BySigns(stages.take_small_stage, costly=True),
    ),
    descend_uniformly,
)
IN_THE_LIMIT = Loop(
    (
        BySigns(limits.take_used_up),
        BySigns(dominance.take_limits),
        BySigns(limits.take_starved),
        BySigns(limits.take_spent),
        BySigns(limits.take_spared),
        UNIFORMLY,
        BySigns(dominance.take_weak_bounds),
        BySigns(limits.take_piles_up),
        BySigns(siphons.take_any_survivors, costly=True),
    ),
    descend_to_limits,
)

# Then with the values put in, where the loops above run again.
BY_VALUES = (
    UNIFORMLY,
    ByValues(levels.take_bounds),
    ByValues(lyapunov.take_extinctions, work=budgets.EXTINCTION_WORK),
    ByValues(lyapunov.take_lone_runaways),
    ByValues(lyapunov.take_runaway, When.UNREFUTED),
    ByValues(spells.take_feedback, work=budgets.SPELL_WORK),
    ByValues(spells.take_invasion, work=budgets.SPELL_WORK),
    IN_THE_LIMIT,
    ByValues(lyapunov.take_first_integral),
)

# Only when all of that has failed, since its theorem's definition has not been checked.
LAST_RESORT = BySigns(stages.take_planar, When.UNREFUTED)

# For ``permanence``, once the stages that need no bounds and the conserved sums are taken.
PERMANENCE = (
    sums.take_drain,
    stages.take_stage,
    dominance.take_inflows,
    siphons.take_siphons,
    LAST_RESORT.take,
)
