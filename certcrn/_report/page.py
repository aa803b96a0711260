"""One HTML page that needs nothing else. Its security policy forbids every request."""

import base64
import hashlib
import json
from collections.abc import Iterator
from html import escape
from importlib import resources
from importlib.util import find_spec

from .._dynamics.narration import MEANINGS
from .._dynamics.result import Permanence
from .._model.network import Network, Origin
from .._support.notation import html_table, printable
from .._verdicts.implications import implication
from .._verdicts.result import Result, structure_line
from .argument import DEFINITIONS, permanence_blocks, proof_blocks
from .markup import Block, render
from .scene import Scene, headline
from .sweep import can_sweep, sweep_data

MAX_LISTED = 500

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_SWEEP = """<h2>Turn the direction</h2>
<p>Drag in the picture or use the sliders. The dashed line sweeps along w, and reactions that it has
not reached are pale. A flat reaction, which keeps its level, is dotted. A thick one is unanswered:
it falls, and no reaction rises early enough in the sweep.</p>
<svg id="sweep" viewBox="0 0 520 460" role="img" aria-label="The sweep">
<g id="sweep-layer"></g></svg>
<label><input id="turn" type="range" min="0" value="0"> direction</label>
<label><input id="position" type="range" min="0" value="0"> position of the line</label>
<p id="sweep-verdict" aria-live="polite"></p><p id="sweep-counts"></p>"""


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _inline(text: str) -> str:
    marks = ('<span class="formula">', "</span>")
    return render(text, escape, escape, lambda name: f"<bdi>{escape(name)}</bdi>", marks)


def _block(block: Block) -> str:
    if isinstance(block, str):
        return f"<p>{_inline(block)}</p>"
    return html_table(block.rows, block.header, _inline)


def _section(title: str, blocks: list[Block]) -> list[str]:
    return [f"<h2>{title}</h2>", *map(_block, blocks)] if blocks else []


def _pictures(scene: Scene) -> Iterator[str]:
    yield "<h2>Pictures</h2>"
    if find_spec("matplotlib") is None:
        yield "<p>The pictures need matplotlib, from certcrn's extra <code>plot</code>.</p>"
    else:
        from .figure import SPACE, image, panels_of

        for panel in panels_of(scene):
            what = "the complexes and reactions" if panel is SPACE else "the projected network"
            url = _data_url("image/svg+xml", image(scene, "svg", [panel]))
            yield f'<img alt="{escape(scene.title)}: {what}" src="{url}">'
    if len(scene.network.species) != 2:
        return
    if not can_sweep(scene):
        yield "<p>The turning sweep is left out, since the network is too large to read in it.</p>"
        return
    data = json.dumps(sweep_data(scene), separators=(",", ":")).replace("<", "\\u003c")
    yield _SWEEP
    yield f'<script id="sweep-data" type="application/json">{data}</script>'
    yield f"<script>{_asset('sweep.js')}</script>"


def _reactions(title: str, network: Network) -> str:
    lines = [escape(str(reaction)) for reaction in network.reactions[:MAX_LISTED]]
    if len(network.reactions) > MAX_LISTED:
        lines.append(f"# and {len(network.reactions) - MAX_LISTED} more")
    return f"<details><summary>{title}</summary><pre>" + "\n".join(lines) + "</pre></details>"


def _download(subject: Result | Permanence) -> Iterator[str]:
    url = _data_url("application/json", subject.to_json().encode())
    yield "<h2>Check it yourself</h2>"
    yield f'<p>Save <a download="certificate.json" href="{url}">certificate.json</a> and run</p>'
    yield "<pre>certcrn verify certificate.json --network MODEL</pre>"
    yield "<p>where MODEL is the file that it should be about; that option may be left out.</p>"
    if isinstance(subject, Result):
        yield "<p>Or, with a bare Python and the file <code>certcrn/checker.py</code> alone:</p>"
        yield "<pre>python3 -I -S checker.py certificate.json</pre>"


def _verdicts(result: Result) -> Iterator[str]:
    yield _reactions(structure_line(result.network), result.network)
    yield f'<div id="verdicts">{html_table(result._rows(), ("property", "verdict", "why"))}</div>'
    yield from _section("The terms", [*DEFINITIONS])
    yield from _section("What follows", [implication(result)])
    yield from _pictures(Scene.of(result))
    yield from _section("The argument", proof_blocks(result))
    yield from _section("Import notes", [*result.network.notes])
    if any(verdict.holds is not None for verdict in result.verdicts.values()):
        yield from _download(result)


def _dynamics(result: Permanence) -> Iterator[str]:
    yield _block(f"This means: {MEANINGS[result.conclusion]}.")
    yield from _section("Assumptions", [f"That {text}." for text in result.assumptions])
    yield from _section("The argument", permanence_blocks(result))
    if (network := result.kinetic_network) is not None:
        yield _reactions("The kinetic network", network)
        yield from _pictures(Scene.of(result))
    yield from _section("Import notes", [*result._notes])
    if result.obstacle is None:
        yield from _download(result)


def as_html(subject: Result | Permanence) -> str:
    origin: Origin | None
    if isinstance(subject, Result):
        origin, claim, body = subject.network._origin, headline(subject), _verdicts(subject)
    else:
        origin, claim, body = subject._origin, subject.conclusion, _dynamics(subject)
    named = origin is not None and origin.name not in ("<text>", "<stdin>")
    title = escape(claim.capitalize())
    source = f"<p>From {escape(printable(origin.name))}</p>" if origin and named else ""
    script = base64.b64encode(hashlib.sha256(_asset("sweep.js").encode()).digest()).decode()
    policy = f"{_POLICY}; script-src 'sha256-{script}'"
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{title}</title>\n<link rel="icon" href="data:,">',
        f"<style>\n{_asset('page.css')}</style>\n</head>\n<body>\n<h1>{title}</h1>{source}",
        *body,
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)
