"""Prose with mathematics in it, before it becomes HTML or LaTeX.

Control characters mark where formulas and species' names begin and end. Users' text has been
through ``printable``, so it can hold none of them.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .._model.network import Reaction
from .._support.notation import printable
from .._support.numbers import magnitude, written
from ..checker import Rational


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]  # as shares of the line


Block = str | Table


def formula(text: str) -> str:
    return f"\x01{text}\x02"


def name(text: str) -> str:
    return f"\x03{printable(text)}\x04"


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
    species: Callable[[str], str],
    around: tuple[str, str],
) -> str:
    """Convert each kind of text with its own function, and put each formula between two marks."""

    def inner(content: str) -> str:
        pieces = re.split("[\x03\x04]", content)
        return "".join((species if k % 2 else symbols)(piece) for k, piece in enumerate(pieces))

    pieces = re.split("[\x01\x02]", text)
    return "".join(inner(p).join(around) if k % 2 else prose(p) for k, p in enumerate(pieces))
