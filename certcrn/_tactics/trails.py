"""Proofs that share their first steps. Shortening a proof takes the same steps many times."""

from collections.abc import Sequence

from .._trusted.replay.proof import Proof
from .._verdicts.certificate import Document
from ..checker import CertificateError


def taken(proof: Proof, part: str, steps: Sequence[Document]) -> list[Document]:
    """Take those of the steps that go through, and return them."""
    kept = []
    for step in steps:
        try:
            proof.take(part, step)
        except CertificateError:
            continue
        kept.append(step)
    return kept


class Trail:
    """A proof that is left as it is, and where further steps of the long run have led from it."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof
        # Steps are known by their identity, so they are kept alive here.
        self._ends: dict[tuple[int, ...], tuple[Trail | None, tuple[Document, ...]]] = {}

    def after(self, steps: Sequence[Document]) -> "Trail | None":
        """Return where the steps lead, or None if one of them fails."""
        trail: Trail | None = self
        for k, step in enumerate(steps):
            if trail is None:
                break
            if (id(step),) not in trail._ends:
                return trail._after_all(tuple(steps[k:]))
            trail = trail._after_all((step,))
        return trail

    def _after_all(self, steps: tuple[Document, ...]) -> "Trail | None":
        if (key := tuple(map(id, steps))) not in self._ends:
            self._ends[key], twin = (None, steps), self.proof.fork()
            try:
                for step in steps:
                    twin.take("steps", step)
            except CertificateError:
                return None
            self._ends[key] = Trail(twin), steps
        return self._ends[key][0]

    def along(self, steps: Sequence[Document]) -> tuple["Trail", list[Document]]:
        """Return where those of the steps that go through lead, and those steps."""
        if (end := self.after(steps)) is not None:
            return end, list(steps)
        twin = self.proof.fork()
        return Trail(twin), taken(twin, "steps", steps)
