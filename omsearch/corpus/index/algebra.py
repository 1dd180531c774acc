"""Searching a segment up to algebra: columns give bounds, and the matcher settles the rest."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from omsearch.columns.arrays import NONE, Mask, Numbers, distinct, mask_of, where
from omsearch.columns.explain import explain
from omsearch.columns.parts import Columns
from omsearch.columns.search import ColumnSearch, formulas_with
from omsearch.corpus.index.searches import SegmentSearch
from omsearch.corpus.index.segment import Segment
from omsearch.documents import Formula
from omsearch.errors import LimitError
from omsearch.patterns.algebra import bounds
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import Pattern

# Narrowing a segment's bounds costs about as much as running the matcher on this many formulas.
_WORTH_NARROWING = 30

_Cases = Callable[[Pattern, str], list[Pattern]]


class _Bounds(NamedTuple):
    certain: Mask  # The formulas that are known to be hits.
    doubtful: Mask  # Those that may be. All others are not.
    parts: Numbers  # The parts that the looser pattern matches.


class AlgebraSearch(SegmentSearch):
    """A looser pattern finds all that may be hits, and a stricter one those that surely are."""

    def __init__(self, pattern: Prepared) -> None:
        self._tree = pattern.tree
        self._time_limit = pattern.time_limit
        self._finder = pattern.algebra_finder()
        self._possible = self._search(bounds.possible(pattern.tree))
        sure = bounds.certain(pattern.tree)
        self._certain = self._search(sure) if sure else None
        self._cases: dict[tuple[_Cases, str], list[ColumnSearch]] = {}

    def _search(self, pattern: Pattern) -> ColumnSearch:
        return ColumnSearch(pattern, self._time_limit)

    def all_hits(self, segment: Segment) -> Numbers:
        columns = self._columns(segment)
        certain, doubtful, _ = self._narrowed(columns, self._bounds(columns))
        certain[list(filter(self._settler(segment), where(doubtful).tolist()))] = True
        return where(certain)

    def hits(self, segment: Segment) -> Iterator[int]:
        """Lazily. A first page settles only a few formulas, and so needs no narrower bounds."""
        columns, is_hit = self._columns(segment), self._settler(segment)

        def among(known: _Bounds, span: slice) -> Iterator[int]:
            numbers = where(known.certain[span] | known.doubtful[span]) + span.start
            return (n for n in numbers.tolist() if known.certain[n] or is_hit(n))

        wide = self._bounds(columns)
        later = where(wide.doubtful)[_WORTH_NARROWING:]
        narrow_from = later[0] if len(later) else len(wide.doubtful)
        yield from among(wide, slice(0, narrow_from))
        if len(later):
            yield from among(self._narrowed(columns, wide), slice(narrow_from, None))

    def _columns(self, segment: Segment) -> Columns:
        return segment.normal_forms(self._time_limit).columns

    def _bounds(self, columns: Columns) -> _Bounds:
        matching = self._possible.parts(columns)
        if not len(possible := formulas_with(columns, matching)):
            return _Bounds(np.zeros(0, bool), np.zeros(0, bool), NONE)
        parts = matching.anywhere
        if matching.as_formula is not None:
            parts = distinct(np.concatenate([parts, matching.as_formula]))
        doubtful = mask_of(possible, len(columns.roots))
        known = _Bounds(np.zeros_like(doubtful), doubtful, parts)
        return _confirming(known, self._certain.hits(columns, parts)) if self._certain else known

    def _narrowed(self, columns: Columns, known: _Bounds) -> _Bounds:
        for name in bounds.spreading_names(self._tree):
            if known.doubtful.sum() > _WORTH_NARROWING:
                hits = self._by_cases(bounds.possible_by_cases, name, columns, known)
                known = known._replace(doubtful=known.doubtful & mask_of(hits, len(known.doubtful)))
            if known.doubtful.sum() > _WORTH_NARROWING:
                hits = self._by_cases(bounds.certain_by_cases, name, columns, known)
                known = _confirming(known, hits)
        return known

    def _by_cases(self, cases: _Cases, name: str, columns: Columns, known: _Bounds) -> Numbers:
        """The formulas that some case finds, looking only at parts that lie in a doubtful one."""
        if (cases, name) not in self._cases:
            self._cases[cases, name] = list(map(self._search, cases(self._tree, name)))
        owners, formulas = columns.formulas_of(known.parts)
        parts = known.parts.take(distinct(owners.compress(known.doubtful.take(formulas))))
        hits = [search.hits(columns, parts) for search in self._cases[cases, name]]
        return np.concatenate([NONE, *hits])

    def _settler(self, segment: Segment) -> Callable[[int], bool]:
        """Tells if a formula is a hit. Equal normal forms are matched only once."""
        columns, verdicts = self._columns(segment), dict[int, bool]()

        def is_hit(number: int) -> bool:
            if (root := columns.roots.item(number)) not in verdicts:
                self._time_limit.check()
                normal_form = columns.part(root)
                try:
                    verdicts[root] = self._finder.is_hit_in(normal_form, Formula(normal_form))
                except LimitError:  # Again, so that the error names the formula's place.
                    verdicts[root] = self._finder.is_hit_in(normal_form, segment.formula(number))
            return verdicts[root]

        return is_hit

    def explain(self, segments: Iterable[Segment]) -> str:
        normal = [self._columns(segment) for segment in segments]
        known = [self._narrowed(columns, self._bounds(columns)) for columns in normal]
        certain = sum(int(each.certain.sum()) for each in known)
        doubtful = sum(int(each.doubtful.sum()) for each in known)
        return (
            "# with --algebra, a looser pattern is run on the normal forms\n"
            + explain(self._possible, normal)
            + f"# stricter patterns show that {certain:,} of these are hits,"
            f" and leave {doubtful:,} for the direct matcher to settle\n"
        )


def _confirming(known: _Bounds, hits: Numbers) -> _Bounds:
    certain = known.certain | mask_of(hits, len(known.certain))
    return _Bounds(certain, known.doubtful & ~certain, known.parts)
