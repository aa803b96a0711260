"""Small SBML documents as text."""

MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
NAMESPACES = {
    1: 'xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"',
    2: 'xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"',
    3: 'xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"',
}
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'


def listed(name, *elements):
    return f"<listOf{name}>{''.join(elements)}</listOf{name}>" if any(elements) else ""


def species(name, more=""):
    return f'<species id="{name}" compartment="c" initialAmount="1" {more}/>'


def ref(name, more='stoichiometry="1"', inner=""):
    return f'<speciesReference species="{name}" {more}>{inner}</speciesReference>'


def reaction(reactants, products, more='reversible="false"', name="r", inner=""):
    sides = listed("Reactants", reactants) + listed("Products", products)
    return f'\n<reaction id="{name}" {more}>{sides}{inner}</reaction>'


def mathml(formula):
    import libsbml

    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def law(formula, inner=""):
    return f"<kineticLaw>{mathml(formula)}{inner}</kineticLaw>"


def sbml(*reactions, level=2, names=None, middle="", end="", model="", root="", after=""):
    names = names or species("A") + species("B")
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<sbml {NAMESPACES[level]} {root}>'
        f'<model id="m" {model}><listOfCompartments><compartment id="c" size="2"/>'
        f"</listOfCompartments>{listed('Species', names)}{middle}"
        f"{listed('Reactions', *reactions)}{end}</model>{after}</sbml>"
    )


def importing(source, model="m"):
    """A comp model that is nothing but one external submodel."""
    return (
        f'<sbml {NAMESPACES[3]} {COMP}><model id="top"><comp:listOfSubmodels>'
        '<comp:submodel comp:id="s" comp:modelRef="part"/></comp:listOfSubmodels></model>'
        '<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="part" '
        f'comp:source="{source}" comp:modelRef="{model}"/>'
        "</comp:listOfExternalModelDefinitions></sbml>"
    )


SIMPLE = sbml(reaction(ref("A"), ref("B", 'stoichiometry="2"')), level=3)
