"""The number that an expression stands for. None is unknown.

Sums, products and quotients are worked out in decimal, so that `0.1 + 0.2 = 0.3` holds.
"""

import decimal
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import reduce

from omsearch.normal.operators import symbols
from omsearch.objects import (
    Application,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    without_attributions,
)

Number = int | float
Operation = Callable[..., Decimal | float]

_DECIMAL = decimal.Context(prec=40)  # It raises ArithmeticError for 1/0, INF - INF and the like.
_LARGEST_WHOLE = 1e15  # A larger float reads better as a float, such as 6.02e23.
_LARGEST_INT = 2**63  # For NumPy and pandas.
_SET = Symbol.of("set1", "set")
_OF_NUMERALS = symbols("arith1:unary_minus nums1:rational bigfloat1:bigfloat")
_BASED_INTEGER = Symbol.of("nums1", "based_integer")


def _root(radicand: Decimal, degree: Decimal) -> Decimal:
    if radicand < 0 and degree % 2 == 1:
        return _DECIMAL.minus(_root(_DECIMAL.minus(radicand), degree))
    return _DECIMAL.power(radicand, _DECIMAL.divide(1, degree))


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    return _DECIMAL.power(base, exponent) if exponent else Decimal(1)


_BY_NAME: dict[str, Operation] = {
    "arith1:plus": lambda *terms: reduce(_DECIMAL.add, terms, Decimal(0)),
    "arith1:times": lambda *factors: reduce(_DECIMAL.multiply, factors, Decimal(1)),
    "arith1:minus": _DECIMAL.subtract,
    "arith1:divide": _DECIMAL.divide,
    "arith1:unary_minus": _DECIMAL.minus,
    "arith1:abs": _DECIMAL.abs,
    "arith1:power": _power,
    "arith1:root": _root,
    "nums1:rational": _DECIMAL.divide,
    "bigfloat1:bigfloat": lambda m, radix, n: _DECIMAL.multiply(m, _power(radix, n)),
    "minmax1:min": lambda *numbers: min(numbers),
    "minmax1:max": lambda *numbers: max(numbers),
    "rounding1:floor": lambda x: x.to_integral_value(decimal.ROUND_FLOOR),
    "rounding1:ceiling": lambda x: x.to_integral_value(decimal.ROUND_CEILING),
    "rounding1:trunc": lambda x: x.to_integral_value(decimal.ROUND_DOWN),
    "rounding1:round": lambda x: x.to_integral_value(decimal.ROUND_HALF_UP),
    "integer1:quotient": _DECIMAL.divide_int,
    "integer1:remainder": _DECIMAL.remainder,
    "transc1:ln": lambda x: math.log(x),
    "transc1:log": lambda base, x: _DECIMAL.divide(_DECIMAL.ln(x), _DECIMAL.ln(base)),
    **{f"transc1:{f.__name__}": f for f in (math.exp, math.sin, math.cos, math.tan)},
    **{f"transc1:{f.__name__}": f for f in (math.sinh, math.cosh, math.tanh)},
    **{f"transc1:arc{f.__name__[1:]}": f for f in (math.asin, math.acos, math.atan)},
}
OPERATIONS: dict[OMObject, Operation] = {
    Symbol.of(*name.split(":")): operation for name, operation in _BY_NAME.items()
}
CONSTANTS: dict[OMObject, float] = {
    Symbol.of("nums1", "pi"): math.pi,
    Symbol.of("nums1", "e"): math.e,
    Symbol.of("nums1", "infinity"): math.inf,
    Symbol.of("alg1", "zero"): 0,
    Symbol.of("alg1", "one"): 1,
}


def takes(operator: OMObject, count: int) -> bool:
    """Whether one of the `OPERATIONS` takes this many arguments."""
    try:
        OPERATIONS[operator](*[Decimal("0.5")] * count)
    except (TypeError, ValueError):
        return False
    return True


def operands(application: Application) -> Sequence[OMObject]:
    """Its arguments. MathML's `max(a, b)` is read as `max({a, b})`, which has these too."""
    match application:
        case Application(Symbol(cd="minmax1"), [Application(operator, members)]) if (
            operator == _SET
        ):
            return members
    return application.arguments


def calculate(operation: Operation, arguments: Sequence[Decimal | None]) -> Decimal | None:
    if any(argument is None for argument in arguments):
        return None
    try:
        result = operation(*arguments)
    except (ArithmeticError, ValueError, TypeError):  # The last is for a wrong number of arguments.
        return None
    return result if isinstance(result, Decimal) else as_decimal(result)


def evaluate(part: OMObject, declared: Callable[[OMObject], float | None]) -> Decimal | None:
    """The value of a part of a formula. `declared` gives that of a variable."""
    part = without_attributions(part)
    if isinstance(part, Integer | Float):
        return as_decimal(part.value)
    if not isinstance(part, Application):
        return as_decimal(CONSTANTS[part] if part in CONSTANTS else declared(part))
    if operation := OPERATIONS.get(part.operator):
        return calculate(operation, [evaluate(each, declared) for each in operands(part)])
    return _based_integer(part.arguments) if part.operator == _BASED_INTEGER else None


def literal(part: OMObject) -> Decimal | None:
    """The value of a numeral such as `2`, `1//3`, or `-(2)`, as libSBML writes -2."""
    match without_attributions(part):
        case Integer(value) if abs(value) >= _LARGEST_INT:
            return None  # As a number, it would lose digits.
        case Integer(value) | Float(value):
            return as_decimal(value)
        case Application(operator, arguments) if operator in _OF_NUMERALS:
            return calculate(OPERATIONS[operator], [literal(each) for each in arguments])
    return None


def _based_integer(arguments: Sequence[OMObject]) -> Decimal | None:
    match arguments:
        case [Integer(base), String(digits)] if base >= 2:
            try:
                return Decimal(int(digits, base))
            except (ValueError, OverflowError):
                return None
    return None


def as_decimal(number: Number | None) -> Decimal | None:
    """A float is the decimal that it prints as, and NaN is unknown."""
    if isinstance(number, float):
        return None if math.isnan(number) else Decimal(repr(number))
    return None if number is None else Decimal(number)


def comparable(left: Decimal, right: Decimal) -> tuple[Decimal | float, Decimal | float]:
    """Whole numbers as they are. Others as floats, which drops the error of `1 / 3 * 3`."""
    if left == left.to_integral_value() and right == right.to_integral_value():
        return left, right
    return float(left), float(right)


def as_number(value: Decimal) -> Number | None:
    """A float, or an int for a whole number. None if it is finite but too large for a float."""
    if value.as_tuple().exponent == 0 and value.copy_abs() < _LARGEST_INT:
        return int(value)
    number = float(value)
    if math.isinf(number) and value.is_finite():
        return None
    return int(number) if abs(number) < _LARGEST_WHOLE and number.is_integer() else number
