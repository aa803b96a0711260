"""A list of steps under construction. Each candidate goes to the trusted rules at once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from .._support.deadline import Deadline
from .._trusted.knowledge import Knowledge
from .._verdicts.certificate import Document
from ..checker import CertificateError


@dataclass
class Attempt:
    known: Knowledge
    deadline: Deadline
    apply: Callable[[Document], None]  # adds to ``known``, or raises CertificateError
    steps: list[Document] = field(default_factory=list)
    view: str = "laws"
    indexed: bool = False  # whether steps name their terms, as in a certificate of permanence

    def take(self, step: Document) -> bool:
        step = step if self.view == "laws" else {**step, "view": self.view}
        try:
            self.apply(step)
        except CertificateError:
            return False
        self.steps.append(step)
        return True

    def first(self, candidates: Iterable[Document]) -> bool:
        return any(map(self.take, candidates))

    def every(self, candidates: Iterable[Document]) -> bool:
        return sum(map(self.take, candidates)) > 0
