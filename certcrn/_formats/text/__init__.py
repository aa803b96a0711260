"""Text as people type and paste it: reactions, with or without rates, or equations."""

import re
from collections.abc import Mapping
from functools import partial

from ..._model.laws import Kinetics, Laws
from ..._model.model import Model
from ..._model.network import Network, Reaction
from ..._support.errors import InputError
from ..._support.notation import counted, name_list
from ...checker import Rational
from ..decoding import Guessed
from .layout import statements_of
from .listing import Listing, Setting
from .reactions import read_reactions
from .tokens import Statement, statement, unquoted

__all__ = ["read_text", "unquoted"]

_ANTIMONY = (
    r"(?m)^[ \t]*(model|species|compartment|function|const)\s+\*?\w|^[ \t]*\w+[ \t]*:=[^>=]"
    r"|[-=]>[^;\n#]{0,500};[^-=<>;\n→←⇌⇄↔#]{1,500};?[ \t]*$|(^|[\s:+])\$\w"
)
_IS_ARITHMETIC = re.compile(r"(?:[-+*/^().\d\s]|(?<=\d)[eE](?=[-+]?\d))*+").fullmatch
_ANTIMONY_MODEL = re.compile(r"(?m)^[ \t]*model[ \t]+\*?\w+[ \t]*(\(.*\))?[ \t]*$")


def read_text(text: str) -> Model:
    found = Listing()
    if isinstance(text, Guessed) and re.search(r"(?m)^[^#\n]*[^\x00-\xa0]", text):
        found.note("the file is not UTF-8, so it is read as Windows-1252")
    if "@" in text:
        from .catalyst import OPENING, read_block

        if OPENING.search(text):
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
    parts = [part for line in lines if line.has("=", ":=") for part in line.pieces()]
    if not parts:
        return False
    from .derivatives import derivative_in

    in_reactions = {token.text for line in lines if line.has("arrow") for token in line.tokens}
    for part in parts:
        if not part.has("arrow") and (derivative := derivative_in(part.text)):
            if not in_reactions:
                return True
            # Beside reactions, k' = 2 is a value. But X' = 2 is not, if X is a species.
            if derivative[1] or derivative[0] in in_reactions:
                raise InputError(
                    f"line {part.number}: a text has reactions or differential equations, not both"
                )
    return False


def _advice(text: str) -> str:
    if re.fullmatch(r"[-+.,;/\d\s]+", re.sub("(#|//).*", "", text)):
        return "; for a table of numbers, give --format stoichiometry or --format sauro"
    if re.search(_ANTIMONY, text):
        return "; if this is Antimony, where -> is reversible, give --format antimony"
    return ""


def _model(found: Listing) -> Model:
    reactions = _without_constants(found) if found.constants else found.reactions
    if loops := sum(r.source == r.target for r in reactions):
        found.note(f"kept {counted(loops, 'self-loop')}, since the source of one is a source")
    notes = tuple(found.notes)
    species = set(Network(reactions).species if found.settings else ())
    if not (found.laws or any(not _is_start(setting, species) for setting in found.settings)):
        return Model(Network(reactions, notes=notes))
    unused = "the rate marks and values take no part in the reaction list"
    network = Network(reactions, notes=[unused, *notes])
    return Model(network, Laws(partial(_derive, found, network.species, notes)))


def _is_start(setting: Setting, species: set[str]) -> bool:
    """Tell A(0) = a and A = 5 from A := 5 and A = sin(t), which mass action would ignore."""
    number = not setting.rule and not setting.arguments and _IS_ARITHMETIC(setting.text)
    return setting.name in species and bool(number or setting.arguments == ("0",))


def _without_constants(found: Listing) -> list[Reaction]:
    """Take out of the complexes what Catalyst's block declares as a parameter, or constant."""
    held: dict[str, None] = {}

    def moving(side: Mapping[str, Rational]) -> dict[str, Rational]:
        held.update((name, None) for name in side if name in found.constants)
        return {name: x for name, x in side.items() if name not in found.constants}

    reactions = [Reaction(moving(r.source), moving(r.target)) for r in found.reactions]
    if held:
        found.note(f"held constant, as the block declares: {name_list(held, 5)}")
    return reactions


def _derive(found: Listing, species: tuple[str, ...], notes: tuple[str, ...]) -> Kinetics:
    from .rates import derive

    return derive(found, species, notes)
