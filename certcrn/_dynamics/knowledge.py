"""What is known of the species so far, and what follows for each term's rate."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from .._model.network import Reaction, change
from .._support.deadline import Deadline
from .._support.numbers import coprime
from ..checker import Rational
from .terms import KineticSystem, Term, kinetic_reaction

Exponents = Mapping[str, Rational]


class Unbounded(Exception):
    """A term cannot be written as a bounded factor times a monomial in a stage's species."""

    def __init__(self, term: Term) -> None:
        self.term = term


@dataclass(frozen=True)
class Stage:
    """The terms that change some species, as reactions among those species alone.

    A firm reaction's kappa stays between positive constants; a faint one's is only bounded above.
    """

    firm: dict[Reaction, Term]
    faint: dict[Reaction, Term]

    def unabsorbed(self) -> list[Term]:
        """Return the faint terms that no firm one with the same source and direction can absorb."""

        def ray(reaction: Reaction) -> tuple[object, ...]:
            return reaction.source, frozenset(coprime(change(reaction)).items())

        rays = set(map(ray, self.firm))
        return [term for reaction, term in self.faint.items() if ray(reaction) not in rays]

    def vectors(self) -> list[dict[str, Rational]]:
        """Return what a conservation law must be orthogonal to: faint reactions count too."""
        return [change(reaction) for reaction in (*self.firm, *self.faint)]

    def is_integral(self) -> bool:
        """Tell whether every coefficient is a non-negative integer."""
        sides = (side for r in (*self.firm, *self.faint) for side in (r.source, r.target))
        return all(x > 0 and x.denominator == 1 for side in sides for x in side.values())


class Knowledge:
    """``upper`` has the species shown to be bounded, ``lower`` those bounded away from zero."""

    def __init__(self, system: KineticSystem, deadline: Deadline) -> None:
        self.system, self.deadline = system, deadline
        self.upper: set[str] = set()
        self.lower: set[str] = set()
        self.uniform = True  # whether the eventual bounds are the same for a whole class
        self._changing: dict[str, list[int]] = {name: [] for name in system.species}
        for index, term in enumerate(system.terms):
            for name in term.change:
                self._changing[name].append(index)

    def conclusion(self) -> Literal["permanent", "persistent", "not shown"]:
        if self.unsettled():
            return "not shown"
        return "permanent" if self.uniform else "persistent"

    def unsettled(self) -> list[str]:
        return [s for s in self.system.species if s not in self.upper or s not in self.lower]

    def changing(self, species: Collection[str]) -> list[Term]:
        self.deadline.poll()
        indices = {index for name in species for index in self._changing[name]}
        return [self.system.terms[index] for index in sorted(indices)]

    def capped(self, exponents: Exponents, but: Collection[str] = (), sign: int = 1) -> bool:
        """Tell whether the monomial (its inverse, if sign is -1) is bounded, ``but`` left out."""
        self.deadline.poll()
        return all(
            name in but or name in (self.upper if sign * x > 0 else self.lower)
            for name, x in exponents.items()
        )

    def majorants(self, term: Term, free: Collection[str]) -> list[Exponents]:
        """Return exponents e, over the free species, such that the rate is at most C x^e."""
        if not self.upper.issuperset(term.ceiling):
            return []
        return [
            {name: x for name, x in quotient.items() if name in free}
            for quotient in term.quotients()
            if self.capped(quotient, free)
        ]

    def minorants(self, term: Term, name: str) -> list[Rational]:
        """Return powers a such that the rate is at least c times the least x_name^a, or none."""
        quotients = term.quotients()
        if self.has_floor(term) and all(self.capped(q, (name,), -1) for q in quotients):
            return [quotient.get(name, 0) for quotient in quotients]
        return []

    def has_floor(self, term: Term) -> bool:
        return term.floor is not None and self.upper.issuperset(term.floor)

    def order(self, term: Term) -> Exponents | None:
        """Return the first quotient that no other falls far below. The rate is of its size."""
        upper, lower = self.upper, self.lower
        # Only species that are not settled can tell monomials apart, and each must favour one end.
        best: dict[str, Rational] = {}
        for name in {name for m in term.denominator for name in m}:
            powers = [m.get(name, 0) for m in term.denominator]
            if name not in upper and name not in lower and min(powers) < max(powers):
                return None
            if name not in upper or name not in lower:
                best[name] = min(powers) if name in upper else max(powers)
        for monomial, quotient in zip(term.denominator, term.quotients(), strict=True):
            if all(monomial.get(name, 0) == x for name, x in best.items()):
                return quotient
        return None

    def stage(self, species: Collection[str]) -> Stage:
        """Project the terms onto the species, or raise Unbounded."""
        inside = set(species)
        firm: dict[Reaction, Term] = {}
        faint: dict[Reaction, Term] = {}
        for term in self.changing(inside):
            order = self.order(term)
            if order is None or not (self.capped(order, inside) and self.upper >= {*term.ceiling}):
                raise Unbounded(term)
            y, v = ({s: x for s, x in z.items() if s in inside} for z in (order, term.change))
            steady = self.has_floor(term) and self.capped(order, inside, -1)
            (firm if steady else faint).setdefault(kinetic_reaction(y, v), term)
        return Stage(firm, faint)
