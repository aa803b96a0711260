"""The search for fates in one case: which variables are amounts, and on which region of starts."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from .._support.deadline import Deadline, OutOfTime
from .._trusted.formulas.equations import Equations
from .._trusted.formulas.expressions import Expr
from .._verdicts.certificate import Document
from . import budgets
from .families.stages import take_conjecture, take_stage
from .findings import Findings, findings_of
from .restoring import Candidates, hidden_field, troubled_flows
from .simplest import is_small
from .strategy import Strategy


class Case(NamedTuple):
    equations: Equations
    hidden: Document | None
    findings: Findings
    strategy: Strategy
    timed_out: bool


class AllSigned(Exception):
    """Each variable may turn negative, so that none is an amount."""


def with_signed(equations: Equations, names: Collection[str]) -> Equations:
    signed, auxiliary = (
        tuple(s for s in equations.variables if s in names or s in old)
        for old in ({*equations.signed}, {*equations.auxiliary})
    )
    if len(auxiliary) == len(equations.variables):
        raise AllSigned
    return replace(equations, signed=signed, auxiliary=auxiliary)


def prepared(equations: Equations, hidden: Document | None, deadline: Deadline) -> Strategy:
    return _with_lasting(Strategy(equations, hidden, deadline))


def _with_lasting(strategy: Strategy) -> Strategy:
    strategy.prove_lasting()
    strategy.prove_staying()
    return strategy


def _loose_formulas(strategy: Strategy) -> set[Expr]:
    loose = strategy.proof.loose()
    return {hidden.formula for hidden in strategy.views.hidden if hidden.name in loose}


def _with_hidden(plain: Strategy) -> Strategy | None:
    """Restore the differences in the flows that give trouble, and keep those that stay positive."""
    equations, deadline, meaning = plain.views.equations, plain.deadline, plain.views.meaning()
    strategy, trees = plain, dict[object, Expr]()
    candidates, refused = Candidates(meaning, deadline), set[object]()
    for _ in range(budgets.HIDDEN_ROUNDS):
        troubled = troubled_flows(strategy.views.view("laws", False))
        found = candidates.among(troubled)
        if more := {kind: x for kind, x in found.items() if kind not in {*trees, *refused}}:
            trees |= more
        elif strategy is plain:
            return None
        elif loose := _loose_formulas(_with_lasting(strategy)):
            refused |= {kind for kind, tree in trees.items() if tree in loose}
            strategy, trees = plain, {}  # some were taken only for the sake of those
            continue
        else:
            return strategy
        if not trees or (hidden := hidden_field(meaning, [*trees.values()], deadline)) is None:
            return None
        strategy = Strategy(equations, hidden, deadline)
    return None


def search(strategy: Strategy, conjecture: bool, out: list[Document]) -> Case:
    """Run the rules. What was found before the time limit is kept."""
    views, timed_out = strategy.views, False
    try:
        strategy.by_signs()
        if not any(atom.operator == "kappa" for atom in views.meaning().atoms):
            strategy.by_values(traps=not out)
        strategy.by_last_resort()
        strategy.expose_emptiness()
        if conjecture and not strategy.is_refuted:
            strategy.by_conjecture()
        if strategy.is_complete and not strategy.is_refuted and not out:
            strategy.prove_lasting([take_stage, take_conjecture] if conjecture else [take_stage])
    except OutOfTime:
        timed_out = True
    parts, needed = dict(strategy.parts), 0 if strategy.is_refuted else 1  # to refute it for some
    parts["steps"], further = parts["steps"] + out[:needed], strategy.further + out[needed:]
    strategy.rules_deadline.lift()
    answered = strategy.is_refuted or strategy.is_complete
    pruning = (
        strategy.deadline if (answered or is_small(strategy.proof)) and not timed_out else None
    )
    findings = findings_of(strategy.proof, parts, further, pruning)
    return Case(views.equations, strategy.hidden, findings, strategy, timed_out)


def best_case(
    equations: Equations, undeclared: Collection[str], conjecture: bool, deadline: Deadline
) -> Case:
    """A variable that is not declared a species is taken to be signed unless it stays positive."""
    plain = prepared(equations, None, deadline)
    restored = _with_hidden(plain) if not plain.proof.lasts() else None
    case = None
    if restored is not None and not restored.proof.loose():
        case = search(restored, conjecture, [])
        if case.findings.is_answered or case.timed_out or not restored.fragile:
            return case
    out = plain.running_out(undeclared)
    running_out = {step["species"] for step in out}
    negative = {*running_out.intersection(undeclared), *plain.proof.loose()}
    if case is not None and (negative or running_out.isdisjoint(case.strategy.fragile)):
        return case  # it is only given up for a species that runs out in spite of its region
    if negative:
        return best_case(with_signed(equations, negative), undeclared, conjecture, deadline)
    return search(plain, conjecture, out)
