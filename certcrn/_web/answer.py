"""What the page's worker runs: from one input to the messages that app.js shows.

A message has a ``status``; or the ``html`` of a section, with its ``id``; or a ``file`` to offer in
the latest section; or an ``error``, with its ``line`` and an ``excerpt`` where they are known.
"""

import json
import re
from collections.abc import Callable, Iterator
from html import escape
from pathlib import PurePosixPath
from typing import Any

from .._formats import Input, load_model
from .._formats.decoding import decode
from .._formats.detect import detect_format, head_of
from .._formats.unpack import unpack
from .._report import fragments
from .._report.argument import DEFINITIONS, proof_blocks
from .._report.latex import as_latex
from .._report.scene import Scene, headline
from .._support.errors import InputError
from .._support.notation import printable
from .._verdicts.decide import check
from .._verdicts.result import Result
from .._verify import verify
from ..checker import CertificateError

Message = dict[str, Any]

TYPED = "<text>"
_FILES = '<p class="files">Save:</p>'


def serve(name: str, data: Any, format: str, post: Callable[[str], None]) -> None:
    """Take a job from worker.js, whose ``data`` is a JavaScript array."""
    for message in answer(Input(name or TYPED, data.to_bytes(), format or None)):
        post(json.dumps(message))


def answer(source: Input) -> Iterator[Message]:
    where = "" if source.name == TYPED else f"{source.name}: "
    try:
        is_certificate = head_of(source.data).startswith("{") and not source.data.startswith(b"{\\")
        yield from _certificate(source) if is_certificate else _model(source)
    except CertificateError as error:
        yield {"error": printable(f"{where}REJECTED: {error}")}
    except InputError as error:
        cause = str(error).removeprefix(printable(f"{source.name}: "))
        yield {"error": printable(where + cause)} | _place(source, cause)


def _place(source: Input, cause: str) -> Message:
    if not (match := re.search(r"\bline (\d+)", cause)):
        return {}
    try:
        lines = decode(unpack(source.name, source.data, source.siblings)[1]).split("\n")
        return {"line": int(match[1]), "excerpt": printable(lines[int(match[1]) - 1][:200])}
    except (InputError, IndexError):
        return {}


def _certificate(source: Input) -> Iterator[Message]:
    yield {"status": "Replaying the certificate"}
    result = verify(source.data)
    html = "<h2>The certificate is accepted</h2><p>It proves what follows.</p>"
    yield {"id": "accepted", "html": html}
    assert isinstance(result, Result)
    yield from _verdicts(result, _stem(source))


def _model(source: Input) -> Iterator[Message]:
    yield {"status": "Reading"}
    name, data, _ = unpack(source.name, source.data, source.siblings)
    if (source.format or detect_format(name, data)) == "antimony":
        raise InputError("Antimony needs the full install; here, give the model as SBML")
    model = load_model(source)
    yield {"status": "Deciding whether it is endotactic"}
    yield from _verdicts(check(model.network), _stem(source))


def _stem(source: Input) -> str:
    return "network" if source.name == TYPED else PurePosixPath(source.name).name.partition(".")[0]


def _file(label: str, name: str, content: str) -> Message:
    return {"file": {"label": label, "name": name, "content": content}}


def _verdicts(result: Result, stem: str) -> Iterator[Message]:
    def folded(title: str, blocks: Any) -> str:
        return fragments.folded(title, "".join(map(fragments.block, blocks)))

    decided = any(verdict.holds is not None for verdict in result.verdicts.values())
    parts = [
        f"<h2>{escape(headline(result).capitalize())}</h2>",
        *fragments.verdicts(result),
        *(fragments.block(f"Note: {note}") for note in result.network.notes),
        folded("The terms: falls, flat, unanswered, endotactic", DEFINITIONS),
        folded("The argument", proof_blocks(result)),
        _FILES * decided,
        fragments.turning_sweep(Scene.of(result)),
    ]
    yield {"id": "endotactic", "html": "\n".join(parts)}
    if decided:
        yield _file("certificate", f"{stem}.certificate.json", result.to_json())
        yield _file("LaTeX", f"{stem}.tex", as_latex(result))
