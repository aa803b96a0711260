"""Certificates as JSON: the envelope, and its one spelling as text."""

import json
from collections.abc import Mapping
from typing import Any

from .. import checker
from .._model.laws import Laws
from .._model.network import Network, Origin, Reaction, with_origin
from .._support.errors import InputError
from .._support.notation import printable
from .._support.numbers import written
from .._version import __version__
from ..checker import Rational

Document = dict[str, Any]

_WITH_LAWS = ("sbml", "antimony")  # unless a provenance record says otherwise


def numbers_as_text(vector: Mapping[str, Rational]) -> dict[str, str]:
    return {name: written(x) for name, x in vector.items()}


def network_as_json(network: Network) -> Document:
    return {
        "species": list(network.species),
        "reactions": [
            {"source": numbers_as_text(r.source), "target": numbers_as_text(r.target)}
            for r in network.reactions
        ],
    }


def provenance(origin: Origin | None, notes: tuple[str, ...]) -> Document:
    record: Document = {"tool": f"certcrn {__version__}"}
    if origin is not None:
        record["input"] = {"name": origin.name, "format": origin.format, "sha256": origin.sha256}
        if (origin.laws is not None) != (origin.format in _WITH_LAWS):
            record["input"]["rate_laws"] = origin.laws is not None
    if notes:
        record["notes"] = list(notes)
    return record


def read_provenance(document: Document) -> tuple[Origin | None, tuple[str, ...]]:
    """Return what is usable of a provenance record, which nothing has checked."""
    origin = None
    match document.get("provenance"):
        case {"input": {"name": str(name), "format": str(kind), "sha256": str(digest)} as entry}:
            laws = Laws.absent() if entry.get("rate_laws", kind in _WITH_LAWS) else None
            origin = Origin(name, kind, digest, laws=laws)
    match document.get("provenance"):
        case {"notes": list(notes)}:
            return origin, tuple(printable(note) for note in notes if isinstance(note, str))
    return origin, ()


def envelope(network: Network, claims: Document) -> Document:
    return {
        "format": checker.FORMAT,
        "version": checker.VERSION,
        "network": network_as_json(network),
        "claims": claims,
        "provenance": provenance(network._origin, network.notes),
    }


def network_of(document: Document) -> Network:
    """Return the network of a certificate that the checker has accepted."""
    origin, notes = read_provenance(document)
    try:
        reactions = [Reaction(r["source"], r["target"]) for r in document["network"]["reactions"]]
        network = Network(reactions, document["network"]["species"], notes=notes)
    except InputError as error:
        raise checker.CertificateError(f"the network: {error}") from None
    return network if origin is None else with_origin(network, origin)


def dumps(document: Document) -> str:
    """Write ASCII JSON with a line for each reaction and each step, so that it reads and diffs."""

    def nested(value: Any) -> bool:
        if isinstance(value, dict):
            return "exponents" not in value and any(map(nested, value.values()))
        return isinstance(value, list) and bool(value) and isinstance(value[0], dict)

    def write(value: Any, indent: str, spread: bool) -> str:
        if not (value and isinstance(value, dict | list) and (spread or nested(value))):
            return json.dumps(value)
        inner = indent + " "
        if isinstance(value, list):
            lines = (inner + write(entry, inner, False) for entry in value)
            return "[\n" + ",\n".join(lines) + f"\n{indent}]"
        lines = (
            f"{inner}{json.dumps(key)}: {write(entry, inner, key in ('claims', 'provenance'))}"
            for key, entry in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    try:
        return write(document, "", True) + "\n"
    except RecursionError:
        raise checker.CertificateError("the JSON is nested too deeply") from None
