"""Floating-point guesses from CBC, which runs in a worker process and may fail at any time."""

from collections.abc import Callable, Collection, Sequence
from typing import NewType, TypeVar

from .._support.deadline import Deadline, OutOfTime
from .simplex import Row

Guess = NewType("Guess", dict[int, float])
T = TypeVar("T")


class NotSolved(Exception):
    """A solver did not run to its end. The message says why, as a reason for being undecided."""


def ask(program: Callable[..., T], *arguments: object, deadline: Deadline) -> T:
    """Run a program that cannot be interrupted and may crash. Raise NotSolved or OutOfTime."""
    from .._support.worker import WorkerFailed, WorkerTimeout, shared_worker

    deadline.poll()
    try:
        return shared_worker().call(program, *arguments, timeout=deadline.remaining())
    except WorkerTimeout:
        raise OutOfTime from None
    except WorkerFailed as error:
        raise NotSolved(f"the solver failed: {error}") from None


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
