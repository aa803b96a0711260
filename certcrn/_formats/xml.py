"""A first pass over XML, which refuses what would hang or crash a later one."""

import re
from xml.parsers import expat

from .._support.errors import InputError
from .._support.limits import MAX_NESTING, MAX_OPERANDS
from .decoding import decode

_DECLARATION = re.compile(r"(\s*)<\?xml\s[^>]*\?>")
_WEB_PAGE = re.compile(r"<!doctype\s+html|<html[\s>]", re.IGNORECASE)


def decode_xml(data: bytes) -> str:
    """Return the text under a declaration of UTF-8, with the line numbers kept."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([-\w]+)", data[:500])
    encoding = declared[1].decode() if declared else None
    # A file that can be searched as ASCII is not UTF-16, whatever it says.
    text = decode(data, None if re.match("(?i)utf", encoding or "") else encoding)
    if match := _DECLARATION.match(text):
        text = match[1] + text[match.end() :]
    return '<?xml version="1.0" encoding="UTF-8"?>' + text


def _parse(parser: expat.XMLParserType, text: str) -> None:
    head = text[:4096]
    if _WEB_PAGE.search(head) and "<sbml" not in head:
        raise InputError("not SBML but a saved web page; download the model file itself")

    def doctype(_name: str, _system: str | None, _public: str | None, declares: bool) -> None:
        if declares:
            line = parser.CurrentLineNumber
            raise InputError(f"line {line}: XML entity and attribute declarations are not read")

    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno}: not well-formed XML: {cause}") from None


def require_well_formed(text: str) -> None:
    _parse(expat.ParserCreate(), text)


def scan(text: str, wanted: str) -> tuple[str, list[dict[str, str]]]:
    """Return the root's name, and the attributes of each element with the wanted name."""
    parser = expat.ParserCreate()
    # For each open element: its children so far, and the deepest tree under one. libSBML turns the
    # operands of one operator into a chain, so they count as depth.
    children, depths = [0], [0]
    roots: list[str] = []
    found: list[dict[str, str]] = []

    def refuse(cause: str) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: {cause}")

    def start(name: str, attributes: dict[str, str]) -> None:
        if not roots:
            roots.append(name.rpartition(":")[2])
        if name.endswith(wanted):
            found.append({key.rpartition(":")[2]: x for key, x in attributes.items()})
        if "formula" in attributes:
            formula = attributes["formula"]
            if (
                formula.count("(") > MAX_NESTING
                or len(re.findall("[-+*/^,]", formula)) > MAX_OPERANDS
            ):
                refuse("a formula is longer than the limit")
        children[-1] += 1
        children.append(0)
        depths.append(0)
        if len(children) > MAX_NESTING:
            refuse(f"elements are nested deeper than the limit of {MAX_NESTING}")

    def end(name: str) -> None:
        operands, depth = children.pop(), depths.pop()
        if name.endswith(("apply", "piecewise")):
            depth += operands
            if depth > MAX_OPERANDS:
                refuse(f"operands and nesting together pass the limit of {MAX_OPERANDS}")
        if depth > depths[-1]:
            depths[-1] = depth

    parser.StartElementHandler, parser.EndElementHandler = start, end
    _parse(parser, text)
    return roots[0], found
