"""Applying an OpenMath symbol to SymPy expressions.

Each function returns None, or raises what SymPy does, if the arguments do not fit. A part with no
meaning of its own, such as `piece(a, b)`, arrives as a stand-in, and is taken apart again here.
"""

from collections.abc import Callable, Sequence
from functools import partial

import sympy

from omsearch.errors import LimitError
from omsearch.limits import MAX_DIGITS
from omsearch.normal.rules import numerals
from omsearch.objects import Integer, OMObject, Symbol
from omsearch.sympy_bridge import stand_ins, table
from omsearch.sympy_bridge.reader import from_sympy
from omsearch.sympy_bridge.stand_ins import arguments_of
from omsearch.sympy_bridge.table import Expression, symbol

_LARGEST_COUNT = 2_000
_COUNTING = (sympy.factorial, sympy.binomial, sympy.fibonacci, sympy.bell)
_BITS_PER_DIGIT = 3

NUMERALS: dict[OMObject, Expression] = {
    symbol("alg1:zero"): sympy.S.Zero,
    symbol("alg1:one"): sympy.S.One,
}


def counterpart(operator: Symbol, arguments: Sequence[Expression]) -> Expression | None:
    """By a row of `table.OPERATORS`."""
    row = table.OPERATORS.get(operator)
    if row is None or row.arity not in (None, len(arguments)):
        return None
    if not all(isinstance(argument, row.takes) for argument in arguments):
        return None
    if _is_huge(row.sympy_class, arguments):
        raise LimitError(f"SymPy would have to work out a huge number for {operator.name}(…)")
    if row.evaluates:
        return row.sympy_class(*arguments)
    return row.sympy_class(*arguments, evaluate=False)


def _is_huge(sympy_class: Expression, arguments: Sequence[Expression]) -> bool:
    """SymPy evaluates `9^9^9` and `factorial(10^9)` at once, however long that takes."""
    if sympy_class in _COUNTING:
        return all(each.is_Number for each in arguments) and any(
            each.is_Rational and abs(each) > _LARGEST_COUNT for each in arguments
        )
    if sympy_class is not sympy.Pow or not arguments[1].is_Rational:
        return False
    factors = [each.as_base_exp()[0] for each in sympy.Mul.make_args(arguments[0])]
    bits = sum(max(abs(n.p), n.q).bit_length() - 1 for n in factors if n.is_Rational)
    return bool(bits * abs(arguments[1]) > MAX_DIGITS * _BITS_PER_DIGIT)


def called(function: Expression, arguments: Sequence[Expression]) -> Expression | None:
    """Apply a lambda, or a derivative or antiderivative, as in `diff(x -> y)(x)`."""
    if isinstance(function, sympy.Lambda):
        return function(*arguments)
    operator, operands = stand_ins.taken_apart(function)
    if operator is None or operator.cd != "calculus1" or not operands:
        return None
    *degrees, inner = operands
    is_at_variables = all(each.is_Symbol for each in arguments)
    if type(inner) is sympy.Symbol and is_at_variables:  # diff(f)(x) is the derivative of f(x).
        inner = sympy.Lambda(tuple(arguments), sympy.Function(inner.name)(*arguments))
    variables, body = inner.variables, inner.expr
    if len(variables) != len(arguments) or not isinstance(body, sympy.Expr):
        return None
    match operator.name, degrees, variables:
        case "int", [], [variable]:
            is_plain = arguments[0] == variable
            return sympy.Integral(body, variable if is_plain else (variable, arguments[0]))
        case "diff", [], [_]:
            orders = [1]
        case "nthdiff", [_], [_]:
            orders = degrees
        case "partialdiffdegree", [sympy.Tuple() as listed, _], _:
            orders = list(listed)
        case _:
            return None
    derivative = sympy.Derivative(body, *zip(variables, orders, strict=True))
    if tuple(arguments) == tuple(variables):
        return derivative
    return sympy.Subs(derivative, variables, tuple(arguments))


def _by(name: str, *arguments: Expression) -> Expression:
    result = counterpart(symbol(name), arguments)
    if result is None:
        raise TypeError(name)
    return result


def _negated(value: Expression) -> Expression:
    return _by("arith1:times", sympy.S.NegativeOne, value)


def _inverted(value: Expression) -> Expression:
    return _by("arith1:power", value, sympy.S.NegativeOne)


def _quotient(above: Expression, below: Expression) -> Expression:
    return _by("arith1:times", above, _inverted(below))


