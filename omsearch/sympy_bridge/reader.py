"""From SymPy to OpenMath. The result is spelt as SymPy prints it: `a - b / c`, with its order."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from omsearch import pattern_symbols as cd
from omsearch.errors import OmsearchError
from omsearch.limits import allow_deep_recursion
from omsearch.objects import Application, Attribution, Binding, Float, Integer, OMObject, Variable
from omsearch.sympy_bridge import stand_ins, table
from omsearch.sympy_bridge.table import Expression

_SYMBOL_OF_CLASS = {each.sympy_class: symbol for symbol, each in table.OPERATORS.items()}
_SYMBOL_OF_CONSTANT = {type(constant): symbol for symbol, constant in table.CONSTANTS.items()}
_OVER_RANGES = {kind: (symbol, span) for symbol, (kind, span) in table.OVER_RANGES.items()}
_INTERVALS = {ends: symbol for symbol, ends in table.INTERVALS.items()}
_LIMIT_SIDES = {side: symbol for symbol, side in table.LIMIT_SIDES.items()}


def from_sympy(expression: Expression, is_pattern: bool = True) -> OMObject:
    allow_deep_recursion()
    if not is_pattern:
        wilds = expression.atoms(sympy.Wild)
        expression = expression.xreplace({wild: sympy.Wild(wild.name) for wild in wilds})
    return _read(expression)


def _read(expression: Expression) -> OMObject:
    kind = type(expression)
    if constant := _SYMBOL_OF_CONSTANT.get(kind):
        return constant
    if special := next((_SPECIAL[each] for each in kind.__mro__ if each in _SPECIAL), None):
        return special(expression)
    arguments = [_read(argument) for argument in expression.args]
    symbol = _SYMBOL_OF_CLASS.get(kind)
    if symbol and table.OPERATORS[symbol].arity in (None, len(arguments)):
        return Application(symbol, arguments)
    if obj := stand_ins.object_for(expression, arguments):
        return obj
    if isinstance(expression, AppliedUndef):
        return Application(Variable(expression.name), arguments)
    if kind is sympy.log:  # With a base, which only an unevaluated one has.
        return _apply("transc1:log", *reversed(arguments))
    raise OmsearchError(f"SymPy's {kind.__name__} has no counterpart in OpenMath")


def _apply(name: str, *arguments: OMObject) -> OMObject:
    return Application(table.symbol(name), arguments)


def _joined(name: str, items: list[OMObject]) -> OMObject:
    return items[0] if len(items) == 1 else _apply(name, *items)


def _function(variables: list[OMObject], body: OMObject) -> OMObject:
    return Binding(table.LAMBDA, variables, body)


def _placeholder(wild: Expression) -> OMObject:
    """`Wild("a", exclude=[x])` is `?a`, where that has no x in it."""
    if wild.properties:
        raise OmsearchError(f"the properties of Wild({wild.name!r}) are code: use where= instead")
    placeholder = Attribution(Variable(wild.name), [(cd.BIND, Integer(1))])
    having = [Application(cd.SELF_OR_DESCENDANT, [_read(each)]) for each in wild.exclude]
    if not having:
        return placeholder
    return Application(cd.ALL_OF, [placeholder, Application(cd.NONE_OF, having)])


def _float(number: Expression) -> OMObject:
    """One that is too precise or too large for 64 bits is a `bigfloat`."""
    sign, mantissa, exponent, bits = number._mpf_
    if bits <= 53 and exponent >= -1074 and exponent + bits <= 1024:
        return Float(float(number))
    parts = [-mantissa if sign else mantissa, 2, exponent]
    return _apply("bigfloat1:bigfloat", *[Integer(int(each)) for each in parts])


def _sum(total: Expression) -> OMObject:
    first, *others = total.args if total.is_Matrix else total.as_ordered_terms()
    terms = [_read(first)]
    for term in others:
        if not term.is_Matrix and term.as_coeff_Mul()[0].is_extended_negative and len(others) <= 50:
            terms = [_apply("arith1:minus", _joined("arith1:plus", terms), _read(-term))]
        else:  # Also in a long sum, since each subtraction adds a level.
            terms.append(_read(term))
    return _joined("arith1:plus", terms)


def _product(product: Expression) -> OMObject:
    if not product.is_commutative and (product.is_Mul or product.is_Matrix):
        return _apply("arith1:times", *[_read(factor) for factor in product.args])
    coefficient, rest = product.as_coeff_Mul()
    numerator, denominator = coefficient.as_numer_denom()
    above = [] if numerator in (1, -1) else [_read(numerator)]
    below = [] if denominator == 1 else [_read(denominator)]
    for factor in rest.as_ordered_factors():
        if _is_reciprocal(factor):
            below.append(_raised(factor.base, -factor.exp))
        else:
            above.append(_read(factor))
    if numerator == -1:
        above[:1] = [_apply("arith1:unary_minus", above[0]) if above else Integer(-1)]
    result = _joined("arith1:times", above or [Integer(1)])
    return _apply("arith1:divide", result, _joined("arith1:times", below)) if below else result


def _is_reciprocal(factor: Expression) -> bool:
    is_power = factor.is_Pow and factor.is_commutative
    return bool(is_power and factor.exp.is_Rational and factor.exp.is_negative)


def _power(power: Expression) -> OMObject:
    return _product(power) if _is_reciprocal(power) else _raised(power.base, power.exp)


def _raised(base: Expression, exponent: Expression) -> OMObject:
    if exponent.is_Rational and exponent.p == 1:
        radicand = _read(base)
        return radicand if exponent.q == 1 else _apply("arith1:root", radicand, Integer(exponent.q))
    return _apply("arith1:power", _read(base), _read(exponent))


def _piecewise(cases: list[tuple[Expression, Expression]]) -> OMObject:
    pieces = [
        _apply("piece1:otherwise", _read(value))
        if condition is sympy.true
        else _apply("piece1:piece", _read(value), _read(condition))
        for value, condition in cases
    ]
    return _apply("piece1:piecewise", *pieces)


def _derivative(derivative: Expression) -> OMObject:
    """As MathML is read: `diff(x -> y)(x)`."""
    counts: dict[Expression, Expression] = {}
    for variable, count in derivative.variable_count:
        if not variable.is_Symbol:
            raise OmsearchError(f"OpenMath has no derivative with respect to {variable}")
        counts[variable] = counts.get(variable, 0) + count
    variables, orders = _all(counts), _all(counts.values())
    function = _function(variables, _read(derivative.expr))
    if len(variables) > 1:
        degrees = _apply("list1:list", *orders), _read(derivative.derivative_count)
        operator = _apply("calculus1:partialdiffdegree", *degrees, function)
    elif orders[0] == Integer(1):
        operator = _apply("calculus1:diff", function)
    else:
        operator = _apply("calculus1:nthdiff", orders[0], function)
    return Application(operator, variables)


def _over_ranges(kind: Any, expression: Expression) -> OMObject:
    symbol, span = _OVER_RANGES[kind]
    result = _read(expression.function)
    for limits in expression.limits:
        variable, *ends = map(_read, limits)
        function = _function([variable], result)
        if len(ends) == 2:
            result = Application(symbol, [Application(span, ends), function])
        else:
            result = Application(_apply("calculus1:int", function), ends or [variable])
    return result


def _limit(limit: Expression) -> OMObject:
    body, variable, point = map(_read, limit.args[:3])
    side = _LIMIT_SIDES[str(limit.args[3])]
    return _apply("limit1:limit", point, side, _function([variable], body))


def _extreme(extreme: Expression) -> OMObject:
    """As MathML is read: `max({a, b})`."""
    members = _apply("set1:set", *[_read(each) for each in sympy.ordered(extreme.args)])
    return Application(_SYMBOL_OF_CLASS[type(extreme)], [members])


def _lambda(function: Expression) -> OMObject:
    return _function(_all(function.variables), _read(function.expr))


def _all(expressions: Expression) -> list[OMObject]:
    return [_read(each) for each in expressions]


_SPECIAL: dict[Any, Callable[[Expression], OMObject]] = {
    sympy.Symbol: lambda it: stand_ins.object_for(it, []) or Variable(it.name),
    sympy.Dummy: lambda it: Variable(f"{it.name}_{it.dummy_index}"),
    sympy.Wild: _placeholder,
    sympy.MatrixSymbol: lambda it: Variable(it.name),
    sympy.Indexed: lambda it: _apply(
        "layout:subscript", _read(it.base.label), _joined("list1:list", _all(it.indices))
    ),
    sympy.Idx: lambda it: _read(it.label),
    sympy.Integer: lambda it: Integer(int(it)),
    sympy.Rational: lambda it: _apply("nums1:rational", Integer(it.p), Integer(it.q)),
    sympy.Float: _float,
    type(-sympy.oo): lambda it: _apply("arith1:unary_minus", _read(-it)),
    sympy.Add: _sum,
    sympy.Mul: _product,
    sympy.Pow: _power,
    sympy.MatPow: lambda it: _raised(it.base, it.exp),
    sympy.UnevaluatedExpr: lambda it: _read(it.args[0]),
    **dict.fromkeys([sympy.Max, sympy.Min], _extreme),
    sympy.Piecewise: lambda it: _piecewise(it.args),
    sympy.ITE: lambda it: _piecewise([(it.args[1], it.args[0]), (it.args[2], sympy.true)]),
    sympy.Lambda: _lambda,
    sympy.Subs: lambda it: Application(_lambda(it), _all(it.point)),
    sympy.Derivative: _derivative,
    **{kind: partial(_over_ranges, kind) for kind in _OVER_RANGES},
    sympy.Limit: _limit,
    sympy.Interval: lambda it: Application(
        _INTERVALS[bool(it.left_open), bool(it.right_open)], _all(it.args[:2])
    ),
    sympy.MatrixBase: lambda it: _apply(
        "linalg2:matrix", *[_apply("linalg2:matrixrow", *_all(row)) for row in it.tolist()]
    ),
}
"""For the classes whose arguments are not simply those of a symbol. A subclass comes first."""
