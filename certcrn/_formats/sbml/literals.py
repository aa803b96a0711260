"""Exact numbers through libraries that keep only doubles.

A double's shortest decimal text is the number that was written, for nearly every number. Any other
is swapped, before the library sees the file, for a stand-in that no model uses, and looked up again
afterwards.
"""

import math
import re
from decimal import Decimal
from functools import lru_cache

from ..._support.errors import InputError
from ..._support.numbers import exact
from ...checker import Rational

_DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_RISKY = rf"(?=[-+]?[\d.]{{16}}|[-+]?[\d.]+[eE][-+]?\d{{3}})((?>{_DECIMAL}))"
# Searching for the '=' first, and then for the name before it, is faster than the other way.
_RISKY_ATTRIBUTE = re.compile(rf"""(=\s*["']\s*){_RISKY}""", re.ASCII)
_NUMERIC_ATTRIBUTE = re.compile(
    r"\s(?:stoichiometry|value|size|volume|initialAmount|initialConcentration)\s*\Z"
)
_PREFIX = r"(?:[^\s<>/:]++:)?"
_RISKY_CN = re.compile(rf"(<{_PREFIX}cn\b[^<>]*>\s*){_RISKY}", re.ASCII)
# libSBML keeps a whole number in 32 bits, and merges a mantissa's own exponent with the other.
_LONG = re.compile(r"(?<![\d.])\d{10}|[\d.]{16}|[eE]")

_FORMULA = re.compile(r"""\sformula\s*=\s*(?:"[^"<]*"|'[^'<]*')""")  # Level 1's infix math
_INFIX_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_CN = re.compile(rf"<({_PREFIX}cn)\b([^<>]*)>((?:[^<]|<{_PREFIX}sep\s*/>)*+)(</\1\s*>)?")
_ATTRIBUTE = re.compile(rf"""\s{_PREFIX}([^\s=]++)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_WHOLE, _SEPARATOR = r"[-+]?\d+(?:\.0*)?", r"\s*<[^>]*>\s*"
_CN_CONTENT = {
    "real": re.compile(rf"{_DECIMAL}|[-+]?INF|NaN", re.ASCII | re.IGNORECASE),
    "integer": re.compile(_WHOLE, re.ASCII),
    "rational": re.compile(rf"[-+]?\d+{_SEPARATOR}[-+]?\d+", re.ASCII),
    "e-notation": re.compile(rf"{_DECIMAL}{_SEPARATOR}{_WHOLE}", re.ASCII),
}


@lru_cache(256)
def _type_of(attributes: str) -> str:
    """Return the type of a decimal number, or "" if it is in another base or has two types."""
    found = [(name, value) for name, _, value in _ATTRIBUTE.findall(attributes)]
    kind, *others = [value for name, value in found if name == "type"] or ["real"]
    return "" if others or any(name == "base" and x != "10" for name, x in found) else kind


def require_plain_numbers(text: str) -> None:
    """Refuse a MathML number of which libSBML would silently read only the beginning."""
    for match in _CN.finditer(text):
        content = _CN_CONTENT.get(_type_of(match[2]))
        if not (content and content.fullmatch(match[3].strip()) and match[4]):
            line = text.count("\n", 0, match.start()) + 1
            shown = match[3].strip()[:40]
            raise InputError(f"line {line}: {shown!r} is not a decimal number of its MathML type")


def _as_real(match: re.Match[str]) -> str:
    """Write a long number of another type with real numbers, which may then get stand-ins."""
    if not _LONG.search(match[3]) or (kind := _type_of(match[2])) == "real":
        return match[0]
    name, prefix = match[1], match[1].removesuffix("cn")
    parts = [part.strip() for part in re.split("<[^>]*>", match[3])]
    if kind == "e-notation":
        parts[1] = "1e" + parts[1].partition(".")[0]
    numbers = "".join(f"<{name}>{part}</{name}>" for part in parts)
    if kind != "integer":
        operator = "divide" if kind == "rational" else "times"
        numbers = f"<{prefix}apply><{prefix}{operator}/>{numbers}</{prefix}apply>"
    return numbers + "\n" * match[0].count("\n")


class Literals:
    def __init__(self) -> None:
        self._originals: dict[float, str] = {}
        self.complete = False  # set once the source of the XML has been gone through instead

    def protect(self, text: str, digits: int = 17) -> str:
        """Return the number itself if it survives as a double of so many digits, or a stand-in."""
        value = float(text)
        kept = repr(value) if digits == 17 else f"{value:.{digits}g}"
        if (
            len(text) < 30
            and not re.search(r"[eE][-+]?\d{4}", text)
            and Decimal(kept) == Decimal(text)
            and not 7e-291 <= abs(value) < 8e-291
        ):
            return text
        stand_in = f"7.{len(self._originals):08d}31e-291"
        self._originals[float(stand_in)] = text
        return stand_in

    def protect_infix(self, text: str) -> str:
        """Protect each number in text that has formulas, as Antimony and Level 1 do."""
        return _INFIX_NUMBER.sub(lambda match: self.protect(match[0], digits=15), text)

    def protect_xml(self, text: str, digits: int = 17) -> str:
        def protected(match: re.Match[str]) -> str:
            return match[1] + self.protect(match[2], digits)

        def attribute(match: re.Match[str]) -> str:
            start = match.start()
            numeric = _NUMERIC_ATTRIBUTE.search(match.string, max(0, start - 200), start)
            return protected(match) if numeric else match[0]

        if self.complete:
            return text
        if "formula" in text:
            text = _FORMULA.sub(lambda match: self.protect_infix(match[0]), text)
        text = _CN.sub(_as_real, text)
        return _RISKY_ATTRIBUTE.sub(attribute, _RISKY_CN.sub(protected, text))

    def is_stand_in(self, value: float) -> bool:
        return abs(value) in self._originals

    def exact(self, value: float) -> Rational:
        if not math.isfinite(value):
            raise InputError(f"the value {value} is not a finite number")
        if self.is_stand_in(value):
            return exact(self._originals[abs(value)]) * (1 if value > 0 else -1)
        return int(value) if value.is_integer() and abs(value) < 1e15 else exact(value)
