"""A model's formulas as rational functions, and the way back to formulas."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import fmpq_mpoly_ctx

from ..._trusted.formulas.expressions import Expr
from ..._trusted.theorems.calculus import TIME, Calculus
from .effort import Beyond
from .ratios import Polynomial, Ratio, as_number, as_rational
from .terms import Shape, Terms, added, collected, less, product, scaled, shifted
from .trees import summed, with_powers

EPSILON = "#epsilon"  # no model has a name with '#'; each use gets a name of its own at the end
MAX_TERMS = 400  # in one formula, multiplied out


class Divisor(NamedTuple):
    """A sum that varies, and by which a law divides."""

    tree: Expr
    terms: Terms


class Field:
    """The generators are the state, then the constants, then ε, then room for totals.

    Besides the variables, the state has each formula that is no rational function of them, such
    as exp(x). The generator for cos(a) is 1 + cos(a), which is never negative; likewise for sin.
    """

    def __init__(
        self, calculus: Calculus, named: dict[str, Expr], conditions: tuple[Expr, ...]
    ) -> None:
        """``named`` is the very dictionary of constants that the calculus was given."""
        self.calculus, self.named = calculus, named
        self.variables = calculus.equations.variables
        laws = {name: summed(trees) for name, trees in calculus.laws.items()}
        seen: set[Expr] = set()
        trees = [x for tree in (*laws.values(), *conditions) for x in self._leaves(tree, seen)]
        leaves = dict.fromkeys([*self.variables, *trees])
        state = [tree for tree in leaves if not calculus.is_constant(tree)]
        order = {name: k for k, name in enumerate(calculus.equations.parameters)}
        constants = [tree for tree in leaves if tree not in state]
        constants.sort(key=lambda tree: order.get(tree, len(order)) if type(tree) is str else 10**6)
        self.size = len(state)
        self.trees: list[Expr] = [*state, *constants, EPSILON]
        self.epsilon = len(self.trees) - 1
        count = len(self.trees) + len(self.variables)
        self.context = fmpq_mpoly_ctx.get(tuple(f"g{k}" for k in range(count)), "lex")
        self.zero, self.one = Ratio(self.context.constant(0)), Ratio(self.context.constant(1))
        self.unit = Shape((0,) * self.size)
        self.divisors: list[Divisor] = []
        self._divisor_of: dict[Ratio, tuple[int, Ratio]] = {}  # a factor: its index and scale
        self._terms: dict[Expr, Terms] = {}
        self._shapes: dict[Shape, Ratio] = {}
        self._shape_trees: dict[Shape, Expr] = {}
        self.laws = [self.terms(laws[name]) for name in self.variables]

    def _leaves(self, tree: Expr, seen: set[Expr]) -> Iterator[Expr]:
        if tree in seen or self.calculus.number(tree) is not None:
            return
        seen.add(tree)
        match tree:
            case str() if tree in self.calculus.definitions:
                yield from self._leaves(self.calculus.definitions[tree], seen)
            case ("+" | "-" | "*" | "/" | "<" | "<=", *operands):
                for operand in operands:
                    yield from self._leaves(operand, seen)
            case ("^", base, e) if self.calculus.whole_exponent(e) is not None:
                yield from self._leaves(base, seen)
            case ("sin" | "cos", angle):
                yield ("+", 1, tree)
                yield from self._leaves(angle, seen)
            case _:
                yield tree

    def generator(self, k: int) -> Ratio:
        return Ratio(self.context.gen(k))

    def define(self, name: str, tree: Expr) -> None:
        """Let the checker know a threshold or a total, as if the certificate had begun with it."""
        self.named[name] = self.calculus.definitions[name] = tree

    def add_total(self, name: str, tree: Expr) -> Ratio:
        self.define(name, tree)
        self.trees.append(name)
        return self.generator(len(self.trees) - 1)

    def shape(self, k: int, exponent: int = 1) -> Shape:
        return Shape(tuple([exponent if j == k else 0 for j in range(self.size)]))

    def species(self, k: int) -> Terms:
        return {self.shape(k): self.one}

    def constant(self, c: Ratio) -> Terms:
        return {self.unit: c} if c else {}

    def constant_of(self, terms: Terms) -> Ratio | None:
        return terms.get(self.unit, self.zero) if terms.keys() <= {self.unit} else None

    # From formulas.

    def terms(self, tree: Expr) -> Terms:
        """Open the brackets, but leave each term over its own divisors."""
        if tree not in self._terms:
            self.calculus.poll()
            self._terms[tree] = self._new_terms(tree)
            if len(self._terms[tree]) > MAX_TERMS:
                raise Beyond
        return self._terms[tree]

    def _new_terms(self, tree: Expr) -> Terms:
        if (number := self.calculus.number(tree)) is not None:
            return self.constant(Ratio(self.context.constant(as_number(number))))
        if tree in self.trees:
            k = self.trees.index(tree)
            return self.species(k) if k < self.size else self.constant(self.generator(k))
        match tree:
            case str():
                return self.terms(self.calculus.definitions[tree])
            case ("+", *summands):
                return added(*map(self.terms, summands))
            case ("-", a):
                return scaled(self.terms(a), -1)
            case ("-", a, b):
                return less(self.terms(a), self.terms(b))
            case ("*", a, *others):
                return product(self.terms(a), self.terms(("*", *others) if others else 1))
            case ("/", a, ("*", *factors)):
                return reduce(product, (self.terms(("/", 1, x)) for x in factors), self.terms(a))
            case ("/", a, b):
                return product(self.terms(a), self.inverse(b, self.terms(b)))
            case ("^", base, e) if (n := self.calculus.whole_exponent(e)) is not None:
                return self.terms(("*", 1, *[base if n > 0 else ("/", 1, base)] * abs(n)))
            case ("sin" | "cos", _):
                return less(self.terms(("+", 1, tree)), self.constant(self.one))
        raise Beyond

    def inverse(self, tree: Expr, terms: Terms) -> Terms:
        """Keep a divisor as the model writes it, if it is a polynomial that does not factor."""
        ratio = self.ratio(terms)
        varying = [(f, e) for f, e in ratio.factored()[1] if self.varies(f)]
        if len(varying) == 1 and varying[0][1] == 1 and len(terms) > 1:
            self._add_divisor(varying[0][0], tree, ratio)
        return self.split(ratio**-1)

    def _add_divisor(self, factor: Ratio, tree: Expr, ratio: Ratio) -> None:
        if factor not in self._divisor_of:
            self._divisor_of[factor] = len(self.divisors), factor / ratio
            self.divisors.append(Divisor(tree, self.split(ratio)))

    def varies(self, ratio: Ratio) -> bool:
        return any(k < self.size for k in ratio.generators())

    def split(self, ratio: Ratio) -> Terms:
        """Return the numerator's terms, each over the whole denominator."""
        scale, shape = self.one, self.unit
        if self.varies(Ratio(ratio.bottom)):
            unit, factors = Ratio(ratio.bottom).factored()
            scale = Ratio(self.context.constant(1 / unit))
            for factor, e in factors:
                if not self.varies(factor):
                    scale /= factor**e
                elif len(factor.top) == 1:
                    shape = shape.times(self.shape(factor.generators()[0], -e))
                else:
                    self._add_divisor(factor, self.polynomial_tree(factor.top), factor)
                    k, size = self._divisor_of[factor]
                    scale, shape = (
                        scale / size**e,
                        shape.times(Shape(self.unit.exponents, ((k, e),))),
                    )
        else:
            scale = Ratio(self.context.constant(1), ratio.bottom)
        groups: dict[Shape, dict[tuple[int, ...], object]] = {}
        for exponents, c in ratio.top.terms():
            state = Shape(tuple(map(int, exponents[: self.size])))
            groups.setdefault(state, {})[(*self.unit.exponents, *exponents[self.size :])] = c
        return {
            state.times(shape): Ratio(self.context.from_dict(group)) * scale
            for state, group in groups.items()
        }

    def ratio(self, terms: Terms) -> Ratio:
        return sum((self._shape_ratio(shape) * c for shape, c in terms.items()), self.zero)

    def _shape_ratio(self, shape: Shape) -> Ratio:
        if shape not in self._shapes:
            ratio = self.one
            for k, e in enumerate(shape.exponents):
                ratio = ratio * self.generator(k) ** e if e else ratio
            for k, e in shape.divisors:
                ratio /= self.ratio(self.divisors[k].terms) ** e
            self._shapes[shape] = ratio
        return self._shapes[shape]

    def derivative(self, terms: Terms) -> Terms:
        """Differentiate along a solution."""
        summands = []
        for shape, c in terms.items():
            for k, e in enumerate(shape.exponents):
                if e and k >= len(self.laws):
                    raise Beyond
                if e:
                    summands.append(scaled(shifted(self.laws[k], shape.over(self.shape(k))), c * e))
            for k, e in shape.divisors:
                lower = shape.times(Shape(self.unit.exponents, ((k, 1),)))
                speed = self.derivative(self.divisors[k].terms)
                summands.append(scaled(shifted(speed, lower), c * -e))
        return added(*summands)

    def waves(self) -> Iterator[tuple[Expr, Terms]]:
        """Yield a bounded formula, with its derivative, for each sine or cosine of time."""
        for tree in self.trees[: self.size]:
            match tree:
                case ("+", 1, ("sin" | "cos" as name, angle)) if TIME in self.trees:
                    terms, time = self.terms(angle), self.shape(self.trees.index(TIME))
                    if time in terms and terms.keys() <= {time, self.unit}:
                        sign = 1 if name == "cos" else -1
                        speed = scaled(self.terms((name, angle)), terms[time] * sign)
                        yield ("sin" if name == "cos" else "cos", angle), speed

    def cleared(self, terms: Terms, common: dict[int, int]) -> Terms:
        """Multiply by the divisors with these powers, which must leave a polynomial."""
        pairs: list[tuple[Shape, Ratio]] = []
        for shape, c in terms.items():
            own = dict(shape.divisors)
            missing = (
                self.divisors[k].tree for k, e in common.items() for _ in range(e - own.get(k, 0))
            )
            cofactor = shifted(self.terms(("*", 1, *missing)), Shape(shape.exponents))
            pairs += scaled(cofactor, c).items()
        return collected(pairs)

    # To formulas.

    def shape_tree(self, shape: Shape) -> Expr:
        if shape not in self._shape_trees:
            powers = [(self.trees[k], e) for k, e in enumerate(shape.exponents)]
            powers += [(self.divisors[k].tree, -e) for k, e in shape.divisors]
            self._shape_trees[shape] = with_powers(1, powers)
        return self._shape_trees[shape]

    def polynomial_tree(self, polynomial: Polynomial) -> Expr:
        """Write the positive terms first."""
        terms = sorted(polynomial.terms(), key=lambda term: term[1] < 0)
        return summed(
            with_powers(as_rational(c), zip(self.trees, map(int, exponents), strict=False))
            for exponents, c in terms
        )

    def plain_tree(self, ratio: Ratio) -> Expr:
        """Write the factors, with no regard for their signs."""
        unit, factors = ratio.factored()
        return with_powers(
            as_rational(unit), ((self.polynomial_tree(f.top), e) for f, e in factors)
        )

    def number(self, x: int | Fraction) -> Ratio:
        return Ratio(self.context.constant(as_number(x)))
