"""The search's quick ways, held against the plain ones on seeded random cases."""

import math
import random
from collections import Counter
from decimal import Context, Decimal
from fractions import Fraction
from itertools import pairwise

import pytest

from certcrn import parse_model
from certcrn._search import cbc, linear
from certcrn._search.simplex import Row
from certcrn._support.deadline import Deadline
from certcrn._support.numbers import coprime, dot
from certcrn._tactics.cones import Cone
from certcrn._tactics.faces import may_invade
from certcrn._tactics.numbers.bounds import NEAR_INFINITY, NEAR_ZERO
from certcrn._tactics.numbers.crossings import crossing
from certcrn._tactics.numbers.gauges import Reading
from certcrn._tactics.numbers.slopes import Slopes
from certcrn._tactics.trails import Trail
from certcrn._trusted.formulas.algebra import collect, ordered
from certcrn._trusted.formulas.intervals import INFINITY, Interval
from certcrn._trusted.formulas.terms import TIME
from certcrn._trusted.formulas.views import Views
from certcrn._trusted.replay.proof import Proof
from certcrn._trusted.rules.clauses import Clauses

from ..dynamics.test_fate_properties import random_equations


def random_cone(rng):
    """Draw short vectors, many with their opposites, as reversible reactions give."""
    names, vectors = list("ABCDEFGH")[: rng.randint(2, 8)], []
    for _ in range(rng.randint(1, 9)):
        entries = (-2, -1, -1, 1, 1, 3, Fraction(-1, 2))
        vector = {s: rng.choice(entries) for s in rng.sample(names, rng.randint(1, len(names[:3])))}
        vectors += [vector] + [{s: -2 * x for s, x in vector.items()}] * (rng.random() < 0.4)
    return names, vectors, rng.random() < 0.2, [s for s in names if rng.random() < 0.3]


def plainly_positive(names, vectors, equal, free, wanted):
    def row(vector, sign):
        return coprime({names.index(s): sign * x for s, x in vector.items()})

    rows = [Row(row(v, -1), 0, equal) for v in vectors] + [Row(row(wanted, 1), 1)]
    signed = {k for k, name in enumerate(names) if name not in free}
    return linear.solution(rows, signed, Deadline(None)) is not None


@pytest.mark.parametrize("seed", range(6))
def test_a_presolved_cone_has_the_functionals_of_the_plain_one(seed):
    rng, found = random.Random(seed), 0
    for _ in range(100):
        names, vectors, equal, free = case = random_cone(rng)
        cone = Cone(names, vectors, equal, Deadline(None), free)
        wanted = [{s: -x for s, x in v.items()} for v in vectors]
        wanted += [{name: 1} for name in names if name not in free]
        widest, other = cone.widest(wanted), {name: rng.choice((-1, 1, 2)) for name in names}
        assert [dot(widest, v) > 0 for v in wanted] == [plainly_positive(*case, v) for v in wanted]
        p = cone.positive_on(other)
        assert (p is not None) == plainly_positive(*case, other)
        assert p is None or dot(p, other) > 0
        for q in (widest, p or {}):
            assert all(x > 0 or name in free for name, x in q.items())
            assert all(dot(q, v) == 0 if equal else dot(q, v) <= 0 for v in vectors)
        found += p is not None
    assert 20 < found < 90


def test_a_chain_of_reversible_steps_needs_no_pivot():
    names = [f"X{k}" for k in range(500)]
    steps = [{a: x, b: -x} for a, b in pairwise(names) for x in (1, -1)]
    cone = Cone(names, steps, False, Deadline(None))
    assert cone.widest({name: 1} for name in names) == dict.fromkeys(names, 1)
    assert cone._system.work == 0


def test_a_chain_of_one_way_steps_needs_few_programs(monkeypatch):
    names, programs, point = [f"X{k}" for k in range(80)], [], linear.System.point
    monkeypatch.setattr(linear.System, "point", lambda *x: programs.append(x) or point(*x))
    losses = [{a: 1, b: -1} for a, b in pairwise(names)] + [{names[-1]: 1}]
    cone = Cone(names, ({s: -x for s, x in v.items()} for v in losses), False, Deadline(None))
    p = cone.widest(losses)
    assert all(dot(p, loss) > 0 for loss in losses)
    assert len(programs) < 40


