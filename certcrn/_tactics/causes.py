"""Why a fate was not shown, in the words of the model's own reactions."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from .._model.names import display
from .._support.notation import listing, printable
from .._trusted.formulas.algebra import Sum, scaled
from .._trusted.formulas.expressions import Obstacle
from .._trusted.formulas.intervals import POSITIVE, ZERO, Interval, exactly
from .._trusted.formulas.parts import Part
from .._trusted.formulas.views import View
from .._trusted.rules.rates import is_proportional
from .._verdicts.certificate import Document
from ..checker import Rational
from . import budgets
from .faces import faces
from .regions import Case

Names = Mapping[str, str]

NONE = Decimal("1e-300")  # a species is between zero and this
SIZES = ((1, 1), (10**9, 1), (10**9, Fraction(1, 10**9)))  # of a loss's own species, and the rest


def obstacle(kind: str, message: str, **details: object) -> Document:
    return {"kind": kind, "message": message, **details}


OUT_OF_TIME = obstacle("time limit", "the time limit was reached")


def _listed(species: Iterable[str], names: Names, most: int = 6) -> str:
    return listing((display(names, name) for name in species), most)


def signed_obstacle(variables: Iterable[str], names: Names) -> Document:
    message = f"{_listed(variables, names)} may be negative, as a voltage may, and so is no amount"
    return obstacle("signed", f"{message}; dying out and persisting have no meaning for it")


def law_obstacle(view: View) -> Document | None:
    """Name the first law that could not be used."""
    for label, cause in view.obstacles:
        if cause.startswith(f"the event {label} sets"):
            return obstacle("event", cause, event=label)
        kind = "event" if cause.startswith("the event") else "rate law"
        return obstacle(kind, f"the rate of {label} cannot be used: {cause}", reaction=label)
    return None


def consumers(view: View, species: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield each species in turn with each flow that is seen to take it when there is none."""
    flows: dict[str, list[tuple[str, Sum, Rational]]] = {name: [] for name in species}
    for label, law, change in view.flows:
        for name, x in change.items():
            if law and name in flows:
                flows[name].append((label, law, x))
    for name, own in flows.items():
        for label, law, x in own:
            try:
                split = view.splitter.split(law)
            except Obstacle:
                continue
            suspects = [p for p in split if p.sign * x < 0 and dict(p.exponents).get(name, 0) <= 0]
            del suspects[budgets.SUSPECTS :]
            if any(_takes_from_nothing(view, scaled(law, x), name, p) for p in suspects):
                yield name, printable(label)


def _takes_from_nothing(view: View, gain: Sum, name: str, loss: Part) -> bool:
    """Look for a state without the species at which the gain is negative."""
    meaning, needed = view.meaning, dict(loss.exponents)
    for plenty, few in SIZES:
        box = {}
        for k in meaning.leaves_of(gain):
            operator, _, tag = meaning.atoms[k]
            if operator == "variable" and tag == name:
                box[k] = Interval(ZERO, NONE)
            elif operator == "variable":
                box[k] = exactly(plenty if tag in needed else few)
            elif meaning.ranges[k] == POSITIVE:  # the time, or a constant without a value
                box[k] = exactly(plenty if operator == "time" else 1)
        with suppress(Obstacle):
            if meaning.enclose(gain, box).high < 0:
                return True
    return False


def why_not_shown(case: Case, names: Names) -> Document:
    proof = case.strategy.proof
    view, facts, equations = proof.views.view("laws", True), proof.long_run, case.equations
    variables = {*equations.variables}
    unsettled = [name for name in facts.unsettled() if name in variables]
    if equations.signed:
        return signed_obstacle(equations.signed, names)
    if found := law_obstacle(view):
        return found
    for name in (name for name in equations.variables if name in proof.views.upset):
        event = view.meaning.setters[name][0].label
        message = f"the event {event} may set {display(names, name)} to zero or below"
        return obstacle("event", message, event=event)
    for name, label in consumers(view, (s for s in unsettled if s not in facts.surviving)):
        message = f"{label} consumes {display(names, name)} even when there is none"
        return obstacle("runs out", message, reaction=label, species=[name])
    if others := [s for s in unsettled if s in facts.dying | facts.growing]:
        message = f"{_listed(others, names)} dies out or grows, but is no species of the model"
        return obstacle("auxiliary", message, species=others)
    if loose := [name for name in unsettled if name not in facts.bounded]:
        gains = view.making(loose[0])
        maker = f"{printable(gains[0].reaction)} makes " if gains else "the model has "
        message = (
            f"{maker}{display(names, loose[0])}, and its removal was not shown to keep up, "
            f"so {_listed(loose, names)} may pile up"
        )
        return obstacle("no upper bound", message, species=loose)
    for face in faces(facts, view):
        if face := [name for name in face if name in variables]:
            makers = (t.reaction for t in view.making(face[0]))
            how = listing(map(printable, dict.fromkeys(makers)), 3)
            subject = _listed(face, names)
            message = (
                f"making {subject} ({how}) needs {'it' if len(face) == 1 else 'one of them'} to be "
                "there already, and this was not shown to outpace the losses, "
                f"so {subject} may die out"
            )
            return obstacle("no lower bound", message, species=face)
    for name in unsettled:
        losses = view.taking(name)
        fast = [t for t in losses if not is_proportional(facts, t, name)] or losses
        taker = f" against {printable(fast[0].reaction)}" if fast else ""
        message = f"the supply of {display(names, name)} was not shown to hold up{taker}"
        return obstacle("no lower bound", f"{message}, so it may die out", species=unsettled)
    fragile = case.strategy.fragile or equations.variables
    message = f"{_listed(fragile, names)} may reach zero or infinity in finite time"
    return obstacle("may not last", message, species=list(fragile))
