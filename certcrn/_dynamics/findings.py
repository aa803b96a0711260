"""From the steps that a search took to a short proof, and the claims that it supports."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from .._support.deadline import Deadline
from .._support.numbers import written
from .._trusted.intervals import POSITIVE, Interval, hull
from .._trusted.proof import Conclusion, Proof
from .._trusted.terms import frozen
from .._trusted.views import VIEWS, Views
from .._verdicts.certificate import Document
from ..checker import CertificateError
from .cones import Cone

MAX_PRUNED = 20  # steps; each is left out in turn, so longer lists stay as they are
MAX_PRUNED_TERMS = 1000  # in the model, likewise
NUMBERS = ("at_most", "at_least", "identity", "runs_out")
_DOWN, _UP = (Context(3, way) for way in (ROUND_FLOOR, ROUND_CEILING))


class Findings(NamedTuple):
    """What a proof shows. ``node`` is the certificate's field 'proof'."""

    node: Document
    conclusions: list[Conclusion]
    fates: dict[str, list[str]]
    lasts: bool
    uses_values: bool
    assumes: frozenset[str]
    box: dict[str, Interval]
    running_out: frozenset[str]

    @property
    def is_answered(self) -> bool:
        """Tell whether there is a conclusion for all starts."""
        conclusion, starts = self.conclusions[0]
        return conclusion != "not shown" and starts != "some"

    def claims(self) -> Document:
        conclusion, starts = self.conclusions[0]
        fates = {s: "unknown" if s in self.running_out else x[0] for s, x in self.fates.items()}
        bounds = {
            name: [written(Fraction(x)) if x.is_finite() else None for x in _rounded(side)]
            for name, side in self.box.items()
            if fates.get(name) in ("persists", "bounded", "survives") and side != POSITIVE
        }
        return {
            "conclusion": conclusion,
            "starts": starts,
            "fates": fates,
            "lasts": self.lasts,
            "uses_values": self.uses_values,
            "assumes": sorted(self.assumes),
            "bounds": {name: bounds[name] for name in fates if name in bounds},
        }


def _rounded(side: Interval) -> list[Decimal]:
    return [_DOWN.plus(side.low), _UP.plus(side.high)]


def both(name: str, at: Fraction, below: Findings, above: Findings) -> Findings:
    """Return what holds on both sides of a cut in a parameter's range."""
    return Findings(
        {"cut": name, "at": written(at), "below": below.node, "above": above.node},
        [x for x in below.conclusions if x in above.conclusions],
        {s: [x for x in fates if x in above.fates[s]] for s, fates in below.fates.items()},
        below.lasts and above.lasts,
        True,  # a parameter that is cut has an end of its range put in
        below.assumes | above.assumes,
        {s: hull(side, above.box.get(s, POSITIVE)) for s, side in below.box.items()},
        below.running_out | above.running_out,
    )


def _taken(proof: Proof, part: str, steps: Sequence[Document]) -> list[Document]:
    """Take those of the steps that go through, and return them."""
    kept = []
    for step in steps:
        try:
            proof.take(part, step)
        except CertificateError:
            continue
        kept.append(step)
    return kept


def _twin(proof: Proof) -> Proof:
    """Return a proof that can take steps of the long run without changing this one."""
    twin = copy(proof)
    twin.known = proof.known.copy()
    return twin


class _Pruner:
    """Leaves out each step in turn, from the last, and keeps it out if the outcome is the same."""

    def __init__(self, part: str, outcome: Callable[[Proof], object], deadline: Deadline) -> None:
        self._part, self._outcome, self._deadline = part, outcome, deadline

    def after(self, start: Proof, steps: Sequence[Document]) -> object:
        """Return the outcome of the steps, or None if one of them fails."""
        twin = _twin(start)
        try:
            for step in steps:
                twin.take(self._part, step)
        except CertificateError:
            return None
        return self._outcome(twin)

    def pruned(
        self, start: Proof, steps: list[Document], needed: Callable[[Document], bool]
    ) -> list[Document]:
        if len(steps) > MAX_PRUNED or all(map(needed, steps)):
            return steps
        states, taken = [start], []
        for step in steps:
            if _taken(state := _twin(states[-1]), self._part, [step]):
                states.append(state)
                taken.append(step)
        wanted, kept = self._outcome(states.pop()), list[Document]()
        for state, step in zip(reversed(states), reversed(taken), strict=True):
            if needed(step) or not self._works(state, kept, wanted):
                kept.insert(0, self._with_fewer_inner(state, step, kept, wanted))
        return kept

    def _works(self, start: Proof, steps: list[Document], wanted: object) -> bool:
        return self._deadline.remaining() > 0 and self.after(start, steps) == wanted

    def _with_fewer_inner(
        self, start: Proof, step: Document, later: list[Document], wanted: object
    ) -> Document:
        count = len(step.get("steps", ()))
        for k in reversed(range(count if count <= MAX_PRUNED else 0)):
            fewer = {**step, "steps": step["steps"][:k] + step["steps"][k + 1 :]}
            step = fewer if self._works(start, [fewer, *later], wanted) else step
        return step


