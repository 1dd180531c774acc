"""Searching a segment with a condition, while making few formulas into objects.

The columns list what a placeholder stands for in each hit. The parts of a condition that concern
one placeholder are tested on those lists, and the matcher gets only what they leave open.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, cached_property, partial
from operator import attrgetter

import numpy as np

from omsearch.columns.parts import Columns
from omsearch.corpus.index.listed_values import ListedValues
from omsearch.corpus.index.searches import SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.documents import Formula
from omsearch.objects import (
    Binding,
    OMObject,
    without_attributions,
)
from omsearch.patterns import tree
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Condition
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Scope
from omsearch.time_limit import TimeLimit

# The first hits of a segment go straight to the matcher, so that a first page needs no lists.
_WORTH_LISTING = 50

_Listing = dict[str, tree.Pattern]
"""For some names, the ordinary pattern from whose matches their values are listed."""


class _StoredContext(Context):
    """Most conditions ask only the scope, so the formula is built when it is first needed."""

    def __init__(self, scope: Scope, build: Callable[[], Formula], time_limit: TimeLimit) -> None:
        self.scope, self._build, self.time_limit = scope, build, time_limit

    @cached_property
    def formula(self) -> Formula:  # type: ignore[override]
        return self._build()


class ConditionSearch(SegmentSearch):
    """It filters the hits of `search`, which is for the pattern without its condition."""

    def __init__(
        self,
        pattern: Prepared,
        condition: Condition,
        search: SegmentSearch,
        placed: Callable[[Formula], Formula],
    ) -> None:
        """`placed` gives a stored formula the source that its hit would have."""
        self._pattern, self._condition = pattern, condition
        self._search, self._placed = search, placed
        self._finder = pattern.finder()
        self._algebra_finder = pattern.algebra_finder() if pattern.is_algebra else None
        self._possible, self._certain = _listings(pattern, condition)

    def count(self, segment: Segment) -> int:
        return sum(1 for _ in self.hits(segment))

    def hits(self, segment: Segment) -> Iterator[int]:
        time_limit, admitted = self._pattern.time_limit, 0
        admits, is_hit = self._formula_test(), self._settler(segment)

        def formula(number: int) -> Formula:
            return self._placed(segment.formula(number))

        for number in self._search.hits(segment):
            time_limit.check()
            context = _StoredContext(segment.scope(number), partial(formula, number), time_limit)
            if admits(context):
                admitted += 1
                if not self._condition.names or is_hit(number, context, admitted > _WORTH_LISTING):
                    yield number

    def _formula_test(self) -> Callable[[Context], bool]:
        """`Condition.admits`, asked once for all holders that it cannot tell apart."""
        if not (fields := self._condition.fields.get(None)):
            return self._condition.admits
        deciding, verdicts = attrgetter(*fields), dict[Hashable, bool]()

        def admits(context: Context) -> bool:
            if (verdict := verdicts.get(key := deciding(context.scope.holder))) is None:
                verdict = verdicts[key] = self._condition.admits(context)
            return verdict

        return admits

    def _settler(self, segment: Segment) -> Callable[[int, Context, bool], bool]:
        algebra = self._algebra_finder
        time_limit = self._pattern.time_limit
        columns = segment.normal_forms(time_limit).columns if algebra else segment.written
        bound = cache(partial(_bound_variables, columns))
        lists = cache(partial(ListedValues, columns, search=self._pattern))
        possible = cache(lambda: [lists(each, name) for name, each in self._possible.items()])
        certain = cache(lambda: [lists(each, name) for name, each in self._certain.items()])
        are_the_same = len(self._certain) == 1 and self._certain == self._possible

        def is_certain(number: int, context: Context) -> bool:
            """If all values of the other names are allowed, any of the last one will do."""
            verdicts = [list(each.verdicts(number, context)) for each in certain()]
            return all(map(any, verdicts)) and sum(not all(each) for each in verdicts) <= 1

        def is_hit(number: int, context: Context, uses_lists: bool) -> bool:
            # The lists do not tell where a variable is bound, and so hides a declared one.
            if uses_lists and not any(map(context.scope.declaration, bound().get(number, ()))):
                for values in possible():
                    if not any(values.verdicts(number, context)):
                        return False
                if are_the_same or (self._certain and is_certain(number, context)):
                    return True
            if algebra:
                return algebra.is_hit_in(columns.part(columns.roots.item(number)), context.formula)
            return self._finder.is_hit(context.formula)

        return is_hit

    def explain(self, segments: Iterable[Segment]) -> str:
        return f"{self._search.explain(segments)}# each of these is tested for {self._condition}\n"


def _listings(pattern: Prepared, condition: Condition) -> tuple[_Listing, _Listing]:
    """The first lists at least the values that a name has in a formula. The second lists only such
    values, and is empty unless it has all names and no test relates two of them."""
    possible = dict.fromkeys(condition.single_names, pattern.tree)
    certain: tree.Pattern | None = pattern.tree
    if pattern.is_algebra:
        from omsearch.patterns.algebra import bounds

        declared = condition.declared_names
        for name in possible:
            possible[name] = (
                bounds.possible_as_variable(pattern.tree, name)
                if name in declared
                else bounds.possible(pattern.tree)
            )
        runs = {each.name for each in tree.walk(pattern.tree) if isinstance(each, tree.Run)}
        are_variables = condition.names <= declared - runs
        certain = bounds.certain(pattern.tree, declared) if are_variables else None
    possible = {name: each for name, each in possible.items() if name in _always_bound(each)}
    if certain and condition.is_separable and condition.names <= _always_bound(certain):
        return possible, dict.fromkeys(condition.single_names, certain)
    return possible, {}


def _always_bound(pattern: tree.Pattern) -> set[str]:
    return set(tree.names(pattern, skip=(tree.AnyOf, tree.NoneOf)))


def _bound_variables(columns: Columns) -> dict[int, list[OMObject]]:
    """Those of each formula that has any."""
    bindings, found = columns.of_kind(Binding), dict[int, list[OMObject]]()
    owners, formulas = columns.formulas_of(np.arange(bindings.start, bindings.stop))
    for owner, formula in zip(owners.tolist(), formulas.tolist(), strict=True):
        _, *variables, _ = columns.children_of(bindings[owner])
        found.setdefault(formula, []).extend(
            without_attributions(columns.part(each)) for each in variables
        )
    return found
