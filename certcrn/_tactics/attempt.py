"""A list of steps under construction. Each candidate goes to the trusted rules at once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from .._model.network import Network
from .._support.deadline import Deadline
from .._support.numbers import coprime
from .._trusted.formulas.terms import System, Term
from .._trusted.rules.facts import Facts
from .._verdicts.certificate import Document
from .._verdicts.result import Result
from ..checker import CertificateError
from .cones import Cone, Vector


class Direction(dict[str, int]):
    """A change in coprime integers. Equal ones are one object, which is never altered."""

    __hash__ = object.__hash__  # type: ignore[assignment]


class Memory:
    """What the attempts on one model work out once."""

    def __init__(self) -> None:
        self.decided: dict[tuple[Network, str], Result] = {}  # the verdicts on stages
        self.independent: dict[object, list[list[str]]] = {}  # least closed sets of species
        self.barren: set[object] = set()  # the questions to cones that had no answer
        self._directions: dict[Term, Direction] = {}
        self._distinct: dict[frozenset[tuple[str, int]], Direction] = {}

    def directions(self, terms: Iterable[Term]) -> tuple[Direction, ...]:
        """Return the directions of their changes, each once."""
        known = self._directions
        return tuple({known.get(term) or self._direction(term): None for term in terms})

    def _direction(self, term: Term) -> Direction:
        whole = Direction(coprime(term.change))
        found = self._directions[term] = self._distinct.setdefault(frozenset(whole.items()), whole)
        return found


@dataclass
class Attempt:
    facts: Facts
    system: System  # the terms of the view
    deadline: Deadline
    apply: Callable[[Document], object]  # adds to ``facts``, or raises CertificateError
    steps: list[Document] = field(default_factory=list)
    view: str = "laws"
    indexed: bool = False  # whether steps name their terms, as in a certificate of permanence
    memory: Memory = field(default_factory=Memory)

    def take(self, step: Document) -> bool:
        step = step if self.view == "laws" else {**step, "view": self.view}
        try:
            self.apply(step)
        except CertificateError:
            return False
        self.steps.append(step)
        return True

    def cone(
        self,
        species: Sequence[str],
        vectors: Iterable[Vector],
        equal: bool = False,
        free: Collection[str] = (),
    ) -> Cone:
        """A fate takes many programs, so it gives up on one where permanence would go on."""
        return Cone(species, vectors, equal, self.deadline, free, patient=self.indexed)

    def directions(self, terms: Iterable[Term]) -> tuple[Direction, ...]:
        return self.memory.directions(terms)

    def first(self, candidates: Iterable[Document]) -> bool:
        """Take the first candidate that goes through."""
        return any(map(self.take, candidates))

    def every(self, candidates: Iterable[Document]) -> bool:
        """Take each candidate that goes through."""
        return sum(map(self.take, candidates)) > 0
