"""A reduced model as Antimony."""

from collections.abc import Mapping
from fractions import Fraction

import sympy
from sympy.printing.str import StrPrinter

from .._formats.antimony import identifiers
from .._formats.detect import ANTIMONY_MARK
from .._model.laws import REDUCED_MODEL
from .._support.errors import InputError
from .._support.notation import quoted
from .._support.numbers import exact, magnitude
from ..checker import Rational
from .symbolic import TIME, Expr, System


def _decimal(x: Rational) -> str:
    short = f"{float(x):.15g}" if magnitude(x) < 10**300 else "0"
    return short if exact(short) == x else str(Fraction(x))


def as_antimony(reduced: System, steady_state: Mapping[str, Expr], with_laws: bool) -> str:
    variables = set(reduced.variables.values())
    taken = {symbol.name for symbol in (*variables, *reduced.constants.values)} | {*steady_state}
    abbreviations: dict[Expr, Expr] = {}

    def fresh(letter: str) -> str:
        name = next(n for k in range(1, len(taken) + 2) if (n := f"{letter}{k}") not in taken)
        taken.add(name)
        return name

    def abbreviated(expression: Expr, letter: str) -> Expr:
        """Name each compound constant factor: V1, V2, ... in front, K1, K2, ... further in."""
        if expression.is_Mul:
            constant, rest = expression.as_independent(*variables, TIME, as_Add=False)
            if not (constant.is_Atom or (-constant).is_Atom):
                if constant not in abbreviations:
                    abbreviations[constant] = sympy.Symbol(fresh(letter), positive=True)
                constant = abbreviations[constant]
            return constant * sympy.Mul(*(abbreviated(x, "K") for x in sympy.Mul.make_args(rest)))
        if expression.is_Add or expression.is_Pow:
            return expression.func(*(abbreviated(x, letter) for x in expression.args))
        return expression

    laws = [abbreviated(law, "V") for _, law in reduced.flows]
    eliminated = {name: abbreviated(value, "V") for name, value in steady_state.items()}
    labels = [fresh("J") for _ in laws]
    ids = identifiers([*sorted(taken), REDUCED_MODEL])
    renamed = {sympy.Symbol(name, positive=True): sympy.Symbol(i) for name, i in ids.items()}
    renamed[TIME] = sympy.Symbol("time")

    def formula(expression: Expr) -> str:
        return str(StrPrinter().doprint(expression.xreplace(renamed))).replace("**", "^")

    def side(terms: Mapping[str, Rational]) -> str:
        if any(x < 0 or "/" in _decimal(x) for x in terms.values()):
            raise InputError("Antimony cannot hold a coefficient that is negative or not a decimal")
        return " + ".join(ids[s] if x == 1 else f"{_decimal(x)} {ids[s]}" for s, x in terms.items())

    lines = [
        ANTIMONY_MARK,
        "// A quasi-steady-state reduction. Its conclusions are not the full network's.",
        f"model {REDUCED_MODEL}",
    ]
    for label, (reaction, _), law in zip(labels, reduced.flows, laws, strict=True):
        lines.append(
            f"  {label}: {side(reaction.source)} => {side(reaction.target)}; {formula(law)}"
        )
    lines += ["", *(f"  {formula(s)} := {formula(value)}" for value, s in abbreviations.items())]
    lines += ["", "  // The eliminated species"]
    lines += [f"  // {ids[name]} = {formula(value)}" for name, value in eliminated.items()]
    lines += [
        "",
        "  // Values from the model, as amounts; what starts bound is counted as free"
        if with_laws
        else "  // Placeholders. The constants k1, k2, ... belong to the full network's reactions.",
    ]
    for name in reduced.variables:
        lines.append(f"  species {ids[name]} = {_decimal(reduced.initial.get(name, 1))}")
    used = set().union(*(x.free_symbols for x in (*laws, *abbreviations, *eliminated.values())))
    values = reduced.constants.values
    lines += [f"  {ids[s.name]} = {_decimal(x)}" for s, x in values.items() if s in used]
    if with_laws and reduced.placeholders:
        made_up = ", ".join(ids[name] for name in reduced.placeholders)
        lines.append(f"  // Placeholders, for want of a positive rational value: {made_up}")
    changed = (name for name in (*reduced.variables, *steady_state) if ids[name] != name)
    lines += [f"  // {ids[name]} stands for {quoted(name)}" for name in changed]
    return "\n".join([*lines, "end", ""])
