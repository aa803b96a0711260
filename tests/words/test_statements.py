"""What an answer says around its conclusion must be as true as the conclusion."""

import pytest

import certcrn
from certcrn import CertificateError, InputError, fate, parse, parse_model, permanence

from ..sbml_builders import law, listed, mathml, reaction, ref, sbml, species
from ..support import edited


def antimony(text):
    return parse_model(text, "antimony")


def test_a_local_parameter_in_a_coefficient_is_not_set_by_its_short_name():
    local = listed("LocalParameters", '<localParameter id="n" value="1"/>')
    assignment = f'<initialAssignment symbol="yield">{mathml("r")}</initialAssignment>'
    text = sbml(
        reaction("", ref("X"), inner=law("n", local)),
        reaction("", ref("X", 'id="yield"'), name="g", inner=law("X")),
        reaction(ref("X"), "", name="d", inner=law("2 * X")),
        level=3,
        names=species("X", 'hasOnlySubstanceUnits="true"'),
        middle=listed("InitialAssignments", assignment),
    )
    with pytest.raises(InputError, match="a stoichiometric coefficient depends on it"):
        fate(parse_model(text), set={"n": 3})  # with which X grows


@pytest.mark.parametrize("reader", ["J0", "k2; k2 = J0"])
def test_a_reactions_rate_is_not_set(reader):
    model = antimony(f"J0: => X; k; J1: X => ; X*{reader}; k = 1; X = 1")
    with pytest.raises(InputError, match="the rate of a reaction"):
        fate(model, set={"J0": 5})


def test_a_note_on_a_parameter_is_withdrawn_once_it_is_set():
    model = parse_model("X' = k*X - X - c*X^2")  # which dies out for some k
    assert str(fate(model, set={"k": 2})).endswith("the value is as set for k")
    assert "as set" not in str(fate(model))


@pytest.mark.parametrize("dropped", [{}, {"bounds": {}}])
def test_a_changed_parameter_is_named_whatever_else_is_claimed(dropped):
    model = parse_model("X' = k - X; k = 1")
    modest = {"conclusion": "not shown", "fates": {"X": "unknown"}, "lasts": False, **dropped}
    result = certcrn.verify(fate(model, set={"k": 100}).certificate | modest, model)
    assert "with k = 100" in str(result)
    assert ("caution" in str(result)) is bool(result.bounds)


def test_a_rate_constant_of_plain_mass_action_is_not_set():
    network = parse("X -> 2 X; X + Y -> 2 Y; Y -> 0")
    forgery = edited(fate(network).certificate, "equations/parameters/k1", ["1", "1"])
    forgery |= {"set": ["k1"], "proof": {}, "conclusion": "not shown", "lasts": False}
    forgery["fates"] = dict.fromkeys("XY", "unknown")
    with pytest.raises(CertificateError, match="cannot set k1"):
        certcrn.verify(forgery, network)


@pytest.mark.parametrize(
    "model",
    [
        lambda: parse_model("X' = if(t < 1, Y, 0); Y' = 1 - Y"),
        lambda: antimony("A => B; A; B => A; B; => Y; 1; Y => ; Y; A = 1; at time > 1: A = Y"),
    ],
)
def test_permanence_is_about_the_class_of_the_start(model):
    """In both, the sum that is conserved at last depends on Y's start, and without bound."""
    certificate = fate(model()).certificate | {"conclusion": "permanent"}
    assert certcrn.verify(certificate).conclusion == "persistent"


def test_permanence_says_that_a_signed_variable_must_start_positive():
    positive, signed = (parse_model(f"V' = V*(1 - V); X' = V - X; V(0) = {x}") for x in (1, -1))
    certificate = certcrn.permanence(positive).certificate
    assert "positive for V too" in certcrn.verify(certificate, signed).assumptions[-1]
    assert "V" not in " ".join(certcrn.verify(certificate, positive).assumptions)


def test_a_warning_is_not_said_to_hold_for_all_values():
    result = fate(parse_model("X' = a - b*Y/(1 + Y) - X; Y' = -Y; a = 1; b = 2"))  # but not a = 3
    assert "can turn negative" in str(result)
    assert result.assumptions[1].endswith("the warnings use the stated ones")


def test_the_region_is_in_the_shortest_form_of_an_answer():
    result = fate(parse_model("M' = -M*(1 - M)/(2 - M)"))
    assert repr(result) == "<Fate: not persistent, from every positive start with 1 - M > 0>"


def test_a_region_keeps_a_divisor_of_one_that_may_have_other_values():
    result = fate(parse_model("X' = a/K - X; Y' = (a/K - X)*(1 + X) + 1 - Y; a = 2; K = 1"))
    assert result.region == ("a/K - X > 0",)
    assert "may have any values" in result.assumptions[1]


def test_a_region_tells_a_parameter_from_a_species_that_is_displayed_like_it():
    model = antimony('=> X; (K - X)/(2*K - X); X => ; X; K = 1; X = 0.1; X is "K"')
    assert fate(model).region == ("K - X > 0",)


def test_a_constant_too_long_to_read_keeps_its_values_instead_of_its_sign():
    doubled = "; ".join(f"c{k + 1} := sqrt(c{k})/(1 + c{k})" for k in range(8))
    model = antimony(f"=> X; c8 - b; X => ; d*X; X = 1; c0 = 2; b = 0.1; d = 3; {doubled}")
    for result in (fate(model), permanence(model)):
        assert result.conclusion == "permanent"
        (line,) = [x for x in result.assumptions if "may have any values" in x]
        assert "c0 = 2, b = 0.1" in line
        assert "d = 3" not in line
        assert len(line) < 300
