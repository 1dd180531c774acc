"""A search as one value: the pattern, checked and with its options applied."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TypedDict, Unpack

from omsearch.errors import LimitError, PatternError
from omsearch.formats import popcorn
from omsearch.objects import OMObject
from omsearch.patterns.build import build
from omsearch.patterns.flags import apply_flags
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.tree import Pattern
from omsearch.time_limit import NO_LIMIT, TimeLimit

_FLAGS = (("any_order",), ("by_value",), ("any_order", "by_value"))


class Options(TypedDict, total=False):
    """The keywords that every way to search takes."""

    any_order: bool
    by_value: bool
    timeout: float | None


@dataclass(frozen=True)
class Prepared:
    object: OMObject  # With the flags applied.
    tree: Pattern
    time_limit: TimeLimit = field(default=NO_LIMIT, compare=False)

    def matcher(self, vary: Collection[str] = ()) -> Matcher:
        return Matcher(self.tree, vary, self.time_limit)

    def within(self, time_limit: TimeLimit) -> "Prepared":
        return replace(self, time_limit=time_limit)


def as_object(pattern: str | OMObject) -> OMObject:
    if isinstance(pattern, str):
        return popcorn.parse(pattern)
    if not isinstance(pattern, OMObject):
        raise PatternError(f"expected POPCORN or an OpenMath object, not {type(pattern).__name__}")
    return pattern


def prepare(pattern: str | OMObject, **options: Unpack[Options]) -> Prepared:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    time_limit = TimeLimit(options.get("timeout"))
    written = as_object(pattern)
    checked = build(written)  # First as it was written, so that an error quotes that.
    obj = apply_flags(
        written, any_order=options.get("any_order", False), by_value=options.get("by_value", False)
    )
    return Prepared(obj, checked if obj == written else build(obj), time_limit)


def with_more_flags(pattern: Prepared) -> dict[tuple[str, ...], Prepared]:
    """The different patterns that the flags make of this one, by the flags' names in the API."""
    found: dict[tuple[str, ...], Prepared] = {}
    for flags in _FLAGS:
        try:
            loose = prepare(
                pattern.object, any_order="any_order" in flags, by_value="by_value" in flags
            )
        except LimitError:
            continue
        if loose != pattern and loose not in found.values():
            found[flags] = loose.within(pattern.time_limit)
    return found
