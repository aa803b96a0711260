"""The rules that use the parameters' values. Each shows that some derivative has a sign."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .. import checker
from ..checker import CertificateError, fields, require
from .algebra import Sum, dot, minus, number, plus, scaled
from .bounds import functional, is_linear, is_proportional
from .equations import members
from .estimates import Estimator, read_cuts
from .expressions import from_json
from .intervals import INFINITY, POSITIVE, ZERO, Interval, exactly
from .knowledge import HUGE, Knowledge
from .limits import escapes
from .terms import Vector
from .views import View

LYAPUNOV = ("weights", "linear", "logs", "cuts")


def estimator_of(known: Knowledge) -> Estimator:
    if not (isinstance(view := known.system, View) and view.meaning.values):
        raise CertificateError("the rule needs the view 'values'")
    return view.estimator


class Region:
    """Where the solution ends up, cut down to a box of the step's own."""

    def __init__(self, known: Knowledge, step: Any, box: Mapping[str, Interval]) -> None:
        self.known, self.estimator = known, estimator_of(known)
        self.cuts = read_cuts(step.get("cuts", []))
        both = self.estimator.within(known.box, box)
        self.is_empty = any(low > high for low, high in both.values())
        self.box = self.estimator.numbered(both)

    def least(self, s: Sum) -> Decimal:
        return INFINITY if self.is_empty else self.estimator.least(s, self.box, self.cuts)

    def require_positive(self, s: Sum) -> None:
        """Show that s is above some positive constant, from some time on."""
        lasting = self.estimator.lasting_part(self.known, s)
        require(self.least(lasting) > 0, "a derivative may have the wrong sign")

    def require_trend(self, sign: int, p: Vector, linear: Vector, logs: Vector) -> None:
        """Show that sign * (ln(p . x) + linear . x + logs . ln x) rises at a definite rate."""
        others = scaled(self.estimator.speed(linear, logs), sign)
        if not p:
            return self.require_positive(others)
        if len(p) == 1:
            return self.require_positive(plus(self.estimator.speed({}, {min(p): sign}), others))
        shares, rest = self.estimator.shares(scaled(self.estimator.speed(p, {}), sign), p)
        require(self.least(rest) >= 0, "a term that is no multiple of the species works against it")
        for name, share in shares.items():
            self.require_positive(plus(share, scaled(others, p[name])))


def _vectors(known: Knowledge, step: Any, *more: str) -> list[Vector]:
    fields(step, "the step", "rule", optional=LYAPUNOV + more)
    p, *rest = (checker.vector(step.get(k, {}), known.system.changers, k) for k in LYAPUNOV[:3])
    require(all(x > 0 for x in p.values()), "a functional needs positive weights")
    return [p, *rest]


def _may_rise(linear: Vector, logs: Vector, sign: int) -> tuple[set[str], set[str]]:
    """Return the species that make sign * (linear . x + logs . ln x) large when large, or small."""
    large = {s for s in {*linear, *logs} if sign * (linear.get(s) or logs[s]) > 0}
    return large, {s for s, q in logs.items() if sign * q < 0}


def _require_bounded(known: Knowledge, linear: Vector, logs: Vector, *signs: int) -> None:
    for large, small in (_may_rise(linear, logs, sign) for sign in signs):
        bounded = large <= known.upper and small <= known.lower
        require(bounded, "a part of the Lyapunov function may be unbounded")


def at_most(known: Knowledge, step: Any) -> None:
    form = ("levels",) if "levels" in step else ("level", "rate")
    _, weights, *given = fields(step, "the step", "rule", "weights", *form, optional=("cuts",))
    p, estimator = functional(weights, known.system.changers), estimator_of(known)
    require(not known.supposing or known.upper.issuperset(p), "a species may start too far away")
    fall = scaled(estimator.speed(p, {}), -1)
    if "levels" in step:
        levels = functional(given[0], p)
        require(p.keys() == levels.keys(), "each species needs a level")
        for name, x in levels.items():
            Region(known, step, {name: Interval(exactly(x).low, INFINITY)}).require_positive(fall)
        level = dot(p, levels)
    else:
        level, rate = map(checker.number, given)
        require(rate > 0, "the rate must be positive")
        gap = minus(number(level), estimator.form(p))
        Region(known, step, {}).require_positive(plus(fall, scaled(gap, rate)))
    floors = {name: Fraction(known.box.get(name, POSITIVE).low) for name in p}
    room = level - dot(p, floors)
    for name, x in p.items():
        known.narrow(name, Interval(ZERO, exactly(floors[name] + Fraction(room) / x).high))


