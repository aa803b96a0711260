"""Two other ways to get a verdict. Neither yields a proof. None means no answer within the cap."""

from collections.abc import Mapping
from fractions import Fraction

from certcrn import Network
from certcrn._search.milp import paper_model
from certcrn.checker import LOWER, STRONG, Rational


def milp(network: Network, name: str, cap: float) -> bool | None:
    """Solve the paper's program to optimality with ε = 0.1, and read an optimum of 0 as "yes"."""
    import mip

    model = paper_model(network, name, 0.1)[0]
    if model.optimize(max_seconds=cap) != mip.OptimizationStatus.OPTIMAL:
        return None
    return bool(model.objective_value > -0.5)


def z3(network: Network, name: str, cap: float) -> bool | None:
    """Ask Z3 for a direction that breaks the definition.

    The variable t stands for the level of the falling reaction's source (for strong endotacticity,
    the lowest level), which keeps the formula linear in the number of reactions.
    """
    import z3 as library

    variables = {species: f"w{k}" for k, species in enumerate(network.species)}

    def level(y: Mapping[str, Rational]) -> str:
        terms = []
        for species, x in y.items():
            size = f"(/ {abs(x.numerator)}.0 {Fraction(x).denominator}.0)"
            terms.append(f"(* {size if x > 0 else f'(- {size})'} {variables[species]})")
        return f"(+ 0.0 0.0 {' '.join(terms)})"

    def each(connective: str, template: str) -> str:
        return f"({connective} {' '.join(template.format(a=a, b=b) for a, b in levels)})"

    levels = [(level(r.source), level(r.target)) for r in network.reactions]
    facts = [f"(>= {w} 0.0)" for w in variables.values()] if name == LOWER else []
    if name == STRONG:
        nothing_rises = each("and", "(=> (= {a} t) (<= {b} {a}))")
        facts += [each("and", "(>= {a} t)"), each("or", "(= {a} t)"), each("or", "(< {b} {a})")]
        facts.append(f"(or {nothing_rises} {each('or', '(and (< {b} {a}) (= {a} t))')})")
    else:
        facts += [
            each("or", "(and (< {b} {a}) (= {a} t))"),
            each("and", "(=> (> {b} {a}) (>= {a} t))"),
        ]
    solver = library.SolverFor("QF_LRA")
    solver.set(timeout=int(1000 * cap))
    declarations = "".join(f"(declare-const {x} Real)" for x in ("t", *variables.values()))
    solver.from_string(declarations + "".join(f"(assert {fact})" for fact in facts))
    return {"unsat": True, "sat": False}.get(str(solver.check()))
