"""From the steps that a search took to a short proof, and the claims that it supports."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from .._support.deadline import Deadline
from .._support.numbers import written
from .._trusted.formulas.intervals import POSITIVE, Interval, hull
from .._trusted.formulas.terms import frozen
from .._trusted.formulas.views import VIEWS, Views
from .._trusted.replay.proof import Conclusion, Proof
from .._verdicts.certificate import Document
from .cones import Cone
from .pruning import (
    MAX_PRUNED,
    MAX_PRUNED_IF_SMALL,
    MAX_PRUNED_TERMS,
    NUMBERS,
    fewer_numbers,
    fewer_steps,
    rounded,
    showing_the_same,
)
from .simplest import is_small, plainest, plainest_lasting
from .trails import Trail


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
            name: [written(Fraction(x)) if x.is_finite() else None for x in rounded(side)]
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


def finest_view(steps: Iterable[Document]) -> str:
    """Return the view whose terms fix the class that the steps are about."""
    return max((step.get("view", "laws") for step in steps), key=VIEWS.index, default="laws")


def changes_class(views: Views, steps: list[Document]) -> bool:
    """Tell whether a sum that is conserved in the long run may change before then."""
    if views.is_autonomous:
        return False
    late, early = (views.view(finest_view(steps), x) for x in (True, False))
    jumps = [{name: 1} for name in late.species if name in early.meaning.setters]
    cone = Cone(late.species, (t.change for t in late.terms), True, Deadline(None), late.changers)
    same = {frozen(term.change) for term in late.terms}
    moves = (term.change for term in early.terms if frozen(term.change) not in same)
    return any(map(cone.positive_on, (*moves, *jumps)))


def _shortened(start: Trail, steps: list[Document], deadline: Deadline) -> list[Document]:
    if not is_small(start.proof):
        return fewer_steps(start, steps, deadline, MAX_PRUNED)
    steps = fewer_steps(start, steps, deadline, MAX_PRUNED_IF_SMALL)
    plain = plainest(start, steps, showing_the_same(start, steps, deadline))
    return steps if plain == steps else fewer_steps(start, plain, deadline, MAX_PRUNED_IF_SMALL)


def findings_of(
    found: Proof,
    parts: dict[str, list[Document]],
    further: list[Document],
    pruning: Deadline | None,
) -> Findings:
    """Say what the steps show, and leave out those that the claims do not need, if there is time.

    ``found`` is the proof that the search built. It is taken again if it may know more, or less.
    """
    views, node, steps = found.views, dict(parts), parts["steps"]
    pruning = pruning if len(views.view("laws", True).terms) <= MAX_PRUNED_TERMS else None
    trail = Trail(found)
    if pruning and is_small(found):
        node["lasting"] = plainest_lasting(found, node["lasting"])
    if pruning or further or any(step["rule"] == "runs_out" for step in steps):
        trail = Trail(Proof(views, None))
        trail.proof.lasting, trail.proof.staying = found.lasting, found.staying
        trail, node["steps"] = trail.along(_shortened(trail, steps, pruning) if pruning else steps)
    proof = trail.proof
    conclusions, fates = proof.conclusions(), proof.fates()
    if conclusions[0][0] == "permanent" and changes_class(views, node["steps"]):
        conclusions = conclusions[1:]
    uses_values = finest_view(step for part in node.values() for step in part) == "values"
    kept = set(map(id, node["steps"]))
    further = [x for x in steps if x["rule"] in NUMBERS and id(x) not in kept] + further
    most = MAX_PRUNED_IF_SMALL if is_small(proof) else MAX_PRUNED
    further = fewer_numbers(trail, further, pruning, most) if pruning else further
    trail, node["further"] = trail.along(further)
    proof = trail.proof
    out = {x["species"] for x in node["steps"] + node["further"] if x["rule"] == "runs_out"}
    if views.upset:  # they would be about solutions that an event may never let last
        fates = {name: ["unknown"] for name in fates}
    return Findings(
        {part: steps for part, steps in node.items() if steps},
        conclusions,
        fates,
        proof.lasts(),
        uses_values,
        frozenset(proof.assumed()),
        proof.long_run.box,
        frozenset(out),
    )
