"""Searching a segment with a condition, while making few formulas into objects.

The columns list what a placeholder stands for in each hit. The parts of a condition that concern
one placeholder are tested on those lists, and the matcher gets only what they leave open.
With algebra the lists are those of a looser pattern, so they can only rule a formula out.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, cached_property, partial
from operator import attrgetter

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, distinct, offsets, within
from omsearch.columns.parts import COUNTS, Columns, NumberedValue
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.searches import SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.documents import Formula
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import (
    Application,
    Binding,
    Float,
    Integer,
    OMObject,
    Variable,
    without_attributions,
)
from omsearch.patterns import tree
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Condition
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Scope
from omsearch.time_limit import TimeLimit

# The first hits of a segment go straight to the matcher, so that a first page needs no lists.
_WORTH_LISTING = 50


class _Values:
    """What one placeholder stands for in each formula of a segment."""

    def __init__(self, search: ColumnSearch, columns: Columns, is_opaque: bool) -> None:
        """If `is_opaque`, the condition cannot tell one sum, product or number from another."""
        seen = search.sightings(columns)
        indices = seen.indices
        if is_opaque and seen.values and not isinstance(seen.values[0], tuple):
            is_nameless = _is_nameless(columns, np.array(seen.values))
            indices = np.where(is_nameless.take(indices), is_nameless.argmax(), indices)
        width = np.int64(max(1, len(seen.values)))
        formulas, indices = np.divmod(distinct(seen.formulas * width + indices), width)
        self._listed = [seen.values[index] for index in indices.tolist()]
        self._starts = offsets(np.bincount(formulas, minlength=len(columns.roots))).tolist()

    def in_formula(self, number: int) -> list[NumberedValue]:
        return self._listed[self._starts[number] : self._starts[number + 1]]


def _is_nameless(columns: Columns, parts: Numbers) -> Mask:
    """Numbers and applications have no name or declaration, but K with a subscript m is `K_m`."""
    found = within(parts, columns.of_kind(Application))
    for kind in (Integer, Float):
        found |= within(parts, columns.leaves.of_kind(kind))
    if (subscript := columns.leaves.number_of(SUBSCRIPT)) is not None:
        found &= ~within(parts, columns.of_shape(Application, subscript, range(COUNTS)))
    return found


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
        self._listing = _looser(pattern.tree) if pattern.is_algebra else pattern.tree
        always_bound = tree.names(self._listing, skip=(tree.AnyOf, tree.NoneOf))
        self._listed = [name for name in condition.single_names if name in always_bound]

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
        value_test = cache(partial(self._value_test, columns))
        bound = cache(partial(_bound_variables, columns))
        is_settled_by_lists = not algebra and len(self._condition.names) == 1 and self._listed

        def is_hit(number: int, context: Context, uses_lists: bool) -> bool:
            # The lists do not tell where a variable is bound, and so hides a declared one.
            if uses_lists and not any(map(context.scope.declaration, bound().get(number, ()))):
                for name in self._listed:
                    if not value_test(name)(number, context):
                        return False
                if is_settled_by_lists:
                    return True
            if algebra:
                return algebra.is_hit_in(columns.part(columns.roots.item(number)), context.formula)
            return self._finder.is_hit(context.formula)

        return is_hit

    def _value_test(self, columns: Columns, name: str) -> Callable[[int, Context], bool]:
        """Tells whether the condition allows any of the values that the name has in a formula."""
        condition, fields = self._condition, self._condition.fields[name]
        search = ColumnSearch(self._listing, self._pattern.time_limit, name)
        values = _Values(search, columns, name not in condition.inspected)
        as_value = partial(_natural, columns) if self._algebra_finder else columns.value
        leaf, deciding = cache(columns.part), attrgetter("kind", *fields)
        verdicts: dict[Hashable, bool] = {}

        def allows(value: NumberedValue, context: Context) -> bool:
            context.time_limit.check()
            context.bindings = {name: as_value(value)}
            return condition.allows(name, context)

        def has_value(number: int, context: Context) -> bool:
            return any(allows(value, context) for value in values.in_formula(number))

        def has_declared_value(number: int, context: Context) -> bool:
            for value in values.in_formula(number):
                if isinstance(value, tuple) or value >= columns.compounds.start:
                    verdict: bool | None = allows(value, context)
                else:
                    declared = context.scope.declaration(part := leaf(value))
                    is_alike = declared and declared.name and type(part) is Variable
                    key = deciding(declared) if is_alike else (value, declared)
                    if (verdict := verdicts.get(key)) is None:
                        verdict = verdicts[key] = allows(value, context)
                if verdict:
                    return True
            return False

        return has_declared_value if fields else has_value

    def explain(self, segments: Iterable[Segment]) -> str:
        return f"{self._search.explain(segments)}# each of these is tested for {self._condition}\n"


def _looser(pattern: tree.Pattern) -> tree.Pattern:
    from omsearch.patterns.algebra.bounds import possible

    return possible(pattern)


def _natural(columns: Columns, value: NumberedValue) -> Value:
    from omsearch.normal.natural import natural

    assert not isinstance(value, tuple)  # The looser pattern names no runs.
    return natural(columns.part(value))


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
