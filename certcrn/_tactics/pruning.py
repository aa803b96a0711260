"""Leaving out the steps of a proof that its claims do not need."""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import partial

from .._support.deadline import Deadline
from .._trusted.formulas.intervals import Interval
from .._trusted.replay.proof import Proof
from .._verdicts.certificate import Document
from .trails import Trail

MAX_PRUNED = 20  # steps; each is left out in turn, so longer lists stay as they are
MAX_PRUNED_TERMS = 1000  # in the model, likewise
MAX_PRUNED_IF_SMALL = 60  # steps, where each is cheap
PREFIXES = (5, 10, 40)  # how many of a long list's first bounds are tried alone
NUMBERS = ("at_most", "at_least", "identity", "runs_out")
_DOWN, _UP = (Context(3, way) for way in (ROUND_FLOOR, ROUND_CEILING))


def rounded(side: Interval) -> list[Decimal]:
    """Return the bounds as a certificate states them."""
    return [_DOWN.plus(side.low), _UP.plus(side.high)]


class _Pruner:
    """Leaves out each step in turn, from the last, and keeps it out if the outcome is the same."""

    def __init__(self, outcome: Callable[[Proof], object], deadline: Deadline) -> None:
        self._outcome, self._deadline = outcome, deadline

    def after(self, start: Trail, steps: Sequence[Document]) -> object:
        """Return the outcome of the steps, or None if one of them fails."""
        end = start.after(steps)
        return end and self._outcome(end.proof)

    def pruned(
        self, start: Trail, steps: list[Document], needed: Callable[[Document], bool]
    ) -> list[Document]:
        if all(map(needed, steps)):
            return steps
        states, valid = [start], []
        for step in steps:
            if state := states[-1].after([step]):
                states.append(state)
                valid.append(step)
        wanted, kept = self._outcome(states.pop().proof), list[Document]()
        for state, step in zip(reversed(states), reversed(valid), strict=True):
            if needed(step) or not self.works(state, kept, wanted):
                kept.insert(0, self._with_fewer_inner(state, step, kept, wanted))
        return kept

    def works(self, start: Trail, steps: list[Document], wanted: object) -> bool:
        return self._deadline.remaining() > 0 and self.after(start, steps) == wanted

    def _with_fewer_inner(
        self, start: Trail, step: Document, later: list[Document], wanted: object
    ) -> Document:
        if len(step.get("steps", ())) > MAX_PRUNED:
            options = ({**step, "steps": inner} for inner in _shortlists(step["steps"]))
            step = next((x for x in options if self.works(start, [x, *later], wanted)), step)
        count = len(step.get("steps", ()))
        for k in reversed(range(count if count <= MAX_PRUNED else 0)):
            fewer = {**step, "steps": step["steps"][:k] + step["steps"][k + 1 :]}
            step = fewer if self.works(start, [fewer, *later], wanted) else step
        return step


def _last_numbers(steps: list[Document]) -> list[Document]:
    """Return the last step of each kind that gives numbers."""
    numeric = (step for step in steps if step["rule"] in NUMBERS)
    return [*{(x["rule"], str(x.get("weights", x.get("species")))): x for x in numeric}.values()]


def _shortlists(steps: list[Document]) -> Iterator[list[Document]]:
    """Yield a long list without whole groups of steps. Most rounds of bounds are of no use."""
    numeric = [step for step in steps if step["rule"] in NUMBERS]
    groups = [_last_numbers(steps), *(numeric[:k] for k in PREFIXES)]
    options = [[x for x in steps if x.get("view") != "values"]]
    for kept in ({*map(id, group)} for group in groups):
        options.append([x for x in steps if x["rule"] not in NUMBERS or id(x) in kept])
    return (fewer for fewer in options if len(fewer) < len(steps))


def _claims(proof: Proof) -> object:
    return proof.conclusions(), proof.fates(), proof.none_lasts()


def showing_the_same(
    start: Trail, steps: list[Document], deadline: Deadline
) -> Callable[[Trail, list[Document]], bool]:
    """Return a test of whether other steps, after some proof, support the claims that these do."""
    pruner = _Pruner(_claims, deadline)
    return partial(pruner.works, wanted=pruner.after(start, steps))


def fewer_steps(
    start: Trail, steps: list[Document], deadline: Deadline, most: int
) -> list[Document]:
    """Up to ``most`` steps are left out in turn."""
    if len(steps) > MAX_PRUNED:
        works = showing_the_same(start, steps, deadline)
        steps = next((fewer for fewer in _shortlists(steps) if works(start, fewer)), steps)
    if len(steps) > most:
        return steps
    return _Pruner(_claims, deadline).pruned(start, steps, lambda _: False)


def fewer_numbers(
    start: Trail, steps: list[Document], deadline: Deadline, most: int
) -> list[Document]:
    def numbers(proof: Proof) -> object:
        return {
            name: rounded(x) for name, x in proof.long_run.box.items()
        }, proof.some_starts.at_risk

    dying = start.proof.long_run.dying
    steps = [x for x in steps if "weights" not in x or not dying.issuperset(x["weights"])]
    if len(steps) > most:
        return steps
    last = set(map(id, _last_numbers(steps) if most <= MAX_PRUNED else ()))  # most are needed
    return _Pruner(numbers, deadline).pruned(start, steps, lambda x: id(x) in last)
