"""From libSBML's syntax trees to exact trees, node by node. No text is ever parsed or evaluated."""

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any

import libsbml

from ..._support.errors import InputError
from ..._support.numbers import exact
from ..._trusted.formulas.expressions import LABELLED, Expr
from ...checker import Rational
from .document import Document
from .markup import INVALID_FORMULA, STANDS_FOR_MORE

MAX_NODES = 200_000  # in one formula, once its functions are expanded
MAX_TOTAL_NODES = 5_000_000
MAX_DEPTH = 150

Lookup = Callable[[str], Expr]

_TOO_LARGE = f"expanded, the formula has more than {MAX_NODES} parts"
_TOO_DEEP = "the formula is nested too deeply, or a function calls itself"


def unknown(reason: object) -> Expr:
    return ("unknown", str(reason))


def _named(name: str) -> Callable[[Expr], Expr]:
    return lambda x: (name, x)


def _many(operator: str, empty: int) -> Callable[..., Expr]:
    return lambda *xs: (operator, *xs) if xs else empty


def _chain(compare: Callable[[Expr, Expr], Expr]) -> Callable[..., Expr]:
    def compared(a: Expr, b: Expr, *more: Expr) -> Expr:
        links = [compare(*pair) for pair in pairwise((a, b, *more))]
        return ("and", *links) if more else links[0]

    return compared


def _xor(a: Expr, b: Expr) -> Expr:
    return ("not", ("==", ("not", a), ("not", b)))


def _hyperbolic(sign: str, x: Expr) -> Expr:
    return ("/", (sign, ("exp", x), ("exp", ("-", x))), 2)


def _area(sign: str, x: Expr) -> Expr:
    return ("ln", ("+", x, ("^", (sign, ("^", x, 2), 1), exact("1/2"))))


def _ceiling(x: Expr) -> Expr:
    return ("-", ("floor", ("-", x)))


def _quotient(a: Expr, b: Expr) -> Expr:
    ratio = ("/", a, b)
    return ("piecewise", _ceiling(ratio), ("<", ratio, 0), ("floor", ratio))


