import copy
import math
import pickle
from fractions import Fraction

import pytest

import certcrn
from benchmarks.evaluate import right_hand_side, values_at
from certcrn import InputError, parse, parse_model
from certcrn._formats import has_rate_laws
from certcrn._model.laws import Unsupported
from certcrn._model.names import displayed_note, distinct_names
from certcrn._trusted.formulas.equations import Event
from certcrn._trusted.formulas.expressions import parts
from certcrn._trusted.formulas.meaning import Meaning

from ..sbml_builders import (
    COMP,
    MATH,
    NAMESPACES,
    importing,
    law,
    listed,
    mathml,
    reaction,
    ref,
    sbml,
    species,
)
from ..support import lines

AMOUNTS = "".join(species(name, 'hasOnlySubstanceUnits="true"') for name in "AB")


def kinetics(text, **options):
    return parse_model(text, None if "<sbml" in text else "antimony", **options)._kinetics()


def derivatives(text, time=0, **state):
    return right_hand_side(kinetics(text).equations, state, time)


def reasons(text):
    equations = kinetics(text).equations
    trees = [*(flow.rate for flow in equations.flows), *equations.definitions.values()]
    trees += [x for event in equations.events for x in event.assignments.values()]
    found = (x for tree in trees for x in parts(tree))
    return " | ".join(x[1] for x in found if type(x) is tuple and x[0] == "unknown")


def constant_rate(model):
    equations = model._kinetics().equations
    meaning = Meaning(equations, values=True)
    return meaning.rational(meaning.of(equations.flows[0].rate))


def making_a(kinetic_law, **more):
    return sbml(reaction("", ref("A"), inner=kinetic_law), level=3, names=AMOUNTS, **more)


def raw(content):
    return making_a(f"<kineticLaw>{MATH.format(content)}</kineticLaw>")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("tan(A) + cot(A) + sec(A) - csc(A)", 1 / math.cos(2) + 2 / math.sin(4) - 1 / math.sin(2)),
        ("sinh(A) - 3*cosh(A)", math.sinh(2) - 3 * math.cosh(2)),
        ("sech(A) + csch(A) - coth(A)", 1 / math.cosh(2) + 1 / math.sinh(2) - 1 / math.tanh(2)),
        ("arcsinh(A) - arccosh(A) + arctanh(1/A)", math.asinh(2) - math.acosh(2) + math.atanh(0.5)),
        ("root(3, 4*A) + log(A, 32) + log10(50*A)", 9),
        ("ceil(A/4) + 10*ceil(-3*A/4)", -9),
        ("quotient(-7, A) + 10*rem(-7, A) + 100*quotient(7, A)", 287),
        ("(A > 1) + 2*(A >= B) + 4*(A != B) + 8*lt(1, A, B) + 16*lt(1, B, A)", 13),
        ("xor(A > 1, B > 1, true) + 2*xor(A, B) + 4*implies(A > B, false)", 5),
        ("piecewise(5, A > B) + piecewise(1, A > B, 2, A < B, 3)", 2),
        ("min(A, B, 1) + max(A, B) + ln(exponentiale) + cos(pi) + time", 11),
    ],
)
def test_operators_keep_their_values(formula, value):
    assert derivatives(making_a(law(formula)), 7, A=2, B=3)["A"] == pytest.approx(value)


def test_a_missing_otherwise_is_noted():
    for formula, noted in (("piecewise(1, A > B)", True), ("piecewise(1, A > B, 2)", False)):
        assert any("otherwise" in n for n in kinetics(making_a(law(formula))).notes) == noted