def test_only_an_impatient_search_gives_up(monkeypatch):
    def no_solver(*_, **__):
        raise cbc.NotSolved

    monkeypatch.setattr(cbc, "ask", no_solver)
    for name in ("FIRST_ALLOWANCE", "LAST_ALLOWANCE"):
        monkeypatch.setattr(linear, name, -1)
    case = "ABC", [{"A": 1, "B": -1}, {"B": 1, "C": -2}], False, Deadline(None)
    assert Cone(*case, patient=False).positive_on({"A": 1}) is None
    assert Cone(*case).positive_on({"A": 1})["A"] > 0


def slopes_of(text):
    views = Views(parse_model(text)._kinetics().equations, lambda: None)
    return Slopes(views.view("values", True).estimator)


def random_side(rng):
    low, high = sorted(Decimal(f"{rng.uniform(1, 9):.2f}e{rng.randint(-3, 2)}") for _ in "ab")
    return Interval(rng.choice([low, low, Decimal(0)]), rng.choice([high, high, INFINITY]))


@pytest.mark.parametrize("extra", ["0", "exp(-X)*X^(1/2)", "(X - 2)^2/(1 + X^4)", "min(X, 3) - 1"])
def test_a_guess_at_a_sign_is_the_trusted_sign(extra):
    rng, answers = random.Random(0), []
    for seed in range(40):
        slopes = slopes_of(random_equations(seed).replace("= 0", f"= {extra}", 1))
        estimator = slopes.estimator
        for name, k in estimator.number.items():
            for form in (x for s in slopes.of(name)[:3] for x in slopes.factorings(s, name)):
                box = {j: random_side(rng) for j in estimator.number.values()}
                reading = Reading(box, [k])
                for _ in range(4):
                    box = {**box, k: random_side(rng)}
                    reading.move(box)
                    least = reading.least(form.node)
                    answers.append(guess := None if least is None else least > 0)
                    assert guess in (None, estimator.least(form.s, box, form.cuts) > 0)
    assert answers.count(None) < len(answers) / 10 < answers.count(True)


@pytest.mark.parametrize(
    ("law", "side"),
    [
        ("0.3 - 3*X", ("0.05", "0.1")),  # in floating point, 3 * 0.1 is not 0.3
        ("X^9 - X^10", ("1e-45", "1e-44")),
        ("1e-400 - 1e-401*X", ("1", "2")),
    ],
)
def test_there_is_no_guess_where_rounding_would_decide(law, side):
    slopes = slopes_of(f"X' = {law}")
    box = slopes.estimator.numbered({"X": Interval(*map(Decimal, side))})
    assert Reading(box, []).least(slopes.form(slopes.of("X").rise, []).node) is None


@pytest.mark.parametrize("extra", ["0", "exp(-X)*X^(1/2)", "-X/(1 + X^2)", "-X*ln(X)"])
def test_an_outline_rules_out_no_sum_that_is_positive(extra):
    rng, outcomes = random.Random(0), Counter()
    for seed in range(60):
        slopes = slopes_of(random_equations(seed).replace("= 0", f"= {extra}", 1))
        estimator = slopes.estimator
        for name in estimator.number:
            for form in (x for s in slopes.of(name)[:3] for x in slopes.factorings(s, name)):
                box = {k: random_side(rng) for k in estimator.number.values()}
                least = estimator.least(form.s, box, form.cuts)
                assert least <= 0 or not form.outline.rules_out(box)
                assert least.is_infinite() or not form.outline.is_bottomless(box)
                outcomes.update(ruled_out=form.outline.rules_out(box), positive=least > 0)
    assert min(outcomes.values()) > 30


MARGINS = {
    "linear": lambda x, root: x - root,
    "saturating": lambda x, root: x / (1 + x) / root * (1 + root) - 1,
    "steep": lambda x, root: min(x / root, 1e30) ** 8 - 1,
    "a sign alone": lambda x, root: math.inf if x > root else -math.inf,
}


