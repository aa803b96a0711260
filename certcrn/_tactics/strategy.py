"""Follows plan.py on one model, for one range of its parameters."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cached_property, partial

from .._support.deadline import Deadline
from .._support.numbers import coprime
from .._trusted.formulas.equations import Equations
from .._trusted.formulas.views import VIEWS, Views
from .._trusted.replay.proof import Proof
from .._verdicts.certificate import Document
from ..checker import number
from . import budgets, plan
from .attempt import Attempt, Memory
from .cascades import repeat
from .families import limits, lyapunov, stages, sums
from .families.levels import take_last_bounds, wall_steps
from .families.starts import runs_out_steps, trap_steps
from .lasting import Tactic, fragile, prove_lasting
from .numbers.bounds import Budget, Levels
from .plan import BySigns, ByValues, Loop, When


def _summands_differ(views: Views, late: bool) -> bool:
    laws = views.view("laws", late)
    sums = {law for _, law, _ in laws.flows if law}
    products = {law[0][0] for law in sums if len(law) == 1}
    if len(products) == len(sums) and not any(laws.meaning.has_brackets(p) for p in products):
        return False  # as in mass action, and then the view need not be made
    first, second = laws.terms, views.view("summands", late).terms
    return len(first) != len(second) or {t.key() for t in first} != {t.key() for t in second}


class Strategy:
    def __init__(self, equations: Equations, hidden: Document | None, deadline: Deadline) -> None:
        self.hidden, self.deadline = hidden, deadline
        self.rules_deadline = copy(deadline)  # it is lifted when only replaying is left
        self.views = Views(equations, self.rules_deadline.poll)
        self.proof = Proof(self.views, hidden)
        self.facts, self.species = self.proof.long_run, equations.species
        self.parts: dict[str, list[Document]] = {"lasting": [], "staying": [], "steps": []}
        self.further: list[Document] = []  # steps that add numbers, and nothing else
        self.fragile: list[str] = []  # the species that may reach zero
        self.runs_out = False  # whether one is known to, from some starts
        self._size = len(self.views.view("laws", True).terms)
        self._views_worth_trying = VIEWS if self._size <= budgets.OPEN.terms else VIEWS[:-1]
        self._tries_left = max(budgets.LEAST_TRIES, budgets.TRIES // (1 + self._size) ** 2)
        self._amounts = {*self.facts.species} & {*equations.variables}
        self._failed: set[object] = set()
        self._memory = Memory()
        self._standings: dict[int, tuple[bool, bool]] = {}

    @cached_property
    def _best_view(self) -> str:
        """The view that knows most without values."""
        return "summands" if _summands_differ(self.views, True) else "laws"

    def _is_repeat(self, view: str) -> bool:
        """Tell whether a view that holds at all times has the terms of the one before."""
        if view == "summands" and self.views.is_autonomous:
            return self._best_view == "laws"
        return view == "summands" and not _summands_differ(self.views, False)

    def _attempt(self, part: str, view: str) -> Attempt:
        facts = {"lasting": self.proof.lasting, "staying": self.proof.staying}.get(part, self.facts)
        system, take = self.views.view(view, part == "steps"), partial(self.proof.take, part)
        steps = self.parts[part]
        return Attempt(facts, system, self.deadline, take, steps, view, memory=self._memory)

    def prove_lasting(self, theorems: Sequence[Tactic] = ()) -> None:
        """Steps are kept only if they finish the proof."""
        proof, steps = self.proof, self.parts["lasting"]
        for view in self._views_worth_trying:
            if not proof.lasting.unsettled():
                return
            if self._is_repeat(view):
                continue
            before, count = proof.lasting.copy(), len(steps)
            attempt = self._attempt("lasting", view)
            self.fragile = fragile(attempt.facts, attempt.system)
            if view == "values" and self.fragile:
                attempt.every(wall_steps(Levels(attempt, Budget(0)), self.fragile))
                self.fragile = fragile(attempt.facts, attempt.system)
            if theorems or not self.fragile:
                prove_lasting(attempt, theorems)
            if proof.lasting.unsettled():
                proof.lasting = before
                del steps[count:]

    def prove_staying(self) -> None:
        for view in self._views_worth_trying:
            if self.proof.loose() and not self._is_repeat(view):
                attempt = self._attempt("staying", view)
                if view == "values":
                    attempt.every(wall_steps(Levels(attempt, Budget(0)), self.proof.loose()))
                prove_lasting(attempt)

    @property
    def is_refuted(self) -> bool:
        return self._standing()[0]

    @property
    def is_complete(self) -> bool:
        return self._standing()[1]

    def _standing(self) -> tuple[bool, bool]:
        """These are asked before each try, and change only with a step."""
        if (count := len(self.parts["steps"]) + len(self.further)) not in self._standings:
            facts, proof = self.facts, self.proof
            fixed = (facts.bounded & facts.surviving).union(facts.dying, facts.growing)
            is_complete = fixed >= self._amounts or proof.none_lasts()
            self._standings[count] = proof.is_refuted(), is_complete
        return self._standings[count]

    @property
    def is_class_at_stake(self) -> bool:
        """Tell whether the model may yet be shown permanent, so that uniform steps matter."""
        hopeless = self.views.view("laws", True).obstacles and self.fragile
        return not (self.is_refuted or hopeless or self.runs_out)

    def _allows(self, when: When) -> bool:
        if when is When.CLASS_AT_STAKE:
            return self.is_class_at_stake
        return when is When.ALWAYS or not self.is_refuted

    def _counts(self) -> tuple[int, ...]:
        """Return numbers that change whenever more is known of some species' fate."""
        facts, at_risk = self.facts, self.proof.some_starts.at_risk
        sets = (facts.bounded, facts.surviving, facts.dying, facts.growing, at_risk)
        return *map(len, sets), len({*facts.surviving_sums})

    def _try(self, take: Callable[[], bool], *question: object) -> bool:
        """Run a tactic, unless it has failed at the same question before."""
        if question in self._failed or self.is_complete or self._tries_left <= 0:
            return False
        self._tries_left -= 1
        if take():
            return True
        self._failed.add(question)
        return False

    def _use(self, attempt: Attempt, tactic: BySigns | Loop) -> bool:
        known = self._counts(), len(self.facts.spent), len(self.facts.never_settled)
        if isinstance(tactic, Loop):
            return self._try(partial(self._loop, attempt, tactic), tactic, attempt.system, known)
        if not self._allows(tactic.when):
            return False
        terms = None if tactic.costly and self.is_refuted else attempt.system
        return self._try(partial(tactic.take, attempt), tactic, terms, known)

    def _loop(self, attempt: Attempt, loop: Loop) -> bool:
        return repeat(
            attempt, lambda: any(self._use(attempt, x) for x in loop.tactics), loop.descend
        )

    def _refute(self, attempt: Attempt) -> None:
        """This supposes that all species are settled, so their bounds do not matter to it."""
        if not self.is_refuted:
            facts, take = self.facts, partial(limits.take_no_balance, attempt, self.species)
            others = [len(x.difference(self.species)) for x in (facts.bounded, facts.surviving)]
            integrals = len(facts.spent), sum(map(len, facts.integrable.values()))
            self._try(take, "refute", attempt.system, *others, *integrals)

    def _by_signs(self, view: str, loop: Loop) -> None:
        """Use the rules of signs in a view. Once no class is at stake, no rule need wait."""
        attempt = self._attempt("steps", view)
        self._refute(attempt)
        sums.take_constants(attempt)
        if not self.is_class_at_stake and view == "laws" and self._best_view != "laws":
            return  # the next view knows more
        self._try(partial(sums.take_conserved_sums, attempt), "conserved", attempt.system)
        self._loop(attempt, plan.UNIFORMLY)
        if loop is plan.IN_THE_LIMIT or not self.is_class_at_stake:
            self._loop(attempt, plan.IN_THE_LIMIT)
            if self._tries_left <= 0 and not self.is_complete:
                plan.IN_THE_LIMIT.descend(attempt)
        self._refute(attempt)

    def by_signs(self) -> None:
        self._by_signs("laws", plan.UNIFORMLY)
        if not self.is_complete:
            self._by_signs(self._best_view, plan.IN_THE_LIMIT)

    def _drained_sums(self) -> list[dict[str, int]]:
        """Return the functionals that have drains, and the plain sums of their species."""
        drained = [step["weights"] for step in self.parts["steps"] if step["rule"] == "drain"]
        found = [coprime({s: number(x) for s, x in weights.items()}) for weights in drained]
        found = [dict.fromkeys(p, 1) for p in found] + found
        return [p for k, p in enumerate(found) if p not in found[:k]]

    def _allowance(self) -> budgets.Allowance:
        if self.is_refuted or self.is_complete:
            return budgets.ANSWERED
        return budgets.OPEN if self.is_class_at_stake else budgets.HOPELESS

    @property
    def _has_bounds_to_state(self) -> bool:
        facts = self.facts
        held = (facts.bounded | facts.surviving) - facts.dying - facts.growing
        return not (held.isdisjoint(self._amounts) or self.proof.none_lasts())

    def by_values(self, traps: bool) -> None:
        """Go on until nothing new is learnt, then set aside the steps that only added numbers."""
        allowance, steps = self._allowance(), self.parts["steps"]
        if self._size > allowance.terms or (self.is_complete and not self._has_bounds_to_state):
            return
        attempt, budget = self._attempt("steps", "values"), Budget(allowance.work)
        levels = Levels(attempt, budget, sums=self._drained_sums)
        useful = len(steps)

        def learns(take: Callable[[], object]) -> bool:
            nonlocal useful
            before = self._counts(), self.is_refuted, self.proof.none_lasts()
            take()
            if before == (self._counts(), self.is_refuted, self.proof.none_lasts()):
                return False
            useful = len(steps)
            return True

        def use(tactic: ByValues | Loop) -> None:
            if isinstance(tactic, Loop):
                self._by_signs("values", tactic)
            elif self._allows(tactic.when):
                with budget.at_most(tactic.work):
                    tactic.take(levels)

        tactics = [partial(use, tactic) for tactic in plan.BY_VALUES]
        last = partial(self.by_last_resort, self._best_view, "values")
        try:
            while not self.is_complete and (any(map(learns, tactics)) or learns(last)):
                pass
            may_trap = traps and self.views.is_autonomous and not self.hidden
            if may_trap and not (self.is_refuted or self.is_complete):
                budget.left = max(budget.left, budgets.SIDE_WORK)
                learns(lambda: attempt.first(trap_steps(levels)))
            budget.left = min(budget.left, budgets.SIDE_WORK)
            if self._has_bounds_to_state:
                take_last_bounds(levels)
        finally:
            self.further += steps[useful:]
            del steps[useful:]

    def by_last_resort(self, *views: str) -> None:
        for view in views or [self._best_view]:
            while not self.is_complete and self._use(
                self._attempt("steps", view), plan.LAST_RESORT
            ):
                self.by_signs()

    def expose_emptiness(self) -> None:
        """Try to show that no solution lasts. Each fate found so far would then be empty."""
        if self.proof.lasts() or not self.fragile or self.proof.none_lasts():
            return
        if limits.take_contradiction(self._attempt("steps", self._best_view), self.fragile):
            return
        if self._size > budgets.HOPELESS.terms:
            return
        steps, count = self.parts["steps"], len(self.parts["steps"])
        attempt = self._attempt("steps", "values")
        levels = Levels(attempt, Budget(budgets.SIDE_WORK))
        if limits.take_contradiction(attempt, self.fragile) or lyapunov.take_endless_fall(
            levels, self.fragile
        ):
            steps[count:count] = self.further  # it may rest on their numbers
            self.further = []

    def by_conjecture(self) -> None:
        attempt = self._attempt("steps", self._best_view)
        while not self.is_complete and stages.take_conjecture(attempt):
            self.by_signs()

    def running_out(self, first: Collection[str] = ()) -> list[Document]:
        """Return a step for each variable that is shown to reach zero from some starts."""
        if self.hidden or not self.fragile or "values" not in self._views_worth_trying:
            return []
        scratch, system = Proof(self.views, None), self.views.view("values", False)
        take = partial(scratch.take, "steps")
        attempt = Attempt(scratch.some_starts, system, self.deadline, take, [], "values")
        levels = Levels(attempt, Budget(budgets.SIDE_WORK))
        for name in sorted(self.fragile, key=lambda name: name not in first):
            if levels.budget.left > 0:
                attempt.first(runs_out_steps(levels, name))
        self.runs_out = bool(attempt.steps)
        return attempt.steps
