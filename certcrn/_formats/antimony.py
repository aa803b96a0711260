"""Antimony, by way of its own library and SBML."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from .._support.errors import InputError
from .._support.limits import DEFAULT_TIMEOUT
from .._support.worker import WorkerFailed, shared_worker
from .sbml.document import Document
from .sbml.flatten import read_sbml
from .sbml.literals import Literals
from .siblings import no_siblings

T = TypeVar("T")

_PROSE = re.compile(r'```.*?```|"[^"\n]*"|//[^\n]*|#[^\n]*|/\*.*?(\*/|\Z)', re.DOTALL)


def _to_sbml(text: str) -> str:
    import antimony

    antimony.clearPreviousLoads()
    if antimony.loadAntimonyString(text) < 0:
        cause = " ".join(antimony.getLastError().split())
        raise InputError(re.sub("^Error in model string, ", "", cause))
    return str(antimony.getCompSBMLString(antimony.getMainModuleName()))


def _accepted(names: list[str]) -> set[str]:
    def accepted(name: str) -> bool:
        try:
            return f"<ci> {name} </ci>" in _to_sbml(f"{name} => ; {name}\n{name} = 1\n")
        except InputError:
            return False

    return set(filter(accepted, names))


def _ask(function: Callable[[Any], T], argument: object) -> T:
    """Use the library in a worker, because it keeps global state and can crash on odd input."""
    try:
        return shared_worker().call(function, argument, timeout=DEFAULT_TIMEOUT)
    except WorkerFailed as error:
        raise InputError(f"the Antimony library failed: {error}") from None


def identifiers(names: list[str]) -> dict[str, str]:
    """Give each name a distinct identifier that is no reserved word: the name itself if it can."""
    plain = [name for name in names if name.isascii() and name.isidentifier()]
    # The reserved words are words, so k12 and ES0 need not be put to the library.
    doubtful = [name for name in plain if not re.fullmatch(r"[A-Z_]*[a-z]?\d+", name)]
    kept = set(plain) - (set(doubtful) - _ask(_accepted, doubtful))
    result, taken = {}, set(kept)
    for name in names:
        identifier = name
        if name not in kept:
            identifier = re.sub(r"^(?=\d)|\W", "_", name, flags=re.ASCII) + "_"
            while identifier in taken:
                identifier += "_"
            taken.add(identifier)
        result[name] = identifier
    return result


def antimony_to_sbml(text: str) -> str:
    return _ask(_to_sbml, text + "\n")


def _without_comment(match: re.Match[str]) -> str:
    if match[0][0] in '"`':
        return match[0]
    if match[1] == "":  # the library would drop the rest of the file without a word
        line = match.string.count("\n", 0, match.start()) + 1
        raise InputError(f"line {line}: the comment is not closed")
    return " " + "\n" * match[0].count("\n")


def read_antimony(text: str) -> Document:
    # Comments go first, so that nothing in them is taken for a statement.
    code = _PROSE.sub(_without_comment, text)
    code = re.sub(r"[^\S\n]", " ", code)
    if match := re.search(r'(?<![\w"])import\s*"', code):
        line = code.count("\n", 0, match.start()) + 1
        raise InputError(f"line {line}: 'import' is not followed; export the model as SBML")
    literals = Literals()
    code = literals.protect_infix(code)
    literals.complete = True
    document = read_sbml(antimony_to_sbml(code).encode(errors="replace"), no_siblings, literals)
    document.has_line_numbers = False
    return document
