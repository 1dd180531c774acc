"""A pattern as the user gave it, made ready for use."""

from typing import NamedTuple

from omsearch.errors import LimitError, PatternError
from omsearch.formats import popcorn
from omsearch.objects import OMObject
from omsearch.patterns.build import build
from omsearch.patterns.flags import apply_flags
from omsearch.patterns.tree import Pattern

_FLAGS = (("any_order",), ("by_value",), ("any_order", "by_value"))


class Prepared(NamedTuple):
    object: OMObject  # With the flags applied.
    tree: Pattern


def as_object(pattern: str | OMObject) -> OMObject:
    if isinstance(pattern, str):
        return popcorn.parse(pattern)
    if not isinstance(pattern, OMObject):
        raise PatternError(f"expected POPCORN or an OpenMath object, not {type(pattern).__name__}")
    return pattern


def prepare(
    pattern: str | OMObject, *, any_order: bool = False, by_value: bool = False
) -> Prepared:
    obj = as_object(pattern)
    checked = build(obj)  # First as it was written, so that an error quotes that.
    if (any_order or by_value) and (
        loose := apply_flags(obj, any_order=any_order, by_value=by_value)
    ) != obj:
        return Prepared(loose, build(loose))
    return Prepared(obj, checked)


def with_more_flags(pattern: Prepared) -> dict[tuple[str, ...], Prepared]:
    """The different patterns that the flags make of this one, by the flags' names in the API."""
    found: dict[tuple[str, ...], Prepared] = {}
    for flags in _FLAGS:
        try:
            loose = prepare(pattern.object, **dict.fromkeys(flags, True))
        except LimitError:
            continue
        if loose != pattern and loose not in found.values():
            found[flags] = loose
    return found
