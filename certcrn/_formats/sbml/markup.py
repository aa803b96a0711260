"""The text of an SBML file on its way to libSBML: without commentary, and with its MathML checked.

libSBML spends most of its time on notes and annotations, and makes some formula of almost any
MathML. Line numbers are kept throughout.
"""

import re
from functools import lru_cache
from html import escape

INVALID_FORMULA = "certcrn_invalid_MathML"  # the name that takes the place of such a formula

# The only annotations that matter say that a function means something other than its formula.
STANDS_FOR_MORE = ("rateOf", "sbml.org/annotations/symbols", "sbml.org/annotations/distribution")
_ANNOTATION = '<annotation><symbols xmlns="http://sbml.org/annotations/symbols"/></annotation>'

_ATTRIBUTES = r"""(?:\s(?:[^"'/>]++|"[^"]*+"|'[^']*+')*+)?"""
_COMMENTARY = re.compile(
    r"""<(?:!--.*?--|!\[CDATA\[(.*?)\]\]|\?.*?\?|!DOCTYPE(?:[^"'>]|"[^"]*"|'[^']*')*+"""
    rf"|(/?)(notes|annotation){_ATTRIBUTES})>",
    re.DOTALL,
)
_MATH = re.compile(rf"(<((?:[\w.-]+:)?)math{_ATTRIBUTES}>)([^<]*+(?:<(?!/\2math\b)[^<]*+)*+)")
_NO_MATH = re.compile(rf"(<((?:[\w.-]+:)?math){_ATTRIBUTES})/>")
_END_OF_NO_MATH = re.compile(rf"math{_ATTRIBUTES}/>")  # much quicker to look for
_NAMELESS = re.compile(rf"(<((?:[\w.-]+:)?csymbol){_ATTRIBUTES})(?:/>|>(\s*+)</\2(\s*+)>)")
_TAG = re.compile(rf"<(/?)(?:[\w.-]+:)?([\w.-]+){_ATTRIBUTES}(/?)>\s*+([^<]?)")
_NAME = re.compile(r"<ci>\s*+[^<]++<")
_INDENT = re.compile(r"\n[ \t]++<")
SHORT = 400  # tags in a formula

# Each element has a letter, and a pattern for the letters of its children. "t" is text.
_VALUES = ("apply", "cn", "piecewise", "semantics", "true", "false", "pi", "exponentiale")
_LETTERS = dict.fromkeys((*_VALUES, "infinity", "notanumber"), "e") | {
    "ci": "i",
    "csymbol": "i",
    "root": "r",
    "degree": "d",
    "log": "l",
    "logbase": "b",
    "piece": "p",
    "otherwise": "w",
    "lambda": "f",
    "bvar": "v",
    "sep": "s",
    "annotation": "a",
    "annotation-xml": "a",
}  # any other is an operator, "o"
_CHILDREN = {
    "math": "[eif]",
    "apply": "[oi][ei]*|rd?[ei]|lb?[ei]",
    "piecewise": "p+w?|w",
    "piece": "[ei]{2}",
    **dict.fromkeys(("otherwise", "degree", "logbase"), "[ei]"),
    "lambda": "v*[ei]",
    "bvar": "i",
    "semantics": "[eif]a*",
    "cn": "t(st)?",
    "ci": "t",
    "csymbol": "t",
}


def _blank(text: str, start: int, end: int) -> str:
    return "\n" * text.count("\n", start, end)


def without_commentary(text: str) -> str:
    """Leave only elements and text in well-formed XML, and drop notes, annotations and indents."""
    start = done = text.index("?>") + 2
    kept, depth = [text[:done]], 0
    for match in _COMMENTARY.finditer(text, done):
        if not depth:
            start = match.start()
        if match[3]:
            depth += -1 if match[2] else 1
        if not depth:
            end = match.end()
            kept += text[done:start], escape(match[1]) if match[1] else _blank(text, start, end)
            if match[3] == "annotation" and any(x in text[start:end] for x in STANDS_FOR_MORE):
                kept.append(_ANNOTATION)
            done = end
    return _INDENT.sub("\n<", "".join([*kept, text[done:]]))


def packed(text: str) -> str:
    """Move each line break between two tags into the first, where libSBML makes no node of it."""
    start = text.index("?>") + 2
    return text[:start] + text[start:].replace("/>\n<", "\n/><").replace(">\n<", "\n><")


@lru_cache(1024)
def _fit(name: str, children: str) -> bool:
    return re.fullmatch(_CHILDREN.get(name, ""), children) is not None


def _is_valid(content: str) -> bool:
    open_elements: list[list[str]] = []  # the children so far of each
    children, annotations = list[str](), 0
    for closing, name, empty, text in _TAG.findall(f"<math>{content}</math>"):
        is_annotation = _LETTERS.get(name) == "a"
        if not closing:
            open_elements.append(children)
            children = []
            annotations += is_annotation
        if closing or empty:
            if not open_elements or not (annotations or _fit(name, "".join(children))):
                return False
            annotations -= is_annotation
            children = open_elements.pop()
            children.append(_LETTERS.get(name, "o"))
        if text:
            children.append("t")
    return not open_elements


_is_valid_shape = lru_cache(4096)(_is_valid)


def with_valid_mathml(text: str) -> tuple[str, str]:
    """Put a marker in the place of each formula that breaks the grammar of MathML.

    An empty formula is one, since libSBML may crash on it. A symbol without text is given some,
    since libSBML would take the next element for its name.

    Also return an outline: the text without the valid formulas that are far within the limits.
    """
    checked, outline, done = list[str](), list[str](), 0
    if _END_OF_NO_MATH.search(text):
        text = _NO_MATH.sub(r"\1></\2>", text)
    for match in _MATH.finditer(text):
        before, content, done = text[done : match.start(3)], match[3], match.end(3)
        if "csymbol" in content:
            content = _NAMELESS.sub(r"\1>symbol\3</\2\4>", content)
        blank, name = "\n" * content.count("\n"), f"{match[2]}ci"
        is_short = len(content) < 20_000 and content.count("<") < SHORT
        valid = _is_valid_shape(_NAME.sub("<ci>x<", content)) if is_short else _is_valid(content)
        checked += before, content if valid else f"<{name}>{INVALID_FORMULA}</{name}>{blank}"
        outline += before, blank if valid and is_short else content
    return "".join([*checked, text[done:]]), "".join([*outline, text[done:]])
