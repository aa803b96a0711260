"""The search for upper bounds: conserved sums, and sums whose gains are slow."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import filterfalse

from ..._support.numbers import dot
from ..._trusted.formulas.terms import Term
from ..._trusted.rules.families.sums import drain_degree
from ..._trusted.rules.rates import is_linear, is_outgrown
from ..._verdicts.certificate import Document, numbers_as_text
from ...checker import Rational
from .. import budgets
from ..attempt import Attempt
from ..cones import Vector, total

Drains = Mapping[str, Collection[int]]  # for each species, the terms that would drain it


def take_constants(attempt: Attempt) -> bool:
    constant = [name for name in attempt.facts.unsettled() if not attempt.system.changers[name]]
    return bool(constant) and attempt.take({"rule": "constant", "species": constant})


def take_conserved_sums(attempt: Attempt) -> bool:
    return attempt.every(_conservation_steps(attempt))


def take_drain(attempt: Attempt) -> bool:
    return attempt.first(_drain_steps(attempt))


def take_growth(attempt: Attempt) -> bool:
    return attempt.first(_growth_steps(attempt))


def _conservation_steps(attempt: Attempt) -> Iterator[Document]:
    system, upper = attempt.system, attempt.facts.bounded
    if wanted := [{name: 1} for name in system.species if name not in upper]:
        cone = attempt.cone(system.species, attempt.directions(system.terms), equal=True)
        few = attempt.indexed or len(wanted) <= budgets.SEPARATE_SUMS
        whole = None if few else cone.positive_on(*cone.possible(wanted))
        for p in [whole] if whole else cone.covering(wanted):
            yield {"rule": "conservation", "weights": numbers_as_text(p)}


def _drain_steps(attempt: Attempt) -> Iterator[Document]:
    """Yield candidates that cancel every unbounded gain, then some whose drains outgrow gains."""
    facts = attempt.facts
    drains: dict[str, dict[int, Rational]] = {}
    for index, term in enumerate(attempt.system.terms):
        for name in term.exponents:
            wanted = name not in facts.bounded and term.change.get(name, 0) < 0
            if wanted and (degree := drain_degree(facts, term, name)):
                drains.setdefault(name, {})[index] = degree
    yield from _drain(attempt, drains, {})
    degrees = {name: max(found.values()) for name, found in drains.items()}
    steepest = {s: [i for i, a in drains[s].items() if a == degrees[s]] for s in drains}
    if any(degree != 1 for degree in degrees.values()) or _has_slow_growth(attempt, degrees):
        yield from _drain(attempt, steepest, degrees)
        for name in degrees:
            yield from _drain(attempt, {name: steepest[name]}, {name: degrees[name]})


def _growth_steps(attempt: Attempt) -> Iterator[Document]:
    """Take the widest functional whose gains are linear in its own species."""
    facts = attempt.facts
    loose = [name for name in facts.species if name not in facts.bounded]
    while loose:
        inside = set(loose)
        support = [s for s in facts.species if s in inside or s in facts.bounded]
        fast = [
            t.change for t in attempt.system.changing(support) if not is_linear(facts, t, inside)
        ]
        p = dict.fromkeys(loose, 1)
        if any(sum(x for name, x in v.items() if name in inside) > 0 for v in fast):
            cone, units = attempt.cone(support, fast), [{s: 1} for s in loose]
            p = cone.positive_on(*units) or cone.widest(units)
        if inside <= p.keys():
            yield {"rule": "growth", "weights": numbers_as_text(p)}
            return
        loose = [name for name in loose if name in p]


def lone_growth_steps(attempt: Attempt, name: str) -> Iterator[Document]:
    if name not in attempt.facts.bounded:
        yield {"rule": "growth", "weights": {name: "1"}}


def lone_drain_steps(attempt: Attempt, name: str) -> Iterator[Document]:
    """Yield the candidate whose functional is one species, with its steepest drain."""
    facts, terms = attempt.facts, attempt.system.terms
    losses = [index for index in attempt.system.changers[name] if terms[index].change[name] < 0]
    if losses and name not in facts.bounded:
        steepest = max(losses, key=lambda index: drain_degree(facts, terms[index], name))
        yield _drain_step(attempt, {name: 1}, {name: steepest})


def _drain_step(attempt: Attempt, p: Vector, drains: Mapping[str, int]) -> Document:
    step = {"rule": "drain", "weights": numbers_as_text(p)}
    return step | {"drains": drains} if attempt.indexed else step


def _has_slow_growth(attempt: Attempt, degrees: Vector) -> bool:
    facts, terms = attempt.facts, attempt.system.changing(degrees)
    return any(is_outgrown(facts, t, degrees) and not is_outgrown(facts, t, {}) for t in terms)


def _drain(attempt: Attempt, drains: Drains, degrees: Vector) -> Iterator[Document]:
    facts = attempt.facts

    def harmless(drained: Drains) -> Callable[[Term], bool]:
        left = {name: a for name, a in degrees.items() if name in drained}
        return lambda term: is_outgrown(facts, term, left)

    p, chosen = drained_functional(attempt, drains, facts.bounded, harmless)
    if chosen:
        yield _drain_step(attempt, p, chosen)


def _is_overrun(
    attempt: Attempt,
    name: str,
    drains: Drains,
    helpers: Collection[str],
    is_harmless: Callable[[Term], bool],
) -> bool:
    """Tell whether a harmful term makes the species, and takes none that could make up for it."""
    return any(
        all(x.numerator > 0 for s, x in term.change.items() if s in drains or s in helpers)
        and not is_harmless(term)
        for term in attempt.system.making(name)
    )


def drained_functional(
    attempt: Attempt,
    drains: Drains,
    helpers: Collection[str],
    harmless: Callable[[Drains], Callable[[Term], bool]],
) -> tuple[dict[str, int], dict[str, int]]:
    """Return a functional that only harmless terms raise, and a drain for each of its species.

    The helpers need none. Make as many drains work as can, drop the species left without one,
    and repeat.
    """
    facts, terms = attempt.facts, attempt.system.terms
    while drains:
        is_harmless = harmless(drains)
        if all(_is_overrun(attempt, name, drains, helpers, is_harmless) for name in drains):
            break
        support = [s for s in facts.species if s in drains or s in helpers]
        vectors = attempt.directions(filterfalse(is_harmless, attempt.system.changing(support)))
        losses = {s: total((terms[i].change for i in drains[s]), -1) for s in drains}
        cone = attempt.cone(support, vectors)
        p = cone.widest(losses.values())
        drained = {name: drains[name] for name in drains if dot(p, losses[name]) > 0}
        if all(name in drained or name in helpers for name in p):
            if drained.keys() - p.keys():  # their drains work by way of other species
                wider = cone.widest([*losses.values(), *({name: 1} for name in drained)])
                p = wider if wider and all(s in drained or s in helpers for s in wider) else p
            return p, {
                name: next(i for i in indices if dot(p, terms[i].change) < 0)
                for name, indices in drained.items()
                if name in p and dot(p, losses[name]) > 0
            }
        drains = drained
    return {}, {}
