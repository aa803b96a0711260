"""Antimony, by way of its own library and SBML."""

import re

from .._errors import InputError
from .._limits import DEFAULT_TIMEOUT
from .._worker import WorkerFailed, shared_worker
from .sbml.document import Document
from .sbml.flatten import read_sbml
from .sbml.literals import Literals
from .siblings import no_siblings

_PROSE = re.compile(r'```.*?```|"[^"\n]*"|//[^\n]*|#[^\n]*|/\*.*?\*/', re.DOTALL)
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


def _to_sbml(text: str) -> str:
    import antimony

    antimony.clearPreviousLoads()
    if antimony.loadAntimonyString(text) < 0:
        cause = " ".join(antimony.getLastError().split())
        raise InputError(re.sub("^Error in model string, ", "", cause))
    return str(antimony.getCompSBMLString(antimony.getMainModuleName()))


def read_antimony(text: str) -> Document:
    # Comments and display names go first, so that nothing in them is taken for a statement.
    code = _PROSE.sub(lambda m: m[0] if m[0][0] in '"`' else "\n" * m[0].count("\n"), text)
    code = re.sub(r"[^\S\n]", " ", code)
    if match := re.search(r'(?<![\w"])import\s*"', code):
        line = code.count("\n", 0, match.start()) + 1
        raise InputError(f"line {line}: 'import' is not followed; export the model as SBML")
    literals = Literals()
    code = _NUMBER.sub(lambda match: literals.protect(match[0], digits=15), code)
    try:  # in a worker, because the library keeps global state and can crash on odd input
        sbml = shared_worker().call(_to_sbml, code + "\n", timeout=DEFAULT_TIMEOUT)
    except WorkerFailed as error:
        raise InputError(f"the Antimony library failed: {error}") from None
    document = read_sbml(sbml.encode(errors="replace"), no_siblings, literals)
    document.has_line_numbers = False
    return document
