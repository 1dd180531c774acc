"""Writing OpenMath JSON, on one line.

The `json` module would overflow the C stack on a deep formula, so it is used only to quote strings.
"""

import math
import re
import struct
from base64 import b64encode
from collections.abc import Sequence
from json.encoder import encode_basestring as _quote

from omsearch.errors import WriteError
from omsearch.formats.stand_ins import or_stand_in
from omsearch.numerals import format_integer
from omsearch.objects import (
    CD_BASE,
    Application,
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

# The schema demands a bound variable. This one is written if a binding has none, as in SBML.
NO_VARIABLE = Variable("_.none")

_EXACT_IN_JAVASCRIPT = 2**53
_Piece = str | OMObject


def dumps(obj: OMObject) -> str:
    if isinstance(obj, Foreign):
        return _leaf(obj)
    done = ['{"kind":"OMOBJ","openmath":"2.0","object":']
    pending: list[_Piece] = ["}", obj]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            done.append(piece)
        elif piece.children:
            pending += reversed(_compound(or_stand_in(piece)))
        else:
            done.append(_leaf(piece))
    text = "".join(done)
    if half := re.search("[\ud800-\udfff]", text):
        raise WriteError(f"JSON cannot hold U+{ord(half[0]):04X}, which is not a character")
    return text


def _compound(obj: OMObject) -> list[_Piece]:
    match obj:
        case Application(operator, arguments) if _no_foreign(obj.children):
            return [
                '{"kind":"OMA","applicant":',
                operator,
                ',"arguments":',
                *_array(arguments),
                "}",
            ]
        case Error(symbol, arguments):
            return ['{"kind":"OME","error":', symbol, ',"arguments":', *_array(arguments), "}"]
        case Binding(binder, bound, body) if _no_foreign(obj.children):
            if NO_VARIABLE in bound:
                raise WriteError(f"in OpenMath JSON, the name {NO_VARIABLE.name} cannot be bound")
            start: list[_Piece] = ['{"kind":"OMBIND","binder":', binder, ',"variables":']
            return [*start, *_array(bound or [NO_VARIABLE]), ',"object":', body, "}"]
        case Attribution(target, pairs) if _no_foreign([target]):
            items = [piece for pair in pairs for piece in (",", *_array(pair))][1:]
            return ['{"kind":"OMATTR","attributes":[', *items, '],"object":', target, "}"]
    raise WriteError(
        "in OpenMath JSON, foreign content must be a key's value or an error's argument;"
        " write this as POPCORN"
    )


def _no_foreign(parts: Sequence[OMObject]) -> bool:
    return Foreign not in map(type, parts)


def _array(items: Sequence[OMObject]) -> list[_Piece]:
    return ["[", *[piece for item in items for piece in (",", item)][1:], "]"]


def _leaf(obj: OMObject) -> str:
    match obj:
        case Symbol(cd=""):  # Its IRI names no CD.
            return _element("OMS", cd="", name=obj.iri)
        case Symbol(base=base, cd=cd, name=name):
            return _element(
                "OMS", **({} if base == CD_BASE else {"cdbase": base}), cd=cd, name=name
            )
        case Variable(name):
            return _element("OMV", name=name)
        case Integer(value) if abs(value) < _EXACT_IN_JAVASCRIPT:
            return f'{{"kind":"OMI","integer":{value}}}'
        case Integer(value):
            return _element("OMI", decimal=format_integer(value))
        case Float(value) if math.isfinite(value):
            return f'{{"kind":"OMF","float":{value!r}}}'
        case Float(value):
            bits = struct.pack(">d", math.nan if math.isnan(value) else value)
            return _element("OMF", hexadecimal=bits.hex().upper())
        case String(value):
            return _element("OMSTR", string=value)
        case Bytes(value):
            return _element("OMB", base64=b64encode(value).decode())
        case Reference(href):
            return _element("OMR", href=href)
    assert isinstance(obj, Foreign)
    encoding = {"encoding": obj.encoding} if obj.encoding else {}
    return _element("OMFOREIGN", **encoding, foreign=obj.content)


def _element(kind: str, **texts: str) -> str:
    fields = "".join([f',"{name}":{_quote(text)}' for name, text in texts.items()])
    return f'{{"kind":"{kind}"{fields}}}'
