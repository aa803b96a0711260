"""The search for a critical siphon, which leaves a proof when there is none."""

from collections.abc import Callable, Sequence

from .._support.deadline import Deadline
from .._support.numbers import dot
from .._trusted.limits import feeding_clauses, is_slight
from .._trusted.siphons import Clause, Literal, consequences, not_all_of, some_of
from .._trusted.stages import Stage
from .._verdicts.certificate import Document, numbers_as_text
from .attempt import Attempt
from .cones import Cone, total

Tree = list[str | None]
MAX_VISITS = 1_000_000  # of clauses, in one search for survivors


class _TooLong(Exception):
    pass


def _search(
    clauses: list[Clause],
    given: tuple[Literal, ...],
    law_in: Callable[[set[str]], Sequence[str] | None],
    poll: Callable[[], None],
) -> Tree | set[str]:
    """Return a tree that refutes the clauses, or a siphon. Laws are added as they are needed."""
    tree: Tree = []
    branches = [given]
    while branches:
        poll()
        chosen = branches.pop()
        known = consequences(clauses, chosen)
        if known is None:
            tree.append(None)
        elif (name := _next_split(clauses, known)) is not None:
            tree.append(name)
            branches += [(*chosen, (name, False)), (*chosen, (name, True))]
        else:
            siphon = {name for name, inside in known if inside}
            if (support := law_in(siphon)) is None:
                return siphon
            clauses.append(not_all_of(support))
            branches.append(chosen)
    return tree


def _next_split(clauses: Sequence[Clause], known: set[Literal]) -> str | None:
    """Return a species from a shortest clause that fails if no more species join the set."""
    options = (
        [name for name, inside in clause if inside and (name, False) not in known]
        for clause in clauses
        if all(((name, True) in known) != inside for name, inside in clause)
    )
    shortest = min(options, key=len, default=None)
    return shortest[0] if shortest else None


def siphon_step(stage: Stage, deadline: Deadline) -> Document | list[str]:
    """Return the step that settles the stage's species, or a critical siphon."""
    vectors, laws = stage.vectors(), []

    def law_in(siphon: set[str]) -> list[str] | None:
        names = [name for name in stage.species if name in siphon]
        law = Cone(names, vectors, True, deadline).positive_on(dict.fromkeys(names, 1))
        laws.append(numbers_as_text(law or {}))
        return (law and list(law)) or None

    found = _search(stage.clauses(), (), law_in, deadline.poll)
    if isinstance(found, set):
        return [name for name in stage.species if name in found]
    return {"rule": "siphons", "species": list(stage.species), "laws": laws, "tree": found}


def take_survivors(attempt: Attempt, uniform: bool) -> bool:
    """Show that the species in no critical siphon survive. If ``uniform``, sums are conserved."""
    known = attempt.known
    clauses, visits = feeding_clauses(known), 0
    if (forced := consequences(clauses, ())) is None:
        return False

    def poll() -> None:
        nonlocal visits
        attempt.deadline.poll()
        if (visits := visits + len(clauses)) > MAX_VISITS:
            raise _TooLong

    def law_in(siphon: set[str]) -> list[str] | None:
        names = [name for name in known.system.species if name in siphon]
        terms = known.changing(names)
        for slight in (False, True)[: 2 - uniform]:
            losses = (
                total([t.change], -1) for t in terms if not (slight and is_slight(known, t, siphon))
            )
            cone = Cone(names, losses, uniform, attempt.deadline)
            while p := cone.positive_on(dict.fromkeys(names, 1)):
                if attempt.take({"rule": "spared", "weights": numbers_as_text(p)}):
                    return list(p)
                against = [t for t in terms if dot(p, t.change) < 0 and not is_slight(known, t, p)]
                for term in against:
                    cone.require(total([term.change], -1))
        return None

    before = len(known.lower)
    candidates = [name for name in known.system.species if name not in known.lower]
    proved = [name for name in candidates if (name, False) in forced]
    closed = {name for name, _ in forced}
    tree: Tree = []
    split: list[Literal] = []
    try:
        for name in candidates:
            if name not in closed:
                found = _search(clauses, (*split, (name, True)), law_in, poll)
                if isinstance(found, set):
                    closed |= found
                else:
                    tree += [name, *found]
                    split.append((name, False))
                    proved.append(name)
                    closed |= (more := {s for s, x in consequences(clauses, split) or () if not x})
                    proved += sorted(more - {*proved})
    except _TooLong:
        pass
    if species := [name for name in candidates if name in proved and name not in known.lower]:
        if consequences([some_of(species), *clauses], ()) is None:
            tree = []
        attempt.take({"rule": "survivors", "species": species, "tree": [*tree, None]})
    return len(known.lower) > before
