"""Replaying a certificate of either kind, and tying it to a network."""

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import checker
from ._formats import has_rate_laws
from ._model.network import Network
from ._support.deadline import Deadline
from ._support.errors import InputError
from ._support.files import StrPath
from ._verdicts.certificate import Document
from ._verdicts.result import Result
from .checker import CertificateError, require

if TYPE_CHECKING:
    from ._dynamics.result import Permanence


def verify(
    certificate: StrPath | bytes | Mapping[str, Any], network: Network | None = None
) -> "Result | Permanence":
    """Replay a certificate, given as a path, as JSON bytes or already parsed.

    With ``network``, also check that the certificate is about it: the same reactions, or the same
    terms when they are derived again. A certificate that fails raises CertificateError.

    >>> from certcrn import check, parse
    >>> verify(check(parse("0 <-> X")).certificate)
    <Result lower endotactic: yes, endotactic: yes, strongly endotactic: yes>
    """
    document = checker.load(_as_bytes(certificate))
    if type(document) is dict and document.get("format") == "certcrn-permanence":
        return _verify_dynamics(document, network)
    result = Result(document)
    if network is not None:
        _require_same("reaction", result.network.reactions, network.reactions)
    return result


def _as_bytes(certificate: StrPath | bytes | Mapping[str, Any]) -> bytes:
    if isinstance(certificate, bytes):
        return certificate
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return certificate.encode(errors="surrogatepass")
    if isinstance(certificate, str | os.PathLike):
        try:
            with open(certificate, "rb") as file:
                return file.read(checker.MAX_BYTES + 1)
        except OSError as error:
            raise InputError(
                f"{os.fspath(certificate)}: cannot be read: {error.strerror}"
            ) from None
    try:
        return json.dumps(certificate).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise CertificateError(f"not JSON: {error}") from None


def _require_same(noun: str, certified: tuple[Any, ...], given: tuple[Any, ...]) -> None:
    for ours, theirs, lacking in ((given, certified, "certificate"), (certified, given, "network")):
        present = set(theirs)
        for entry in (entry for entry in ours if entry not in present):
            name = f"of {entry.reaction}" if noun == "term" else entry
            raise CertificateError(
                f"it is about another network: the {lacking} lacks the {noun} {name}"
            )


def _verify_dynamics(document: Document, network: Network | None) -> "Permanence":
    from ._dynamics.conclude import kinetics_of
    from ._dynamics.narration import assumptions
    from ._dynamics.result import Permanence

    assumed = assumptions(None if network is None else has_rate_laws(network))
    result = Permanence(document, assumed)
    if network is not None:
        derived, _ = kinetics_of(network, Deadline(None))
        if isinstance(derived, dict):
            raise CertificateError(f"the model's terms cannot be derived: {derived['message']}")
        assert result._system is not None
        require(set(derived.species) == set(result._system.species), "it is about other species")
        _require_same("term", result._system.terms, derived.terms)
    return result
