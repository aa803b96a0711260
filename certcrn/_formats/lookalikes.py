"""Characters and names that a reader's eye cannot tell apart."""

import re
import unicodedata

DASHES = "−–—‐‑‒―﹣－"
GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
            tau upsilon phi chi psi omega""",
        ),
        "αβγδεζηθικλμνξπρστυφχψω",
        strict=True,
    )
)
_TYPESET = re.compile("[\U0001d400-\U0001d7ffℎﬀ-ﬆＡ-Ｚａ-ｚ０-９]")
_TWINS = str.maketrans(
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсух′’", "ABEZHIKMNOPTYXoABEKMHOPCTXaeopcyx''", "_"
)


def plain_letters(text: str) -> str:
    """Undo the italic letters and the ligatures that text copied from a PDF has."""
    if text.isascii():
        return text
    return _TYPESET.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)


def skeleton(name: str) -> str:
    """Return what is the same for names that look alike, such as X1, X_1 and X₁."""
    if name.isascii():
        return re.sub(r"(?<=[A-Za-z])_(?=[0-9])", "", name) if "_" in name else name
    return unicodedata.normalize("NFKC", name).translate(_TWINS)
