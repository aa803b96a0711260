"""The facts that a proof has so far, and the sign that can be read off a formula with them."""

from enum import Enum
from fractions import Fraction
from functools import reduce

from ...checker import CertificateError, require
from ..formulas import signs
from ..formulas.expressions import Expr, text
from ..formulas.signs import NONNEGATIVE, POSITIVE, Level, Sign
from .calculus import Calculus


class Regime(Enum):
    """What "eventually" means in a ledger's facts.

    The parameters are fixed, and so is the class: the value of each total. The constants in a fact,
    such as the d of "eventually g >= d", are the same for all the solutions that it is about.
    """

    FINITE_TIME = "towards the end of one solution that has a finite life"
    LONG_RUN = "from some time on, for each solution of the class"
    ONE_SOLUTION = "from some time on, for one solution"
    WHILE_RARE = "late enough, once some amounts have been small enough for long enough"


def difference(a: Expr, b: Expr) -> Expr:
    """The formula under which a comparison of a with b is filed."""
    return a if b == 0 else ("-", a, b)


class Ledger:
    """A fact is filed under a formula as it is written, and says nothing of an equal one.

    Only a - b and b - a share their facts. Each name that is not defined has a fact.
    """

    def __init__(self, calculus: Calculus, regime: Regime, facts: dict[Expr, Sign]) -> None:
        self.calculus, self.regime, self.facts = calculus, regime, facts
        self._signs: dict[Expr, Sign] = {}  # what sign() has found since the last new fact

    def copy(self, regime: Regime | None = None) -> "Ledger":
        return Ledger(self.calculus, regime or self.regime, dict(self.facts))

    def add(self, tree: Expr, sign: Sign) -> None:
        self.facts[tree] = signs.both(self.facts.get(tree, signs.ANY), sign)
        self._signs.clear()

    def assume(self, condition: Expr) -> None:
        """Add an inequality between constants."""
        match condition:
            case ("<" | "<=" as relation, a, b) if self.calculus.is_constant(condition):
                self.require_defined(difference(b, a))
                level = signs.FIRM if relation == "<" else NONNEGATIVE
                self.add(difference(b, a), signs.at_least(level))
            case _:
                raise CertificateError("a condition is no inequality between constants")

    def require_defined(self, tree: Expr) -> None:
        self.sign(tree)

    def require(self, tree: Expr, wanted: Sign, failure: str) -> None:
        require(self.sign(tree).implies(wanted), failure)

    def level(self, tree: Expr) -> Level:
        return self.sign(tree).below

    def sign(self, tree: Expr) -> Sign:
        """Read the sign off the formula, or raise CertificateError if it may be undefined."""
        if (known := self._signs.get(tree)) is None:
            self.calculus.poll()
            known = signs.both(self._by_form(tree), self.facts.get(tree, signs.ANY))
            match tree:
                case ("-", a, b):
                    opposite = self.facts.get(("-", b, a), signs.ANY)
                    known = signs.both(known, signs.negative(opposite))
            self._signs[tree] = known
        return known

    def _by_form(self, tree: Expr) -> Sign:
        if (value := self.calculus.number(tree)) is not None:
            return signs.of_number(value)
        match tree:
            case str() if tree in self.calculus.definitions:
                return self.sign(self.calculus.definitions[tree])
            case str():
                require(tree in self.facts, f"a formula uses {tree[:40]!a}, which is not declared")
                return signs.ANY
            case ("pi",):
                return signs.SETTLED
            case ("time",):
                if self.regime is Regime.FINITE_TIME:
                    return Sign(NONNEGATIVE, signs.BOUNDED)
                return signs.at_least(signs.LARGE)
            case ("sin" | "cos", a):
                self.require_defined(a)
                return signs.FINITE
            case ("+" | "-", 1, ("sin" | "cos", a)):
                self.require_defined(a)
                return Sign(NONNEGATIVE, signs.BOUNDED)
            case ("+", *summands):
                return reduce(signs.plus, map(self.sign, summands))
            case ("-", a):
                return signs.negative(self.sign(a))
            case ("-", a, b):
                return signs.plus(self.sign(a), signs.negative(self.sign(b)))
            case ("*", *factors):
                return reduce(signs.times, map(self.sign, factors))
            case ("/", a, b):
                return signs.times(self.sign(a), self._inverse(b))
            case ("^", base, e) if (n := self.calculus.whole_exponent(e)) is not None:
                return _power(self.sign(base) if n >= 0 else self._inverse(base), abs(n))
            case ("^", base, e):
                return signs.exponential(signs.times(self.sign(e), self._logarithm(base)))
            case ("exp", a):
                return signs.exponential(self.sign(a))
            case ("ln", a):
                return self._logarithm(a)
        assert not isinstance(tree, int | Fraction)
        raise CertificateError(f"the rules with formulas do not cover '{tree[0]}'")

    def _inverse(self, tree: Expr) -> Sign:
        sign = self.sign(tree)
        if sign.below < POSITIVE and sign.above < POSITIVE:
            raise CertificateError(f"the divisor {text(tree)[:60]} is not shown to be other than 0")
        return signs.inverse(sign)

    def _logarithm(self, tree: Expr) -> Sign:
        if self.level(tree) < POSITIVE:
            raise CertificateError(f"{text(tree)[:60]} is not shown to be positive")
        return signs.logarithm(self.sign(tree))


def _power(base: Sign, n: int) -> Sign:
    if n == 0:
        return signs.SETTLED
    even = signs.square(_power(base, n // 2))
    return signs.times(even, base) if n % 2 else even
