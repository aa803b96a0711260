"""The words and signs of a line of text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._support.errors import InputError
from ..lookalikes import DASHES

FORWARD, BACKWARD, BOTH = "->", "<-", "<->"
_FORWARD, _BACKWARD = "→⟶⇒⟹↣↦⇾⟼⥟⇀⇁⟾➔➝➞➜⭢⇨\uf0e0\uf0ae", "←⟵⇐⟸↢↤⇽⟻⥚⥞↼↽⟽⭠\uf0df\uf0ac"
_BOTH = "⇌⇄↔⇋⇆⟷⇔⟺⥂⥄⥊⥋⥨\uf0ab"  # the private characters are Word's, in its symbol fonts
_LINE = f"[-{DASHES}─]"
# A PDF spells a long arrow with minus signs, and a long pair of harpoons as two such arrows.
_SHAFT = (
    rf"{_LINE}{{0,9}}[↽←]{_LINE}{{0,19}}[⇀→]{_LINE}{{0,9}}(?![0-9.])"
    rf"|{_LINE}{{0,9}}[↽←]{_LINE}{{0,19}}[⇀→]|{_LINE}{{0,9}}⇀↽{_LINE}{{0,9}}"
    rf"|<=>>|<<=>|<={{1,9}}>|={{1,9}}>|<{_LINE}{{1,9}}>|{_LINE}{{1,9}}>"
    rf"|<--?(?!{_LINE}{{2}})|<{_LINE}{{1,9}}"
    rf"|{_LINE}{{0,9}}[{_FORWARD}]|[{_BACKWARD}{_BOTH}](?:{_LINE}{{1,9}}(?![0-9.]))?"
)
_SIGNS = f"{_FORWARD}{_BACKWARD}{_BOTH}{DASHES}─∅⌀“”＋；，\ufeff\u200b"
_GRAMMAR = rf"""[\s\ufeff\u200b]*+(?:
      (?P<name>(?:[A-Za-z_]|[^\x00-\x7f\s{_SIGNS}])(?:[A-Za-z0-9_']|[^\x00-\x7f\s{_SIGNS}])*+)
    | (?P<end>\#|//|$)
    | (?P<arrow>{_SHAFT}%s)
    | (?P<number>[-−]?(?:[0-9]++[ ]*+/[ ]*+[0-9]++|[0-9]++\.?[0-9]*+|\.[0-9]++))
    | (?P<quoted>"(?:[^"\\]|\\.)*+"|'[^']*+'|“[^“”]*+”|“[^”]{{0,200}}”)
    | (?P<group>\()
    | (?P<square>\[[^][]*+\]['′’]*)
    | (?P<sign>:=|[+*;:∅,=⌀＋；，])
    | (?P<stray>.)
    )"""
_TEXT, _JULIA = (re.compile(_GRAMMAR % more, re.VERBOSE) for more in ("", "|<=|<|>"))
_BRACKET = re.compile(r"[()]")
_SPELLINGS = {"⌀": "∅", "＋": "+", "；": ";", "，": ","}
_ESCAPE = re.compile(r'\\(["\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})')


class Token(NamedTuple):
    kind: str  # a group's name in the grammar, "open" for a bracket never closed, or the sign
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Statement(NamedTuple):
    """Tokens, with the line that they are from."""

    number: int
    line: str
    tokens: Sequence[Token]

    @property
    def text(self) -> str:
        return self.line[self.tokens[0].start : self.tokens[-1].end] if self.tokens else ""

    @property
    def says_something(self) -> bool:
        return self.has("arrow", "=", ":=")

    def has(self, *kinds: str) -> bool:
        return any(token.kind in kinds for token in self.tokens)

    def part(self, start: int, end: int | None = None) -> "Statement":
        return Statement(self.number, self.line, self.tokens[start:end])

    def split(self, kind: str) -> list["Statement"]:
        cuts = [k for k, token in enumerate(self.tokens) if token.kind == kind]
        if not cuts:
            return [self]
        return [self.part(a + 1, b) for a, b in zip([-1, *cuts], [*cuts, None], strict=True)]

    def pieces(self) -> list["Statement"]:
        """Split at semicolons and commas."""
        return [part for whole in self.split(";") for part in whole.split(",") if part.tokens]


def statement(number: int, line: str, julia: bool = False) -> Statement:
    return Statement(number, line, list(_tokens(line, julia)))


def _tokens(line: str, julia: bool) -> Iterator[Token]:
    position, last, in_reaction = 0, "", False
    while match := (_JULIA if julia else _TEXT).match(line, position):
        kind = match.lastgroup or ""
        start, position = match.span(kind)
        digit_follows = line[position : position + 1].isdigit()
        after_number = last == "number" and start == match.start()
        if kind == "end":
            if not (match[kind] == "//" and after_number and digit_follows and not in_reaction):
                return
            kind = "stray"  # Julia's 1//2
        elif kind == "group":
            kind, position = _group(line, start)
        elif kind == "sign":
            kind = _SPELLINGS.get(match[kind], match[kind])
            if kind == "," and after_number and digit_follows and not julia:
                kind = "," if re.search(r"\.\d*$", line[max(0, start - 20) : start]) else "stray"
        in_reaction = kind == "arrow" or (in_reaction and kind != ";")
        yield Token(last := kind, line[start:position], start)


def _group(line: str, start: int) -> tuple[str, int]:
    depth = 0
    for bracket in _BRACKET.finditer(line, start):
        if not (depth := depth + (1 if bracket[0] == "(" else -1)):
            return "group", bracket.end()
    return "open", start + len(line[start:].partition("#")[0])


def direction(arrow: str) -> str:
    back = any(c == "<" or c in _BACKWARD or c in _BOTH for c in arrow)
    forth = any(c == ">" or c in _FORWARD or c in _BOTH for c in arrow)
    return BOTH if back == forth else BACKWARD if back else FORWARD


def unquoted(text: str) -> str:
    name = text[1:-1]
    if text[0] == '"':
        name = _ESCAPE.sub(lambda match: match[0].encode().decode("unicode_escape"), name)
    if not name:
        raise InputError("a name in quotes is empty")
    return unicodedata.normalize("NFC", name)
