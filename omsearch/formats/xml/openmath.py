"""Reading OpenMath XML: one rule for each element. Prose between elements is passed over."""

from collections.abc import Iterable

from omsearch.formats import literals
from omsearch.formats.stand_ins import read_error
from omsearch.formats.xml.elements import Element, MarkupError, name_of
from omsearch.formats.xml.foreign import read_foreign
from omsearch.formats.xml.names import MARK, unescape
from omsearch.formats.xml.rules import Converter, ElementRule
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    OMObject,
    String,
    Symbol,
    Variable,
    without_attributions,
)

# The schema demands a bound variable. This one is written if a binding has none, as in SBML.
NO_VARIABLE = f"{MARK}none"


def _wrong(element: Element, complaint: str) -> MarkupError:
    return MarkupError(f"<{name_of(element)}> {complaint}", element)


def _attribute(element: Element, name: str) -> str:
    value = element.get(name, "").strip()
    if not value:
        raise _wrong(element, f"has no {name}")
    return value


def _text(element: Element) -> str:
    if len(element):
        raise _wrong(element, f"must hold only text, but holds <{name_of(element[0])}>")
    return element.text or ""


def _literal(value: OMObject | None, element: Element, text: str, expected: str) -> OMObject:
    if value is None:
        raise _wrong(element, f"must hold {expected}, not {text[:40]!r}")
    return value


def _integer(reader: Converter, element: Element) -> OMObject:
    text = "".join(_text(element).split())
    value = literals.integer(text) or literals.hex_integer(text)
    return _literal(value, element, text, "an integer")


def _float(reader: Converter, element: Element) -> OMObject:
    if "hex" in element.attrib:
        text = _attribute(element, "hex")
        return _literal(literals.hex_double(text), element, text, "16 hexadecimal digits")
    text = _attribute(element, "dec")
    return _literal(literals.double(text), element, text, "a number")


def _bytes(reader: Converter, element: Element) -> OMObject:
    text = _text(element)
    return _literal(literals.base64_bytes(text), element, text, "base64")


def _symbol(reader: Converter, element: Element) -> OMObject:
    return reader.symbol(element, _attribute(element, "cd"), _attribute(element, "name"))


def _objects(reader: Converter, elements: Iterable[Element]) -> list[OMObject]:
    objects = []
    for element in elements:
        if name_of(element) not in RULES:
            raise _wrong(element, "stands where an OpenMath object should be")
        objects.append(reader.convert(element))
    return objects


def _wrapper(reader: Converter, element: Element) -> OMObject:
    if len(element) != 1:
        raise _wrong(element, f"must hold one object, but holds {len(element)}")
    return _objects(reader, element)[0]


def _application(reader: Converter, element: Element) -> OMObject:
    if not len(element):
        raise _wrong(element, "has no operator")
    return Application.from_children(_objects(reader, element))


def _error(reader: Converter, element: Element) -> OMObject:
    children = _objects(reader, element)
    if not children or not isinstance(children[0], Symbol):
        raise _wrong(element, "must start with a symbol")
    return read_error(children)


def _binding(reader: Converter, element: Element) -> OMObject:
    if len(element) != 3 or name_of(element[1]) != "OMBVAR":
        raise _wrong(element, "must hold a binder, <OMBVAR> and a body")
    binder, body = _objects(reader, element[::2])
    variables = _objects(
        reader, [bound for bound in element[1] if bound.get("name") != NO_VARIABLE]
    )
    if not all(isinstance(without_attributions(bound), Variable) for bound in variables):
        raise _wrong(element[1], "must hold only variables")
    return Binding(binder, variables, body)


def _attribution(reader: Converter, element: Element) -> OMObject:
    items = element[:-1]  # LaTeXML writes the pairs with no OMATP around them.
    if len(items) == 1 and name_of(items[0]) == "OMATP":
        items = list(items[0])
    pairs = _objects(reader, items)
    if not pairs or len(pairs) % 2 or not all(isinstance(key, Symbol) for key in pairs[::2]):
        raise _wrong(
            element, "must hold <OMATP> with pairs of a symbol and a value, then an object"
        )
    return Attribution.from_children(_objects(reader, element[-1:]) + pairs)


RULES: dict[str, ElementRule] = {
    "OMOBJ": _wrapper,
    "OMI": _integer,
    "OMF": _float,
    "OMB": _bytes,
    "OMSTR": lambda _, element: String(_text(element)),
    "OMV": lambda _, element: Variable(unescape(_attribute(element, "name"))),
    "OMS": _symbol,
    "OMR": lambda reader, element: reader.reference(element),
    "OMFOREIGN": lambda _, element: read_foreign(element),
    "OMA": _application,
    "OME": _error,
    "OMBIND": _binding,
    "OMATTR": _attribution,
}
