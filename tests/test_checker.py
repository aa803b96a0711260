"""Forgeries. Each makes a false claim that only one of the checker's tests stands against."""

import ast
import json
import random
import sys

import pytest

import certcrn
from certcrn import checker
from certcrn._verdicts.certificate import envelope
from certcrn.checker import ENDOTACTIC, LOWER, STRONG, CertificateError

from .support import DELETE, ODD_VALUES, ROOT, edited, paper, places, random_network


def no(w, reaction):
    return {"holds": False, "witness": {"w": w, "reaction": reaction}}


def cases(steps, closed):
    return {"holds": True, "proof": {"rule": "cases", "steps": steps, "cases": closed}}


def rows(weights):
    return [[k, str(x)] for k, x in weights.items()]


def farkas(**fields):
    return {"rule": "farkas"} | {kind: rows(weights) for kind, weights in fields.items()}


def split(u, above, below):
    return {"rule": "split", "complex": u, "above": above, "below": below}


def identities(given):
    return [{"reaction": i, "weights": rows(weights)} for i, weights in (given or {}).items()]


def start(u, steps=(), span=None):
    return {"start": u, "steps": [*map(rows, steps)], "span": identities(span)}


def closure(*starts, hull=None):
    proof = {"rule": "closure", "hull": identities(hull), "closures": [*starts]}
    return {"holds": True, "proof": proof}


def implied(by):
    return {"holds": True, "proof": {"rule": "implied", "by": by}}


# L(u) >= 0 and L(u) < 0 cannot both hold: a true step about the first complex.
TRIVIAL = farkas(above={0: 1}, below={0: 1})
FORGERIES = [
    ("0 <-> X", ENDOTACTIC, no({"X": "1"}, 1), "is answered"),
    ("0 <-> X", STRONG, no({"X": "1"}, 1), "is answered"),
    ("0 <-> X", ENDOTACTIC, no({"X": "1"}, 0), "does not fall"),
    ("0 <-> X", ENDOTACTIC, no({}, 0), "does not fall"),
    ("0 -> 0; X <-> 2 X", ENDOTACTIC, no({"X": "1"}, 2), "is answered"),
    ("0 -> X", LOWER, no({"X": "-1"}, 0), "negative entry"),
    ("X -> 0", LOWER, implied(ENDOTACTIC), "no stronger property"),
    ("X -> 0", LOWER, implied(LOWER), "no stronger property"),
    ("0 -> 0; X <-> 2 X", STRONG, cases([], []), "unknown rule"),
    ("X -> 0", ENDOTACTIC, cases([], []), "no case covers reaction 0"),
    ("X -> 0", ENDOTACTIC, cases([farkas(below={}, at={0: 0})], [[0, 0]]), "no strict row"),
    ("X -> 0", ENDOTACTIC, cases([farkas(below={1: 0})], [[0, 0]]), "not positive"),
    ("X -> 0", LOWER, cases([farkas(below={1: -1}, at={0: -1})], [[0, 0]]), "not positive"),
    ("X -> 0", LOWER, cases([farkas(below={1: 1})], [[0, 0]]), "threshold does not cancel"),
    ("X -> 0", LOWER, cases([farkas(below={1: 1}, at={0: 1})], [[0, 0]]), "can be positive"),
    ("0 -> X", ENDOTACTIC, cases([farkas(below={1: 1}, at={0: 1})], [[0, 0]]), "sum to zero"),
    ("X -> 0", ENDOTACTIC, cases([farkas(below={1: 1}, at={1: 1})], [[0, 0]]), "not rule out"),
    ("X -> 0", ENDOTACTIC, cases([farkas(below={1: 1}, above={1: 1})], [[0, 0]]), "not rule out"),
    ("X -> 0", ENDOTACTIC, cases([farkas(below={0: 1}, at={0: 1})], [[0, 0]]), "not rule out"),
    (
        "X -> 0",
        ENDOTACTIC,
        cases([farkas(below={1: 1}, at={0: 1}, flat={0: 1})], [[0, 0]]),
        "not rule out",
    ),
    (
        "X -> 0; X -> 2 X",
        ENDOTACTIC,
        cases([farkas(below={1: 1}, at={0: 2}, above={2: -1})], [[0, 0], [1, 0]]),
        "not positive",
    ),
    ("X -> 0", ENDOTACTIC, cases([TRIVIAL, split(0, 0, 0)], [[0, 1]]), "not rule out"),
    ("X -> 0", ENDOTACTIC, cases([split(0, 0, 0)], [[0, 0]]), "a branch is not an index"),
    ("X -> 0", ENDOTACTIC, cases([TRIVIAL, split(0, -1, -1)], [[0, 1]]), "not an index"),
    ("X -> 0", STRONG, closure(start(0)), "may leave the hull"),
    ("X -> 0", STRONG, closure(start(0), hull={0: {1: 1}}), "positive weights on sources"),
    ("X -> 0", STRONG, closure(start(0), hull={0: {0: 1}}), "sum to zero"),
    ("0 <- X <-> 2 X", STRONG, closure(start(0), hull={0: {0: 2, 2: -1}}), "positive weights"),
    ("0 -> 0; X <-> 2 X", STRONG, closure(), "no closure covers"),
    ("0 -> 0; X <-> 2 X", STRONG, closure(start(0), start(1)), "does not span"),
    ("0 -> 0; X <-> 2 X", STRONG, closure(start(1, [{0: 1, 1: -2, 2: 1}])), "no closure covers"),
    (
        "0 -> 0; X <-> 2 X",
        STRONG,
        closure(start(0, [{0: 1, 1: -2, 2: 1}]), start(1, [{0: 1, 1: -2, 2: 1}])),
        "a balance needs positive weights",
    ),
    ("0 -> 0; X <-> 2 X", STRONG, closure(start(0, [{1: 0}])), "a balance needs positive weights"),
    ("0 -> 0; X <-> 2 X", STRONG, closure(start(0, [{0: -1, 1: 1}])), "sum to zero"),
    ("0 -> 0; X <-> 2 X", STRONG, closure(start(0, span={1: {}, 2: {}})), "sum to zero"),
    (
        "0 -> 0; X <-> 2 X",
        STRONG,
        closure(start(0, span={1: {2: 1, 1: -1}, 2: {1: 1, 2: -1}})),
        "leaves the closure",
    ),
]


