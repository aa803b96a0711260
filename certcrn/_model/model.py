"""What every reader yields: the reaction list, the species' names, and the equations if any."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .._support.deadline import Deadline
from .._support.errors import InputError
from .laws import Kinetics, Laws
from .network import Network, Origin, with_origin

SEE_FATE = "; 'certcrn fate' reads its equations (in Python, use read_model)"


class NoNetwork(InputError):
    """A file has no reaction list that can be used, though it may have equations."""


@dataclass(frozen=True, repr=False)
class Model:
    """A model as its file states it. ``read_model`` and ``parse_model`` return one.

    ``names`` has the display name of each species whose name differs from its id.
    """

    _network: Network | str  # or why there is none
    _laws: Laws | None = field(default=None, hash=False)  # None if the file states none
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    _origin: Origin | None = field(default=None, compare=False)
    # The reaction list with its empty-set species kept, as certificates of release 0.1.0 have it.
    _literal: Network | None = field(default=None, compare=False)

    @classmethod
    def _of(cls, subject: "Model | Network") -> "Model":
        if isinstance(subject, Model):
            return subject
        origin = subject._origin
        return (
            cls(subject, origin.laws, origin.names, origin, origin.literal)
            if origin
            else cls(subject)
        )

    @property
    def network(self) -> Network:
        """The reaction list. A model that has only equations raises InputError."""
        if isinstance(self._network, str):
            raise InputError((f"{self._origin.path}: " if self._origin else "") + self._network)
        return with_origin(self._network, self._origin) if self._origin else self._network

    def _kinetics(self, deadline: Deadline | None = None) -> Kinetics:
        """Return the model's equations, or raise Unsupported. Reading laws has no time limit."""
        if self._laws:
            return self._laws.kinetics()
        return Kinetics.mass_action(self.network, deadline or Deadline(None))

    def __repr__(self) -> str:
        what = "equations" if isinstance(self._network, str) else repr(self._network)
        return f"<Model of {what}>"
