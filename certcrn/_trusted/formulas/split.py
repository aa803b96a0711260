"""A rate law as a signed sum of parts, of which only signs and exponents are kept."""

from fractions import Fraction
from functools import reduce

from ...checker import Rational
from .algebra import UNIT, Product, Sum, minus, plus, scaled
from .expressions import Obstacle, text
from .meaning import Meaning
from .parts import (
    Part,
    added,
    both,
    bounding,
    leading_in_time,
    monomials_below,
    multiplied,
    one_of,
    power_of_time,
    raised,
)
from .terms import TIME, Needs

FAINT = Part(floor=None)
MAX_QUOTIENTS = 600
DECAY = -16  # exp(-t) is at most a constant times this power of t


class Splitter:
    """With ``finite``, the bounds on kappa need hold only on bounded intervals of time."""

    def __init__(self, meaning: Meaning, finite: bool = False) -> None:
        self.meaning, self.finite = meaning, finite
        self._known: dict[Sum, list[Part] | str] = {}  # or the obstacle

    def split(self, s: Sum) -> list[Part]:
        """Return the parts, or raise Obstacle with what could not be bounded."""
        if len(s) != 1:
            return self._remembered(s)
        plain, others = self._factors(*s[0])
        return self._remembered(s) if others else [plain]

    def _remembered(self, s: Sum) -> list[Part]:
        if (parts := self._known.get(s)) is None:
            self.meaning.poll()
            try:
                parts = self._known[s] = self._split(s)
            except Obstacle as obstacle:
                parts = self._known[s] = str(obstacle)
        if isinstance(parts, str):
            raise Obstacle(parts)
        return parts

    def _split(self, s: Sum) -> list[Part]:
        meaning = self.meaning
        if (sign := meaning.sign(s) if s else 0) is not None:
            return [Part(sign)] if sign else []
        ranged: list[Part] = []
        if meaning.is_stateless(s):
            is_timed = meaning.leaves_of(meaning.time) <= meaning.leaves_of(s)
            if is_timed or not meaning.is_positive(s):
                ranged = self._by_range(s, mixed=True)
        if ranged and (ranged[0].floor is not None or not meaning.late):
            return ranged
        try:
            parts = self._by_structure(s)
        except Obstacle:
            if parts := self._by_range(s, mixed=False):
                return parts
            raise
        return ranged if ranged and len({part.sign for part in parts}) > 1 else parts

    def _by_range(self, s: Sum, mixed: bool) -> list[Part]:
        low, high = self.meaning.range_of(s)
        if low.is_infinite() or high.is_infinite():
            return []
        if low >= 0 or high <= 0:
            return [Part(1 if low >= 0 else -1, floor=frozenset() if low and high else None)]
        return [Part(1), Part(-1)] if mixed else []  # (law + c) - c, for a large c

    def _multiplied(self, left: list[Part], right: list[Part]) -> list[Part]:
        """A fate has many steps, so it gives up sooner than permanence on long denominators."""
        size = monomials_below(left) * monomials_below(right)
        if (self.finite or self.meaning.late) and size > MAX_QUOTIENTS:
            raise Obstacle(f"it expands to more than {MAX_QUOTIENTS} terms")
        return multiplied(left, right)

    def _factors(self, product: Product, c: Rational) -> tuple[Part, list[Sum]]:
        """Return the part for the coefficient and the positive names, and each other factor."""
        atoms, positive = self.meaning.atoms, self.meaning.positive
        monomial: list[tuple[str, Rational]] = []
        others: list[Sum] = []
        for k, e in product:
            operator, _, name = atoms[k]
            if not (positive[k] and operator in ("variable", "parameter", "kappa")):
                others.append(((((k, e),), 1),))
            elif operator == "variable":
                monomial.append((str(name), e))
        return Part(1 if c.numerator > 0 else -1, tuple(sorted(monomial))), others

    def _by_structure(self, s: Sum) -> list[Part]:
        if len(s) > 1:
            summands = s if self.meaning.is_stateless(s) else self.meaning.grouped(s)
            parts = added(part for summand in summands for part in self.split((summand,)))
            return leading_in_time(parts) if self.meaning.late else parts
        ((product, c),) = s
        if len(product) > 1 or c != 1:
            plain, others = self._factors(product, c)
            return reduce(self._multiplied, map(self._remembered, others), [plain])
        ((k, e),) = product
        operator, operands, name = self.meaning.atoms[k]
        if e != 1:
            return self._power(operands[0] if operator == "+" else ((((k, 1),), 1),), e)
        if operator == "variable":
            raise Obstacle(f"{name} may be negative")
        if operator == "time" and (self.meaning.late or self.finite):
            return [Part(1, ((TIME, 1),)) if self.meaning.late else FAINT]
        if operator == "time":
            raise Obstacle("it depends on time in a way that could not be bounded")
        if parts := self._function(operator, operands):
            return parts
        if operator in ("+", "either", "min", "max"):
            return one_of([self.split(x) for x in operands])
        raise Obstacle(f"{self._shown(s)} could not be bounded")

    def _function(self, operator: str, operands: tuple[Sum, ...]) -> list[Part]:
        meaning = self.meaning
        if operator == "exp":
            return self._exponential(operands[0])
        if operator == "^":
            base, exponent = operands
            growth = meaning.sign(minus(base, UNIT)) if meaning.sign(base) == 1 else None
            if growth is None:
                raise Obstacle(f"the exponent {self._shown(exponent)} is not a rational constant")
            return self._exponential(scaled(exponent, growth))
        if operator == "abs" and len({part.sign for part in self.split(operands[0])}) == 1:
            return [part._replace(sign=1) for part in self.split(operands[0])]
        if operator == "ln" and meaning.is_positive(u := operands[0]):
            if meaning.is_positive(minus(u, UNIT)):
                return self._logarithm(minus(u, UNIT))
            losses = multiplied([Part(-1)], self._logarithm(meaning.power(u, -1)))
            return added(self._logarithm(u) + losses)  # ln u = ln(1 + u) - ln(1 + 1/u)
        return []

    def _logarithm(self, u: Sum) -> list[Part]:
        """ln(1 + u) exceeds u / (1 + u), by at most a constant times u / (1 + u)^(1/2)."""
        times, power = self.meaning.times, self.meaning.power
        firm, excess = (times(u, power(plus(UNIT, u), e)) for e in (-1, Fraction(-1, 2)))
        return added(self.split(firm) + multiplied([FAINT], self.split(excess)))

    def _power(self, base: Sum, e: Rational) -> list[Part]:
        parts = self.split(base)
        signs = {part.sign for part in parts}
        if len(signs) == 2 and e in range(1, 21):
            return reduce(multiplied, [parts] * int(e))
        if len(signs) == 2 or (signs == {-1} and e.denominator > 1):
            role = "a denominator" if e < 0 else "the base of a power"
            raise Obstacle(f"{self._shown(base)} is {role} and may not be positive")
        sign = -1 if signs == {-1} and e % 2 else 1
        return [part._replace(sign=sign) for part in raised(parts, e)]

    def _exponential(self, exponent: Sum) -> list[Part]:
        needs: dict[int, Needs | None] = {1: frozenset(), -1: frozenset()}
        decays = False
        for part in self.split(exponent):
            needs[part.sign] = both(needs[part.sign], bounding(part))
            if part.sign < 0 and part.floor == frozenset() and (power_of_time(part) or 0) > 0:
                decays = True
        if (ceiling := needs[1]) is None:
            raise Obstacle("an exponential could not be bounded")
        return [Part(1, ((TIME, DECAY),) if decays else (), ((),), ceiling, needs[-1])]

    def _shown(self, s: Sum) -> str:
        shown = text(self.meaning.tree(s, depth=4))
        return shown if len(shown) <= 80 else shown[:77] + "..."
