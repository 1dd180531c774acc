"""The searches that are worth a try when one has found nothing."""

from contextlib import suppress
from typing import NamedTuple

from omsearch.errors import LimitError
from omsearch.formats.popcorn.notation import SET
from omsearch.objects import Application, Float, Integer, OMObject, Symbol
from omsearch.pattern_symbols import BETWEEN
from omsearch.patterns.prepared import Options, Prepared

_FLAGS: list[Options] = [
    {"any_order": True},
    {"by_value": True},
    {"any_order": True, "by_value": True},
]
_UNARY_MINUS = Symbol.of("arith1", "unary_minus")
_EXTREMA = Symbol.of("minmax1", "min"), Symbol.of("minmax1", "max")


class Alternative(NamedTuple):
    flags: tuple[str, ...]  # Those that were added, by their names in the API.
    is_respelt: bool
    search: Prepared


def alternatives(search: Prepared) -> list[Alternative]:
    """The search with more flags, and with other spellings of negative numbers, max and min."""
    found: dict[OMObject, Alternative] = {}
    spellings = [search.written, _with_sets(search.written)]
    spellings += [] if search.is_algebra else [_respelt(search.written)]
    for pattern in dict.fromkeys(spellings):
        for flags in [Options(), *([] if search.is_algebra else _FLAGS)]:
            with suppress(LimitError):  # Flags make a pattern larger.
                other = search.changed(pattern, **flags)
                alternative = Alternative(tuple(flags), pattern != search.written, other)
                found.setdefault(other.object, alternative)
    return [each for obj, each in found.items() if obj != search.object]


def _respelt(obj: OMObject) -> OMObject:
    """`-1` as `-(1)`, which is how libSBML writes it, and the other way round."""
    match obj:
        case Integer(value) if value < 0:
            return Application(_UNARY_MINUS, [Integer(-value)])
        case Float(value) if value < 0:
            return Application(_UNARY_MINUS, [Float(-value)])
        case Application(operator, [Integer(value)]) if operator == _UNARY_MINUS:
            return Integer(-value)
        case Application(operator, [Float(value)]) if operator == _UNARY_MINUS:
            return Float(-value)
        case Application(operator) if operator == BETWEEN:
            return obj
    return obj.with_children([_respelt(child) for child in obj.children])


def _with_sets(obj: OMObject) -> OMObject:
    """`max(a, b)` as `max({a, b})`, which is how MathML's is read."""
    children = [_with_sets(child) for child in obj.children]
    if isinstance(obj, Application) and obj.operator in _EXTREMA and len(obj.arguments) > 1:
        return Application(obj.operator, [Application(SET, children[1:])])
    return obj.with_children(children)
