"""The search for what a sum of species tends to, by signs and exponents."""

from collections.abc import Callable, Iterator, Sequence

from ..._support.numbers import coprime, dot
from ..._trusted.formulas.terms import Term
from ..._trusted.rules import rates
from ..._trusted.rules.facts import Facts
from ..._trusted.rules.families import limits
from ..._verdicts.certificate import Document, numbers_as_text
from .. import budgets
from ..attempt import Attempt
from ..cones import total
from .sums import drained_functional


def take_no_balance(attempt: Attempt, species: Sequence[str]) -> bool:
    return attempt.first(_no_balance_steps(attempt, species))


def take_used_up(attempt: Attempt) -> bool:
    return attempt.every(_used_up_steps(attempt))


def take_starved(attempt: Attempt) -> bool:
    return attempt.first(_starved_steps(attempt))


def take_piles_up(attempt: Attempt) -> bool:
    return attempt.every(_piles_up_steps(attempt))


def take_spared(attempt: Attempt) -> bool:
    return attempt.every(_spared_steps(attempt))


def take_contradiction(attempt: Attempt, falling: Sequence[str]) -> bool:
    """Look for a sum that is bounded above and yet piles up, so that no solution lasts."""
    facts = attempt.facts
    taking = attempt.system.taking
    falling = [name for name in falling if any(rates.is_steady(facts, t) for t in taking(name))]
    if attempt.first({"rule": "piles_up", "weights": {name: "-1"}} for name in falling):
        return True
    terms = [term for term in attempt.system.terms if not rates.is_negligible(facts, term)]
    p = _steadily_falling(attempt, facts, terms)
    return bool(p) and attempt.take(
        {"rule": "piles_up", "weights": numbers_as_text(total([p or {}], -1))}
    )


def _steadily_falling(attempt: Attempt, facts: Facts, terms: list[Term]) -> dict[str, int] | None:
    """Return a functional, bounded below, that no term raises and that a steady one lowers."""
    steady = [term for term in terms if rates.is_steady(facts, term)]
    changes, free = attempt.directions(terms), frozenset(facts.bounded)
    question = changes, attempt.directions(steady), free
    if question in attempt.memory.barren or not (fall := total((t.change for t in steady), -1)):
        return None
    if (p := attempt.cone(facts.species, changes, free=free).positive_on(fall)) is None:
        attempt.memory.barren.add(question)
    return p


def _no_balance_steps(attempt: Attempt, species: Sequence[str]) -> Iterator[Document]:
    facts = attempt.facts.copy()
    facts.add_settled(species)
    terms = [term for term in attempt.system.terms if not rates.is_integrable(facts, term)]
    if p := _steadily_falling(attempt, facts, terms):
        involved = {*p} | {
            name
            for term in attempt.system.changing(p)
            if dot(p, term.change)
            for name in (*(term.floor or ()), *(term.ceiling or ()), *term.reads)
        }
        for names in ([name for name in species if name in involved], [*species]):
            yield {"rule": "no_balance", "weights": numbers_as_text(p), "species": names}


def _dwarfed(facts: Facts, terms: Sequence[Term]) -> set[Term]:
    """Return the terms that another of them dwarfs."""
    fading = facts.dying | facts.growing
    by_species: dict[str, list[Term]] = {}
    for term in terms:
        for name in term.change:
            by_species.setdefault(name, []).append(term)
    return {
        term
        for term in terms
        if not fading.isdisjoint(term.exponents)
        and any(
            x.numerator * other.change[name].numerator < 0 and rates.is_dwarfed(facts, term, other)
            for name, x in term.change.items()
            for other in by_species[name][: budgets.RIVALS]
        )
    }


def _widest_falling(attempt: Attempt, terms: list[Term]) -> dict[str, int]:
    """Return a functional, bounded below, that no term raises, and that shows as much as can be."""
    changes, free = question = attempt.directions(terms), frozenset(attempt.facts.bounded)
    if question in attempt.memory.barren:
        return {}
    wanted = [coprime(change, -1) for change in changes]
    wanted += [{name: 1} for name in attempt.facts.species if name not in free]
    if not (p := attempt.cone(attempt.facts.species, changes, free=free).widest(wanted)):
        attempt.memory.barren.add(question)
    return p


