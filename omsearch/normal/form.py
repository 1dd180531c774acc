"""Bringing a formula to its normal form, from the leaves up."""

from collections.abc import Mapping
from typing import NamedTuple

from omsearch.errors import LimitError
from omsearch.limits import MAX_CALL_DEPTH, MAX_CALL_GROWTH, allow_deep_recursion
from omsearch.normal.calls import Function, Functions
from omsearch.normal.numbers import number, value_of
from omsearch.normal.rules import by_rule
from omsearch.normal.written import CONSTANTS, respelled
from omsearch.objects import Application, Float, Foreign, OMObject, Variable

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
        self._arguments: Mapping[str, OMObject] = {}  # Of the call that is being expanded.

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
        if type(obj) is Variable:
            return self._arguments.get(obj.name) or CONSTANTS.get(obj.name) or obj
        if not obj.children:
            value = value_of(obj) if type(obj) is Float else None
            return obj if value is None else number(value)
        operator = obj.children[0]
        if type(operator) is Variable and (function := self._expanded.called_by(obj)):
            return self.expand(function, self.visit_children(obj)[1:])
        children = self.visit_children(obj)
        if type(obj) is not Application:
            return obj.with_children(children)
        return by_rule(children) or respelled(obj, children) or obj.with_children(children)

    def visit_children(self, obj: OMObject) -> list[OMObject]:
        return [self.visit(child) for child in obj.children]

    def expand(self, function: Function, arguments: list[OMObject]) -> OMObject:
        outer = self._arguments
        self._arguments = {p.name: a for p, a in zip(function.parameters, arguments, strict=True)}
        result = self.visit(function.body)
        self._arguments = outer
        return result
