"""From OpenMath to SymPy. Expressions are built by their classes, and never parsed from text."""

from collections.abc import Sequence
from contextlib import suppress

import sympy

from omsearch import pattern_symbols as cd
from omsearch.errors import WriteError
from omsearch.limits import allow_deep_recursion
from omsearch.normal import flat
from omsearch.normal.form import Normalizer
from omsearch.normal.rules import SUBSCRIPT, variable_name
from omsearch.normal.shapes.variables import is_variable
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Float,
    Integer,
    OMObject,
    Symbol,
    Variable,
)
from omsearch.sympy_bridge import forms, stand_ins, table
from omsearch.sympy_bridge.table import Expression

Bound = frozenset[OMObject]

# SymPy raises these for arguments that a class does not take.
_REFUSALS = (TypeError, ValueError, NotImplementedError, AttributeError)


def to_sympy(obj: OMObject) -> Expression:
    allow_deep_recursion()
    return _Writer(obj).write(obj, frozenset())


class _Writer:
    def __init__(self, formula: OMObject) -> None:
        self._matrices = _perhaps_matrices(formula)

    def write(self, obj: OMObject, bound: Bound) -> Expression:
        if (name := _name_of_variable(obj, bound)) is not None:
            return sympy.Symbol(name, commutative=obj in bound or obj not in self._matrices)
        match obj:
            case Integer(value):
                return sympy.Integer(value)
            case Float(value):
                return sympy.Float(value)
            case cd.ANY | cd.ANY_RUN:
                raise WriteError("SymPy has no ? or ??: give each placeholder a name, as in ?x")
            case Symbol() if obj in table.CONSTANTS:
                return table.CONSTANTS[obj]
            case Attribution(Variable(name), [(cd.BIND, _)]):
                return sympy.Wild(name)
            case Binding():
                return self._binding(obj, bound)
            case Application():
                return self._application(obj, bound)
        if obj.children:
            return stand_ins.for_compound(type(obj), self._all(obj.children, bound))
        return forms.NUMERALS[obj] if obj in forms.NUMERALS else stand_ins.for_leaf(obj)

    def _all(self, objects: Sequence[OMObject], bound: Bound) -> list[Expression]:
        return [self.write(each, bound) for each in objects]

    def _binding(self, binding: Binding, bound: Bound) -> Expression:
        *variables, body = self._all(binding.children[1:], bound | set(binding.variables))
        if not all(each.is_Symbol for each in variables) or len(set(variables)) < len(variables):
            listed = ", ".join(map(str, binding.variables))
            raise WriteError(f"SymPy binds only distinct variables without attributes: {listed}")
        # Its own constructor would rename the variable of `x -> x`.
        function = sympy.Expr.__new__(sympy.Lambda, sympy.Tuple(*variables), body)
        if binding.binder == table.LAMBDA:
            return function
        return stand_ins.for_compound(Binding, [self.write(binding.binder, bound), function])

    def _application(self, application: Application, bound: Bound) -> Expression:
        operator, arguments = application.operator, self._all(application.arguments, bound)
        if isinstance(operator, Symbol):
            with suppress(*_REFUSALS):
                if (result := _applied(operator, arguments)) is not None:
                    return result
            return stand_ins.for_application(operator, arguments)
        head = self.write(operator, bound)
        if type(head) is sympy.Symbol and operator not in bound:
            return sympy.Function(head.name)(*arguments)
        with suppress(*_REFUSALS):
            if (result := forms.called(head, arguments)) is not None:
                return result
        return stand_ins.for_compound(Application, [head, *arguments])


def _name_of_variable(obj: OMObject, bound: Bound) -> str | None:
    if not flat.applies(SUBSCRIPT, obj):
        return obj.name if isinstance(obj, Variable) else None
    if obj not in bound and any(part in bound for part in obj.children[-1].parts()):
        return None
    joined = Normalizer().visit(obj)  # `k_{cat}` is read with a product of letters as its index.
    return variable_name(joined) if obj in bound or is_variable(joined, bound) else None


def _applied(operator: Symbol, arguments: list[Expression]) -> Expression | None:
    """None, or one of the `_REFUSALS`, if the arguments do not fit."""
    if form := forms.FORMS.get(operator):
        return form(*arguments)
    return forms.counterpart(operator, arguments)


def _perhaps_matrices(formula: OMObject) -> set[OMObject]:
    """The variables under `transpose` and the like. SymPy must not reorder products of those."""
    found: set[OMObject] = set()
    pending = [(formula, False)]
    for part, is_inside in pending:
        if is_inside and variable_name(part):
            found.add(part)
        elif part.children:
            dictionary = getattr(part.children[0], "cd", "")
            is_inside = dictionary == "linalg1" or (is_inside and dictionary == "arith1")
            pending += [(child, is_inside) for child in part.children]
    return found
