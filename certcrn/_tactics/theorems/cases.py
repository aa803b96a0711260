"""Finding the cases of a theorem: search at one point after another, then tidy what was found."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from random import Random
from typing import NamedTuple

from ..._trusted.formulas.expressions import Expr
from ..._trusted.theorems.cases import Argument, Point, Split, branches
from ..._trusted.theorems.ledger import Ledger, difference
from ..._trusted.theorems.proof import FormulaProof
from ..._trusted.theorems.steps import Equal, Steps
from ...checker import CertificateError
from .arguments import Claims, limits_of, pruned, shows, with_epsilon
from .constants import Condition
from .effort import Spent
from .lasting import prove_lasting
from .position import Position, Quantity
from .samples import meets, moved_into, sample_at
from .strategy import advance, find_limits, is_complete

MAX_SEARCHES = 24  # two strains take five, and two competitors in a chemostat a dozen
MAX_CONDITIONS = 4  # a case with more is an accident of its proof, and no theorem to publish
TIDYING_WORK = 200_000  # on one case's conditions, even when the search has used up its own
# A cell holds the points that lie on the same side of each inequality that has come up.
MAX_FRUITLESS = 2  # searches in one cell that leave a species undecided, before it is left open


class Leaf(NamedTuple):
    """A case: its conditions, what is shown under them and how, and the cloud's points in it."""

    conditions: tuple[Expr, ...]
    argument: Argument
    claims: Claims
    points: frozenset[int]


class Explorer:
    def __init__(
        self,
        start: FormulaProof,
        lasting: Position,
        long_run: Position,
        region: list[Quantity],
        required: tuple[Expr, ...],
        cloud: list[Point],
    ) -> None:
        self.start, self.lasting, self.long_run = start, lasting, long_run
        self.region, self.required, self.cloud = region, required, cloud
        self.calculus = start.long_run.calculus
        self.given = len(long_run.constants.conditions)
        self._inside: dict[Expr, list[bool]] = {}
        self.lasts = False

    def common(self) -> Argument:
        """Show what needs no condition. The cases go on from there."""
        self.lasts = prove_lasting(self.lasting, self.region, False)
        if not self.lasts:
            return Argument()
        with suppress(Spent):
            advance(self.long_run, False)
        return self._argument(self.lasting, self.long_run, "#first")

    @staticmethod
    def _argument(lasting: Position, long_run: Position, epsilon: str) -> Argument:
        first, second = (
            with_epsilon((*x.sound_lemmas(), *x.steps), x.constants.small, epsilon)
            for x in (lasting, long_run)
        )
        return Argument(first, second)

    def points(self, conditions: tuple[Expr, ...]) -> frozenset[int]:
        inside = frozenset(range(len(self.cloud)))
        for condition in conditions:
            met = self._inside.setdefault(condition, [])
            met += [meets(self.calculus, (condition,), point) for point in self.cloud[len(met) :]]
            inside = frozenset(k for k in inside if met[k])
        return inside

    def _look_across(self, point: Point, conditions: tuple[Expr, ...]) -> None:
        """Add a point just beyond each boundary of a case, where the cloud has none."""
        for condition in conditions:
            others = tuple(x for x in conditions if x != condition)
            if not self.points((*others, beyond := _opposite(condition))):
                kept = (*self.required, *others)
                moved = moved_into(self.calculus, point, beyond, kept, Random(0))
                self.cloud += [] if moved is None else [moved]

    def left_open(self, leaves: list[Leaf]) -> tuple[Expr, ...]:
        """Describe the surroundings of a point that no case holds, if the cloud has one."""
        uncovered = self.points(()).difference(*(leaf.points for leaf in leaves))
        if not uncovered:
            return ()
        conditions = dict.fromkeys(x for leaf in leaves for x in leaf.conditions)
        sides = tuple(_opposite(x) for x in conditions if min(uncovered) not in self.points((x,)))
        for side in sides:
            fewer = tuple(x for x in sides if x != side)
            if all(any(_opposite(x) in fewer for x in leaf.conditions) for leaf in leaves):
                sides = fewer
        return sides

    def _search_at(self, common: FormulaProof, point: Point) -> tuple[Leaf | None, bool]:
        """Return the case that holds the point, and whether it decides each species."""
        constants = self.long_run.constants.copy(sample_at(self.long_run.field, point))
        lasting = self.lasting.inner(constants=constants)
        if not self.lasts:
            lasting.steps = list(self.lasting.steps)
            if not prove_lasting(lasting, self.region, True):
                return None, False
        position = self.long_run.inner(constants=lasting.constants.copy())
        position.steps = [] if self.lasts else list(self.long_run.steps)
        with suppress(Spent):
            is_stuck = self.lasts and constants.sample == self.long_run.constants.sample
            advance(position, True, is_stuck)
            if is_complete(position):
                find_limits(position)
        assumed = position.constants.conditions[self.given :]
        argument = self._argument(lasting, position, "#second")
        conditions = tuple(condition.inequality for condition in assumed)
        try:
            (end,) = branches(common.under(conditions), argument)
        except CertificateError:
            return None, False
        claims = Claims.of(end, limits_of(position))
        argument = shortened(common.under(conditions), argument, claims)
        with position.effort.besides(TIDYING_WORK):
            conditions, argument = self._fewest(common, position, assumed, argument, claims)
        return Leaf(conditions, argument, claims, self.points(conditions)), is_complete(position)

    def _fewest(
        self,
        common: FormulaProof,
        position: Position,
        assumed: list[Condition],
        argument: Argument,
        claims: Claims,
    ) -> tuple[tuple[Expr, ...], Argument]:
        """Drop each condition that is not needed, or that the others can be shown to imply."""
        kept, constants = list(assumed), position.constants
        for condition in assumed:
            others = [x for x in kept if x is not condition]
            inequalities = tuple(x.inequality for x in others)
            if shows(common, inequalities, argument, claims):
                kept = others
                continue
            assert isinstance(condition.inequality, tuple)
            _, low, high = condition.inequality
            slack = difference(high, low)
            ratio = position.field.ratio(position.field.terms(slack))
            if (
                proof := constants.proof(ratio, [*constants.conditions[: self.given], *others])
            ) is not None:
                step = Equal(slack, proof)
                derived = Argument(
                    (step, *argument.lasting) if argument.lasting else (), (step, *argument.steps)
                )
                if shows(common, inequalities, derived, claims):
                    kept, argument = others, derived
        return tuple(x.inequality for x in kept), argument

    def _next_point(self, found: list[Leaf], whole: list[Leaf], fruitless: list[int]) -> int | None:
        """Choose an open point, in the cell that has had the fewest fruitless searches."""
        sides = [self.points((x,)) for leaf in found for x in leaf.conditions]

        def cell(k: int) -> tuple[bool, ...]:
            return tuple(k in side for side in sides)

        tries = Counter(map(cell, fruitless))
        points = self.points(()).difference(fruitless, *(self.points(x.conditions) for x in whole))
        patience = MAX_FRUITLESS if sides else 2 * MAX_FRUITLESS
        hopeful = [k for k in sorted(points) if tries[cell(k)] < patience]
        return min(hopeful, key=lambda k: tries[cell(k)], default=None)

    def leaves(self, common: FormulaProof) -> list[Leaf]:
        found: list[Leaf] = []
        whole: list[Leaf] = []
        fruitless: list[int] = []
        for _ in range(MAX_SEARCHES):
            k = self._next_point(found, whole, fruitless)
            if k is None or self.long_run.effort.left < 0:
                break
            try:
                leaf, is_whole = self._search_at(common, self.cloud[k])
            except Spent:
                break
            if leaf is not None and len(leaf.conditions) > MAX_CONDITIONS:
                leaf = None
            if leaf is not None:
                found.append(leaf)
                self._look_across(self.cloud[k], leaf.conditions)
            if leaf is not None and is_whole and k in self.points(leaf.conditions):
                whole.append(leaf)
            else:
                fruitless.append(k)
        found = [leaf._replace(points=self.points(leaf.conditions)) for leaf in found]
        return _widest([*found, *self._merged(common, found)])

    def _merged(self, common: FormulaProof, leaves: list[Leaf]) -> Iterator[Leaf]:
        """Join cases with the same fates that lie on the two sides of an inequality."""
        known = {frozenset(leaf.conditions) for leaf in leaves}
        pending = list(leaves)
        for _ in range(len(leaves)):
            joined = None
            for a, b in permutations(pending, 2):
                for condition in a.conditions if a.claims.fates == b.claims.fates else ():
                    opposite = _opposite(condition)
                    others = tuple(
                        x
                        for x in dict.fromkeys((*a.conditions, *b.conditions))
                        if x not in (condition, opposite)
                    )
                    if joined or opposite not in b.conditions or frozenset(others) in known:
                        continue
                    argument = Argument(split=Split(condition, a.argument, b.argument))
                    claims = a.claims._replace(
                        limits=tuple(x for x in a.claims.limits if x in b.claims.limits)
                    )
                    if self.points(others) and shows(common, others, argument, claims):
                        joined = Leaf(others, argument, claims, self.points(others))
            if joined is None:
                return
            known.add(frozenset(joined.conditions))
            pending.append(joined)
            yield joined


