"""A normal form as people write it: `a - b` and `a / b`, not `a + -1 * b`."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from omsearch.normal import flat
from omsearch.normal.numbers import Number, as_float, number, value_of
from omsearch.objects import Application, Float, Foreign, Integer, OMObject, Symbol

_MINUS = Symbol.of("arith1", "minus")
_RATIONAL = Symbol.of("nums1", "rational")
_LONGEST_INTEGER = 10**15  # A longer one reads better as a float, such as 6.02e23.


def natural(part: OMObject, order: Callable[[OMObject], Any] | None = None) -> OMObject:
    """An ordinary object with this normal form. `order` sorts terms and factors."""

    def written(part: OMObject) -> OMObject:
        if not part.children:
            return part if (value := value_of(part)) is None else _numeral(value)
        if flat.applies(flat.PLUS, part):
            return total(ordered(part.children[1:]))
        if flat.applies(flat.TIMES, part) or flat.is_below(part):
            return product(flat.operands_of(part))
        return part.with_children([written(child) for child in part.children])

    def ordered(operands: Sequence[OMObject]) -> list[OMObject]:
        return sorted(operands, key=order or (lambda each: value_of(each) is not None))

    def total(terms: list[OMObject]) -> OMObject:
        # All subtracted terms come last, as one `a + b - (c + d)` if there are many: each
        # subtraction would add a level.
        added = [written(term) for term in terms if not flat.is_negative(term)]
        taken = [written(flat.negate(term)) for term in terms if flat.is_negative(term)]
        result = _joined(flat.PLUS, added) if added else _negated(taken.pop(0))
        for term in taken if len(taken) <= 50 else [_joined(flat.PLUS, taken)]:
            result = Application(_MINUS, [result, term])
        return result

    def product(operands: Sequence[OMObject]) -> OMObject:
        factors = ordered([each for each in operands if not flat.is_sign(each)])
        above = [written(f) for f in factors if value_of(f) is None and not flat.is_below(f)]
        below = [written(factor.children[1]) for factor in factors if flat.is_below(factor)]
        values = [value for factor in factors if (value := value_of(factor)) is not None]
        upper, lower = _split(values[0] if values else 1)
        above[:0] = [_numeral(upper)] if upper != 1 or not above else []
        below[:0] = [_numeral(lower)] if lower != 1 else []
        if len(factors) < len(operands):
            above[0] = _negated(above[0])
        result = _joined(flat.TIMES, above)
        return Application(flat.BELOW, [result, _joined(flat.TIMES, below)]) if below else result

    return written(part)


def _split(value: Number) -> tuple[Number, Number]:
    """A product's number, as one above and one below the line: `x / 6.8`, not `5//34 * x`."""
    if not isinstance(number(value), Foreign):
        return value, 1
    inverse = 1 / Fraction(value)
    is_fraction = value.denominator < 10 or as_float(inverse) is None
    return (value.numerator, value.denominator) if is_fraction else (1, inverse)


def _numeral(value: Number) -> OMObject:
    if value.denominator == 1:
        return (abs(value.numerator) >= _LONGEST_INTEGER and as_float(value)) or Integer(
            value.numerator
        )
    parts = [Integer(value.numerator), Integer(value.denominator)]
    return as_float(value) or Application(_RATIONAL, parts)


def _negated(obj: OMObject) -> OMObject:
    match obj:
        case Integer(value) if value:
            return Integer(-value)
        case Float(value) if value_of(obj):
            return Float(-value)
    return Application(flat.SIGN, [obj])


def _joined(operator: Symbol, items: Sequence[OMObject]) -> OMObject:
    return items[0] if len(items) == 1 else Application(operator, items)
