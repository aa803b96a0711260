"""Tactics that find limits, by a Volterra function about an equilibrium."""

from collections.abc import Iterator
from itertools import combinations, filterfalse

from ..._trusted.formulas import signs
from ..._trusted.formulas.expressions import Expr
from ..._trusted.formulas.signs import FIRM
from ..._trusted.theorems.steps import Descent, Means, Steady
from .comparison import DIES, IS_BOUNDED, SURVIVES, species_without
from .limits import gap_to, limit_of, reduced, spread
from .position import Position, Quantity
from .programs import Column, solve
from .ratios import Ratio
from .terms import Shape, Terms, less, over, product, scaled, shifted
from .trees import multiplied, summed

Equilibrium = dict[int, Ratio]  # with the species that are there
MAX_UNDECIDED = 6  # species, of which every subset is tried as absent
MAX_LENGTH = 7  # terms in a factor of an equilibrium, which its function has many times over
MAX_MEAN = 5  # terms in one inequality of the means
MAX_SHAPES = 16  # among which those terms are sought


def _solutions(
    position: Position, equations: list[Ratio], unknowns: list[int]
) -> Iterator[Equilibrium]:
    """Solve by putting in, each time, for a species in which some factor is linear."""
    equations = [Ratio(x.top) for x in equations if x]
    if not unknowns or not equations or not all(map(position.field.varies, equations)):
        if not unknowns and not equations:
            yield {}
        return
    position.effort.spend(200 * len(equations))

    def choices(equation: Ratio) -> list[tuple[int, Ratio]] | None:
        found = []
        for factor, _ in equation.factored()[1]:
            if position.field.varies(factor) and not factor.has_one_sign():
                linear = [k for k in unknowns if factor.top.degrees()[k] == 1]
                if not linear:
                    return None
                k = min(linear, key=lambda k: position.field.varies(factor.coefficients(k)[1]))
                found.append((k, -factor.coefficients(k)[0] / factor.coefficients(k)[1]))
        return found

    by_size = sorted(equations, key=lambda x: sum(k in unknowns for k in x.generators()))
    for k, value in next((x for x in map(choices, by_size) if x is not None), []):
        rest = [x.substituted(k, value) or position.field.zero for x in equations]
        for solution in _solutions(position, rest, [j for j in unknowns if j != k]):
            own: Ratio | None = value
            for j, x in solution.items():
                own = own and own.substituted(j, x)
            if own and position.constants.sign(own) > 0:
                yield solution | {k: own}


def equilibria(position: Position) -> Iterator[Equilibrium]:
    """Yield the equilibria that are rational in the parameters, those with most species first."""
    field = position.field
    alive, undecided = species_without(position, DIES), species_without(position, DIES, SURVIVES)
    if field.size > len(field.variables) or len(undecided) > MAX_UNDECIDED:
        return
    for count in range(len(undecided) + 1):
        for absent in combinations(undecided, count):
            present = [k for k in alive if k not in absent]
            equations: list[Ratio | None] = [*map(field.ratio, (*field.laws, *position.zeros))]
            for k in set(range(field.size)) - {*present}:
                equations = [x and x.substituted(k, field.zero) for x in equations]
            if present and None not in equations:
                yield from _solutions(position, [x for x in equations if x], present)


def _value(position: Position, terms: Terms, point: Equilibrium) -> Ratio:
    total = position.field.zero
    for shape, c in terms.items():
        for k, e in enumerate(shape.exponents):
            c = c * point.get(k, position.field.zero) ** e if e else c
        total += c
    return total


def _functions(
    position: Position, point: Equilibrium, gaps: list[Quantity]
) -> list[tuple[Expr, Terms]]:
    """Return the pieces of the function, each with its derivative: x - x* ln x, and squares."""
    field, pieces = position.field, list[tuple[Expr, Terms]]()
    for k, law in enumerate(field.laws):
        name = field.trees[k]
        if k in point:
            tree = ("-", name, multiplied(position.constants.tree(point[k]), ("ln", name)))
            pieces.append((tree, less(law, scaled(over(law, field.shape(k)), point[k]))))
        else:
            pieces.append((name, law))
    squares = [(("^", x.tree, 2), field.derivative(product(x.terms, x.terms))) for x in gaps]
    return [*pieces, *squares]


def _means(shapes: list[Shape], point: Equilibrium) -> Iterator[tuple[Shape, ...]]:
    """Yield the sets of monomials whose product is 1."""
    usable = [s for s in shapes if not s.divisors and not s.is_constant]
    usable = [s for s in usable if all(k in point for k, e in enumerate(s.exponents) if e)]
    # As the digits of a number in a large enough base, exponents add up in one operation.
    base = 1 + 2 * MAX_MEAN * max((abs(e) for s in usable for e in s.exponents), default=0)
    codes = {sum(e * base**k for k, e in enumerate(s.exponents)): s for s in usable[:MAX_SHAPES]}
    for count in range(3, MAX_MEAN + 1):
        for chosen in filterfalse(sum, combinations(codes, count)):
            yield tuple(map(codes.__getitem__, chosen))


