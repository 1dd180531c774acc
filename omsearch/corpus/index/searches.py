"""Finding the hits in one segment. `algebra` and `conditions` have the other kinds of search."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from omsearch.columns.arrays import Numbers
from omsearch.columns.explain import explain
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.segment import Segment
from omsearch.patterns.prepared import Prepared


class SegmentSearch(Protocol):
    """One search, ready to be run on each segment in turn."""

    def all_hits(self, segment: Segment) -> Numbers:
        """The numbers of the formulas, in ascending order."""

    def hits(self, segment: Segment) -> Iterator[int]:
        """The same one by one, so that a first page need not wait for all."""

    def explain(self, segments: Iterable[Segment]) -> str: ...


class ExactSearch(SegmentSearch):
    def __init__(self, pattern: Prepared) -> None:
        self._search = ColumnSearch(pattern.tree, pattern.time_limit)

    def all_hits(self, segment: Segment) -> Numbers:
        return self._search.hits(segment.written)

    def hits(self, segment: Segment) -> Iterator[int]:
        return map(int, self.all_hits(segment))

    def explain(self, segments: Iterable[Segment]) -> str:
        return explain(self._search, (segment.written for segment in segments))
