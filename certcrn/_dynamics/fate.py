"""From a model to what becomes of each of its species."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any

from .._model.laws import Kinetics, Unsupported, with_constant_rates
from .._model.model import Model, as_model, contents_of, kinetics_of, origin_of
from .._model.network import Network
from .._support.deadline import Deadline, OutOfTime
from .._support.errors import InputError
from .._support.limits import DEFAULT_TIMEOUT
from .._support.memory import collector_paused
from .._support.notation import name_list
from .._tactics.causes import OUT_OF_TIME, obstacle, signed_obstacle, why_not_shown
from .._tactics.findings import Findings, both
from .._tactics.ranges import Cutter, corners, overridden, settings, with_ranges
from .._tactics.regions import AllSigned, Case, best_case
from .._tactics.stating import equations_as_json
from .._tactics.symbolic import conditions, set_aside
from .._trusted.formulas.equations import Equations, Range
from .._trusted.replay.certificates import FATE, VERSION, WITH_THEOREM
from .._trusted.rules.families.stages import CONJECTURE
from .._verdicts.certificate import Document, numbers_as_text, provenance
from .._words.summary import Summary
from .._words.wording import headline, values_text
from ..checker import CertificateError
from .result import Fate, replayed
from .theorem import with_theorem

OPEN = ("no upper bound", "no lower bound")
CONSTANT_RATES = (
    "the kinetics is mass action with any positive rate constants; nothing was shown for rate "
    "constants that vary in time"
)
NUMBERED = "the kinetics is mass action, and k1, k2, ... are the reactions' constants, in order"


@collector_paused()
def fate(
    model: Model | Network,
    *,
    set: Mapping[str, Any] | None = None,
    given: str | Iterable[str] = (),
    symbolic: bool | Iterable[str] = False,
    assume: str | Iterable[str] = (),
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Fate:
    """Say what becomes of each species, from every positive start, and prove it.

    A model is judged by its own rate laws, and a network without any by κ-variable mass action.
    ``set`` gives a parameter a value, or a range as a pair. One without a value is any positive
    constant, and the answer may then have cases. ``symbolic`` sets the file's values aside: all but
    exponents, or those that it names. ``given`` has inequalities that the parameters meet, such as
    "p < 1". ``assume`` may name "permanence-conjecture".

    >>> from certcrn import parse, parse_model
    >>> result = fate(parse("S + E <-> C; C -> P + E"))
    >>> result.conclusion, result.starts, result.fates["S"], result.fates["P"]
    ('not persistent', 'all', 'dies out', 'persists')
    >>> fate(parse_model("N' = r*N - N - N^2"), set={"r": (1.5, 4)}).conclusion
    'permanent'
    >>> cases = fate(parse_model("N' = r*N - N - N^2")).cases
    >>> [(case.conditions, case.fates["N"]) for case in cases]
    [(('r < 1',), 'dies out'), (('r > 1',), 'persists')]
    """
    if not isinstance(model, Model | Network):
        raise TypeError("fate takes a Model or a Network: use certcrn.read_model(path)")
    assumed = [assume] if isinstance(assume, str) else list(assume)
    if unknown := [name for name in assumed if name != CONJECTURE]:
        raise InputError(f"cannot assume {name_list(unknown)}; the only choice is {CONJECTURE}")
    model = as_model(model)
    document = _found(model, Deadline(timeout), set or {}, given, symbolic, bool(assumed))
    return Fate(document, model.names, True)


@collector_paused()
def fate_without_words(model: Model, timeout: float) -> tuple[Document, str, list[str]]:
    """Return the checked certificate of ``fate``, its text and its region, and explain nothing."""
    text, document, equations, proofs = replayed(_found(model, Deadline(timeout)), True)
    if "hidden" not in document:
        return document, text, []
    region = Summary.of(document, equations, proofs, model.names, True).region
    return document, text, [condition.plain for condition in region]


def _found(
    model: Model,
    deadline: Deadline,
    changes: Mapping[str, Any] = {},
    given: str | Iterable[str] = (),
    symbolic: bool | Iterable[str] = False,
    conjecture: bool = False,
) -> Document:
    """Return a certificate that has yet to be replayed."""
    network = contents_of(model).network
    species = () if isinstance(network, str) else network.species
    notes: tuple[str, ...] = ()
    try:
        kinetics = kinetics_of(model, deadline)
        ranges = settings(kinetics, changes)
        notes = (*kinetics.notes, *overridden(kinetics.notes, ranges))
        is_bare = contents_of(model).laws is None
        if is_bare and (symbolic or given):
            kinetics, notes, is_bare = _with_constants(kinetics), (*notes, NUMBERED), False
        aside = set_aside(kinetics, symbolic, ranges)
        asked = conditions(kinetics, given)
        free = replace(kinetics, equations=with_ranges(kinetics.equations, dict.fromkeys(aside)))
        body, equations = _answer(free, ranges, conjecture, model, deadline)
        if is_bare and body.get("obstacle", {}).get("kind") in OPEN:
            other, _ = _answer(_with_constants(kinetics), {}, False, model, deadline)
            if other["conclusion"] != "not shown":
                body, notes = other, (*notes, CONSTANT_RATES)
        elif equations is not None and not is_bare:
            with suppress(OutOfTime):
                body, more = with_theorem(body, equations, asked, model.names, deadline)
                notes += more
            if aside and "theorem" in body:
                body["symbolic"] = numbers_as_text(aside)
        if not deadline.remaining():  # also where an attempt that was cut off has been set aside
            body["obstacle"] = OUT_OF_TIME
    except OutOfTime:
        body = _nothing(species, OUT_OF_TIME)
    except Unsupported as error:
        body = _nothing(species, obstacle(error.kind, str(error), **error.details))
    record = provenance(origin_of(model), notes)
    version = WITH_THEOREM if "theorem" in body else VERSION
    return {"format": FATE, "version": version, **body, "provenance": record}


def _with_constants(kinetics: Kinetics) -> Kinetics:
    return replace(kinetics, equations=with_constant_rates(kinetics.equations))


def _nothing(species: Iterable[str], cause: Document) -> Document:
    claims = Findings({}, [("not shown", None)], {}, False, False, frozenset(), {}, frozenset())
    return claims.claims() | {"fates": dict.fromkeys(species, "unknown"), "obstacle": cause}


def _answer(
    kinetics: Kinetics, ranges: dict[str, Range], conjecture: bool, model: Model, deadline: Deadline
) -> tuple[Document, Equations | None]:
    """Return what the rules of signs and numbers show, and the equations that it is about."""
    equations = with_ranges(kinetics.equations, ranges)
    try:
        case = best_case(equations, kinetics.parameters_with_rules, conjecture, deadline)
    except OutOfTime:
        return _nothing(equations.variables, OUT_OF_TIME), None
    except AllSigned:
        return _nothing(
            equations.variables, signed_obstacle(equations.variables, model.names)
        ), None
    except (CertificateError, RecursionError) as error:
        why = "a formula is nested too deeply" if isinstance(error, RecursionError) else error
        return _nothing(equations.variables, obstacle("size limit", str(why))), None
    findings, cause = case.findings, OUT_OF_TIME if case.timed_out else None
    if wide := {name: ends for name, ends in ranges.items() if ends[0] < ends[1]}:
        try:
            findings, cause = _over_ranges(case, wide, conjecture, deadline)
        except OutOfTime:
            cause = OUT_OF_TIME
    body = findings.claims()
    if body["conclusion"] == "not shown" or cause is OUT_OF_TIME:
        body["obstacle"] = cause or why_not_shown(case, model.names)
    body |= {"set": list(ranges)} if ranges else {}
    body["equations"] = equations_as_json(case.equations)
    body |= {"hidden": case.hidden} if case.hidden else {}
    return body | {"proof": findings.node}, case.equations


def _over_ranges(
    case: Case, wide: dict[str, Range], conjecture: bool, deadline: Deadline
) -> tuple[Findings, Document | None]:
    """Look at the corners of the ranges, and try to show what they agree on."""
    if not case.findings.uses_values and case.findings.is_answered and case.strategy.is_complete:
        return case.findings, None
    cutter = Cutter(case, conjecture, deadline)
    samples = [(point, found) for point in corners(wide) if (found := cutter.at(point))]
    if not samples:
        return case.findings, None
    goal = reduce(lambda a, b: both("", Fraction(0), a, b), (found for _, found in samples))
    if goal.conclusions[0][0] == "not shown":
        answers = {found.conclusions[0]: point for point, found in reversed(samples)}
        if {"not persistent"} < {x for x, _ in answers} - {"not shown"}:
            sides = [f"{headline(*x)} at {values_text(point)}" for x, point in answers.items()]
            message = f"the answer changes within the range: {'; '.join(reversed(sides))}"
            return case.findings, obstacle("threshold", message)
        return case.findings, None
    modest = goal._replace(fates={name: ["unknown"] for name in goal.fates})
    for aim in (goal, modest):
        if found := Cutter(case, conjecture, deadline).covered(wide, aim, case.findings):
            return found, None
    return case.findings, None
