"""What the two writers share: a small tree of elements, and its indented text."""

import re
from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

from lxml import etree

from omsearch.errors import WriteError
from omsearch.formats.stand_ins import or_stand_in
from omsearch.formats.xml.elements import MAX_ELEMENT_DEPTH, OPENMATH
from omsearch.formats.xml.foreign import read_foreign
from omsearch.formats.xml.parsing import parse_xml
from omsearch.objects import Attribution, Error, Foreign, OMObject, Symbol

_MAX_INDENT = 30  # Levels. Without a cap, the text would grow with the square of the depth.
_NOT_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
_IN_TEXT = str.maketrans({"\r": "&#13;"})
_IN_ATTRIBUTE = str.maketrans({"\r": "&#13;", "\n": "&#10;", "\t": "&#9;"})


class Node(NamedTuple):
    """An element to write. A child that is still an object is converted, or copied from a file."""

    tag: str
    attributes: dict[str, str]
    content: "str | Sequence[Node | OMObject]"  # A string is markup, and is written as it is.


def branch(tag: str, children: Sequence[Node | OMObject], **attributes: str) -> Node:
    return Node(tag, attributes, children)


def leaf(tag: str, text: str = "", /, **attributes: str) -> Node:
    return Node(tag, attributes, escape(text, quote=False).translate(_IN_TEXT))


def foreign_markup(
    foreign: Foreign, tag: str, namespace: str, attributes: dict[str, str]
) -> Node | None:
    """An element with the foreign content as markup. None if that would not read back unchanged."""
    try:
        holder = parse_xml(f"<a>{foreign.content}</a>".encode())
    except (etree.XMLSyntaxError, UnicodeEncodeError):
        return None
    if not len(holder) or read_foreign(holder).content != foreign.content:
        return None
    namespaces = {etree.QName(element).namespace for element in holder.iterdescendants()}
    if OPENMATH in namespaces:  # The schema has rules for these, which they may break.
        return None
    if None in namespaces:  # Keep them out of the default namespace.
        tag, attributes = f"f:{tag}", {"xmlns:f": namespace, "xmlns": "", **attributes}
    return Node(tag, attributes, foreign.content)


def symbols_of(obj: Attribution | Error) -> list[Symbol]:
    """The keys of an attribution, or the head of an error, which XML can hold only as symbols."""
    found: Sequence[OMObject] = obj.children[:1] if isinstance(obj, Error) else obj.children[1::2]
    symbols = [part for part in found if isinstance(part, Symbol)]
    if not found or len(symbols) < len(found):
        role = "the head of an error" if isinstance(obj, Error) else "the key of an attribution"
        raise WriteError(f"in XML, {role} must be a symbol")
    return symbols


def serialize(root: Node, to_node: Callable[[OMObject], Node]) -> str:
    lines: list[str] = []
    _write(root, to_node, 0, lines)
    return checked("\n".join(lines))


def checked(text: str) -> str:
    if found := re.search(_NOT_IN_XML, text):
        raise WriteError(
            f"XML cannot hold the character U+{ord(found[0]):04X}; write this as POPCORN or JSON"
        )
    return text


def attribute(name: str, value: str) -> str:
    return f' {name}="{escape(value).translate(_IN_ATTRIBUTE)}"'


def _write(node: Node, to_node: Callable[[OMObject], Node], depth: int, lines: list[str]) -> None:
    if depth + 1 >= MAX_ELEMENT_DEPTH:  # One level is spare, for the root of a stream.
        raise WriteError(
            f"as XML, this would be {MAX_ELEMENT_DEPTH:,} or more elements deep, "
            "too deep to read again; write it as POPCORN or JSON"
        )
    indent = "  " * min(depth, _MAX_INDENT)
    start = f"{indent}<{node.tag}"
    for name, value in node.attributes.items():
        start += attribute(name, value)
    if not node.content:
        lines.append(f"{start}/>")
    elif isinstance(node.content, str):
        lines.append(f"{start}>{node.content}</{node.tag}>")
    else:
        lines.append(f"{start}>")
        for child in node.content:
            inner = child if isinstance(child, Node) else to_node(or_stand_in(child))
            _write(inner, to_node, depth + 1, lines)
        lines.append(f"{indent}</{node.tag}>")
