"""The page around the statements: numbering, bullets, headings and wrapped lines."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..lookalikes import DASHES
from .listing import Listing
from .tokens import Statement, statement

_BLANK = r"[\s\ufeff\u200b]"
_TAG = r"(?:[A-Za-z]{0,3}[0-9]{1,6}(?:\.[0-9]{1,3})?[a-z]?|[a-zA-Z]|[ivx]{1,5}|[IVX]{1,5})"
_MARKER = re.compile(
    rf"""{_BLANK}*+(?:
      (?P<number>(?:[0-9]{{1,6}}\.|{_TAG}[.)]|\({_TAG}\)|\[[0-9]{{1,6}}\]:?|\({_TAG}\):){_BLANK}
        |[0-9]{{1,6}}\)|\([0-9]{{1,6}}\)(?=\w))
    | (?P<dash>[-{DASHES}]{_BLANK})
    | [*>]{_BLANK} | [•◦‣▪▫●○■□·∙⁃►\uf0b7\uf0a7] | o\t(?=\w)
    )""",
    re.VERBOSE,
)
_LEADING = re.compile(rf"{_BLANK}*+([0-9]{{1,6}})(\.[0-9]{{1,3}}(?=\s)|[.,](?!\s)|,|)(\s*+)(.?)")
_TRAILING = re.compile(r"\([A-Z]?[0-9]{1,3}(?:\.[0-9]{1,3})?[a-z]?\)")
_RULE = re.compile(rf"{_BLANK}*+(?:%.*|```\w*|[-=_*~{DASHES}]{{3,}}+|[,;\s]++)\s*+")
_TITLE = re.compile(r"[\[*_\"]{0,3}[^\W_][\w\s.,;'’()/&\-–—]*+[\]*_\"]{0,3}(:?)[*_]{0,3}")
_TOPIC = re.compile(
    r"\b(reactions?|equations?|networks?|models?|parameters?|values|conditions|constants|scheme"
    r"|mechanism|system|pathway|where|with|odes?)\b",
    re.IGNORECASE,
)
_LEAD_IN = re.compile(r"(?:(?:where|with|and)\s+(?=\w)|[^\W\d][\w ]*+:\s+)(?=[^\s=+])")
_OPERATORS = f"+-*/^·×{DASHES}"


def statements_of(text: str, listing: Listing) -> list[Statement]:
    """Return the lines that say something, each whole and without what is only layout."""
    lines = [
        whole
        for number, line in enumerate(text.splitlines(), 1)
        if not _RULE.fullmatch(line) and (whole := _trimmed(number, line, listing)).tokens
    ]
    return list(_unwrapped(_unnumbered(lines, listing), listing))


def _says_something(line: Statement) -> bool:
    return line.has("arrow", "=", ":=")


def _blanked(line: Statement, end: int) -> Statement:
    return statement(line.number, " " * end + line.line[end:])


def _trimmed(number: int, text: str, listing: Listing) -> Statement:
    line = statement(number, text)
    if (code := line.text).count("`") == 2 or code.count('"') == 2:
        if "`" in code and any(token.text == "`" for token in line.tokens):
            line = statement(number, text.replace("`", " "))
        elif line.tokens[0].kind == "quoted" and all(t.kind in ",;" for t in line.tokens[1:]):
            cell = statement(number, line.tokens[0].text[1:-1])  # as a spreadsheet saves it
            line = cell if _says_something(cell) else line
    if (marker := _MARKER.match(line.line)) and _says_something(line):
        rest = _blanked(line, marker.end())
        # Before an equation, a dash may be a minus sign.
        if rest.has("arrow") or not marker["dash"]:
            line = rest
            if marker["number"]:
                listing.note_once(number, "a number at the start of a line is read as numbering")
    tokens = line.tokens
    if (
        len(tokens) > 2
        and _TRAILING.fullmatch(tokens[-1].text)
        and tokens[-1].start > tokens[-2].end
        and tokens[-2].kind not in ("arrow", "=", ";", "+", "*")
        and (tokens[-2].kind != "stray" or tokens[-2].text == ".")
        and (line.has("arrow") or tokens[-1].start > tokens[-2].end + 1 or tokens[-2].text in ",.")
    ):
        listing.note_once(number, "a number in brackets at the end of a line is read as numbering")
        line = line.part(0, -1)
    if len(line.tokens) > 2 and line.tokens[-1].text == "." != line.tokens[-2].text:
        line = line.part(0, -1)
    if line.has("=") and not line.has("arrow") and (lead := _LEAD_IN.match(line.text)):
        rest = _blanked(line._replace(line=line.text), lead.end())
        if not re.match(r"[^=]*\+", rest.text):  # else it is the label of a reaction
            line = rest
    return line


def _unnumbered(lines: list[Statement], listing: Listing) -> list[Statement]:
    """Drop a column that counts the lines, unless it may just as well hold coefficients."""
    heads = {}
    for k, line in enumerate(lines):
        if _says_something(line):
            if not (head := _LEADING.match(line.line)):
                return lines
            heads[k] = head
    if len(heads) < 2:
        return lines
    counts = [(int(head[1]), head[2].strip(".,")) for head in heads.values()]
    if all(b for _, b in counts):  # 1.1, 1.2
        counting = all(a == c and int(d) == int(b) + 1 for (a, b), (c, d) in pairwise(counts))
    else:
        counting = all(c == a + 1 for (a, _), (c, _) in pairwise(counts))
    ends = {k: head.start(4) for k, head in heads.items()}
    first, found = lines[min(heads)].number, heads.values()
    columns = all(head[3] not in ("", " ", "\xa0") for head in found)
    marked = all(head[2] == "." for head in found) and not all(h[4].isdigit() for h in found)
    listed = all(h[2] == "," and "-->" not in h.string and " ->" in h.string for h in found)
    spaced = all(head[3] and head[2] != "," for head in found)
    doubled = spaced and any(head[4].isdigit() or head[4] == "∅" for head in found)
    if counting and (marked or listed or doubled or (columns and spaced)):
        listing.note(f"line {first}: the first column counts the lines, and is read as numbering")
        return [_blanked(line, ends[k]) if k in ends else line for k, line in enumerate(lines)]
    if spaced and (counting or columns):
        listing.note(
            f"line {first}: the numbers that start the lines are read as coefficients; "
            "if they are numbering, write '1.' or '1:'"
        )
    return lines


def _is_heading(line: Statement, first: bool, following: Statement | None) -> bool:
    if _says_something(line) or not (title := _TITLE.fullmatch(line.text)):
        return False
    if title[1] or _TOPIC.search(line.text) or (line.text[0] in "*[" and len(line.text) > 5):
        return True
    wrapped = following and following.tokens[0].kind == "arrow" and _indented(following, line)
    return first and not wrapped and bool(re.search(r"[^\W\d_]{4}", line.text))


def _indented(line: Statement, above: Statement) -> bool:
    a, b = (len(x.line[: x.tokens[0].start].expandtabs()) for x in (line, above))
    return a > b


def _unwrapped(lines: list[Statement], listing: Listing) -> Iterator[Statement]:
    run: list[Statement] = []
    complete = chained = False
    depth = 0
    for k, line in enumerate(lines):
        following = lines[k + 1] if k + 1 < len(lines) else None
        if not line.tokens:
            continue
        leads = line.tokens[0].kind == "arrow"
        heading = depth <= 0 and _is_heading(line, not run, following)
        if heading and (line.text.endswith(":") or not run or run[-1].text[-1] not in _OPERATORS):
            listing.note_once(line.number, "a line of words alone is skipped as a heading")
            continue
        if run and (depth > 0 or _continues(run[-1], line, complete) or (chained and leads)):
            listing.note_once(line.number, "this line is read as the rest of the one before")
            chained |= leads
        elif run:
            _note_wrapping(run, line, listing)
            yield _joined(run)
            run, complete, chained, depth = [], False, False, 0
        run.append(line)
        complete |= _says_something(line)
        if depth > 0 or line.tokens[-1].kind == "open":
            depth += line.text.count("(") - line.text.count(")")
    if run:
        yield _joined(run)


def _continues(above: Statement, line: Statement, complete: bool) -> bool:
    last, first = above.tokens[-1], line.tokens[0]
    if last.kind == "+" or last.text == "\\":
        return True
    if not complete:
        return first.kind in ("arrow", "+", "=")
    ends_open = last.kind in ("arrow", "=", ":=") or last.text in _OPERATORS
    return (ends_open or first.text[0] in _OPERATORS) and not _says_something(line)


def _note_wrapping(run: list[Statement], line: Statement, listing: Listing) -> None:
    ends, leads = run[-1].tokens[-1].kind == "arrow", line.tokens[0].kind == "arrow"
    if ends != leads and run[0].tokens[0].kind != "arrow" and _indented(line, run[0]):
        listing.note_once(
            line.number,
            "the blank side of an arrow is read as the empty complex; "
            "if this line continues a chain, write the chain on one line",
        )


def _joined(run: list[Statement]) -> Statement:
    if len(run) == 1:
        return run[0]
    return statement(run[0].number, " ".join(line.text.removesuffix("\\") for line in run))
