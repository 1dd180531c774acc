"""Bringing a formula to its normal form, from the leaves up."""

from collections.abc import Mapping
from typing import NamedTuple

from omsearch.errors import LimitError
from omsearch.limits import MAX_CALL_DEPTH, MAX_CALL_GROWTH, allow_deep_recursion
from omsearch.normal.calls import Function, Functions
from omsearch.normal.numbers import number, value_of
from omsearch.normal.rules import RULE_FOR
from omsearch.normal.written import LEAVES, OPERATORS, respelled
from omsearch.objects import Application, Float, Foreign, OMObject, Symbol, Variable

_NO_FUNCTIONS = Functions({})
_TOO_MANY_CALLS = (
    f"--algebra searches this formula with its calls unexpanded: they would add more than"
    f" {MAX_CALL_GROWTH:,} parts, or nest more than {MAX_CALL_DEPTH} deep"
)


class NormalForm(NamedTuple):
    object: OMObject
    shortfall: str = ""  # Why it is not the full normal form, if a limit was reached.


class Normalizer:
    """Normalizes formulas one after another. It remembers the last document's functions."""

    def __init__(self) -> None:
        allow_deep_recursion()
        self._definitions: Mapping[str, OMObject] = {}
        self._functions = self._expanded = _NO_FUNCTIONS
        self._arguments: Mapping[OMObject, OMObject] = {}  # Of the call that is being expanded.

    def normal_form(self, obj: OMObject, functions: Mapping[str, OMObject]) -> NormalForm:
        if functions is not self._definitions:
            self._definitions, self._functions = functions, Functions(functions)
        is_too_large = bool(functions) and self._functions.growth(obj) > MAX_CALL_GROWTH
        self._expanded, self._arguments = _NO_FUNCTIONS if is_too_large else self._functions, {}
        try:
            normal = self.visit(obj)
        except (LimitError, RecursionError) as error:
            reason = error if isinstance(error, LimitError) else "its calls nest too deep"
            shortfall = f"--algebra cannot search this formula: in normal form, {reason}"
            return NormalForm(Foreign(shortfall), shortfall)
        return NormalForm(normal, _TOO_MANY_CALLS if is_too_large else "")

    def visit(self, obj: OMObject) -> OMObject:
        if not obj.children:
            return self._leaf(obj)
        operator = obj.children[0]
        if type(operator) is Variable and (function := self._expanded.called_by(obj)):
            return self.expand(function, self.visit_children(obj)[1:])
        children = self.visit_children(obj)
        may_stand_in = type(obj) is Application and (operator.children or operator in OPERATORS)
        if may_stand_in and (result := respelled(obj, children)) is not None:
            return result
        if type(obj) is Application and isinstance(operator := children[0], Symbol):
            rule = RULE_FOR.get(operator)
            if rule and (result := rule(operator, children[1:])) is not None:
                return result
        return obj.with_children(children)

    def visit_children(self, obj: OMObject) -> list[OMObject]:
        return [self.visit(child) for child in obj.children]

    def expand(self, function: Function, arguments: list[OMObject]) -> OMObject:
        outer = self._arguments
        self._arguments = dict(zip(function.parameters, arguments, strict=True))
        result = self.visit(function.body)
        self._arguments = outer
        return result

    def _leaf(self, leaf: OMObject) -> OMObject:
        if type(leaf) is Float and (value := value_of(leaf)) is not None:
            return number(value)
        if self._arguments and leaf in self._arguments:
            return self._arguments[leaf]
        return LEAVES.get(leaf, leaf)
