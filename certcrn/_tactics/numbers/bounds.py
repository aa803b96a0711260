"""Finding the level beyond which a sum has a sign, by the trusted estimates."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction

from ..._support.numbers import written
from ..._trusted.formulas.algebra import Box, Sum
from ..._trusted.formulas.estimates import Cuts
from ..._trusted.formulas.expressions import Obstacle
from ..._trusted.formulas.intervals import INFINITY, POSITIVE, Interval
from ..._trusted.rules.region import lasting_part
from ..._trusted.rules.steps import estimator_of
from ..._verdicts.certificate import Document
from ..attempt import Attempt
from .crossings import crossing
from .gauges import Reading
from .slopes import Form, Outline, Slopes

SignTest = Callable[[Interval], float]  # a margin, as in crossings.py, for a side of one species

FAR = 45  # levels are sought between 10^-FAR and 10^FAR
NEAR_ZERO, NEAR_INFINITY = Decimal(10) ** -FAR, Decimal(10) ** FAR
COARSE, FINE = 3, 14  # significant digits


class Budget:
    """Counts factors evaluated, so that an answer does not depend on the machine's speed."""

    def __init__(self, work: int) -> None:
        self.left = work

    @contextmanager
    def at_most(self, work: int) -> Iterator[None]:
        """Let the block see no more than this."""
        reserve = max(0, self.left - work)
        self.left -= reserve
        try:
            yield
        finally:
            self.left += reserve


def _slack(digits: int) -> float:
    """Return by how much the logarithm of a bound must move to be worth a step."""
    return 0.02 if digits == COARSE else 10.0 ** (1 - digits)


def cuts_as_json(cuts: Cuts) -> Document:
    return {"cuts": [[name, [written(Fraction(x)) for x in points]] for name, points in cuts]}


