"""Reading a text's equations, and evaluating them in floating point."""

import math
import operator

from certcrn._formats import Input, load_model

OPERATORS = {
    "+": lambda *xs: sum(xs),
    "*": lambda *xs: math.prod(xs),
    "-": lambda *xs: xs[0] - xs[1] if xs[1:] else -xs[0],
    "/": operator.truediv,
    "^": math.pow,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "not": operator.not_,
    "and": lambda *xs: all(xs),
    "or": lambda *xs: any(xs),
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "abs": abs,
    "ln": math.log,
    "pi": lambda: math.pi,
    "piecewise": lambda *xs: next(x for x, c in zip(xs[::2], [*xs[1::2], 1], strict=True) if c),
    **{name: getattr(math, name) for name in ("exp", "sin", "cos", "tanh", "floor")},
}


class UnknownError(Exception):
    """A law is an obstacle."""


def model_of(text, format=None):
    return load_model(Input.of_text(text, format))


def kinetics(text, format=None):
    return model_of(text, format)._kinetics()


def derivatives(text, values, format=None):
    """Return each variable's derivative. The values are the state, time and the free constants."""
    equations = kinetics(text, format).equations

    def value(tree):
        if isinstance(tree, str):
            if tree in equations.definitions:
                return value(equations.definitions[tree])
            ends = None if tree in equations.variables else equations.parameters[tree]
            return float(ends[0]) if ends else values[tree]
        if not isinstance(tree, tuple):
            return float(tree)
        if tree[0] == "unknown":
            raise UnknownError(tree[1])
        return values["t"] if tree == ("time",) else OPERATORS[tree[0]](*map(value, tree[1:]))

    total = dict.fromkeys(equations.variables, 0.0)
    for flow in equations.flows:
        for name, x in flow.change.items():
            total[name] += x * value(flow.rate)
    return total
