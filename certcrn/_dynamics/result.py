"""The outcome of ``permanence``. A conclusion gets here only through the replay."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

from .. import checker
from .._model.network import Network
from .._support.notation import html_table, printable
from .._verdicts.certificate import Document, dumps, read_provenance
from .._verdicts.result import Certified
from .narration import MEANINGS, narrate
from .replay import replay
from .terms import KineticSystem


@dataclass(frozen=True)
class Stalled:
    system: KineticSystem | None  # None if the laws could not be split


class Permanence(Certified):
    """A conclusion about the dynamics, with its argument or its obstacle."""

    def __init__(
        self, document: Document, assumptions: Sequence[str], stalled: Stalled | None = None
    ) -> None:
        """Replay a certificate, or take the record of a search that concluded nothing."""
        self._text = dumps(document)
        system = stalled.system if stalled else replay(checker.load(self._text.encode()))
        self._system, self._assumptions = system, tuple(assumptions)
        self._origin, self._notes = read_provenance(document)
        self._conclusion: Literal["permanent", "persistent", "not shown"] = (
            "not shown" if stalled else document["conclusion"]
        )
        self._obstacle: Document = document.get("obstacle", {})
        self._steps = tuple(narrate(system, step) for step in document["steps"]) if system else ()

    @property
    def conclusion(self) -> Literal["permanent", "persistent", "not shown"]:
        return self._conclusion

    @property
    def steps(self) -> tuple[str, ...]:
        """The argument in words. For "not shown", the steps that were reached."""
        return self._steps

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self._assumptions

    @property
    def obstacle(self) -> str | None:
        return printable(self._obstacle["message"]) if self._obstacle else None

    @property
    def kinetic_network(self) -> Network | None:
        """A reaction for each term of the rate laws, or None if they could not be split."""
        return self._system.network() if self._system else None

    def __bool__(self) -> NoReturn:
        raise TypeError("'not shown' is neither yes nor no; compare .conclusion instead")

    def _rows(self) -> list[tuple[str, str]]:
        rows: list[tuple[str, str]] = [(self._conclusion, MEANINGS[self._conclusion])]
        if self.obstacle:
            rows.append(("obstacle", self.obstacle))
        rows += [(f"step {k}", step) for k, step in enumerate(self._steps, 1)]
        return rows + [("assumes", assumption) for assumption in self._assumptions]

    def _proved(self) -> str:
        return "\n".join(f"{title}: {text}" for title, text in self._rows())

    def __str__(self) -> str:
        return "\n".join([self._proved(), *(f"note: {note}" for note in self._notes)])

    def __repr__(self) -> str:
        return f"<Permanence: {self._conclusion}{f' ({self.obstacle})' if self.obstacle else ''}>"

    def _repr_html_(self) -> str:
        return html_table(self._rows() + [("note", note) for note in self._notes])