def take_spent(attempt: Attempt) -> bool:
    facts = attempt.facts
    terms = [term for term in attempt.system.terms if not rates.is_integrable(facts, term)]
    dwarfed = _dwarfed(facts, terms)
    while terms:
        kept = [term for term in terms if term not in dwarfed]
        p = _widest_falling(attempt, kept)
        if not p or attempt.take({"rule": "spent", "weights": numbers_as_text(p)}):
            return bool(p)
        losses = [term for term in kept if dot(p, term.change) < 0]
        gains = (term for term in dwarfed if dot(p, term.change) > 0)
        wrong = {
            gain for gain in gains if not any(rates.is_dwarfed(facts, gain, x) for x in losses)
        }
        if not wrong:
            break
        dwarfed -= wrong
    return False


def _used_up_steps(attempt: Attempt) -> Iterator[Document]:
    facts = attempt.facts
    while names := [
        name
        for name in facts.species
        if name not in facts.dying and limits.is_used_up(facts, attempt.system, name)
    ]:
        yield {"rule": "used_up", "species": names}


def _starved_steps(attempt: Attempt) -> Iterator[Document]:
    facts = attempt.facts
    drains: dict[str, list[int]] = {}
    for index, term in enumerate(attempt.system.terms):
        for name in term.exponents:
            if name in facts.dying or name in facts.surviving or term.change.get(name, 0) >= 0:
                continue
            if (name in facts.bounded or not facts.in_a_spell) and limits.drains(facts, term, name):
                drains.setdefault(name, []).append(index)
    terms = attempt.system.changing(
        [*drains, *(facts.dying & attempt.system.changers.keys())] if drains else []
    )
    negligible = {term for term in terms if rates.is_negligible(facts, term)}
    options = [negligible]
    if dwarfed := _dwarfed(facts, [term for term in terms if term not in negligible]):
        options.insert(0, negligible | dwarfed)
    for harmless in options:
        test: Callable[[Term], bool] = harmless.__contains__
        p, chosen = drained_functional(attempt, drains, facts.dying, lambda _, test=test: test)  # type: ignore[misc]
        if chosen:
            yield {"rule": "starved", "weights": numbers_as_text(p)}


def lone_starved_steps(attempt: Attempt, name: str) -> Iterator[Document]:
    if name not in attempt.facts.dying and name not in attempt.facts.surviving:
        yield {"rule": "starved", "weights": {name: "1"}}


def _piles_up_steps(attempt: Attempt) -> Iterator[Document]:
    """Look for a functional that only rises, and in which one species alone can be large."""
    facts = attempt.facts
    species = facts.species
    if not (loose := [s for s in species if s not in facts.bounded and s not in facts.growing]):
        return
    terms = [term for term in attempt.system.terms if not rates.is_negligible(facts, term)]
    if not (steady := total(term.change for term in terms if rates.is_steady(facts, term))):
        return
    cone = attempt.cone(species, (coprime(x, -1) for x in attempt.directions(terms)), free=species)
    for name in species:
        if name in facts.growing:
            cone.require({name: 1})
    if cone.positive_on(steady) is None:
        return
    handles = {name: cone.require({name: 1}) for name in loose}
    for name in loose:
        cone.release(handles[name])
        if p := cone.positive_on(steady):
            yield {"rule": "piles_up", "weights": numbers_as_text(p)}
        cone.require({name: 1})


def _spared_steps(attempt: Attempt) -> Iterator[Document]:
    facts = attempt.facts
    for name in facts.species:
        if name not in facts.surviving and name not in facts.dying:
            losses = attempt.system.taking(name)
            if all(limits.is_slight(facts, term, [name]) for term in losses):
                yield {"rule": "spared", "weights": {name: "1"}}
