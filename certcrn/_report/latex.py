"""A proposition and its proof, in a document that plain pdflatex compiles."""

import re
import unicodedata

from .._dynamics.result import Permanence
from .._formats import has_rate_laws
from .._support.notation import name_list
from .._verdicts.result import Result
from .._version import __version__
from .argument import DEFINITIONS, network_phrase, permanence_blocks, proof_blocks
from .markup import Block, render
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
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_SYMBOLS = {"→": r"\to", "≥": r"\ge", "−": "-", "·": r"\cdot", "⋯": r"\cdots"}
_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"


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


def _prose(text: str) -> str:
    return "".join(map(_character, text)).replace("-{}", "-{}" if "--" in text else "-")


def _symbols(text: str) -> str:
    spaced = re.sub(r"(?<=\d) (?=$|[L(])", r"\\,", text)
    breakable = re.sub(r"(\d{12})(?=\d)", r"\1\\allowbreak ", spaced)
    return "".join(_SYMBOLS.get(c, c) for c in breakable)


def _inline(text: str) -> str:
    return render(
        text, _prose, _symbols, lambda name: rf"\textnormal{{{_prose(name)}}}", (r"\(", r"\)")
    )


def _block(block: Block) -> str:
    if isinstance(block, str):
        return _inline(block)
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in block.widths)
    header, *rows = (" & ".join(map(_inline, row)) + r" \\" for row in (block.header, *block.rows))
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns}}}",
            header + r" \hline\endhead",
            *rows,
            r"\end{longtable}",
        ]
    )


def _statement(subject: Result | Permanence) -> tuple[str, list[Block]]:
    if isinstance(subject, Permanence):
        species = name_list(subject._system.species, 40) if subject._system else "its species"
        assumed = f"Assume that {', and that '.join(subject.assumptions)}."
        claim = "not shown to be persistent" if subject.obstacle else subject.conclusion
        return f"{assumed} Then the system in {species} is {claim}.", permanence_blocks(subject)
    caveat = (
        " This concerns the model's reaction list, not its rate laws."
        if has_rate_laws(subject.network)
        else ""
    )
    return (
        f"The network {network_phrase(subject.network)} is {headline(subject)}.{caveat}",
        proof_blocks(subject),
    )


def as_latex(subject: Result | Permanence) -> str:
    statement, blocks = _statement(subject)
    proves = subject.obstacle is None if isinstance(subject, Permanence) else bool(blocks)
    if proves:
        closing = f"The certificate was replayed in exact arithmetic by certcrn {__version__}."
        proof = "\n\n".join(map(_block, [*blocks, closing]))
        terms = "\n\n".join(map(_inline, DEFINITIONS))
        body = [
            *[r"\begin{definition}", terms, r"\end{definition}", ""] * isinstance(subject, Result),
            r"\begin{proposition}",
            _inline(statement),
            r"\end{proposition}",
            "",
            r"\begin{proof}",
            proof,
            r"\end{proof}",
        ]
    else:
        body = ["\n\n".join(map(_block, ["Nothing was proved.", *blocks]))]
    lines = [
        r"\documentclass{article}",
        r"\usepackage{amsmath,amsthm,array,longtable}",
        r"\newtheorem{proposition}{Proposition}",
        r"\theoremstyle{definition}",
        r"\newtheorem{definition}{Definition}",
        r"\begin{document}",
        r"\sloppy",
        "% Paste from here. It needs the packages and the theorems above.",
        *body,
        "% Paste up to here.",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