_CONSTANTS: dict[int, Expr] = {
    libsbml.AST_CONSTANT_TRUE: 1,
    libsbml.AST_CONSTANT_FALSE: 0,
    libsbml.AST_CONSTANT_PI: ("pi",),
    libsbml.AST_CONSTANT_E: ("exp", 1),
    libsbml.AST_NAME_AVOGADRO: 602214179 * 10**15,
}
_NUMBERS = (libsbml.AST_INTEGER, libsbml.AST_RATIONAL, libsbml.AST_REAL, libsbml.AST_REAL_E)
_CHAINS = {libsbml.AST_PLUS: "+", libsbml.AST_TIMES: "*"}
# Each builder takes as many operands as MathML allows its operator.
_BUILDERS: dict[str, Callable[..., Expr]] = {
    "PLUS": _many("+", 0),
    "TIMES": _many("*", 1),
    "MINUS": lambda a, b=None: ("-", a) if b is None else ("-", a, b),
    "DIVIDE": lambda a, b: ("/", a, b),
    "POWER": lambda a, b: ("^", a, b),
    "FUNCTION_POWER": lambda a, b: ("^", a, b),
    "FUNCTION_ROOT": lambda a, b=None: (
        ("^", a, ("/", 1, 2)) if b is None else ("^", b, ("/", 1, a))
    ),
    "FUNCTION_LOG": lambda a, b=None: (
        ("/", ("ln", a), ("ln", 10)) if b is None else ("/", ("ln", b), ("ln", a))
    ),
    **{
        f"FUNCTION_{name.upper()}": _named(name)
        for name in ("exp", "ln", "abs", "floor", "sin", "cos", "tanh")
    },
    "FUNCTION_CEILING": _ceiling,
    "FUNCTION_MIN": lambda a, *more: ("min", a, *more),
    "FUNCTION_MAX": lambda a, *more: ("max", a, *more),
    "FUNCTION_QUOTIENT": _quotient,
    "FUNCTION_REM": lambda a, b: ("-", a, ("*", b, _quotient(a, b))),
    "FUNCTION_TAN": lambda x: ("/", ("sin", x), ("cos", x)),
    "FUNCTION_COT": lambda x: ("/", ("cos", x), ("sin", x)),
    "FUNCTION_SEC": lambda x: ("/", 1, ("cos", x)),
    "FUNCTION_CSC": lambda x: ("/", 1, ("sin", x)),
    "FUNCTION_SINH": lambda x: _hyperbolic("-", x),
    "FUNCTION_COSH": lambda x: _hyperbolic("+", x),
    "FUNCTION_CSCH": lambda x: ("/", 1, _hyperbolic("-", x)),
    "FUNCTION_SECH": lambda x: ("/", 1, _hyperbolic("+", x)),
    "FUNCTION_COTH": lambda x: ("/", 1, ("tanh", x)),
    "FUNCTION_ARCSINH": lambda x: _area("+", x),
    "FUNCTION_ARCCOSH": lambda x: _area("-", x),
    "FUNCTION_ARCTANH": lambda x: ("/", ("ln", ("/", ("+", 1, x), ("-", 1, x))), 2),
    "FUNCTION_PIECEWISE": lambda a, *more: ("piecewise", a, *more, *[0] * (len(more) % 2)),
    "RELATIONAL_EQ": _chain(lambda a, b: ("==", a, b)),
    "RELATIONAL_NEQ": lambda a, b: ("not", ("==", a, b)),
    "RELATIONAL_LT": _chain(lambda a, b: ("<", a, b)),
    "RELATIONAL_LEQ": _chain(lambda a, b: ("<=", a, b)),
    "RELATIONAL_GT": _chain(lambda a, b: ("<", b, a)),
    "RELATIONAL_GEQ": _chain(lambda a, b: ("<=", b, a)),
    "LOGICAL_AND": _many("and", 1),
    "LOGICAL_OR": _many("or", 0),
    "LOGICAL_NOT": _named("not"),
    "LOGICAL_XOR": lambda *xs: reduce(_xor, (0, *xs)),
    "LOGICAL_IMPLIES": lambda a, b: ("or", ("not", a), b),
}
_OPERATORS = {getattr(libsbml, f"AST_{name}"): build for name, build in _BUILDERS.items()}
_REASONS = {
    libsbml.AST_FUNCTION_DELAY: "it has a delay",
    libsbml.AST_FUNCTION_RATE_OF: "it uses rateOf",
}


