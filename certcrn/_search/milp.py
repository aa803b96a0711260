"""The mixed-integer program of Johnston, Pantea and Donnell (arXiv:1412.4662, Section 4)."""

import math
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Any

from .._model.network import Network, change
from .._support.deadline import Deadline
from .._support.numbers import combination, coprime, dot
from ..checker import LOWER, STRONG
from . import cbc
from .geometry import Geometry, Sparse, Sweep
from .linear import solution
from .repair import repaired
from .simplex import Row

DEFAULT_EPSILON = 0.1
MAX_COEFFICIENTS = 10_000_000


def paper_model(network: Network, name: str, epsilon: float) -> tuple[Any, list[Any], list[Any]]:
    """Return the python-mip model with its variables w and R-, under the paper's labels.

    (SE3a) is written with R0, as the paper's lemma needs; the paper prints it with R-.
    """
    import mip

    big = 1 / epsilon
    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads = 0, 1
    w = {s: model.add_var(lb=0 if name == LOWER else -big, ub=big) for s in network.species}  # LE
    flat = [model.add_var(var_type=mip.BINARY) for _ in network.reactions]
    falls = [model.add_var(var_type=mip.BINARY) for _ in network.reactions]

    def along(vector: Any) -> Any:
        return mip.xsum(float(x) * w[s] for s, x in vector.items())

    for i, reaction in enumerate(network.reactions):
        rise = along(change(reaction))
        model += rise <= big * (1 - flat[i])  # E1
        model += -rise <= big * (1 - flat[i])
        model += falls[i] <= 1 - flat[i]  # E2
        model += rise <= big * (1 - falls[i]) - epsilon
    if name == STRONG:
        theta = model.add_var(var_type=mip.BINARY)
        model += 1 - theta <= big * mip.xsum(flat)  # SE3b
        model += theta - 1 <= big * mip.xsum(flat)
    for (i, a), (j, b) in permutations(enumerate(network.reactions), 2):
        gap = along(combination((1, a.source), (-1, b.source)))
        if name == STRONG:
            model += gap <= big * (1 - flat[i] + flat[j]) - epsilon  # SE3a
            model += gap <= big * (2 - falls[i] + falls[j] - theta)  # SE3b
        else:
            model += gap <= big * (1 - falls[i] + falls[j] + flat[j])  # E3
    model.objective = mip.minimize(-mip.xsum(falls))
    return model, list(w.values()), falls


def first_direction(network: Network, name: str, epsilon: float, nodes: int) -> cbc.Guess | None:
    """Stop at the first solution with a falling reaction: a witness need not be optimal."""
    import mip

    model, w, falls = paper_model(network, name, epsilon)
    model += mip.xsum(falls) >= 1
    model.optimize(max_nodes=nodes, max_solutions=1)
    return cbc.Guess({k: x.x for k, x in enumerate(w)}) if model.num_solutions else None


def milp_witness(
    network: Network, geometry: Geometry, name: str, epsilon: float, nodes: int, deadline: Deadline
) -> Sparse | None:
    """Return an exact direction that the program's solution leads to. It may refute nothing."""
    count = len(network.reactions)
    if count * sum(2 * len(r.source) + 3 for r in network.reactions) > MAX_COEFFICIENTS:
        raise cbc.NotSolved(
            f"the MILP has a row for each pair of reactions, and is too large for these {count}"
        )
    guess = cbc.ask(first_direction, network, name, epsilon, nodes, deadline=deadline)
    if guess is None or not all(math.isfinite(x) for x in guess.values()):
        return None
    near = {k: Fraction(guess.get(k, 0.0)) / scale for k, scale in enumerate(geometry.scales)}
    rounded = coprime({k: x.limit_denominator(10**4) for k, x in near.items()})
    if name in Sweep(geometry, rounded).refutations():
        return rounded
    # Keep the order of the complexes along the guess, with its ties, and solve for it exactly.
    heights = sorted((dot(y, near), u) for u, y in enumerate(geometry.points))
    rows = []
    for (a, u), (b, v) in pairwise(heights):
        gap = coprime(combination((1, geometry.points[v]), (-1, geometry.points[u])))
        tied = b - a < epsilon * 1e-4
        rows.append(Row(gap, int(not tied), tied))
    signed = range(geometry.threshold if name == LOWER else 0)
    floats = cbc.Guess({k: float(x) for k, x in near.items()})
    return repaired(rows, signed, floats, deadline) or solution(rows, signed, deadline)
