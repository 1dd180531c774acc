"""A formula as one line of JSON, as a published graph stores it. This form must not change.

An index stores its leaves as the same words.
"""

import json
import struct
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from omsearch.documents import Formula
from omsearch.objects import (
    CD_BASE,
    Application,
    Attribution,
    Binding,
    Bytes,
    Error,
    FlatPart,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
    unflatten,
)

to_json = json.JSONEncoder(separators=(",", ":")).encode

_OFFICIAL = CD_BASE + "/"

# A part is one word: a character for its kind, then its value or its number of children.
_WRITERS: dict[type, Callable[[Any], str]] = {
    Application: lambda part: f"A{len(part.children)}",
    Binding: lambda part: f"B{len(part.children)}",
    Attribution: lambda part: f"T{len(part.children)}",
    Error: lambda part: f"E{len(part.children)}",
    Symbol: lambda part: (
        ":" + part.iri[len(_OFFICIAL) :] if part.iri.startswith(_OFFICIAL) else "<" + part.iri
    ),
    Variable: lambda part: "$" + part.name,
    Integer: lambda part: f"i{part.value:x}",
    Float: lambda part: "f" + struct.pack(">d", part.value).hex(),
    String: lambda part: "s" + part.value,
    Bytes: lambda part: "%" + part.value.hex(),
    Reference: lambda part: "#" + part.href,
    Foreign: lambda part: "x" + to_json([part.content, part.encoding]),
}
_READERS: dict[str, Callable[[str], FlatPart]] = {
    "A": lambda text: (Application, int(text)),
    "B": lambda text: (Binding, int(text)),
    "T": lambda text: (Attribution, int(text)),
    "E": lambda text: (Error, int(text)),
    ":": lambda text: Symbol(_OFFICIAL + text),
    "<": Symbol,
    "$": Variable,
    "i": lambda text: Integer(int(text, 16)),
    "f": lambda text: Float(*struct.unpack(">d", bytes.fromhex(text))),
    "s": String,
    "%": lambda text: Bytes(bytes.fromhex(text)),
    "#": Reference,
    "x": lambda text: Foreign(*json.loads(text)),
}


def encode(formula: Formula) -> str:
    """A JSON array: source, line, label, and the parts in prefix order."""
    words = map(word, formula.object.parts())
    return to_json([formula.source, formula.line, formula.label, *words])


def decode(record: str) -> Formula:
    source, line, label, *words = json.loads(record)
    return Formula(unflatten(list(map(from_word, words))), source, line, label)


def word(part: OMObject) -> str:
    return _WRITERS[type(part)](part)


@lru_cache(maxsize=8_192)
def from_word(text: str) -> FlatPart:
    return _READERS[text[0]](text[1:])