def _volterra(position: Position, point: Equilibrium, may_assume: bool) -> bool:
    trial, field = position.inner(), position.field
    quantities = [*map(trial.species, sorted(point)), *trial.groups]
    gaps = [gap_to(trial, x, _value(trial, x.terms, point)) for x in quantities]
    pieces = _functions(trial, point, gaps)
    shapes = [*dict.fromkeys(shape for _, speed in pieces for shape in speed)]
    common: dict[int, int] = {}
    for k, e in (x for shape in shapes for x in shape.divisors):
        common[k] = max(e, common.get(k, 0))
    under = tuple(sorted(common.items()))
    rows = [field.cleared(speed, common) for _, speed in pieces]
    monomials = [*dict.fromkeys(Shape(m.exponents, under) for row in rows for m in row)]
    lowest = [min(es) for es in zip(*(s.exponents for s in shapes), strict=True)]

    # The function's derivative, the squares, the means and the terms that are left add up to zero.
    parts: list[tuple[str, object, Terms]] = []
    for gap in gaps:
        square = product(gap.terms, gap.terms)
        for shape in dict.fromkeys(s.over(m) for s in monomials for m in square):
            if all(e >= low for e, low in zip(shape.exponents, lowest, strict=True)):
                is_new = (
                    limit_of(
                        trial,
                        less(gap.terms, field.constant(gap.terms.get(field.unit, field.zero))),
                    )
                    is None
                )
                kind = "gap" if is_new and trial.shape_sign(shape).below >= FIRM else "square"
                parts.append((kind, (gap, shape), shifted(square, shape)))
    for chosen in _means(shapes, point):
        terms = {s: _value(trial, {s: field.one}, point) ** -1 for s in chosen}
        parts.append(("mean", terms, terms | field.constant(field.number(-len(chosen)))))
    for shape in monomials:
        if any(e > 0 and k not in point for k, e in enumerate(shape.exponents)):
            parts.append(("plain", shape, {shape: field.one}))
    columns = [Column(row, 1 if k < field.size else 100) for k, row in enumerate(rows)]
    for kind, _, terms in parts:
        columns.append(
            Column(field.cleared(terms, common) | ({"gap": field.one} if kind == "gap" else {}))
        )
    found = solve(columns, {"gap": field.one}, trial.constants.sample, trial.effort)
    if not found:
        return False
    scale = found[min(found)]
    trees = {j: trial.constants.tree(x / scale) for j, x in found.items()}
    function = summed(
        [multiplied(trees[j], tree) for j, (tree, _) in enumerate(pieces) if j in found]
    )
    weights: dict[Expr, list[Expr]] = {}
    rest: list[Expr] = []
    for j, (kind, detail, _) in enumerate(parts, len(pieces)):
        if j not in found:
            continue
        match kind, detail:
            case "gap", (Quantity() as gap, Shape() as shape):
                weights.setdefault(gap.tree, []).append(multiplied(trees[j], trial.piece(shape)))
            case "square", (Quantity() as gap, Shape() as shape):
                rest.append(multiplied(trees[j], trial.piece(shape), ("^", gap.tree, 2)))
            case "mean", dict() as terms:
                means = tuple(trial.sum_tree({s: c}) for s, c in terms.items())
                trial.steps.append(Means(means))
                rest.append(multiplied(trees[j], ("-", ("+", *means), len(means))))
            case "plain", Shape() as shape:
                rest.append(multiplied(trees[j], trial.piece(shape)))
    closing = [gap for gap in gaps if gap.tree in weights]
    speeds = tuple(trial.sum_tree(field.derivative(gap.terms)) for gap in closing)
    step = Descent(
        function,
        tuple(x.tree for x in closing),
        tuple(summed(weights[x.tree]) for x in closing),
        speeds,
        summed(rest),
    )
    if not position.take(*trial.steps, step, found_in=trial, may_assume=may_assume):
        return False
    for gap in closing:
        position.note(gap)
    spread(position)
    return True


def descend(position: Position, may_assume: bool) -> bool:
    if species_without(position, IS_BOUNDED):
        return False
    short = (x for x in equilibria(position) if max(map(Ratio.length, x.values())) <= MAX_LENGTH)
    return any(_volterra(position, point, may_assume) for point in short)


def steady(position: Position) -> bool:
    """A species that has a limit stops moving, which may give the limit of another."""
    field = position.field
    for k in range(len(field.laws) * (field.size == len(field.laws))):
        known = limit_of(position, field.species(k))
        left = reduced(position, field.laws[k]).terms
        if known is None or not known[1] or field.constant_of(left) is not None:
            continue
        if any(fact.terms == field.laws[k] for fact in position.facts):
            continue
        trial = position.inner()
        speed = Quantity(trial.sum_tree(field.laws[k]), field.laws[k])
        terms = field.derivative(speed.terms)
        if trial.terms_sign(terms).implies(signs.FINITE):
            step = Steady(
                known[0],
                speed.tree,
                summed([multiplied(field.plain_tree(c), trial.piece(s)) for s, c in terms.items()]),
            )
            if position.take(*trial.steps, step, found_in=trial, may_assume=False):
                position.note(speed)
                spread(position)
                return True
    return False
