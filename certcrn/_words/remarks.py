"""What an answer says beside its conclusion: its warnings, and what it assumes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from .._printer import Printer, number, related
from .._printer.documents import Phrase, Text, say, text
from .._printer.system import value_line
from .._support.notation import listing
from .._tactics.causes import consumers
from .._tactics.findings import finest_view
from .._trusted.formulas.domain import NOT_SHOWN_DEFINED, SLIDING
from .._trusted.formulas.equations import Equations, Flow
from .._trusted.formulas.expressions import Expr
from .._trusted.formulas.terms import Vector
from .._trusted.replay.proof import Proof
from .._trusted.rules.table import FAMILIES
from .._verdicts.certificate import Document
from . import assumptions as assumed
from .assumptions import Needs
from .wording import Room, species_list

MAX_RUNNING_OUT = 3  # species whose consumers are named in a short answer


def leaves(node: Document) -> Iterator[Document]:
    """Yield the proof for each piece of the parameters' ranges."""
    if "cut" in node:
        yield from leaves(node["below"])
        yield from leaves(node["above"])
    else:
        yield node


def _is_mass_action(flow: Flow) -> bool:
    match flow.rate:
        case ("*", ("kappa", _), *powers):
            return all(type(x) is str or (type(x) is tuple and x[0] == "^") for x in powers)
    return False


