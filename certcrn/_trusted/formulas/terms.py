"""Kinetic systems: sums of terms whose rates are known up to bounded factors."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ... import checker
from ...checker import Rational, require
from .algebra import dot
from .equations import members

Vector = Mapping[str, Rational]
Needs = frozenset[str]

TIME = ""  # its name in a monomial, which no species can have
MAX_SIZE = 5_000_000


@dataclass(frozen=True, eq=False)
class Term:
    """The contribution ``change * kappa(t) * x^exponents / sum(x^m for m in denominator)``.

    kappa is never negative. It is bounded above while the species of ``ceiling`` are, and bounded
    away from zero while those of ``floor`` are. None promises nothing.
    """

    exponents: Vector
    change: Vector
    denominator: tuple[Vector, ...] = ({},)
    ceiling: Needs | None = frozenset()
    floor: Needs | None = frozenset()
    reaction: str = ""

    @cached_property
    def quotients(self) -> list[dict[str, Rational]]:
        """The exponents over each monomial of the denominator; the least one is the rate."""
        return [over(self.exponents, m) for m in self.denominator]

    @cached_property
    def reads(self) -> frozenset[str]:
        """The species that are in some quotient."""
        return frozenset().union(*self.quotients)

    @property
    def label(self) -> str:
        """Its reaction, as a message may quote it."""
        return ascii(self.reaction[:80])

    def key(self) -> object:
        """Return what two terms share if the rules cannot tell them apart."""
        above, *below = [frozenset(m.items()) for m in (self.exponents, *self.denominator)]
        return above, frozenset(below), frozen(self.change), self.ceiling, self.floor


def over(above: Vector, below: Vector) -> dict[str, Rational]:
    """Return the exponents of one monomial divided by another."""
    exponents = dict(above)
    for name, x in below.items():
        exponents[name] = difference = exponents.get(name, 0) - x
        if not difference:
            del exponents[name]
    return exponents


def frozen(vector: Vector) -> frozenset[tuple[str, int, int]]:
    return frozenset([(name, x.numerator, x.denominator) for name, x in vector.items()])


def require_small(terms: Iterable[Term]) -> None:
    """Count the entries that the terms' quotients and siphon clauses can have."""
    size = sum(
        (len(t.denominator) + len(t.change)) * (1 + len(set(t.exponents).union(*t.denominator)))
        for t in terms
    )
    require(size <= MAX_SIZE, "the system is larger than the limit")


def no_time_limit() -> None:
    pass


class System:
    """Species and terms. ``changers`` has the indices of the terms that change each species."""

    def __init__(
        self,
        species: Iterable[str],
        terms: Iterable[Term],
        poll: Callable[[], None] = no_time_limit,
    ) -> None:
        self.species, self.terms, self.poll = tuple(species), tuple(terms), poll
        self.changers: dict[str, list[int]] = {name: [] for name in self.species}
        self._making: dict[str, list[Term]] = {name: [] for name in self.species}
        self._taking: dict[str, list[Term]] = {name: [] for name in self.species}
        for index, term in enumerate(self.terms):
            for name, x in term.change.items():
                self.changers[name].append(index)
                (self._making if x.numerator > 0 else self._taking)[name].append(term)

    def changing(self, species: Iterable[str]) -> list[Term]:
        """Return the terms that change one of the species, in order."""
        self.poll()
        indices = set[int]().union(*[self.changers[name] for name in species])
        return [self.terms[index] for index in sorted(indices)]

    def making(self, name: str) -> Sequence[Term]:
        return self._making[name]

    def taking(self, name: str) -> Sequence[Term]:
        return self._taking[name]

    def gains(self, p: Vector) -> list[Term]:
        """Return the terms that raise p.x."""
        if len(p) == 1:
            ((name, weight),) = p.items()
            if weight:
                return list(self.making(name) if weight > 0 else self.taking(name))
        return [term for term in self.changing(p) if dot(p, term.change).numerator > 0]

    def losses(self, p: Vector) -> list[Term]:
        """Return the terms that lower p.x."""
        return self.gains({name: -x for name, x in p.items()})

    def conserves(self, p: Vector) -> bool:
        return not any(dot(p, term.change) for term in self.changing(p))


def _read_term(value: Any, declared: Collection[str]) -> Term:
    optional = ("denominator", "ceiling", "floor")
    label, y, v = checker.fields(
        value, "a term", "reaction", "exponents", "change", optional=optional
    )
    require(type(label) is str, "a term's reaction must be text")
    monomials = checker.items(value.get("denominator", [{}]), "a denominator")
    require(monomials, "a denominator is empty")
    floor = value.get("floor", [])
    return Term(
        checker.vector(y, declared, "a term"),
        checker.vector(v, declared, "a term"),
        tuple(checker.vector(m, declared, "a denominator") for m in monomials),
        frozenset(members(value.get("ceiling", []), declared, "a ceiling")),
        None if floor is None else frozenset(members(floor, declared, "a floor")),
        label,
    )


def read_system(value: Any, poll: Callable[[], None]) -> System:
    """Read the terms that a certificate of permanence states."""
    species, terms = checker.fields(value, "the system", "species", "terms")
    declared = set(checker.names(species, "the species"))
    require(declared, "the system has no species")
    count = len(checker.items(terms, "the terms"))
    require(count <= checker.MAX_REACTIONS, "the system has too many terms")
    system = System(species, (_read_term(term, declared) for term in terms), poll)
    require_small(system.terms)
    return system