def at_least(known: Knowledge, step: Any) -> None:
    names = ("rule", "weights", "level", "relative")
    _, weights, level, relative = fields(step, "the step", *names, optional=("cuts", "share"))
    p, level = functional(weights, known.system.changers), Fraction(checker.number(level))
    require(level > 0 and type(relative) is bool, "the level must be positive")
    region = Region(known, step, {s: Interval(ZERO, exactly(level / x).high) for s, x in p.items()})
    if relative:
        require(not known.supposing or known.lower & p.keys(), "a species may start too far away")
        region.require_trend(1, p, {}, {})
    else:
        share, estimator = checker.number(step.get("share", "0")), region.estimator
        require(share >= 0, "the share must not be negative")
        excess = plus(estimator.form(known.plentiful), number(-int(HUGE) * bool(known.plentiful)))
        region.require_positive(plus(estimator.speed(p, {}), scaled(excess, -share)))
    known.survives(p)
    if len(p) == 1:
        known.narrow(min(p), Interval(exactly(level / p[min(p)]).low, INFINITY))


def identity(known: Knowledge, step: Any) -> None:
    """A hidden species and the species in its formula bound each other."""
    name, estimator = fields(step, "the step", "rule", "species")[1], estimator_of(known)
    require(type(name) is str and name in estimator.relations, "it is no hidden species")
    for other, side in estimator.related(name, known.box).items():
        known.narrow(other, side)


def below_threshold(known: Knowledge, step: Any) -> None:
    p, linear, logs = _vectors(known, step)
    require(p, "a functional needs positive weights")
    _require_bounded(known, linear, logs, -1, *[1] * known.supposing)
    require(not known.supposing or known.upper.issuperset(p), "a species may start too far away")
    Region(known, step, {}).require_trend(-1, p, linear, logs)
    for name in p:
        known.dies(name)
        if not known.supposing:  # it decays exponentially, so each power of it is integrable
            known.add_integrable([{name: Fraction(1, 100)}])


def runaway(known: Knowledge, step: Any) -> None:
    p, linear, logs = _vectors(known, step)
    Region(known, step, {}).require_trend(1, p, linear, logs)
    large, small = _may_rise(linear, logs, 1)
    escapes(known, large | {*p}, small)


def first_integral(known: Knowledge, step: Any) -> None:
    """Each coefficient may be multiplied by a formula, a product of powers of parameters."""
    p, linear, logs = _vectors(known, step, "factors")
    require(not p, "a first integral has no weights")
    _require_bounded(known, linear, logs, -1)
    region, summands = Region(known, step, {}), []
    meaning, count = region.estimator.meaning, len(linear) + len(logs)
    formulas = checker.items(step.get("factors", [["number", "1"]] * count), "the factors")
    require(len(formulas) == count, "each coefficient needs a factor")
    own: list[tuple[Vector, Vector]] = [({s: linear[s]}, {}) for s in sorted(linear)] + [
        ({}, {s: logs[s]}) for s in sorted(logs)
    ]
    for coefficient, formula in zip(own, formulas, strict=True):
        factor = meaning.of(from_json(formula, meaning.equations.parameters))
        require(len(factor) == 1 == meaning.sign(factor), "a factor is not a positive constant")
        summands.append(scaled(region.estimator.speed(*coefficient), -factor[0][1], factor[0][0]))
    require(region.least(plus(*summands)) >= 0, "it may increase")
    large, small = _may_rise(linear, logs, 1)
    known.upper |= large
    known.lower |= small
    known.uniform = False


def supposing_rare(known: Knowledge, species: Vector) -> Knowledge:
    """Return what is known at the end of a long spell in which the species are rare."""
    supposed = known.copy()
    supposed.supposing = True
    for name in species:
        supposed.dies(name)
    return supposed