def test_a_long_sum_and_a_long_chain_of_rules_are_read():
    total = raw("<apply><plus/>" + "<ci>A</ci>" * 3000 + "</apply>")
    assert derivatives(total, A=1, B=1)["A"] == 3000
    rule = '<assignmentRule variable="p{}">' + MATH.format("<ci>{}</ci>") + "</assignmentRule>"
    middle = listed("Parameters", *(f'<parameter id="p{k}"/>' for k in range(2000)))
    middle += listed(
        "Rules", *(rule.format(k, f"p{k + 1}" * (k < 1999) or "B") for k in range(2000))
    )
    assert derivatives(making_a(law("p0"), middle=middle), A=1, B=5)["A"] == 5


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ('<cn type="integer">12345678901234567</cn>', 12345678901234567),
        ('<cn type="integer">-4294967297</cn>', -4294967297),
        ('<cn type="rational">12345678901234567<sep/>3</cn>', ("/", 12345678901234567, 3)),
        ("<cn>1<!-- a remark -->5</cn>", 15),
        ("<cn><![CDATA[0.25]]></cn>", Fraction(1, 4)),
        ("<semantics><ci>B</ci><annotation>x</annotation></semantics>", "B"),
    ],
)
def test_numbers_are_exact(content, value):
    assert kinetics(raw(content)).equations.flows[0].rate == value


def defining(body, annotation=""):
    inner = f'<functionDefinition id="f">{annotation}{mathml(body)}</functionDefinition>'
    return making_a(law("f(A)"), middle=listed("FunctionDefinitions", inner))


def ruled(**rules):
    middle = listed("Parameters", *(f'<parameter id="{name}"/>' for name in rules))
    entries = (
        f'<assignmentRule variable="{s}">{mathml(x)}</assignmentRule>' for s, x in rules.items()
    )
    return making_a(law("p"), middle=middle + listed("Rules", *entries))


