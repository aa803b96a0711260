"""A file's rate laws, which are turned into equations only when asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from .._support.errors import InputError
from .._trusted.equations import Equations, Flow
from .._trusted.expressions import Expr
from .network import Network, change


class Unsupported(InputError):
    """The model as a whole has something that the equations cannot express."""

    def __init__(self, message: str, kind: str = "rule", **details: str) -> None:
        super().__init__(message)
        self.kind, self.details = kind, details


@dataclass(frozen=True)
class Kinetics:
    """Equations, with notes on what their reading assumed or left out."""

    equations: Equations
    notes: tuple[str, ...] = ()

    @classmethod
    def mass_action(cls, network: Network) -> "Kinetics":
        """Give each reaction its source's monomial, times a κ(t) of its own."""
        flows = []
        for k, reaction in enumerate(network.reactions, 1):
            powers: list[Expr] = [s if x == 1 else ("^", s, x) for s, x in reaction.source.items()]
            if vector := change(reaction):
                rate = ("*", ("kappa", str(k)), *powers)
                flows.append(Flow(reaction.label or str(reaction), rate, vector))
        return cls(Equations(network.species, tuple(flows)), network.notes)


class Laws:
    """Works the equations out once, from what the reader kept of the file."""

    def __init__(self, derive: Callable[[], Kinetics]) -> None:
        self._state: Callable[[], Kinetics] | Kinetics | Unsupported = derive

    def kinetics(self) -> Kinetics:
        """Return the equations, or raise Unsupported."""
        if callable(self._state):
            try:
                self._state = self._state()
            except Unsupported as error:
                self._state = error.with_traceback(None)
        if isinstance(self._state, Unsupported):
            raise self._state
        return self._state

    def __getstate__(self) -> dict[str, Any]:
        with suppress(Unsupported):  # what the reader kept may belong to a library, and not pickle
            self.kinetics()
        return vars(self)
