"""The order in which the rules are tried on one model, for one range of its parameters.

Signs come before values, and bounds that hold for a whole class before those that do not.
"""

from collections.abc import Callable, Sequence
from functools import partial

from .._support.deadline import Deadline
from .._support.numbers import coprime
from .._trusted.equations import Equations
from .._trusted.proof import Proof
from .._trusted.views import VIEWS, Views
from .._verdicts.certificate import Document
from ..checker import number
from . import signs
from .attempt import Attempt
from .drains import conservation_steps, drain_steps
from .lasting import prove_lasting
from .numbers.failures import runs_out_steps, trap_steps
from .numbers.levels import Budget, Levels
from .numbers.thresholds import Thresholds
from .siphon_search import take_survivors
from .stages import Prover

OPEN_WORK, ANSWERED_WORK = 60_000, 8_000  # with values, before and after there is a conclusion
MAX_STAGE = 400  # terms, beyond which the theorems on stages are not tried for a fate


class Strategy:
    def __init__(self, equations: Equations, hidden: Document | None, deadline: Deadline) -> None:
        self.hidden, self.deadline, self.searching = hidden, deadline, True
        self.views = views = Views(equations, self._poll)
        self.proof = Proof(views, hidden)
        self.known, self.species = self.proof.known, views.equations.species
        self.parts: dict[str, list[Document]] = {"lasting": [], "staying": [], "steps": []}
        self.further: list[Document] = []  # steps that add numbers, and nothing else

    def _poll(self) -> None:
        if self.searching:
            self.deadline.poll()

    def _views(self, late: bool, names: Sequence[str] = VIEWS) -> list[str]:
        """Return those of the views that differ from the one before."""
        keys = {name: {t.key() for t in self.views.view(name, late).terms} for name in names}
        return [
            b for a, b in zip([None, *names], names, strict=False) if not a or keys[a] != keys[b]
        ]

    def _attempt(self, part: str, view: str) -> Attempt:
        known = {"lasting": self.proof.lasting, "staying": self.proof.staying}.get(part, self.known)
        known.system = self.views.view(view, part == "steps")
        take = partial(self.proof.take, part)
        return Attempt(known, self.deadline, take, self.parts[part], view)

    def prove_lasting(self, theorems: bool = False, conjecture: bool = False) -> None:
        """A finer view is kept only if it finishes the proof."""
        proof, steps = self.proof, self.parts["lasting"]
        prove_lasting(self._attempt("lasting", "laws"), theorems, conjecture)
        for view in self._views(False)[1:] if proof.lasting.unsettled() else ():
            before, count = proof.lasting.copy(), len(steps)
            prove_lasting(self._attempt("lasting", view), theorems, conjecture)
            if not proof.lasting.unsettled():
                break
            proof.lasting = before
            del steps[count:]

    def prove_staying(self) -> None:
        for view in VIEWS:
            if self.proof.loose():
                prove_lasting(self._attempt("staying", view))

    @property
    def is_refuted(self) -> bool:
        return self.proof.is_refuted()

    @property
    def is_complete(self) -> bool:
        known = self.known
        unsettled = {*known.unsettled()} & {*self.views.equations.variables}
        return unsettled <= known.zero | known.infinite or known.is_absurd()

    def _repeat(self, *tactics: Callable[[], object]) -> bool:
        """Run the first tactic that helps, again and again."""
        helped = False
        while not self.is_complete and any(tactic() for tactic in tactics):
            helped = True
        return helped

    def _refute(self, attempt: Attempt) -> None:
        if not self.is_refuted and not self.is_complete:
            attempt.first(signs.no_balance_steps(attempt, self.species))

    def _uniformly(self, attempt: Attempt, prover: Prover) -> bool:
        def stages() -> bool:
            small = len(self.known.changing(self.known.unsettled())) <= MAX_STAGE
            return small and attempt.first(prover.permanent_stages())

        return self._repeat(
            lambda: attempt.every(prover.inflows()),
            lambda: attempt.first(drain_steps(attempt)),
            lambda: attempt.every(
                signs.common_factor_steps(attempt, ("bounded", "survives"), True)
            ),
            lambda: not self.is_refuted and take_survivors(attempt, uniform=True),
            stages,
        )

    def _limits(self, attempt: Attempt) -> bool:
        return self._repeat(
            lambda: attempt.every(signs.used_up_steps(attempt)),
            lambda: attempt.every(signs.common_factor_steps(attempt, ("dies out", "grows"), True)),
            lambda: attempt.first(signs.starved_steps(attempt)),
            lambda: signs.take_spent(attempt),
            lambda: attempt.every(signs.spared_steps(attempt)),
            lambda: attempt.every(signs.piles_up_steps(attempt)),
        )

    def _by_signs(self, view: str, uniform: bool) -> bool:
        """Use the rules of signs in a view. Those that cost uniformity wait, if asked to."""
        attempt = self._attempt("steps", view)
        prover, before = Prover(attempt), len(attempt.steps)
        self._refute(attempt)
        prover.take_constants()
        attempt.every(conservation_steps(attempt))
        self._uniformly(attempt, prover)
        while (not uniform or self.is_refuted) and not self.is_complete:
            helped = self._limits(attempt)
            helped |= attempt.every(
                signs.common_factor_steps(attempt, ("bounded", "survives"), False)
            )
            helped |= not self.is_complete and take_survivors(attempt, uniform=False)
            if not (helped or attempt.first(prover.persistent_stages(siphons=False))):
                break
            self._uniformly(attempt, prover)
        self._refute(attempt)
        return len(attempt.steps) > before

    def by_signs(self) -> None:
        views = self._views(True, VIEWS[:2])
        for view in views:
            if not self.is_complete and not (self.is_refuted and view != views[-1]):
                self._by_signs(view, uniform=True)
        if not self.is_complete and not self.is_refuted:
            self._by_signs(views[-1], uniform=False)

    def _functionals(self) -> list[dict[str, int]]:
        """Return the functionals that have drains, and the plain sums of their species."""
        drained = [step["weights"] for step in self.parts["steps"] if step["rule"] == "drain"]
        found = [coprime({s: number(x) for s, x in weights.items()}) for weights in drained]
        found = [dict.fromkeys(p, 1) for p in found] + found
        return [p for k, p in enumerate(found) if p not in found[:k]]

    def _sweep(self, levels: Levels) -> None:
        order = levels.upstream(self.known.unsettled(), 10**6)[::-1] or self.known.system.species
        levels.sweep(order)
        for _ in range(3):
            if sum(map(levels.bound_functional, self._functionals())):
                levels.sweep(order)

    def _facts(self) -> tuple[int, ...]:
        known = self.known
        sets = (known.upper, known.lower, known.zero, known.infinite, known.failing)
        return *map(len, sets), len({*known.sums}), self.is_refuted, known.is_absurd()

    def by_values(self, traps: bool) -> None:
        """Go on until nothing new is learnt, then set aside the steps that only added numbers."""
        steps = self.parts["steps"]
        budget = Budget(ANSWERED_WORK if self.is_refuted or self.is_complete else OPEN_WORK)
        attempt = self._attempt("steps", "values")
        levels = Levels(attempt, budget)
        useful, facts = len(steps), self._facts()

        def learnt(*_: object) -> bool:
            nonlocal useful, facts
            if self._facts() == facts:
                return False
            useful, facts = len(steps), self._facts()
            return True

        try:
            if not self.is_complete and "values" in self._views(True, VIEWS[1:]):
                learnt(self._by_signs("values", uniform=True))
            while not self.is_complete:
                search = Thresholds(self.proof, levels, self._functionals())
                self._sweep(levels)
                if not (
                    learnt()
                    or learnt(search.take_extinctions(levels))
                    or learnt(attempt.every(search.runaway_steps(self.is_refuted)))
                    or learnt(search.take_invasion())
                    or (not self.is_refuted and learnt(self._by_signs("values", uniform=False)))
                    or learnt(attempt.first(search.first_integral_steps()))
                ):
                    break
                learnt(self._by_signs("values", uniform=True))
            traps &= self.views.is_autonomous and not self.hidden
            if traps and not (self.is_refuted or self.is_complete):
                budget.left = max(budget.left, ANSWERED_WORK)
                learnt(attempt.first(trap_steps(Thresholds(self.proof, levels, []))))
            budget.left = min(budget.left, ANSWERED_WORK)
            if not self.known.is_absurd():
                levels.sweep(self.known.system.species)
                if sum(map(levels.bound_functional, self._functionals())):
                    levels.sweep(self.known.system.species)
        finally:
            self.further += steps[useful:]
            del steps[useful:]

    def by_conjecture(self) -> None:
        attempt = self._attempt("steps", self._views(True, VIEWS[:2])[-1])
        while not self.is_complete and attempt.first(Prover(attempt).permanent_stages(True)):
            self.by_signs()

    def running_out(self) -> list[Document]:
        """Return a step for each variable that is shown to reach zero from some starts."""
        known = self.proof.lasting.copy()
        names = [name for name in known.system.species if name not in known.lower]
        if self.hidden or not names:
            return []
        known.system, known.box = self.views.view("values", False), {}
        scratch = Proof(self.views, None)
        attempt = Attempt(known, self.deadline, partial(scratch.take, "steps"), [], "values")
        levels = Levels(attempt, Budget(0))
        for name in names:
            attempt.first(runs_out_steps(levels, name))
        return attempt.steps
