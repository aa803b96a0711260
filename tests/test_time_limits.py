"""Time limits, on a clock that counts the lines of Python run and so is the same everywhere."""

import contextlib
import random
import sys
import time
from functools import partial
from types import SimpleNamespace

import pytest
from flint import fmpq_mpoly_ctx

import certcrn
from benchmarks.generated import cascade, cloud, cnf, dense, random_formula, receptor
from certcrn._search import cbc, lifting, strategy
from certcrn._search.geometry import Geometry
from certcrn._search.linear import System
from certcrn._search.simplex import Row
from certcrn._support import deadline
from certcrn._support.deadline import Deadline, OutOfTime
from certcrn._tactics import budgets, causes
from certcrn._tactics.families import siphons
from certcrn._tactics.theorems.effort import Spent
from certcrn._tactics.theorems.ratios import Ratio
from certcrn._trusted.formulas.views import Views
from certcrn._trusted.rules.clauses import Clauses, some_of
from certcrn._trusted.rules.families import sums
from certcrn._verdicts import crosscheck
from certcrn.families import distributive

from .support import paper, verdicts, without_probes


class Clock:
    """Counts lines, and the most that ran between two looks at it."""

    def __init__(self, stop):
        self.now = self.seen = self.longest = 0
        self.stop = stop

    def __call__(self):
        self.longest, self.seen = max(self.longest, self.now - self.seen), self.now
        return self.now

    def tick(self, *_):
        self.now += 1
        assert self.now < self.stop, "the time limit was ignored"
        return self.tick


def no_solver(*_, **__):
    raise cbc.NotSolved


@pytest.fixture
def counting(monkeypatch):
    @contextlib.contextmanager
    def run(stop):
        clock, tracer = Clock(stop), sys.gettrace()
        monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=clock))
        monkeypatch.setattr(cbc, "ask", no_solver)
        sys.settrace(clock.tick)
        try:
            yield clock
        finally:
            sys.settrace(tracer)
        clock()

    return run


NETWORKS = {
    "dense": lambda: dense(40, 200, 0),
    "dense and reversible": lambda: dense(40, 200, 0, reversible=True),
    "cloud": lambda: cloud(0),
    "3-CNF": lambda: cnf(20, random_formula(20, 1)),
    "rule-based": lambda: receptor(3, supplied=True),
}


@pytest.mark.parametrize("probes", [True, False])
@pytest.mark.parametrize("name", NETWORKS)
def test_the_search_is_never_more_than_a_few_passes_from_the_clock(
    name, probes, counting, monkeypatch
):
    network, limit = NETWORKS[name](), 800_000
    allowed = 20 * sum(1 + len(r.source) + len(r.target) for r in network.reactions)
    if not probes:
        without_probes(monkeypatch)
    with counting(limit + allowed) as clock:
        strategy.find_claims(network, certcrn.checker.PROPERTIES, "auto", 0.1, Deadline(limit))
    assert clock.longest <= allowed


@pytest.mark.parametrize("probes", [lifting.lifted_probes, partial(lifting.siphon_probes, most=40)])
def test_growing_siphons_is_never_far_from_the_clock(probes, counting):
    geometry = Geometry(NETWORKS["dense"](), Deadline(None))
    with counting(10**8) as clock:
        list(probes(geometry, deadline=Deadline(None)))
    assert clock.longest <= 5 * geometry.size


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_setting_up_a_large_search_is_cut_off_too(method, counting, monkeypatch):
    network = NETWORKS["dense"]()
    monkeypatch.setattr(deadline, "STRIDE", 100)
    with counting(25 * len(network.reactions)):  # each has 60 entries
        claims = strategy.find_claims(network, ["endotactic"], method, 0.1, Deadline(1))
    assert claims == {"endotactic": {"holds": None, "reason": "time limit"}}


@pytest.mark.parametrize("command", [certcrn.permanence, certcrn.fate])
def test_writing_out_mass_action_is_cut_off_too(command, counting, monkeypatch):
    network = NETWORKS["dense"]()
    monkeypatch.setattr(deadline, "STRIDE", 100)
    with counting(60 * len(network.reactions)):
        result = command(network, timeout=1)
    assert "time limit" in result.obstacle


def test_check_passes_a_positive_limit_on_and_uses_all_of_it(counting):
    network = NETWORKS["3-CNF"]()
    with counting(1_500_000) as clock:
        result = certcrn.check(network, timeout=400_000)
    assert clock.now >= 400_000
    assert result.endotactic.explanation == "time limit"
    assert verdicts(result) == [None, None, False]


@pytest.mark.parametrize("command", [certcrn.permanence, certcrn.fate])
@pytest.mark.parametrize("limit", [300_000, 1_000_000])
def test_the_dynamics_keeps_a_positive_limit(command, limit, counting, monkeypatch):
    network = dense(20, 150, 0, reversible=True)
    allowed = 60 * sum(1 + len(r.source) + len(r.target) for r in network.reactions)
    late = []
    poll = Deadline.poll

    def watched(self):
        late.append(clock.now)
        poll(self)

    monkeypatch.setattr(Deadline, "poll", watched)
    with counting(20 * limit) as clock:
        result = command(network, timeout=limit)
    assert "time limit" in result.obstacle
    assert limit <= late[-1] <= limit + allowed


