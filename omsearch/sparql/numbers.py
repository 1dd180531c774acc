"""Tests on literals that are exact, even on engines whose integers have only 64 bits."""

import math
import sys

from omsearch.formats.rdf.vocabulary import XSD
from omsearch.numerals import format_integer
from omsearch.objects import Float, Leaf, String
from omsearch.sparql.algebra import (
    NEVER,
    Filter,
    Group,
    Iri,
    Literal,
    Operation,
    Var,
    call,
    integer,
)

_SHORT = 10**18
_FLOAT_TYPES = [Iri(XSD + name) for name in ("double", "float", "decimal")]


def literal(number: int | float) -> Literal:
    if isinstance(number, int):
        return Literal(format_integer(number), "integer")
    return Literal(repr(number).replace("inf", "INF"), "double")


def is_a(value: Var, kind: type[Leaf]) -> Operation:
    """Whether a literal is a string, a float or an integer."""
    datatype = call("DATATYPE", value)
    if kind is String:
        return call("=", datatype, Iri(XSD + "string"))
    has_float_type = call("IN", datatype, *_FLOAT_TYPES)
    if kind is Float:
        return has_float_type
    # An engine may not count an integer that is too long for it as numeric.
    is_long = call("=", datatype, Iri(XSD + "integer"))
    return call("||", is_long, call("&&", call("isNumeric", value), call("!", has_float_type)))


def is_float(value: Var, number: float) -> Operation:
    """Floats have many spellings, so they are compared by value; `=` alone is not by bits."""
    if math.isnan(number):
        return call("=", call("UCASE", call("STR", value)), Literal("NAN"))
    equal = call("=", value, literal(number))
    if number != 0:
        return equal
    negative = call("STRSTARTS", call("STR", value), Literal("-"))
    return call("&&", equal, negative if math.copysign(1, number) < 0 else call("!", negative))


def float_between(value: Var, low: int | float, high: int | float) -> Group:
    least, most = literal(_float_from(low)), literal(-_float_from(-high))
    return (Filter(call("&&", call(">=", value, least), call("<=", value, most))),)


def _float_from(low: int | float) -> float:
    """The least float that is not below `low`."""
    nearest = float(max(-sys.float_info.max, min(sys.float_info.max, low)))
    if low == -math.inf:
        return -math.inf
    return nearest if nearest >= low else math.nextafter(nearest, math.inf)


def integer_between(value: Var, low: int | float, high: int | float) -> Group:
    if low == math.inf or high == -math.inf:
        return (NEVER,)
    if low > -_SHORT and high < _SHORT:
        least, most = integer(math.ceil(low)), integer(math.floor(high))
        return (Filter(call("&&", call(">=", value, least), call("<=", value, most))),)
    tests = []
    if low > -math.inf:
        tests.append(_at_least(value, math.ceil(low)))
    if high < math.inf:
        tests.append(call("!", _at_least(value, math.floor(high) + 1)))
    return tuple(map(Filter, tests))


def _at_least(value: Var, bound: int) -> Operation:
    """`value >= bound`, compared as text: first by sign, then by length, then digit by digit."""
    text, digits = call("STR", value), format_integer(bound)
    length = (call("STRLEN", text), integer(len(digits)))
    negative = call("STRSTARTS", text, Literal("-"))
    order = "<" if bound < 0 else ">"
    tie = call("&&", call("=", *length), call(order + "=", text, Literal(digits)))
    return call(
        "||" if bound < 0 else "&&", call("!", negative), call("||", call(order, *length), tie)
    )
