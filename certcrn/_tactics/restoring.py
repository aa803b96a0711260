"""The search for species that the author eliminated, such as 1 - M."""

from collections.abc import Iterator
from fractions import Fraction

from .._support.deadline import Deadline
from .._trusted.formulas.algebra import Product, Sum, minus, scaled
from .._trusted.formulas.expressions import LABELLED, Expr, Obstacle, text
from .._trusted.formulas.hidden import linear_form, read_hidden
from .._trusted.formulas.meaning import Meaning
from .._trusted.formulas.terms import frozen
from .._trusted.formulas.views import View
from .._verdicts.certificate import Document, numbers_as_text
from ..checker import CertificateError
from . import budgets
from .cones import Cone
from .stating import formula_as_json


def troubled_flows(view: View) -> set[int]:
    """Return the flows whose law cannot be split, or that take a species that is not there."""
    troubled = set()
    for index, (_, law, change) in enumerate(view.flows[: len(view.meaning.equations.flows)]):
        try:
            split = view.splitter.split(law) if law is not None else []
        except Obstacle:
            troubled.add(index)
            continue
        for sign, exponents, *_ in split:
            if any(sign * x < 0 and dict(exponents).get(s, 0) <= 0 for s, x in change.items()):
                troubled.add(index)
    return troubled


def _differences(meaning: Meaning, rate: Expr) -> Iterator[Expr]:
    """Yield the whole sums in a law. A part of one, as 1 - Y is of 1 - Y - X, is no species."""
    definitions, seen, pending = meaning.equations.definitions, set(), [(rate, False)]
    while pending:
        tree, in_sum = pending.pop()
        if isinstance(tree, tuple) and tree[0] not in LABELLED:
            is_sum = tree[0] in ("+", "-") and len(tree) > 2
            if is_sum and not in_sum:
                yield tree
            pending += [(part, is_sum) for part in tree[1:]]
        elif isinstance(tree, str) and tree in definitions and tree not in seen:
            seen.add(tree)
            pending.append((definitions[tree], False))


def _may_be_linear(meaning: Meaning, product: Product) -> bool:
    moving = [(meaning.atoms[k].operator, e) for k, e in product if meaning.moving[k]]
    return moving in ([], [("variable", 1)], [("+", 1)])


class Candidates:
    """The linear differences in the laws of one model."""

    def __init__(self, meaning: Meaning, deadline: Deadline) -> None:
        self._meaning, self._deadline = meaning, deadline
        self._forms: dict[Expr, tuple[object, Sum] | None] = {}

    def _form(self, tree: Expr) -> tuple[object, Sum] | None:
        """Return the weights and the constant, scaled so that the least weight is -1."""
        meaning = self._meaning
        try:
            if meaning.is_positive(s := meaning.of(tree)) or meaning.is_constant(s):
                return None
            if not all(_may_be_linear(meaning, product) for product, _ in s):
                return None
            constant, weights = linear_form(meaning, tree)
        except (Obstacle, CertificateError):
            return None
        if min(weights.values(), default=1) > 0 or not hidden_field(
            meaning, [tree], self._deadline
        ):
            return None
        scale = -1 / Fraction(min(weights.values()))
        return frozen({name: scale * x for name, x in weights.items()}), scaled(constant, scale)

    def among(self, flows: set[int]) -> dict[object, Expr]:
        """Return those in these flows, each with the least constant that it has."""
        meaning, best = self._meaning, dict[object, tuple[Expr, Sum]]()
        rates = (meaning.equations.flows[k].rate for k in sorted(flows))
        for tree in dict.fromkeys(x for rate in rates for x in _differences(meaning, rate)):
            if tree not in self._forms:
                self._forms[tree] = self._form(tree)
            if (form := self._forms[tree]) is not None:
                kind, size = form
                if kind not in best or meaning.sign(minus(size, best[kind][1])) == -1:
                    best[kind] = tree, size
        return {kind: tree for kind, (tree, _) in list(best.items())[: budgets.HIDDEN_SPECIES]}


def hidden_field(meaning: Meaning, trees: list[Expr], deadline: Deadline) -> Document | None:
    """Return the certificate's field for these hidden species, if their region is a proper one."""
    forms = [linear_form(meaning, tree) for tree in trees]
    through_zero = [weights for constant, weights in forms if not meaning.sign(constant)]
    names = list(dict.fromkeys(name for weights in through_zero for name in weights))
    units = ({name: 1} for name in names)
    point = Cone(names, (), False, deadline).positive_on(*through_zero, *units) if names else {}
    if point is None:
        return None
    # The longest go first, so that T - A does not take a part out of T - A - B.
    order = sorted(range(len(trees)), key=lambda k: -len(forms[k][1]))
    species = [[text(trees[k]), formula_as_json(trees[k])] for k in order]
    field = {"species": species, "point": numbers_as_text(point)}
    try:
        read_hidden(field, meaning)
    except (Obstacle, CertificateError):
        return None
    return field