@pytest.mark.parametrize(
    "text",
    [
        "X -> 2 X; X + Y -> 2 Y; Y -> 0",  # settled at the second attempt, with constant rates
        "M' = (1 - M)/(2 - M) - M/(1 + M); X' = M*X - X^2",  # with and without a hidden species
    ],
)
def test_a_fate_that_the_limit_has_changed_says_so(text, counting):
    model = certcrn.parse_model(text)
    with counting(10**8) as clock:
        whole = certcrn.fate(model, timeout=10**8)
    for limit in range(1, clock.now, clock.now // 25):
        with counting(10**8):
            result = certcrn.fate(model, timeout=limit)
        assert result.to_json() == whole.to_json() or "time limit" in result.obstacle


def test_a_fate_that_is_cut_off_is_replayed_only_once(monkeypatch):
    network, conserved = distributive(20), []
    check = sums.require_conserved
    monkeypatch.setattr(sums, "require_conserved", lambda *x: (check(*x), conserved.append(x[1])))
    monkeypatch.setattr(siphons, "_take_survivors", out_of_time)
    result = certcrn.fate(network)
    assert set(result.fates.values()) == {"bounded"}
    assert len(conserved) == 2 * len(result.certificate["proof"]["steps"])


def out_of_time(*_, **__):
    raise OutOfTime


@pytest.mark.parametrize("family", [certcrn.families.clock, distributive])
def test_the_work_for_a_fate_grows_in_proportion(family, counting):
    work = []
    for network in (family(30), family(120)):
        with counting(10**8) as clock:
            assert certcrn.fate(network, timeout=None).conclusion == "permanent"
        work.append(clock.now)
    assert work[1] < 5 * work[0]


@pytest.mark.parametrize("command", [certcrn.permanence, certcrn.fate])
@pytest.mark.parametrize("pools", [False, True])
def test_the_work_for_a_cascade_grows_in_proportion(command, pools, counting, monkeypatch):
    monkeypatch.setattr(budgets, "PATIENCE_IF_SMALL", 3)
    monkeypatch.setattr(budgets, "MANY_SPECIES", 10)
    work = []
    for network in (cascade(20, pools), cascade(80, pools)):
        with counting(10**8) as clock:
            assert command(network, timeout=None).conclusion == "permanent"
        work.append(clock.now)
    assert work[1] < 5 * work[0]


@pytest.mark.parametrize(
    ("top", "order", "fate"),
    [("X0 -> 0", 1, "dies out"), ("0 -> X0", 1, "grows"), ("0 <-> X0", 2, "persists")],
)
def test_a_fate_runs_down_a_cascade_that_has_more_levels_than_tries(
    top, order, fate, counting, monkeypatch
):
    monkeypatch.setattr(budgets, "PATIENCE_IF_SMALL", 3)
    monkeypatch.setattr(budgets, "TRIES", 0)
    work = []
    for n in (30, 120):
        levels = [f"{order} X{k} -> {order} X{k} + X{k + 1}; X{k + 1} -> 0" for k in range(n)]
        network = certcrn.parse("\n".join([*reversed(levels), top]))
        with counting(10**8) as clock:
            assert set(certcrn.fate(network, timeout=None).fates.values()) == {fate}
        work.append(clock.now)
    assert work[1] < 5 * work[0]


def test_naming_the_obstacle_takes_one_pass(counting):
    work = []
    for n in (50, 200):
        model = certcrn.parse_model("; ".join(f"X{k}' = X{k} - 1" for k in range(n)))
        view = Views(model._kinetics().equations, lambda: None).view("laws", False)
        with counting(10**8) as clock:
            assert ("X7", "the equation for X7") in [*causes.consumers(view, view.species)]
        work.append(clock.now)
    assert work[1] < 5 * work[0]


def test_a_long_clause_is_not_read_again_for_each_of_its_literals(counting):
    names = [f"X{k}" for k in range(300)]
    clauses = Clauses([some_of(names)])
    with counting(30 * len(names)):
        assert clauses.allows(0, [[(name, False)] for name in reversed(names[:-1])])
    assert (names[-1], True) in clauses.known


def dense_system(limit, size=60):
    rng, system = random.Random(0), System(Deadline(limit))
    for _ in range(3 * size):
        system.add(Row(dict(enumerate(rng.choices([*range(-9, 0), *range(1, 10)], k=size))), 1))
    return system


def test_the_simplex_looks_at_the_clock_within_a_pivot(counting):
    with counting(1_100_000) as clock, pytest.raises(OutOfTime):
        dense_system(1_000_000).solve()
    assert clock.longest < 30_000  # a pivot takes 80,000 lines


def test_a_system_has_the_same_answer_every_time():
    assert dense_system(None, 25).solve() == dense_system(None, 25).solve()


def hang(*_):
    time.sleep(1000)


def test_the_cross_check_stops_inside_cddlib(monkeypatch):
    monkeypatch.setattr(crosscheck, "_enumerated", hang)
    with pytest.raises(crosscheck.Skipped, match="time limit"):
        crosscheck.cross_check(paper("futile-cycle"), ["endotactic"], Deadline(0.2))


def test_a_formula_that_swells_ends_the_search_before_flint_is_left_alone_with_it():
    total = Ratio(sum(fmpq_mpoly_ctx.get(("x", 12)).gens()))
    assert len((total**3).top) == 364
    with pytest.raises(Spent):
        total**4 / (total + 1)
