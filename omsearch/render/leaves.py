"""How names and literals look when no notation says otherwise."""

import math
import re
import unicodedata
from base64 import b64encode

from omsearch.formats.layout.vocabulary import FUNCTION_NAMES
from omsearch.numerals import format_integer
from omsearch.objects import (
    Binding,
    Bytes,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)
from omsearch.render.boxes import (
    CLOSED,
    NOTHING,
    SIGNED,
    Box,
    Priority,
    Sides,
    bracketed,
    row,
    token,
)

_GREEK_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho
    sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
    Omega"""
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
# k_1, k_cat, k1 and Vmax have a subscript. p53 and its kin are proteins.
_SUBSCRIPTED = re.compile(r"(?!p\d\d)([^\W\d_]+?)(?:_([^\W_]+)|([0-9]+|max|min))")
# A name that would pass for a number or a formula, or could not be seen.
_MISLEADING = re.compile(r"^[\d.]*$|[-+*/^=<>(),?\s]")
_RESERVED = {"e", "i", "π", "pi", "mod", "true", "false", "NaN", *FUNCTION_NAMES}
_INDEXED = ("subscript", "vector_selector", "matrix_selector")


def draw_leaf(leaf: OMObject, is_operator: bool) -> tuple[Box, Sides]:
    match leaf:
        case Variable(name):
            return _variable(name), CLOSED
        case Symbol():
            return token("function" if is_operator else "word", leaf.name or leaf.iri), CLOSED
        case Integer(value):
            return _signed(value < 0, token("number", format_integer(abs(value))), CLOSED)
        case Float(value) if math.isnan(value):
            return token("word", "NaN"), CLOSED
        case Float(value):
            return _signed(math.copysign(1, value) < 0, *_magnitude(abs(value)))
        case String(value):
            return token("text", f"“{value}”"), CLOSED
        case Bytes(value):
            return _described("bytes", b64encode(value).decode()), CLOSED
        case Reference(href):
            return _described("reference", href), CLOSED
    assert isinstance(leaf, Foreign)
    described = f"{leaf.encoding}: {leaf.content}" if leaf.encoding else leaf.content
    return _described("foreign", described), CLOSED


def misread_variables(obj: OMObject) -> set[OMObject]:
    """The variables that would be read back from LaTeX as a constant or a function, such as e."""
    variables: set[OMObject] = set()
    indices: set[OMObject] = set()
    for part in obj.parts():
        if isinstance(part, Variable) and part.name in _RESERVED:
            variables.add(part)
        elif isinstance(part, Binding):
            indices.update(part.variables)
        elif (
            part.children and isinstance(head := part.children[0], Symbol) and head.name in _INDEXED
        ):
            indices.update(part.children[1:], *[child.children for child in part.children[1:]])
    return variables - (indices & {Variable("i")})


def _variable(name: str) -> Box:
    if _MISLEADING.search(name):
        return token("word", f"‘{name}’")
    if found := _SUBSCRIPTED.fullmatch(name):
        base = _identifier(found[1])
        if base.kind == "letter":
            index = _identifier(found[2] or found[3])
            # As a subscript, a word cannot run into the next factor.
            index.has_word = False
            return Box("script", [base, index, NOTHING])
    return _identifier(name)


def _identifier(name: str) -> Box:
    name = GREEK.get(name, name)
    if name.isdecimal():
        return token("number", name)
    if len(name) > 1:
        return token("word", name)
    return token("operator" if unicodedata.category(name) == "Sm" else "letter", name)


def _magnitude(value: float) -> tuple[Box, Sides]:
    if math.isinf(value):
        return token("letter", "∞"), CLOSED
    digits, _, exponent = repr(value).partition("e")
    if not exponent:
        return token("number", digits), CLOSED
    power, _ = draw_leaf(Integer(int(exponent)), is_operator=False)
    scale = Box("script", [token("number", "10"), NOTHING, power])
    box = row([token("number", digits), token("operator", "×"), scale])
    return box, (Priority.PRODUCT, Priority.PRODUCT)


def _signed(is_negative: bool, box: Box, sides: Sides) -> tuple[Box, Sides]:
    return (row([token("operator", "−"), box]), SIGNED) if is_negative else (box, sides)


def _described(kind: str, text: str) -> Box:
    return row([token("function", kind), bracketed(token("text", text))])
