"""A list of steps under construction. Each candidate goes to the trusted rules at once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from .._model.network import Network
from .._support.deadline import Deadline
from .._trusted.formulas.terms import System
from .._trusted.rules.facts import Facts
from .._verdicts.certificate import Document
from .._verdicts.result import Result
from ..checker import CertificateError
from .cones import Cone, Vector

Decided = dict[tuple[Network, str], Result]


@dataclass
class Attempt:
    facts: Facts
    system: System  # the terms of the view
    deadline: Deadline
    apply: Callable[[Document], object]  # adds to ``facts``, or raises CertificateError
    steps: list[Document] = field(default_factory=list)
    view: str = "laws"
    indexed: bool = False  # whether steps name their terms, as in a certificate of permanence
    decided: Decided = field(default_factory=dict)  # the verdicts on stages so far
    # The least closed sets of unsettled species, by how many are bounded and how many survive.
    independent: dict[tuple[int, int], list[list[str]]] = field(default_factory=dict)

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

    def first(self, candidates: Iterable[Document]) -> bool:
        """Take the first candidate that goes through."""
        return any(map(self.take, candidates))

    def every(self, candidates: Iterable[Document]) -> bool:
        """Take each candidate that goes through."""
        return sum(map(self.take, candidates)) > 0
