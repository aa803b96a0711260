"""From a floating-point guess to an exact point, with python-flint."""

import math
from collections.abc import Container, Sequence
from fractions import Fraction

from .._support.deadline import Deadline
from .._support.numbers import coprime, dot
from ..checker import Rational
from .cbc import Guess, ask
from .geometry import Sparse
from .simplex import Row

TOLERANCE = 1e-7
MAX_ENTRIES = 250_000  # of the dense matrix


def repaired(
    rows: Sequence[Row], nonnegative: Container[int], guess: Guess, deadline: Deadline
) -> Sparse | None:
    """Return a positive multiple of an exact solution near the guess, if there is one."""
    if not all(math.isfinite(x) for x in guess.values()):
        return None
    support = {k: x for k, x in guess.items() if abs(x) > TOLERANCE**2}
    rounded = coprime({k: Fraction(x).limit_denominator(1000) for k, x in support.items()})
    if _satisfies(rows, nonnegative, rounded, deadline):
        return rounded
    try:
        tight = [row for row in rows if row.equality or _is_tight(row, support)]
    except OverflowError:
        return None
    if len(tight) * len(support) > MAX_ENTRIES:
        return None
    near = {k: Fraction(x).limit_denominator(10**9) for k, x in support.items()}
    point = ask(_solve, tight, near, deadline=deadline)  # an elimination cannot be interrupted
    return point if _satisfies(rows, nonnegative, point, deadline) else None


def _is_tight(row: Row, x: dict[int, float]) -> bool:
    terms = [a * x[k] for k, a in row.coefficients.items() if k in x]
    return abs(sum(terms) - row.bound) <= TOLERANCE * (1 + sum(map(abs, terms)))


def _solve(equations: Sequence[Row], near: dict[int, Fraction]) -> Sparse:
    """Solve the equations on the support of ``near``, whose values the free unknowns keep."""
    import flint

    unknowns = list(near)
    matrix = [[row.coefficients.get(k, 0) for k in unknowns] + [row.bound] for row in equations]
    if not matrix:
        return coprime(near)
    echelon, denominator, rank = flint.fmpz_mat(matrix).rref()
    point = dict(near)
    for *entries, bound in echelon.tolist()[:rank]:
        terms = [(k, int(a)) for k, a in zip(unknowns, entries, strict=True) if a]
        if terms:
            rest = sum(a * near[k] for k, a in terms[1:])
            point[terms[0][0]] = Fraction(int(bound) - rest) / int(denominator)
    return coprime(point)


def _satisfies(
    rows: Sequence[Row], nonnegative: Container[int], whole: Sparse, deadline: Deadline
) -> bool:
    """Tell whether a positive multiple of a point solves the rows, none of which fixes a scale."""

    def holds(row: Row, value: Rational) -> bool:
        deadline.poll()
        return value > 0 if row.bound else value == 0 if row.equality else value >= 0

    return all(x > 0 or k not in nonnegative for k, x in whole.items()) and all(
        holds(row, dot(row.coefficients, whole)) for row in rows
    )
