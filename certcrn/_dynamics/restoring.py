"""The search for species that the author eliminated, such as 1 - M."""

from collections.abc import Iterator
from fractions import Fraction

from .._support.deadline import Deadline
from .._trusted.algebra import Sum, minus, scaled
from .._trusted.expressions import LABELLED, Expr, Obstacle, text
from .._trusted.hidden import linear_form, read_hidden
from .._trusted.meaning import Meaning
from .._trusted.terms import frozen
from .._trusted.views import View
from .._verdicts.certificate import Document, numbers_as_text
from ..checker import CertificateError
from .cones import Cone
from .stating import formula_as_json

MAX_HIDDEN = 60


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
            yield from [tree] * (is_sum and not in_sum)
            pending += [(part, is_sum) for part in tree[1:]]
        elif isinstance(tree, str) and tree in definitions and tree not in seen:
            seen.add(tree)
            pending.append((definitions[tree], False))


def hidden_candidates(meaning: Meaning, flows: set[int], deadline: Deadline) -> dict[object, Expr]:
    """Return the linear differences in these flows, each with the least constant that it has."""
    best: dict[object, tuple[Expr, Sum]] = {}
    for tree in (
        x for k in sorted(flows) for x in _differences(meaning, meaning.equations.flows[k].rate)
    ):
        try:
            constant, weights = linear_form(meaning, tree)
            if (
                not weights
                or min(weights.values()) > 0
                or hidden_field(meaning, [tree], deadline) is None
            ):
                continue
            scale = -1 / Fraction(min(weights.values()))
            kind = frozen({name: scale * x for name, x in weights.items()})
            size = scaled(constant, scale)
            if kind not in best or meaning.sign(minus(size, best[kind][1])) == -1:
                best[kind] = tree, size
        except (Obstacle, CertificateError):
            continue
    return {kind: tree for kind, (tree, _) in list(best.items())[:MAX_HIDDEN]}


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
    except CertificateError:
        return None
    return field
