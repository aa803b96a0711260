"""Lemmas for lower endotacticity: a pivot must use up a species that no inflow leads to.

The empty complex is below any pivot when w >= 0. So the inflows are flat and their products have no
weight, and so on through all that they make. Branching would find this anew for each pivot.
"""

from fractions import Fraction
from heapq import heapify, heappop, heappush

from .._support.deadline import Deadline
from .._support.numbers import combination, coprime
from ..checker import Rational
from .geometry import Geometry
from .lemmas import Lemma, from_rows, resolve
from .levels import Fact, Kind
from .scopes import Scopes

MAX_ROWS = 64  # in one lemma; on a long chain, branching gives the shorter proof


class Supply:
    def __init__(self, geometry: Geometry, deadline: Deadline) -> None:
        self._geometry = geometry
        self._makers = list(Scopes(geometry, deadline).supplied.items())
        if any(x < 0 for y in geometry.points for x in y.values()):
            self._makers = []
        self._rank = {k: n for n, (k, _) in enumerate(self._makers)}
        self._sunk: dict[int, Lemma] = {}  # component -> it is below if the empty complex is
        sources = [geometry.edges[reaction][0] for _, reaction in self._makers]
        self._empty = sources[0] if sources else 0
        for u in sources:
            deadline.poll()
            c = geometry.component[u]
            if c not in self._sunk and (lemma := self._no_higher((Kind.ABOVE, u), self._empty)):
                self._sunk[c] = lemma

    def lemma(self, reaction: int) -> Lemma | None:
        """Rule out the reaction as the pivot, if all that it uses up is supplied."""
        geometry = self._geometry
        u, v = geometry.edges[reaction]
        if not self._makers or (lemma := self._no_higher((Kind.AT, u), v)) is None:
            return None
        floor = from_rows(geometry, {(Kind.ABOVE, self._empty): 1, (Kind.BELOW, v): 1})
        return resolve(lemma, 2 * geometry.component[self._empty] + 1, floor)

    def _no_higher(self, fact: Fact, v: int) -> Lemma | None:
        """Rule out the fact while v and the empty complex are below.

        Each species that its complex has in excess of v is traded for those that make it.
        """
        geometry, rank = self._geometry, self._rank
        excess = combination((1, geometry.points[fact[1]]), (-1, geometry.points[v]))
        if any(x > 0 and k not in rank for k, x in excess.items()):
            return None
        rows: dict[Fact, Rational] = {fact: 1, (Kind.BELOW, v): 1}
        latest = [-rank[k] for k, x in excess.items() if x > 0]
        heapify(latest)
        while latest:
            k, reaction = self._makers[-heappop(latest)]
            if excess[k] > 0:
                if len(rows) > MAX_ROWS:
                    return None
                rise = geometry.rise_row(reaction)
                x = excess[k] if rise[k] == 1 else Fraction(excess[k], rise[k])
                rows[Kind.FLAT, reaction] = rows.get((Kind.FLAT, reaction), 0) - x
                for j, a in rise.items():
                    excess[j] = excess.get(j, 0) - x * a
                    if a < 0:
                        heappush(latest, -rank[j])
        lemma = from_rows(geometry, coprime(rows))
        granted = {geometry.component[v], geometry.component[self._empty]}
        for c in sorted({a >> 1 for a in lemma.assumptions if a > 0 and a & 1} - granted):
            if c not in self._sunk:
                return None
            lemma = resolve(lemma, 2 * c + 1, self._sunk[c])
        return lemma
