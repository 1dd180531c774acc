"""Searching an index."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from omsearch.columns.search import ColumnSearch
from omsearch.corpus.base import CommonValues, Engine, page
from omsearch.corpus.index import locks
from omsearch.corpus.index.dictionaries import decode_dictionaries
from omsearch.corpus.index.entries import Sources, source_name
from omsearch.corpus.index.manifest import DRAFT, VERSION, Manifest, read_manifest
from omsearch.corpus.index.moving import find_move, respelt
from omsearch.corpus.index.searches import ExactSearch, SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.corpus.index.signatures import readers_signature
from omsearch.corpus.index.sources import changed_sources
from omsearch.corpus.index.stored import StoredSegment
from omsearch.corpus.index.values import common_shapes, common_values, ranked_values
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Document, Formula
from omsearch.errors import ReadError, StoreError
from omsearch.formats.files import PassedOver
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Detail
from omsearch.time_limit import NO_LIMIT

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Grouping, Member

_CACHING_SEGMENTS = 4  # Only the first few keep their caches, so that memory has a bound.


class IndexEngine(Engine):
    """The index as it was when it was opened, whatever updates follow."""

    def __init__(self, folder: str) -> None:
        self._folder = os.path.abspath(folder)
        self._manifest, self.segments = _open(self._folder)
        self._move = find_move(self._manifest, self._folder)
        renamed = self._move.renamed if self._move else {}
        self._renamed = {source_name(old): source_name(new) for old, new in renamed.items()}
        self._algebra: Prepared | None = None  # The last search with --algebra, for `problems`.

    def count_pattern(self, pattern: Prepared) -> int:
        return sum(map(len, map(self._search(pattern).all_hits, self._visit())))

    def find_pattern(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        """A first page asks only as many segments as it needs."""
        search = self._search(pattern)
        hits = ((segment, n) for segment in self._visit() for n in search.hits(segment))
        return (self._hit(pattern, *hit) for hit in page(hits, offset, limit))

    # `_search` applies a condition, on the columns as far as it can.
    count_where = count_pattern
    find_where = find_pattern

    def _hit(self, pattern: Prepared, segment: Segment, number: int) -> Formula:
        pattern.time_limit.check()
        return self._placed(segment.formula(number))

    def _search(self, pattern: Prepared) -> SegmentSearch:
        if pattern.detail > self.detail:
            raise StoreError(
                f"the index {self._folder} has no declarations, as an earlier omsearch read its"
                f" files: run `omsearch index --index {self._folder}` to read them again"
            )
        if pattern.condition:
            from omsearch.corpus.index.conditions import ConditionSearch

            search = self._search(pattern.unconditional())
            return ConditionSearch(pattern, pattern.condition, search, self._placed)
        if not pattern.is_algebra:
            return ExactSearch(pattern)
        from omsearch.corpus.index.algebra import AlgebraSearch

        self._algebra = pattern
        return AlgebraSearch(pattern)

    def values(self, pattern: Prepared, name: str) -> list[tuple[Value, int]]:
        if pattern.is_algebra or pattern.condition:
            return super().values(pattern, name)
        return ranked_values(pattern, name, self._visit())

    def common_values(self, pattern: Prepared, name: str, largest: int) -> CommonValues | None:
        # A condition on a placeholder, as `?n > 2`, may rule out some of the values in a hit.
        if pattern.is_algebra or (pattern.condition and pattern.condition.names):
            return None
        search = ColumnSearch(pattern.tree, pattern.time_limit, name)
        found = CommonValues([], [])
        for segment in self._visit():
            seen = search.sightings(segment.written)
            if pattern.condition:
                seen = seen.among(self._search(pattern).all_hits(segment))
            if seen.values:
                found.values.extend(common_values(segment.written, seen, largest))
                found.shapes.extend(common_shapes(segment.written, seen))
        return found

    def members(self, grouping: "Grouping") -> "Iterator[Member | ReadError]":
        from omsearch.corpus.index.shapes import stored_members

        if grouping.of_matches:
            yield from super().members(grouping)
            return
        search = self._search(grouping.search)
        for segment in self._visit():
            hits = search.all_hits(segment).tolist()
            yield from stored_members(grouping, segment, hits, self._renamed)

    def explain(self, pattern: Prepared) -> str:
        return self._search(pattern).explain(self._visit())

    def _visit(self) -> Iterator[Segment]:
        """Each segment in turn, opened only when it is reached."""
        for number, stored in enumerate(self.segments):
            segment = stored.open()
            try:
                yield segment
            finally:
                if number >= _CACHING_SEGMENTS:
                    segment.forget()

    def _placed(self, formula: Formula) -> Formula:
        """With the path that its file has now, if the index has moved with its sources."""
        if self._renamed:
            return formula._replace(source=respelt(formula.source, self._renamed))
        return formula

    @cached_property
    def _sources(self) -> Sources:
        sources = self._manifest.sources
        return self._move.applied_to(sources) if self._move else sources

    @property
    def detail(self) -> Detail:
        """How much the scopes of the formulas hold. Format 1 has only their functions."""
        return self._manifest.detail

    @property
    def roots(self) -> list[str]:
        """The paths that the index was built from, spelt as in the sources of its formulas."""
        return list(map(source_name, self._sources.roots))

    @property
    def problems(self) -> Sequence[ReadError]:  # type: ignore[override]
        """As with files, formulas with no full normal form count only after an algebra search."""
        errors = [error for file in self._sources.files for error in file.errors]
        return (
            [*errors, *self.shortfalls(self._algebra.within(NO_LIMIT))] if self._algebra else errors
        )

    def shortfalls(self, pattern: Prepared) -> Sequence[ReadError]:
        found = []
        for segment in self._visit() if pattern.is_algebra else ():
            for number, reason in segment.normal_forms(pattern.time_limit).shortfalls:
                formula = self._placed(segment.formula(number))
                found.append(ReadError(reason, formula.source, formula.line))
        return found

    @cached_property
    def passed_over(self) -> Sequence[str]:  # type: ignore[override]
        return self._sources.passed_over

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        vocabulary = Vocabulary()
        for segment in self._visit():
            vocabulary.uses.update(segment.uses())
        for file in self._sources.files:
            for document in file.documents:
                for dictionary in decode_dictionaries(document.dictionaries, None):
                    vocabulary.describe(dictionary, file.source + document.member)
        return vocabulary

    def documents(self) -> Iterator[Document]:
        """What reading each of the files gave."""
        stored = (self._placed(formula) for each in self._visit() for formula in each.formulas())
        for file in self._sources.files:
            for entry in file.documents:
                formulas = list(islice(stored, entry.formulas))
                dictionaries = decode_dictionaries(entry.dictionaries, formulas)
                kind = PassedOver if entry.is_passed_over else Document
                yield kind(
                    file.source + entry.member, formulas, dictionaries, file.errors_of(entry)
                )

    def verify(self) -> None:
        """Check and open all segments now, rather than each before its first use."""
        for segment in self._visit():
            segment.verify()

    def changed_sources(self) -> list[str]:
        return changed_sources(self._sources, self._folder)

    def obsolescence(self) -> str | None:
        if self._manifest.version < VERSION:
            return f"the index has format {self._manifest.version}, which is slow to open"
        if self._manifest.readers != readers_signature():
            return "another version of omsearch read the files of the index"
        return None

    def close(self) -> None:
        for segment in self.segments:
            segment.close()


def _open(folder: str) -> tuple[Manifest, list[StoredSegment]]:
    while True:
        manifest = _complete_manifest(folder)
        locks.make_room(len(manifest.segments))
        try:
            entries = manifest.segments
            return manifest, [StoredSegment(folder, each, entries).hold() for each in entries]
        except StoreError:
            # An update may have got in between, and deleted a segment.
            if _complete_manifest(folder).body == manifest.body:
                raise


def _complete_manifest(folder: str) -> Manifest:
    if manifest := read_manifest(folder):
        return manifest
    command = f"`omsearch index PATH --index {folder}`"
    if os.path.exists(os.path.join(folder, DRAFT)):
        raise StoreError(f"the index {folder} is not finished: wait for it, or run {command} again")
    raise StoreError(f"there is no index in {folder}: build one with {command}")