def _opposite(condition: Expr) -> Expr:
    assert isinstance(condition, tuple)
    return "<", condition[2], condition[1]


def _says_as_much(a: Claims, b: Claims) -> bool:
    implied = {
        "persists": ("bounded", "survives"),
        "dies out": ("bounded",),
        "grows": ("survives",),
    }
    return all(
        fate in ("unknown", a.fates[s], *implied.get(a.fates[s], ())) for s, fate in b.fates.items()
    )


def _widest(leaves: list[Leaf]) -> list[Leaf]:
    """Drop each case whose points all lie in others that say as much, the narrowest first."""
    kept = [leaf for leaf in leaves if leaf.points]
    for leaf in sorted(kept, key=lambda leaf: (len(leaf.points), -len(leaf.conditions))):
        others = [x.points for x in kept if x is not leaf and _says_as_much(x.claims, leaf.claims)]
        if leaf.points <= frozenset().union(*others):
            kept = [x for x in kept if x is not leaf]
    return kept


def shortened(proof: FormulaProof, argument: Argument, claims: Claims) -> Argument:
    """Prune an argument that has no split."""

    def lasts(ledger: Ledger) -> bool:
        return FormulaProof(ledger, proof.long_run, proof.region).lasts()

    lasting: Steps = pruned(proof.lasting, argument.lasting, lasts)
    after = proof.under(())
    after.take(lasting, ())

    def is_enough(ledger: Ledger) -> bool:
        return claims.are_shown_by(FormulaProof(after.lasting, ledger, proof.region))

    return Argument(lasting, pruned(proof.long_run, argument.steps, is_enough))