@pytest.mark.parametrize(("text", "name", "claim", "reason"), FORGERIES)
def test_a_forgery_is_rejected_for_its_own_reason(text, name, claim, reason):
    network = certcrn.parse(text)
    assert certcrn.check(network).verdicts[name].holds is not claim["holds"]
    with pytest.raises(CertificateError, match=reason):
        checker.check(envelope(network, {name: claim}))


@pytest.mark.parametrize("stronger", [no({"X": "1"}, 0), {"holds": None, "reason": ""}])
def test_nothing_is_implied_by_a_claim_that_is_not_a_yes(stronger):
    claims = {LOWER: implied(ENDOTACTIC), ENDOTACTIC: stronger}
    with pytest.raises(CertificateError, match="no stronger property"):
        checker.check(envelope(certcrn.parse("X -> 0"), claims))


def test_the_projection_criteria_stand_on_their_own(monkeypatch):
    monkeypatch.setattr(checker, "unanswered_by_definition", lambda *_: True)
    with pytest.raises(CertificateError, match="projected network"):
        checker.check(envelope(certcrn.parse("0 <-> X"), {STRONG: no({"X": "1"}, 1)}))
    outward = envelope(certcrn.parse("0 <- X <-> 2 X"), {ENDOTACTIC: no({"X": "1"}, 0)})
    assert checker.check(outward) == {ENDOTACTIC: False}


