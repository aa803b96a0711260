"""Long cascades, in which a round of the search passes over all terms and settles one level."""

from collections import Counter, deque
from collections.abc import Callable, Iterable

from .._verdicts.certificate import Document
from . import budgets
from .attempt import Attempt
from .components import upstream_first

Local = Callable[[Attempt, str], Iterable[Document]]  # candidates that concern one species alone


def repeat(
    attempt: Attempt, tactic: Callable[[], bool], descend: Callable[[Attempt], None]
) -> bool:
    """Run a tactic while it helps, and go down the cascade whenever that has taken many rounds."""
    is_large = len(attempt.system.terms) > budgets.LARGE_TERMS
    patience = budgets.PATIENCE_IF_LARGE if is_large else budgets.PATIENCE_IF_SMALL
    rounds = 0
    while tactic():
        rounds += 1
        if rounds % patience == 0:
            descend(attempt)
    return rounds > 0


def spread(attempt: Attempt, *tactics: Local) -> None:
    """Take steps on single species, upstream first, and go on to the species that each affects."""
    facts = attempt.facts
    species = facts.unsettled()
    affected: dict[str, dict[str, None]] = {name: {} for name in species}
    for term in attempt.system.changing(species):
        facts.poll()
        changed = dict.fromkeys(name for name in term.change if name in affected)
        for name in filter(affected.__contains__, term.reads):
            affected[name] |= changed
    queue = deque(name for names in upstream_first(attempt, species) for name in names)
    waiting, visits = set(queue), Counter[str]()
    while queue:
        waiting.remove(name := queue.popleft())
        visits[name] += 1
        if sum(attempt.first(tactic(attempt, name)) for tactic in tactics):
            fresh = [s for s in affected[name] if s not in waiting and visits[s] < budgets.VISITS]
            queue += fresh
            waiting.update(fresh)
