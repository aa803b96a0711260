"""Random hierarchical models that know their own right-hand side, as SBML or as Antimony.

Names come from a small pool, so that inner, outer and local names often coincide.
"""

import math
from dataclasses import dataclass, field

from .sbml_builders import COMP, NAMESPACES, law, listed, mathml

PARAMETERS, LOCALS = ("k", "g", "A_k"), ("k", "g", "A__k", "X")
# Each form is written, and worked out from the values of its operands.
FORMS = [
    ("({} + {})", lambda a, b: a + b),
    ("({} - {})", lambda a, b: a - b),
    ("({} * {})", lambda a, b: a * b),
    ("({} / (1 + {}^2))", lambda a, b: a / (1 + b * b)),
    ("f({}, {})", lambda a, b: a * b + b / 2),
    ("piecewise({}, {} >= 2.001, 1)", lambda a, b: a if b >= 2.001 else 1),
    ("(sin({}) + sqrt(abs({})))", lambda a, b: math.sin(a) + math.sqrt(abs(b))),
    ("max({}, {})", max),
]


def formula(rng, names, depth=2):
    if not depth or rng.random() < 0.2:
        return rng.choice(names) if rng.random() < 0.85 else rng.randint(1, 9) / 4
    return (rng.choice(FORMS), formula(rng, names, depth - 1), formula(rng, names, depth - 1))


def written(tree):
    return tree[0][0].format(*map(written, tree[1:])) if type(tree) is tuple else f"({tree})"


def worked_out(tree, value):
    if type(tree) is tuple:
        return tree[0][1](*(worked_out(x, value) for x in tree[1:]))
    return value(tree) if type(tree) is str else tree


@dataclass
class Module:
    name: str
    values: dict  # of the parameters, and of the compartments c and d
    species: dict  # name: (compartment, read as an amount, boundary, starting concentration)
    rule: object  # for p
    initial: object  # for q
    growth: dict  # rate rules
    reactions: list  # (reactants, products, law, local values)
    parts: dict = field(default_factory=dict)
    links: dict = field(default_factory=dict)  # (path, inner name): the name that replaces it
    overrides: dict = field(default_factory=dict)  # (path, inner name): value


def module(rng, with_locals, depth, name="top"):
    def number():
        return rng.randint(1, 30) / 10

    species = {
        s: (rng.choice("cd"), rng.random() < 0.3, s == "W", number()) for s in ("X", "Y", "Z", "W")
    }
    names = [*PARAMETERS, *species, "c", "d", "time"]
    reactions = [
        (
            {s: rng.choice((1, 2, 0.5)) for s in rng.sample("XYW", rng.randint(0, 2))},
            {s: rng.choice((1, 3)) for s in rng.sample("XYW", rng.randint(1, 2))},
            formula(rng, [*names, "p", "q", *local]),
            local,
        )
        for _ in range(2)
        for local in [{x: number() for x in rng.sample(LOCALS, rng.randint(0, 2) * with_locals)}]
    ]
    for reactants, products, _, local in reactions:  # SBML lets no local hide a participant
        if "X" in local:
            reactants.pop("X", None)
            products.pop("X", None)
            products["Y"] = 2
    growth = {s: formula(rng, names, 1) for s in ("Z", "d") if s == "Z" or rng.random() < 0.3}
    values = {x: number() for x in (*PARAMETERS, "c", "d")}
    result = Module(
        name, values, species, formula(rng, names), formula(rng, PARAMETERS), growth, reactions
    )
    for part in rng.sample("AB", rng.randint(1, 2)) if depth else ():
        inner = result.parts[part] = module(rng, with_locals, rng.randrange(depth), name + part)
        for x in (*PARAMETERS, "Y"):
            if (draw := rng.random()) < 0.3:
                result.links[(part,), x] = "Y" if x == "Y" else rng.choice(PARAMETERS)
            elif draw < 0.6 and x != "Y":
                result.overrides[(part,), x] = number()
        for deeper in inner.parts:
            if ((deeper,), "g") not in inner.links | inner.overrides:
                result.overrides[(part, deeper), "g"] = number()
        if ((part,), "Y") in result.links:  # the two must agree on what Y measures
            _measure_y(inner, species["Y"][1])
    return result


def _measure_y(module, as_amount):
    home, _, *rest = module.species["Y"]
    module.species["Y"] = (home, as_amount, *rest)
    for (part, *_), x in module.links:
        if x == "Y":
            _measure_y(module.parts[part], as_amount)


def modules(top, path=()):
    yield path, top
    for name, part in top.parts.items():
        yield from modules(part, (*path, name))


def right_hand_side(top, state, time):
    """Return the derivatives, given a function from the ids in the flat model to amounts."""
    at = dict(modules(top))

    def owner(path, name):
        if path and (outer := at[path[:-1]].links.get((path[-1:], name))):
            return owner(path[:-1], outer)
        return path, name

    def value(path, name):
        if name == "time":
            return time
        path, name = owner(path, name)
        here, flat = at[path], "__".join((*path, name))
        if name in ("p", "q"):
            return worked_out(here.rule if name == "p" else here.initial, lambda x: value(path, x))
        if name in here.species:
            home, as_amount, boundary, start = here.species[name]
            amount = start * here.values[home] if boundary else state(flat)
            return amount if as_amount else amount / value(path, home)
        if name in here.growth:
            return state(flat)
        for k in range(len(path)):
            if (path[k:], name) in at[path[:k]].overrides:
                return at[path[:k]].overrides[path[k:], name]
        return here.values[name]

    rates = {}
    for path, here in at.items():

        def rate(tree, local=(), path=path):
            return worked_out(tree, lambda y: local[y] if y in local else value(path, y))

        for reactants, products, tree, local in here.reactions:
            for s in "XY":
                where, name = owner(path, s)
                flat = "__".join((*where, name))
                change = products.get(s, 0) - reactants.get(s, 0)
                rates[flat] = rates.get(flat, 0) + change * rate(tree, local)
        own = {name: rate(tree) for name, tree in here.growth.items()}
        home, as_amount, *_ = here.species["Z"]
        if not as_amount:
            own["Z"] = own["Z"] * value(path, home) + value(path, "Z") * own.get(home, 0)
        rates |= {"__".join((*path, name)): x for name, x in own.items()}
    return rates


