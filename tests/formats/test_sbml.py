import gzip
import zipfile
from fractions import Fraction

import pytest

import certcrn
from certcrn import InputError, parse

from ..sbml_builders import (
    COMP,
    MATH,
    NAMESPACES,
    SIMPLE,
    importing,
    listed,
    reaction,
    ref,
    sbml,
    species,
)
from ..support import lines

A, B = ref("A"), ref("B")
N = listed("Parameters", '<parameter id="n" value="0.1" constant="true"/>')
THRICE_N = MATH.format("<apply><times/><cn>3</cn><ci>n</ci></apply>")
MODIFIER = listed("Modifiers", '<modifierSpeciesReference species="B"/>')
FBC = 'xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version2" fbc:required="false"'
LEVEL_1 = f"""<sbml {NAMESPACES[1]}><model name="m">
<listOfCompartments><compartment name="c"/></listOfCompartments>
<listOfSpecies><species name="A" compartment="c" initialAmount="1"/></listOfSpecies>
<listOfReactions><reaction name="r" reversible="false"><listOfReactants>
<speciesReference species="A" stoichiometry="2" denominator="3"/></listOfReactants></reaction>
</listOfReactions></model></sbml>"""


def computed(math):
    return ref("B", "", f"<stoichiometryMath>{math}</stoichiometryMath>")


def assigned(kind, attribute):
    element = f'<{kind} {attribute}="s">{THRICE_N}</{kind}>'
    middle = N + listed("InitialAssignments" if attribute == "symbol" else "Rules", element)
    return sbml(reaction(A, ref("B", 'id="s"')), level=3, middle=middle)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        (
            sbml(reaction(A + B, A + A), names=species("A") + species("B", 'constant="true"')),
            ["A -> 2 A"],
            "removed 1 boundary or constant species: B",
        ),
        (sbml(reaction(A + A, B)), ["2 A -> B"], "repeated references"),
        (sbml(reaction(A, ref("B", 'stoichiometry="0"'))), ["A -> 0"], "zero coefficient"),
        (sbml(reaction(A, B, "")), ["A -> B", "B -> A"], "reversible"),
        (sbml(reaction(A, "", inner=MODIFIER)), ["A -> 0"], "modifiers"),
        (sbml(reaction(A, B), reaction(A, A, name="q")), ["A -> B"], "1 self-loop: q"),
        (sbml(reaction(A, B), reaction(A, B, name="q")), ["A -> B"], "1 repeated reaction: q"),
        (sbml(reaction(A, computed(THRICE_N)), middle=N), ["A -> 3/10 B"], "computed"),
        (assigned("initialAssignment", "symbol"), ["A -> 3/10 B"], "computed"),
        (assigned("assignmentRule", "variable"), ["A -> 3/10 B"], "computed"),
        (LEVEL_1, ["2/3 A -> 0"], "computed"),
        (
            sbml(reaction(A, B), level=3, middle=N, model='conversionFactor="n"'),
            ["A -> B"],
            "conversion",
        ),
        (sbml(reaction(A, B), level=3, root=FBC), ["A -> B"], "fbc"),
    ],
    ids=range(13),
)
def test_each_import_rule_is_applied_and_reported(text, expected, note):
    network = parse(text)
    assert lines(network) == expected
    assert any(note in entry for entry in network.notes)


@pytest.mark.parametrize("number", ["0.1", "1.00000000000000000001", "1e-400", "9007199254740993"])
def test_stoichiometry_is_exact_from_its_decimal_text(number):
    for product in (
        ref("B", f'stoichiometry="{number}"'),
        computed(MATH.format(f"<cn>{number}</cn>")),
    ):
        found = parse(sbml(reaction(A, product))).reactions[0]
        assert (found.source, found.target) == ({"A": 1}, {"B": Fraction(number)})


