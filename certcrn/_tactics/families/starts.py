"""The search at the boundary: a species that runs out, or is trapped there."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from ..._support.numbers import written
from ..._trusted.formulas.algebra import scaled
from ..._trusted.formulas.intervals import ZERO, Interval
from ..._verdicts.certificate import Document
from .. import budgets
from ..faces import faces, may_vanish
from ..numbers.bounds import COARSE, Levels
from ..numbers.programs import trend
from .spells import consequences


def _box_as_json(box: dict[str, Interval]) -> Document:
    return {
        name: [written(Fraction(x)) if x.is_finite() else None for x in side]
        for name, side in box.items()
    }


def runs_out_steps(levels: Levels, name: str) -> Iterator[Document]:
    """Try states at which the species of one loss are plentiful, and all others scarce or not."""
    if (speed := levels.speed({name: 1})) is None:
        return
    k = levels.estimator.number[name]
    losses = [p for p, c in speed if c < 0 and dict(p).get(k, 0) <= 0]
    near = [s for s in levels.reads(speed) if s != name]
    fall = scaled(speed, -1)
    for plenty, few in ((0, 0), (3, 0), (3, -3), (12, -12), (30, -30)):
        for product in losses[:4]:
            large = levels.reads(((tuple(x for x in product if x[1] > 0), 1),))
            sizes = {s: Decimal(10) ** (plenty if s in large else few) for s in near}
            box = {s: Interval(x, x * Decimal("1.01")) for s, x in sizes.items()}
            box[name] = Interval(ZERO, Decimal(10) ** (2 * few - 12))
            if levels.budget.left > 0 and levels.least(fall, [], box) > 0:
                for other in levels.upstream(box, 2000):  # so that each speed is bounded
                    box.setdefault(other, Interval(Decimal(1), Decimal(2)))
                    levels.budget.left -= levels.estimator.meaning.size(
                        levels.speed({other: 1}) or ()
                    )
                yield {"rule": "runs_out", "species": name, "box": _box_as_json(box)}
                return


def trap_steps(outer: Levels) -> Iterator[Document]:
    """Guess the walls from where the species around a face would end up if it died out."""
    facts, system = outer.facts, outer.attempt.system
    hopeful = (face for face in faces(facts, system) if may_vanish(facts, system, face))
    for face in islice(hopeful, budgets.TRAP_FACES):
        if outer.budget.left <= 0:
            return
        guess = facts.copy()
        for name in face:
            guess.add_dying(name)
        levels = consequences(outer, face, guess)
        near = levels.upstream(face, len(face) + budgets.NEAR_SPECIES)
        # What would die out together with the face must be in it, or be walled in.
        whole = [name for name in near if name in levels.facts.dying]
        for species in [face, whole] if len(whole) > len(face) else [face]:
            if found := trend(levels, species, -1, [], COARSE):
                box = {name: levels.side(name) for name in near if name not in species}
                box |= {s: Interval(ZERO, Decimal("1e-20")) for s in box if s in levels.facts.dying}
                for walls in ({}, box):
                    yield {"rule": "trap", "weights": found["weights"], "box": _box_as_json(walls)}
