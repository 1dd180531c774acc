"""OpenMath's integers, floats, strings and bytes as RDF's literals, and back."""

import re
from base64 import b64encode
from collections.abc import Callable

from omsearch.formats import literals
from omsearch.formats.rdf.vocabulary import XSD
from omsearch.numerals import format_integer
from omsearch.objects import Bytes, Float, Integer, OMObject, String, Symbol


def to_literal(obj: Integer | Float | String | Bytes) -> tuple[str, str]:
    """The text and the datatype that stand for an object."""
    match obj:
        case Integer(value):
            return format_integer(value), XSD + "integer"
        case Float(value):
            return literals.format_double(value), XSD + "double"
        case Bytes(value):
            return b64encode(value).decode(), XSD + "base64Binary"
    return obj.value, XSD + "string"


def from_literal(text: str, datatype: str) -> OMObject | None:
    """The object, or None if the text is invalid for its datatype. Unknown types give strings."""
    parse = _PARSERS.get(datatype)
    return parse(text.strip()) if parse else String(text)


def _boolean(text: str) -> Symbol | None:
    name = {"0": "false", "1": "true"}.get(text, text)
    return Symbol.of("logic1", name) if name in ("false", "true") else None


def _hex_bytes(text: str) -> Bytes | None:
    return Bytes(bytes.fromhex(text)) if re.fullmatch("(?:[0-9A-Fa-f]{2})*+", text) else None


_INTEGER_TYPES = """
    integer long int short byte nonNegativeInteger positiveInteger nonPositiveInteger
    negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte
"""
_PARSERS: dict[str, Callable[[str], OMObject | None]] = {
    **{XSD + name: literals.integer for name in _INTEGER_TYPES.split()},
    **{XSD + name: literals.double for name in ("double", "float", "decimal")},
    XSD + "boolean": _boolean,
    XSD + "base64Binary": literals.base64_bytes,
    XSD + "hexBinary": _hex_bytes,
}
