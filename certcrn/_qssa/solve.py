"""Solving the intermediates' balance, and collecting what is left into reactions."""

from collections.abc import Iterable, Iterator, Sequence

import sympy
from sympy.solvers.solveset import NonlinearError

from .._model.network import Complex, Reaction, change
from .._support.errors import InputError
from .._support.notation import name_list, quoted
from .._support.numbers import combination, dot
from ..checker import Rational
from .roles import bound_forms, contents, total_of
from .symbolic import Expr, System

Flow = tuple[Reaction, Expr]


def eliminate(
    equations: System, intermediates: Iterable[str] | None, enzymes: Iterable[str] | None
) -> tuple[System, dict[str, Expr]]:
    """Return the reduced equations, and the value of each species that has gone."""
    variables = equations.variables
    reactions = [r for flow in equations.flows for r in _directions(*flow)]
    bound = (
        bound_forms([*variables], reactions)
        if intermediates is None
        else _known(intermediates, variables)
    )
    if not bound:
        raise InputError("no intermediates were found; name them with --intermediates")
    balances = [
        sympy.Add(*(sympy.Rational(change(r).get(name, 0)) * law for r, law in equations.flows))
        for name in bound
    ]
    if culprit := _nonlinear(equations, bound, bound):
        raise InputError(f"the balance is not linear in {name_list(bound)}, because of {culprit}")
    totals = _totals(equations, reactions, bound, enzymes)
    unknowns = [variables[name] for name in bound]
    solutions = list(sympy.linsolve([sympy.expand(b) for b in balances], unknowns))
    if not solutions or any(value.has(*unknowns) for value in solutions[0]):
        raise InputError(
            f"the balance of {name_list(bound)} has no single solution; "
            "each intermediate must be able to turn into something else"
        )
    values = {x: _collected(v, equations) for x, v in zip(unknowns, solutions[0], strict=True)}
    free = _free_enzymes(equations, totals, values)
    slow = {name: x for name, x in variables.items() if x not in values and x not in free}
    laws: dict[Reaction, Expr] = {}
    made_of = contents(bound, reactions)
    for reaction, law in _reduced_flows(equations, made_of, values, slow):
        laws[reaction] = laws.get(reaction, 0) + law.xreplace(free)
    if not laws:
        raise InputError("no reaction is left once the intermediates are eliminated")
    steady_state = {
        name: (free | values)[x].xreplace(free) for name, x in variables.items() if name not in slow
    }
    start = combination(*((x, made_of.get(s, {s: 1})) for s, x in equations.initial.items()))
    initial = {name: max(0, start.get(name, 0)) for name in slow if name in equations.initial}
    placeholders = equations.placeholders + [name for name in slow if name not in initial]
    reduced = System(slow, [*laws.items()], equations.constants, initial, placeholders)
    return reduced, steady_state


def _directions(reaction: Reaction, law: Expr) -> list[Reaction]:
    reverse = Reaction(reaction.target, reaction.source)
    signs = {term.could_extract_minus_sign() for term in sympy.Add.make_args(sympy.expand_mul(law))}
    return [reverse if negative else reaction for negative in sorted(signs)]


def _known(names: Iterable[str], variables: dict[str, Expr]) -> list[str]:
    chosen = list(dict.fromkeys(names))
    for name in chosen:
        if name not in variables:
            raise InputError(f"{quoted(name)} is not one of the species {name_list(variables)}")
    return chosen


def _nonlinear(equations: System, bound: Sequence[str], unknowns: Sequence[str]) -> str | None:
    """Name a reaction that changes an intermediate and is not linear in the unknowns."""
    symbols = [equations.variables[name] for name in unknowns]
    for reaction, law in equations.flows:
        if any(name in change(reaction) for name in bound):
            try:
                sympy.linear_eq_to_matrix([sympy.expand(law)], symbols)
            except NonlinearError:
                return reaction.label or str(reaction)
    return None


