"""The steps of a proof by cases, shared between pivots.

An assumption is an integer: ``2 c`` says that strong component c is above the threshold,
``2 c + 1`` that it is below, and ``~u`` that complex u is exactly at it.
"""

from dataclasses import dataclass
from typing import Any

from .._numbers import coprime, written
from .geometry import Geometry
from .levels import Contradiction, Fact, Kind


@dataclass(frozen=True, eq=False, slots=True)
class Lemma:
    """Assumptions that no violation meets, and why: rows that contradict, or a split."""

    assumptions: frozenset[int]
    rows: Contradiction | None = None
    split: "tuple[int, Lemma, Lemma] | None" = None  # component, if above, if below


def assumption_behind(geometry: Geometry, fact: Fact) -> int:
    kind, index = fact
    if kind is Kind.AT:
        return ~index
    u = geometry.edges[index][0] if kind is Kind.FLAT else index
    return 2 * geometry.component[u] + (kind is not Kind.ABOVE)


def from_rows(geometry: Geometry, rows: Contradiction) -> Lemma:
    return Lemma(frozenset(assumption_behind(geometry, fact) for fact in rows), rows=rows)


def resolve(lemma: Lemma, assumption: int, opposite: Lemma) -> Lemma:
    """Join a lemma that makes the assumption with one that makes its opposite."""
    above, below = (opposite, lemma) if assumption & 1 else (lemma, opposite)
    rest = (lemma.assumptions - {assumption}) | (opposite.assumptions - {assumption ^ 1})
    return Lemma(rest, split=(assumption >> 1, above, below))


def proof_by_cases(cases: dict[int, Lemma]) -> dict[str, Any]:
    """Write out the lemmas that the cases need, each after those that it uses."""
    numbers: dict[Lemma, int] = {}
    steps: list[dict[str, Any]] = []
    pending = [cases[reaction] for reaction in sorted(cases, reverse=True)]
    while pending:
        lemma = pending[-1]
        if lemma.split and (needed := [x for x in lemma.split[1:] if x not in numbers]):
            pending += reversed(needed)
            continue
        pending.pop()
        if lemma in numbers:
            continue
        numbers[lemma] = len(steps)
        step: dict[str, Any] = {"rule": "split" if lemma.split else "farkas"}
        if lemma.split:
            component, above, below = lemma.split
            step |= {"complex": component, "above": numbers[above], "below": numbers[below]}
        for (kind, index), x in sorted(coprime(lemma.rows or {}).items()):
            step.setdefault(kind.value, []).append([index, written(x)])
        steps.append(step)
    closed = [[reaction, numbers[cases[reaction]]] for reaction in sorted(cases)]
    return {"rule": "cases", "steps": steps, "cases": closed}
