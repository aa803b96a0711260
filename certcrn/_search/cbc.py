"""Floating-point guesses from CBC, which runs in a worker process and may fail at any time."""

from collections.abc import Callable, Collection, Sequence
from typing import NewType

from .._support.deadline import Deadline
from .simplex import Row

Guess = NewType("Guess", dict[int, float])


def ask(
    program: Callable[..., Guess | None], *arguments: object, deadline: Deadline
) -> Guess | None:
    """Run a python-mip program. A crash, an error or the time limit gives no guess."""
    from .._support.worker import WorkerFailed, shared_worker

    try:
        return shared_worker().call(program, *arguments, timeout=deadline.remaining())
    except WorkerFailed:
        return None


def feasible_point(rows: Sequence[Row], nonnegative: Collection[int]) -> Guess | None:
    """Guess a vertex of the rows' polyhedron that is small in the 1-norm, and so sparse."""
    import mip

    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads = 0, 1
    unknowns = sorted({k for row in rows for k in row.coefficients})
    parts = {k: (1,) if k in nonnegative else (1, -1) for k in unknowns}
    columns = {(k, sign): model.add_var(obj=1) for k in unknowns for sign in parts[k]}
    for row in rows:
        terms = {
            columns[k, sign]: float(sign * a)
            for k, a in row.coefficients.items()
            for sign in parts[k]
        }
        if terms:
            sense = mip.EQUAL if row.equality else mip.GREATER_OR_EQUAL
            model.add_constr(mip.LinExpr(list(terms), list(terms.values()), -row.bound, sense))
    if model.optimize() != mip.OptimizationStatus.OPTIMAL:
        return None
    return Guess({k: sum(sign * columns[k, sign].x for sign in parts[k]) for k in unknowns})
