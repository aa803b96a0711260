"""Kinetic systems: sums of terms whose rates are known up to bounded factors."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import checker
from .._model.network import Complex, Network, Reaction, change
from .._support.notation import printable
from .._support.numbers import combination
from .._verdicts.certificate import Document, numbers_as_text
from ..checker import Rational

ONE = Complex({})
MAX_SIZE = 5_000_000


@dataclass(frozen=True)
class Term:
    """The contribution ``change * kappa(t) * x^exponents / sum(x^m for m in denominator)``.

    kappa is never negative. It is bounded above while the species of ``ceiling`` are, and bounded
    away from zero while those of ``floor`` are; a floor of None promises nothing.
    """

    exponents: Complex
    change: Complex
    denominator: tuple[Complex, ...] = (ONE,)
    ceiling: tuple[str, ...] = ()
    floor: tuple[str, ...] | None = ()
    reaction: str = field(default="", compare=False)

    def quotients(self) -> list[dict[str, Rational]]:
        """Return the exponents over each monomial of the denominator; the least one is the rate."""
        return [combination((1, self.exponents), (-1, m)) for m in self.denominator]


@dataclass(frozen=True)
class KineticSystem:
    species: tuple[str, ...]
    terms: tuple[Term, ...]

    @classmethod
    def mass_action(cls, network: Network) -> "KineticSystem":
        terms = (
            Term(Complex(r.source), Complex(change(r)), reaction=r.label or str(r))
            for r in network.reactions
            if r.source != r.target
        )
        return cls(network.species, tuple(terms))

    def network(self) -> Network | None:
        """Return the kinetic network: a reaction y -> y + v for each term."""
        reactions = dict.fromkeys(kinetic_reaction(t.exponents, t.change) for t in self.terms)
        return Network(reactions, self.species) if reactions else None

    def to_json(self) -> Document:
        return {"species": list(self.species), "terms": [_term_as_json(t) for t in self.terms]}

    @classmethod
    def from_json(cls, value: Any) -> "KineticSystem":
        species, terms = checker.fields(value, "the system", "species", "terms")
        declared = set(checker.names(species, "the species"))
        checker.require(declared, "the system has no species")
        count = len(checker.items(terms, "the terms"))
        checker.require(count <= checker.MAX_REACTIONS, "the system has too many terms")
        system = cls(tuple(species), tuple(_term_from_json(term, declared) for term in terms))
        checker.require(system.size() <= MAX_SIZE, "the system is larger than the limit")
        return system

    def size(self) -> int:
        """Count the entries that the terms' quotients and siphon clauses can have."""
        return sum(
            (len(t.denominator) + len(t.change)) * (1 + len(set(t.exponents).union(*t.denominator)))
            for t in self.terms
        )


def kinetic_reaction(y: Mapping[str, Rational], v: Mapping[str, Rational]) -> Reaction:
    return Reaction(Complex(y), Complex(combination((1, y), (1, v))))


def species_list(value: Any, declared: Container[str], what: str) -> tuple[str, ...]:
    names = checker.names(value, what)
    checker.require(all(name in declared for name in names), f"{what} has an undeclared species")
    return tuple(names)


def _term_as_json(term: Term) -> Document:
    record: Document = {
        "reaction": term.reaction,
        "exponents": numbers_as_text(term.exponents),
        "change": numbers_as_text(term.change),
    }
    if term.denominator != (ONE,):
        record["denominator"] = [numbers_as_text(m) for m in term.denominator]
    if term.ceiling:
        record["ceiling"] = list(term.ceiling)
    if term.floor != ():
        record["floor"] = term.floor and list(term.floor)
    return record


def _term_from_json(value: Any, declared: set[str]) -> Term:
    optional = ("denominator", "ceiling", "floor")
    label, y, v = checker.fields(
        value, "a term", "reaction", "exponents", "change", optional=optional
    )
    checker.require(type(label) is str, "a term's reaction must be text")
    monomials = checker.items(value.get("denominator", [{}]), "a denominator")
    checker.require(monomials, "a denominator is empty")
    floor = value.get("floor", [])
    return Term(
        Complex(checker.vector(y, declared, "a term")),
        Complex(checker.vector(v, declared, "a term")),
        tuple(Complex(checker.vector(m, declared, "a denominator")) for m in monomials),
        species_list(value.get("ceiling", []), declared, "a ceiling"),
        None if floor is None else species_list(floor, declared, "a floor"),
        printable(label),
    )
