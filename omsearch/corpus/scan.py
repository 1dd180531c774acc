"""Searching files as they are read, a batch at a time on all cores, keeping next to nothing."""

import os
import pickle
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from omsearch.corpus.base import Engine, Progress, page
from omsearch.corpus.batch import (
    MAX_NEAR_MISS_PARTS,
    Batch,
    BatchResult,
    Report,
    Symbols,
    search_batch,
)
from omsearch.corpus.memory import ALGEBRA_PLAN
from omsearch.corpus.parallel import in_parallel, workers_for
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Formula
from omsearch.errors import ReadError
from omsearch.formats.files import SourceFile, find_files
from omsearch.patterns.alternatives import alternatives
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import required_symbols
from omsearch.sparql.explain import explain

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Grouping, Member

_BATCH_BYTES = 1_000_000
_BATCH_FILES = 200


def _fail(error: ReadError) -> None:
    raise error


class ScanEngine(Engine):
    """Reads the files anew for each search. Its vocabulary is that of the last one.

    While a search has no hit, the formulas that have its symbols are kept as *near misses*. Advice
    then counts the search's `alternatives`, and its pattern without the condition, among them.
    That needs no second scan.
    """

    progress: Progress
    passed_over: list[str]

    def __init__(
        self,
        paths: Sequence[str],
        format: str | None = None,
        on_problem: Callable[[ReadError], None] = lambda problem: None,
        on_progress: Callable[[Progress], None] = lambda progress: None,
        on_failure: Callable[[ReadError], None] = _fail,
        types: Sequence[str] = (),
    ) -> None:
        self._types = types
        self._paths = paths
        self._format = format
        self._on_problem = on_problem
        self._on_progress = on_progress
        self._on_failure = on_failure
        self._begin()

    def _begin(self) -> None:
        self.progress = Progress(0, 0)
        self.passed_over = []
        self._vocabulary = Vocabulary()
        self._statistics: Counter[str] = Counter()
        self._count = 0
        self._alternatives: list[Prepared] = []
        self._near_misses: list[bytes] = []
        self._near_miss_parts = 0

    def count_pattern(self, pattern: Prepared) -> int:
        if pattern in self._alternatives:
            return self._count_near_misses(pattern)
        for _ in self._scan(pattern, report=None):
            pass
        return self._count

    def find_pattern(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        with closing(self._scan(pattern, report=iter)) as hits:
            yield from page(hits, offset, limit)

    # The workers apply a condition, since they have the declarations at hand.
    count_where = count_pattern
    find_where = find_pattern

    def members(self, grouping: "Grouping") -> "Iterator[Member | ReadError]":
        return self.reports(grouping.search, grouping.members)

    def reports(self, pattern: Prepared, report: Report) -> Generator[Any, None, None]:
        """What `report` gives for the hits of each batch. It runs in the workers."""
        return self._scan(pattern, report)

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    def explain(self, pattern: Prepared) -> str:
        if pattern.is_algebra:
            return ALGEBRA_PLAN
        note = "# Each batch of files was planned by its own counts; this plan is for their sum.\n"
        return note + explain(pattern.tree, self._statistics)

    def _count_near_misses(self, pattern: Prepared) -> int:
        if self._near_miss_parts > MAX_NEAR_MISS_PARTS:
            raise pattern.time_limit.error()
        is_hit = pattern.finder().is_hit
        batches = map(pickle.loads, self._near_misses)
        return sum(is_hit(formula) for formulas in batches for formula in formulas)

    def _scan(self, pattern: Prepared, report: Report | None) -> Generator[Any, None, None]:
        self._begin()
        others = [each.search for each in alternatives(pattern)]
        others += [pattern.unconditional()] if pattern.condition else []
        common = None if not others else [] if pattern.is_algebra else _common_symbols(others)

        def task(files: list[SourceFile]) -> Batch:
            is_wanted = not self._count and self._near_miss_parts <= MAX_NEAR_MISS_PARTS
            return Batch(files, self._format, pattern, report, common if is_wanted else None)

        tasks = map(task, _batches(find_files(self._paths, self._types)))
        with closing(in_parallel(search_batch, tasks, workers_for(self._paths))) as results:
            for result in results:
                self._note(result)
                yield from result.reported
        self._alternatives = [] if self._count else others

    def _note(self, result: BatchResult) -> None:
        self._count += result.count
        self._vocabulary.uses.update(result.uses)
        for dictionary, source in result.dictionaries:
            self._vocabulary.describe(dictionary, source)
        self._statistics.update(result.statistics)
        self._near_miss_parts += result.near_miss_parts
        self._near_misses += filter(None, [result.near_misses])
        self.passed_over += result.passed_over
        files, formulas = self.progress
        self.progress = Progress(files + result.files, formulas + result.formulas)
        self._on_progress(self.progress)
        for problem in result.problems:
            self._on_problem(problem)
        for failure in result.failures:
            self._on_failure(failure)


def _common_symbols(patterns: Sequence[Prepared]) -> Symbols:
    first, *others = (required_symbols(pattern.tree) for pattern in patterns)
    return [needed for needed in first if all(needed in other for other in others)]


def _batches(files: Iterable[SourceFile]) -> Iterator[list[SourceFile]]:
    batch: list[SourceFile] = []
    total = 0
    for file in files:
        # A pipe may be slow to fill, so nothing waits in a batch with it.
        size = os.path.getsize(file.path) if os.path.isfile(file.path) else _BATCH_BYTES
        if batch and (total + size > _BATCH_BYTES or len(batch) == _BATCH_FILES):
            yield batch
            batch, total = [], 0
        batch.append(file)
        total += size
    if batch:
        yield batch
