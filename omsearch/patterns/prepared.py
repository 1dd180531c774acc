"""A search as one value: the pattern, checked and with its options applied."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypedDict, Unpack

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.objects import Application, OMObject
from omsearch.patterns.build import build
from omsearch.patterns.conditions.ontology import Ontology, OntologySpec, as_ontology
from omsearch.patterns.conditions.syntax import all_of, parse_expression
from omsearch.patterns.finder import Finder
from omsearch.patterns.flags import apply_flags
from omsearch.patterns.habits import parse_pattern
from omsearch.patterns.tree import NoneOf, Pattern, names
from omsearch.scopes import Detail
from omsearch.sympy_bridge import object_for
from omsearch.time_limit import NO_LIMIT, TimeLimit

if TYPE_CHECKING:
    from omsearch.patterns.algebra.finder import AlgebraFinder
    from omsearch.patterns.conditions.expressions import Condition


class Options(TypedDict, total=False):
    """The keywords that every way to search takes."""

    any_order: bool
    by_value: bool
    algebra: bool
    where: str | OMObject | None
    ontology: OntologySpec
    timeout: float | None


@dataclass(frozen=True)
class Prepared:
    object: OMObject  # The whole search, flags included, as it would travel to someone else.
    tree: Pattern
    written: OMObject = field(compare=False)  # The pattern alone, as it was given.
    options: Options = field(compare=False)
    time_limit: TimeLimit = field(default=NO_LIMIT, compare=False)
    condition: "Condition | None" = field(default=None, compare=False)
    detail: Detail = field(default=Detail.FORMULAS, compare=False)  # How much of a file it needs.

    @property
    def is_algebra(self) -> bool:
        """If so, `tree` is for normal forms. An engine searches for its `algebra.bounds`."""
        return self.options.get("algebra", False)

    @property
    def ontology(self) -> Ontology:
        return as_ontology(self.options.get("ontology"))

    @property
    def placeholders(self) -> list[str]:
        """The names that a match may bind, in the order in which they were written."""
        return list(names(build(self.written), skip=(NoneOf,)))

    def finder(self, vary: Collection[str] = ()) -> Finder:
        """The direct matcher for this search. It tries every value of the names in `vary`."""
        if self.is_algebra:
            return self.algebra_finder(vary)
        return Finder(self.tree, vary, self.time_limit, self.condition)

    def algebra_finder(self, vary: Collection[str] = ()) -> "AlgebraFinder":
        from omsearch.patterns.algebra.finder import AlgebraFinder

        order = list(names(build(self.written)))
        return AlgebraFinder(self.tree, order, vary, self.time_limit, self.condition)

    def within(self, time_limit: TimeLimit) -> "Prepared":
        return replace(self, time_limit=time_limit)

    def needing(self, detail: Detail) -> "Prepared":
        """The same search, whose hits have at least this much in their scopes."""
        return replace(self, detail=max(self.detail, detail))

    def unconditional(self) -> "Prepared":
        """The search for the pattern alone. It still needs the same `detail`."""
        if self.condition is None:
            return self
        options = self.options | Options(where=None)
        return replace(self, object=self.object.children[1], options=options, condition=None)

    def changed(self, pattern: OMObject | None = None, **options: Unpack[Options]) -> "Prepared":
        """The same search, within the same time, but for another pattern or with other options."""
        return prepare(pattern or self.written, **self.options | options).within(self.time_limit)

    def refuse_algebra(self, reason: str) -> None:
        if self.is_algebra:
            raise PatternError(reason)

    def refuse_condition(self, reason: str) -> None:
        if self.condition:
            raise PatternError(reason)


def as_object(pattern: str | OMObject) -> OMObject:
    if isinstance(pattern, str):
        return parse_pattern(pattern)
    if (obj := object_for(pattern)) is None:
        raise PatternError(f"expected POPCORN or an OpenMath object, not {type(pattern).__name__}")
    return obj


def prepare(pattern: str | OMObject, **options: Unpack[Options]) -> Prepared:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if ontology := options.get("ontology"):
        options["ontology"] = as_ontology(ontology)  # Read once, and not by each worker.
    search = _without_condition(_unwrapped(as_object(pattern), options), options)
    if (where := options.get("where")) is None:
        return search
    from omsearch.patterns.conditions.expressions import Condition

    condition = Condition(parse_expression(where), search.placeholders, search.ontology)
    if local := cd.local_names(condition.object):
        raise PatternError(f"a condition does not look up {min(map(str, local))}: write its IRI")
    obj = Application(cd.WHERE, [search.object, condition.object])
    return replace(search, object=obj, condition=condition).needing(condition.detail)


def _without_condition(written: OMObject, options: Options) -> Prepared:
    time_limit = TimeLimit(options.get("timeout"))
    if options.get("algebra"):  # That includes what the other flags do.
        from omsearch.patterns.algebra.build import build_for_algebra

        obj = Application(cd.ALGEBRA, [written])
        tree = build_for_algebra(written)
        return Prepared(obj, tree, written, options, time_limit, detail=Detail.FUNCTIONS)
    checked = build(written)  # First as it was written, so that an error quotes that.
    flagged = apply_flags(
        written, any_order=options.get("any_order", False), by_value=options.get("by_value", False)
    )
    checked = checked if flagged == written else build(flagged)
    return Prepared(flagged, checked, written, options, time_limit)


def _unwrapped(obj: OMObject, options: Options) -> OMObject:
    """The pattern inside `algebra(…)` and `where(…)`. What they say is added to the options."""
    match obj:
        case Application(cd.ALGEBRA, [inner]):
            options["algebra"] = True
            return _unwrapped(inner, options)
        case Application(cd.WHERE, [inner, condition]):
            options["where"] = all_of([condition, options.get("where")])
            return _unwrapped(inner, options)
        case Application(cd.WHERE):
            example = 'patterns_ext:where(?x^?n, ?n > 2 and kind(?x) = "species")'
            raise PatternError(f"where takes a pattern and a condition, as in {example}")
    return obj