X, THREE = "<ci>A</ci>", "<cn>3</cn>"
LOCAL_PI = f"""<sbml {NAMESPACES[1]}><model name="m">
<listOfCompartments><compartment name="c"/></listOfCompartments>
<listOfSpecies><species name="A" compartment="c" initialAmount="1"/></listOfSpecies>
<listOfReactions><reaction name="r"><listOfProducts><speciesReference species="A"/></listOfProducts>
<kineticLaw formula="Pi"><listOfParameters><parameter name="Pi" value="0"/></listOfParameters>
</kineticLaw></reaction></listOfReactions></model></sbml>"""
RATE_OF = '<annotation><symbols xmlns="http://sbml.org/annotations/symbols"/></annotation>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (making_a(""), "--mass-action"),
        (making_a(law("delay(A, 1)")), "delay"),
        (making_a(law("rateOf(B)")), "rateOf"),
        (making_a(law("arctan(A)")), "function arctan"),
        (making_a(law("k")), "k is not declared"),
        (making_a(law("INF")), "not a finite number"),
        ("=> A; k", "k has no value"),
        ("compartment c = 0; species A in c; A => ; A", "c is not positive"),
        ("=> A; k; A = 0; k = 2*A", "k comes from the file's own start"),
        ("compartment c := 1 + time; species A in c; A' = 1", "another rule sets the size"),
        ("A => ; A; at 1 after time > 1: A = 2*A", "before its delay"),
        ("compartment c = 1; species A in c; A => ; A; at time > 1: A = 1, c = 2", "both"),
        (ruled(p="q", q="p + 1"), "in terms of itself"),
        (defining("lambda(x, f(x))"), "calls itself"),
        (defining("lambda(x, B)"), "not an argument"),
        (defining("lambda(x, y, x)"), "not defined for 1"),
        (defining("lambda(x, 0)", RATE_OF), "stands for something"),
        (making_a(law("tan(" * 30 + "A" + ")" * 30)), "more than 200000 parts"),
        (LOCAL_PI, "takes Pi for a constant"),
        (raw(f"<apply><exp/>{X}{THREE}</apply>"), "wrong number of operands"),
        *(
            (raw(content), "not valid MathML")
            for content in (
                f"<apply><root/>{X}<degree>{THREE}</degree></apply>",
                f"<apply><log/>{THREE}{X}</apply>",
                f"<apply><times/>{X}3</apply>",
                f"<apply><plus/>{X}<times/></apply>",
                "<ci> </ci>",
                "",
                "<piecewise/>",
                "<piecewise>\n</piecewise>",
                "<ci>A<cn>1</cn></ci>",
                f"<apply><plus/>{X * 300}3</apply>",
                f"<apply><plus>{X}</plus>{THREE}</apply>",
                f"<piecewise><otherwise>{X}</otherwise><otherwise>{X}</otherwise></piecewise>",
            )
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_what_cannot_be_expressed_is_unknown_where_it_stands(text, cause):
    assert cause in reasons(text)


@pytest.mark.parametrize("gap", ["", "\n", "\n  "])
@pytest.mark.parametrize("ending", ["/>", "></csymbol>", "> </csymbol >", ">t</csymbol>"])
@pytest.mark.parametrize(("after", "value"), [("<pi/>", 5 - math.pi), (THREE, 2), ("", -5)])
def test_a_symbol_without_text_does_not_swallow_the_next_operand(gap, ending, after, value):
    time = f'<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time"{ending}'
    text = raw(f"<apply><minus/>{time}{after}</apply>").replace("><", f">{gap}<")
    assert derivatives(text, time=5, A=1, B=1)["A"] == pytest.approx(value)


@pytest.mark.parametrize("empty", [MATH.format("\n"), MATH.replace(">{}</math>", "/>")])
def test_an_empty_law_in_a_submodel_is_unknown(empty):
    local = listed("LocalParameters", '<localParameter id="k" value="1"/>')
    part = making_a(f"<kineticLaw>{empty}{local}</kineticLaw>")
    inside = part[part.index("<listOfCompartments") : part.index("</model>")]
    text = (
        f'<sbml {NAMESPACES[3]} {COMP}><model id="top"><comp:listOfSubmodels>'
        '<comp:submodel comp:id="s" comp:modelRef="part"/></comp:listOfSubmodels></model>'
        f'<comp:listOfModelDefinitions><comp:modelDefinition id="part">{inside}'
        "</comp:modelDefinition></comp:listOfModelDefinitions></sbml>"
    )
    assert "not valid MathML" in reasons(text)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("A => B; A; k = 1; var k; 0 = k - A", "rule"),
        (sbml(reaction(ref("A"), "", 'fast="true"')), "rate law"),
        ("V' = -V; V = -70", "signed"),
    ],
    ids=range(3),
)
def test_trouble_with_the_whole_model(text, kind):
    with pytest.raises(Unsupported) as caught:
        kinetics(text)
    assert caught.value.kind == kind


def test_a_model_of_rate_rules_has_equations_and_no_network():
    text = "x' = 1 - x*V; V' = -V; y' = x; x = 1; V = -70; y = 0"
    with pytest.raises(InputError, match=r"rate rules.*certcrn fate.*read_model"):
        parse(text, "antimony")
    found = kinetics(text)
    assert found.equations.species == ["x", "y"]
    assert found.equations.auxiliary == found.equations.signed == ("V",)
    assert set(found.parameters_with_rules) == {"x", "V", "y"}
    assert "the file's own start is not positive for y" in found.notes


def test_only_what_the_species_need_is_taken_in():
    text = "A => ; u*A; u' = w; w' = k; z' = j; u = 1; w = 1; z = 1; k = 2; j = 3; at z > 1: j = 0"
    equations = kinetics(text).equations
    assert (equations.variables, equations.auxiliary) == (("A", "u", "w"), ("u", "w"))
    assert (set(equations.parameters), equations.events) == ({"k", "default_compartment"}, ())


