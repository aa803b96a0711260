"""The sign of a trusted estimate, guessed in floating point.

A search for a level asks for one sum many times, with one side of the box moving. So the sum is
turned into nodes once, and a node is worked out again only if it reads what has moved. Where
rounding may decide the sign there is no guess. A level found this way still has to pass its rule.
"""

from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from functools import lru_cache
from math import inf

from ..._trusted.formulas import intervals
from ..._trusted.formulas.algebra import Box, Product, Sum, ordered
from ..._trusted.formulas.estimates import Estimator
from ..._trusted.formulas.expressions import Obstacle
from ..._trusted.formulas.intervals import Interval
from ...checker import Rational

Ends = tuple[float, float]

LEAST, MOST = 1e-250, 1e250  # the sizes that leave some room for a product
CANCELLED = 1e-9  # a sum below this share of its summands may have any sign


class Unsure(ArithmeticError):
    pass


def _float(x: Decimal | Rational) -> float:
    if x and not LEAST < abs(guess := float(x)) < MOST and x not in (inf, -inf):
        raise Unsure
    return guess if x else 0.0


@lru_cache(maxsize=2**12)
def _ends(side: Interval) -> Ends:
    return _float(side.low), _float(side.high)


class Reading(dict["Node", Ends]):
    """The values of nodes over a box, of which the ``moving`` sides change from time to time."""

    def __init__(self, box: Box, moving: Collection[int]) -> None:
        self.box, self._moving = box, frozenset(moving)
        self._stale: list[Node] = []

    def __missing__(self, node: "Node") -> Ends:
        ends = self[node] = node.value(self)
        if not self._moving.isdisjoint(node.leaves):
            self._stale.append(node)
        return ends

    def move(self, box: Box) -> None:
        self.box = box
        while self._stale:
            del self[self._stale.pop()]

    def least(self, node: "Node") -> float | None:
        try:
            return self[node][0]
        except (ArithmeticError, Obstacle):
            return None


class Node:
    __slots__ = ("leaves", "value")

    def __init__(self, leaves: frozenset[int], value: Callable[[Reading], Ends]) -> None:
        self.leaves, self.value = leaves, value


def _over(parts: Sequence[Node], value: Callable[[Reading], Ends]) -> Node:
    return Node(frozenset().union(*[part.leaves for part in parts]), value)


def _total(summands: Sequence[tuple[float, Node]], top_matters: bool = True) -> Node:
    def value(reading: Reading) -> Ends:
        low = high = below = above = 0.0
        for c, node in summands:
            a, b = reading[node]
            a, b = (c * a, c * b) if c > 0 else (c * b, c * a)
            low, high, below, above = low + a, high + b, below + abs(a), above + abs(b)
        high = high if top_matters else inf
        if not (abs(low) >= CANCELLED * below and abs(high) >= CANCELLED * above):
            raise Unsure
        return low, high

    return _over([node for _, node in summands], value)


def _product(factors: Sequence[Node]) -> Node:
    def value(reading: Reading) -> Ends:
        low = high = 1.0
        for factor in factors:
            a, b = reading[factor]
            if low >= 0 <= a:
                low, high = low * a, high and b and high * b
            else:
                corners = [x and y and x * y for x in (low, high) for y in (a, b)]
                low, high = min(corners), max(corners)
        return low, high

    return factors[0] if len(factors) == 1 else _over(factors, value)


def _power(base: Node, exponent: Rational) -> Node:
    def value(reading: Reading) -> Ends:
        a, b = reading[base]
        if a < 0 or not b:
            return _ends(intervals.power(Interval(Decimal(a), Decimal(b)), exponent))
        e = float(exponent)
        x, y = a**e if a else 0.0 if e > 0 else inf, b**e
        if (a and not LEAST < x < MOST) or (b < inf and not LEAST < y < MOST):
            raise Unsure
        return (x, y) if e > 0 else (y, x)

    return base if exponent == 1 else Node(base.leaves, value)


def _function(name: str, operands: Sequence[Node]) -> Node:
    def value(reading: Reading) -> Ends:
        sides = [Interval(*map(Decimal, reading[operand])) for operand in operands]
        return _ends(intervals.function(name, sides))

    return operands[0] if name == "+" else _over(operands, value)


def _best(forms: Sequence[Node]) -> Node:
    return _over(forms, lambda reading: (max([reading[form][0] for form in forms]), inf))


def _unsure(_: Reading) -> Ends:
    raise Unsure


class Gauges:
    """Makes the nodes for one estimator, and shares them."""

    def __init__(self, estimator: Estimator) -> None:
        self._estimator, self._meaning = estimator, estimator.meaning
        self._factors: dict[tuple[int, Rational], Node] = {}
        self._products: dict[Product, Node] = {}

    def least(self, s: Sum, cuts: Sequence[int]) -> Node:
        """Follow ``Estimator.least``, for cuts that only factor out these atoms."""
        try:
            return self._least([(_float(c), product) for product, c in s], cuts)
        except ArithmeticError:
            return Node(frozenset(), _unsure)

    def _least(self, summands: list[tuple[float, Product]], cuts: Sequence[int]) -> Node:
        leaves, parts = self._meaning.leaves, []
        for depth, k in enumerate(cuts, 1):
            inside: list[tuple[float, Product]] = []
            summands, rest = [], summands
            for summand in rest:
                holds = True in [k in leaves[j] for j, _ in summand[1]]
                (inside if holds else summands).append(summand)
            powers = [dict(product).get(k, 0) for _, product in inside]
            forms = []
            for a in {0, min(powers), max(powers)} if inside else ():
                shifted = [(c, ordered((*p, (k, -a)))) for c, p in inside] if a else inside
                form = self._least(shifted, cuts[depth:])
                forms.append(_product([self._factor(k, a), form]) if a else form)
            parts += [(1.0, _best(forms))] if forms else []
        monotone = self._estimator.monotone
        return _total(parts + [(c, self._product(monotone(p))) for c, p in summands], False)

    def _product(self, product: Product) -> Node:
        if (node := self._products.get(product)) is None:
            node = self._products[product] = _product([self._factor(*x) for x in product])
        return node

    def _factor(self, k: int, e: Rational) -> Node:
        if (node := self._factors.get((k, e))) is None:
            node = self._factors[k, e] = self._atom(k) if e == 1 else _power(self._factor(k, 1), e)
        return node

    def _atom(self, k: int) -> Node:
        if (whole := self._meaning.ranges.get(k)) is not None:
            return Node(frozenset([k]), lambda reading: _ends(reading.box.get(k) or whole))
        name, operands, _ = self._meaning.atoms[k]
        if name == "floor" and self._meaning.rounds_state:  # a float cannot see just past a jump
            return Node(self._meaning.leaves[k], _unsure)
        sums = ([(_float(c), self._product(product)) for product, c in s] for s in operands)
        return _function(name, list(map(_total, sums)))
