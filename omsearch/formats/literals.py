"""Numbers and bytes as XML Schema spells them. A parser returns None for anything else."""

import re
import struct
from base64 import b64decode

from omsearch.numerals import parse_integer
from omsearch.objects import Bytes, Float, Integer

_DOUBLE = r"(?ai)[+-]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?|inf(?:inity)?|nan)"
_NOT_FINITE = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}


def integer(text: str) -> Integer | None:
    return Integer(parse_integer(text)) if re.fullmatch("[+-]?[0-9]+", text) else None


def hex_integer(text: str) -> Integer | None:
    is_fit = re.fullmatch("-?x[0-9A-Fa-f]+", text)
    return Integer(int(text.replace("x", ""), 16)) if is_fit else None


def double(text: str) -> Float | None:
    return Float(float(text)) if re.fullmatch(_DOUBLE, text) else None


def hex_double(text: str) -> Float | None:
    """The standards ask for 16 digits, but their own examples have the 8 of single precision."""
    if not re.fullmatch("(?:[0-9A-Fa-f]{8}){1,2}", text):
        return None
    return Float(*struct.unpack(">d" if len(text) == 16 else ">f", bytes.fromhex(text)))


def base64_bytes(text: str) -> Bytes | None:
    try:
        return Bytes(b64decode("".join(text.split()), validate=True))
    except ValueError:
        return None


def format_double(value: float) -> str:
    return _NOT_FINITE.get(repr(value), repr(value))
