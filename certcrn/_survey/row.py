"""One model's row, worked out stage by stage in a process that may be killed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .._formats import Input, load_model
from .._formats.siblings import Siblings
from .._model.graph import Graph
from .._model.model import Model
from .._support.errors import InputError
from .._support.notation import printable
from .._support.worker import WorkerFailed, WorkerTimeout, shared_worker
from .._verdicts.decide import check
from ..checker import PROPERTIES
from .inputs import Item

Row = dict[str, Any]

GRACE = 15.0  # seconds beyond the time limit, for starting, reading and checking

# Each stage is known by a field that it always sets.
VERDICTS, PERMANENCE, FATE = "status", "conclusion", "fate"


@dataclass(frozen=True)
class Settings:
    format: str | None
    timeout: float
    permanence: bool
    fate: bool = False
    fixed: tuple[str, ...] = ()
    mass_action: bool = False

    @property
    def stages(self) -> list[str]:
        return [VERDICTS, *[PERMANENCE] * self.permanence, *[FATE] * self.fate]

    @property
    def reading(self) -> Row:
        """How a model is read. A row records those of these fields that are not None."""
        return {
            "format": self.format,
            "fixed": sorted(set(self.fixed)) or None,
            "mass_action": self.mass_action or None,
        }


@dataclass
class Outcome:
    """A row's findings, and the text of each certificate under the field that will name it."""

    row: Row
    certificates: dict[str, str] = field(default_factory=dict)


@dataclass
class _Watched:
    """Marks a row to be redone on every run if it rests on a file that its hash does not cover."""

    siblings: Siblings
    fields: Row = field(default_factory=dict)

    def __call__(self, path: str) -> bytes:
        self.fields["retry"] = True
        return self.siblings(path)


def crashed(error: Exception) -> Outcome:
    return Outcome(
        {"status": "error", "error": printable(str(error) or repr(error)), "retry": True}
    )


def outcome_of(item: Item, settings: Settings, stages: Sequence[str]) -> Outcome:
    """Run the stages on one reading of the model. After a kill, a new worker does the rest."""
    if item.source is None:
        return Outcome({"status": "error", "error": item.error, "retry": True})
    row: Row = {key: value for key, value in settings.reading.items() if value is not None}
    outcome, left, limit = Outcome(row), list(stages), settings.timeout + GRACE
    while left:
        try:
            for part in shared_worker().each(_stages, item.source, settings, left, timeout=limit):
                row |= part.row
                outcome.certificates |= part.certificates
                left = left[1:]
        except (WorkerFailed, InputError) as error:
            row |= _stopped(left[0], error, settings) if left else {}
            left = [] if left[:1] == [VERDICTS] else left[1:]  # it may have been the reading
    obstacles = row.get("obstacle"), row.get("fate_obstacle")
    if row.get("status") == "undecided" or "time limit" in obstacles:
        row["timeout"] = min(settings.timeout, 1e9)
    return outcome


def _stopped(stage: str, error: Exception, settings: Settings) -> Row:
    timed_out = isinstance(error, WorkerTimeout)
    if stage == VERDICTS:
        undecided = {"status": "undecided", **dict.fromkeys(PROPERTIES), "certificate": None}
        return (undecided if timed_out else crashed(error).row) | (
            _NO_FATE if settings.fate else {}
        )
    cause = "time limit" if timed_out else "crash", printable(str(error))
    return (_no_permanence if stage == PERMANENCE else _no_fate)(*cause) | {"retry": True}


def _stages(source: Input, settings: Settings, stages: Sequence[str]) -> Iterator[Outcome]:
    watched = _Watched(source.siblings)
    source = replace(source, fixed=settings.fixed, mass_action=settings.mass_action)
    try:
        model = load_model(replace(source, siblings=watched, skip_absent=True))
    except InputError as error:
        failed = {"status": "error", "error": str(error)} | watched.fields
        yield from (Outcome(_NO_FATE if stage == FATE else failed) for stage in stages)
        return
    for stage in stages:
        part = {VERDICTS: _verdicts, PERMANENCE: _permanence, FATE: _fate}[stage](model, settings)
        yield Outcome(part.row | watched.fields, part.certificates)


def _verdicts(model: Model, settings: Settings) -> Outcome:
    try:
        network = model.network
    except InputError as error:
        return Outcome({"status": "error", "error": str(error)})
    result = check(network, timeout=settings.timeout)
    holds = {name: verdict.holds for name, verdict in result.verdicts.items()}
    graph = Graph(network)
    found = {
        "status": "undecided" if None in holds.values() else "decided",
        "species": len(network.species),
        "reactions": len(network.reactions),
        **holds,
        "weakly_reversible": not graph.acyclic_reactions,
        "linkage_classes": graph.linkage_classes(),
        "certificate": None,
    }
    proves = any(value is not None for value in holds.values())
    return Outcome(found, {"certificate": result.to_json()} if proves else {})


def _no_permanence(kind: str, message: str) -> Row:
    return {"conclusion": "not shown", "obstacle": kind, "obstacle_message": message}


def _permanence(model: Model, settings: Settings) -> Outcome:
    try:
        network = model.network
    except InputError:
        return Outcome({})
    from .._dynamics.conclude import permanence

    result = permanence(network, timeout=settings.timeout)
    if result.obstacle is not None:
        return Outcome(_no_permanence(result.certificate["obstacle"]["kind"], result.obstacle))
    return Outcome({"conclusion": result.conclusion}, {"permanence_certificate": result.to_json()})


_NO_FATE: Row = dict.fromkeys(("fate", "starts", "fate_certificate"))


def _no_fate(kind: str, message: str) -> Row:
    return _NO_FATE | {"fate": "not shown", "fate_obstacle": kind, "fate_obstacle_message": message}


def _fate(model: Model, settings: Settings) -> Outcome:
    from .._dynamics.fate import fate

    result = fate(model, timeout=settings.timeout)
    counts = Counter(result.fates.values())
    row = _NO_FATE
    if result.obstacle is not None:
        row = _no_fate(result.certificate["obstacle"]["kind"], result.obstacle)
    row = row | {"fate": result.conclusion, "starts": result.starts, "fate_counts": dict(counts)}
    row |= {"region": "; ".join(result.region)} if result.region else {}
    proves = result.conclusion != "not shown" or counts.keys() - {"unknown"}
    return Outcome(row, {"fate_certificate": result.to_json()} if proves else {})