def _complex(real: Expression, imaginary: Expression) -> Expression:
    return _by("arith1:plus", real, _by("arith1:times", sympy.I, imaginary))


def _bigfloat(mantissa: Expression, radix: Expression, exponent: Expression) -> Expression:
    exact = _by("arith1:times", mantissa, _by("arith1:power", radix, exponent))
    bits = max(53, mantissa.p.bit_length())
    return sympy.Float(exact, precision=bits) if exact.is_Rational else exact


def _based_integer(*arguments: Expression) -> Expression | None:
    value = numerals(symbol("nums1:based_integer"), [from_sympy(each) for each in arguments])
    return sympy.Integer(value.value) if isinstance(value, Integer) else None


def _extreme(operator: Symbol, *arguments: Expression) -> Expression | None:
    """MathML's `max(a, b)` is read as `max({a, b})`. Any other lone argument may be a set too."""
    if len(arguments) == 1:
        return counterpart(operator, arguments[0].args) if arguments[0].is_FiniteSet else None
    return counterpart(operator, arguments)


def _piecewise(*pieces: Expression) -> Expression:
    cases = [each.args for each in pieces if arguments_of(each, "piece1:piece")]
    others = [(*each.args, True) for each in pieces if arguments_of(each, "piece1:otherwise")]
    if len(cases) + len(others) != len(pieces):
        raise TypeError("piecewise")
    return sympy.Piecewise(*cases, *others)


def _over_range(operator: Symbol, span: Expression, function: Expression) -> Expression | None:
    sympy_class, own_span = table.OVER_RANGES[operator]
    kind, ends = stand_ins.taken_apart(span)
    if sympy_class is sympy.Integral and isinstance(span, sympy.Interval):
        ends = span.args[:2]
    elif kind != own_span and (sympy_class, kind) != (sympy.Integral, symbol("interval1:interval")):
        return None
    (variable,), (low, high) = function.variables, ends
    # SymPy would move a sum or an integral into both sides of an equation.
    return sympy_class(function.expr, (variable, low, high)) if _is_number(function) else None


def _limit(point: Expression, side: Expression, function: Expression) -> Expression | None:
    (variable,), direction = function.variables, from_sympy(side)
    if direction not in table.LIMIT_SIDES or not _is_number(function):
        return None
    return sympy.Limit(function.expr, variable, point, table.LIMIT_SIDES[direction])


def _is_number(function: Expression) -> bool:
    return isinstance(function.expr, table.NUMBER)


def _matrix(*rows: Expression) -> Expression | None:
    entries = [list(arguments_of(row, "linalg2:matrixrow")) for row in rows]
    is_numeric = all(isinstance(entry, table.NUMBER) for row in entries for entry in row)
    return sympy.ImmutableMatrix(entries) if all(entries) and is_numeric else None


def _interval(operator: Symbol, low: Expression, high: Expression) -> Expression:
    return sympy.Interval(low, high, *table.INTERVALS[operator])


def _indexed(base: Expression, index: Expression) -> Expression | None:
    if type(base) is not sympy.Symbol:
        return None
    return sympy.Indexed(base, *(index if isinstance(index, sympy.Tuple) else [index]))


_FORMS: dict[str, Callable[..., Expression | None]] = {
    "arith1:minus": lambda a, b: _by("arith1:plus", a, _negated(b)),
    "arith1:unary_minus": _negated,
    "arith1:divide": _quotient,
    "arith1:root": lambda radicand, degree: _by("arith1:power", radicand, _inverted(degree)),
    "bigfloat1:bigfloat": _bigfloat,
    "complex1:complex_cartesian": _complex,
    "layout:subscript": _indexed,
    "limit1:limit": _limit,
    "linalg2:matrix": _matrix,
    "nums1:based_integer": _based_integer,
    "nums1:rational": _quotient,
    "piece1:piecewise": _piecewise,
    "transc1:log": lambda base, x: _quotient(_by("transc1:ln", x), _by("transc1:ln", base)),
}
FORMS: dict[Symbol, Callable[..., Expression | None]] = {
    **{symbol(name): form for name, form in _FORMS.items()},
    **{each: partial(_extreme, each) for each in map(symbol, ["minmax1:max", "minmax1:min"])},
    **{each: partial(_over_range, each) for each in table.OVER_RANGES},
    **{each: partial(_interval, each) for each in table.INTERVALS},
}
"""For the symbols whose arguments are not simply those of a SymPy class."""
