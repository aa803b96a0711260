"""Finding a formula that is equal to some terms, and whose form shows how far above zero it is."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from ..._trusted.formulas import signs
from ..._trusted.formulas.expressions import Expr
from ..._trusted.formulas.signs import ALMOST, BOUNDED, FIRM, LARGE, Level, Sign
from .limits import Reduced, gap_to, gaps_tree, reduced
from .position import Position, Quantity
from .programs import Column, solve
from .ratios import Number, Ratio
from .terms import Shape, Terms, added, collected, less, over, product, scaled, shifted
from .trees import multiplied, negated, summed

TIE = fmpq(1, 2**40)  # the cost of using a fact, so that a plainer witness wins a tie
MARGIN = "margin"  # the row that adds up the parts that stay above a positive number
MAX_COLUMNS = 1500
MAX_DIGITS = 12  # of a number that takes the place of ε


class Unknown(NamedTuple):
    """Terms of which any multiple may be added, or any that is not negative."""

    terms: Terms
    is_free: bool = False
    cost: Number = TIE


class Part(NamedTuple):
    """A summand of a witness: a fact or 1, times a shape, times a constant of the given sign."""

    fact: Quantity
    shape: Shape
    sign: int
    level: Level


class Program:
    """Writes target + multiples of the unknowns as a sum of parts that each have a level.

    All is multiplied by the divisors, and the coefficients of each monomial are then compared.
    ``raised`` multiplies by a divisor some more times, which lets more polynomials through (Pólya).
    """

    def __init__(
        self,
        position: Position,
        target: Terms,
        unknowns: Sequence[Unknown] = (),
        raised: dict[int, int] | None = None,
        with_limits: bool = True,
    ) -> None:
        self.position, self.field = position, position.field
        self.target, self.unknowns, self.with_limits = target, unknowns, with_limits
        self._left = [self._reduced(x).terms for x in (target, *(u.terms for u in unknowns))]
        self.common: dict[int, int] = {}
        for k, e in (x for terms in self._left for shape in terms for x in shape.divisors):
            self.common[k] = max(e, self.common.get(k, 0))
        for k, e in (raised or {}).items():
            self.common[k] = self.common.get(k, 0) + e
        self.divisors = tuple(sorted(self.common.items()))
        self._rows = [self.field.cleared(terms, self.common) for terms in self._left]
        self._cleared: dict[object, tuple[Quantity, Terms]] = {}  # keeps the fact's id in use
        self._columns: dict[object, Terms] = {}
        self.one = Quantity(1, self.field.constant(self.field.one))
        self._facts = [*position.facts, *(Quantity(0, terms) for terms in position.zeros)]

    def _reduced(self, terms: Terms) -> Reduced:
        return reduced(self.position, terms) if self.with_limits else Reduced(terms, {})

    def _entries(self, part: Part) -> Terms:
        fact, shape, sign, _ = part
        if (key := (id(fact.terms), shape.divisors)) not in self._cleared:
            under = Shape(self.field.unit.exponents, shape.divisors)
            terms = shifted(self._reduced(fact.terms).terms, under)
            self._cleared[key] = fact, self.field.cleared(terms, self.common)
        if (place := (id(fact.terms), shape, sign)) not in self._columns:
            entries = shifted(self._cleared[key][1], Shape(shape.exponents))
            self._columns[place] = entries if sign > 0 else scaled(entries, -1)
        return self._columns[place]

    def _signed(self, fact: Quantity, shape: Shape, needed: Level) -> Iterator[Part]:
        sign = signs.times(self.position.sign(fact.tree), self.position.shape_sign(shape))
        for side, level in ((1, sign.below), (-1, sign.above)):
            if level >= needed:
                yield Part(fact, shape, side, level)

    def _squares(self, needed: Level) -> Iterator[Quantity]:
        """Where c x^2 - a x has to be bounded below and x is not, offer (x - a/c)^2."""
        field, position, target = self.field, self.position, self._left[0]
        for k in range(len(field.variables)) if needed == BOUNDED else ():
            a, c = (target.get(field.shape(k, e), field.zero) for e in (1, 2))
            sign = position.constants.sign
            if (
                sign(c) > 0 > sign(a)
                and c.is_plainly_signed()
                and not position.has(k, signs.FINITE)
            ):
                gap = gap_to(position, position.species(k), a.by_sign()[1] / c)
                yield Quantity(("^", gap.tree, 2), product(gap.terms, gap.terms))

    def _parts(self, needed: Level) -> list[Part]:
        """Multiply each fact by whatever takes one of its terms to a term that is there."""
        shapes = dict.fromkeys(shape for terms in self._left for shape in terms)
        rows = dict.fromkeys(row for terms in self._rows for row in terms)
        near = [*shapes, *(Shape(row.exponents, self.divisors) for row in rows)]
        lowest = [
            min(0, *es)
            for es in zip(self.field.unit.exponents, *(s.exponents for s in near), strict=True)
        ]
        parts = [*self._signed(self.one, self.field.unit, FIRM)]
        parts += [part for shape in shapes for part in self._signed(self.one, shape, FIRM)]
        for fact in self._facts:
            left, gaps = self._reduced(fact.terms)
            if any(shape.divisors for shape in left) or self.field.constant_of(left) is not None:
                continue
            multipliers = {self.field.unit: None} | {s.over(m): None for s in near for m in left}
            self.position.effort.spend(5 * len(multipliers))
            for shape in multipliers:
                fits = all(e >= low for e, low in zip(shape.exponents, lowest, strict=True))
                if fits and (not gaps or self.position.shape_sign(shape).implies(signs.FINITE)):
                    parts += self._signed(fact, shape, needed)
        parts += [Part(x, self.field.unit, 1, signs.NONNEGATIVE) for x in self._squares(needed)]
        rows |= dict.fromkeys(row for part in parts for row in self._entries(part))
        slack = (Shape(row.exponents, self.divisors) for row in rows)
        parts += [part for shape in slack for part in self._signed(self.one, shape, needed)]
        return [*{(id(p.fact.terms), p.shape, p.sign): p for p in parts}.values()]

    def solutions(self, level: Level) -> Iterator[tuple[list[Ratio], list[tuple[Part, Ratio]]]]:
        """Yield the unknowns' values and the parts. For FIRM there are several ways to try."""
        if level < FIRM:
            yield from self._solve(self._parts(level), None, None)
            return
        epsilon = self.field.generator(self.field.epsilon)
        degree = max((c.top.degrees()[self.field.epsilon] for c in self.target.values()), default=0)
        quantities = [*self._facts, *map(self.position.species, range(self.field.size))]
        is_large = any(max(self.position.sign(x.tree)) == LARGE for x in quantities)
        for needed, strong in ((BOUNDED, LARGE), (ALMOST, FIRM))[not is_large :]:
            parts = self._parts(needed)
            if all(part.level < strong for part in parts):
                continue
            if tight := [*self._solve(parts, strong, epsilon ** (int(degree) + 1))]:
                yield from self._solve(parts, strong, None)
                yield from tight

    def _solve(
        self, parts: list[Part], strong: Level | None, margin: Ratio | None
    ) -> Iterator[tuple[list[Ratio], list[tuple[Part, Ratio]]]]:
        """Reach the margin, or without one make the strong parts as great as they can be."""
        if len(parts) > MAX_COLUMNS:
            return
        one = self.field.one
        columns = [
            Column(scaled(rows, -1), u.cost, u.is_free)
            for u, rows in zip(self.unknowns, self._rows[1:], strict=True)
        ]
        for part in parts:
            entries = dict[object, Ratio](self._entries(part).items())
            cost = 0 if part.fact is self.one else TIE
            if strong is not None and part.level >= strong:
                entries |= {MARGIN: one} if margin else {}
                cost = cost if margin else cost - 1
            columns.append(Column(entries, cost))
        target = dict[object, Ratio](self._rows[0].items())
        if margin:
            columns.append(Column({MARGIN: -one}))
            target[MARGIN] = margin
        found = solve(columns, target, self.position.constants.sample, self.position.effort)
        if found is not None:
            count = len(self.unknowns)
            found = self._with_a_number(found) if margin else found
            used = [(p, found[j]) for j, p in enumerate(parts, count) if j in found]
            if strong is None or any(part.level >= strong for part, _ in used):
                yield [found.get(j, self.field.zero) for j in range(count)], used

    def _with_a_number(self, found: dict[int, Ratio]) -> dict[int, Ratio]:
        """Put a number for ε, if only the margin brought it in and no parameter bears on it."""
        k, sign = self.field.epsilon, self.position.constants.sign
        sums = (*self._rows, *(fact.terms for fact in self._facts))
        if any(k in c.generators() for terms in sums for c in terms.values()):
            return found
        moving = {j: x for j, x in found.items() if k in x.generators()}
        if all(x.generators() == [k] for x in moving.values()):
            for digits in range(1, MAX_DIGITS):
                epsilon = self.field.number(Fraction(1, 10**digits))
                values = {j: x.substituted(k, epsilon) for j, x in moving.items()}
                kept = {j: x for j, x in values.items() if x and sign(x) == sign(found[j])}
                if len(kept) == len(moving):
                    return found | kept
        return found

    def tree(self, values: list[Ratio], used: list[tuple[Part, Ratio]]) -> Expr:
        """Write the witness: each fact times its multiplier, then what the limits left out."""
        position = self.position
        whole = added(
            self.target, *(scaled(u.terms, x) for u, x in zip(self.unknowns, values, strict=True))
        )
        gaps = dict(self._reduced(whole).gaps)
        trees = []
        for fact in {id(part.fact.terms): part.fact for part, _ in used}.values():
            factor = collected((p.shape, x * p.sign) for p, x in used if p.fact.terms is fact.terms)
            for gap, multiple in self._reduced(fact.terms).gaps.items():
                left_out = [shifted(scaled(multiple, c), shape) for shape, c in factor.items()]
                gaps[gap] = less(gaps.get(gap, {}), added(*left_out))
            shorter = self.field.split(self.field.ratio(factor))
            if len(shorter) <= len(factor) and position.terms_sign(shorter).implies(
                position.terms_sign(factor)
            ):
                factor = shorter
            trees.append(multiplied(position.sum_tree(factor), fact.tree))
        return summed([*trees, *gaps_tree(position, gaps)])

    def doubts(self, values: list[Ratio], used: list[tuple[Part, Ratio]]) -> int:
        constants = self.position.constants
        doubts = (constants.doubts(x) for part, x in used if part.level >= signs.NONNEGATIVE)
        return len(set().union(*doubts))

    def first(self, level: Level) -> tuple[list[Ratio], Expr] | None:
        return next(((x[0], self.tree(*x)) for x in self.solutions(level)), None)

    def best(self, level: Level) -> tuple[list[Ratio], Expr] | None:
        """Return the first of the solutions that need the fewest new conditions."""
        found = [*self.solutions(level)]
        if not found:
            return None
        values, used = min(found, key=lambda solution: self.doubts(*solution))
        return values, self.tree(values, used)


