"""The search for a critical siphon, which leaves a proof when there is none."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from .._support.deadline import Deadline
from .._support.numbers import dot
from .._trusted.knowledge import Knowledge
from .._trusted.limits import feeding_clauses, is_slight
from .._trusted.siphons import Clauses, Literal, not_all_of, some_of
from .._trusted.stages import Stage
from .._trusted.terms import Term
from .._verdicts.certificate import Document, numbers_as_text
from .attempt import Attempt
from .cones import Cone, total

Tree = list[str | None]
MAX_NODES, LAW_NODES = 1500, 25  # in one search for survivors, and what a law counts for


class _TooLong(Exception):
    pass


def _search(
    clauses: Clauses,
    given: set[Literal] | None,
    law_in: Callable[[set[str]], Sequence[str] | None],
    poll: Callable[[], None],
) -> Tree | set[str]:
    """Return a tree that refutes the clauses, or a siphon. Laws are added as they are needed."""
    tree: Tree = []
    branches, first_law = [given], len(clauses.all)
    while branches:
        poll()
        known = clauses.forced(branches.pop(), clauses.all[first_law:])
        if known is None:
            tree.append(None)
        elif (name := _next_split(clauses, known)) is not None:
            tree.append(name)
            branches += [clauses.forced(known, [[(name, inside)]]) for inside in (False, True)]
        else:
            siphon = {name for name, inside in known if inside}
            if (support := law_in(siphon)) is None:
                return siphon
            clauses.add(not_all_of(support))
            branches.append(known)
    return tree


def _next_split(clauses: Clauses, known: set[Literal]) -> str | None:
    """Return a species from a short clause that fails if no more species join the set."""
    members = sorted(literal for literal in known if literal[1])
    pending = (c for x in members for c in clauses.watching.get(x, ())) if members else clauses.all
    options = (
        [name for name, inside in clause if inside and (name, False) not in known]
        for clause in pending
        if all(((name, True) in known) != inside for name, inside in clause)
    )
    shortest = min(islice(options, 4), key=len, default=None)
    return shortest[0] if shortest else None


def siphon_step(stage: Stage, deadline: Deadline) -> Document | list[str]:
    """Return the step that settles the stage's species, or a critical siphon."""
    vectors, laws = stage.vectors(), []

    def law_in(siphon: set[str]) -> list[str] | None:
        names = [name for name in stage.species if name in siphon]
        law = Cone(names, vectors, True, deadline).positive_on(dict.fromkeys(names, 1))
        laws.append(numbers_as_text(law or {}))
        return (law and list(law)) or None

    clauses = Clauses(stage.clauses())
    found = _search(clauses, clauses.forced(set(), clauses.all), law_in, deadline.poll)
    if isinstance(found, set):
        return [name for name in stage.species if name in found]
    return {"rule": "siphons", "species": list(stage.species), "laws": laws, "tree": found}


class _Drainage:
    """Widens a critical siphon by the species that are only lost while it is empty."""

    def __init__(self, known: Knowledge) -> None:
        self._known = known
        self._moves = {t: [(s, x > 0) for s, x in t.change.items()] for t in known.system.terms}
        self._counts = Counter(move for moves in self._moves.values() for move in moves)
        self._needing: dict[str, list[Term]] = {}
        for term in known.system.terms:
            for name in term.exponents:
                self._needing.setdefault(name, []).append(term)

    def widened(self, siphon: set[str]) -> set[str]:
        counts, stopped, fresh = self._counts.copy(), set[Term](), siphon
        while fresh:
            terms = {term for name in fresh for term in self._needing.get(name, ())} - stopped
            stopped |= terms
            counts.subtract(moves := [move for term in terms for move in self._moves[term]])
            drained = {name for name, _ in moves if counts[name, False] and not counts[name, True]}
            fresh = drained - siphon - self._known.lower
            siphon = siphon | fresh
        return siphon


def _spared_sum(attempt: Attempt, siphon: set[str], uniform: bool) -> list[str] | None:
    """Show that some sum within the siphon survives, and return its species."""
    known = attempt.known
    names = [name for name in known.system.species if name in siphon]
    terms = known.changing(names)
    slight = set() if uniform else {term for term in terms if is_slight(known, term, siphon)}
    losses = (total([term.change], -1) for term in terms if term not in slight)
    cone = Cone(names, losses, uniform, attempt.deadline)
    while p := cone.positive_on(dict.fromkeys(names, 1)):
        if attempt.take({"rule": "spared", "weights": numbers_as_text(p)}):
            return list(p)
        for term in terms:
            if dot(p, term.change) < 0 and not is_slight(known, term, p):
                cone.require(total([term.change], -1))
    return None


def take_survivors(attempt: Attempt, uniform: bool) -> bool:
    """Show that the species in no critical siphon survive. If ``uniform``, sums are conserved."""
    known = attempt.known
    clauses, nodes, before = Clauses(feeding_clauses(known)), 0, len(known.lower)

    def poll(cost: int = 1) -> None:
        nonlocal nodes
        attempt.deadline.poll()
        if (nodes := nodes + cost) > MAX_NODES * (1 + 3 * uniform):
            raise _TooLong

    def law_in(siphon: set[str]) -> list[str] | None:
        poll(LAW_NODES)
        return _spared_sum(attempt, siphon, uniform)

    candidates = [name for name in known.system.species if name not in known.lower]
    facts, critical = clauses.forced(set(), clauses.all), set[str]()
    tree: Tree = []
    drainage = _Drainage(known)
    with suppress(_TooLong):
        for name in candidates:
            if facts is None or name in critical or (name, False) in facts:
                continue
            count, given = len(clauses.all), clauses.forced(facts, [[(name, True)]])
            found = _search(clauses, given, law_in, poll)
            if isinstance(found, set):
                critical |= drainage.widened(found)
            else:
                tree += [name, *found]
            facts = clauses.forced(
                facts, clauses.all[count:] + [[(name, False)]] * isinstance(found, list)
            )
    if species := [s for s in candidates if (s, False) in (facts or ()) and s not in known.lower]:
        clauses.add(some_of(species))
        if clauses.forced(set(), clauses.all) is None:
            tree = []
        attempt.take({"rule": "survivors", "species": species, "tree": [*tree, None]})
    return len(known.lower) > before
