"""Names and numbers that may have been meant as something other than what they spell."""

import re
from collections.abc import Callable, Collection
from functools import cached_property

from ..._support.errors import InputError
from ..lookalikes import DASHES, GREEK, skeleton

_NO_CONSTANTS = re.compile(
    r"(?i:inf(inity)?|nan|true|false)|z?oo|(a|arc)?(sin|cos|tan)h?|exp|ln|log_?(2|10|e)?|sqrt|abs"
    r"|erfc?|sign|sgn|[hH]eaviside|rand|if|then|else|and|or|not"
)
_ONE_SYMBOL = re.compile(rf"(?:[^\W\d_]|{'|'.join(GREEK)})(?:_?[0-9]+|[₀-₉]+)?'*")
_WORDS = re.compile("for|when|while|until|unless|after|before|otherwise|plus|minus|over|squared")
_LAGGED = re.compile(rf"(.+?)_\(?t[-+{DASHES}].*")  # from LaTeX's X_{t-1}
_NUMBER, _DASH = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+−]?\d++)?", f"[-{DASHES}]"
_UNIT = r"(?:[munpµμ]?(?:M|mol|[gLls])|sec|min|h|hr|hours?|d|days?|weeks?|y|yr|years?|cells?)\b"
# Text from a PDF has lost its superscripts.
_FLAT_POWER = re.compile(rf"(?:{_NUMBER}\s*+[*×·⋅]\s*+)?10{_DASH}\d++(?:\s++{_UNIT}.*)?")
_FLAT_TEN = re.compile(rf"{_NUMBER}\s*+×\s*+10[1-9]\d?(?:\s++{_UNIT}.*)?")
_MEASURE = re.compile(
    rf"({_NUMBER})((?:[\s/]++(?:{_UNIT}|[eE]\b)(?:\^\(?{_DASH}?\d\)?|{_DASH}\d++|[⁻¹²³]++)?)++)"
)
_FORTRAN = re.compile(rf"{_NUMBER}([dDf])[-+]\d++")
_RANGE = re.compile(rf"({_NUMBER})(?:-|\s*+–\s*+)({_NUMBER})")


def misprints(text: str, is_declared: Callable[[str], bool]) -> list[str]:
    """Refuse a value that only seems to be arithmetic. Return notes on one that may have a unit."""
    text, shown = text.strip(), repr(text.strip()[:40])
    fortran = _FORTRAN.fullmatch(text)
    lost = _FLAT_POWER.fullmatch(text) or _FLAT_TEN.fullmatch(text)
    if lost or (fortran and not is_declared(fortran[1])):
        raise InputError(f"{shown} may hold a power of ten; write it as in 2e-3, or use brackets")
    if (ends := _RANGE.fullmatch(text)) and float(ends[1].replace("−", "-")) < float(
        ends[2].replace("−", "-")
    ):
        raise InputError(f"{shown} may be a range; give one value here, and a range with --set")
    if not (measure := _MEASURE.fullmatch(text)):
        return []
    if measure[2][0] != "/" and re.search(rf"\w{_DASH}", measure[2]):
        raise InputError(f"{shown} may hold a unit or an exponent; leave units out, or write '*'")
    if measure[2][0] != "/" and any(map(is_declared, re.findall(r"[^\W\d¹²³]+", measure[2]))):
        return [f"{shown} is read as a product, and not as a number with a unit"]
    return []


class Doubts:
    def __init__(self, species: Collection[str]) -> None:
        self.species = species

    @cached_property
    def _by_skeleton(self) -> dict[str, str]:
        return {skeleton(name): name for name in self.species}

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.species}

    def refuse_misfit(self, name: str) -> None:
        if _NO_CONSTANTS.fullmatch(name):
            raise InputError(f"{name} is no constant; a function needs brackets, as in exp(x)")
        if _WORDS.fullmatch(name):
            raise InputError(f"the word {name} is not understood; write operators, or if(c, a, b)")
        if (lagged := _LAGGED.fullmatch(name)) and lagged[1] in self.species:
            raise InputError("a delay, or a value at another time, is not understood")
        if twin := self._by_skeleton.get(skeleton(name)):
            raise InputError(f"{name} looks like the species {twin}, but is written differently")

    def factors(self, name: str) -> list[str]:
        """Split a name such as bXY or kt into what may have been meant as a product."""
        if name in GREEK or len(name) > 40:
            return []
        rest, found = name, list[str]()
        while tail := next((rest[k:] for k in range(len(rest)) if rest[k:] in self.species), ""):
            rest, found = rest.removesuffix(tail), [tail, *found]
            if rest in GREEK:
                break
        if not found and name.endswith("t") and _ONE_SYMBOL.fullmatch(name[:-1]):
            return [name[:-1], "t"]
        if not found:  # as in Xb
            cuts = (k for k in range(1, len(name)) if name[:k] in self.species)
            return next(([name[:k], name[k:]] for k in cuts if _ONE_SYMBOL.fullmatch(name[k:])), [])
        likely = not rest or _ONE_SYMBOL.fullmatch(rest) or not found[0].islower()
        return [rest, *found][not rest :] if likely and not rest.endswith("_") else []

    def about(self, name: str) -> str:
        """Say what else the name may have been meant as, if anything."""
        if factors := self.factors(name):
            return f"{name} is one name, not {'*'.join(factors)}"
        if twin := self._by_letters.get(name.casefold()):
            return f"{name} is not the species {twin}"
        if name[:-1] in self.species and name[-1] in "23456789":
            return f"{name} is not {name[:-1]}^{name[-1]}"
        if (stem := re.sub("_(tau|τ)$", "", name)) in self.species:
            return f"{name} is not {stem} with a delay"
        return "T is not time" if name == "T" else ""
