"""The outcomes of ``permanence`` and ``fate``. A claim gets here only through the replay."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Literal, NoReturn

from .. import checker
from .._model.names import displayed_note
from .._model.network import Network
from .._support.notation import html_table, printable
from .._tactics.families.stages import network_of_arrows
from .._trusted.formulas.equations import Equations
from .._trusted.formulas.terms import System
from .._trusted.replay.certificates import permanence_facts, replay
from .._trusted.replay.proof import Proof
from .._trusted.rules.families.stages import CITED, Arrow
from .._verdicts.certificate import Document, dumps, read_provenance
from .._verdicts.result import Certified
from .._words.article import Argument, Article, nothing, on_fates, on_permanence
from .._words.explanation import explanation, for_notebook
from .._words.narration import Narrator, Piece, pieces_of
from .._words.summary import Summary
from .._words.wording import MEANINGS, Room
from .._words.written import Written, equations_of_terms
from ..checker import Rational, require
from .cases import Case, Limits, limits_as_text, public_case


@dataclass(frozen=True)
class Stalled:
    system: System | None  # None if the laws could not be split


class Permanence(Certified):
    """A conclusion about the dynamics, with its argument or its obstacle."""

    _equations: Equations | None = None  # its certificate states only terms

    def __init__(
        self,
        document: Document,
        assumptions: Sequence[str],
        names: Mapping[str, str],
        stalled: Stalled | None = None,
    ) -> None:
        """Replay a certificate, or take the record of a search that concluded nothing."""
        self._text = dumps(document)
        system = stalled.system if stalled else replay(checker.load(self._text.encode()))
        assert not isinstance(system, tuple)
        self._system = system and System(system.species, system.terms)
        self._assumptions, self._names = tuple(assumptions), dict(names)
        self._origin, notes = read_provenance(document)
        self._notes = tuple(displayed_note(names, note) for note in notes)
        self._conclusion: Literal["permanent", "persistent", "not shown"] = (
            "not shown" if stalled else document["conclusion"]
        )
        self._obstacle: Document = document.get("obstacle", {})

    @property
    def conclusion(self) -> Literal["permanent", "persistent", "not shown"]:
        return self._conclusion

    def _narrated(self, is_brief: bool) -> Argument | None:
        if self._system is None:
            return None
        written = Written(equations_of_terms(self._system), self._names)
        narrator = Narrator(written, [Piece({}, math.inf)], is_brief)
        permanence_facts(self._system, self.certificate["steps"], narrator)
        return Argument(written, narrator.pieces, narrator.library)

    @cached_property
    def _argument(self) -> Argument | None:
        return self._narrated(is_brief=True)

    def _article(self) -> Article:
        if self._system is None or (argument := self._narrated(is_brief=False)) is None:
            return nothing(self.obstacle)
        about = self._conclusion, self.obstacle, self._assumptions
        return on_permanence(argument, self._system, *about)

    @property
    def steps(self) -> tuple[str, ...]:
        """The argument in words. For "not shown", the steps that were reached."""
        return tuple(step.line for step in self._argument.steps) if self._argument else ()

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self._assumptions

    @property
    def obstacle(self) -> str | None:
        return printable(self._obstacle["message"]) if self._obstacle else None

    @property
    def kinetic_network(self) -> Network | None:
        """A reaction for each term of the rate laws, or None if they could not be split."""
        if not (self._system and self._system.terms):
            return None
        arrows = (Arrow(term.exponents, term.change, term) for term in self._system.terms)
        return network_of_arrows(arrows, self._system.species)

    def __bool__(self) -> NoReturn:
        raise TypeError("'not shown' is neither yes nor no; compare .conclusion instead")

    def _rows(self) -> list[tuple[str, str]]:
        rows: list[tuple[str, str]] = [(self._conclusion, MEANINGS[self._conclusion])]
        if self.obstacle:
            rows.append(("obstacle", self.obstacle))
        rows += [(f"step {k}", _shortened(step)) for k, step in enumerate(self.steps, 1)]
        rules = dict.fromkeys(step["rule"] for step in self.certificate["steps"])
        rows += [("rests on", CITED[rule]) for rule in rules if rule in CITED]
        return rows + [("assumes", assumption) for assumption in self._assumptions]

    def _proved(self) -> str:
        return "\n".join(f"{title}: {text}" for title, text in self._rows())

    def __str__(self) -> str:
        return "\n".join([self._proved(), *(f"note: {note}" for note in self._notes)])

    def __repr__(self) -> str:
        return f"<Permanence: {self._conclusion}{f' ({self.obstacle})' if self.obstacle else ''}>"

    def _repr_html_(self) -> str:
        return html_table(self._rows() + [("note", note) for note in self._notes])


def _shortened(text: str) -> str:
    return text if len(text) < 600 else f"{text[:300]} ... {text[-200:]}"


def replayed(
    document: Document, searched: bool
) -> tuple[str, Document, Equations | None, list[Proof]]:
    """Replay a certificate from its text. A search may also give a record that claims nothing."""
    text = dumps(document)
    document = checker.load(text.encode())
    if searched and "equations" not in document:
        claims = {document["conclusion"], *document["fates"].values(), document["lasts"]}
        require(claims <= {"not shown", "unknown", False}, "it states no equations")
        return text, document, None, []
    outcome = replay(document)
    assert isinstance(outcome, tuple)
    return text, document, *outcome


class Fate(Certified):
    """What becomes of each species, with its certificate. ``fate`` and ``verify`` return one."""

    def __init__(
        self, document: Document, names: Mapping[str, str], searched: bool = False
    ) -> None:
        self._text, document, self._equations, proofs = replayed(document, searched)
        self._origin, notes = read_provenance(document)
        self._notes = tuple(displayed_note(names, note) for note in notes)
        self._names = dict(names)
        self._summary = Summary.of(document, self._equations, proofs, self._names, searched)

    @property
    def conclusion(self) -> Literal["permanent", "persistent", "not persistent", "not shown"]:
        return self._summary.conclusion

    @property
    def starts(self) -> Literal["all", "some"] | None:
        """For "not persistent", whether that is shown of all starts or only of some."""
        return self._summary.starts

    @property
    def fates(self) -> Mapping[str, str]:
        """By id: "persists", "dies out", "grows", "bounded", "survives" or "unknown"."""
        return MappingProxyType(self._summary.fates)

    @property
    def lasts(self) -> bool:
        """Whether every solution is shown to exist, and stay positive, for all time."""
        return self._summary.lasts

    @property
    def bounds(self) -> Mapping[str, tuple[Rational, Rational | None]]:
        """Eventual bounds for the parameters' stated values. None is no upper bound."""
        return MappingProxyType(self._summary.bounds)

    @property
    def given(self) -> tuple[str, ...]:
        """The conditions on the parameters under which the whole answer holds."""
        formulas = self._summary.formulas
        conditions = formulas.theorem.given if formulas else ()
        return tuple(self._summary.printer.of(condition).plain for condition in conditions)

    @property
    def thresholds(self) -> Mapping[str, str]:
        """The formula for each name that the cases' conditions use, such as R0."""
        named = self._summary.formulas.theorem.thresholds if self._summary.formulas else {}
        return MappingProxyType({k: self._summary.printer.of(x).plain for k, x in named.items()})

    @property
    def limits(self) -> Limits:
        """Formulas for the lower and the upper limit of a species or a sum. None is no claim."""
        formulas = self._summary.formulas
        return limits_as_text(formulas.theorem.limits if formulas else (), self._summary.printer)

    @property
    def cases(self) -> tuple[Case, ...]:
        """What holds besides under further conditions on the parameters."""
        if (formulas := self._summary.formulas) is None:
            return ()
        about = formulas.equations.parameters, self._summary.printer
        return tuple(public_case(case, *about) for case in formulas.theorem.cases)

    @property
    def region(self) -> tuple[str, ...]:
        """The conditions on a start, beyond its being positive."""
        return tuple(condition.plain for condition in self._summary.region)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self._summary.assumptions

    @property
    def obstacle(self) -> str | None:
        return self._summary.obstacle

    @cached_property
    def _argument(self) -> Argument | None:
        if self._equations is None:
            return None
        document = self.certificate
        cases = self._summary.formulas
        written = Written(
            self._equations, self._names, self._summary.hidden, (cases and cases.names) or ()
        )
        narrator = Narrator(written, pieces_of(document["proof"], self._equations))
        replay(document, narrator)
        argument = Argument(written, narrator.pieces, narrator.library)
        if cases is None or cases.theorem.is_bare:
            return argument
        from .._words.theorems.proof import told

        first = max((len(piece.steps) for piece in narrator.pieces), default=0) + 1
        return replace(argument, formulas=told(cases, written, narrator.library, first))

    def _article(self) -> Article:
        return on_fates(self._summary, self._argument) if self._argument else nothing(self.obstacle)

    @property
    def steps(self) -> tuple[str, ...]:
        """The argument in words."""
        return tuple(step.line for step in self._argument.steps) if self._argument else ()

    def explain(self) -> str:
        """Return the answer in full: the model, the theorem, each step, and the lemmas."""
        return explanation(self._summary, self._argument, self._notes)

    def __bool__(self) -> NoReturn:
        raise TypeError("a fate is neither yes nor no; compare .conclusion instead")

    def _note_lines(self) -> list[str]:
        return [f"note: {note}" for note in self._notes]

    def _proved(self) -> str:
        return self._summary.text(whole=False)

    def __str__(self) -> str:
        return "\n".join([self._proved(), *self._note_lines()])

    def __repr__(self) -> str:
        assumed = ", assuming the Permanence Conjecture" if self._summary.is_conjectural else ""
        return f"<Fate: {self._summary.claim(Room(is_unlimited=False)).plain}{assumed}>"

    def _repr_html_(self) -> str:
        notes = tuple(("note", note) for note in self._notes)
        return for_notebook([self._summary.table(whole=False, more=notes)])
