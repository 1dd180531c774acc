"""A normal form as people write it: `a - b` and `a / b`, not `a + -1 * b`."""

from collections.abc import Sequence
from fractions import Fraction

from omsearch.normal import flat
from omsearch.normal.numbers import Number, as_float, number, value_of
from omsearch.normal.origins import Origins
from omsearch.objects import Application, Float, Foreign, Integer, OMObject, Symbol, Variable

_MINUS = Symbol.of("arith1", "minus")
_RATIONAL = Symbol.of("nums1", "rational")
_LONGEST_INTEGER = 10**15  # A longer one reads better as a float, such as 6.02e23.
_MOST_SUBTRACTIONS = 50


def natural(part: OMObject, origins: Origins | None = None) -> OMObject:
    """An ordinary object with this normal form.

    With `origins`, operands are in their written order, and `x / 5` does not become `0.2 * x`.
    """
    return _NaturalWriter(origins).written(part)


class _NaturalWriter:
    def __init__(self, origins: Origins | None) -> None:
        self._origins = origins

    def written(self, part: OMObject) -> OMObject:
        if type(part) is Variable or type(part) is Symbol:
            return part
        if not part.children:
            return part if (value := value_of(part)) is None else _numeral(value)
        if flat.applies(flat.PLUS, part):
            return self.total(self.ordered(part.children[1:]))
        if flat.applies(flat.TIMES, part) or flat.is_below(part):
            return self.product(flat.operands_of(part))
        return part.with_children([self.written(child) for child in part.children])

    def ordered(self, operands: Sequence[OMObject]) -> list[OMObject]:
        return sorted(operands, key=self._origins.first_path if self._origins else _is_number)

    def total(self, terms: list[OMObject]) -> OMObject:
        # Subtracted terms come last. Each `-` adds a level to the object, so a long list of them
        # is subtracted at once, as in `a - (b + c + d)`.
        added, taken = [], []
        for term in terms:
            if flat.is_negative(term):
                taken.append(self.written(flat.negate(term)))
            else:
                added.append(self.written(term))
        result = _joined(flat.PLUS, added) if added else _negated(taken.pop(0))
        for term in taken if len(taken) <= _MOST_SUBTRACTIONS else [_joined(flat.PLUS, taken)]:
            result = Application(_MINUS, [result, term])
        return result

    def product(self, operands: Sequence[OMObject]) -> OMObject:
        if all(type(each) is Variable for each in operands):  # The commonest, and nothing changes.
            return _joined(flat.TIMES, self.ordered(operands))
        factors = self.ordered([each for each in operands if not flat.is_sign(each)])
        above, below, values = [], [], []
        for factor in factors:
            if flat.is_below(factor):
                below.append(self.written(factor.children[1]))
            elif (value := value_of(factor)) is None:
                above.append(self.written(factor))
            else:
                values.append(value)
        is_divisor = self._origins is not None and any(map(self._origins.is_divisor, factors))
        upper, lower = _split(values[0], is_divisor) if values else (1, 1)
        above[:0] = [_numeral(upper)] if upper != 1 or not above else []
        below[:0] = [_numeral(lower)] if lower != 1 else []
        if len(factors) < len(operands):
            above[0] = _negated(above[0])
        result = _joined(flat.TIMES, above)
        return Application(flat.BELOW, [result, _joined(flat.TIMES, below)]) if below else result


def _is_number(part: OMObject) -> bool:
    return value_of(part) is not None


def _split(value: Number, is_divisor: bool) -> tuple[Number, Number]:
    """A product's number, as one above and one below the line: `x / 6.8`, not `5//34 * x`."""
    if is_divisor:
        return 1, 1 / Fraction(value)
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
