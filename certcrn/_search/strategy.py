"""The order in which the searches run, and the claims that they add up to."""

import contextlib
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from .._model.network import Network
from .._support.deadline import Deadline, OutOfTime
from .._support.numbers import written
from ..checker import ENDOTACTIC, LOWER, PROPERTIES, STRONG
from .branching import Branching
from .closure import prove_strong
from .geometry import Geometry, Refuted, Sparse, Sweep
from .lemmas import Ancestry
from .milp import milp_witness
from .probes import axis_probes, lifted_probes, pair_probes, shrunk

FIRST_ALLOWANCE = 2000  # work for each pivot in the first round; it grows fourfold each round
# The MILP has a row for each pair of reactions. It is tried once, on a small network, after
# branching has already spent more than the attempt will cost.
MILP_AFTER_WORK, MILP_MAX_REACTIONS, MILP_NODES = 20_000_000, 60, 200


def find_claims(
    network: Network, wanted: Sequence[str], method: str, epsilon: float, deadline: Deadline
) -> dict[str, dict[str, Any]]:
    search = _Search(network, wanted, epsilon, deadline)
    if method == "milp":
        search.run_milp()
    else:
        search.run()
    return search.claims()


class _Search:
    def __init__(
        self, network: Network, wanted: Sequence[str], epsilon: float, deadline: Deadline
    ) -> None:
        self.network, self.wanted, self.epsilon, self.deadline = network, wanted, epsilon, deadline
        self.geometry = Geometry(network)
        self.witnesses: dict[str, Sparse] = {}
        self.proofs: dict[str, dict[str, Any]] = {}
        self.reasons: dict[str, str] = {}

    def _proved_by(self, name: str) -> str | None:
        return next(
            (p for p in PROPERTIES[PROPERTIES.index(name) :][::-1] if p in self.proofs), None
        )

    def _is_open(self, name: str) -> bool:
        return name not in self.witnesses and self._proved_by(name) is None

    def _needs(self, name: str) -> bool:
        return name in self.wanted and self._is_open(name)

    def _try(self, directions: Iterable[Sparse]) -> None:
        """Keep a direction that refutes something new, as the witness for all that it refutes."""
        for w in directions:
            self.deadline.poll()
            refuted = list(Sweep(self.geometry, w).refutations())
            if refuted and refuted[0] not in self.witnesses:
                small = shrunk(self.geometry, w, refuted[0])
                self.witnesses |= dict.fromkeys(Sweep(self.geometry, small).refutations(), small)
            if not any(map(self._needs, PROPERTIES)):
                return

    def _milp(self, name: str, nodes: int, deadline: Deadline) -> None:
        with contextlib.suppress(OutOfTime):
            w = milp_witness(self.network, self.geometry, name, self.epsilon, nodes, deadline)
            self._try([w] if w else [])

    def run_milp(self) -> None:
        """Look for witnesses with the paper's program alone, sharing out the time."""
        for name in PROPERTIES:
            if self._needs(name):
                waiting = sum(map(self._needs, PROPERTIES[PROPERTIES.index(name) :]))
                share = Deadline(self.deadline.remaining() / waiting)
                self._milp(name, 2**30, share)
                if share.remaining():
                    self.reasons[name] = "the MILP gave no witness, which proves nothing"

    def run(self) -> None:
        with contextlib.suppress(OutOfTime):
            geometry = self.geometry
            if not geometry.acyclic_reactions:
                self.proofs[ENDOTACTIC] = {"rule": "cases", "steps": [], "cases": []}
            if geometry.acyclic_reactions or geometry.linkage_classes() > 1:
                self._try(axis_probes(geometry))
            if self._needs(STRONG):
                self._try(pair_probes(geometry))
            if self._needs(STRONG) or (self._is_open(STRONG) and any(map(self._needs, PROPERTIES))):
                try:
                    self.proofs[STRONG] = prove_strong(geometry, self.deadline)
                except Refuted as found:
                    self._try([found.w])
            if self._needs(LOWER) or self._needs(ENDOTACTIC):
                self._try(lifted_probes(geometry))
                self._branch()

    def _branch(self) -> None:
        """Take turns between the two properties, so that a hard one cannot starve the other."""
        ancestry = Ancestry(self.geometry)
        searches = {
            name: Branching(self.geometry, ancestry, self.deadline, name == LOWER)
            for name in (ENDOTACTIC, LOWER)
        }
        milp_left = len(self.network.reactions) <= MILP_MAX_REACTIONS
        for turn in count():
            if not any(map(self._needs, searches)):
                return
            for name, search in searches.items():
                if not self._needs(name):
                    continue
                # A proof of endotacticity would settle both, so it gets a head start.
                delay = 2 if name == LOWER and self._needs(ENDOTACTIC) else 0
                try:
                    if turn >= delay and (
                        proof := search.advance(FIRST_ALLOWANCE * 4 ** (turn - delay))
                    ):
                        self.proofs[name] = proof
                except Refuted as found:
                    self._try([found.w])
            if milp_left and self.geometry.work > MILP_AFTER_WORK:
                milp_left = False
                for name in filter(self._needs, searches):
                    self._milp(name, MILP_NODES, Deadline(self.deadline.remaining() / 4))

    def claims(self) -> dict[str, dict[str, Any]]:
        """Return a claim for each property wanted, for the checker to accept or reject."""
        claims: dict[str, dict[str, Any]] = {}
        species, proved = self.network.species, None
        for name in reversed([p for p in PROPERTIES if p in self.wanted]):
            if name in self.witnesses:
                w = self.witnesses[name]
                witness = {
                    "w": {species[k]: written(x) for k, x in self.geometry.unscaled(w).items()},
                    "reaction": Sweep(self.geometry, w).refutations()[name],
                }
                claims[name] = {"holds": False, "witness": witness}
            elif proved:
                claims[name] = {"holds": True, "proof": {"rule": "implied", "by": proved}}
            elif source := self._proved_by(name):
                claims[name], proved = {"holds": True, "proof": self.proofs[source]}, name
            else:
                claims[name] = {"holds": None, "reason": self.reasons.get(name, "time limit")}
        return dict(reversed(claims.items()))
