"""Exact rational numbers, each as one leaf.

A whole number is an Integer, and a number that is the decimal of a float is that Float. Any other,
such as 1/3, is a Foreign leaf: as `1//3` it would have the parts 1 and 3.
"""

import math
from fractions import Fraction
from functools import lru_cache

from omsearch.numerals import check_size
from omsearch.objects import Float, Foreign, Integer, OMObject

Number = int | Fraction

_FRACTION = "urn:omsearch:fraction"  # The encoding of the Foreign leaf, whose text is hexadecimal.
_NUMBER_KINDS = (Integer, Float, Foreign)


def value_of(part: OMObject) -> Number | None:
    """The value of a leaf, if it is a finite number. A float is the decimal that it prints as."""
    if type(part) not in _NUMBER_KINDS:
        return None
    return part.value if isinstance(part, Integer) else _value(part)


@lru_cache(maxsize=8_192)
def _value(leaf: OMObject) -> Number | None:
    if isinstance(leaf, Float) and math.isfinite(leaf.value):
        value = Fraction(repr(leaf.value))
        return value.numerator if value.denominator == 1 else value
    if isinstance(leaf, Foreign) and leaf.encoding == _FRACTION:
        numerator, _, denominator = leaf.content.partition("/")
        try:
            return Fraction(int(numerator, 16), int(denominator, 16))
        except (ValueError, ZeroDivisionError):  # Somebody else's foreign object.
            return None
    return None


@lru_cache(maxsize=8_192)
def number(value: Number) -> OMObject:
    if value.denominator == 1:
        return Integer(value.numerator)
    if (decimal := as_float(value)) is not None:
        return decimal
    check_size(value.numerator * value.denominator)
    return Foreign(f"{value.numerator:x}/{value.denominator:x}", _FRACTION)


def as_float(value: Number) -> Float | None:
    """The float that prints as exactly this number, if there is one."""
    try:
        decimal = Float(float(value))
    except OverflowError:
        return None
    return decimal if _value(decimal) == value else None