def _extent(tree: Expr, known: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """Return the size and the depth that a tree has when its shared parts are written out."""
    if not isinstance(tree, tuple) or tree[0] in LABELLED:
        return 1, 1
    if id(tree) not in known:
        size = depth = 0
        for operand in tree[1:]:
            inner_size, inner_depth = _extent(operand, known)
            size, depth = size + inner_size, max(depth, inner_depth)
        known[id(tree)] = size + 1, depth + 1
    return known[id(tree)]


def _children(node: Any) -> list[Any]:
    return [*map(node.getChild, range(node.getNumChildren()))]


def _is_negated(node: Any) -> bool:
    return node is not None and bool(node.isUMinus() or (node.isNumber() and node.getValue() < 0))


class Translator:
    """What cannot be expressed becomes "unknown" where it stands."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.lacked_otherwise = False  # SBML then leaves the value undefined, and we take 0
        self._level = document.model.getLevel()
        self._nodes = self._total = 0
        self._functions: dict[str, tuple[list[str], Any] | str] = {}

    def formula(self, node: Any, lookup: Lookup, time: Expr) -> Expr:
        self._nodes = size = 0
        try:
            if self._total > MAX_TOTAL_NODES:
                raise InputError(f"expanded, the formulas have more than {MAX_TOTAL_NODES} parts")
            tree = self._translate(node, lookup, time)
            size, depth = _extent(tree, {})
            if size > MAX_NODES or depth > MAX_DEPTH:
                size = 0
                raise InputError(_TOO_DEEP if depth > MAX_DEPTH else _TOO_LARGE)
            return tree
        except InputError as error:
            return unknown(error)
        except RecursionError:
            return unknown(_TOO_DEEP)
        finally:
            self._total += max(size, self._nodes)

    def _translate(self, node: Any, lookup: Lookup, time: Expr) -> Expr:
        if node is None:
            return unknown("the formula is missing")
        self._nodes += 1
        if self._nodes > MAX_NODES:
            raise InputError(_TOO_LARGE)
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            name = node.getName()
            return unknown("it is not valid MathML") if name == INVALID_FORMULA else lookup(name)
        if kind in _NUMBERS:
            try:
                return self._number(node, kind)
            except InputError as error:
                return unknown(error)
        if kind in _CONSTANTS or kind == libsbml.AST_NAME_TIME:
            return _CONSTANTS.get(kind, time)
        if kind not in _OPERATORS and kind != libsbml.AST_FUNCTION:
            return unknown(_REASONS.get(kind) or f"it uses the function {node.getName()}")
        if kind == libsbml.AST_POWER and self._level == 1 and _is_negated(node.getChild(0)):
            return unknown("Level 1 takes -a^b for (-a)^b; write -(a^b) or pow(-a, b)")
        children, later = _children(node), []
        # libSBML turns a sum or a product into a chain, which may be long.
        while kind in _CHAINS and len(children) == 2 and children[0].getType() == kind:
            later.append(children[1])
            children = _children(children[0])
        operands = [self._translate(child, lookup, time) for child in children + later[::-1]]
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), operands, time)
        self.lacked_otherwise |= kind == libsbml.AST_FUNCTION_PIECEWISE and len(operands) % 2 == 0
        try:
            return _OPERATORS[kind](*operands)
        except TypeError:
            name = node.getName() or node.getOperatorName()
            return unknown(f"the operator {name} has the wrong number of operands")

    def _number(self, node: Any, kind: int) -> Rational:
        literals = self.document.literals
        if kind == libsbml.AST_INTEGER:
            return int(node.getInteger())
        if kind == libsbml.AST_RATIONAL:
            return exact(f"{node.getNumerator()}/{node.getDenominator()}")
        if kind == libsbml.AST_REAL:
            return literals.exact(node.getReal())
        mantissa = literals.exact(node.getMantissa())
        if literals.is_stand_in(whole := float(f"{node.getMantissa():.15f}e{node.getExponent()}")):
            return literals.exact(whole)
        return exact(mantissa * exact(f"1e{node.getExponent()}"))

    def _call(self, name: str, operands: list[Expr], time: Expr) -> Expr:
        if name not in self._functions:
            self._functions[name] = self._function(name)
        if isinstance(function := self._functions[name], str):
            return unknown(f"the function {name} {function}")
        arguments, body = function
        if len(arguments) != len(operands):
            return unknown(f"the function {name} is not defined for {len(operands)} arguments")
        bound = dict(zip(arguments, operands, strict=True))

        def argument(inner: str) -> Expr:
            if inner in bound:
                return bound[inner]
            return unknown(f"the function {name} uses {inner}, which is not an argument")

        return self._translate(body, argument, time)

    def _function(self, name: str) -> tuple[list[str], Any] | str:
        """Return a function's arguments and body, or what is wrong with it."""
        definition = self.document.model.getFunctionDefinition(name)
        if definition is None:
            return "is not defined"
        if definition.getBody() is None:
            return "has no valid formula"
        if any(sign in definition.getAnnotationString() for sign in STANDS_FOR_MORE):
            return "stands for something that its formula does not say"
        arguments = [*map(definition.getArgument, range(definition.getNumArguments()))]
        names = [x.getName() for x in arguments if x.getType() == libsbml.AST_NAME]
        if len(set(names)) < len(arguments):
            return "has an argument that is repeated, or is no plain name"
        return names, definition.getBody()
