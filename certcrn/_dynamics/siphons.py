"""The logic of the siphon argument, which both the search and the replay use."""

from collections.abc import Iterable, Sequence

from .._model.network import Reaction, change

Literal = tuple[str, bool]  # a species, and whether it is in the siphon
Clause = list[Literal]


def siphon_clauses(species: Sequence[str], reactions: Iterable[Reaction]) -> list[Clause]:
    """Say that a set is not empty, and holds a reactant of each reaction that feeds it."""
    clauses = [[(name, True) for name in species]]
    for reaction in reactions:
        reactants = [(name, True) for name in reaction.source]
        fed = (name for name, x in change(reaction).items() if x > 0)
        clauses += [[(name, False), *reactants] for name in fed if name not in reaction.source]
    return clauses


def law_clause(support: Iterable[str]) -> Clause:
    """Say that the set does not hold the whole support of a conservation law."""
    return [(name, False) for name in support]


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
