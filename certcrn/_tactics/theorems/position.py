"""Where a proof stands: its steps, its facts, and the conditions that they have needed."""

from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

from ..._trusted.formulas import signs
from ..._trusted.formulas.expressions import Expr
from ..._trusted.formulas.signs import Sign
from ..._trusted.theorems.ledger import Ledger, Regime
from ..._trusted.theorems.pointwise import take_steps
from ..._trusted.theorems.proof import RULES_OF
from ..._trusted.theorems.steps import Equal
from ...checker import CertificateError
from .constants import Constants
from .effort import Effort
from .field import EPSILON
from .remembering import Remembering
from .terms import Shape, Terms, over
from .trees import multiplied, summed

STEP_COST = 150  # of having the checker take a step, in units of work


class Quantity(NamedTuple):
    """A formula under which facts are filed, and its terms."""

    tree: Expr
    terms: Terms


class _Counts(NamedTuple):
    """How much of what writing constants has added is known to a ledger."""

    conditions: int = 0
    lemmas: int = 0
    small: int = 0


class Position:
    """A tactic works in a position of its own, and hands it back with the step that it has found.

    ε is one constant throughout. Which formulas it must keep positive is settled at the end.
    """

    def __init__(self, ledger: Ledger, constants: Constants, effort: Effort) -> None:
        self.ledger, self.constants, self.effort = ledger, constants, effort
        self.field = constants.field
        self.steps: list[Any] = []
        self.facts: list[Quantity] = []  # those of which the ledger knows more than their form
        self.zeros: list[Terms] = []  # a total's formula less its name, which is the same thing
        self.groups: list[Quantity] = []  # sums that a modeller would call a population
        self.memo: dict[object, Any] = {}  # what has been worked out since the last new fact
        self._assumed = _Counts()
        ledger.add(EPSILON, signs.SETTLED)

    def inner(self, regime: Regime | None = None, constants: Constants | None = None) -> "Position":
        """Return a position with the same facts, and no steps yet."""
        ledger = self._synced().copy(regime)
        twin = Position(ledger, constants or self.constants.copy(), self.effort)
        twin.facts, twin.zeros, twin.groups = list(self.facts), self.zeros, self.groups
        twin._assumed = self._assumed
        return twin

    def _synced(self) -> Ledger:
        """Tell the ledger of the conditions that writing constants has added."""
        if self._assumed != _counts(self.constants):
            _assume(self.ledger, self.constants, self._assumed)
            self._assumed = _counts(self.constants)
        return self.ledger

    def sound_lemmas(self) -> list[Equal]:
        """Return the lemmas that do not rest on a condition that was dropped."""
        lemmas = self.constants.lemmas
        return [x for x in lemmas if self.sign(x.witness).below >= signs.NONNEGATIVE]

    def sign(self, tree: Expr) -> Sign:
        try:
            return self._synced().sign(tree)
        except CertificateError:
            return signs.ANY

    def has(self, k: int, sign: Sign) -> bool:
        return self.sign(self.field.trees[k]).implies(sign)

    def species(self, k: int) -> Quantity:
        return Quantity(self.field.trees[k], self.field.species(k))

    def suppose(self, quantity: Quantity, sign: Sign) -> None:
        self.ledger.add(quantity.tree, sign)
        self.note(quantity)

    def note(self, quantity: Quantity) -> None:
        """Let later steps use what the ledger now has on this quantity."""
        if len(quantity.terms) > 1 and quantity not in self.facts:
            self.facts.append(quantity)
        self.memo.clear()

    def take(
        self, *steps: Any, found_in: "Position | None" = None, may_assume: bool = True
    ) -> bool:
        """Have the checker take the steps, under as few new conditions as will do."""
        constants = (found_in or self).constants.copy()
        ledger = self._after(steps, constants)
        if ledger is None:
            return False
        for condition in reversed(constants.conditions[len(self.constants.conditions) :]):
            fewer = constants.copy()
            fewer.conditions.remove(condition)
            if (other := self._after(steps, fewer)) is not None:
                ledger, constants = other, fewer
            elif not may_assume:
                return False
        self.ledger, self.constants = ledger, constants
        self._assumed = _counts(constants)
        self.steps += steps
        self.memo.clear()
        return True

    def _after(self, steps: tuple[Any, ...], constants: Constants) -> Ledger | None:
        self.effort.spend(STEP_COST * sum(1 + len(getattr(step, "steps", ())) for step in steps))
        ledger = self._synced().copy()
        calculus = ledger.calculus
        assert isinstance(calculus, Remembering)
        calculus.spend = self.effort.spend
        try:
            _assume(ledger, constants, self._assumed)
            take_steps(ledger, steps, RULES_OF[ledger.regime])
        except CertificateError:
            return None
        finally:
            calculus.spend = None
        return ledger

    # Terms, and their signs.

    def shape_sign(self, shape: Shape) -> Sign:
        """A share such as x/(x + y) shows more as 1/(1 + y/x), which piece() makes use of."""
        if shape not in self.memo:
            self.effort.spend(20)
            sign = self.sign(self.field.shape_tree(shape))
            if shape.divisors and all(self.has(k, _POSITIVE) for k in _generators(shape)):
                terms = self._flipped(shape)
                self.effort.spend(10 * len(terms))
                flipped = self.terms_sign(terms)
                if flipped.implies(_POSITIVE):
                    sign = signs.both(sign, signs.inverse(flipped))
            self.memo[shape] = sign
        return self.memo[shape]  # type: ignore[no-any-return]

    def _flipped(self, shape: Shape) -> Terms:
        one = self.field.constant(self.field.one)
        return over(self.field.cleared(one, dict(shape.divisors)), Shape(shape.exponents))

    def terms_sign(self, terms: Terms) -> Sign:
        """Return the sign that sum_tree() would show."""
        each = (
            self.shape_sign(shape)
            if self.constants.sign(c) > 0
            else signs.negative(self.shape_sign(shape))
            for shape, c in terms.items()
        )
        return reduce(signs.plus, each, signs.ZERO)

    def piece(self, shape: Shape) -> Expr:
        tree = self.field.shape_tree(shape)
        if shape.divisors and not self.sign(tree).implies(self.shape_sign(shape)):
            self.take(Equal(tree, ("/", 1, self.sum_tree(self._flipped(shape)))))
        return tree

    def sum_tree(self, terms: Terms) -> Expr:
        """Write the terms, gains first, so that the sign of each shows."""
        ordered = sorted(terms.items(), key=lambda term: -self.constants.sign(term[1]))
        return summed([multiplied(self.constants.tree(c), self.piece(s)) for s, c in ordered])

    def quantity(self, terms: Terms) -> Quantity:
        """Call it as the model does, if the model has a name for it."""
        for tree, known in (*self.groups, *self.field.divisors):
            if known == terms:
                return Quantity(tree, terms)
        return Quantity(self.sum_tree(dict(sorted(terms.items(), reverse=True))), terms)

    def total(self, species: Iterable[int]) -> Quantity:
        return self.quantity({self.field.shape(k): self.field.one for k in species})


_POSITIVE = signs.at_least(signs.POSITIVE)


def _generators(shape: Shape) -> list[int]:
    return [k for k, e in enumerate(shape.exponents) if e]


def _counts(constants: Constants) -> _Counts:
    return _Counts(len(constants.conditions), len(constants.lemmas), len(constants.small))


def _assume(ledger: Ledger, constants: Constants, already: _Counts) -> None:
    new = constants.conditions[already.conditions :]
    for condition in new:
        ledger.assume(condition.inequality)
    for lemma in constants.lemmas[0 if new else already.lemmas :]:
        with suppress(CertificateError):  # it may rest on a condition that was dropped
            ledger.add(lemma.formula, ledger.sign(lemma.witness))
    falling = ledger.copy()
    falling.facts[EPSILON] = Sign(signs.POSITIVE, signs.ALMOST)
    for tree in constants.small[already.small :]:
        if falling.level(tree) >= signs.FIRM:
            ledger.add(tree, signs.SETTLED)
