"""One model's row, worked out stage by stage."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._formats import Input, load_model
from .._formats.siblings import Siblings
from .._model.graph import Graph
from .._model.model import Model
from .._support.errors import InputError
from .._support.notation import printable
from .._support.worker import WorkerTimeout
from .._verdicts.decide import check_without_words
from ..checker import ENDOTACTIC, PROPERTIES

Row = dict[str, Any]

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


class Outcome(NamedTuple):
    """A row's findings, and the text of each certificate under the field that will name it."""

    row: Row
    certificates: Mapping[str, str] = {}


@dataclass
class _Watched:
    """Marks a row to be redone on every run if it rests on a file that its hash does not cover."""

    siblings: Siblings
    fields: Row = field(default_factory=dict)

    def __call__(self, path: str) -> bytes:
        self.fields["retry"] = True
        return self.siblings(path)


def answered(row: Row) -> list[str]:
    """Return the questions to which a row has a checked answer."""
    questions = ["verdicts"] if row["status"] == "decided" else []
    for question, stage in (("permanence", PERMANENCE), ("fate", FATE)):
        if row.get(stage) not in (None, "not shown"):
            questions.append(question)
    if row.get("fate_obstacle") == "threshold":
        questions.append("fate by cases")
    return questions


def failure(message: str) -> Row:
    """Return the row of an input that may do better on another run."""
    return {"status": "error", "error": message, "retry": True}


def crashed(error: BaseException) -> Row:
    return failure(printable(str(error) or repr(error)))


def stopped(stage: str, error: Exception, settings: Settings) -> Row:
    """Return the fields of a stage whose process crashed or was killed."""
    timed_out = isinstance(error, WorkerTimeout)
    if stage == VERDICTS:
        undecided = {"status": "undecided", **dict.fromkeys(PROPERTIES), "certificate": None}
        return (undecided if timed_out else crashed(error)) | (_NO_FATE if settings.fate else {})
    cause = "time limit" if timed_out else "crash", printable(str(error))
    return (_no_permanence if stage == PERMANENCE else _no_fate)(*cause) | {"retry": True}


def run_stages(source: Input, settings: Settings, stages: Sequence[str]) -> Iterator[Outcome]:
    """Yield what each stage adds, from one reading of the model."""
    watched = _Watched(source.siblings)
    options = settings.fixed, settings.mass_action
    try:
        model = load_model(
            Input(source.name, source.data, source.format, watched, *options, skip_absent=True)
        )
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
    holds, certificate = check_without_words(network, settings.timeout)
    graph = Graph(network)
    found = {
        "status": "undecided" if None in holds.values() else "decided",
        "species": len(network.species),
        "reactions": len(network.reactions),
        **holds,
        "weakly_reversible": holds[ENDOTACTIC] is not False and not graph.acyclic_reactions,
        "linkage_classes": graph.linkage_classes(),
        "certificate": None,
    }
    proves = any(value is not None for value in holds.values())
    return Outcome(found, {"certificate": certificate} if proves else {})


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
    from .._dynamics.fate import fate_without_words

    found, text, region = fate_without_words(model, settings.timeout)
    row, counts = _NO_FATE, dict(Counter(found["fates"].values()))
    if obstacle := found.get("obstacle"):
        row = _no_fate(obstacle["kind"], printable(obstacle["message"]))
    row = row | {"fate": found["conclusion"], "starts": found["starts"], "fate_counts": counts}
    row |= {"region": "; ".join(region)} if region else {}
    proves = found["conclusion"] != "not shown" or counts.keys() - {"unknown"}
    return Outcome(row, {"fate_certificate": text} if proves else {})
