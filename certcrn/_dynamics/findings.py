"""From the steps that a search took to a short proof, and the claims that it supports."""

from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import NamedTuple

from .._support.deadline import Deadline
from .._support.numbers import written
from .._trusted.intervals import POSITIVE, Interval, hull
from .._trusted.proof import Conclusion, Proof
from .._trusted.replay import PARTS
from .._trusted.terms import frozen
from .._trusted.views import VIEWS, Views
from .._verdicts.certificate import Document
from ..checker import CertificateError
from .cones import Cone

MAX_PRUNED = 20  # steps; each is left out in turn, so longer lists stay as they are
NUMBERS = ("at_most", "at_least", "identity", "runs_out")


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
            name: _rounded(side)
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


def _rounded(side: Interval) -> list[str | None]:
    ways = (Context(3, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    return [
        written(Fraction(way.plus(x))) if x.is_finite() else None
        for way, x in zip(ways, side, strict=True)
    ]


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


def _pruned(steps: list[Document], outcome: Callable[[list[Document]], object]) -> list[Document]:
    if 0 < len(steps) <= MAX_PRUNED:
        wanted = outcome(steps)
        for k in reversed(range(len(steps))):
            if outcome(fewer := steps[:k] + steps[k + 1 :]) == wanted:
                steps = fewer
    return steps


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
    views: Views,
    hidden: Document | None,
    parts: dict[str, list[Document]],
    further: list[Document],
    prune: bool,
) -> Findings:
    """Take the steps again, without those that the claims do not need."""
    proof = Proof(views, hidden)
    node = {part: _taken(proof, part, parts[part]) for part in PARTS[:2]}

    def again(part: str, steps: list[Document]) -> Proof:
        twin = Proof(views, hidden)
        twin.lasting, twin.staying, twin.known = proof.lasting, proof.staying, proof.known.copy()
        _taken(twin, part, steps)
        return twin

    def shown(steps: list[Document]) -> object:
        twin = again("steps", steps)
        return twin.conclusions(), twin.fates()

    steps = parts["steps"]
    if prune and len(steps) > MAX_PRUNED:  # the early rounds of bounds are often of no use
        last = {(x["rule"], str(x.get("weights"))): x for x in steps if x["rule"] in NUMBERS}
        fewer = [x for x in steps if x["rule"] not in NUMBERS or x in last.values()]
        steps = fewer if len(fewer) <= MAX_PRUNED and shown(fewer) == shown(steps) else steps
    steps = _pruned(steps, shown) if prune else steps
    for k, step in enumerate(steps):
        if prune and step.get("steps"):
            steps = _without_needless_suppositions(steps, k, shown)
    node["steps"] = _taken(proof, "steps", steps)
    conclusions, fates = proof.conclusions(), proof.fates()
    if conclusions[0][0] == "permanent" and _changes_class(views, node["steps"]):
        conclusions = conclusions[1:]
    uses_values = proof.by_signs is not None
    further = [x for x in parts["steps"] if x["rule"] in NUMBERS and x not in steps] + further

    def numbers(steps: list[Document]) -> object:
        known = again("further", steps).known
        return {name: _rounded(side) for name, side in known.box.items()}, known.failing

    node["further"] = _taken(proof, "further", _pruned(further, numbers) if prune else further)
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


def _without_needless_suppositions(
    steps: list[Document], k: int, outcome: Callable[[list[Document]], object]
) -> list[Document]:
    def with_inner(inner: list[Document]) -> list[Document]:
        return [*steps[:k], {**steps[k], "steps": inner}, *steps[k + 1 :]]

    return with_inner(_pruned(steps[k]["steps"], lambda inner: outcome(with_inner(inner))))
