"""One SBML document, parsed, with libSBML's complaints sorted into harmless and fatal."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import libsbml

from ..._support.errors import InputError
from ..xml import decode_xml, require_well_formed, scan
from .literals import Literals, require_plain_numbers
from .markup import packed, with_valid_mathml, without_commentary

# Errors about commentary, drawings, units and absent attributes leave the reactions' meaning
# alone. Attributes that do matter are asked for where they are used.
_HARMLESS_CATEGORIES = (libsbml.LIBSBML_CAT_SBO_CONSISTENCY, libsbml.LIBSBML_CAT_UNITS_CONSISTENCY)
_HARMLESS_RULES = {
    *(10307, 10308, 10309, 10311),  # the syntax of metaids, SBO terms and units
    *range(10401, 10405),  # annotations
    *range(10801, 10806),  # notes
    *range(99401, 99408),  # RDF
    *(20202, 20203, 21102, 21103, 21122, 21123),  # lists that are empty or out of order
}
_HARMLESS_DETAIL = re.compile(
    r"(?i)required attribute|is missing|attribute '\w+' is required|package '?(layout|render)"
)


_EMPTY_SET = 291  # in the Systems Biology Ontology


def each(elements: Any) -> list[Any]:
    """Return the members of one of libSBML's lists, faster than its own iterator does."""
    return list(map(elements.get, range(elements.size())))


@dataclass
class Document:
    sbml: Any  # the libsbml.SBMLDocument, which owns the model
    literals: Literals
    notes: list[str] = field(default_factory=list)
    has_line_numbers: bool = True
    is_typed: bool = False  # whether it was converted from Antimony
    reaction_notes: list[str] = field(default_factory=list)  # these do not concern the equations
    obstacle: str = ""  # why the model as a whole has no equations

    @property
    def model(self) -> Any:
        return self.sbml.getModel()

    @cached_property
    def species(self) -> dict[str, Any]:
        species = {s.getId(): s for s in each(self.model.getListOfSpecies())}
        if len(species) < self.model.getNumSpecies():
            raise InputError("invalid SBML: two species have the same id")
        return species

    @cached_property
    def fixed(self) -> set[str]:
        """The species that reactions do not change."""
        return {
            name for name, s in self.species.items() if s.getBoundaryCondition() or s.getConstant()
        }

    @cached_property
    def empty(self) -> dict[str, None]:
        """The species that stand for nothing at all."""
        return {name: None for name, s in self.species.items() if s.getSBOTerm() == _EMPTY_SET}

    @cached_property
    def reactions(self) -> list[Any]:
        return each(self.model.getListOfReactions())

    @cached_property
    def references(self) -> list[tuple[list[Any], list[Any]]]:
        """The reactants and the products of each reaction."""
        return [
            (
                [*map(r.getReactant, range(r.getNumReactants()))],
                [*map(r.getProduct, range(r.getNumProducts()))],
            )
            for r in self.reactions
        ]

    def place(self, element: Any) -> str:
        line = f"line {element.getLine()}: " if self.has_line_numbers and element.getLine() else ""
        return f"{line}{element.getElementName()} {element.getId()}"


def prepare(data: bytes, literals: Literals, digits: int = 17) -> tuple[str, list[str]]:
    """Return text that is safe for libSBML, and the other files that it names."""
    text = decode_xml(data)
    require_well_formed(text)
    text = without_commentary(text)
    checked, outline = with_valid_mathml(text)
    root, externals = scan(outline, "externalModelDefinition")
    if root != "sbml":
        raise InputError(f"not SBML: the root element is <{root[:40]}>")
    require_plain_numbers(text)
    text = packed(literals.protect_xml(checked, digits))
    return text, [entry.get("source", "") for entry in externals]


def require_readable(sbml: Any) -> None:
    for k in range(sbml.getNumErrors()):
        error = sbml.getError(k)
        if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and not _is_harmless(error):
            raise InputError(f"line {error.getLine()}: invalid SBML: {described(error)}")
    if sbml.getModel() is None:
        raise InputError("there are no reactions: the file has no model")


def described(error: Any) -> str:
    lines = [line for line in error.getMessage().splitlines() if line.strip()]
    detail = lines[-1] if lines and not lines[-1].startswith("Reference") else ""
    return " ".join(f"{error.getShortMessage()}. {detail}".split())[:400]


def _is_harmless(error: Any) -> bool:
    if error.isFatal():
        return False
    return bool(
        error.getCategory() in _HARMLESS_CATEGORIES
        or error.getPackage() in ("layout", "render", "groups", "fbc")
        or error.getErrorId() in _HARMLESS_RULES
        or _HARMLESS_DETAIL.search(error.getMessage().strip().rpartition("\n")[2])
    )
