"""Exactly what a conclusion is about: the starts, the kinetics, the parameters and the class."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .._model.model import Model, contents_of
from .._printer import Printer
from .._printer.documents import Text, say, text
from .._printer.system import declared_in, value_line
from .._support.deadline import Deadline
from .._tactics.cones import Cone, total
from .._trusted.formulas.domain import SLIDING, has_jumps
from .._trusted.formulas.equations import Range
from .._trusted.formulas.expressions import Expr
from .._trusted.formulas.meaning import Meaning
from .._trusted.formulas.terms import Vector, frozen
from .._trusted.formulas.views import View
from .wording import Room

MAX_CONSERVED = 12  # that are named
MAX_CONDITION = 300  # symbols in a constant whose sign is stated; a longer one keeps its values
START = "every species starts positive"
MASS_ACTION = (
    "the kinetics is κ-variable mass action: each rate is its source's monomial times a factor "
    "that stays between positive constants"
)
OWN_LAWS = "the rates are the model's own laws, defined at all positive states"
CONJECTURE = (
    "the Permanence Conjecture, that every endotactic network is permanent; it has no "
    "refereed proof"
)


class Needs(NamedTuple):
    """What a proof by signs takes from the parameters, beyond the sign of each."""

    values: Mapping[str, Range]
    conditions: tuple[Expr, ...]

    @classmethod
    def of(cls, meanings: Iterable[Meaning]) -> "Needs":
        values: dict[str, Range] = {}
        conditions: dict[Expr, None] = {}
        for meaning in (x for m in meanings if not m.values for x in (m, m.always)):
            kept = [*meaning.pinned]
            for s, sign in meaning.conditions.items():
                if meaning.size(s) > MAX_CONDITION:
                    kept += meaning.parameters_in(s)
                    continue
                tree = meaning.tree(s)
                conditions[("<", 0, tree) if sign > 0 else ("<" if sign else "==", tree, 0)] = None
            values |= {key: x for key in kept if (x := meaning.equations.parameters[key])}
        return cls(values, tuple(conditions))

    def freedom(self, printer: Printer, room: Room, claims: str = "") -> Text:
        """Say which other values of the parameters a proof covers. ``claims`` is a plural noun."""
        lines = (value_line(printer.symbol(key), ends) for key, ends in self.values.items())
        fixed, kept = room.fit(lines, 100), room.fit(map(printer.of, self.conditions), 100)
        if fixed:
            opening = say("{} rest on {}, but the other", claims or "the steps", fixed)
        else:
            opening = text(claims and f"{claims} need no values: ", "the")
        free = "parameters may have any values that keep their signs"
        return say("{} {}{}", opening, free, kept and say(" and keep {}", kept))


def hidden_sums(view: View) -> list[Vector]:
    """Find what the rates conserve and the reactions alone do not, since it shrinks the class."""
    vectors = {frozen(term.change): term.change for term in view.terms}
    others = [change for _, _, change in view.flows if change and frozen(change) not in vectors]
    if not others:
        return []
    cone = Cone(view.species, vectors.values(), True, Deadline(None), {*view.species})
    conserved: list[Vector] = []
    for change in others:
        if len(conserved) <= MAX_CONSERVED and (p := cone.positive_on(change)):
            conserved.append(p)
            cone.require(change)
            cone.require(total([change], -1))
    return conserved


def class_line(conserved: list[Vector], printer: Printer, room: Room) -> Text:
    sums = room.fit(map(printer.form, conserved[:MAX_CONSERVED]), 200, "; ")
    return text(
        "the bounds are the same only for starts that agree on all that the rates conserve, "
        "which includes ",
        sums,
        "; and more" * (len(conserved) > MAX_CONSERVED),
    )


def permanence_assumptions(model: Model | None, view: View | None, conclusion: str) -> list[str]:
    """Without a model, the terms are taken as they stand."""
    if model is None:
        return [START, "the rates are the terms written in the certificate, and so is the class"]
    if contents_of(model).laws is None:
        return [START, MASS_ACTION]
    if view is None:
        return [START, OWN_LAWS]
    printer, room = Printer(declared_in(view.meaning.equations), model.names), Room(True)
    lines = [START, OWN_LAWS, Needs.of([view.meaning]).freedom(printer, room).plain]
    if has_jumps(view.meaning):
        lines.append(SLIDING)
    if conclusion == "permanent" and (conserved := hidden_sums(view)):
        lines.append(class_line(conserved, printer, room).plain)
    return lines
