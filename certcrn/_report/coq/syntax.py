"""Users' text, numbers and lists in Coq's syntax."""

import os
import re
from collections.abc import Iterable

from ..._support.errors import InputError
from ..._support.files import StrPath
from ..._support.notation import printable

_CHUNK = 200  # Coq's stack and time grow with the depth of a term, and a list is as deep as long


def string(text: str) -> str:
    r"""Return a string literal. Different texts give different ones, so no two species merge.

    >>> print(string('a "b"\n'), string("\\n"))
    "a ""b""\n" "\\n"
    """
    return '"' + printable(text.replace("\\", "\\\\")).replace('"', '""') + '"'


def remark(text: str) -> str:
    r"""Quote text for a comment, with no mark that could end it or start another.

    >>> print(remark("X* (*)"))
    "X* (\x2a)"
    """
    return re.sub(r"(?<=\()\*|\*(?=\))", r"\\x2a", string(text))


def listed(entries: Iterable[str], indent: str | None = None) -> str:
    """Write a list, on one line or, with an indent, on a line for each entry."""
    items = list(entries)
    gap = " " if indent is None else f"\n{indent} "
    parts = [f"[{f';{gap}'.join(items[k : k + _CHUNK])}]" for k in range(0, len(items), _CHUNK)]
    return f"({f' ++{gap}'.join(parts)})" if len(parts) > 1 else "".join(parts) or "[]"


def require_module_name(path: StrPath) -> None:
    """Refuse a file that coqc would refuse, since it names a module after the file."""
    name = os.path.basename(path)
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_']*\.v", name):
        stem = re.sub(r"[^A-Za-z0-9_]", "_", name[:-2])
        raise InputError(
            f"{os.fspath(path)}: Coq names a module after the file, so use only ASCII letters, "
            "digits and _ before the .v, and no digit first, as in "
            f"{stem if stem[:1].isalpha() else 'proof_' + stem}.v"
        )
