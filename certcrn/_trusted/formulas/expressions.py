"""Formulas as exact trees. A tree is a number, a name, or a tuple (operator, operand, ...).

Conditions have the values 1 and 0, and any value but 0 counts as true. The operands of
"piecewise" are value, condition, ..., value, condition, and last the value otherwise.
("kappa", label) is some function of time that stays between positive constants, the same one for
the same label. ("unknown", reason) is something of which nothing is known.
"""

from collections.abc import Container, Iterator
from decimal import Decimal
from typing import Any

from ... import checker
from ...checker import CertificateError, Rational, require

Expr = Rational | str | tuple[Any, ...]

MANY = range(1, 10**6)
OPERANDS: dict[str, Container[int]] = {
    **dict.fromkeys(("time", "pi"), (0,)),
    **dict.fromkeys(("exp", "ln", "abs", "floor", "sin", "cos", "tanh", "not"), (1,)),
    **dict.fromkeys(("/", "^", "<", "<=", "=="), (2,)),
    **dict.fromkeys(("+", "*", "min", "max", "and", "or"), MANY),
    "-": (1, 2),
    "piecewise": MANY[::2],
}
LABELLED = ("kappa", "unknown")
_BINDING = {"or": 1, "and": 2, "<": 3, "<=": 3, "==": 3, "+": 4, "-": 4, "*": 5, "/": 5, "^": 6}


class Obstacle(Exception):
    """A formula is outside what the rules understand. The message says why."""


def from_json(value: Any, declared: Container[str]) -> Expr:
    """Read a formula, in which a name is a string and a number is ["number", "7/2"]."""
    if type(value) is str:
        if value not in declared:
            raise CertificateError(f"a formula uses {value[:40]!a}, which is not declared above it")
        return value
    require(type(value) is list and value and type(value[0]) is str, "a formula is malformed")
    operator, *operands = value
    if operator == "number" or operator in LABELLED:
        require(len(operands) == 1 and type(operands[0]) is str, f"'{operator}' takes one string")
        return checker.number(operands[0]) if operator == "number" else (operator, operands[0])
    if len(operands) not in OPERANDS.get(operator, ()):
        raise CertificateError(f"bad use of {operator[:40]!a}")
    return (operator, *[from_json(operand, declared) for operand in operands])


def parts(tree: Expr) -> Iterator[Expr]:
    """Yield the tree and every tree inside it."""
    pending = [tree]
    while pending:
        yield (tree := pending.pop())
        if isinstance(tree, tuple) and tree[0] not in LABELLED:
            pending += tree[1:]


def name_text(name: str) -> str:
    """Quote a name unless it cannot be taken for anything else."""
    plain = name.isascii() and name.isidentifier() and name not in OPERANDS
    return name if plain else ascii(name)


def text(tree: Expr, outer: int = 0) -> str:
    """Write a formula in the usual notation, inside an operator that binds as given."""
    if isinstance(tree, str):
        return name_text(tree)
    if not isinstance(tree, tuple):
        written = f"{Decimal(tree.numerator)}/{Decimal(tree.denominator)}"  # of any length
        written = written.removesuffix("/1")
        return f"({written})" if outer > 4 and not written.isdigit() else written
    operator, *operands = tree
    if operator in LABELLED:
        return f"{operator}({operands[0]!a})"
    if operator not in _BINDING or (operator in ("and", "or") and len(operands) == 1):
        return f"{operator}({', '.join(map(text, operands))})" if operands else str(operator)
    binding = _BINDING[operator]
    if operator == "-" and len(operands) == 1:
        written = "-" + text(operands[0], binding + 1)
    else:
        first = text(operands[0], binding + (binding in (3, 6)))
        rest = (text(x, binding + (operator not in "+*")) for x in operands[1:])
        written = (operator if binding > 4 else f" {operator} ").join([first, *rest])
    return f"({written})" if binding < outer else written
