"""The reaction graph, numbered as in certificates."""

from collections.abc import Mapping
from functools import cached_property

from ..checker import Rational, reach, strong_components
from .network import Network


class Graph:
    def __init__(self, network: Network) -> None:
        numbering: dict[Mapping[str, Rational], int] = {}
        self.edges = [
            (
                numbering.setdefault(r.source, len(numbering)),
                numbering.setdefault(r.target, len(numbering)),
            )
            for r in network.reactions
        ]
        self.complexes = list(numbering)
        self.forward: list[list[int]] = [[] for _ in numbering]
        self.backward: list[list[int]] = [[] for _ in numbering]
        for u, v in self.edges:
            self.forward[u].append(v)
            self.backward[v].append(u)
        self.sources = [u for u, targets in enumerate(self.forward) if targets]

    @cached_property
    def component(self) -> list[int]:
        """For each complex, one complex that stands for its strong component."""
        return strong_components(self.forward, self.backward)

    @cached_property
    def acyclic_reactions(self) -> list[int]:
        """The reactions on no directed cycle. A weakly reversible network has none."""
        return [i for i, (u, v) in enumerate(self.edges) if self.component[u] != self.component[v]]

    def linkage_classes(self) -> int:
        arcs = [out + into for out, into in zip(self.forward, self.backward, strict=True)]
        seen: set[int] = set()
        return sum(1 for u in range(len(arcs)) if u not in seen and reach([u], arcs, seen))
