"""The search for a critical siphon, which leaves a proof when there is none."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from ..._support.deadline import Deadline
from ..._support.numbers import dot
from ..._trusted.formulas.terms import Term
from ..._trusted.rules.clauses import not_all_of, some_of
from ..._trusted.rules.families.limits import is_slight
from ..._trusted.rules.families.siphons import feeding_clauses, stage_clauses
from ..._trusted.rules.families.stages import Stage
from ..._verdicts.certificate import Document, numbers_as_text
from .. import budgets
from ..attempt import Attempt
from ..components import upstream_first
from ..cones import Cone, total
from ..siphon_trees import Cases, Tree
from .stages import bounded_stages


class _TooLong(Exception):
    pass


def take_siphons(attempt: Attempt) -> bool:
    found = (siphon_step(stage, attempt.deadline) for stage in bounded_stages(attempt))
    return attempt.first(step for step in found if isinstance(step, dict))


def siphon_step(stage: Stage, deadline: Deadline) -> Document | list[str]:
    """Return the step that settles the stage's species, or a critical siphon."""
    changes, laws = [arrow.change for arrow in stage.firm + stage.faint], []
    place = {name: k for k, name in enumerate(stage.species)}
    changers: dict[str, list[int]] = {name: [] for name in stage.species}
    for k, change in enumerate(changes):
        for name in change:
            changers[name].append(k)

    def law_in(siphon: set[str]) -> list[str] | None:
        names = sorted(siphon, key=place.__getitem__)
        vectors = [changes[k] for k in sorted({k for name in names for k in changers[name]})]
        law: dict[str, int] | None = dict.fromkeys(names, 1)
        if any(dot(law or {}, v) for v in vectors):
            law = Cone(names, vectors, True, deadline).positive_on(dict.fromkeys(names, 1))
        laws.append(numbers_as_text(law or {}))
        return (law and list(law)) or None

    clauses = Cases(stage_clauses(stage))
    firsts = clauses.hubs_first(place) if len(place) > budgets.MANY_SPECIES else stage.species
    found = clauses.search(clauses.all, law_in, deadline.poll, firsts)
    if isinstance(found, set):
        return [name for name in stage.species if name in found]
    return {"rule": "siphons", "species": list(stage.species), "laws": laws, "tree": found}


class _Drainage:
    """Widens a critical siphon by the species that are only lost while it is empty."""

    def __init__(self, attempt: Attempt) -> None:
        self._facts = attempt.facts
        self._moves = {t: [(s, x > 0) for s, x in t.change.items()] for t in attempt.system.terms}
        self._counts = Counter(move for moves in self._moves.values() for move in moves)
        self._needing: dict[str, list[Term]] = {}
        for term in attempt.system.terms:
            for name in term.exponents:
                self._needing.setdefault(name, []).append(term)

    def widened(self, siphon: set[str]) -> set[str]:
        gone, stopped, fresh = Counter[tuple[str, bool]](), set[Term](), siphon

        def has(name: str, gain: bool) -> bool:
            return self._counts[name, gain] > gone[name, gain]

        siphon = set(siphon)
        while fresh:
            terms = {term for name in fresh for term in self._needing.get(name, ())} - stopped
            stopped |= terms
            gone.update(moves := [move for term in terms for move in self._moves[term]])
            drained = {name for name, _ in moves if has(name, False) and not has(name, True)}
            fresh = drained - siphon - self._facts.surviving
            siphon |= fresh
        return siphon


def _spared_sum(
    attempt: Attempt, names: list[str], slight_for: Callable[[Term], set[str]] | None
) -> list[str] | None:
    """Show that some sum of a siphon's species survives, and return its species.

    The sum is conserved, or else lowered only by terms that are slight for one of its species.
    """
    facts, siphon, terms = attempt.facts, set(names), attempt.system.changing(names)
    plain = dict.fromkeys(names, 1)  # a pool's plain sum needs no linear program
    if not any(dot(plain, change) for change in attempt.directions(terms)):
        return (
            names if attempt.take({"rule": "spared", "weights": numbers_as_text(plain)}) else None
        )
    grave = (t for t in terms if slight_for is None or siphon.isdisjoint(slight_for(t)))
    _, changes, equal = question = frozenset(names), attempt.directions(grave), slight_for is None
    if question in attempt.memory.barren:
        return None
    losses = ({name: -x for name, x in v.items() if name in siphon} for v in changes)
    cone = attempt.cone(names, losses, equal)
    if (p := cone.positive_on(plain)) is None:
        attempt.memory.barren.add(question)
    while p and not attempt.take({"rule": "spared", "weights": numbers_as_text(p)}):
        for term in terms:
            if dot(p, term.change) < 0 and not is_slight(facts, term, p):
                cone.require(total([term.change], -1))
        p = cone.positive_on(plain)
    return list(p) if p else None


def take_uniform_survivors(attempt: Attempt) -> bool:
    return _take_survivors(attempt, uniform=True)


def take_any_survivors(attempt: Attempt) -> bool:
    return _take_survivors(attempt, uniform=False)


def _take_survivors(attempt: Attempt, uniform: bool) -> bool:
    """Show that the species in no critical siphon survive. If ``uniform``, sums are conserved."""
    facts = attempt.facts
    if facts.dying.issuperset(name for name in facts.species if name not in facts.surviving):
        return False
    clauses, nodes, before = Cases(feeding_clauses(facts, attempt.system)), 0, len(facts.surviving)
    place = {name: k for k, name in enumerate(facts.species)}

    def poll(cost: int = 1) -> None:
        nonlocal nodes
        attempt.deadline.poll()
        nodes += cost
        if nodes > most:
            raise _TooLong

    def law_in(siphon: set[str]) -> list[str] | None:
        poll(budgets.LAW_NODES + len(siphon) // 4)
        names = sorted(siphon, key=place.__getitem__)
        return _spared_sum(attempt, names, None if uniform else slight_for)

    @cache
    def slight_for(term: Term) -> set[str]:
        return {name for name in term.exponents if is_slight(facts, term, [name])}

    candidates = [name for name in facts.species if name not in facts.surviving]
    if len(candidates) > budgets.MANY_SPECIES:
        levels = upstream_first(attempt, candidates)
        candidates = [name for names in levels for name in clauses.hubs_first(names)]
    # Permanence is worth twice as much, and a few cases for each species.
    most = 2 * (budgets.SIPHON_NODES + 10 * len(candidates)) if uniform else budgets.SIPHON_NODES
    if not clauses.allows(0, clauses.all):
        return False
    forced, critical, drainage = len(clauses.known), set[str](), _Drainage(attempt)
    tree: Tree = []
    with suppress(_TooLong):
        for name in candidates:
            if name in critical or (name, False) in clauses.known:
                continue
            count, found = len(clauses.all), clauses.search([[(name, True)]], law_in, poll)
            learnt = clauses.all[count:]
            if isinstance(found, set):
                critical |= drainage.widened(found)
            else:
                tree += [name, *found]
                learnt.append(not_all_of([name]))
            if not clauses.allows(forced, learnt):
                return False
            forced = len(clauses.known)
    clauses.allows(forced, [])
    if species := [
        s for s in candidates if (s, False) in clauses.known and s not in facts.surviving
    ]:
        clauses.add(some_of(species))
        tree = tree if clauses.allows(0, clauses.all) else []
        attempt.take({"rule": "survivors", "species": species, "tree": [*tree, None]})
    return len(facts.surviving) > before
