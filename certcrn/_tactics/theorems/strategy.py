"""The order in which the tactics are tried."""

from collections.abc import Callable

from ..._trusted.formulas import signs
from ..._trusted.theorems.ledger import Regime
from ..._trusted.theorems.steps import EachSolution
from .comparison import DIES, bounded, compare, dying, growing, levels, species_without, surviving
from .descent import descend, steady
from .invasion import by_weights, least, siphons, with_correction
from .lasting import gronwall
from .limits import gap_to, limit_of, spread
from .position import Position
from .repeller import repel
from .terms import less
from .thresholds import name_thresholds

MAX_MOVES = 40  # each move settles something, but ever better bounds could go on for ever
LIMIT_WORK = 100_000  # on where the solutions go, which only adds to their fates
GROWS = signs.at_least(signs.LARGE)


def _thresholds(position: Position) -> bool:
    name_thresholds(position)
    sets = siphons(position)
    return any(by_weights(position, x, side, True) for x in least(sets) for side in (-1, 1))


def _averages(position: Position) -> bool:
    singles = [k for k, *others in siphons(position) if not others]
    return any(with_correction(position, k, side, True) for side in (-1, 1) for k in singles)


def _larger_siphons(position: Position) -> bool:
    sets = siphons(position)
    undecided = species_without(position, DIES, signs.at_least(signs.FIRM))
    larger = [x for x in sets if x not in least(sets)] + [undecided] * (len(least(sets)) > 1)
    return any(by_weights(position, x, 1, True) for x in larger)


def _attracting_total(position: Position) -> bool:
    """A total U with U' = (c - U) g, for some g >= 0, tends to c if each solution keeps g up."""
    field = position.field
    total = position.total(range(len(field.variables)))
    if position.ledger.regime is not Regime.LONG_RUN or limit_of(position, total.terms):
        return False
    speed = field.ratio(field.derivative(total.terms))
    for factor, _ in speed.factored()[1] if speed and len(total.terms) > 1 else ():
        if (size := field.split(factor).get(field.shape(0))) is None:
            continue
        if level := field.constant_of(less(total.terms, field.split(factor / size))):
            one = position.inner(Regime.ONE_SOLUTION)
            if gronwall(one, total, "bounded") and gronwall(one, total, "survives"):
                advance(one, True)
                gap = gap_to(one, total, level)
                compare(one, gap, "tends to zero")
                if position.take(EachSolution(gap.tree, tuple(one.steps)), found_in=one):
                    position.note(gap)
                    spread(position)
                    return True
    return False


Tactic = Callable[[Position], bool]
# These need no condition on the parameters, and are taken as far as they go before any that may.
FREE: tuple[Tactic, ...] = (levels, bounded, surviving, dying, steady)
ASSUMING: tuple[Tactic, ...] = (
    _thresholds,
    lambda position: bounded(position, True),
    lambda position: surviving(position, True),
    lambda position: descend(position, False),
    _averages,
    _larger_siphons,
    growing,
    _attracting_total,
    lambda position: descend(position, True),
    lambda position: repel(position, True),
)


def is_complete(position: Position) -> bool:
    return not species_without(position, signs.SETTLED, DIES, GROWS)


def advance(position: Position, may_assume: bool, is_stuck: bool = False) -> None:
    """Take steps until each species has its fate, or no tactic adds anything.

    If the position ``is_stuck``, the free tactics have just failed in it.
    """
    spread(position)
    for move in range(MAX_MOVES):
        if (move or not is_stuck) and sum(tactic(position) for tactic in FREE):
            continue
        if is_complete(position) or not may_assume:
            return
        if not any(tactic(position) for tactic in ASSUMING):
            return


def find_limits(position: Position) -> None:
    """Try to say where the solutions go, under the conditions that their fates have needed."""
    species = species_without(position, DIES)
    has_limits = all(limit_of(position, position.field.species(k)) for k in species)
    with position.effort.at_most(LIMIT_WORK):
        if not has_limits and descend(position, False):
            advance(position, False)
