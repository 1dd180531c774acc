"""Whether the LaTeX that omsearch writes reads back with the same value.

Arithmetic is evaluated. Any other operator is taken for some unrelated function, so it has to come
back as itself, or as one of its `_SAME_NOTATION`.
"""

import math
import re
from collections.abc import Iterable
from zlib import crc32

from omsearch import dumps, loads
from omsearch.formats.layout.symbols import SUBSCRIPT
from omsearch.objects import (
    Application,
    Float,
    Integer,
    OMObject,
    Symbol,
    Variable,
    without_attributions,
)
from omsearch.render.leaves import GREEK

# Symbols that mean the same, or that only the types of their arguments tell apart.
_SAME_NOTATION = {
    **dict.fromkeys(["both_sides", "below"], "null"),  # A limit at infinity has one side.
    "rational": "divide",
    "interval": "oriented_interval",
    "size": "abs",
    "cartesian_product": "times",
}
_ARITHMETIC = {
    "plus": sum,
    "times": math.prod,
    "minus": lambda pair: pair[0] - pair[1],
    "unary_minus": lambda only: -only[0],
    "divide": lambda pair: pair[0] / (pair[1] or 7),
    "vectorproduct": lambda pair: 3 * math.prod(pair),  # A sign may move to its first factor.
    "set": sum,  # These five are here because they may be nested in other ways.
    "max": sum,
    "min": sum,
    "and": lambda truths: sum(truths) + len(truths) - 1,
    "or": lambda truths: sum(truths) - len(truths) + 1,
}


def misread(objects: Iterable[OMObject]) -> list[OMObject]:
    return [obj for obj in objects if not _reads_back(obj)]


def _reads_back(obj: OMObject) -> bool:
    before, after = _value(obj), _value(loads(dumps(obj, "latex"), "latex"))
    return math.isclose(before, after, rel_tol=1e-7) or (math.isnan(before) and math.isnan(after))


def _name(obj: OMObject) -> str | None:
    """`$k1`, `$k_1` and k with the subscript 1 look alike. So do `$time` and SBML's time."""
    match obj:
        case Symbol() if obj.cd == "sbml" or obj.name == "Bell":
            return obj.name
        case Variable(name):
            spelled = re.sub(
                "[A-Za-z]+?(?=_|[0-9]|max|min|$)", lambda m: GREEK.get(m[0], m[0]), name
            )
            return spelled.replace("_", "").replace("ħ", "ℏ")
    if obj.children and isinstance(head := obj.children[0], Symbol) and head.name == "subscript":
        base, index = obj.children[1:]
        return f"{_name(base)}{_name(index) or index}"
    return None


def _as_subscript(obj: OMObject) -> OMObject:
    """A Fibonacci number and a vector's component are written with a subscript."""
    match obj.children:
        case [Symbol(name="Fibonacci"), index]:
            return Application(SUBSCRIPT, [Variable("F"), index])
        case [Symbol(name="vector_selector"), index, vector]:
            return Application(SUBSCRIPT, [vector, index])
    return obj


def _number_for(name: str) -> float:
    return 1 + crc32(name.encode()) / 2**32


def _value(obj: OMObject) -> float:
    obj = _as_subscript(without_attributions(obj))
    if isinstance(obj, Integer | Float):
        return float(obj.value)
    if name := _name(obj):
        return _number_for(f"${name}")
    if not obj.children:
        return _number_for(_SAME_NOTATION.get(str(obj), str(obj)))
    head, *arguments = map(_value, obj.children)
    name = _SAME_NOTATION.get(str(obj.children[0]), str(obj.children[0])).removeprefix("logic1:")
    if name in _ARITHMETIC:
        return _ARITHMETIC[name](arguments)
    if name == "power" and arguments[0] == 10 and abs(arguments[1]) < 309:  # As in 1 × 10⁻⁶.
        return 10 ** arguments[1]
    return 1 + math.sin(head + sum(n * math.atan(x) for n, x in enumerate(arguments, 2))) ** 2
