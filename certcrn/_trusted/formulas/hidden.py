"""Species that the author eliminated, such as 1 - M, put back so that the laws split."""

from fractions import Fraction
from typing import Any, NamedTuple

from ... import checker
from ...checker import Rational, require
from .algebra import Atom, Sum, dot, minus, number, ordered, plus, scaled
from .equations import Equations
from .expressions import Expr, from_json
from .intervals import POSITIVE
from .meaning import Meaning


class Hidden(NamedTuple):
    """A constant plus ``weights . x``, which is positive throughout the region."""

    name: str
    formula: Expr
    weights: dict[str, Rational]


def linear_form(meaning: Meaning, formula: Expr) -> tuple[Sum, dict[str, Rational]]:
    """Return the constant and the weights of a formula that is linear in the variables."""
    constant = []
    weights: dict[str, Rational] = {}
    for product, c in meaning.expanded(meaning.of(formula)):
        moving = [(k, e) for k, e in product if meaning.moving[k]]
        if not moving:
            constant.append((product, c))
            continue
        (k, e), *others = moving
        operator, _, name = meaning.atoms[k]
        weight = meaning.rational(scaled(((product, c),), 1, ((k, -e),)))
        linear = operator == "variable" and meaning.positive[k] and e == 1 and not others
        require(linear and weight is not None, "a hidden species is not linear in the variables")
        weights[str(name)] = weights.get(str(name), 0) + (weight or 0)
    return tuple(constant), {name: x for name, x in weights.items() if x}


def _named_formulas(value: Any, equations: Equations) -> list[tuple[str, Expr]]:
    entries, _ = checker.fields(value, "'hidden'", "species", "point")
    declared = {*equations.variables, *equations.parameters, *equations.definitions}
    entries = checker.pairs(entries, "the hidden species")
    checker.names([*declared, *(name for name, _ in entries)], "the list of all names")
    return [(name, from_json(entry, declared)) for name, entry in entries]


def region_of(value: Any, equations: Equations) -> dict[str, Expr]:
    """Return the formulas that the field 'hidden', if there is one, takes to start positive."""
    return {} if value is None else dict(_named_formulas(value, equations))


def read_hidden(value: Any, meaning: Meaning) -> list[Hidden]:
    """Check that the region holds small multiples of a point, and the file's start on its edge."""
    equations = meaning.equations
    formulas = _named_formulas(value, equations)
    point = dict.fromkeys(equations.variables, 1) | checker.vector(
        value["point"], {*equations.variables}, "it"
    )
    require(all(x > 0 for x in point.values()), "the region's point is not positive")
    hidden = []
    for name, formula in formulas:
        constant, weights = linear_form(meaning, formula)
        sign = meaning.sign(constant)
        require(sign == 1 or (sign == 0 and dot(weights, point) > 0), "the region may be empty")
        require(meaning.setters.keys().isdisjoint(weights), "an event moves a hidden species")
        if equations.start.keys() >= weights.keys():
            at_start = plus(constant, number(dot(weights, equations.start)))
            outside = meaning.valued.sign(meaning.valued.of(meaning.tree(at_start))) == -1
            require(not outside, "the file's own start is outside the region")
        hidden.append(Hidden(name, formula, weights))
    return hidden


class Restorer:
    """Rewrites a sum s as s + m * (H - its formula), which equals s whatever m is."""

    def __init__(self, meaning: Meaning, hidden: list[Hidden]) -> None:
        self.meaning = meaning
        self._forms = [
            (meaning.leaf(Atom("variable", (), h.name), POSITIVE, True), meaning.of(h.formula))
            for h in hidden
        ]
        self._known: dict[int, Sum] = {}

    def restored(self, s: Sum) -> Sum:
        meaning = self.meaning
        if not self._forms or meaning.is_stateless(s):
            return s
        for variable, form in self._forms * 2:
            s = self._with(s, variable, form)
        return plus(
            *(
                meaning.times(number(c), *(meaning.power(self._atom(k), e) for k, e in product))
                for product, c in s
            )
        )

    def _atom(self, k: int) -> Sum:
        if k not in self._known:
            operator, operands, tag = self.meaning.atoms[k]
            inner = tuple(map(self.restored, operands))
            atom = Atom(operator, inner, tag)
            self._known[k] = inner[0] if operator == "+" else self.meaning.atom(atom)
        return self._known[k]

    def _losses(self, s: Sum) -> int:
        meaning = self.meaning
        constant = tuple(summand for summand in s if meaning.is_constant((summand,)))
        return sum(c < 0 for _, c in minus(s, constant)) + (meaning.sign(constant) not in (0, 1))

    def _with(self, s: Sum, variable: Sum, form: Sum) -> Sum:
        """Take the first m that cancels all of s, or each negative summand of the formula."""
        if len(s) < 2:
            return s
        losses = [(product, c) for product, c in form if c.numerator < 0]
        if not losses:
            return s
        meaning, inverse = self.meaning, [(k, -e) for k, e in losses[0][0]]
        needed = {k for k, e in inverse if e < 0 and meaning.moving[k]}
        meaning.poll()
        for product, c in s:
            if not needed.issubset(dict(product)):
                continue
            meaning.poll()
            m = ordered([*product, *inverse])
            if all((meaning.positive[k] and e > 0) or not meaning.moving[k] for k, e in m):
                x = Fraction(c) / losses[0][1]
                rest = minus(s, scaled(form, x, m))
                if not rest or (x > 0 and self._losses(rest) <= self._losses(s) - len(losses)):
                    return plus(rest, scaled(variable, x, m))
        return s