def _by_powers(position: Position, terms: Terms, k: int, level: Level) -> Expr | None:
    """Collect the terms that differ only in a power of one species, which is large or small."""
    field, groups = position.field, dict[Shape, Terms]()
    for shape, c in terms.items():
        power = field.shape(k, shape.exponents[k])
        groups.setdefault(shape.over(power), {})[power] = c
    leading = max if position.has(k, signs.at_least(LARGE)) else min
    parts = []
    for shape, group in groups.items():
        power = leading(group)
        parts.append((shape.times(power), over(group, power)))
    each = [signs.times(position.shape_sign(s), position.terms_sign(group)) for s, group in parts]
    if reduce(signs.plus, each, signs.ZERO).below < level:
        return None
    return summed([multiplied(position.piece(s), position.sum_tree(group)) for s, group in parts])


def _as_it_stands(position: Position, terms: Terms, level: Level) -> Expr | None:
    if position.terms_sign(terms).below >= level:
        return position.sum_tree(terms)
    for fact in position.facts:  # a multiple of one fact, plus terms that do no harm
        for shape in (s for s in fact.terms if s in terms and not s.is_constant):
            factor = terms[shape] / fact.terms[shape]
            rest = less(terms, scaled(fact.terms, factor))
            sign: Sign = position.sign(fact.tree)
            sign = sign if position.constants.sign(factor) > 0 else signs.negative(sign)
            suffices = signs.plus(sign, position.terms_sign(rest)).below >= level
            if suffices and not any(map(position.constants.doubts, (factor, *rest.values()))):
                multiple = multiplied(position.constants.tree(factor), fact.tree)
                return summed([multiple, position.sum_tree(rest)])
    for k in range(position.field.size):
        is_extreme = position.has(k, signs.at_least(LARGE)) or position.has(k, signs.VANISHING)
        if is_extreme and (tree := _by_powers(position, terms, k, level)) is not None:
            return tree
    return None


