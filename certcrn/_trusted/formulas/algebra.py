"""Formulas in a normal form, so that like terms cancel exactly.

A sum is made of products with rational coefficients, and a product of atoms with rational
exponents. An atom is a name, a function of sums, or a sum in brackets. Atoms are numbered, so a
formula that is used many times is held once. Each rewriting keeps the value wherever the formula
is defined and the variables are positive.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import chain
from typing import NamedTuple, TypeVar

from ...checker import Rational
from . import intervals
from .expressions import Obstacle
from .intervals import POSITIVE, Interval

Key = TypeVar("Key")
Product = tuple[tuple[int, Rational], ...]
Sum = tuple[tuple[Product, Rational], ...]
Box = Mapping[int, Interval]

MAX_BITS, MAX_SUMMANDS = 20_000, 2000
UNIT: Sum = (((), 1),)
EXACT_VALUES: dict[tuple[str, Rational], int] = {
    ("exp", 0): 1,
    ("cos", 0): 1,
    ("sin", 0): 0,
    ("tanh", 0): 0,
    ("ln", 1): 0,
}


class Atom(NamedTuple):
    operator: str  # "variable", "parameter", "+" for brackets, or a function
    operands: tuple[Sum, ...] = ()
    tag: object = ""  # a name, or whatever else tells it from others


def collect(entries: Iterable[tuple[Key, Rational]]) -> dict[Key, Rational]:
    """Add up the numbers that have the same key, and drop zeros."""
    total: dict[Key, Rational] = {}
    for key, x in entries:
        total[key] = total[key] + x if key in total else x
    return _tidied(total)


def _tidied(vector: Mapping[Key, Rational]) -> dict[Key, Rational]:
    return {key: x.numerator if x.denominator == 1 else x for key, x in vector.items() if x}


def multiple(a: Rational, b: Rational) -> Rational:
    """Return a * b. Most factors are 1 or -1, and arithmetic on fractions is slow."""
    if type(b) is int:
        a, b = b, a
    return a * b if type(a) is not int else b if a == 1 else -b if a == -1 else b * a


def divided(a: Rational, b: Rational) -> Rational:
    return a if b == 1 else Fraction(a) / b


def combination(*terms: tuple[Rational, Mapping[Key, Rational]]) -> dict[Key, Rational]:
    """Return the sum of the sparse vectors, each times its factor."""
    if len(terms) == 1 and terms[0][0] == 1:
        return _tidied(terms[0][1])
    return collect([(key, multiple(a, x)) for a, vector in terms for key, x in vector.items()])


def dot(a: Mapping[Key, Rational], b: Mapping[Key, Rational]) -> Rational:
    if len(b) < len(a):
        a, b = b, a
    total: Rational = 0
    for key, x in a.items():
        if key in b:
            total = total + multiple(x, b[key]) if total else multiple(x, b[key])
    return total


def ordered(entries: Iterable[tuple[Key, Rational]]) -> tuple[tuple[Key, Rational], ...]:
    """Return what ``collect`` does, in the order of the keys."""
    merged: list[tuple[Key, Rational]] = []
    for key, x in sorted(entries):
        if merged and merged[-1][0] == key:
            x += merged.pop()[1]
        if x:
            merged.append((key, x if type(x) is int or x.denominator > 1 else x.numerator))
    return tuple(merged)


def number(x: Rational) -> Sum:
    return (((), x),) if x else ()


def plus(*sums: Sum) -> Sum:
    return ordered(chain.from_iterable(sums))


def scaled(s: Sum, x: Rational, product: Product = ()) -> Sum:
    """Multiply each summand by a number and a product."""
    if x and not product:
        return s if x == 1 else tuple([(p, multiple(c, x)) for p, c in s])
    return ordered([(ordered(p + product), multiple(c, x)) for p, c in s])


def minus(a: Sum, b: Sum) -> Sum:
    return plus(a, scaled(b, -1))


def bits(x: Rational) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length()


def _short(x: Rational, times: int = 1) -> Rational:
    if bits(x) > times * MAX_BITS:
        raise Obstacle("a number is longer than the limit")
    return x


def _merged(factors: list[tuple[int, Rational]]) -> Product:
    product = ordered(factors)
    for _, e in product:
        if e != 1 and e != -1:
            _short(e)
    return product


def require_few(count: int) -> None:
    if count > MAX_SUMMANDS:
        raise Obstacle(f"it expands to more than {MAX_SUMMANDS} terms")


def _root(x: Rational, degree: int) -> Rational | None:
    """Return the rational root of a positive number, if there is one."""
    roots = []
    for n in (x.numerator, x.denominator):
        root = 0
        for bit in reversed(range(n.bit_length() // degree + 1)):
            root += 1 << bit if (root + (1 << bit)) ** degree <= n else 0
        roots.append(root)
    return Fraction(*roots) if Fraction(*roots) ** degree == x else None


def _holds_any(s: Sum, is_meant: list[bool]) -> bool:
    for product, _ in s:
        for k, _ in product:
            if is_meant[k]:
                return True
    return False


class Algebra:
    """The atoms met so far, and for each what is known of it."""

    def __init__(self, poll: Callable[[], None], opens_constants: bool = True) -> None:
        self.poll = poll  # raises when the time is up
        self.opens_constants = opens_constants  # release 0.2.0 did not; see ``_is_plain``
        self.atoms: list[Atom] = []
        self.moving: list[bool] = []  # whether it changes with time or with the state
        self.stateful: list[bool] = []  # whether it changes with the state
        self.positive: list[bool] = []
        self.leaves: list[frozenset[int]] = []  # the atoms without operands that are in it
        self.sizes: list[int] = []  # how many atoms it takes to write it out
        self.ranges: dict[int, Interval] = {}  # of those atoms
        self.numbers: dict[Atom, int] = {}

    def leaf(self, atom: Atom, values: Interval, positive: bool) -> Sum:
        """Return an atom without operands as a sum. It comes with the range of its values."""
        if (k := self.numbers.get(atom)) is None:
            k = self._numbered(atom, frozenset([len(self.atoms)]), 1)
            self.moving.append(atom.operator not in ("parameter", "pi"))
            self.stateful.append(atom.operator == "variable")
            self.positive.append(positive)
            self.ranges[k] = values
        return ((((k, 1),), 1),)

    def atom(self, atom: Atom) -> Sum:
        """Return the atom as a sum. If it has no operands, it must have been met before."""
        if (k := self.numbers.get(atom)) is None:
            operator, operands, _ = atom
            whole = tuple(chain.from_iterable(operands))
            positive = operator in ("+", "^") and self.is_positive(operands[0])
            moving = operator == "either" or not self.is_constant(whole)
            stateful = not self.is_stateless(whole)
            k = self._numbered(atom, self.leaves_of(whole), 1 + self.size(whole))
            self.moving.append(moving)
            self.stateful.append(stateful)
            self.positive.append(positive or operator == "exp")
        return ((((k, 1),), 1),)

    def _numbered(self, atom: Atom, leaves: frozenset[int], size: int) -> int:
        self.poll()  # nothing can fail from here on
        k = self.numbers[atom] = len(self.atoms)
        self.atoms.append(atom)
        self.leaves.append(leaves)
        self.sizes.append(size)
        return k

    def leaves_of(self, s: Sum) -> frozenset[int]:
        return frozenset().union(*[self.leaves[k] for product, _ in s for k, _ in product])

    def size(self, s: Sum) -> int:
        return len(s) + sum([self.sizes[k] for product, _ in s for k, _ in product])

    def is_constant(self, s: Sum) -> bool:
        return not _holds_any(s, self.moving)

    def is_stateless(self, s: Sum) -> bool:
        return not _holds_any(s, self.stateful)

    def is_positive(self, s: Sum) -> bool:
        """Tell whether the sum is positive by its form alone."""
        for product, c in s:
            if c.numerator <= 0:
                return False
            for k, _ in product:
                if not self.positive[k]:
                    return False
        return bool(s)

    def bracketed(self, s: Sum) -> Sum:
        return self.atom(Atom("+", (s,))) if len(s) > 1 else s

    def _term(self, product: Product, coefficient: Rational) -> Sum:
        if len(product) == 1 and product[0][1] == 1 and self.atoms[product[0][0]].operator == "+":
            return scaled(self.atoms[product[0][0]].operands[0], coefficient)
        return ((product, coefficient),)

    def times(self, *sums: Sum) -> Sum:
        """Multiply without opening brackets, but for a plain number times a sum."""
        if not all(sums):
            return ()
        product: list[tuple[int, Rational]] = []
        coefficient: Rational = 1
        for s in sums:
            ((factors, x),) = s if len(s) == 1 else self.bracketed(s)
            product += factors
            coefficient = coefficient if x == 1 else _short(multiple(coefficient, x), 10)
        repeats = len(dict(product)) < len(product)
        return self._term(_merged(product) if repeats else tuple(sorted(product)), coefficient)

    def power(self, s: Sum, e: Rational) -> Sum:
        if not s and e < 0:
            raise Obstacle("it divides by zero")
        if not (s and e):
            return () if e else UNIT
        ((product, c),) = self.bracketed(s)
        if (whole := e.denominator == 1) and c == 1:
            return self._term(_merged([(k, x * e) for k, x in product]), 1)
        is_atom = c == 1 and len(product) == 1 and product[0][1] == 1
        if not (whole or is_atom or self.is_positive(((product, c),))):
            ((product, c),) = self.atom(Atom("+", (s,)))  # the root of x^2 is not x
        root: Rational | None = None
        if c == 1 or (bits(c) * abs(e.numerator) <= MAX_BITS and e.denominator <= 64):
            root = c if whole or c == 1 else _root(c, e.denominator)
        if root is None:
            product, root = product + self.atom(Atom("+", (number(c),)))[0][0], 1
        coefficient = 1 if root == 1 else _short(Fraction(root) ** e.numerator, 10)
        return self._term(_merged([(k, x * e) for k, x in product]), coefficient)

    def _opens(self, k: int, e: Rational) -> bool:
        operator, operands, _ = self.atoms[k]
        if operator != "+" or e not in range(1, 9):
            return False
        if not self.is_stateless(operands[0]):
            return True
        return (e == 1 and self.positive[k]) or self._is_plain(operands[0])

    def _is_plain(self, s: Sum) -> bool:
        """Tell whether a sum without variables has no sign that its summands would not show.

        That is so if they all have one sign, or if it is a polynomial in a parameter of any size.
        """
        if not (self.opens_constants and self.is_stateless(s)):
            return False
        if self.is_positive(s) or self.is_positive(scaled(s, -1)):
            return True
        atoms = [k for product, _ in s for k, _ in product]
        is_polynomial = all(self.atoms[k].operator in ("parameter", "+") for k in atoms)
        parameters = (k for k in self.leaves_of(s) if self.atoms[k].operator == "parameter")
        return is_polynomial and any(self.ranges[k] == POSITIVE for k in parameters)

    def has_brackets(self, product: Product) -> bool:
        """Tell whether it has any that ``expanded`` opens."""
        return any(self._opens(k, e) for k, e in product)

    def expanded(self, s: Sum) -> Sum:
        """Open the brackets, but for those that hold only what ``grouped`` keeps together."""
        if len(s) == 1 and not self.has_brackets(s[0][0]):
            return s
        summands: list[Sum] = []
        for product, c in s if self.is_positive(s) or self._is_plain(s) else self.grouped(s):
            self.poll()
            opened = [factor for factor in product if self._opens(*factor)]
            total: Sum = ((tuple(factor for factor in product if factor not in opened), c),)
            for k, e in opened:
                inner = self.expanded(self.atoms[k].operands[0])
                for _ in range(int(e)):
                    require_few(len(total) * len(inner))
                    total = plus(*(scaled(total, x, p) for p, x in inner))
            summands.append(total)
        return plus(*summands)

    def grouped(self, s: Sum) -> Sum:
        """Bracket the summands without a variable, so that K - 1 has the sign of its value."""
        together = tuple(summand for summand in s if self.is_stateless((summand,)))
        return plus(minus(s, together), self.bracketed(together)) if len(together) > 1 else s

    def enclose(self, s: Sum, box: Box, known: dict[int, Interval] | None = None) -> Interval:
        """Enclose the values of a sum, with the leaves in the box or else in their ranges."""
        known = {} if known is None else known
        summands = []
        for product, c in s:
            above = c.numerator
            size = intervals.ratio(abs(above), c.denominator)
            for k, e in product:
                side = known.get(k) or self._enclose(k, box, known)
                size = intervals.multiply(size, side if e == 1 else intervals.power(side, e))
            summands.append(size if above > 0 else intervals.negate(size))
        return intervals.add(*summands)

    def _enclose(self, k: int, box: Box, known: dict[int, Interval]) -> Interval:
        if k in self.ranges:
            known[k] = box.get(k) or self.ranges[k]
        else:
            operands = [self.enclose(s, box, known) for s in self.atoms[k].operands]
            known[k] = intervals.function(self.atoms[k].operator, operands)
        return known[k]

    def function(self, name: str, operands: list[Sum]) -> Sum:
        """Apply a function, exactly if the operands are plain numbers and the value is rational."""
        values = [s[0][1] if s else 0 for s in operands if not any(product for product, _ in s)]
        if len(values) == len(operands):
            if name in ("min", "max"):
                return number(min(values) if name == "min" else max(values))
            if name in ("abs", "floor"):
                return number(
                    max(values[0], -values[0]) if name == "abs" else math.floor(values[0])
                )
            if (name, values[0]) in EXACT_VALUES:
                return number(EXACT_VALUES[name, values[0]])
        return self.atom(Atom(name, tuple(operands)))
