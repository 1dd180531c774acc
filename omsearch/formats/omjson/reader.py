"""Reading OpenMath JSON, alone or inside other JSON."""

import json
import re
from collections.abc import Callable
from typing import Any

from omsearch.documents import Document, Formula
from omsearch.errors import ReadError
from omsearch.formats import literals
from omsearch.formats.assembly import Assembler, Recipe
from omsearch.formats.omjson.elements import KEYS_OF_PARTS, KINDS, outermost, with_bases
from omsearch.formats.omjson.values import JsonObject, read_values
from omsearch.formats.omjson.writer import NO_VARIABLE
from omsearch.formats.stand_ins import kind_stood_for
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Bytes,
    Error,
    Foreign,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)


def read(data: bytes, source: str) -> Document:
    values, problems = read_values(data.decode(), source)
    tops = [
        (line if top is value else None, top) for line, value in values for top in outermost(value)
    ]
    decoder = _Decoder([top for _, top in tops])
    formulas = []
    for line, top in tops:
        try:
            formulas.append(Formula(decoder.formula(top), source, line))
        except ReadError as error:
            problems.append(ReadError(error.reason, source, line))
            if decoder.is_exhausted:
                break
    return Document(source, formulas, [], sorted(problems, key=lambda error: error.line or 0))


class _Decoder(Assembler[JsonObject]):
    def __init__(self, tops: list[JsonObject]) -> None:
        # Streams repeat ids, so a reference looks in its own formula first.
        self._scopes: dict[JsonObject, tuple[str, dict[str, JsonObject]]] = {}
        self._all_ids: dict[str, JsonObject] = {}
        for top in tops:
            own_ids: dict[str, JsonObject] = {}
            for element, base in with_bases(top):
                self._scopes[element] = base, own_ids
                if isinstance(name := element.get("id"), str):
                    own_ids.setdefault(f"#{name}", element)
                    self._all_ids.setdefault(f"#{name}", element)
        super().__init__(len(self._scopes))

    def name(self, node: JsonObject) -> str:
        return f"the element with the id {node.get('id')!r}"

    def interpret(self, node: JsonObject) -> OMObject | Recipe[JsonObject]:
        base, own_ids = self._scopes[node]
        _check_keys(node)
        match node["kind"]:
            case "OMOBJ":
                return None, [_child(node, "object")]
            case "OMA":
                return Application, [_child(node, "applicant"), *_children(node, "arguments")]
            case "OME":
                return self._error(_child(node, "error"), _children(node, "arguments"))
            case "OMBIND":
                listed = _children(node, "variables")
                variables = [bound for bound in listed if bound.get("name") != NO_VARIABLE.name]
                return Binding, [_child(node, "binder"), *variables, _child(node, "object")]
            case "OMATTR":
                return Attribution, [_child(node, "object"), *_pairs(node)]
            case "OMS":
                cd, name = _text(node, "cd"), _text(node, "name")
                return Symbol.of(cd, name, _checked(base)) if cd else Symbol(name)
            case "OMV":
                return Variable(_text(node, "name"))
            case "OMSTR":
                return String(_text(node, "string"))
            case "OMR":
                href = _text(node, "href")
                target = own_ids.get(href) or self._all_ids.get(href)
                return (None, [target]) if target else Reference(href)
            case "OMFOREIGN":
                return _foreign(node)
            case kind:
                return _literal(node, _SPELLINGS[kind])

    def _error(self, head: JsonObject, arguments: list[JsonObject]) -> Recipe[JsonObject]:
        symbol = self.interpret(head) if head.get("kind") == "OMS" else None
        kind = kind_stood_for(symbol, len(arguments)) if isinstance(symbol, Symbol) else None
        return (kind, arguments) if kind else (Error, [head, *arguments])


def _check_keys(element: JsonObject) -> None:
    """Refuse an unknown kind, and an unknown key that holds elements, as these would be lost."""
    kind = _text(element, "kind")
    if kind not in KINDS:
        raise ReadError(f"{kind[:40]!r} is not a kind of OpenMath element")
    known = KEYS_OF_PARTS.get(kind, ())
    for key, value in element.items():
        if isinstance(value, list | dict) and key not in known and any(outermost(value)):
            advice = f": its parts go in {', '.join(map(json.dumps, known))}" if known else ""
            raise ReadError(f"{kind} cannot have elements in {json.dumps(key[:40])}{advice}")


def _wrong(element: JsonObject, key: str, expected: str) -> ReadError:
    holder = "an element" if key == "kind" else element["kind"]
    return ReadError(f'{holder} must have {expected} as its "{key}"')


def _checked(text: str) -> str:
    if not text.isascii() and (half := re.search("[\ud800-\udfff]", text)):
        raise ReadError(f"\\u{ord(half[0]):04x} is only half of a character")
    return text


def _text(element: JsonObject, key: str, default: str | None = None) -> str:
    text = element.get(key, default)
    if not isinstance(text, str):
        raise _wrong(element, key, "a string")
    return _checked(text)


def _child(element: JsonObject, key: str) -> JsonObject:
    child = element.get(key)
    if not isinstance(child, JsonObject):
        raise _wrong(element, key, "an element")
    return child


def _are_elements(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, JsonObject) for item in items)


def _children(element: JsonObject, key: str) -> list[JsonObject]:
    children: list[JsonObject] = element.get(key, [])
    if not _are_elements(children):
        raise _wrong(element, key, "an array of elements")
    return children


def _pairs(element: JsonObject) -> list[JsonObject]:
    pairs = element.get("attributes")
    if not (isinstance(pairs, list) and all(_are_elements(p) and len(p) == 2 for p in pairs)):
        raise _wrong(element, "attributes", "an array of pairs of elements")
    return [item for pair in pairs for item in pair]


def _foreign(element: JsonObject) -> Foreign:
    if "foreign" not in element:
        raise _wrong(element, "foreign", "some content")
    content = element["foreign"]
    try:
        text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
    except RecursionError:
        raise ReadError("foreign content is nested too deeply") from None
    return Foreign(_checked(text), _text(element, "encoding", default=""))


def _whole_number(text: str) -> OMObject | None:
    return literals.integer(text.removesuffix(".0"))


def _byte_array(text: str) -> OMObject | None:
    numbers = [int(number) for number in re.findall("[0-9]{1,3}", text)]
    return Bytes(bytes(numbers)) if str(numbers) == text and max([0, *numbers]) < 256 else None


# For each kind of literal, the keys that may hold its value.
_Spellings = dict[str, Callable[[str], OMObject | None]]
_SPELLINGS: dict[str, _Spellings] = {
    "OMI": {
        "integer": _whole_number,
        "decimal": literals.integer,
        "hexadecimal": literals.hex_integer,
    },
    "OMF": {
        "float": literals.double,
        "decimal": literals.double,
        "hexadecimal": literals.hex_double,
    },
    "OMB": {"base64": literals.base64_bytes, "bytes": _byte_array},
}


def _literal(element: JsonObject, spellings: _Spellings) -> OMObject:
    keys = [key for key in spellings if key in element]
    if len(keys) != 1:
        raise ReadError(f"{element['kind']} must have exactly one of: {', '.join(spellings)}")
    value = element[keys[0]]
    items = value if isinstance(value, list) else [value]
    is_flat = not any(isinstance(item, list | dict) for item in items)
    obj = spellings[keys[0]](str(value)) if is_flat else None
    if obj is None:
        raise _wrong(element, keys[0], "a valid value")
    return obj