def _by_factors(position: Position, terms: Terms, level: Level) -> Expr | None:
    """Show the sign of one factor whose terms disagree, where the other factors are positive."""
    field = position.field
    ratio = field.ratio(terms)
    for factor, e in ratio.factored()[1]:
        own, rest = field.split(factor), field.split(ratio / factor)
        is_part = e == 1 and len(own) > 1 and len(rest) > 1
        for side in (1, -1) if is_part and level >= signs.NONNEGATIVE else ():
            if position.terms_sign(scaled(rest, side)).below >= level:
                tree = _as_it_stands(position, scaled(own, side), level)
                return tree and multiplied(position.sum_tree(scaled(rest, side)), tree)
    return None


def common_factor(terms: Terms) -> Shape:
    return Shape(tuple(max(0, min(es)) for es in zip(*(s.exponents for s in terms), strict=True)))


def witness(position: Position, terms: Terms, level: Level, side: int = 1) -> Expr | None:
    """Return an equal formula that shows the level: from below, or for side -1 from above."""
    if side < 0:
        tree = witness(position, scaled(terms, -1), level)
        return None if tree is None else negated(tree)
    if not terms:
        return 0 if level <= signs.NONNEGATIVE else None
    if (tree := _as_it_stands(position, terms, level)) is not None:
        return tree
    common = common_factor(terms)
    firm = [
        e if position.has(k, signs.at_least(FIRM)) else 0 for k, e in enumerate(common.exponents)
    ]
    factor = Shape(tuple(firm)) if level == FIRM else common if level == signs.NONNEGATIVE else None
    if factor is not None and not factor.is_constant:
        tree = witness(position, over(terms, factor), level)
        return None if tree is None else multiplied(position.piece(factor), tree)
    if (tree := _by_factors(position, terms, level)) is not None:
        return tree
    found = Program(position, terms).best(level)
    return found and found[1]


def bound(position: Position, terms: Terms, side: int) -> Ratio | None:
    """Return the best constant bound that the facts give: from below, or for side -1 from above."""
    field = position.field
    if (limit := field.constant_of(reduced(position, terms).terms)) is not None:
        return limit
    level = Unknown(field.constant(-field.one), True, -1)
    for (value,), _ in Program(position, scaled(terms, side), [level]).solutions(ALMOST):
        return value * side
    return None
