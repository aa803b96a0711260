"""What a picture shows: a network, a direction, and the reaction that goes unanswered along it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from .._model.graph import Graph
from .._model.names import displayed, names_of
from .._model.network import Network
from .._support.numbers import dot
from .._verdicts.projection import Projection
from .._verdicts.result import Result, spoken
from ..checker import STRONG, Rational
from .names import by_name


@dataclass(frozen=True)
class Scene:
    network: Network
    title: str
    w: Mapping[str, Rational]
    refutes: str | None = None  # the property that w is a witness against, if any
    unanswered: int | None = None

    @classmethod
    def of(cls, subject: Result | Projection) -> "Scene":
        network, names = by_name(subject.network), names_of(subject.network)
        if isinstance(subject, Projection):
            if subject.result is not None:
                return cls.of(subject.result)
            return cls(network, "Not a witness", displayed(names, subject.w))
        title = headline(subject).capitalize()
        for name, verdict in subject.verdicts.items():
            if verdict.witness is not None:
                w = displayed(names, verdict.witness.w)
                return cls(network, title, w, name, verdict.witness.reaction)
        return cls(network, title, dict.fromkeys(network.species, 1))

    @property
    def fits_in_space(self) -> bool:
        return len(self.network.species) in (2, 3)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.network)

    @cached_property
    def levels(self) -> list[Rational]:
        return [dot(y, self.w) for y in self.graph.complexes]

    @property
    def pivot(self) -> tuple[int, int] | None:
        return None if self.unanswered is None else self.graph.edges[self.unanswered]

    @cached_property
    def threshold(self) -> Rational:
        """The level at which the sweep stops: the pivot's, unless the lowest level is at fault."""
        if self.pivot is None or (self.refutes == STRONG and self.answered_from_below):
            return min(self.levels[u] for u in self.graph.sources)
        return self.levels[self.pivot[0]]

    @property
    def answered_from_below(self) -> bool:
        levels = self.levels
        return self.pivot is not None and any(
            levels[u] < min(levels[v], levels[self.pivot[0]]) for u, v in self.graph.edges
        )

    @property
    def fault(self) -> str:
        """What is wrong with the reaction that is drawn thick, for a reader new to the terms."""
        lack = "the lowest level of all sources" if self.answered_from_below else "a lower source"
        return f"it falls to a lower level w·y, and no reaction rises from {lack}"


def headline(result: Result) -> str:
    """Say the strongest property proved and the weakest refuted, which imply the rest."""
    proved = [spoken(name) for name, verdict in result.verdicts.items() if verdict.holds]
    refuted = [f"not {spoken(name)}" for name, v in result.verdicts.items() if v.holds is False]
    return " but ".join(proved[-1:] + refuted[:1]) or "undecided"
