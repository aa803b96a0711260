"""Lower bounds on a formula over a box, by interval arithmetic on the cells of a given grid."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import compress, pairwise
from operator import not_
from typing import Any

from ... import checker
from ...checker import Rational, require
from . import intervals
from .algebra import Atom, Box, Product, Sum, dot, ordered, plus, scaled
from .expressions import Expr, Obstacle
from .hidden import linear_form
from .intervals import DOWN, INFINITY, POSITIVE, REAL, Interval, meet
from .split import Splitter
from .terms import Term, Vector

Cuts = list[tuple[str, list[Decimal]]]


class Estimator:
    def __init__(
        self,
        splitter: Splitter,
        species: Sequence[str],
        flows: list[tuple[str, Sum | None, Vector]],
        hidden: Mapping[str, Expr],
    ) -> None:
        self.splitter, self.meaning, self.flows = splitter, splitter.meaning, flows
        variables = (self.meaning.atom(Atom("variable", (), name)) for name in species)
        self.number = {name: x[0][0][0][0] for name, x in zip(species, variables, strict=True)}
        self._changers: dict[str, list[int]] = {name: [] for name in species}
        for index, (_, _, change) in enumerate(flows):
            for name in change:
                self._changers[name].append(index)
        self.relations = {}  # for each hidden species, c and w such that c + w . x = 0
        for name, formula in hidden.items():
            constant, weights = linear_form(self.meaning, formula)
            self.relations[name] = constant, weights | {name: -1}
        self._products: dict[Product, Product] = {}
        self._brackets: dict[tuple[int, Product], int] = {}
        self._terms: dict[Product, list[Term] | None] = {}
        self._speeds: dict[str, Sum] = {}
        self._solutions: dict[str, dict[str, Sum]] = {}
        self._answers: dict[object, Decimal] = {}

    def monotone(self, product: Product) -> Product:
        """Write x / (K + x) as 1 / (K/x + 1), whose interval is exact."""
        if product not in self._products:
            meaning, factors = self.meaning, dict(product)
            for j, e in product:
                if e < 0 and meaning.atoms[j].operator == "+":
                    inner, shift = [dict(p) for p, _ in meaning.atoms[j].operands[0]], []
                    for k in [k for k, a in factors.items() if a > 0 and meaning.positive[k]]:
                        if (moved := min(factors[k], -e * max([p.get(k, 0) for p in inner]))) > 0:
                            factors[k] -= moved
                            shift.append((k, -moved if e == -1 else Fraction(moved) / e))
                    factors[j] -= e
                    j = self._bracket(j, tuple(shift)) if shift else j
                    factors[j] = factors.get(j, 0) + e
            self._products[product] = ordered(factors.items())
        return self._products[product]

    def _bracket(self, j: int, by: Product) -> int:
        """Return the bracket that holds what another does, times a product."""
        if (j, by) not in self._brackets:
            inner = scaled(self.meaning.atoms[j].operands[0], 1, by)
            self._brackets[j, by] = self.meaning.atom(Atom("+", (inner,)))[0][0][0][0]
        return self._brackets[j, by]

    def enclose(self, s: Sum, box: Box, known: dict[int, Interval] | None = None) -> Interval:
        """``known`` keeps the atoms' intervals, for further sums over the same box."""
        self.meaning.poll()
        try:
            return self.meaning.enclose(tuple([(self.monotone(p), c) for p, c in s]), box, known)
        except (Obstacle, ArithmeticError):  # the latter only if the box is empty
            return REAL

    def around(self, box: Mapping[str, Interval]) -> Mapping[str, Interval]:
        """Return a box whose enclosures hold for the solutions that are in this one.

        A solution that slides along a jump has a mixture of the rates on both sides, so these
        must be enclosed just outside the box too. Only a floor tells the two boxes apart: the
        other functions are continuous, and each branch of a condition is enclosed everywhere.
        """
        if not self.meaning.rounds_state:
            return box
        return {name: intervals.neighbourhood(side) for name, side in box.items()}

    def numbered(self, box: Mapping[str, Interval]) -> dict[int, Interval]:
        return {self.number[name]: x for name, x in box.items() if name in self.number}

    def names_in(self, s: Sum) -> set[object]:
        """Return the species and parameters that a sum reads, and TIME if it reads that."""
        return {self.meaning.atoms[k].tag for k in self.meaning.leaves_of(s)}

    def related(self, hidden: str, box: Mapping[str, Interval]) -> dict[str, Interval]:
        """Solve a hidden species' relation for each species in it, over the box."""
        constant, w = self.relations[hidden]
        if hidden not in self._solutions:
            rests = ((name, plus(constant, self.form({**w, name: 0}))) for name in w)
            self._solutions[hidden] = {s: scaled(x, -1 / Fraction(w[s])) for s, x in rests}
        sides = self.numbered({name: box[name] for name in w if name in box})
        return {name: self.enclose(s, sides) for name, s in self._solutions[hidden].items()}

    def within(
        self, box: Mapping[str, Interval], sides: Mapping[str, Interval]
    ) -> dict[str, Interval]:
        """Cut a box down to the sides, and to what they imply by way of hidden species."""
        box = {**box, **{name: meet(x, box.get(name, POSITIVE)) for name, x in sides.items()}}
        for hidden in (h for h, (_, w) in self.relations.items() if w.keys() & sides):
            if all(low <= high for low, high in box.values()):
                box |= {
                    s: meet(x, box.get(s, POSITIVE)) for s, x in self.related(hidden, box).items()
                }
        return box

    def cut_atom(self, name: str) -> int | None:
        """Return the number of a species, or of a positive parameter that has no one value."""
        k = self.meaning.numbers.get(Atom("parameter", (), name))
        return k if k is not None and self.meaning.positive[k] else self.number.get(name)

    def least(self, s: Sum, box: Box, cuts: Cuts) -> Decimal:
        """Return a lower bound on the sum. It depends only on the sides that the sum reads."""
        sides = tuple([box.get(k) for k in sorted(self.meaning.leaves_of(s))])
        question = s, sides, tuple([(name, tuple(points)) for name, points in cuts])
        if (answer := self._answers.get(question)) is None:
            answer = self._answers[question] = self._least(s, box, cuts, {})
        return answer

    def _least(self, s: Sum, box: Box, cuts: Cuts, known: dict[int, Interval]) -> Decimal:
        """Take the summands with the first name cell by cell, factoring out a power of it."""
        if not (s and cuts):
            return self.enclose(s, box, known).low
        (name, points), *rest = cuts
        if (k := self.cut_atom(name)) is None:
            return self._least(s, box, rest, known)
        holds = [any(k in self.meaning.leaves[j] for j, _ in product) for product, _ in s]
        inside, outside = tuple(compress(s, holds)), tuple(compress(s, map(not_, holds)))
        low, high = box.get(k) or self.meaning.ranges[k]
        ends = [low, *sorted(x for x in points if low < x < high), high] if inside else []
        powers = [dict(product).get(k, 0) for product, _ in inside] or [0]
        forms = {
            a: scaled(inside, 1, ((k, -a),) if a else ()) for a in {0, min(powers), max(powers)}
        }
        worst = INFINITY if inside else Decimal(0)
        for cell in (Interval(*pair) for pair in pairwise(ends)):
            in_cell, atoms = (box, known) if cell == (low, high) else ({**box, k: cell}, {})
            options = (
                (intervals.power(cell, a), self._least(form, in_cell, rest, atoms))
                for a, form in forms.items()
            )
            lows = (intervals.multiply(x, Interval(y, INFINITY)).low for x, y in options)
            worst = min(worst, max(lows))
        return DOWN.add(worst, self._least(outside, box, rest, known))

    def terms_of(self, product: Product) -> list[Term] | None:
        """Split a product into terms that change nothing, or return None if that fails."""
        if product not in self._terms:
            try:
                self._terms[product] = [
                    Term(dict(x.exponents), {}, tuple(map(dict, x.denominator)), x.ceiling)
                    for x in self.splitter.split(((product, 1),))
                ]
            except Obstacle:
                self._terms[product] = None
        return self._terms[product]

    def form(self, p: Vector) -> Sum:
        """Return p . x."""
        return ordered((((self.number[name], 1),), x) for name, x in p.items())

    def speed(self, linear: Vector, logs: Vector) -> Sum:
        """Return the derivative of linear . x + logs . ln x, or raise Obstacle."""
        summands = [scaled(self._speed(s), q, ((self.number[s], -1),)) for s, q in logs.items()]
        if len(linear) == 1:
            summands += [scaled(self._speed(name), x) for name, x in linear.items()]
        else:
            summands.append(self._derivative(linear))
        return summands[0] if len(summands) == 1 else plus(*summands)

    def _speed(self, name: str) -> Sum:
        if name not in self._speeds:
            self._speeds[name] = self._derivative({name: 1})
        return self._speeds[name]

    def _derivative(self, p: Vector) -> Sum:
        summands = []
        for index in {index for name in p for index in self._changers[name]}:
            self.meaning.poll()
            label, law, change = self.flows[index]
            if x := dot(p, change):
                if law is None:
                    raise Obstacle(f"the rate of {label} is not known")
                summands.append(scaled(law, x))
        return plus(*summands)

    def shares(self, s: Sum, p: Vector) -> tuple[dict[str, Sum], Sum]:
        """Write s as a rest plus the sum of x_i times a share, over the species of p."""
        shares: dict[str, list[tuple[Product, Rational]]] = {name: [] for name in sorted(p)}
        names, rest = {self.number[name]: name for name in p}, []
        for product, c in s:
            power, k = max(((e, k) for k, e in product if k in names), default=(0, 0))
            if power > 0:
                shares[names[k]].append((ordered([*product, (k, -1)]), c))
            else:
                rest.append((product, c))
        return {name: ordered(share) for name, share in shares.items()}, tuple(rest)


def read_cuts(value: Any) -> Cuts:
    cuts = []
    for name, points in checker.pairs(value, "the cuts"):
        require(type(name) is str, "a cut needs a name")
        numbers = map(checker.number, checker.items(points, "the cuts of a species"))
        cuts.append((name, [intervals.exactly(x).low for x in numbers]))
    return cuts