def test_after_any_edit_to_the_network_what_is_accepted_is_true():
    rejected = 0
    for seed in range(300):
        rng, document = random.Random(seed), certcrn.check(random_network(seed)).certificate
        side = rng.choice(document["network"]["reactions"])[rng.choice(["source", "target"])]
        side[rng.choice(document["network"]["species"])] = str(rng.randint(-1, 3))
        try:
            result = certcrn.verify(document)
        except CertificateError:
            rejected += 1
            continue
        truth = certcrn.check(result.network).verdicts
        assert all(v.holds == truth[name].holds for name, v in result.verdicts.items())
    assert rejected > 100


@pytest.mark.parametrize(
    "text", ["0 <-> Y; X -> 2 X <-> X + Y", "X <-> Y; 2 X <-> 2 Y; X -> 1/2 X + Y", "X -> X + Y"]
)
def test_any_malformed_place_is_rejected_or_harmless(text):
    result = certcrn.check(certcrn.parse(text))
    for path in places(result.certificate):
        for value in ODD_VALUES:
            try:
                accepted = certcrn.verify(
                    json.dumps(edited(result.certificate, path, value)).encode()
                )
            except CertificateError as error:
                assert str(error)
                continue
            truth = certcrn.check(accepted.network).verdicts
            assert all(
                v.holds in (None, truth[name].holds) for name, v in accepted.verdicts.items()
            )


GOOD = certcrn.check(paper("figure-1a")).certificate


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("version", 2, "version"),
        ("version", True, "version"),
        ("format", "other", "format is not"),
        ("conclusion", "permanent", "unknown field"),
        ("claims", {}, "proves nothing"),
        ("claims", {LOWER: {"holds": None, "reason": "time limit"}}, "proves nothing"),
        ("claims/permanent", {"holds": True}, "unknown field"),
        ("claims/endotactic/holds", 0, "true, false or null"),
        ("claims/endotactic/witness", DELETE, "lacks"),
        ("claims/endotactic/witness/reaction", -1, "not an index"),
        ("claims/endotactic/witness/reaction", 1.0, "float"),
        ("claims/endotactic/witness/w/Z", "1", "undeclared"),
        ("claims/endotactic/witness/w/X", 1, "must be a string"),
        ("claims/endotactic/witness/w/X", "1e999999999", "not a number"),
        ("claims/endotactic/witness/w/X", "0.5", "not a number"),
        ("claims/endotactic/witness/w/X", "١", "not a number"),
        ("claims/endotactic/witness/w/X", "9" * 5000, "digits"),
        ("network/species", ["X", "Y", "X"], "repeated"),
        ("network/reactions", [], "1 to"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_malformed_certificate_is_rejected_with_the_reason(path, value, reason):
    with pytest.raises(CertificateError, match=reason):
        certcrn.verify(edited(GOOD, path, value))


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe{", "not JSON"),
        (b"[" * 10**6, "nested"),
        (b'{"version": 1, "version": 1}', "duplicate"),
        (b'{"version": NaN}', "float"),
        (b"9" * 10**5, "digits"),
    ],
    ids=lambda value: str(value[:12]),
)
def test_the_script_rejects_bad_json_without_a_traceback(data, reason, tmp_path, capsys):
    (tmp_path / "c.json").write_bytes(data)
    assert checker.main([str(tmp_path / "c.json")]) == 1
    assert reason in capsys.readouterr().out
    assert checker.main([str(tmp_path / "missing.json")]) == checker.main([]) == 2


def test_the_checkers_work_is_bounded(monkeypatch):
    step = farkas(below={1: 1})
    step["at"] = [[0, f"1/{10**3000 + k}"] for k in range(40)]
    monkeypatch.setattr(checker, "MAX_WORK", 100_000)
    with pytest.raises(CertificateError, match="longer than"):
        checker.check(envelope(certcrn.parse("X -> 0"), {LOWER: cases([step], [[0, 0]])}))
    monkeypatch.setattr(checker, "MAX_WORK", 3)
    with pytest.raises(CertificateError, match="longer than"):
        checker.check(GOOD)


def test_the_checker_has_no_dependency_float_or_division():
    nodes = list(ast.walk(ast.parse((ROOT / "certcrn" / "checker.py").read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Div) for node in nodes)
    assert not any(isinstance(getattr(node, "value", None), float) for node in nodes)