@dataclass(frozen=True)
class Remarks:
    """What the replay found out for them. It is put into words only when they are shown."""

    equations: Equations
    changed: tuple[str, ...]  # the parameters that differ from the file's
    says_something: bool  # of the model as a whole
    describes_species: bool
    has_bounds: bool
    lasts: bool
    none_lasts: bool
    is_conjectural: bool
    by_signs: str  # what needs no values: "fates", "conclusion", or "" for nothing
    needs: Needs
    running_out: Mapping[str, list[str]]  # each species that can, and the reactions that take it
    at_risk: tuple[str, ...]
    conserved: list[Vector]
    cited: tuple[str, ...]  # the published theorems that the steps rest on
    undefined: tuple[tuple[Expr, str], ...]  # a formula, and how it is assumed to compare with 0
    has_jumps: bool

    @classmethod
    def of(cls, document: Document, equations: Equations, proofs: list[Proof]) -> "Remarks":
        parts = [(name, part) for leaf in leaves(document["proof"]) for name, part in leaf.items()]
        warnings = [x for _, part in parts for x in part if x["rule"] in FAMILIES["starts"]]
        out = [step["species"] for step in warnings if step["rule"] == "runs_out"]
        takers: dict[str, list[str]] = {key: [] for key in out}
        for key, label in consumers(proofs[0].views.view("laws", False), out) if out else ():
            takers[key].append(label)
        traps = [step["weights"] for step in warnings if step["rule"] == "trap"]
        claim = document["conclusion"], document["starts"]
        by_signs = "" if document["uses_values"] else "fates"
        if len(proofs) == 1 and claim[0] != "not shown" and claim in (proofs[0].by_signs or ()):
            by_signs = by_signs or "conclusion"
        conserved = []
        if claim[0] == "permanent":
            view = finest_view(step for name, part in parts if name == "steps" for step in part)
            conserved = assumed.hidden_sums(proofs[0].views.view(view, True))
        meanings = [meaning for proof in proofs for meaning in proof.views.meanings.values()]
        return cls(
            equations,
            tuple(document.get("set", ())),
            claim[0] != "not shown" or bool(document.get("cases")),
            bool(document["bounds"]) or {*document["fates"].values()} != {"unknown"},
            bool(document["bounds"]),
            document["lasts"],
            all(proof.none_lasts() for proof in proofs),
            bool(document["assumes"]),
            by_signs,
            Needs.of(meanings if by_signs else ()),
            takers,
            tuple(traps[0] if traps else ()),
            conserved,
            tuple(sorted({theorem for proof in proofs for theorem in proof.cited()})),
            tuple({(x, need.value): None for proof in proofs for x, need in proof.undefined()}),
            any(proof.has_jumps() for proof in proofs),
        )

    @property
    def ones(self) -> set[str]:
        """The parameters that are 1 wherever the answer is said to hold."""
        values = self.needs.values if self.by_signs else self.equations.parameters
        return {key for key, ends in values.items() if ends == (1, 1)}

    def warnings(self, printer: Printer, room: Room) -> Iterator[tuple[str, Phrase]]:
        out = [*self.running_out]
        named = out if room.is_unlimited else out[:MAX_RUNNING_OUT]
        for key in named:
            who = listing(
                (x for x in self.running_out[key] if not x.startswith("the equation ")), 2
            )
            species = species_list(printer, room, [key])
            words = "{} consumes {} even when there is none, so it can turn negative"
            yield "runs out", say(words, who or "its equation", species)
        if others := out[len(named) :]:
            yield "runs out", say("and so can {}", species_list(printer, room, others))
        if self.at_risk:
            yield (
                "at risk",
                say("{} can die out if scarce", species_list(printer, room, self.at_risk)),
            )
        if self.none_lasts:
            yield "caution", "no solution stays positive and finite for all time"
        elif not self.lasts and self.describes_species:
            yield (
                "caution",
                "solutions may turn negative or blow up; the fates are of those that do not",
            )
        if self.cited:
            yield "rests on", "; ".join(self.cited)
        if signed := species_list(printer, room, self.equations.signed):
            yield "signed", say("{} may be negative, as a voltage may, and has no fate", signed)

    def assumptions(self, printer: Printer, room: Room) -> Iterator[Phrase]:
        """Yield all but that the start is positive."""
        ranges = ((key, self.equations.parameters[key]) for key in self.changed)
        values = room.fit((value_line(printer.symbol(key), x) for key, x in ranges if x), 200)
        changed = values and text(", with ", values)
        if not (self.says_something or self.describes_species):
            yield from [text("the model's own laws", changed)] * bool(changed)
            return
        if self.is_conjectural:
            yield assumed.CONJECTURE
        yield from self.provisos(printer, room)
        if all(map(_is_mass_action, self.equations.flows)) and not self.equations.parameters:
            yield assumed.MASS_ACTION
        else:
            yield self._parameters(printer, room, changed)
        if self.conserved:
            yield assumed.class_line(self.conserved, printer, room)

    def provisos(self, printer: Printer, room: Room) -> Iterator[Phrase]:
        """Yield what is assumed of laws that may be undefined, or that jump."""
        needs = (related(printer.of(x), relation, number(0)) for x, relation in self.undefined)
        if shown := room.fit({need.plain: need for need in needs}.values(), 250):
            yield text(NOT_SHOWN_DEFINED, " ", shown)
        if self.has_jumps:
            yield SLIDING

    def _parameters(self, printer: Printer, room: Room, changed: Text) -> Phrase:
        ranges = self.equations.parameters
        if not ranges:
            return "the model's own laws"
        if not any(ranges.values()):
            return "the model's own laws, with any positive constants for the parameters"
        if not self.by_signs or self.needs.values.keys() >= ranges.keys():
            if free := species_list(printer, room, (key for key in ranges if not ranges[key])):
                words = "the model's own laws and values{}, and any positive constant for {}"
                return say(words, changed, free)
            return text("the model's own laws and parameter values", changed)
        valued = ["the fates"] * (self.by_signs == "conclusion") + ["the bounds"] * self.has_bounds
        valued += ["the warnings"] * bool(self.running_out or self.at_risk)
        claims = "The fates" if self.by_signs == "fates" else "The steps to the conclusion"
        return say(
            "the model's own laws{}. {}{}",
            changed,
            self.needs.freedom(printer, room, claims),
            f"; {' and '.join(valued)} use the stated ones" * bool(valued),
        )

    def scope(self, printer: Printer, room: Room) -> Iterator[Text]:
        """Say how far a theorem reaches beyond the model as it is stated."""
        ranges = self.equations.parameters
        if self.by_signs and any(ranges.values()) and not self.needs.values.keys() >= ranges.keys():
            claims = "The steps to the " + ("theorem" if self.by_signs == "fates" else "conclusion")
            yield self.needs.freedom(printer, room, claims)
        if self.conserved:
            yield text("Note that ", assumed.class_line(self.conserved, printer, room))
