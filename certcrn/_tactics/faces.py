"""Faces: the sets of species that can be absent together."""

from .._trusted.formulas.terms import System
from .._trusted.rules.facts import Facts
from . import budgets


def _is_open(facts: Facts, face: list[str]) -> bool:
    return not any(names.issubset(face) for names in facts.surviving_sums)


def may_vanish(facts: Facts, system: System, face: list[str]) -> bool:
    """Rule out a face that holds a surviving sum, or whose own sum never falls."""
    return _is_open(facts, face) and bool(system.losses(dict.fromkeys(face, 1)))


def may_invade(facts: Facts, system: System, face: list[str]) -> bool:
    """Rule out a face that holds a surviving sum or a dying species, or whose sum never rises."""
    is_open = _is_open(facts, face) and facts.dying.isdisjoint(face)
    return is_open and bool(system.gains(dict.fromkeys(face, 1)))


def faces(facts: Facts, system: System) -> list[list[str]]:
    """Return small sets of species that are made only when one of them is present."""
    needs = {
        name: dict.fromkeys(
            tuple([s for s, x in term.exponents.items() if x > 0 and s not in facts.surviving])
            for term in system.making(name)
        )
        for name in facts.species
        if name not in facts.surviving
    }
    possible = set(needs)
    while fed := {s for s in possible if any(possible.isdisjoint(need) for need in needs[s])}:
        possible -= fed
    order = {name: k for k, name in enumerate(needs)}
    found: dict[frozenset[str], list[str]] = {}
    for seed in (name for name in needs if name in possible and name not in facts.dying):
        pending = [[seed]]
        for _ in range(budgets.FACE_NODES):
            if not pending:
                break
            inside = set(face := pending.pop())
            unmet = [need for name in face for need in needs[name] if inside.isdisjoint(need)]
            if (need := min(unmet, key=len, default=None)) is None:
                found.setdefault(frozenset(face), sorted(inside, key=order.__getitem__))
            elif len(face) < budgets.FACE_SPECIES:
                options = sorted((s for s in need if s in possible), key=facts.dying.__contains__)
                pending += [[*face, name] for name in options]
    return sorted(found.values(), key=len)