def _last_numbers(steps: list[Document]) -> list[Document]:
    """Return the last step of each kind that gives numbers."""
    numeric = (step for step in steps if step["rule"] in NUMBERS)
    return [*{(x["rule"], str(x.get("weights", x.get("species")))): x for x in numeric}.values()]


def _fewer_steps(start: Proof, steps: list[Document], deadline: Deadline) -> list[Document]:
    pruner = _Pruner("steps", lambda proof: (proof.conclusions(), proof.fates()), deadline)
    if len(steps) > MAX_PRUNED:  # the early rounds of bounds are often of no use
        last = set(map(id, _last_numbers(steps)))
        fewer = [x for x in steps if x["rule"] not in NUMBERS or id(x) in last]
        if len(fewer) <= MAX_PRUNED and pruner.after(start, fewer) == pruner.after(start, steps):
            steps = fewer
    return pruner.pruned(start, steps, lambda _: False)


def _fewer_numbers(start: Proof, steps: list[Document], deadline: Deadline) -> list[Document]:
    def numbers(proof: Proof) -> object:
        return {name: _rounded(x) for name, x in proof.known.box.items()}, proof.known.failing

    last = set(map(id, _last_numbers(steps)))
    return _Pruner("further", numbers, deadline).pruned(start, steps, lambda x: id(x) in last)


def finest_view(steps: Iterable[Document]) -> str:
    """Return the view whose terms fix the class that the steps are about."""
    return max((step.get("view", "laws") for step in steps), key=VIEWS.index, default="laws")


def _changes_class(views: Views, steps: list[Document]) -> bool:
    """Tell whether a sum that is conserved in the long run may change before then."""
    if views.is_autonomous:
        return False
    late, early = (views.view(finest_view(steps), x) for x in (True, False))
    jumps = [{name: 1} for name in late.species if name in early.meaning.setters]
    cone = Cone(late.species, (t.change for t in late.terms), True, Deadline(None), late.changers)
    same = {frozen(term.change) for term in late.terms}
    moves = (term.change for term in early.terms if frozen(term.change) not in same)
    return any(map(cone.positive_on, (*moves, *jumps)))


def findings_of(
    found: Proof,
    parts: dict[str, list[Document]],
    further: list[Document],
    pruning: Deadline | None,
) -> Findings:
    """Say what the steps show, and leave out those that the claims do not need, if there is time.

    ``found`` is the proof that the search built. It is taken again if it may know more.
    """
    views, node, steps = found.views, dict(parts), parts["steps"]
    pruning = pruning if len(found.known.system.terms) <= MAX_PRUNED_TERMS else None
    proof = found
    if pruning or further:
        proof = Proof(views, None)
        proof.lasting, proof.staying = found.lasting, found.staying
        fewer = _fewer_steps(proof, steps, pruning) if pruning else steps
        node["steps"] = _taken(proof, "steps", fewer)
    conclusions, fates = proof.conclusions(), proof.fates()
    if conclusions[0][0] == "permanent" and _changes_class(views, node["steps"]):
        conclusions = conclusions[1:]
    uses_values = finest_view(step for part in node.values() for step in part) == "values"
    kept = set(map(id, node["steps"]))
    further = [x for x in steps if x["rule"] in NUMBERS and id(x) not in kept] + further
    further = _fewer_numbers(proof, further, pruning) if pruning else further
    node["further"] = _taken(proof, "further", further)
    out = {x["species"] for x in node["steps"] + node["further"] if x["rule"] == "runs_out"}
    if views.upset:  # they would be about solutions that an event may never let last
        fates = {name: ["unknown"] for name in fates}
    assumed = proof.known.assumed | proof.lasting.assumed
    return Findings(
        {part: steps for part, steps in node.items() if steps},
        conclusions,
        fates,
        proof.lasts(),
        uses_values,
        frozenset(assumed),
        proof.known.box,
        frozenset(out),
    )
