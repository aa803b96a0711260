"""The logic of the siphon arguments, which both the search and the replay use."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from .. import checker
from ..checker import require

Literal = tuple[str, bool]  # a species, and whether it is in the siphon
Clause = list[Literal]


def some_of(species: Iterable[str]) -> Clause:
    return [(name, True) for name in species]


def not_all_of(species: Iterable[str]) -> Clause:
    return [(name, False) for name in species]


class Clauses:
    def __init__(self, clauses: Iterable[Clause]) -> None:
        self.all: list[Clause] = []
        self.watching: dict[Literal, list[Clause]] = {}  # those that each literal shortens
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Clause) -> None:
        self.all.append(clause)
        for name, value in clause:
            self.watching.setdefault((name, not value), []).append(clause)

    def forced(self, known: set[Literal] | None, pending: Sequence[Clause]) -> set[Literal] | None:
        """Add what each clause with one literal left forces. None means a contradiction."""
        if known is None:
            return None
        known, pending = set(known), list(pending)
        while pending:
            possible = [(s, value) for s, value in pending.pop() if (s, not value) not in known]
            if not possible:
                return None
            if len(possible) == 1 and possible[0] not in known:
                known.add(possible[0])
                pending += self.watching.get(possible[0], ())
        return known

    def refute(self, tree: Any, species: Collection[str], poll: Callable[[], None]) -> None:
        """Check that each leaf of a tree of cases, listed in preorder, is contradictory."""
        branches = [(self.forced(set(), self.all), 0)]
        for node in checker.items(tree, "the tree"):
            poll()
            require(branches, "the tree goes on after its last leaf")
            known, depth = branches.pop()
            if node is None:
                require(known is None, "a leaf may hold a critical siphon")
            else:
                require(type(node) is str and node in species, "the tree splits on no species")
                require(depth < len(species), "the tree is deeper than there are species")
                branches += [(self.forced(known, [[(node, x)]]), depth + 1) for x in (False, True)]
        require(not branches, "the tree leaves a case open")
