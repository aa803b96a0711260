"""What each name in an SBML model stands for, as a sympy expression."""

from collections.abc import Callable, Iterable
from typing import Any

import libsbml
import sympy

from ..._formulas import TIME, Constants, Expr
from ..._support.errors import InputError
from ...checker import Rational
from .document import Document
from .mathml import Translator

_LEVEL_1_CONSTANTS = ("pi", "true", "false", "exponentiale", "inf", "infinity", "nan", "notanumber")


def _unique(what: str, entries: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for name, element in entries:
        if not name or name in result:
            cause = f"there is more than one {what} for {name}" if name else f"one {what} has no id"
            raise InputError(f"invalid SBML: {cause}")
        result[name] = element
    return result


class Meanings:
    """Expands rules, functions and initial assignments down to three kinds of symbol.

    They are constants (in ``constants``, with their values), time, and state variables (in
    ``variables``). A species' variable is its amount; in a formula its id is usually a
    concentration, so it comes out divided by its compartment's size.
    """

    def __init__(self, document: Document) -> None:
        self.document, self.model = document, document.model
        model = self.model
        self.constants = Constants()
        self.variables: dict[str, Expr] = {}
        self.translator = Translator(document, self.constants)
        self.rules = _unique(
            "rule", ((r.getVariable(), r) for r in model.getListOfRules() if not r.isAlgebraic())
        )
        self.has_algebraic_rules = any(r.isAlgebraic() for r in model.getListOfRules())
        self.initial_assignments = _unique(
            "initial assignment", ((a.getSymbol(), a) for a in model.getListOfInitialAssignments())
        )
        self.events: dict[str, list[tuple[str, Any]]] = {}
        for k, event in enumerate(model.getListOfEvents(), 1):
            for assignment in event.getListOfEventAssignments():
                entry = (event.getId() or f"number {k}", assignment.getMath())
                self.events.setdefault(assignment.getVariable(), []).append(entry)
        lists = [
            model.getListOfCompartments(),
            model.getListOfSpecies(),
            model.getListOfParameters(),
            model.getListOfFunctionDefinitions(),
        ]
        for reaction in model.getListOfReactions():
            references = (*reaction.getListOfReactants(), *reaction.getListOfProducts())
            lists += [[reaction], [reference for reference in references if reference.getId()]]
        self.elements = _unique("element", ((e.getId(), e) for elements in lists for e in elements))
        if "" in self.events:
            raise InputError("invalid SBML: an event assignment has no variable")
        for name in self.elements if model.getLevel() == 1 else ():
            if name.lower() in _LEVEL_1_CONSTANTS:
                raise InputError(f"in a Level 1 formula, libSBML takes {name} for a constant")
        # The constants that were worked out from the file's start.
        self.from_start: dict[str, None] = {}
        self._start_readers: set[str] = set()
        self._start_reads = 0
        self._known: dict[tuple[str, bool], Expr | None] = {}

    def guarded(self, translate: Callable[[], Expr]) -> Expr:
        """Translate one whole formula, within the limits on size and depth."""
        self.translator.nodes = 0
        try:
            return translate()
        except RecursionError:
            raise InputError(
                "the formula is nested too deeply, or a function calls itself"
            ) from None

    def constant(self, what: Any) -> Rational:
        """Return the exact value of a name or a syntax tree that never changes."""
        expression = self.guarded(
            lambda: self.of(what) if isinstance(what, str) else self.formula(what)
        )
        if not self.constants.covers(expression):
            raise InputError("it varies with time or with the state")
        value = self.constants.rational(expression)
        if value is None:
            raise InputError("it is not a rational number within the limit on digits")
        return value

    def formula(
        self, node: Any, initially: bool = False, local: dict[str, Any] | None = None
    ) -> Expr:
        def lookup(name: str) -> Expr:
            if local and name in local:
                reaction = local[name].getAncestorOfType(libsbml.SBML_REACTION).getId()
                return self._literal(
                    f"{reaction}.{name}", local[name].isSetValue(), local[name].getValue()
                )
            return self.of(name, initially)

        return self.translator.translate(node, lookup, sympy.Integer(0) if initially else TIME)

    def rate(self, reaction: Any, initially: bool = False) -> Expr:
        law = reaction.getKineticLaw()
        if law is None or not law.isSetMath():
            raise InputError("it has no rate law")
        parameters = (
            law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
        )
        return self.formula(
            law.getMath(),
            initially,
            _unique("local parameter", ((p.getId(), p) for p in parameters)),
        )

    def of(self, name: str, initially: bool = False) -> Expr:
        key, reads = (name, initially), self._start_reads
        if key not in self._known:
            self._known[key] = None
            try:
                self._known[key] = self._work_out(name, initially)
            except BaseException:
                del self._known[key]
                raise
        meaning = self._known[key]
        if meaning is None:
            raise InputError(f"{name} is defined in terms of itself")
        if initially and (
            self._start_reads > reads or name in self._start_readers or self.is_state(name)
        ):
            self._start_readers.add(name)
            self._start_reads += 1
        self.translator.spend(self.constants.size(meaning))
        return meaning

    def is_state(self, name: str) -> bool:
        """Tell whether a differential equation governs the name."""
        if name in self.rules:
            return bool(self.rules[name].isRate())
        element = self.elements[name]
        return isinstance(element, libsbml.Species) and not (
            element.getBoundaryCondition() or element.getConstant()
        )

    def volume(self, name: str, initially: bool = False) -> Expr:
        """Return the ratio of a name's amount to its value in formulas."""
        element = self.elements[name]
        if not isinstance(element, libsbml.Species) or element.getHasOnlySubstanceUnits():
            return sympy.Integer(1)
        return self._size(element, initially)

    def _size(self, species: Any, initially: bool) -> Expr:
        compartment = self.model.getCompartment(species.getCompartment())
        if (
            compartment is not None
            and species.getLevel() == 2
            and not compartment.getSpatialDimensions()
        ):
            return sympy.Integer(1)
        size = self.of(species.getCompartment(), initially)
        if not self.constants.covers(size):
            raise InputError(f"the size of the compartment {species.getCompartment()} varies")
        if self.constants.sign(size) != 1:
            raise InputError(
                f"the size of the compartment {species.getCompartment()} is not positive"
            )
        return size

    def _work_out(self, name: str, initially: bool) -> Expr:
        element, rule = self.elements.get(name), self.rules.get(name)
        if element is None or isinstance(element, libsbml.FunctionDefinition):
            raise InputError(f"{name} is not declared")
        if isinstance(element, libsbml.Reaction):
            return self.rate(element, initially)
        if rule is not None and rule.isAssignment():
            return self.formula(rule.getMath(), initially)
        if self.has_algebraic_rules and not element.getConstant():
            raise InputError(f"{name} may vary by an algebraic rule")
        if initially:
            return self._initial(name, element)
        if self.is_state(name):
            return self.variables.setdefault(name, sympy.Symbol(name, positive=True)) / self.volume(
                name
            )
        self.volume(name)  # a fixed amount in a varying compartment is no constant
        options = [self.of(name, True)]
        if name in self._start_readers:
            # A zero here would remove terms that every positive start brings back.
            if self.constants.sign(options[0]) != 1:
                raise InputError(f"{name} comes from the file's own start, and is not positive")
            self.from_start[name] = None
        for event, node in self.events.get(name, ()):
            try:
                options.append(self.formula(node))
                fixed = self.constants.covers(options[-1])
            except InputError:
                fixed = False
            if not fixed:
                raise InputError(f"the event {event} sets {name} to a value that varies")
        return self.translator.either(*options)

    def _initial(self, name: str, element: Any) -> Expr:
        if name in self.initial_assignments:
            return self.formula(self.initial_assignments[name].getMath(), True)
        # The initial value of a variable must not share the variable's symbol.
        label = f"{name}(0)" if self.is_state(name) else name
        if isinstance(element, libsbml.Species):
            volume = self.volume(name, True)
            if element.isSetInitialAmount():
                return self._literal(label, True, element.getInitialAmount()) / volume
            given = element.isSetInitialConcentration()
            value = self._literal(label, given, element.getInitialConcentration())
            return value * self._size(element, True) / volume
        if isinstance(element, libsbml.Compartment):
            # Simulators take a size that is not given as 1.
            return self._literal(label, True, element.getSize() if element.isSetSize() else 1.0)
        if isinstance(element, libsbml.SpeciesReference):
            if element.isSetStoichiometryMath():
                return self.formula(element.getStoichiometryMath().getMath(), True)
            given = element.getLevel() < 3 or element.isSetStoichiometry()
            return (
                self._literal(label, given, element.getStoichiometry()) / element.getDenominator()
            )
        return self._literal(label, element.isSetValue(), element.getValue())

    def _literal(self, name: str, given: bool, value: float) -> Expr:
        if not given:
            raise InputError(f"{name} has no value")
        return self.constants.declare(name, self.document.literals.exact(value))
