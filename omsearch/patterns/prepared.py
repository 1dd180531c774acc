"""A search as one value: the pattern, checked and with its options applied."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypedDict, Unpack

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.formats import popcorn
from omsearch.objects import Application, OMObject
from omsearch.patterns.build import build
from omsearch.patterns.finder import Finder
from omsearch.patterns.flags import apply_flags
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.tree import Pattern, names
from omsearch.scopes import Detail
from omsearch.time_limit import NO_LIMIT, TimeLimit

if TYPE_CHECKING:
    from omsearch.patterns.algebra.finder import AlgebraFinder


class Options(TypedDict, total=False):
    """The keywords that every way to search takes."""

    any_order: bool
    by_value: bool
    algebra: bool
    timeout: float | None


@dataclass(frozen=True)
class Prepared:
    object: OMObject  # The whole search, flags included, as it would travel to someone else.
    tree: Pattern
    written: OMObject = field(compare=False)  # The pattern alone, as it was given.
    options: Options = field(compare=False)
    time_limit: TimeLimit = field(default=NO_LIMIT, compare=False)

    @property
    def is_algebra(self) -> bool:
        """If so, `tree` is for normal forms. An engine searches for its `algebra.bounds`."""
        return self.options.get("algebra", False)

    @property
    def detail(self) -> Detail:
        """How much of a document this search needs."""
        return Detail.FUNCTIONS if self.is_algebra else Detail.FORMULAS

    def matcher(self, vary: Collection[str] = ()) -> Matcher:
        return Matcher(self.tree, vary, self.time_limit)

    def finder(self, vary: Collection[str] = ()) -> Finder:
        """The direct matcher for this search. It tries every value of the names in `vary`."""
        if self.is_algebra:
            return self.algebra_finder(vary)
        return Finder(self.tree, vary, self.time_limit)

    def algebra_finder(self, vary: Collection[str] = ()) -> "AlgebraFinder":
        from omsearch.patterns.algebra.finder import AlgebraFinder

        return AlgebraFinder(self.tree, list(names(build(self.written))), vary, self.time_limit)

    def within(self, time_limit: TimeLimit) -> "Prepared":
        return replace(self, time_limit=time_limit)

    def changed(self, pattern: OMObject | None = None, **options: Unpack[Options]) -> "Prepared":
        """The same search, within the same time, but for another pattern or with other options."""
        return prepare(pattern or self.written, **self.options | options).within(self.time_limit)

    def refuse_algebra(self, reason: str) -> None:
        if self.is_algebra:
            raise PatternError(reason)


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
    written = _unwrapped(as_object(pattern), options)
    if options.get("algebra"):  # That includes what the other flags do.
        from omsearch.patterns.algebra.build import build_for_algebra

        obj = Application(cd.ALGEBRA, [written])
        return Prepared(obj, build_for_algebra(written), written, options, time_limit)
    checked = build(written)  # First as it was written, so that an error quotes that.
    flagged = apply_flags(
        written, any_order=options.get("any_order", False), by_value=options.get("by_value", False)
    )
    checked = checked if flagged == written else build(flagged)
    return Prepared(flagged, checked, written, options, time_limit)


def _unwrapped(obj: OMObject, options: Options) -> OMObject:
    """The pattern inside `algebra(…)`. What the wrapper says is added to the options."""
    match obj:
        case Application(cd.ALGEBRA, [inner]):
            options["algebra"] = True
            return _unwrapped(inner, options)
    return obj
