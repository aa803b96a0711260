"""The reaction list of an SBML model, by the rules in docs/inputs.md."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._model.network import Network, Reaction, require_size
from ..._support.errors import InputError
from ..._support.notation import counted, name_list
from ..._support.numbers import exact
from ...checker import Rational
from ..tidy import tidy_network
from .document import Document

if TYPE_CHECKING:
    from .meanings import Meanings

_NOTES = {
    "reversible": "read {} as reversible, in both directions",
    "modifiers": "left modifiers out of the complexes of {}",
    "repeated": "added up repeated references to a species in {}",
    "zero": "ignored a zero coefficient in {}",
    "computed": "evaluated computed stoichiometry in {}",
}


class Stoichiometry:
    """Reads each reaction's two sides, and records which import rules changed something."""

    def __init__(self, document: Document) -> None:
        self.document = document
        model = document.model
        self.level = model.getLevel()
        self.species = {s.getId(): s for s in model.getListOfSpecies()}
        if len(self.species) < model.getNumSpecies():
            raise InputError("invalid SBML: two species have the same id")
        self.applied: dict[str, dict[str, None]] = {rule: {} for rule in _NOTES}
        self._assigned = {rule.getVariable() for rule in model.getListOfRules()}
        self._assigned |= {a.getSymbol() for a in model.getListOfInitialAssignments()}
        for event in model.getListOfEvents():
            self._assigned |= {a.getVariable() for a in event.getListOfEventAssignments()}
        self._algebraic = any(rule.isAlgebraic() for rule in model.getListOfRules())

    @cached_property
    def _meanings(self) -> "Meanings":
        from .meanings import Meanings  # sympy is loaded only for computed stoichiometry

        return Meanings(self.document)

    def forward(self, reaction: Any) -> Reaction:
        name = reaction.getId()
        try:
            source = self._side(name, map(reaction.getReactant, range(reaction.getNumReactants())))
            target = self._side(name, map(reaction.getProduct, range(reaction.getNumProducts())))
            return Reaction(source, target, name)
        except InputError as error:
            raise InputError(f"{self.document.place(reaction)}: {error}") from None

    def _side(self, reaction: str, references: Iterator[Any]) -> dict[str, Rational]:
        side: dict[str, Rational] = {}
        for reference in references:
            name = reference.getSpecies()
            if name not in self.species:
                raise InputError(f"the species {name!r} is not declared")
            try:
                x = self._coefficient(reaction, reference)
            except InputError as error:
                raise InputError(f"the stoichiometry of {name}: {error}") from None
            if name in side:
                self.applied["repeated"][reaction] = None
            if not x:
                self.applied["zero"][reaction] = None
            side[name] = side.get(name, 0) + x
        return side

    def _coefficient(self, reaction: str, reference: Any) -> Rational:
        if reference.isSetStoichiometryMath():
            self.applied["computed"][reaction] = None
            return self._meanings.constant(reference.getStoichiometryMath().getMath())
        name = reference.getId()
        if name and (name in self._assigned or (self._algebraic and not reference.getConstant())):
            self.applied["computed"][reaction] = None
            return self._meanings.constant(name)
        if self.level > 2 and not reference.isSetStoichiometry():
            raise InputError("it is missing")
        x = self.document.literals.exact(reference.getStoichiometry())
        if (denominator := reference.getDenominator()) == 1:
            return x
        if denominator == 0:
            raise InputError("its denominator is zero")
        self.applied["computed"][reaction] = None
        return exact(Fraction(x, denominator))


def reaction_list(document: Document) -> Network:
    model = document.model
    if not model.getNumReactions():
        raise InputError(f"there are no reactions{_instead(model)}")
    require_size(model.getNumReactions(), model.getNumSpecies())
    if document.sbml.isPackageEnabled("multi"):
        raise InputError("the multi package describes rules, not reactions; expand them first")
    stoichiometry = Stoichiometry(document)
    reactions = []
    for element in map(model.getReaction, range(model.getNumReactions())):
        if stoichiometry.level > 2 and not element.isSetReversible():
            raise InputError(f"{document.place(element)}: the attribute 'reversible' is missing")
        reactions.append(forward := stoichiometry.forward(element))
        if element.getReversible():
            stoichiometry.applied["reversible"][forward.label] = None
            reactions.append(Reaction(forward.target, forward.source, forward.label))
        if element.getNumModifiers():
            stoichiometry.applied["modifiers"][forward.label] = None
    notes = document.notes + [
        f"{_NOTES[rule].format(counted(len(names), 'reaction'))}: {name_list(names, 5)}"
        for rule, names in stoichiometry.applied.items()
        if names
    ]
    species = stoichiometry.species
    if model.isSetConversionFactor() or any(s.isSetConversionFactor() for s in species.values()):
        notes.append("conversion factors were not used in the reaction list")
    if document.sbml.isPackageEnabled("fbc"):
        notes.append("fbc flux bounds were not used; directions come from 'reversible' alone")
    fixed = {name for name, s in species.items() if s.getBoundaryCondition() or s.getConstant()}
    return tidy_network(reactions, list(species), fixed, notes)


def _instead(model: Any) -> str:
    if model.getPlugin("qual") is not None:
        return ": this is a logical (qual) model"
    if any(rule.isRate() for rule in model.getListOfRules()):
        return ": the model is written as rate rules"
    return " in the model"
