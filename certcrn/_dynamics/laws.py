"""A model's differential equations: flows, each a rate law and what it changes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import sympy

from .._formats.sbml.document import Document
from .._formats.sbml.meanings import Meanings
from .._formats.sbml.reactions import Stoichiometry
from .._formulas import Constants, Expr
from .._model.network import Complex, Network, Reaction, change
from .._support.deadline import Deadline
from .._support.errors import InputError
from .._support.notation import name_list
from .._support.numbers import combination
from ..checker import Rational
from .split import Splitter
from .terms import KineticSystem, Term


class Unsupported(InputError):
    """The model has something that the equations below cannot express, or a law cannot be split."""

    def __init__(self, message: str, kind: str = "", **details: str) -> None:
        super().__init__(message)
        self.kind, self.details = kind, details


@dataclass
class Equations:
    """dx/dt is the sum, over the flows, of the law times the reaction's vector."""

    variables: dict[str, Expr]
    flows: list[tuple[Reaction, Expr]]
    constants: Constants
    notes: list[str] = field(default_factory=list)
    initial: dict[str, Rational] = field(default_factory=dict)  # amounts, where they are known
    placeholders: list[str] = field(default_factory=list)  # names whose value 1 was made up

    @classmethod
    def mass_action(cls, network: Network) -> "Equations":
        """Give the reactions the constants k1, k2 and so on, in order, each with the value 1."""
        variables = {name: sympy.Symbol(name, positive=True) for name in network.species}
        prefix = "k"
        while any(f"{prefix}{k + 1}" in variables for k in range(len(network.reactions))):
            prefix += "_"
        equations = cls(variables, [], Constants())
        for k, reaction in enumerate(network.reactions, 1):
            powers = (variables[name] ** sympy.Rational(x) for name, x in reaction.source.items())
            law = sympy.Mul(equations.constants.declare(f"{prefix}{k}", 1), *powers)
            equations.flows.append((reaction, law))
        return equations

    def system(self, deadline: Deadline) -> KineticSystem:
        """Split each law into terms. Flows with the very same law are one flow."""
        splitter = Splitter(self.constants, {x: name for name, x in self.variables.items()})
        by_law: dict[Expr, list[Reaction]] = {}
        for reaction, law in self.flows:
            if change(reaction):
                by_law.setdefault(law, []).append(reaction)
        terms: dict[Term, None] = {}
        for law, reactions in by_law.items():
            deadline.poll()
            label = reactions[0].label
            vector = combination(*((1, change(reaction)) for reaction in reactions))
            for part in _attempt(label, partial(splitter.split, law)) if vector else ():
                term = Term(
                    Complex(dict(part.exponents)),
                    Complex(combination((part.sign, vector))),
                    tuple(Complex(dict(m)) for m in part.denominator),
                    tuple(sorted(part.ceiling)),
                    None if part.floor is None else tuple(sorted(part.floor)),
                    label,
                )
                terms.setdefault(term)
        return KineticSystem(tuple(self.variables), tuple(terms))


def _attempt(label: str, work: Callable[[], Any]) -> Any:
    try:
        return work()
    except (InputError, RecursionError) as error:
        cause = str(error) if isinstance(error, InputError) else "it is nested too deeply"
        kind = "event" if cause.startswith("the event") else "rate law"
        raise Unsupported(
            f"the rate of {label} cannot be used: {cause}", kind, reaction=label
        ) from None


def equations_of(document: Document, deadline: Deadline) -> Equations:
    """Return the equations for the species' amounts, and for what else has a rate rule."""
    try:
        model, meanings = document.model, Meanings(document)
    except InputError as error:
        raise Unsupported(str(error), "rule") from None
    _require_differential(document, meanings)
    stoichiometry = Stoichiometry(document)
    species = [name for name in stoichiometry.species if meanings.is_state(name)]
    factors = {}
    for name in species:
        _require_no_event(meanings, name)
        _attempt(name, partial(meanings.guarded, partial(meanings.of, name)))
        factor = stoichiometry.species[name].getConversionFactor() or model.getConversionFactor()
        factors[name] = _attempt(name, partial(meanings.constant, factor)) if factor else 1
    flows = []
    for element in model.getListOfReactions():
        deadline.poll()
        reaction = stoichiometry.forward(element)
        sides = (reaction.source, reaction.target)
        for name in (name for side in sides for name in side if name in meanings.rules):
            if not stoichiometry.species[name].getBoundaryCondition():
                raise Unsupported(f"{name} is set both by a rule and by reactions", "rule")
        source, target = (
            {s: factors[s] * x for s, x in side.items() if s in factors and s not in meanings.rules}
            for side in sides
        )
        if source != target:
            law = _attempt(
                reaction.label, partial(meanings.guarded, partial(meanings.rate, element))
            )
            flows.append((Reaction(source, target, reaction.label), law))
    equations = Equations({}, flows, meanings.constants)
    _add_rate_rules(meanings, equations)
    if not equations.variables:
        raise Unsupported("no species has a differential equation", "rule")
    for name in equations.variables:
        if (amount := _initial_amount(meanings, name)) is not None:
            equations.initial[name] = amount
    if empty := [name for name in species if equations.initial.get(name, 1) <= 0]:
        equations.notes.append(f"the file's own start is not positive for {name_list(empty, 5)}")
    if others := [name for name in stoichiometry.species if not meanings.is_state(name)]:
        equations.notes.append(f"fixed or set by a rule, and not covered: {name_list(others, 5)}")
    if meanings.from_start:
        names = name_list(meanings.from_start, 5)
        equations.notes.append(f"held at the values that the file's own start gives them: {names}")
    return equations


def _require_differential(document: Document, meanings: Meanings) -> None:
    if meanings.has_algebraic_rules:
        raise Unsupported("the model has an algebraic rule", "rule")
    for reaction in document.model.getListOfReactions():
        if reaction.getFast():
            name = reaction.getId()
            raise Unsupported(f"the reaction {name} is marked fast", "rate law", reaction=name)
    for package in ("arrays", "distrib", "dyn", "spatial"):
        if document.sbml.isPackageEnabled(package) or document.sbml.isSetPackageRequired(package):
            raise Unsupported(f"the model uses the SBML package {package}", "rule")


def _require_no_event(meanings: Meanings, name: str) -> None:
    for event, _ in meanings.events.get(name, ()):
        raise Unsupported(f"the event {event} sets {name}", "event", event=event)


def _add_rate_rules(meanings: Meanings, equations: Equations) -> None:
    """Take in each variable that a law reads, and the variables that its own rule reads."""
    while waiting := [name for name in meanings.variables if name not in equations.variables]:
        for name in waiting:
            equations.variables[name] = meanings.variables[name]
            if name not in meanings.rules:
                continue
            _require_no_event(meanings, name)
            label = f"the rule for {name}"
            if (
                meanings.model.getSpecies(name) is None
                and (_initial_amount(meanings, name) or 0) <= 0
            ):
                raise Unsupported(f"{name} has a rate rule and does not start positive", "rule")
            formula = partial(meanings.formula, meanings.rules[name].getMath())
            law = _attempt(label, partial(meanings.guarded, formula)) * meanings.volume(name)
            equations.flows.append((Reaction({}, {name: 1}, label), law))


def _initial_amount(meanings: Meanings, name: str) -> Rational | None:
    try:
        amount = meanings.guarded(lambda: meanings.of(name, True) * meanings.volume(name, True))
    except InputError:
        return None
    return meanings.constants.rational(amount)
