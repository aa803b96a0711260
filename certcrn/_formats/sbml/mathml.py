"""From libSBML's syntax trees to sympy, node by node. No text is ever parsed or evaluated."""

import re
from collections.abc import Callable
from fractions import Fraction
from itertools import count, pairwise
from typing import Any

import libsbml
import sympy

from ..._formulas import Constants, Expr, Opaque, switch
from ..._support.errors import InputError
from ..._support.numbers import exact
from .document import Document

MAX_NODES = 200_000  # in one formula, once its functions and rules are expanded

Lookup = Callable[[str], Expr]

_COMPARISONS: dict[int, Callable[[int], bool]] = {
    libsbml.AST_RELATIONAL_EQ: lambda sign: sign == 0,
    libsbml.AST_RELATIONAL_NEQ: lambda sign: sign != 0,
    libsbml.AST_RELATIONAL_LT: lambda sign: sign < 0,
    libsbml.AST_RELATIONAL_LEQ: lambda sign: sign <= 0,
    libsbml.AST_RELATIONAL_GT: lambda sign: sign > 0,
    libsbml.AST_RELATIONAL_GEQ: lambda sign: sign >= 0,
}
_CONNECTIVES: dict[int, Callable[[list[bool]], bool]] = {
    libsbml.AST_LOGICAL_AND: all,
    libsbml.AST_LOGICAL_OR: any,
    libsbml.AST_LOGICAL_NOT: lambda values: not any(values),
    libsbml.AST_LOGICAL_XOR: lambda values: sum(values) % 2 == 1,
}
_CONSTANTS = {
    libsbml.AST_CONSTANT_TRUE: sympy.Integer(1),
    libsbml.AST_CONSTANT_FALSE: sympy.Integer(0),
    libsbml.AST_CONSTANT_PI: sympy.pi,
    libsbml.AST_CONSTANT_E: Opaque("exp")(1),
    libsbml.AST_NAME_AVOGADRO: sympy.Integer(602214179 * 10**15),
}


class Translator:
    def __init__(self, document: Document, constants: Constants) -> None:
        self.document, self.constants = document, constants
        self.nodes = 0
        self._tags = count()

    def spend(self, nodes: int) -> None:
        self.nodes += nodes
        if self.nodes > MAX_NODES:
            raise InputError(f"expanded, the formula has more than {MAX_NODES} parts")

    def either(self, *options: Expr) -> Expr:
        """Return something that equals one of the options at each moment."""
        return options[0] if len(set(options)) == 1 else switch(next(self._tags), *options)

    def translate(self, node: Any, lookup: Lookup, time: Expr) -> Expr:
        if node is None:
            raise InputError("the formula is missing")
        self.spend(1)
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if kind == libsbml.AST_NAME_TIME:
            return time
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if node.isNumber():
            return sympy.Rational(self._number(node))

        def child(k: int) -> Expr:
            return self.translate(node.getChild(k), lookup, time)

        if kind == libsbml.AST_FUNCTION_PIECEWISE:
            return self._piecewise(node.getNumChildren(), child)
        if node.isRelational() or node.isLogical():
            return self._condition(kind, node.getNumChildren(), child)
        arguments = [child(k) for k in range(node.getNumChildren())]
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), arguments, time)
        return self._operator(node, arguments)

    def _number(self, node: Any) -> Fraction:
        kind, literals = node.getType(), self.document.literals
        if kind == libsbml.AST_INTEGER:
            return Fraction(node.getInteger())
        if kind == libsbml.AST_RATIONAL:
            return Fraction(exact(f"{node.getNumerator()}/{node.getDenominator()}"))
        if kind == libsbml.AST_REAL_E:
            return self._scientific(node)
        return Fraction(literals.exact(node.getReal()))

    def _scientific(self, node: Any) -> Fraction:
        literals = self.document.literals
        if literals.is_stand_in(whole := float(f"{node.getMantissa():.15f}e{node.getExponent()}")):
            return Fraction(literals.exact(whole))
        return Fraction(literals.exact(node.getMantissa()) * exact(f"1e{node.getExponent()}"))

    def _operator(self, node: Any, arguments: list[Expr]) -> Expr:
        power = self.constants.power
        match node.getType(), arguments:
            case libsbml.AST_PLUS, _:
                return sympy.Add(*arguments)
            case libsbml.AST_TIMES, _:
                return sympy.Mul(*arguments)
            case libsbml.AST_MINUS, [a]:
                return -a
            case libsbml.AST_MINUS, [a, b]:
                return a - b
            case libsbml.AST_DIVIDE, [a, b]:
                return a * power(b, sympy.Integer(-1))
            case libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER, [a, b]:
                return power(a, b)
            case libsbml.AST_FUNCTION_ROOT, [*degree, a] if len(degree) < 2:
                return power(a, power(degree[0] if degree else sympy.Integer(2), sympy.Integer(-1)))
            case libsbml.AST_FUNCTION_LOG, [*base, a] if len(base) < 2:
                return Opaque("ln")(a) / Opaque("ln")(base[0] if base else 10)
            case libsbml.AST_FUNCTION_DELAY, _:
                raise InputError("it has a delay")
            case libsbml.AST_FUNCTION_RATE_OF, _:
                raise InputError("it uses rateOf")
        if not node.isFunction() or not node.getName():
            raise InputError("an operator has the wrong number of operands")
        return Opaque(node.getName())(*arguments)

    def _call(self, name: str, arguments: list[Expr], time: Expr) -> Expr:
        definition = self.document.model.getFunctionDefinition(name)
        if definition is None or definition.getNumArguments() != len(arguments):
            raise InputError(f"the function {name} is not defined for {len(arguments)} arguments")
        if re.search(
            "rateOf|sbml.org/annotations/(symbols|distribution)", definition.getAnnotationString()
        ):
            raise InputError(
                f"the function {name} stands for something that its formula does not say"
            )
        bound = {definition.getArgument(k).getName(): x for k, x in enumerate(arguments)}

        def argument(inner: str) -> Expr:
            if inner not in bound:
                raise InputError(f"the function {name} uses {inner}, which is not an argument")
            self.spend(self.constants.size(bound[inner]))
            return bound[inner]

        return self.translate(definition.getBody(), argument, time)

    def _sign(self, expression: Expr) -> int | None:
        return self.constants.sign(expression) if self.constants.covers(expression) else None

    def _condition(self, kind: int, operands: int, child: Callable[[int], Expr]) -> Expr:
        """Return 1 or 0 for a condition on constants. Of any other, assume nothing."""
        try:
            values = [child(k) for k in range(operands)]
        except InputError:
            return self.either(sympy.Integer(0), sympy.Integer(1))
        if kind in _COMPARISONS:
            values = [a - b for a, b in pairwise(values)]
        signs = [sign for x in values if (sign := self._sign(x)) is not None]
        if len(signs) == len(values) and kind in _COMPARISONS:
            return sympy.Integer(int(all(map(_COMPARISONS[kind], signs))))
        if len(signs) == len(values) and kind in _CONNECTIVES:
            return sympy.Integer(int(_CONNECTIVES[kind]([sign != 0 for sign in signs])))
        return self.either(sympy.Integer(0), sympy.Integer(1))

    def _piecewise(self, operands: int, child: Callable[[int], Expr]) -> Expr:
        options = []
        for k in range(0, operands - 1, 2):
            sign = self._sign(child(k + 1))
            if sign != 0:
                options.append(child(k))
            if sign:
                return self.either(*options)
        # Without an 'otherwise' SBML leaves the value undefined, and simulators take 0.
        return self.either(*options, child(operands - 1) if operands % 2 else sympy.Integer(0))