def test_events_set_amounts_and_leave_initial_assignments_alone():
    text = "compartment c = 2; species A in c; A => ; j*k; k = 3; j = 2*k\n"
    text += "E: at time > 5: A = 4, k = 0"
    equations = kinetics(text).equations
    assert equations.events == (Event("E", ("<", 5, ("time",)), {"A": ("*", 4, "c"), "k": 0}),)
    assert equations.definitions == {"j": ("*", 2, "k(0)")}
    assert equations.parameters["k"] == equations.parameters["k(0)"] == (3, 3)


def test_a_growing_compartment():
    text = "compartment c = 2; c' = 1; species A in c = 3, $B in c = 5; => A; B"
    assert derivatives(text, A=1, c=4) == {"A": 2.5, "c": 1}
    assert kinetics(text).equations.start == {"A": 6, "c": 2}
    unread = kinetics("compartment c := 1 + time; substanceOnly species A in c; A => ; A")
    assert any("amounts, not concentrations" in note for note in unread.notes)
    assert not any("amounts" in note for note in kinetics("A => ; A").notes)


def test_stoichiometry_from_the_start_is_noted_and_one_that_varies_is_a_factor():
    text = "X => n X; X; n = X; X = 0.5"
    for notes in (parse(text, "antimony").notes, kinetics(text).notes):
        assert "held at the values that the file's own start gives them: n = 0.5" in notes
    assert derivatives("X => n X; X; n := time", 4, X=2) == {"X": 6}


INNER = "model m()\n J1: => X; k\n J2: X => ; X\n X = 1; k = 1\nend\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A: m(); A.k = 0", {"A__X": -2}),
        ("A: m(); A.J1 = 7", {"A__X": 5}),
        ("A: m(); A.k = 3; A.X => Z; A.k", {"Z": 3, "A_X": -2}),
        ("A: m(); A_k = 5; => A_X; A_k", {"A_X": 5, "A__X": -1}),
        ("m(); m()", {"_sys0__X": -1, "_sys1__X": -1}),
    ],
)
def test_antimony_submodels_keep_their_overrides_and_ids(text, expected):
    assert derivatives(INNER + text, **dict.fromkeys(expected, 2)) == expected
    assert parse(INNER + text, "antimony").species == tuple(expected)


def replacing(name):
    """An outer k = 5 replaces the named parameter of the external submodel s."""
    target = f'<comp:replacedElement comp:idRef="{name}" comp:submodelRef="s"/>'
    replaced = f"<comp:listOfReplacedElements>{target}</comp:listOfReplacedElements>"
    outer = listed("Parameters", f'<parameter id="k" value="5">{replaced}</parameter>')
    return importing("part.xml").replace("<comp:listOfSubmodels>", outer + "<comp:listOfSubmodels>")


def test_a_replacement_in_another_file_is_neither_captured_nor_dropped(tmp_path):
    local = listed("LocalParameters", '<localParameter id="k" value="0.1234567890123456"/>')
    middle = listed("Parameters", '<parameter id="g" value="1"/>')
    (tmp_path / "part.xml").write_text(making_a(law("k*g", local), middle=middle, root=COMP))
    (tmp_path / "top.xml").write_text(replacing("g"))
    equations = certcrn.read_model(tmp_path / "top.xml")._kinetics().equations
    values = [equations.parameters[name][0] for name in equations.flows[0].rate[1:]]
    assert values == [Fraction("0.1234567890123456"), 5]
    (tmp_path / "top.xml").write_text(replacing("gg"))
    with pytest.raises(InputError, match=r"cannot be flattened.*'gg'"):
        certcrn.read(tmp_path / "top.xml")


@pytest.mark.parametrize(
    "mantissa", ["1.00000000000000000001", "0.1234567890123456", "1e-300", "3"]
)
def test_a_number_in_another_file_stays_exact(mantissa, tmp_path):
    (tmp_path / "part.xml").write_text(raw(f'<cn type="e-notation">{mantissa}<sep/>2</cn>'))
    (tmp_path / "top.xml").write_text(importing("part.xml"))
    assert constant_rate(certcrn.read_model(tmp_path / "top.xml")) == 100 * Fraction(mantissa)


