"""Finding the hits of a search in one segment, as it is written or up to algebra."""

from collections.abc import Iterable, Iterator

from omsearch.columns.explain import explain
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.segment import Segment
from omsearch.patterns.prepared import Prepared


class ExactSearch:
    def __init__(self, pattern: Prepared) -> None:
        self._search = ColumnSearch(pattern.tree, pattern.time_limit)

    def count(self, segment: Segment) -> int:
        return len(self._search.hits(segment.written))

    def hits(self, segment: Segment) -> Iterator[int]:
        """The numbers of the formulas, in ascending order."""
        return map(int, self._search.hits(segment.written))

    def explain(self, segments: Iterable[Segment]) -> str:
        return explain(self._search, (segment.written for segment in segments))
