"""What the search for bounds works out once for a model, whatever is known or supposed."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..._trusted.formulas.algebra import Product, Sum, scaled
from ..._trusted.formulas.estimates import Cuts, Estimator
from ..._trusted.formulas.expressions import Obstacle
from ..cones import Vector
from .gauges import Gauges, Node


class Form(NamedTuple):
    """A sum with some names factored out, ready to have its sign tested on many boxes."""

    s: Sum
    cuts: Cuts
    node: Node
    reads: list[str]
    size: int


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
        atoms = [k for k in map(self.estimator.cut_atom, names) if k is not None]
        size = min(5000, self.estimator.meaning.size(s)) << len(names)
        return Form(s, [(x, []) for x in names], self._gauges.least(s, atoms), self.reads(s), size)

    def factorings(self, s: Sum, name: str) -> Iterator[Form]:
        """Factor out the species, or first one or two others that stand on both sides."""
        gains, losses = ({k for p, c in s if x * c.numerator > 0 for k, _ in p} for x in (1, -1))
        atoms = (self.estimator.meaning.atoms[k] for k in sorted(gains & losses, reverse=True))
        both = [
            str(x.tag) for x in atoms if x.operator in ("variable", "parameter") and x.tag != name
        ]
        if both:
            yield self.form(s, [*both[:2], name])
        yield self.form(s, [name])

    def shared_factorings(self, s: Sum, name: str, kind: str) -> list[Form]:
        """Return the factorings of a part of the sum that the name and the kind stand for."""
        products: tuple[Product, ...] = tuple([product for product, _ in s])
        if (key := (name, kind, products)) not in self._forms:
            self._forms[key] = list(self.factorings(s, name))
        return self._forms[key]
