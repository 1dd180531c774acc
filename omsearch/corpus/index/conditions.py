"""Searching a segment with a condition, while making few formulas into objects.

The columns list what a placeholder stands for in each hit. The parts of a condition that concern
one placeholder are tested on those lists, and the matcher gets only what they leave open.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, distinct, mask_of, offsets, within
from omsearch.columns.parts import COUNTS, Columns, NumberedValue
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.searches import SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.documents import Formula
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import Application, Binding
from omsearch.patterns import tree
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Condition
from omsearch.patterns.prepared import Prepared

# The first hits of a segment go straight to the matcher, so that a first page needs no lists.
_WORTH_LISTING = 50


class _StoredContext(Context):
    """Most conditions ask only the scope, so the formula is built when it is first needed."""

    def __init__(self, segment: Segment, number: int, placed: Callable[[Formula], Formula]) -> None:
        self.scope = segment.scope(number)
        self._segment, self._number, self._placed = segment, number, placed

    @cached_property
    def formula(self) -> Formula:  # type: ignore[override]
        return self._placed(self._segment.formula(self._number))


class _Values:
    """What one placeholder stands for in each formula of a segment."""

    def __init__(self, pattern: Prepared, name: str, columns: Columns, is_opaque: bool) -> None:
        """If `is_opaque`, the condition cannot tell one sum or product from another."""
        seen = ColumnSearch(pattern.tree, pattern.time_limit, name).sightings(columns)
        self._values, indices = seen.values, seen.indices
        if is_opaque and seen.values and not isinstance(seen.values[0], tuple):
            is_nameless = _is_nameless(columns, np.array(seen.values))
            indices = np.where(is_nameless.take(indices), is_nameless.argmax(), indices)
        width = np.int64(max(1, len(seen.values)))
        formulas, self._indices = np.divmod(distinct(seen.formulas * width + indices), width)
        self._starts = offsets(np.bincount(formulas, minlength=len(columns.roots))).tolist()

    def in_formula(self, number: int) -> Iterator[NumberedValue]:
        indices = self._indices[self._starts[number] : self._starts[number + 1]]
        return map(self._values.__getitem__, indices.tolist())


def _is_nameless(columns: Columns, parts: Numbers) -> Mask:
    """Applications have no name and no declaration, except that K with a subscript m is `K_m`."""
    found = within(parts, columns.of_kind(Application))
    if (subscript := columns.leaves.number_of(SUBSCRIPT)) is not None:
        found &= ~within(parts, columns.of_shape(Application, subscript, range(COUNTS)))
    return found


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
        always_bound = tree.names(pattern.tree, skip=(tree.AnyOf, tree.NoneOf))
        listed = [] if pattern.is_algebra else condition.single_names
        self._listed = [name for name in listed if name in always_bound]

    def count(self, segment: Segment) -> int:
        return sum(1 for _ in self.hits(segment))

    def hits(self, segment: Segment) -> Iterator[int]:
        is_hit, admitted = self._settler(segment), 0
        for number in self._search.hits(segment):
            self._pattern.time_limit.check()
            context = _StoredContext(segment, number, self._placed)
            if self._condition.admits(context):
                admitted += 1
                if not self._condition.names or is_hit(number, context, admitted > _WORTH_LISTING):
                    yield number

    def _settler(self, segment: Segment) -> Callable[[int, Context, bool], bool]:
        columns, condition = segment.written, self._condition
        lists = cache(partial(self._values, columns))
        binds = cache(partial(_formulas_with_bindings, columns))
        is_settled_by_lists = len(condition.names) == 1 and bool(self._listed)

        def has_value(name: str, number: int, context: Context) -> bool:
            for value in lists(name).in_formula(number):
                self._pattern.time_limit.check()
                context.bindings = {name: columns.value(value)}
                if condition.allows(name, context):
                    return True
            return False

        def is_hit(number: int, context: Context, uses_lists: bool) -> bool:
            if self._algebra_finder:
                normal = segment.normal_forms(self._pattern.time_limit).columns
                normal_form = normal.part(normal.roots.item(number))
                return self._algebra_finder.is_hit_in(normal_form, context.formula)
            # The lists do not tell where a variable is bound, and so hides a declared one.
            if uses_lists and not binds()[number]:
                if not all(has_value(name, number, context) for name in self._listed):
                    return False
                if is_settled_by_lists:
                    return True
            return self._finder.is_hit(context.formula)

        return is_hit

    def _values(self, columns: Columns, name: str) -> _Values:
        return _Values(self._pattern, name, columns, name not in self._condition.inspected)

    def explain(self, segments: Iterable[Segment]) -> str:
        return f"{self._search.explain(segments)}# each of these is tested for {self._condition}\n"


def _formulas_with_bindings(columns: Columns) -> Mask:
    bindings = columns.of_kind(Binding)
    formulas = columns.formulas_with(np.arange(bindings.start, bindings.stop))
    return mask_of(formulas, len(columns.roots))
