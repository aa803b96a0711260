"""Names with no value that may have been meant as something other than a constant."""

import re
from collections.abc import Collection
from functools import cached_property

from ..._support.errors import InputError
from ..lookalikes import GREEK, skeleton

_NO_CONSTANTS = re.compile(
    r"(?i:inf(inity)?|nan|true|false)|z?oo|(a|arc)?(sin|cos|tan)h?|exp|ln|log_?(2|10|e)?|sqrt|abs"
    r"|erfc?|sign|sgn|[hH]eaviside|rand|if|then|else|and|or|not"
)
_ONE_SYMBOL = re.compile(rf"(?:[^\W\d_]|{'|'.join(GREEK)})(?:_?[0-9]+|[₀-₉]+)?'*")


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
        return "T is not time" if name == "T" else ""
