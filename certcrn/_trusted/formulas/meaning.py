"""From the equations' trees to normal forms, with a record of the values that were consulted."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ...checker import Rational
from . import intervals
from .algebra import UNIT, Algebra, Atom, Sum, minus, number, plus, scaled
from .equations import Equations, Event
from .events import last_events
from .expressions import Expr, Obstacle, parts, text
from .intervals import POSITIVE, REAL, Interval, exactly, negate
from .needs import Need, need_of_base
from .trees import as_tree

_HOLDS = {"<": (-1,), "<=": (-1, 0), "==": (0,)}
_RELATIONS = {1: ">", 0: "=", -1: "<"}


def _joined(operator: str, truths: list[bool | None]) -> bool | None:
    """Apply "and", "or" or "not", where None stands for a truth that is not known."""
    if operator == "and" and False in truths:
        return False
    if operator == "or" and True in truths:
        return True
    if None in truths:
        return None
    return not truths[0] if operator == "not" else operator == "and"


class Meaning(Algebra):
    """With ``values``, a parameter is its value. Without, it is an atom, and only its sign is used.

    With ``late``, the forms hold from some time on, after every event that is timed.
    """

    def __init__(
        self,
        equations: Equations,
        poll: Callable[[], None] = lambda: None,
        values: bool = False,
        late: bool = False,
        opens_constants: bool = True,
    ) -> None:
        super().__init__(poll, opens_constants)
        self.equations, self.values, self.late = equations, values, late
        self.pinned: dict[str, None] = {}  # the parameters whose values were used
        self.conditions: dict[Sum, int] = {}  # the constants whose signs were used
        self.needs: dict[tuple[Sum, Need], Expr] = {}  # for what was read to be defined
        self.branches_on_state = False  # whether a condition that was read depends on the state
        self.rounds_state = False  # whether a floor does
        self.time = self.leaf(Atom("time"), POSITIVE, positive=late)
        self.setters: dict[str, list[Event]] = {}
        for event in equations.events:
            for name in event.assignments:
                self.setters.setdefault(name, []).append(event)
        self._whole: dict[int, Interval] = {}  # each atom's range over all times and states
        self._names: dict[str, Sum | str] = {}  # or the obstacle
        self._forms: dict[Expr, Sum] = {}
        self._conditions_read = 0
        for name in equations.variables:
            signed = name in equations.signed
            self._names[name] = self.leaf(
                Atom("variable", (), name), REAL if signed else POSITIVE, not signed
            )

    def of(self, tree: Expr) -> Sum:
        """Return the normal form, or raise Obstacle.

        A formula is worked out once, unless it has a condition: see ``either`` for why.
        """
        if isinstance(tree, str):
            return self._name(tree)
        if not isinstance(tree, tuple):
            return number(tree)
        if (s := self._forms.get(tree)) is None:
            conditions, s = self._conditions_read, self._form(tree)
            if self._conditions_read == conditions:
                self._forms[tree] = s
        return s

    def _form(self, tree: tuple[Any, ...]) -> Sum:
        operator, *trees = tree
        if operator in ("*", "/"):
            sums = [*map(self.of, trees)]
            if operator == "/":
                self._record(Need.NONZERO, sums[1], trees[1])
                sums[1] = self.power(sums[1], -1)
            return self.times(*sums)
        if operator == "unknown":
            raise Obstacle(trees[0])
        if operator == "kappa":
            return self.leaf(Atom("kappa", (), trees[0]), POSITIVE, True)
        if operator in ("time", "pi"):
            return self.time if operator == "time" else self.leaf(Atom("pi"), intervals.PI, True)
        if operator == "piecewise":
            return self._piecewise(trees)
        if operator in (*_HOLDS, "and", "or", "not"):
            holds = self.truth(tree)
            if holds is None:
                return self.either([(), UNIT], tree)
            return UNIT if holds else ()
        sums = [*map(self.of, trees)]
        if operator in ("+", "-"):
            return plus(*sums) if operator == "+" else minus(plus(*sums[:-1]), sums[-1])
        if operator == "^":
            self._record_base(sums[0], trees[0], exponent=sums[1])
            return self.raised(*sums)
        if operator == "ln":
            self._record(Need.POSITIVE, sums[0], trees[0])
        if operator == "floor" and not self.is_stateless(sums[0]):
            self.rounds_state = True
        return self.function(operator, sums)

    def _record(self, need: Need, s: Sum, tree: Expr) -> None:
        if not self.is_positive(s):
            self.needs.setdefault((s, need), tree)

    def _record_base(self, base: Sum, tree: Expr, exponent: Sum) -> None:
        if self.is_positive(base):
            return
        if (e := self.rational(exponent)) is None:
            need = Need.NOT_NEGATIVE if self.is_positive(exponent) else Need.POSITIVE
            self._record(need, base, tree)
        elif exact_need := need_of_base(e):
            self._record(exact_need, base, tree)

    def power(self, s: Sum, e: Rational) -> Sum:
        doubtful = e.numerator < 0 and not self.is_positive(s) and self.is_constant(s)
        if doubtful and self.leaves_of(s) and not self.sign(s):
            raise Obstacle("it divides by a constant that may be zero")
        return super().power(s, e)

    def raised(self, base: Sum, exponent: Sum) -> Sum:
        symbolic = self.is_constant(base) and self.leaves_of(exponent) and self.is_positive(base)
        if not symbolic and (e := self.rational(exponent)) is not None:
            return self.power(base, e)
        return base if base == UNIT else self.atom(Atom("^", (base, exponent)))

    def either(self, options: list[Sum], tag: object) -> Sum:
        """Return something that equals one of the options at each moment. The tag says which."""
        if isinstance(tag, tuple) and any(
            type(x) is tuple and x[0] == "unknown" for x in parts(tag)
        ):
            tag = object()  # two unknowns may differ, though they have the same reason
        same = len(set(options)) == 1
        return options[0] if same else self.atom(Atom("either", tuple(options), tag))

    def _piecewise(self, trees: list[Expr]) -> Sum:
        options = []
        for value, condition in zip(trees[::2], [*trees[1::2], 1], strict=True):
            holds = self.truth(condition)
            options += [] if holds is False else [self.of(value)]
            if holds:
                break
        return self.either(options, ("piecewise", *trees))

    def truth(self, tree: Expr, time: Rational | None = None) -> bool | None:
        """Decide a condition on constants, or on a time that is given or late. Else say None."""
        self._conditions_read += 1
        operator, *trees = tree if isinstance(tree, tuple) else ("",)
        if isinstance(tree, str) and self.is_defined(tree):
            self.poll()
            return self.truth(self.equations.definitions[tree], time)
        if operator in ("and", "or", "not"):
            truths = [self.truth(x, time) for x in trees]
            return _joined(operator, truths)
        try:
            slope, rest = self.in_time(self.of(("-", *trees) if operator in _HOLDS else tree))
        except Obstacle:
            return None
        if not (self.is_stateless(slope) and self.is_stateless(rest)):
            self.branches_on_state = True
        if time is not None:
            sign = self.sign(plus(scaled(slope, time), rest))
        elif slope and self.late and self.is_constant(rest) and (rising := self.sign(slope)):
            sign = rising
        else:
            sign = None if slope else self.sign(rest)
        return None if sign is None else sign in _HOLDS.get(operator, (-1, 1))

    def is_defined(self, name: str) -> bool:
        return name in self.equations.definitions and name not in self.setters

    def in_time(self, s: Sum) -> tuple[Sum, Sum]:
        """Write the sum as slope * time + rest."""
        factor = self.time[0][0][0]
        timed = tuple((product, c) for product, c in s if factor in product)
        return scaled(timed, 1, ((factor[0], -1),)), minus(s, timed)

    def _name(self, name: str) -> Sum:
        if (meaning := self._names.get(name)) is None:
            self._names[name] = f"{name} is set in terms of itself"
            try:
                meaning = self._names[name] = self._setting(name)
            except Obstacle as obstacle:
                meaning = self._names[name] = str(obstacle)
        if isinstance(meaning, str):
            raise Obstacle(meaning)
        return meaning

    def _setting(self, name: str) -> Sum:
        """Return the value of a name that is no variable, with what events may set it to."""
        if name not in self.setters:
            return self._unset(name)
        events, overwritten = self.setters[name], False
        if self.late:
            events, overwritten = last_events(self.always, events)
        options = [] if overwritten else [self._unset(name)]
        for event in events:
            try:  # it is worked out when the event fires, and not late
                value = event.assignments[name]
                steady = self.always.is_constant(self.always.of(value))
            except Obstacle:
                steady = False
            if not steady:
                raise Obstacle(f"the event {event.label} sets {name} to a value that varies")
            options.append(self.of(value))
        return self.either(options, name)

    def _unset(self, name: str) -> Sum:
        if name in self.equations.definitions:
            return self.of(self.equations.definitions[name])
        if (ends := self.equations.parameters[name]) is None:
            return self.leaf(Atom("parameter", (), name), POSITIVE, True)
        low, high = ends
        if (self.values or not low) and low == high:
            self.pinned[name] = None
            return number(low)
        values = Interval(exactly(low).low, exactly(high).high)
        signed = low.numerator > 0 or high.numerator < 0
        if self.values or not signed:
            self.pinned[name] = None
        if high.numerator < 0:  # the atom is then minus the parameter
            return scaled(self.leaf(Atom("parameter", (), name), negate(values), True), -1)
        return self.leaf(Atom("parameter", (), name), values, signed)

    @property
    def always(self) -> "Meaning":
        """The meaning that holds at all times."""
        return self._always if self.late else self

    @cached_property
    def _always(self) -> "Meaning":
        twin = Meaning(self.equations, self.poll, self.values)
        twin.pinned = self.pinned
        return twin

    @property
    def valued(self) -> "Meaning":
        return self if self.values and not self.late else self._valued

    @cached_property
    def _valued(self) -> "Meaning":
        return Meaning(self.equations, self.poll, values=True)

    def tree(self, s: Sum, depth: int | None = None) -> Expr:
        return as_tree(self, self.equations.parameters, s, depth)

    def parameters_in(self, s: Sum) -> list[str]:
        atoms = map(self.atoms.__getitem__, sorted(self.leaves_of(s)))
        return [str(atom.tag) for atom in atoms if atom.operator == "parameter"]

    def pin(self, s: Sum) -> None:
        self.pinned.update(dict.fromkeys(self.parameters_in(s)))

    def _value(self, s: Sum) -> Rational | None:
        if self.leaves_of(s) and not self.values:
            s = self.valued.of(self.tree(s))
        return None if any(product for product, _ in s) else s[0][1] if s else 0

    def rational(self, s: Sum) -> Rational | None:
        """Return the exact value of a constant, if it is rational."""
        if len(s) == 1 and not s[0][0]:
            return s[0][1]
        value = self._value(s) if self.is_constant(s) else None
        if value is not None:
            self.pin(s)
        return value

    def sign(self, s: Sum) -> int | None:
        """Return the sign of a constant, if it is certain."""
        if not self.is_constant(s):
            return None
        for sign in (1, -1):
            if self.is_positive(scaled(s, sign)):
                return sign
        try:
            value = self._value(s)
            low, high = self.enclose(s, {}) if value is None else (value, value)
        except Obstacle:
            return None
        if low <= 0 <= high and value is None:
            return None
        sign = 1 if low > 0 else -1 if high < 0 else 0
        if self.leaves_of(s):
            self.conditions[s] = sign
        return sign

    def requirements(self) -> list[str]:
        """State the values and signs that were consulted, which other parameters must keep."""
        signs = [f"{text(self.tree(s))} {_RELATIONS[x]} 0" for s, x in self.conditions.items()]
        ranges = ((name, self.equations.parameters[name]) for name in self.pinned)
        values = [
            f"{text(name)} = {' .. '.join(map(str, dict.fromkeys(x)))}" for name, x in ranges if x
        ]
        return values + signs + (self.always.requirements() if self.late else [])

    def range_of(self, s: Sum) -> Interval:
        """Enclose the values at all times and states."""
        self.pin(s)
        try:
            return self.enclose(s, {}, self._whole)
        except Obstacle:
            return REAL