@pytest.mark.parametrize("shape", MARGINS)
@pytest.mark.parametrize("side", [1, -1])
def test_a_crossing_is_the_last_short_number_that_works(shape, side):
    rng, grid = random.Random(0), Context(3)
    for _ in range(200):
        root, tried = 10 ** rng.uniform(-30, 5), []

        def margin(level, root=root, tried=tried):
            tried.append(level)
            return side * MARGINS[shape](float(level), root)

        found = crossing(margin, *[NEAR_INFINITY, NEAR_ZERO][::side], 3)
        assert found == (grid.next_plus if side > 0 else grid.next_minus)(Decimal(root))
        assert len(tried) <= (8 if shape == "linear" else 54)


def test_steps_that_proofs_share_are_taken_once(monkeypatch):
    views = Views(parse_model("X' = 1 - X; Y' = X - Y")._kinetics().equations, lambda: None)
    start, taken, take = Trail(Proof(views, None)), [], Proof.take
    monkeypatch.setattr(Proof, "take", lambda *x: taken.append(x[2]) or take(*x))
    first, second = ({"rule": "inflow", "species": name} for name in "XY")
    assert start.after([first]).proof.long_run.surviving - {TIME} == {"X"}
    assert start.after([first, second]).proof.long_run.surviving - {TIME} == {"X", "Y"}
    assert start.after([first, second]) is start.after([first]).after([second])
    assert taken == [first, second]
    assert start.after([second, first]) is None
    end, kept = start.along([second, first])
    assert (kept, end.proof.long_run.surviving - {TIME}) == ([first], {"X"})
    assert start.proof.long_run.surviving == {TIME}


@pytest.mark.parametrize(
    ("model", "may"), [("X' = Y - X; Y' = X - 2*Y", False), ("X' = 3*Y - X; Y' = X - 2*Y", True)]
)
def test_only_a_sum_that_can_rise_may_invade(model, may):
    proof = Proof(Views(parse_model(model)._kinetics().equations, lambda: None), None)
    assert may_invade(proof.long_run, proof.views.view("values", True), ["X", "Y"]) == may


def test_an_ordered_sum_is_the_collected_one():
    rng, numbers = random.Random(0), (0, 1, -1, 2, Fraction(1, 2), Fraction(-1, 2), Fraction(2))
    for _ in range(500):
        entries = [(rng.randrange(4), rng.choice(numbers)) for _ in range(rng.randrange(9))]
        assert repr(ordered(entries)) == repr(tuple(sorted(collect(entries).items())))


def forced(clauses):
    """Return what unit propagation gives, by going over all clauses again and again."""
    known = set()
    while True:
        left = [[(s, x) for s, x in clause if (s, not x) not in known] for clause in clauses]
        if not all(left):
            return None
        if not (units := [c[0] for c in left if len(c) == 1 and c[0] not in known]):
            return known
        known.add(units[0])


def test_propagation_by_counts_forces_what_plain_propagation_does():
    rng, outcomes = random.Random(0), []

    def clause(size):
        return [(name, rng.random() < 0.5) for name in rng.sample("ABCDEFGH", size)]

    for _ in range(100):
        clauses = Clauses(clause(rng.randint(2, 4)) for _ in range(8))
        for _ in range(5):  # clauses are added while literals are known, which are then undone
            given = [clause(1), clause(1)]
            holds, expected = clauses.allows(0, given), forced(clauses.all + given)
            assert (set(clauses.known) if holds else None) == expected
            clauses.add(clause(3))
            outcomes.append(holds)
    assert min(outcomes.count(True), outcomes.count(False)) > 20


def test_an_atom_that_fails_to_be_made_leaves_no_trace(monkeypatch):
    def too_deep(_):
        raise RecursionError

    meaning = slopes_of("X' = 1 - X").estimator.meaning
    with monkeypatch.context() as patch, pytest.raises(RecursionError):
        patch.setattr(meaning, "size", too_deep)
        meaning.of(("exp", "X"))
    sine, power = meaning.of(("sin", "X")), meaning.of(("exp", "X"))
    assert (meaning.is_positive(sine), meaning.is_positive(power)) == (False, True)