@pytest.mark.parametrize(
    "number", ["0.1", "1.00000000000000000001", "1e-400", "4294967297", "99999999999999999999"]
)
def test_a_level_1_formula_is_exact_too(number):
    kinetics = f'<kineticLaw formula="A^{number}"/></reaction>'
    result = certcrn.permanence(parse(LEVEL_1.replace("</reaction>", kinetics)))
    assert result.kinetic_network.reactions[0].source == {"A": Fraction(number)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (sbml(), "no reactions"),
        (sbml(reaction(A, A)), "no reactions are left"),
        ("<!DOCTYPE html><html><body><p>Not found", "saved web page"),
        ('<?xml version="1.0"?><svg/>', "root element is <svg>"),
        (SIMPLE[:-30], "line 3: not well-formed"),
        (sbml(reaction(A, ref("B", "")), level=3), "line 3: reaction r: .* of B: it is missing"),
        (sbml(reaction(A, B, ""), level=3), "'reversible' is missing"),
        (sbml(reaction(A, computed(MATH.format("<ci>A</ci>")))), "reaction r: .* varies"),
        (assigned("rateRule", "variable"), "reaction r: .* varies"),
        (sbml(reaction(A, ref("B", 'stoichiometry="1,5"'))), "invalid SBML"),
        (sbml(reaction(A, ref("B", 'stoichiometry="INF"'))), "not a finite number"),
        (sbml(reaction(A, ref("B", 'stoichiometry="1e999999999"'))), "digits"),
        (sbml(reaction(A, ref("C"))), "'C' is not declared"),
        (SIMPLE.replace("listOfProducts", "listOfProduct"), "invalid SBML"),
        ('<!DOCTYPE sbml [<!ENTITY a "b">]><sbml/>', "entity"),
        ("<sbml>" + "<a>" * 10**5 + "</a>" * 10**5 + "</sbml>", "nested"),
        (
            sbml(
                reaction(
                    A, computed(MATH.format("<apply><plus/>" + "<cn>1</cn>" * 6000 + "</apply>"))
                )
            ),
            "operands",
        ),
        (
            "<sbml><math>\n  <ci>A</ci>\n</math>\n" + "<a>" * 2000 + "</a>" * 2000 + "</sbml>",
            "line 4",
        ),
        ("<sbml>" + "<apply>" * 50 + ("<ci/>" * 200 + "</apply>") * 50 + "</sbml>", "operands"),
        (importing("part.xml"), "not read from a folder"),
        (SIMPLE.replace("</listOfReactions>", "<reactoin/></listOfReactions>"), "invalid SBML"),
        *(
            (sbml(reaction(A, computed(MATH.format(number)))), "not a decimal number")
            for number in ("<cn>1,5</cn>", '<cn type="integer">1e3</cn>', '<cn base="16">10</cn>')
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(SIMPLE.encode()),
        SIMPLE.encode("utf-16"),
        ("\n  " + SIMPLE).encode("utf-8-sig"),
        SIMPLE.replace("UTF-8", "ISO-8859-1")
        .replace('id="m"', 'id="m" name="é"')
        .encode("latin-1"),
    ],
    ids=range(4),
)
def test_sbml_as_people_save_it(data, tmp_path):
    (tmp_path / "download").write_bytes(data)
    assert lines(certcrn.read(tmp_path / "download")) == ["A -> 2 B"]


def omex(path, files, master=None):
    entries = "".join(
        f'<content location="./{name}" format="combine.specifications/sbml" '
        f'master="{str(name == master).lower()}"/>'
        for name in files
    )
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in {
            "manifest.xml": f"<omexManifest>{entries}</omexManifest>",
            **files,
        }.items():
            archive.writestr(name, text)
    return path


def test_combine_archives(tmp_path):
    assert lines(certcrn.read(omex(tmp_path / "a.omex", {"m.xml": SIMPLE}))) == ["A -> 2 B"]
    files = {"d/top.xml": importing("part.xml"), "d/part.xml": SIMPLE}
    assert lines(certcrn.read(omex(tmp_path / "b.omex", files, "d/top.xml"))) == ["s__A -> 2 s__B"]
    with pytest.raises(InputError, match="no single master"):
        certcrn.read(omex(tmp_path / "c.omex", files))
    (tmp_path / "cut.omex").write_bytes((tmp_path / "a.omex").read_bytes()[:100])
    with pytest.raises(InputError, match="damaged"):
        certcrn.read(tmp_path / "cut.omex")


def test_comp_reads_only_inside_the_models_folder(tmp_path):
    folder = tmp_path / "model"
    (folder / "parts").mkdir(parents=True)
    for path in (tmp_path / "outside.xml", folder / "parts" / "inside.xml"):
        path.write_text(SIMPLE)
    (folder / "link.xml").symlink_to(tmp_path / "outside.xml")
    (folder / "relay.xml").write_text(importing("../outside.xml"))

    def read(*arguments):
        (folder / "top.xml").write_text(importing(*arguments))
        return certcrn.read(folder / "top.xml")

    assert lines(read("parts/inside.xml")) == ["s__A -> 2 s__B"]
    for source in ("../outside.xml", tmp_path / "outside.xml", "link.xml", "relay.xml", "urn:x:y"):
        with pytest.raises(InputError, match="folder"):
            read(source)
    with pytest.raises(InputError, match="contain themselves"):
        read("top.xml", "top")


def test_comp_cannot_multiply_without_limit():
    def parts(k):
        submodels = (f'<comp:submodel comp:id="s{j}" comp:modelRef="d{k}"/>' for j in range(10))
        return f"<comp:listOfSubmodels>{''.join(submodels)}</comp:listOfSubmodels>" if k else ""

    definitions = "".join(
        f'<comp:modelDefinition id="d{k}">{parts(k - 1)}</comp:modelDefinition>'
        for k in range(1, 10)
    )
    after = f"<comp:listOfModelDefinitions>{definitions}</comp:listOfModelDefinitions>"
    with pytest.raises(InputError, match="larger than the limit"):
        parse(sbml(level=3, root=COMP, end=parts(9), after=after))


@pytest.mark.parametrize("gap", ["\n", "\n  ", "\n\n", "\r\n\t"])
def test_a_file_with_a_line_for_each_tag_keeps_its_meaning_and_its_line_numbers(gap):
    def spread(text):
        return text.replace("><", f">{gap}<")

    assert certcrn.parse(spread(SIMPLE)) == certcrn.parse(SIMPLE)
    text = spread(sbml(reaction(A, ref("C"))))
    line = 1 + text[: text.index("<reaction ")].count("\n")
    with pytest.raises(InputError, match=f"line {line}: reaction r"):
        certcrn.parse(text)
