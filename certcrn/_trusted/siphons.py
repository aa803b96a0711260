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


def consequences(clauses: Sequence[Clause], chosen: Iterable[Literal]) -> set[Literal] | None:
    """Add what each clause with one literal left forces. None means a contradiction."""
    known = set(chosen)
    if any((name, not value) in known for name, value in known):
        return None
    watching: dict[Literal, list[Clause]] = {}
    for clause in clauses:
        for name, value in clause:
            watching.setdefault((name, not value), []).append(clause)
    pending = list(clauses)
    while pending:
        possible = [(s, value) for s, value in pending.pop() if (s, not value) not in known]
        if not possible:
            return None
        if len(possible) == 1 and possible[0] not in known:
            known.add(possible[0])
            pending += watching.get(possible[0], ())
    return known


def refute(
    clauses: Sequence[Clause], tree: Any, species: Collection[str], poll: Callable[[], None]
) -> None:
    """Check that each leaf of a tree of cases, listed in preorder, contradicts the clauses."""
    branches: list[tuple[Literal, ...]] = [()]
    for node in checker.items(tree, "the tree"):
        poll()
        require(branches, "the tree goes on after its last leaf")
        chosen = branches.pop()
        if node is None:
            require(consequences(clauses, chosen) is None, "a leaf may hold a critical siphon")
        else:
            require(type(node) is str and node in species, "the tree splits on no species")
            require(len(chosen) < len(species), "the tree is deeper than there are species")
            branches += [(*chosen, (node, False)), (*chosen, (node, True))]
    require(not branches, "the tree leaves a case open")
