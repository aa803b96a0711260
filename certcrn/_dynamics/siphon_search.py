"""The search for a critical siphon, which leaves a proof when there is none."""

from collections.abc import Sequence

from .._support.deadline import Deadline
from .._verdicts.certificate import Document, numbers_as_text
from .bounds import Cone
from .knowledge import Stage
from .siphons import Clause, Literal, consequences, law_clause, siphon_clauses


def siphon_step(species: Sequence[str], stage: Stage, deadline: Deadline) -> Document | list[str]:
    """Return the step that settles the species, or a critical siphon."""
    clauses = siphon_clauses(species, stage.firm)
    vectors = stage.vectors()
    laws = []
    tree: list[str | None] = []
    branches: list[tuple[Literal, ...]] = [()]
    while branches:
        deadline.poll()
        chosen = branches.pop()
        known = consequences(clauses, chosen)
        if known is None:
            tree.append(None)
        elif (name := _next_split(clauses, known)) is not None:
            tree.append(name)
            branches += [(*chosen, (name, False)), (*chosen, (name, True))]
        else:
            siphon = [s for s in species if (s, True) in known]
            law = Cone(siphon, vectors, True, deadline).positive_on(dict.fromkeys(siphon, 1))
            if law is None:
                return siphon
            laws.append(numbers_as_text(law))
            clauses.append(law_clause(law))
            branches.append(chosen)
    return {"rule": "siphons", "species": list(species), "laws": laws, "tree": tree}


def _next_split(clauses: Sequence[Clause], known: set[Literal]) -> str | None:
    """Return a species from a shortest clause that fails if no more species join the set."""
    options = (
        [name for name, inside in clause if inside and (name, False) not in known]
        for clause in clauses
        if all(((name, True) in known) != inside for name, inside in clause)
    )
    shortest = min(options, key=len, default=None)
    return shortest[0] if shortest else None
