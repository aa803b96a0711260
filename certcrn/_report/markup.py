"""Prose with mathematics in it, before it becomes HTML or LaTeX.

Control characters mark where formulas and species' names begin and end. Users' text has been
through ``printable``, so it can hold none of them.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .._model.network import Reaction
from .._support.notation import printable
from .._support.numbers import magnitude, written
from ..checker import Rational


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]  # as shares of the line
    is_chart: bool = False


@dataclass(frozen=True)
class Display:
    """Lines that are set off from the text."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Headed:
    """A paragraph that begins with a heading of its own."""

    head: str
    text: str = ""


@dataclass(frozen=True)
class Statement:
    kind: Literal["definition", "lemma", "conjecture", "proposition", "proof", "remark"]
    blocks: Sequence["Block"]
    title: str = ""


Block = str | Table | Display | Headed | Statement

THIN = "\u2009"
ITALIC = "\x14"  # at the start of a name
# Inside a formula: a fraction's start, bar and end; two scripts; and brackets around a fraction.
OVER, BAR, UNDER, SUP, END_SUP, SUB, END_SUB, OPEN, CLOSE = "\x05\x06\x07\x0e\x0f\x10\x11\x12\x13"


def formula(text: str) -> str:
    return f"\x01{text}\x02"


def name(text: str, italic: bool = False) -> str:
    return f"\x03{ITALIC * italic}{printable(text)}\x04"


def fraction(above: str, below: str) -> str:
    return OVER + above + BAR + below + UNDER


def superscript(text: str) -> str:
    return SUP + text + END_SUP


def subscript(text: str) -> str:
    return SUB + text + END_SUB


def bracketed(text: str) -> str:
    return OPEN + text + CLOSE if OVER in text else f"({text})"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def joined(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def number(x: Rational) -> str:
    return written(x).replace("-", "−")


def weighted_sum(terms: Sequence[tuple[Rational, str]], most: int = 40) -> str:
    parts = [
        f"{'−' if x < 0 else '+'} {'' if magnitude(x) == 1 else number(magnitude(x)) + ' '}{term}"
        for x, term in terms[:most]
    ]
    return " ".join(parts + ["+ ⋯"] * (len(terms) > most)).removeprefix("+ ") or "0"


def complex_formula(y: Mapping[str, Rational]) -> str:
    return weighted_sum([(x, name(species)) for species, x in y.items()])


def reaction_formula(reaction: Reaction) -> str:
    return formula(f"{complex_formula(reaction.source)} → {complex_formula(reaction.target)}")


def render(
    text: str,
    prose: Callable[[str], str],
    symbols: Callable[[str], str],
    species: Callable[[str, bool], str],
    around: tuple[str, str],
) -> str:
    """Convert each kind of text with its own function, and put each formula between two marks."""

    def inner(content: str) -> str:
        pieces = re.split("[\x03\x04]", content)
        return "".join(
            species(piece.removeprefix(ITALIC), ITALIC in piece) if k % 2 else symbols(piece)
            for k, piece in enumerate(pieces)
        )

    pieces = re.split("[\x01\x02]", text)
    return "".join(inner(p).join(around) if k % 2 else prose(p) for k, p in enumerate(pieces))
