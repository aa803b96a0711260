"""One model's row, worked out in a process that may be killed."""

from dataclasses import dataclass, field, replace
from typing import Any

from .._formats import Input, load
from .._formats.siblings import Siblings
from .._model.graph import Graph
from .._model.network import Network
from .._support.errors import InputError
from .._support.notation import printable
from .._support.worker import WorkerFailed, WorkerTimeout, shared_worker
from .._verdicts.decide import check
from ..checker import PROPERTIES
from .inputs import Item

Row = dict[str, Any]

GRACE = 15.0  # seconds beyond the time limit, for starting, reading and checking


@dataclass(frozen=True)
class Settings:
    format: str | None
    timeout: float
    permanence: bool
    fate: bool = False
    fixed: tuple[str, ...] = ()
    mass_action: bool = False


@dataclass
class Outcome:
    """A row's findings, and the text of each certificate under the field that will name it."""

    row: Row
    certificates: dict[str, str] = field(default_factory=dict)
    network: Network | None = None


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


def outcome_of(item: Item, settings: Settings) -> Outcome:
    if item.source is None:
        return Outcome({"status": "error", "error": item.error, "retry": True})
    worker, limit = shared_worker(), settings.timeout + GRACE
    try:
        outcome = worker.call(_verdicts, item.source, settings, timeout=limit)
    except WorkerTimeout:
        outcome = Outcome({"status": "undecided", **dict.fromkeys(PROPERTIES), "certificate": None})
    except WorkerFailed as error:
        return crashed(error)
    if outcome.network is not None:
        try:
            dynamics = worker.call(_dynamics, outcome.network, settings, timeout=limit)
        except (WorkerFailed, InputError) as error:
            kind = "time limit" if isinstance(error, WorkerTimeout) else "crash"
            dynamics = Outcome(_not_shown(kind, printable(str(error))) | {"retry": True})
        outcome = Outcome(outcome.row | dynamics.row, outcome.certificates | dynamics.certificates)
    if outcome.row["status"] == "undecided" or outcome.row.get("obstacle") == "time limit":
        outcome.row["timeout"] = min(settings.timeout, 1e9)
    if settings.format:
        outcome.row["format"] = settings.format
    return outcome


def _verdicts(source: Input, settings: Settings) -> Outcome:
    watched = _Watched(source.siblings)
    try:
        network = load(replace(source, siblings=watched))
    except InputError as error:
        return Outcome({"status": "error", "error": str(error)} | watched.fields)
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
    certificates = {"certificate": result.to_json()} if proves else {}
    return Outcome(found | watched.fields, certificates, network if settings.permanence else None)


def _not_shown(kind: str, message: str) -> Row:
    return {"conclusion": "not shown", "obstacle": kind, "obstacle_message": message}


def _dynamics(network: Network, settings: Settings) -> Outcome:
    from .._dynamics.conclude import permanence

    result = permanence(network, timeout=settings.timeout)
    if result.obstacle is not None:
        return Outcome(_not_shown(result.certificate["obstacle"]["kind"], result.obstacle))
    return Outcome({"conclusion": result.conclusion}, {"permanence_certificate": result.to_json()})