def above_threshold(known: Knowledge, step: Any, run: Callable[[Knowledge, Any], None]) -> None:
    p, linear, logs = _vectors(known, step, "steps")
    require(p, "a functional needs positive weights")
    _require_bounded(known, linear, logs, -1, 1)
    supposed = supposing_rare(known, p)
    for term in (term for term in known.changing(p) if dot(p, term.change) < 0):
        slow = any(is_proportional(supposed, term, name) for name in p)
        require(slow, f"{term.reaction[:80]!a} may take the species faster than exponentially")
    run(supposed, step.get("steps", []))
    supposed.system = known.system
    Region(supposed, step, {}).require_trend(1, p, linear, logs)
    known.survives(p)


def supposing_plenty(known: Knowledge, p: Vector) -> Knowledge:
    """Return what is known at the end of a long spell in which p . x is large."""
    supposed = known.copy()
    supposed.supposing, supposed.plentiful = True, p
    if len(p) == 1:
        supposed.grows(min(p))
    return supposed


def feedback(known: Knowledge, step: Any, run: Callable[[Knowledge, Any], None]) -> None:
    _, weights, steps = fields(step, "the step", "rule", "weights", "steps", optional=("cuts",))
    p = functional(weights, known.system.changers)
    supposed = supposing_plenty(known, p)
    for term in (term for term in known.changing(p) if dot(p, term.change) > 0):
        require(
            is_linear(supposed, term, p), f"{term.reaction[:80]!a} may grow faster than linearly"
        )
    run(supposed, steps)
    supposed.system = known.system
    Region(supposed, step, {}).require_trend(-1, {}, p, {})
    known.upper.update(p)


def wall(known: Knowledge, step: Any) -> None:
    """This rule is for a bounded interval of time, where there is no box."""
    _, name, level = fields(step, "the step", "rule", "species", "level", optional=("cuts",))
    members([name], known.system.changers, "it")
    require(checker.number(level) > 0, "the level must be positive")
    side = Interval(ZERO, exactly(checker.number(level)).high)
    Region(known, step, {name: side}).require_trend(1, {}, {name: 1}, {})
    known.lower.add(name)


# The last two rules are about some starts. They use nothing that is known of the long run.


def _walls(known: Knowledge, value: Any) -> dict[str, Interval]:
    require(type(value) is dict, "a box must be an object")
    box = {}
    for name in members([*value], known.system.changers, "a box"):
        low, high = checker.pairs([value[name]], "a side")[0]
        top = INFINITY if high is None else exactly(checker.number(high)).low
        box[name] = Interval(exactly(checker.number(low)).low, top)
        require(0 <= box[name].low < top, "a side of the box is empty")
    return box


def trap(known: Knowledge, step: Any) -> None:
    _, weights, box = fields(step, "the step", "rule", "weights", "box", optional=("cuts",))
    p, box = functional(weights, known.system.changers), _walls(known, box)
    require(p.keys().isdisjoint(box), "a species that decays has a side of the box")
    inside = supposing_rare(Knowledge(known.system, known.poll), p)
    for name, side in box.items():
        inside.narrow(name, side)
    for name, side in box.items():
        for sign, wall in zip((1, -1), side, strict=True):
            if 0 < wall < INFINITY:
                Region(inside, step, {name: Interval(wall, wall)}).require_trend(
                    1, {}, {name: sign}, {}
                )
    Region(inside, step, {}).require_trend(-1, p, {}, {})
    known.failing.update(p)


def runs_out(known: Knowledge, step: Any) -> None:
    _, name, box = fields(step, "the step", "rule", "species", "box")
    box, estimator = _walls(known, box), estimator_of(known)
    require(type(name) is str and name in box and not box[name].low, "the box must reach zero")
    require(estimator.meaning.setters.keys().isdisjoint(box), "an event moves one of the species")
    for other in box:
        low, high = estimator.enclose(estimator.speed({other: 1}, {}), estimator.numbered(box))
        if other == name:
            require(high < 0, "the species may not fall")
        else:
            require(low.is_finite() and high.is_finite(), "a speed may be unbounded in the box")
    known.failing.add(name)
