"""Reaction text: ``E + S <-> ES -> E + P``."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from .._model.network import Complex, Network, Reaction, require_size
from .._support.errors import InputError
from .._support.notation import counted, is_plain_name
from .._support.numbers import exact
from ..checker import Rational
from .decoding import at_line

_FORWARD = ("->", "-->", "=>", "==>", "→", "⟶", "⇒")
_BACKWARD = ("<-", "<--", "←", "⟵")
_BOTH = ("<->", "<-->", "<=>", "<==>", "⇌", "⇄", "↔", "⇋", "⇆", "⟷", "⇔")
_ARROWS = sorted(_FORWARD + _BACKWARD + _BOTH, key=len, reverse=True)
_SIGNS = "".join(a for a in _ARROWS if len(a) == 1) + "∅−“”\ufeff\u200b"
_MARK = r"\((?:[^()]|\([^()]*\))*+\)"
_TOKEN = re.compile(
    rf"""[\s\ufeff\u200b]*+(?:
      (?P<end>\#|//|$)
    | (?P<arrow>(?P<before>{_MARK})?(?P<shaft>{"|".join(_ARROWS)})(?P<after>{_MARK})?)
    | (?P<number>[-−]?(?:[0-9]+[ ]*/[ ]*[0-9]+|[0-9]+\.?[0-9]*|\.[0-9]+))
    | (?P<quoted>"(?:[^"\\]|\\.)*+"|'[^']*'|“[^”]*”)
    | (?P<name>(?:[A-Za-z0-9_']|[^\x00-\x7f\s{_SIGNS}])++)
    | (?P<sign>[+*;:∅])
    | (?P<stray>.)
    )""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r'\\(["\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})')
_ANTIMONY = re.compile(
    r"^[ \t]*(model|species|compartment|function|const)\s+\*?\w|^[ \t]*\w+[ \t]*:?=[^>=]"
    r"|[-=]>[^;\n#]{0,500};[^-=<>;\n→←⇌⇄↔#]{1,500};?[ \t]*$|(^|[\s:+])\$\w",
    re.MULTILINE,
)


class _Token(NamedTuple):
    kind: str
    text: str


def read_text(text: str) -> Network:
    reactions: list[Reaction] = []
    notes: dict[str, None] = {}
    try:
        for number, line in enumerate(text.splitlines(), 1):
            with at_line(number):
                for statement in _statements(line, notes):
                    reactions += _chain(statement)
                    require_size(len(reactions))
    except InputError as error:
        raise InputError(f"{error}{_advice(text[:20_000])}") from None
    if loops := sum(r.source == r.target for r in reactions):
        notes[f"kept {counted(loops, 'self-loop')}, since the source of one is a source"] = None
    return Network(reactions, notes=notes)


def _advice(text: str) -> str:
    if re.fullmatch(r"[-+.,;/\d\s]+", re.sub("#.*", "", text)):
        return "; for a table of numbers, give --format stoichiometry or --format sauro"
    if _ANTIMONY.search(text):
        return "; if this is Antimony, where -> is reversible, give --format antimony"
    return ""


def _statements(line: str, notes: dict[str, None]) -> Iterator[list[_Token]]:
    tokens: list[_Token] = []
    for match in _TOKEN.finditer(line):
        kind = match.lastgroup or ""
        text = match[kind]
        if kind == "arrow":
            text = match["shaft"]
            _check_rate_marks(match, notes)
        elif kind == "quoted":
            kind, text = "name", unquoted(text)
        elif kind == "name":
            if text[0] in "eE" and re.match(r"\d[eE][-+]\d", line[match.start(kind) - 1 :][:4]):
                notes["a coefficient has no exponent: 2e+3 X reads as 2 e + 3 X"] = None
            kind, text = ("∅", text) if text == "Ø" else (kind, _plain(text))
        elif kind == "sign":
            kind = text
        elif kind == "stray":
            raise _unexpected(text)
        if kind not in ("end", ";"):
            tokens.append(_Token(kind, text))
            continue
        if tokens:
            yield tokens
        if kind == "end":
            return
        tokens = []


def _check_rate_marks(match: re.Match[str], notes: dict[str, None]) -> None:
    start = match.start("arrow")
    if match["before"] and not match["after"] and match.string[start - 1 : start].strip():
        raise _unexpected("(")  # in Ca(er)->X it is part of a name
    if match["before"] or match["after"]:
        notes["skipped the rate marks beside arrows"] = None


def _unexpected(character: str) -> InputError:
    advice = {
        ",": "write decimals with a point, and separate reactions with ';'",
        "-": "an arrow is ->, and a negative coefficient is written X + -1 Y",
        '"': "the quotation mark is not closed",
    }.get(character, "arrows are ->, <- and <->, and a name with such a character needs quotes")
    return InputError(f"unexpected {character!r} ({advice})")


def _plain(text: str) -> str:
    name = unicodedata.normalize("NFC", text)
    if not is_plain_name(name):
        raise _unexpected(next((c for c in name if not is_plain_name("_" + c)), name[0]))
    return name


def unquoted(text: str) -> str:
    name = text[1:-1]
    if text[0] == '"':
        name = _ESCAPE.sub(lambda match: match[0].encode().decode("unicode_escape"), name)
    if not name:
        raise InputError("a name in quotes is empty")
    return unicodedata.normalize("NFC", name)


def _chain(tokens: list[_Token]) -> list[Reaction]:
    label = ""
    for length in (1, 2):  # R1: and 1a: alike
        kinds = [token.kind for token in tokens[: length + 1]]
        if kinds[length:] == [":"] and set(kinds[:length]) <= {"name", "number"}:
            label, tokens = "".join(t.text for t in tokens[:length]), tokens[length + 1 :]
            break
    sides: list[list[_Token]] = [[]]
    arrows = []
    for token in tokens:
        if token.kind == "arrow":
            arrows.append(token.text)
            sides.append([])
        else:
            sides[-1].append(token)
    if not arrows:
        raise InputError(f"no arrow in {_shown(tokens)}")
    if not all(sides[1:-1]):
        raise InputError("two arrows follow each other; write 0 for the empty complex")
    complexes = [_complex(side) for side in sides]
    reactions = []
    for left, arrow, right in zip(complexes, arrows, complexes[1:], strict=False):
        if arrow not in _BACKWARD:
            reactions.append(Reaction(left, right, label))
        if arrow not in _FORWARD:
            reactions.append(Reaction(right, left, label))
    return reactions


def _complex(tokens: list[_Token]) -> Complex:
    terms: list[list[_Token]] = [[]] if tokens else []
    for token in tokens:
        if token.kind == "+":
            terms.append([])
        else:
            terms[-1].append(token)
    total: dict[str, Rational] = {}
    for term in terms:
        match term:
            case [("name", name)]:
                total[name] = total.get(name, 0) + 1
            case [("number", x), ("name", name)] | [("number", x), ("*", _), ("name", name)]:
                total[name] = exact(
                    total.get(name, 0) + exact(x.replace("−", "-").replace(" ", ""))
                )
            case [("number", "0")] | [("∅", _)]:
                pass
            case []:
                raise InputError(f"a '+' lacks a term in {_shown(tokens)}")
            case _:
                raise InputError(
                    f"{_shown(term)} is not a coefficient and a species, such as 2 X or 1/2 X "
                    "(terms are joined by '+', and numbers have no exponents)"
                )
    return Complex(total)


def _shown(tokens: list[_Token]) -> str:
    return repr(" ".join(token.text for token in tokens[:20])[:80])
