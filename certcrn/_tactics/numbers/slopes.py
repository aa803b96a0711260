"""What the search for bounds works out once for a model, whatever is known or supposed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial
from typing import NamedTuple

from ..._trusted.formulas.algebra import Algebra, Box, Product, Sum, scaled
from ..._trusted.formulas.estimates import Cuts, Estimator
from ..._trusted.formulas.expressions import Obstacle
from ..cones import Vector
from .gauges import Gauges, Node


class Outline:
    """What the signs of a sum's summands say of the boxes on which it cannot be positive."""

    def __init__(self, meaning: Algebra, s: Sum) -> None:
        self._needs: list[set[int]] = []  # for each gain, the atoms with which it tends to zero
        self._unanswered: set[int] = set()  # those with which a loss grows, and that no gain reads
        answered: set[int] = set()
        for product, c in s:
            factors = {k for k, e in product if e.numerator > 0 and k in meaning.ranges}
            inner = [k for k, _ in product if k not in meaning.ranges]
            if c.numerator < 0 and all(meaning.positive[k] for k, _ in product):
                self._unanswered |= factors.difference(*[meaning.leaves[k] for k in inner])
            else:
                self._needs.append(factors)
                answered.update(*[meaning.leaves[k] for k, _ in product])
        self._unanswered -= answered

    def is_bottomless(self, box: Box) -> bool:
        """Tell whether a loss is unbounded in the box, by a species that no gain reads."""
        return any(box[k].high.is_infinite() for k in self._unanswered.intersection(box))

    def rules_out(self, box: Box) -> bool:
        """Tell whether the sum is bottomless, or has no gain that is bounded away from zero."""
        scarce = {k for k, side in box.items() if not side.low}
        return self.is_bottomless(box) or not any(map(scarce.isdisjoint, self._needs))


@dataclass(eq=False)
class Form:
    """A sum with some names factored out, ready to have its sign tested on many boxes."""

    s: Sum
    cuts: Cuts
    reads: list[str]
    size: int
    outline: Outline
    make_node: Callable[[], Node]

    @cached_property
    def node(self) -> Node:
        return self.make_node()


class Slope(NamedTuple):
    """The derivative of one species, in the shapes that its bounds need."""

    rise: Sum
    fall: Sum
    relative: Sum  # over the species itself
    supply: Sum  # the summands that are no multiples of the species
    is_fed: bool  # whether one of those is positive


class Slopes:
    def __init__(self, estimator: Estimator) -> None:
        self.estimator, self._gauges = estimator, Gauges(estimator)
        self._name = {k: name for name, k in estimator.number.items()}
        self.partners: dict[str, list[str]] = {}  # the hidden species whose formulas hold each
        for name, (_, relation) in estimator.relations.items():
            for other in (other for other in relation if other != name):
                self.partners.setdefault(other, []).append(name)
                self.partners.setdefault(name, []).append(other)
        self.answers: dict[object, tuple[tuple[Decimal, Cuts] | None, int]] = {}  # with their work
        self._speeds: dict[object, Sum | None] = {}
        self._slopes: dict[str, Slope | None] = {}
        self._inputs: dict[str, list[str]] = {}
        self._forms: dict[tuple[object, ...], list[Form]] = {}

    def speed(self, linear: Vector, logs: Vector | None = None) -> Sum | None:
        if (key := (*linear.items(), None, *(logs or {}).items())) not in self._speeds:
            try:
                self._speeds[key] = self.estimator.speed(linear, logs or {})
            except Obstacle:
                self._speeds[key] = None
        return self._speeds[key]

    def reads(self, s: Sum | None) -> list[str]:
        leaves = sorted(self.estimator.meaning.leaves_of(s or ()))
        return [self._name[k] for k in leaves if k in self._name]

    def inputs(self, name: str) -> list[str]:
        """Return the species that the derivative of one reads."""
        if name not in self._inputs:
            self._inputs[name] = self.reads(self.speed({name: 1}))
        return self._inputs[name]

    def linked(self, name: str, reads: list[str]) -> list[str]:
        """Return the species whose bounds matter to a sum, while one species' side moves."""
        near = self.partners.get(name, [])
        return [name, *reads, *near, *(other for x in near for other in self.partners[x])]

    def of(self, name: str) -> Slope | None:
        if name not in self._slopes:
            k, rise = self.estimator.number[name], self.speed({name: 1})
            supply = tuple((p, c) for p, c in rise or () if dict(p).get(k, 0) <= 0)
            is_fed = any(c.numerator > 0 for _, c in supply)
            self._slopes[name] = (
                None
                if rise is None
                else Slope(rise, scaled(rise, -1), scaled(rise, 1, ((k, -1),)), supply, is_fed)
            )
        return self._slopes[name]

    def form(self, s: Sum, names: list[str]) -> Form:
        return next(self._forms_of(s, names))

    def _forms_of(self, s: Sum, *factorings: list[str]) -> Iterator[Form]:
        meaning = self.estimator.meaning
        reads, size, outline = self.reads(s), min(5000, meaning.size(s)), Outline(meaning, s)
        for names in factorings:
            atoms = [k for k in map(self.estimator.cut_atom, names) if k is not None]
            make_node = partial(self._gauges.least, s, atoms)
            yield Form(s, [(x, []) for x in names], reads, size << len(names), outline, make_node)

    def factorings(self, s: Sum, name: str) -> Iterator[Form]:
        """Factor out the species, or first one or two others that stand on both sides."""
        gains, losses = ({k for p, c in s if x * c.numerator > 0 for k, _ in p} for x in (1, -1))
        atoms = (self.estimator.meaning.atoms[k] for k in sorted(gains & losses, reverse=True))
        both = [
            str(x.tag) for x in atoms if x.operator in ("variable", "parameter") and x.tag != name
        ]
        return self._forms_of(s, [*both[:2], name], [name]) if both else self._forms_of(s, [name])

    def shared_factorings(self, s: Sum, name: str, kind: str) -> list[Form]:
        """Return the factorings of a part of the sum that the name and the kind stand for."""
        products: tuple[Product, ...] = tuple([product for product, _ in s])
        if (key := (name, kind, products)) not in self._forms:
            self._forms[key] = list(self.factorings(s, name))
        return self._forms[key]