def as_antimony(top):
    lines = ["function f(k, y)\n k*y + y/2\nend"]
    for _, m in reversed([*modules(top)]):
        lines += [f"model {m.name}()", "compartment c, d"]
        lines += [f"{name}: {part.name}()" for name, part in m.parts.items()]
        lines += [f"{'.'.join((*path, x))} is {outer}" for (path, x), outer in m.links.items()]
        for s, (home, as_amount, boundary, start) in m.species.items():
            declared = f"{'substanceOnly ' * as_amount}species {'$' * boundary}{s} in {home}"
            lines += [declared, f"{s} = {start * m.values[home] if as_amount else start:.10g}"]
        for k, (reactants, products, tree, _) in enumerate(m.reactions):
            sides = (" + ".join(f"{x} {s}" for s, x in y.items()) for y in (reactants, products))
            lines.append(f"J{k}: {' => '.join(sides)}; {written(tree)}")
        lines += [f"{name} = {x}" for name, x in m.values.items()]
        lines += [f"p := {written(m.rule)}", f"q = {written(m.initial)}"]
        lines += [f"{name}' = {written(tree)}" for name, tree in m.growth.items()]
        lines += [f"{'.'.join((*path, x))} = {v}" for (path, x), v in m.overrides.items()]
        lines.append("end")
    return "\n".join(lines)


def _replaced(targets):
    def entry(path, name):
        head = f'<comp:replacedElement comp:submodelRef="{path[0]}"'
        if len(path) == 1:
            return f'{head} comp:idRef="{name}"/>'
        inner = f'<comp:sBaseRef comp:idRef="{name}"/>'
        return f'{head} comp:idRef="{path[1]}">{inner}</comp:replacedElement>'

    entries = "".join(entry(*target) for target in targets)
    return entries and f"<comp:listOfReplacedElements>{entries}</comp:listOfReplacedElements>"


def _sbml_body(m):
    def element(tag, name, more, targets=None):
        targets = targets or [target for target, outer in m.links.items() if outer == name]
        return f'<{tag} id="{name}" {more}>{_replaced(targets)}</{tag}>'

    def side(name, terms):
        entry = '<speciesReference species="{}" stoichiometry="{}" constant="true"/>'
        return listed(name, *(entry.format(*term) for term in terms.items()))

    def rule(tag, name, tree, key="variable"):
        return f'<{tag} {key}="{name}">{mathml(written(tree))}</{tag}>'

    parameters = [
        *(element("parameter", x, f'value="{m.values[x]}" constant="true"') for x in PARAMETERS),
        *(element("parameter", x, 'constant="false"') for x in "pq"),
        *(
            element("parameter", f"o{k}", f'value="{value}" constant="true"', [target])
            for k, (target, value) in enumerate(m.overrides.items())
        ),
    ]
    species = (
        element(
            "species",
            s,
            f'compartment="{home}" initialConcentration="{start}" constant="false" '
            f'hasOnlySubstanceUnits="{int(as_amount)}" boundaryCondition="{int(boundary)}"',
        )
        for s, (home, as_amount, boundary, start) in m.species.items()
    )
    reactions = []
    for k, (reactants, products, tree, local) in enumerate(m.reactions):
        values = (f'<localParameter id="{name}" value="{x}"/>' for name, x in local.items())
        body = side("Reactants", reactants) + side("Products", products)
        body += law(written(tree), listed("LocalParameters", *values))
        reactions.append(f'<reaction id="J{k}" reversible="false">{body}</reaction>')
    function = mathml("lambda(k, y, k*y + y/2)")
    sizes = (element("compartment", c, f'size="{m.values[c]}" constant="false"') for c in "cd")
    growth = (rule("rateRule", name, tree) for name, tree in m.growth.items())
    parts = "".join(
        f'<comp:submodel comp:id="{name}" comp:modelRef="{part.name}"/>'
        for name, part in m.parts.items()
    )
    return (
        listed("FunctionDefinitions", f'<functionDefinition id="f">{function}</functionDefinition>')
        + listed("Compartments", *sizes)
        + listed("Species", *species)
        + listed("Parameters", *parameters)
        + listed("InitialAssignments", rule("initialAssignment", "q", m.initial, "symbol"))
        + listed("Rules", rule("assignmentRule", "p", m.rule), *growth)
        + listed("Reactions", *reactions)
        + (parts and f"<comp:listOfSubmodels>{parts}</comp:listOfSubmodels>")
    )


def as_sbml(top):
    inner = "".join(
        f'<comp:modelDefinition id="{m.name}">{_sbml_body(m)}</comp:modelDefinition>'
        for path, m in modules(top)
        if path
    )
    inner = inner and f"<comp:listOfModelDefinitions>{inner}</comp:listOfModelDefinitions>"
    return f'<sbml {NAMESPACES[3]} {COMP}><model id="top">{_sbml_body(top)}</model>{inner}</sbml>'