def _totals(
    equations: System, reactions: list[Reaction], bound: list[str], enzymes: Iterable[str] | None
) -> dict[str, dict[str, int]]:
    """Choose the enzymes, the widest pools first, as long as the balance stays linear."""
    given = None if enzymes is None else _known(enzymes, equations.variables)
    names = [s for s in equations.variables if s not in bound] if given is None else given
    laws = {name: total_of(name, bound, reactions) if name not in bound else None for name in names}
    totals: dict[str, dict[str, int]] = {}
    for name in sorted(names, key=lambda name: -len(laws[name] or ())):
        law = laws[name]
        culprit = _nonlinear(equations, bound, [*bound, *totals, name]) if law else None
        if law and not culprit:
            totals[name] = law
        elif given is not None:
            cause = f"{culprit} is then not linear" if culprit else "it has no conserved total"
            raise InputError(f"{quoted(name)} cannot be an enzyme: {cause}")
    return totals


def _free_enzymes(
    equations: System, totals: dict[str, dict[str, int]], values: dict[Expr, Expr]
) -> dict[Expr, Expr]:
    if not totals:
        return {}
    variables, constants = equations.variables, equations.constants
    rows = []
    for enzyme, law in totals.items():
        name = f"{enzyme}_T"
        while name in variables or name in {symbol.name for symbol in constants.values}:
            name += "_"
        known = all(species in equations.initial for species in law)
        amount = dot(law, equations.initial) if known else 0
        pool = sympy.Add(*(x * variables[s] for s, x in law.items())).xreplace(values)
        rows.append(pool - constants.declare(name, amount if amount > 0 else 1))
        if amount <= 0:
            equations.placeholders.append(name)
    unknowns = [variables[enzyme] for enzyme in totals]
    matrix, right = sympy.linear_eq_to_matrix(rows, unknowns)
    matrix = matrix.applyfunc(lambda entry: _collected(entry, equations))
    return dict(zip(unknowns, matrix.LUsolve(right), strict=True))


def _by_monomial(expression: Expr, equations: System) -> dict[Expr, Expr]:
    """Return the coefficient of each monomial in the numerators, in lowest terms."""
    grouped: dict[Expr, Expr] = {}
    for summand in sympy.Add.make_args(sympy.expand_mul(expression, deep=False)):
        numerator, denominator = sympy.fraction(summand)
        for term in sympy.Add.make_args(sympy.expand(numerator)):
            coefficient, monomial = term.as_independent(*equations.variables.values(), as_Add=False)
            grouped[monomial] = grouped.get(monomial, 0) + coefficient / denominator
    lowest = {monomial: sympy.factor_terms(sympy.cancel(c)) for monomial, c in grouped.items()}
    return {monomial: c for monomial, c in lowest.items() if c != 0}


def _collected(expression: Expr, equations: System) -> Expr:
    return sympy.Add(*(c * m for m, c in _by_monomial(expression, equations).items()))


def _reduced_flows(
    equations: System,
    made_of: dict[str, dict[str, Rational]],
    values: dict[Expr, Expr],
    slow: dict[str, Expr],
) -> Iterator[Flow]:
    """Count each intermediate as its contents, which is exact while its balance is zero.

    Binding and release then change nothing. Opposite flows are netted before they are split by
    monomial, so that what an enzyme takes in and hands straight back does not appear as a reaction.
    """
    net: dict[Complex, list[Expr]] = {}
    for reaction, law in equations.flows:
        whole = combination(*((x, made_of.get(s, {s: 1})) for s, x in change(reaction).items()))
        vector = Complex({name: x for name, x in whole.items() if name in slow})
        opposite = Complex(combination((-1, vector)))
        if all(name in slow for name in change(reaction)) and vector:
            sides = (
                {s: x for s, x in y.items() if s in slow}
                for y in (reaction.source, reaction.target)
            )
            yield Reaction(next(sides), next(sides)), law.xreplace(values)
        elif opposite in net:
            net[opposite].append(-law.xreplace(values))
        elif vector:
            net.setdefault(vector, []).append(law.xreplace(values))
    for vector, laws in net.items():
        total = sympy.Add(*(sympy.expand_mul(law, deep=False) for law in laws))
        for monomial, coefficient in _by_monomial(total, equations).items():
            sign = -1 if coefficient.is_negative else 1
            powers = monomial.as_powers_dict()
            source = {
                name: max(_whole(powers.get(x, sympy.Integer(0))), -sign * vector.get(name, 0))
                for name, x in slow.items()
            }
            target = combination((1, source), (sign, vector))
            yield Reaction(source, target), sign * coefficient * monomial


def _whole(power: Expr) -> int:
    return max(0, int(power)) if power.is_Integer else 0
