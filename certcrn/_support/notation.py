"""Names, sums and lists as text."""

import html
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

from ..checker import Rational
from .numbers import written

PRIMES = "'′″‴’"
_RESPELT = re.compile("[\U0001d400-\U0001d7ffℎﬀ-ﬆＡ-Ｚａ-ｚ０-９]")  # read as plain letters


def is_plain_name(name: str) -> bool:
    """Tell whether reaction text can hold the name without quotes."""
    if name.isascii() and name.isidentifier():
        return True
    return (
        name not in ("", "Ø", "ø")
        and not _RESPELT.search(name)
        and (name[0].isalpha() or name[0] == "_")
        and all(c == "_" or c in PRIMES or unicodedata.category(c)[0] in "LMN" for c in name)
    )


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot rewrite the terminal's screen."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(name: str) -> str:
    if is_plain_name(name):
        return name
    return '"' + printable(name.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def linear_form(vector: Mapping[str, Rational]) -> str:
    """Write a complex or a functional as in reaction text: ``2 X + Y``, or ``0``."""
    terms = (
        quoted(name) if x == 1 else f"{written(x)} {quoted(name)}" for name, x in vector.items()
    )
    return " + ".join(terms) or "0"


def listing(words: Iterable[str], most: int = 12) -> str:
    entries = list(words)
    more = f" and {len(entries) - most} more" if len(entries) > most else ""
    return ", ".join(entries[:most]) + more


def name_list(names: Iterable[str], most: int = 12) -> str:
    return listing(map(quoted, names), most)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def html_table(
    rows: Iterable[Sequence[object]],
    header: Sequence[str] = (),
    as_html: Callable[[str], str] = html.escape,
) -> str:
    """Lay out text as a table. The two classes keep Jupyter from typesetting ``$x$``."""

    def line(cells: Sequence[object], tag: str) -> str:
        inner = (f'<{tag} style="text-align:left">{as_html(str(c))}</{tag}>' for c in cells)
        return f"<tr>{''.join(inner)}</tr>"

    head = f"<thead>{line(header, 'th')}</thead>" if header else ""
    body = "".join(line(row, "td") for row in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{body}</tbody></table>'
