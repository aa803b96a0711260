"""The hand proofs and figures of Johnston, Pantea and Donnell (arXiv:1412.4662)."""

import subprocess
import sys

import pytest

import certcrn
from certcrn.checker import PROPERTIES
from certcrn.families import clock, distributive, processive

from .support import CERTIFICATES, ROOT, of_class, paper, verdicts

CLASSES = {
    **{"figure-1a": 0, "figure-1b": 1, "figure-1c": 2, "figure-1d": 3, "first-example": 3},
    **{"lotka-volterra": 0, "futile-cycle": 0, "processive-3": 0, "distributive-3": 0},
    **{"processive-3-qssa": 3, "distributive-3-qssa": 3},
    **{"clock-basic": 3, "clock-reduced": 3, "clock-general-4": 3},
}


@pytest.mark.parametrize("name", [path.stem for path in sorted(CERTIFICATES.glob("*.crn"))])
def test_search_and_stored_certificate_give_the_papers_class(name):
    stored = certcrn.verify(CERTIFICATES / f"{name}.json", paper(name))
    assert verdicts(stored) == verdicts(certcrn.check(paper(name))) == of_class(CLASSES[name])


@pytest.mark.parametrize("name", [name for name in CLASSES if name != "clock-general-4"])
def test_cross_check_covers_the_paper(cli, name):
    run = cli("check", CERTIFICATES / f"{name}.crn", "--cross-check")
    assert run.status == 0
    assert "cddlib: agreed" in run.out


def test_a_copy_of_the_checker_needs_only_a_bare_python(tmp_path):
    copy = tmp_path / "checker.py"
    copy.write_bytes((ROOT / "certcrn" / "checker.py").read_bytes())
    paths = [CERTIFICATES / f"{name}.json" for name in CLASSES]
    run = subprocess.run([sys.executable, "-I", "-S", copy, *paths], capture_output=True, text=True)
    assert (run.returncode, run.stdout.count("accepted"), run.stderr) == (0, len(paths), "")


@pytest.mark.parametrize(
    ("name", "w", "refutes", "loops", "proper"),
    [
        ("figure-1a", (1, 0), PROPERTIES, {0}, ((1, 0), (1, 2), (2, 1))),
        ("figure-1b", (-1, -1), PROPERTIES[1:], {-2}, ((-1, -2), (-1, 0), (0, -1))),
        ("figure-1c", (1, 0), PROPERTIES[2:], {0, 1}, ((1, 2), (2, 1))),
        ("figure-1d", (1, 0), (), {0}, ((0, 1), (1, 0), (1, 2), (2, 1))),
    ],
)
def test_figures_1_and_2(name, w, refutes, loops, proper):
    projection = certcrn.project(paper(name), dict(zip("XY", w, strict=True)))
    assert projection.refutes == refutes
    assert {a for a, b in projection.arrows if a == b} == loops
    assert projection.proper == proper


def test_the_futile_cycles_vector():
    projection = certcrn.project(processive(1), (9.9, 0.1, 10, 0, 10, 10))
    assert projection.network == paper("futile-cycle")
    assert {source for source, _ in projection.arrows} == {10}
    assert projection.refutes == PROPERTIES
    assert str(projection.network.reactions[projection.result.endotactic.witness.reaction]) == (
        "ES0 -> S1 + E"
    )


@pytest.mark.parametrize("n", range(1, 21))
def test_the_phosphorylation_vectors(n):
    bound = {f"ES{i}": i + 1 for i in range(n)} | {f"FS{i}": i for i in range(1, n + 1)}
    vectors = {
        processive: dict.fromkeys([*bound, f"S{n}", "E"], 1),
        distributive: bound | {f"S{i}": i for i in range(n + 1)} | {"E": 1},
    }
    for family, w in vectors.items():
        network = family(n)
        projection = certcrn.project(network, w)
        unanswered = projection.result.lower_endotactic.witness.reaction
        assert str(network.reactions[unanswered]) == "FS1 -> S0 + F"
        assert verdicts(certcrn.check(network)) == of_class(0)


@pytest.mark.parametrize("sizes", [(0, 0, 0), (2, 2, 1), (1, 5, 0), (40, 40, 40)])
def test_the_general_clock_is_strongly_endotactic_and_not_weakly_reversible(sizes):
    result = certcrn.check(clock(*sizes))
    assert len(result.network.species) == sum(sizes) + 3
    assert result.strongly_endotactic
    assert "not weakly reversible" in str(result)


def test_the_generators_give_the_papers_networks():
    assert set(processive(3).reactions) == set(paper("processive-3").reactions)
    assert set(distributive(3).reactions) == set(paper("distributive-3").reactions)
    assert set(clock(4).reactions) == set(paper("clock-general-4").reactions)
    with pytest.raises(certcrn.InputError, match="at least 1"):
        distributive(0)