@pytest.mark.parametrize("number", ["4294967297", "12345678901234567890", "1.23456789012345e-20"])
def test_a_number_in_antimony_stays_exact(number):
    assert constant_rate(parse_model(f"=> A; {number}", "antimony")) == Fraction(number)


def test_quoted_text_in_antimony_is_left_alone():
    model = parse_model('A => B; A\nA is "nuclear import"\nB is "1.00000000000000001"', "antimony")
    assert model.names == {"A": "nuclear import", "B": "1.00000000000000001"}
    assert "in Antimony, -> is reversible and => is not" in parse("A -> B; 1", "antimony").notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A => B; 1\nA := 3\nk = 1", "^<text>: not a valid model: The species 'A' occurs in both"),
        ("A => B; 1\n\nB => ; exp(0, 1)", "line 3"),
        ('A => B; 1\nimport "x.ant"', "line 2: 'import'"),
    ],
)
def test_antimony_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, "antimony")


def sourced(formula):
    names = species("A", 'name="protein"') + species("S", 'sboTerm="SBO:0000291"')
    making = reaction(ref("S"), ref("A"), inner=law(formula))
    return sbml(making, reaction(ref("A"), ref("S"), name="q", inner=law("A")), names=names)


def test_the_empty_set_is_no_species_unless_a_law_reads_it():
    network = parse(sourced("1"))
    assert lines(network) == ["0 -> A", "A -> 0"]
    assert "removed 1 species marked as the empty set: S" in network.notes
    assert kinetics(sourced("1")).equations.variables == ("A",)
    assert kinetics(sourced("S")).equations.auxiliary == ("S",)
    assert derivatives(sourced("S"), A=2, S=8) == {"A": 3, "S": -3}


NAMED = sbml(
    reaction(ref("a") + ref("b"), ref("d") + ref("e")),
    names=species("a", 'name="ATP"')
    + species("b", 'name="ATP"')
    + species("d", 'name="iron&#10;x&#155;"')
    + species("e", 'name="water" constant="true"'),
)


def test_people_see_display_names_and_programs_see_ids():
    network = parse(NAMED)
    result, shown = certcrn.check(network), '"ATP (a)" + "ATP (b)" -> "iron x\\\\x9b"'
    assert shown in str(result)
    assert "constant species: water" in str(result)
    assert str(network) == "a + b -> d"
    assert "ATP" not in result.to_json() + result.endotactic.explanation
    projection = certcrn.project(network, {"ATP (a)": 1})
    assert (projection.w, shown in str(projection)) == ({"a": 1}, True)
    assert displayed_note({"a": "x"}, "not positive for b, a and 2 more").endswith(
        "b, x and 2 more"
    )
    assert distinct_names({"a": "b", "c": "c", "d": " "}, "b") == {"a": "b (a)"}


def test_fixed_species_become_parameters():
    text = 'A + B => C; A*B*u; B => ; v; u = 2; v\' = 1; A = 1; B = 3; C = 0; B is "water"'
    assert lines(parse(text, "antimony", fixed=["water", "C"])) == ["A -> 0"]
    held = kinetics(text, fixed=["water"]).equations
    assert (held.variables, values_at(held, {})["B"]) == (("A", "C"), 3)
    assert right_hand_side(held, {"A": 5, "C": 1}) == {"A": -30, "C": 30}
    free = kinetics(text.replace("B = 3", "B = 0"), fixed="B")
    assert free.equations.parameters["B"] is None
    assert "held at any positive constant, as asked: B" in free.notes
    assert lines(parse("A + W -> B", fixed=["W"])) == ["A -> B"]
    for name, cause in (
        ("ATP", "one of the ids a, b"),
        ("nothing", "no species"),
        ("water", "varies"),
    ):
        with pytest.raises(InputError, match=cause):
            parse(NAMED, fixed=[name])


