"""What the facts say of a monomial, and of a term's rate.

``Term`` in formulas/terms.py defines a term's kappa, quotients, floor and ceiling.

A term's rate is within constant factors of its kappa times the least of its quotients. So one
quotient is enough to bound it above, and all are needed to bound it below. Where a function takes
``but``, those species are left out of the monomial.
"""

from collections.abc import Callable, Container, Iterator

from ...checker import Rational
from ..formulas.algebra import divided
from ..formulas.terms import System, Term, Vector, over
from .facts import Facts, Quotients


def is_capped(facts: Facts, monomial: Vector, but: Container[str] = ()) -> bool:
    """Tell whether the monomial is bounded."""
    for name, x in monomial.items():
        if name not in but and name not in (facts.bounded if x > 0 else facts.surviving):
            return False
    return True


def has_capped_inverse(facts: Facts, monomial: Vector, but: Container[str] = ()) -> bool:
    """Tell whether the monomial is bounded away from zero."""
    for name, x in monomial.items():
        if name not in but and name not in (facts.surviving if x > 0 else facts.bounded):
            return False
    return True


def fades(facts: Facts, monomial: Vector, but: Container[str] = ()) -> bool:
    """Tell whether the monomial tends to zero."""
    for name, x in monomial.items():
        if name not in but and name in (facts.dying if x > 0 else facts.growing):
            return is_capped(facts, monomial, but)
    return False


def has_ceiling(facts: Facts, term: Term) -> bool:
    """Tell whether the term's kappa is bounded."""
    return term.ceiling is not None and term.ceiling <= facts.bounded


def has_floor(facts: Facts, term: Term) -> bool:
    """Tell whether the term's kappa is bounded away from zero."""
    return term.floor is not None and term.floor <= facts.bounded


def majorants(facts: Facts, term: Term, free: Container[str]) -> Iterator[Vector]:
    """Yield exponents e, over the free species, such that the rate is at most C x^e."""
    facts.poll()
    if has_ceiling(facts, term):
        for quotient in term.quotients:
            if is_capped(facts, quotient, but=free):
                yield {name: x for name, x in quotient.items() if name in free}


def has_majorant(facts: Facts, term: Term, name: str, fits: Callable[[Rational], bool]) -> bool:
    """Tell whether the rate is at most C x_name^a, for a power a that fits."""
    facts.poll()
    if has_ceiling(facts, term):
        for quotient in term.quotients:
            if fits(quotient.get(name, 0)) and is_capped(facts, quotient, but=(name,)):
                return True
    return False


def minorants(facts: Facts, term: Term, name: str) -> list[Rational]:
    """Return powers a such that the rate is at least c times the least x_name^a, or none."""
    powers = []
    for quotient in term.quotients if has_floor(facts, term) else ():
        if not has_capped_inverse(facts, quotient, but=(name,)):
            return []
        powers.append(quotient.get(name, 0))
    return powers


def ratio_passes(
    facts: Facts, term: Term, below: Quotients, test: Callable[[Vector], bool]
) -> bool:
    """Tell whether the rate over each monomial of ``below`` is at most C times one that passes."""
    facts.poll()
    return has_ceiling(facts, term) and all(
        any(test(over(q, r)) for q in term.quotients) for r in below
    )


def is_steady(facts: Facts, term: Term) -> bool:
    """Tell whether the rate is bounded away from zero."""
    return has_floor(facts, term) and all(has_capped_inverse(facts, q) for q in term.quotients)


def vanishes(facts: Facts, term: Term) -> bool:
    """Tell whether the rate tends to zero."""
    if facts.dying.isdisjoint(term.reads) and facts.growing.isdisjoint(term.reads):
        return False
    return has_ceiling(facts, term) and any(fades(facts, q) for q in term.quotients)


def is_integrable(facts: Facts, term: Term, per: str | None = None) -> bool:
    """Tell whether the rate, divided by the species ``per`` if given, has a finite integral."""
    if per is None and term in facts.spent:
        return True
    if (filed := facts.integrable).keys().isdisjoint(term.reads):
        return False
    related = {id(rate): rate for name in term.reads for rate in filed.get(name, ())}
    for rate in related.values():
        bound = rate if per is None else [over(r, {per: -1}) for r in rate]
        if ratio_passes(facts, term, bound, lambda ratio: is_capped(facts, ratio)):
            return True
    return False


def is_negligible(facts: Facts, term: Term) -> bool:
    """Tell whether the rate tends to zero, or has a finite integral."""
    return vanishes(facts, term) or is_integrable(facts, term)


def is_dwarfed(facts: Facts, term: Term, by: Term) -> bool:
    """Tell whether the ratio of the two rates tends to zero."""
    return has_floor(facts, by) and ratio_passes(
        facts, term, by.quotients, lambda ratio: fades(facts, ratio)
    )


def is_proportional(facts: Facts, term: Term, name: str) -> bool:
    """Tell whether the rate is at most a constant times the species, while that is small."""
    return has_majorant(facts, term, name, lambda a: a >= 1)


def growth_degrees(facts: Facts, term: Term, degrees: Vector) -> Iterator[Rational]:
    """Yield d such that the rate is at most C (1 + the sum of the x^a)^d, for the ``degrees`` a."""
    for e in majorants(facts, term, degrees):
        if all(x > 0 or name in facts.surviving for name, x in e.items()):
            yield sum(divided(x, degrees[name]) for name, x in e.items() if x > 0)


def is_outgrown(facts: Facts, term: Term, degrees: Vector) -> bool:
    """Tell whether the rate is bounded, or grows more slowly than losses of these degrees."""
    return any(degree < 1 for degree in growth_degrees(facts, term, degrees))


def is_linear(facts: Facts, term: Term, species: Container[str]) -> bool:
    """Tell whether the rate is at most a constant times one plus the sum of the species."""
    free = {s: 1 for s in term.reads if s in species and s not in facts.bounded}
    return any(degree <= 1 for degree in growth_degrees(facts, term, free))


def rises_slowly(facts: Facts, system: System, name: str) -> bool:
    """Tell whether the species needs a definite time to rise across any compact range."""
    return all(_is_tame(facts, term, name) for term in system.making(name))


def falls_slowly(facts: Facts, system: System, name: str) -> bool:
    """Tell whether the species needs a definite time to fall across any compact range."""
    return all(_is_tame(facts, term, name) for term in system.taking(name))


def _is_tame(facts: Facts, term: Term, name: str) -> bool:
    return has_majorant(facts, term, name, lambda _: True) or is_integrable(facts, term)


def is_absurd(facts: Facts) -> bool:
    """Tell whether the facts contradict each other, so that their setting has no solution."""
    integrable = (rate for rates in facts.integrable.values() for rate in rates)
    return (
        any(names <= facts.bounded and names <= facts.surviving for names in facts.never_settled)
        or any(names <= facts.dying for names in facts.surviving_sums)
        or any(low > high for low, high in facts.box.values())
        or any(all(has_capped_inverse(facts, q) for q in rate) for rate in integrable)
    )
