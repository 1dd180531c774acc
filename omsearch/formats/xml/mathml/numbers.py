"""The number in a `cn`, of each type and in any base."""

import math
import re
from functools import lru_cache

from omsearch.formats import literals
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.identifiers import spelling, variable
from omsearch.formats.xml.mathml.vocabulary import markup_symbol
from omsearch.formats.xml.rules import Converter
from omsearch.objects import Application, Float, Integer, OMObject, String, Symbol

_CONSTANTS = {"π": "pi", "ⅇ": "e", "ⅈ": "i", "γ": "gamma", "∞": "infinity"}
_PAIRS = {
    "rational": Symbol.of("nums1", "rational"),
    "complex-cartesian": Symbol.of("complex1", "complex_cartesian"),
    "complex-polar": Symbol.of("complex1", "complex_polar"),
}
_FLOAT_TYPES = ("real", "double")


def number(reader: Converter, element: Element) -> OMObject:
    text, kind, base = element.text or "", "", "10"
    if element.keys():
        kind, base = element.get("type", kind).strip(), element.get("base", base).strip()
    if text.strip() and not len(element):
        return simple_number(text, kind, base)
    texts = [text]
    for child in element:
        if name_of(child) == "sep":
            texts.append(child.tail or "")
        else:
            texts[-1] += spelling(child) + (child.tail or "")
    if not all(map(str.strip, texts)):
        reader.warn(
            f"the missing number in <{name_of(element)}> is read as the variable $''", element
        )
    if len(texts) == 1:
        return simple_number(texts[0], kind, base)
    parts = [simple_number(text, "", base) for text in texts]
    if len(parts) == 2 and kind == "e-notation":
        return scientific(texts[0], *parts)
    return Application(_PAIRS.get(kind) or markup_symbol("cn"), parts)


@lru_cache(maxsize=4096)
def simple_number(text: str, kind: str = "", base: str = "10") -> OMObject:
    """Text that is no number is an identifier, as the standard has it."""
    text = text.strip()
    if base != "10":
        is_whole = kind == "integer" or (not kind and re.fullmatch(r"[+-]?[a-zA-Z0-9\s]+", text))
        constructor = Symbol.of("nums1", "based_integer" if is_whole else "based_float")
        return Application(constructor, [simple_number(base), String(text)])
    if text in _CONSTANTS:
        return Symbol.of("nums1", _CONSTANTS[text])
    if kind == "hexdouble":
        return literals.hex_double(text) or variable(text)
    digits = text.replace("−", "-")
    whole = None if kind in _FLOAT_TYPES else literals.integer(digits)
    return whole or literals.double(digits) or variable(text)


def scientific(digits: str, mantissa: OMObject, exponent: OMObject) -> OMObject:
    """A float if one can hold the number, rounded once, as if it were written `3e-20`."""
    if isinstance(exponent, Float) and exponent.value.is_integer():
        exponent = Integer(int(exponent.value))
    if isinstance(mantissa, Integer | Float) and isinstance(exponent, Integer):
        text = f"{digits.strip()}e{max(-99_999, min(exponent.value, 99_999))}"
        value = literals.double(text.replace("−", "-"))
        if value and math.isfinite(value.value) and (value.value or not mantissa.value):
            return value
    return Application(Symbol.of("bigfloat1", "bigfloat"), [mantissa, Integer(10), exponent])