class Levels:
    """An attempt in the view "values", with its estimates and what it may still spend."""

    def __init__(
        self,
        attempt: Attempt,
        budget: Budget,
        slopes: Slopes | None = None,
        sums: Callable[[], list[dict[str, int]]] = list,
    ) -> None:
        self.attempt, self.facts, self.budget = attempt, attempt.facts, budget
        self.sums = sums  # gives the weights of the sums that are known to have drains
        self.estimator = estimator_of(attempt.system)
        self.slopes = slopes or Slopes(self.estimator)
        self._lasting: dict[object, list[Form]] = {}
        self.speed, self.reads = self.slopes.speed, self.slopes.reads

    def upstream(self, species: Iterable[str], most: int) -> list[str]:
        """Return the species and those that their derivatives read, nearest first."""
        found = dict.fromkeys(species)
        pending = list(found)
        for name in pending:
            for other in self.slopes.inputs(name) + self.slopes.partners.get(name, []):
                if other not in found and len(found) < most:
                    found[other] = None
                    pending.append(other)
        return pending

    def side(self, name: str) -> Interval:
        return self.facts.box.get(name, POSITIVE)

    def _box(self, reads: list[str], sides: dict[str, Interval]) -> Box | None:
        """Return the known box cut down to the sides, or None if that leaves nothing."""
        known, partners = (
            self.estimator.around({x: self.side(x) for x in reads}),
            self.slopes.partners,
        )
        box = {x: sides.get(x) or known[x] for x in reads}
        if linked := [x for name in sides for x in partners.get(name, ()) if x in box]:
            sizes = [len(partners[name]) for name in linked]  # each is solved for all the others
            self.budget.left -= sum(size * max(10, size) for size in sizes)
            box = self.estimator.within(self.estimator.around(self.facts.box), sides)
        is_empty = any(low > high for low, high in box.values())
        return None if is_empty else self.estimator.numbered(box)

    def least(self, s: Sum, cuts: Cuts, sides: dict[str, Interval]) -> Decimal:
        cells = math.prod(2 * len(points) + 2 for _, points in cuts)
        self.budget.left -= cells * min(5000, self.estimator.meaning.size(s))
        box = self._box(self.reads(s), sides)
        if box is not None and Outline(self.estimator.meaning, s).is_bottomless(box):
            return -INFINITY
        return INFINITY if box is None else self._estimate(s, box, cuts)

    def _estimate(self, s: Sum, box: Box, cuts: Cuts) -> Decimal:
        try:
            return self.estimator.least(s, box, cuts)
        except Obstacle:  # a power that is factored out may be beyond the limits
            return -INFINITY

    def sign_test(self, form: Form, name: str) -> SignTest:
        """Return a quick guess at the form's lower bound, with a species on a given side."""
        k, partners = self.estimator.number[name], self.slopes.partners.get(name, ())
        alone = not any(other in form.reads for other in partners)
        rest = self._box([other for other in form.reads if other != name], {})
        is_hopeless = alone and form.outline.rules_out(rest or {})
        reading, work = Reading({}, [k] if alone else form.node.leaves), form.size

        def margin(side: Interval) -> float:
            nonlocal work
            self.attempt.deadline.poll()
            self.budget.left -= work
            if rest is None or side.low > side.high:
                return math.inf
            work = form.size // 4  # from now on only a part moves
            if is_hopeless:
                return -math.inf
            box = {**rest, k: side} if alone else self._box(form.reads, {name: side})
            if box is None:
                return math.inf
            reading.move(box)
            if (guess := reading.least(form.node)) is not None:
                return guess
            least = self._estimate(form.s, box, form.cuts)
            return max(float(least), math.ulp(0)) if least > 0 else float(least)

        return margin

    def level(
        self, name: str, s: Sum, kind: str, upper: bool, digits: int
    ) -> tuple[Decimal, Cuts] | None:
        """Return a better level beyond which s is positive. The name and the kind fix the sum."""
        low, high = self.side(name)
        if high <= low or high < NEAR_ZERO:
            return None
        slack = _slack(digits)
        ends = [math.log10(low) if low > NEAR_ZERO else -FAR, min(FAR, math.log10(high))]
        good, bad = (ends[1] - slack, ends[0]) if upper else (ends[0] + slack, ends[1])
        if ends[1] - ends[0] < 2 * slack or not s:
            return None
        forms = self._forms(name, s, kind)
        sides = map(self.side, self.slopes.linked(name, forms[0].reads))
        question = forms[0], digits, self.facts.in_a_spell, *sides
        if question not in self.slopes.answers:  # sweeps and suppositions ask much of it again
            before, found = self.budget.left, self._sought(name, forms, upper, digits, good, bad)
            self.slopes.answers[question] = found, before - self.budget.left
            return found
        found, work = self.slopes.answers[question]
        self.budget.left -= work
        return found

    def _forms(self, name: str, s: Sum, kind: str) -> list[Form]:
        """What lasts of a sum changes only with the fates, and those change seldom."""
        facts = self.facts
        fates = len(facts.bounded), len(facts.surviving), len(facts.dying), len(facts.growing)
        if (forms := self._lasting.get((name, kind, fates))) is None:
            forms = self.slopes.shared_factorings(self.lasting_part(s), name, kind)
            self._lasting[name, kind, fates] = forms
        return forms

    def lasting_part(self, s: Sum) -> Sum:
        return lasting_part(self.facts, self.estimator, s)

    def _sought(
        self, name: str, forms: list[Form], upper: bool, digits: int, good: float, bad: float
    ) -> tuple[Decimal, Cuts] | None:
        (low, high), found = self.side(name), None
        start, end = (Decimal(f"{10**x:.{digits}e}") for x in (good, bad))
        grid, is_open = Context(digits), abs(bad) == FAR and not self.facts.in_a_spell
        for form in reversed(forms):  # the plainest is mostly as good, and much cheaper
            test = self.sign_test(form, name)

            def margin(level: Decimal, test: SignTest = test) -> float:
                return test(Interval(level, high) if upper else Interval(low, level))

            if abs(math.log10(start) - bad) > _slack(digits) and margin(start) > 0:
                if is_open and margin(end) > 0:
                    return None  # there is no best level, so this is a matter for another rule
                found = crossing(margin, start, end, digits), form.cuts
                start = grid.next_minus(found[0]) if upper else grid.next_plus(found[0])
        return found
