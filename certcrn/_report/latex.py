"""A proposition and its proof, in a document that plain pdflatex compiles."""

import re
import unicodedata
from collections.abc import Sequence

from .._dynamics.result import Fate, Permanence
from .._formats import has_rate_laws
from .._verdicts.result import Result
from .._version import __version__
from . import markup
from .argument import DEFINITIONS, network_phrase, proof_blocks
from .dynamics import report_on
from .markup import Block, Display, Headed, Statement, Table, render
from .scene import headline

_TEXT = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "-": "-{}",  # no dashes by ligature
    "[": "{[}",
    "′": "$'$",
    "″": "$''$",
    "’": "'",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "→": r"$\to$",
    "−": "$-$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_COMMANDS = "to ge le cdot cdots times kappa pi lfloor rfloor top bot bullet circ infty"
_SYMBOLS = {
    **{c: f"\\{word} " for c, word in zip("→≥≤·⋯×κπ⌊⌋⊤⊥●○∞", _COMMANDS.split(), strict=True)},
    markup.THIN: r"\,\penalty5000 ",  # a product is broken only if it must be
    **{"−": "-", "′": "'", markup.OPEN: r"\Bigl(", markup.CLOSE: r"\Bigr)"},
    **{markup.OVER: r"\frac{", markup.BAR: "}{", markup.SUP: "^{", markup.SUB: "_{"},
    **dict.fromkeys((markup.UNDER, markup.END_SUP, markup.END_SUB), "}"),
}
_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"
_DISPLAY = (
    r"\begin{list}{}{\leftmargin4em \itemindent-2em \itemsep0pt \parsep3pt}"
    r"\raggedright \lineskip3pt \everymath{\displaystyle}"
)


def _character(c: str) -> str:
    if c in _TEXT or c.isascii():
        return _TEXT.get(c, c)
    if (c in _CAPITALS or "α" <= c <= "ω") and c not in "ςο":
        word = unicodedata.name(c).rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return f"$\\{word.capitalize() if c in _CAPITALS else word.lower()}$"
    if "₀" <= c <= "₉":
        return f"$_{unicodedata.digit(c)}$"
    parts = unicodedata.normalize("NFD", c)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(c):04X}]"  # pdflatex has no font for it


def _letters(text: str) -> str:
    return "".join(map(_character, text)).replace("-{}", "-{}" if "--" in text else "-")


def _pieces(word: str) -> list[str]:
    """Cut a long name where a line may end, after punctuation if there is any."""
    return re.findall(r".{8,23}?[ _:/,.+-]|.{1,24}", word) if len(word) > 24 else [word]


def _prose(text: str) -> str:
    return " ".join(r"\allowbreak{}".join(map(_letters, _pieces(x))) for x in text.split(" "))


def _symbols(text: str) -> str:
    spaced = re.sub(r"(?<=\d) (?=$|[L(])", r"\\,", text)
    breakable = re.sub(r"(\d{12})(?=\d)", r"\1\\allowbreak ", spaced)
    return "".join(_SYMBOLS.get(c, c) for c in breakable).replace("  ", " ")


def _name(name: str, italic: bool) -> str:
    start, end = (r"\textit{", r"\/}") if italic else (r"\textnormal{", "}")
    return r"\allowbreak".join(start + _letters(piece) + end for piece in _pieces(name))


def _inline(text: str) -> str:
    return render(text, _prose, _symbols, _name, (r"\(", r"\)"))


def _table(table: Table) -> str:
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in table.widths)
    end = r" \\*" if table.is_chart else r" \\"  # a chart stays on one page
    header, *rows = (" & ".join(map(_inline, row)) + end for row in (table.header, *table.rows))
    lines = [rf"\begin{{longtable}}{{{columns}}}", header + r" \hline\endhead", *rows]
    text = "\n".join([*lines, r"\end{longtable}"])
    return rf"{{\tabcolsep2pt {text}}}" if table.is_chart else text


def _block(block: Block) -> str:
    if isinstance(block, str):
        return _inline(block)
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Headed):
        font = "bf" if block.text else "it"
        heading = rf"\smallskip\noindent\text{font}{{{_inline(block.head)}}}"
        return f"{heading} {_inline(block.text)}" if block.text else rf"{heading}\nopagebreak"
    if isinstance(block, Display):
        items = (rf"\item{{}}{_inline(line)}" for line in block.lines)
        return "\n".join([_DISPLAY, *items, r"\end{list}"])
    title = block.title and f"[{_prose(block.title)}]"
    return f"\\begin{{{block.kind}}}{title}\n{_blocks(block.blocks)}\n\\end{{{block.kind}}}"


def _blocks(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_block, blocks))


def _on_network(result: Result) -> list[Block]:
    if not (proof := proof_blocks(result)):
        return ["Nothing was proved."]
    claim = f"The network {network_phrase(result.network)} is {headline(result)}."
    if has_rate_laws(result.network):
        claim += " This concerns the model's reaction list, not its rate laws."
    closing = f"The certificate was replayed in exact arithmetic by certcrn {__version__}."
    return [
        Statement("definition", DEFINITIONS),
        Statement("proposition", [claim]),
        Statement("proof", [*proof, closing]),
    ]


def as_latex(subject: Result | Fate | Permanence) -> str:
    if isinstance(subject, Result):
        blocks = _on_network(subject)
    else:
        blocks = [block for part in report_on(subject) for block in part]
    kinds = dict.fromkeys(b.kind for b in blocks if isinstance(b, Statement) and b.kind != "proof")

    def theorems(*wanted: str) -> list[str]:
        return [rf"\newtheorem{{{x}}}{{{x.capitalize()}}}" for x in wanted if x in kinds]

    lines = [
        r"\documentclass{article}",
        r"\usepackage{amsmath,amsthm,array,longtable}",
        *theorems("lemma", "conjecture", "proposition"),
        r"\theoremstyle{definition}",
        *theorems("definition", "remark"),
        r"\begin{document}",
        r"\sloppy",
        "% Paste from here. It needs the packages and the theorems above.",
        _blocks(blocks),
        "% Paste up to here.",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
