"""Bytes to text, however the file was saved."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from .._support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMENT = re.compile(r"(?:(?<!\d)//|//(?!\d)).*")  # 1//2 is a fraction in Julia


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 3 and 0 not in head[letters::2]:
            return encoding
    return None


class Guessed(str):
    """Text that was not UTF-8, so that its letters beyond ASCII may be another code page's."""


def decode(data: bytes, declared: str | None = None) -> str:
    """Return the text with line ends as ``\\n``. What is not UTF-8 is read as Windows-1252."""
    marked = marked_encoding(data)
    for encoding in [marked] if marked else [declared or "utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
            return Guessed(text) if encoding == "cp1252" else text
    raise InputError("not text in UTF-8, UTF-16 or Windows-1252; is it a binary file?")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that hold more than a ``#`` or ``//`` comment, each with its number."""
    for number, line in enumerate(text.splitlines(), 1):
        line = line.partition("#")[0]
        line = _COMMENT.sub("", line) if "//" in line else line
        if content := (line if line.isascii() else re.sub("[\ufeff\u200b]", " ", line)).strip():
            yield number, content


@contextmanager
def at_line(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
