"""Finding the hits in one segment. `algebra` and `conditions` have the other kinds of search."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from omsearch.columns.explain import explain
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.segment import Segment
from omsearch.patterns.prepared import Prepared


class SegmentSearch(Protocol):
    """One search, ready to be run on each segment in turn."""

    def count(self, segment: Segment) -> int: ...

    def hits(self, segment: Segment) -> Iterator[int]:
        """The numbers of the formulas, in ascending order."""

    def explain(self, segments: Iterable[Segment]) -> str: ...


class ExactSearch(SegmentSearch):
    def __init__(self, pattern: Prepared) -> None:
        self._search = ColumnSearch(pattern.tree, pattern.time_limit)

    def count(self, segment: Segment) -> int:
        return len(self._search.hits(segment.written))

    def hits(self, segment: Segment) -> Iterator[int]:
        return map(int, self._search.hits(segment.written))

    def explain(self, segments: Iterable[Segment]) -> str:
        return explain(self._search, (segment.written for segment in segments))
