"""Text as people type and paste it: reactions, with or without rates, or equations."""

import re
from functools import partial

from ..._model.laws import Kinetics, Laws
from ..._model.model import Model
from ..._model.network import Network, Reaction
from ..._support.errors import InputError
from ..._support.notation import counted, name_list
from .catalyst import OPENING, read_block
from .derivatives import derivative_in
from .layout import statements_of
from .listing import Listing
from .reactions import read_reactions
from .tokens import Statement, statement, unquoted

__all__ = ["read_text", "unquoted"]

_ANTIMONY = re.compile(
    r"^[ \t]*(model|species|compartment|function|const)\s+\*?\w|^[ \t]*\w+[ \t]*:=[^>=]"
    r"|[-=]>[^;\n#]{0,500};[^-=<>;\n→←⇌⇄↔#]{1,500};?[ \t]*$|(^|[\s:+])\$\w",
    re.MULTILINE,
)
_ANTIMONY_MODEL = re.compile(r"(?m)^[ \t]*model[ \t]+\*?\w+[ \t]*(\(.*\))?[ \t]*$")


def read_text(text: str) -> Model:
    found = Listing()
    if "@" in text and OPENING.search(text):
        read_block(text, found)
        return _model(found)
    try:
        if _ANTIMONY_MODEL.search(text) and re.search(r"(?m)^[ \t]*end\b", text):
            raise InputError("'model' and 'end' are not part of reaction text")
        lines = statements_of(_without_latex(text), found)
        if _are_equations(lines):
            from .equations import read_equations

            return read_equations(lines, found)
        read_reactions(lines, found)
    except InputError as error:
        raise InputError(f"{error}{_advice(text[:20_000])}") from None
    return _model(found)


def _without_latex(text: str) -> str:
    if not re.search(r"[\\${]", text):
        return text
    from .latex import is_latex, plain_text

    for line in text.splitlines():
        code = statement(0, line)
        hidden = (t for t in code.tokens if t.kind == "quoted" or t.kind == "group")
        bare = code.text
        for token in hidden if is_latex(bare) else ():
            # A group hides its text only as a rate mark, and \( is LaTeX's own.
            bare = bare if token.text.endswith("\\)") else bare.replace(token.text, '""', 1)
        if is_latex(bare):
            return plain_text(text)
    return text


def _are_equations(lines: list[Statement]) -> bool:
    arrows = any(line.has("arrow") for line in lines)
    for line in lines:
        for part in line.pieces() if line.has("=", ":=") else ():
            if not part.has("arrow") and (derivative := derivative_in(part.text)):
                if not arrows:
                    return True
                # Beside reactions, k' = 2 is a value. But X' = 2 is not, if X is a species.
                named = (t.text for x in lines if x.has("arrow") for t in x.tokens)
                if derivative[1] or derivative[0] in named:
                    raise InputError(
                        f"line {part.number}: a text holds reactions or differential equations, "
                        "not both"
                    )
    return False


def _advice(text: str) -> str:
    if re.fullmatch(r"[-+.,;/\d\s]+", re.sub("(#|//).*", "", text)):
        return "; for a table of numbers, give --format stoichiometry or --format sauro"
    if _ANTIMONY.search(text):
        return "; if this is Antimony, where -> is reversible, give --format antimony"
    return ""


def _model(found: Listing) -> Model:
    reactions = found.reactions
    if held := [s for r in reactions for x in (r.source, r.target) for s in found.constants & {*x}]:
        found.note(f"held constant, since they are parameters: {name_list(sorted({*held}), 5)}")
        sides = (
            [{s: x[s] for s in x if s not in held} for x in (r.source, r.target)] for r in reactions
        )
        reactions = [Reaction(source, target) for source, target in sides]
    if loops := sum(r.source == r.target for r in reactions):
        found.note(f"kept {counted(loops, 'self-loop')}, since the source of one is a source")
    notes = tuple(found.notes)
    species = Network(reactions).species if found.settings else ()
    if not (found.laws or any(setting.name not in species for setting in found.settings)):
        return Model(Network(reactions, notes=notes))
    unused = "the rate marks and values take no part in the reaction list"
    network = Network(reactions, notes=[unused, *notes])
    return Model(network, Laws(partial(_derive, found, network.species, notes)))


def _derive(found: Listing, species: tuple[str, ...], notes: tuple[str, ...]) -> Kinetics:
    from .rates import derive

    return derive(found, species, notes)
