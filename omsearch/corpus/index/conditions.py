"""Searching a segment with a condition, while making few formulas into objects.

The columns list what a placeholder stands for in each hit. The conjuncts that concern the formula
or one placeholder are tested on those lists and on the columns of declarations. The matcher gets
only the formulas that they leave in doubt.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from omsearch.columns.arrays import Mask, Numbers
from omsearch.corpus.index.placeholders import NameSifting, listings
from omsearch.corpus.index.searches import SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.corpus.index.verdicts import RowTest
from omsearch.documents import Formula
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Condition
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Scope
from omsearch.time_limit import TimeLimit


class _StoredContext(Context):
    """Most conditions ask only the scope, so the formula is built when it is first needed."""

    def __init__(self, scope: Scope, build: Callable[[], Formula], time_limit: TimeLimit) -> None:
        self.scope, self._build, self.time_limit = scope, build, time_limit

    @cached_property
    def formula(self) -> Formula:  # type: ignore[override]
        return self._build()


class _Sifting(NamedTuple):
    """What the condition says of a segment's formulas, if they are hits of the pattern."""

    possible: Mask
    certain: Mask
    settle: Callable[[int], bool]  # For those that are possible, but not certain.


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
        self._listings = listings(pattern, condition)

    def all_hits(self, segment: Segment) -> Numbers:
        if not len(hits := self._search.all_hits(segment)):
            return hits
        possible, certain, settle = self._sift(segment)
        hits = hits.compress(possible.take(hits))
        certain[list(filter(settle, hits.compress(~certain.take(hits)).tolist()))] = True
        return hits.compress(certain.take(hits))

    def hits(self, segment: Segment) -> Iterator[int]:
        sifted = cache(partial(self._sift, segment))  # Not unless the segment has a hit.
        for number in self._search.hits(segment):
            possible, certain, settle = sifted()
            if possible[number] and (certain[number] or settle(number)):
                yield number

    def _sift(self, segment: Segment) -> _Sifting:
        time_limit, declarations = self._pattern.time_limit, segment.declarations
        algebra = self._algebra_finder
        columns = segment.normal_forms(time_limit).columns if algebra else segment.written
        admitted, undecided = np.ones(len(columns.roots), bool), []
        for conjunct in self._condition.about():
            if conjunct.fields is None:
                undecided.append(conjunct.test)
            else:
                admitted &= RowTest(conjunct, declarations, time_limit).of_holders()
        names = NameSifting(columns, declarations, self._pattern, admitted, self._listings)

        def formula(number: int) -> Formula:
            return self._placed(segment.formula(number))

        def settle(number: int) -> bool:
            time_limit.check()
            context = _StoredContext(segment.scope(number), partial(formula, number), time_limit)
            if not all(test(context) for test in undecided):
                return False
            if (verdict := names.verdict(number, context)) is not None:
                return verdict
            if algebra:
                return algebra.is_hit_in(columns.part(columns.roots.item(number)), context.formula)
            return self._finder.is_hit(context.formula)

        return _Sifting(admitted & names.possible, names.certain & (not undecided), settle)

    def explain(self, segments: Iterable[Segment]) -> str:
        return f"{self._search.explain(segments)}# each of these is tested for {self._condition}\n"
