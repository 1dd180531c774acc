"""Writing Strict Content MathML that reads back as the same object."""

from base64 import b64encode

from omsearch.formats.literals import format_double
from omsearch.formats.xml.elements import MATHML
from omsearch.formats.xml.mathml.identifiers import variable
from omsearch.formats.xml.mathml.vocabulary import CONTENT_ENCODINGS, FOREIGN, ORDINARY_KEYS
from omsearch.formats.xml.names import escape, to_ncname
from omsearch.formats.xml.writing import Node, branch, foreign_markup, leaf, serialize, symbols_of
from omsearch.limits import allow_deep_recursion
from omsearch.numerals import format_integer
from omsearch.objects import (
    CD_BASE,
    Attribution,
    Binding,
    Bytes,
    Error,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)


def dumps_mathml(obj: OMObject) -> str:
    allow_deep_recursion()
    return serialize(branch("math", [obj], xmlns=MATHML), to_node)


def to_node(obj: OMObject) -> Node:
    match obj:
        case Symbol():
            attributes = _attributes(obj)
            return leaf("csymbol", attributes.pop("name"), **attributes)
        case Variable(name):
            is_plain = name and name.isprintable() and variable(name) == obj
            return leaf("ci", name if is_plain else escape(name))
        case Integer(value):
            return leaf("cn", format_integer(value), type="integer")
        case Float(value):
            return leaf("cn", format_double(value), type="double")
        case String(value):
            return leaf("cs", value)
        case Bytes(value):
            return leaf("cbytes", b64encode(value).decode())
        case Reference(href):
            return leaf("share", src=href)
        case Foreign():
            return branch("semantics", [FOREIGN, _annotation(obj, {})])
        case Binding(binder, variables, body):
            bound = [branch("bvar", [bound]) for bound in variables]
            return branch("bind", [binder, *bound, body])
        case Attribution(target):
            pairs = zip(symbols_of(obj), obj.children[2::2], strict=True)
            annotations = [_annotation(value, _key(key)) for key, value in pairs]
            return branch("semantics", [target, *annotations])
        case Error(_, arguments):
            return branch("cerror", [*symbols_of(obj), *arguments])
    return branch("apply", obj.children)


def _attributes(symbol: Symbol) -> dict[str, str]:
    """Strict MathML has no `cdbase`, so a symbol from elsewhere also gets a `definitionURL`."""
    names = {"cd": to_ncname(symbol.cd), "name": to_ncname(symbol.name)}
    if symbol.base == CD_BASE:
        return names
    if symbol.iri.isprintable() and symbol.iri.split() == [symbol.iri]:
        return {**names, "definitionURL": symbol.iri}
    return {"cd": to_ncname(""), "name": to_ncname(symbol.iri)}


def _key(symbol: Symbol) -> dict[str, str]:
    attributes = _attributes(symbol)
    if symbol.cd == ORDINARY_KEYS:  # Or the annotation would be passed over.
        attributes["cd"] = escape(symbol.cd)
    return attributes


def _annotation(value: OMObject, key: dict[str, str]) -> Node:
    if not isinstance(value, Foreign):
        return branch("annotation-xml", [value], **key, encoding="MathML-Content")
    markup = None
    if value.encoding not in CONTENT_ENCODINGS:  # Or it would be read as an object.
        markup = foreign_markup(
            value, "annotation-xml", MATHML, {**key, "encoding": value.encoding}
        )
    return markup or leaf("annotation", value.content, **key, encoding=value.encoding)