@pytest.mark.parametrize("mass_action", [False, True])
def test_a_certificate_remembers_whether_there_were_laws(mass_action):
    network = parse(sourced("A"), mass_action=mass_action)
    again = certcrn.verify(certcrn.check(network).certificate).network
    assert has_rate_laws(network) == has_rate_laws(again) == (not mass_action)
    if mass_action:
        assert certcrn.permanence(network).conclusion == "permanent"
        assert "set aside" in network.notes[-1]
    else:
        with pytest.raises(InputError, match="holds no rate laws"):
            certcrn.permanence(again)


def test_values_pickle_copy_and_compare():
    model = parse_model(NAMED)
    result = certcrn.check(model.network)
    reduction = certcrn.reduce(parse("E + S <-> C -> E + P"))
    values = [model, model.network, result, result.endotactic, result.endotactic.witness, reduction]
    values += [certcrn.project(model.network, {"a": 1}), parse_model("V' = 1; V = -1", "antimony")]
    for value in values:
        for twin in (copy.copy(value), copy.deepcopy(value), pickle.loads(pickle.dumps(value))):
            assert (twin, hash(twin), str(twin)) == (value, hash(value), str(value))
    assert result != certcrn.check(parse("A -> B"))
    assert parse_model(sourced("1")) != parse_model(sourced("2"))


def test_a_named_coefficient_is_said_to_be_held():
    held = "part of the stoichiometry, and so held at their values: n"
    assert held in kinetics("X => n X; k*X; n = 0.5; k = 1; X = 1").notes
    assert held not in kinetics("X => n X; k*X; n := time; k = 1; X = 1").notes
    named = '<speciesReference id="n" species="A" stoichiometry="2" constant="true"/>'
    for formula, noted in (("n * B", True), ("B", False)):
        text = sbml(reaction("", named, inner=law(formula)), level=3, names=AMOUNTS)
        assert (held in kinetics(text).notes) is noted


def test_the_placeholder_of_a_flux_balance_model_is_pointed_out():
    local = listed("LocalParameters", '<localParameter id="FLUX_VALUE" value="0"/>')
    for formula, noted in (("FLUX_VALUE", True), ("FLUX_VALUE * B", False)):
        notes = kinetics(making_a(law(formula, local))).notes
        assert any("flux balance" in note for note in notes) is noted


def test_a_numbers_type_is_not_taken_from_another_attribute():
    number = """<cn class=" type='rational'" type="e-notation">3<sep/>0000000002</cn>"""
    assert constant_rate(parse_model(raw(number))) == 300
    twice = '<cn xmlns:x="urn:x" x:type="rational" type="e-notation">3<sep/>2</cn>'
    with pytest.raises(InputError, match="not a decimal number"):
        parse_model(raw(twice))


def test_a_number_is_guarded_under_any_prefix():
    prefixed = '<m-l:cn xmlns:m-l="http://www.w3.org/1998/Math/MathML">{}</m-l:cn>'
    assert constant_rate(parse_model(raw(prefixed.format("1e-400")))) == Fraction(1, 10**400)
    with pytest.raises(InputError, match="not a decimal number"):
        parse_model(raw(prefixed.format("1,5")))


def test_a_distribution_is_unknown_under_any_prefix():
    core = NAMESPACES[3].split('"')[1]
    mark = '<distribution xmlns="http://sbml.org/annotations/distribution"/>'
    function = (
        f'<functionDefinition id="f"><s:annotation xmlns:s="{core}">{mark}</s:annotation>'
        f"{mathml('lambda(a, a)')}</functionDefinition>"
    )
    text = making_a(law("f(2)"), middle=listed("FunctionDefinitions", function))
    assert "stands for something" in reasons(text)


def test_a_long_attribute_of_a_number_is_read_in_one_pass():
    with pytest.raises(InputError, match="not a decimal number"):  # else this takes hours
        parse_model(raw(f'<cn class="{"a" * 10**6}>">1</cn>'))
