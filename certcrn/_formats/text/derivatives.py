"""The ways to write the left side of a differential equation."""

import re
import unicodedata

from ..lookalikes import plain_letters

_NAME = r"[^\W\d]\w*"
_OF = rf"[\[(]?(?P<name>{_NAME})\]?(?:\({_NAME}\))?\)?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"\[?(?P<name>{_NAME})\]?['′’ʹ´](?:\((?P<clock>{_NAME})\))?",
        rf"\[?(?P<name>[^\W\d]\u0307\w*)\]?(?:\((?P<clock>{_NAME})\))?",
        rf"\(*[d∂ⅆ]{_OF}\)?[/∕⁄]\(?[d∂ⅆ](?P<clock>{_NAME})\)*",
        rf"\(*[d∂ⅆ]\)?/\(?[d∂ⅆ](?P<clock>t|τ)\)*{_OF}",
        rf"d(?P<name>{_NAME}?)_?d(?P<clock>t)",
    )
]


def derivative_in(text: str) -> tuple[str, str | None, str] | None:
    """Return the variable, the name of time if it is given, and the formula."""
    left, sign, formula = plain_letters(text).partition("=")
    if not sign or len(left) > 300 or formula.startswith(">"):
        return None
    # A blank between two words stays, but for that in "d X" and in "d/dt X".
    left = re.sub(r"(?<!\w)([d∂ⅆ])\s+", r"\1", left.strip().removesuffix(":"))
    left = re.sub(r"(?<=/dt)\s+|(?<!\w)\s+|\s+(?!\w)", "", left)
    dotted = unicodedata.normalize("NFD", left[:2]) + left[2:]
    for form in _FORMS:
        if match := form.fullmatch(dotted if "\u0307" in dotted else left):
            name = unicodedata.normalize("NFC", match["name"].replace("\u0307", "", 1))
            return name, match["clock"], formula.strip()
    return None
