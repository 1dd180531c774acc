"""How each side holds what only the other has, so that it survives a round trip.

In SymPy, `sbml:time` is a symbol of that name, and `gcd(a, b)` applies an undefined function.
In OpenMath, SymPy's `erf` is the symbol `sympy:erf`.
"""

from functools import lru_cache
from typing import cast

import sympy

from omsearch.formats import popcorn
from omsearch.objects import Application, Attribution, Binding, Compound, Error, OMObject, Symbol
from omsearch.sympy_bridge import table
from omsearch.sympy_bridge.table import Expression

_SYMPY_CD = "sympy"
_MARK = "openmath"  # Tells these functions from a user's own of the same name.
_KINDS: dict[str, type[Compound]] = {
    kind.__name__: kind for kind in (Application, Attribution, Binding, Error)
}
_CONSTANTS = {
    type(each).__name__: each
    for each in (sympy.zoo, sympy.Catalan, sympy.GoldenRatio, sympy.S.Naturals)
}


class OpenMathLeaf(sympy.Symbol):  # type: ignore[misc]
    """A symbol, a string or the like. Its name is its POPCORN."""

    __slots__ = ()


def for_leaf(leaf: OMObject) -> Expression:
    if isinstance(leaf, Symbol) and leaf.name in _CONSTANTS and _is_sympys(leaf):
        return _CONSTANTS[leaf.name]
    return OpenMathLeaf(popcorn.dumps(leaf))


def for_application(operator: Symbol, arguments: list[Expression]) -> Expression:
    function = _sympy_function(operator.name) if _is_sympys(operator) else None
    if function and len(arguments) in function.nargs:
        return function(*arguments, evaluate=False)
    return sympy.Function(popcorn.dumps(operator), **{_MARK: "symbol"})(*arguments)


def for_compound(kind: type[OMObject], children: list[Expression]) -> Expression:
    return sympy.Function(kind.__name__, **{_MARK: "kind"})(*children)


def object_for(expression: Expression, arguments: list[OMObject]) -> OMObject | None:
    """The object for a stand-in, or for one of SymPy's own functions and constants."""
    name = type(expression).__name__
    if isinstance(expression, OpenMathLeaf):
        return popcorn.parse(expression.name)
    if _CONSTANTS.get(name) is expression:
        return Symbol.of(_SYMPY_CD, name)
    if _sympy_function(name) is type(expression):
        return Application(Symbol.of(_SYMPY_CD, name), arguments)
    match getattr(type(expression), _MARK, None), arguments:
        case "symbol", _:
            return Application(_symbol_named(name), arguments)
        case "kind", [binder, Binding(_, variables, body)] if name == Binding.__name__:
            return Binding(binder, variables, body)
        case "kind", _:
            return _KINDS[name].from_children(arguments)
    return None


def taken_apart(expression: Expression) -> tuple[Symbol | None, tuple[Expression, ...]]:
    """The symbol and the arguments, if the expression stands in for an application of one."""
    if getattr(type(expression), _MARK, None) != "symbol":
        return None, ()
    return _symbol_named(expression.name), expression.args


def arguments_of(expression: Expression, name: str) -> tuple[Expression, ...]:
    """If it stands in for an application of the symbol `cd:name`, its arguments."""
    operator, arguments = taken_apart(expression)
    return arguments if operator == table.symbol(name) else ()


@lru_cache(maxsize=1_024)
def _symbol_named(name: str) -> Symbol:
    return cast(Symbol, popcorn.parse(name))


def _is_sympys(symbol: Symbol) -> bool:
    return symbol == Symbol.of(_SYMPY_CD, symbol.name)


def _sympy_function(name: str) -> Expression | None:
    """Only a mathematical function can be named. Nothing else in SymPy can be reached so."""
    found = vars(sympy.functions).get(name) or (sympy.Mod if name == "Mod" else None)
    return found if isinstance(found, type) and issubclass(found, sympy.Function) else None
