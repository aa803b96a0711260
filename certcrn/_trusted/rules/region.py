"""Showing that a derivative has a sign, where a solution ends up."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ...checker import require
from ..formulas.algebra import Sum, plus, scaled
from ..formulas.estimates import Cuts, Estimator
from ..formulas.intervals import INFINITY, Interval
from ..formulas.terms import Vector
from .facts import Facts
from .rates import vanishes


class Function(NamedTuple):
    """V = ln(p.x) + W, where W = linear.x + logs.ln x. If p is empty, V = W."""

    p: Vector
    linear: Vector
    logs: Vector


def lasting_part(facts: Facts, estimator: Estimator, s: Sum) -> Sum:
    """Drop the summands that tend to zero."""
    if estimator.names_in(s).isdisjoint(facts.dying | facts.growing):
        return s
    kept = []
    for product, c in s:
        terms = estimator.terms_of(product)
        if terms is None or not all(vanishes(facts, term) for term in terms):
            kept.append((product, c))
    return tuple(kept)


class Region:
    """The states in the facts' box, and strictly within the further ``sides`` if there are any.

    A sum is "definitely positive" if it is above a positive constant, eventually, whenever the
    solution is there.
    """

    def __init__(
        self,
        facts: Facts,
        estimator: Estimator,
        cuts: Cuts,
        sides: Mapping[str, Interval] | None = None,
    ) -> None:
        self._facts, self._estimator, self._cuts = facts, estimator, cuts
        box = estimator.within(estimator.around(facts.box), sides or {})
        self._is_empty = any(low > high for low, high in box.values())
        self._box = estimator.numbered(box)

    def least(self, s: Sum) -> Decimal:
        return INFINITY if self._is_empty else self._estimator.least(s, self._box, self._cuts)

    def require_definitely_positive(self, s: Sum) -> None:
        lasting = lasting_part(self._facts, self._estimator, s)
        require(self.least(lasting) > 0, "a derivative may have the wrong sign")

    def require_rising(self, function: Function) -> None:
        """Show that dV/dt is definitely positive."""
        self._require_trend(function, sign=1)

    def require_falling(self, function: Function) -> None:
        """Show that -dV/dt is definitely positive."""
        self._require_trend(function, sign=-1)

    def _require_trend(self, function: Function, sign: int) -> None:
        estimator, p = self._estimator, function.p
        correction = scaled(estimator.speed(function.linear, function.logs), sign)
        if not p:
            self.require_definitely_positive(correction)
        elif len(p) == 1:
            self.require_definitely_positive(plus(estimator.speed({}, {min(p): sign}), correction))
        else:
            # If (p.x)' = rest + the sum of x_i share_i, then (p.x) V' is rest plus the sum of
            # x_i (share_i + p_i W').
            shares, rest = estimator.shares(scaled(estimator.speed(p, {}), sign), p)
            reason = "a term that is no multiple of the species works against it"
            require(self.least(rest) >= 0, reason)
            for name, share in shares.items():
                self.require_definitely_positive(plus(share, scaled(correction, p[name])))


def require_near(facts: Facts, is_near: bool) -> None:
    """In a spell, a quantity must cross a bounded range, so that it needs only a definite time."""
    require(is_near or not facts.in_a_spell, "a species may start too far away")
