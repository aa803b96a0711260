"""Which format a file is in. Formats that look alike are never told apart by guessing."""

import os
import re

from .._support.errors import InputError
from .decoding import marked_encoding

FORMATS = ("text", "sbml", "antimony", "net", "stoichiometry", "source-target", "sauro")
EXTENSIONS = {
    ".crn": "text",
    ".txt": "text",
    ".jl": "text",
    ".xml": "sbml",
    ".sbml": "sbml",
    ".ant": "antimony",
    ".net": "net",
    ".sauro": "sauro",
}
ANTIMONY_MARK = "// format: antimony"


def head_of(data: bytes) -> str:
    text = data[:8192].decode(marked_encoding(data) or "utf-8", "replace")
    return text.replace("\r", "\n").lstrip("\ufeff \t\n")


def detect_format(name: str, data: bytes) -> str:
    head = head_of(data)
    if re.match(r"<(\?xml|!|(\w+:)?(sbml|html)\b)", head, re.IGNORECASE):
        return "sbml"
    if head.startswith(ANTIMONY_MARK):
        return "antimony"
    if re.match(r'\{\s*"', head):
        raise InputError("this is JSON, not a network; 'certcrn verify' reads certificates")
    if head.startswith("{\\rtf"):
        raise InputError("this is rich text (RTF); save it as plain text")
    kind = EXTENSIONS.get(os.path.splitext(name)[1].lower(), "text")
    if kind == "text" and re.search(r'(?im)^[^\S\n]*"?S\s+MATRIX[":,;\s]*?($|#|//)', head):
        return "source-target"
    if kind == "text" and re.search(r"(?m)^[^\S\n]*begin\s+(parameters|species)\s*?($|#)", head):
        return "net"
    return kind
