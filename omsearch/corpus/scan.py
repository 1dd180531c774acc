"""Searching files as they are read, a batch at a time on all cores, keeping next to nothing."""

import os
import pickle
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from omsearch.corpus.base import Engine, Progress, page
from omsearch.corpus.memory import ALGEBRA_PLAN
from omsearch.corpus.parallel import in_parallel, run_within, workers_for
from omsearch.corpus.store import FormulaStore
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Dictionary, Formula
from omsearch.errors import ReadError
from omsearch.formats.files import PassedOver, SourceFile, find_files, read_documents
from omsearch.limits import MAX_STORED_PARTS
from omsearch.objects import Symbol, symbols_in
from omsearch.patterns.alternatives import alternatives
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import ANYTHING, required_symbols
from omsearch.sparql.explain import explain
from omsearch.time_limit import NO_LIMIT

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Grouping, Member

_BATCH_BYTES = 1_000_000
_BATCH_FILES = 200
_NEAR_MISS_PARTS = 300_000  # More could not be matched in the time that advice gets.

Symbols = list[frozenset[Symbol]]
"""A formula is a candidate if it has a symbol of each set."""

Report = Callable[[list[Formula]], Iterable[Any]]
"""What a worker sends back for its hits."""


class _Task(NamedTuple):
    files: list[SourceFile]
    format: str | None
    pattern: Prepared
    report: Report | None
    near_misses: Symbols | None  # What to send back if there is no hit.


@dataclass
class _Result:
    files: int = 0
    formulas: int = 0
    count: int = 0
    reported: list[Any] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    problems: list[ReadError] = field(default_factory=list)
    failures: list[ReadError] = field(default_factory=list)  # Of files that were named.
    uses: Counter[Symbol] = field(default_factory=Counter)
    dictionaries: list[tuple[Dictionary, str]] = field(default_factory=list)  # With their sources.
    statistics: Counter[str] = field(default_factory=Counter)
    near_miss_parts: int = 0
    near_misses: bytes = b""  # Pickled, since they are seldom looked at.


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
        if self._near_miss_parts > _NEAR_MISS_PARTS:
            raise pattern.time_limit.error()
        is_hit = pattern.finder().is_hit
        batches = map(pickle.loads, self._near_misses)
        return sum(is_hit(formula) for formulas in batches for formula in formulas)

    def _scan(self, pattern: Prepared, report: Report | None) -> Generator[Any, None, None]:
        self._begin()
        others = [each.search for each in alternatives(pattern)]
        others += [pattern.unconditional()] if pattern.condition else []
        common = None if not others else [] if pattern.is_algebra else _common_symbols(others)

        def task(files: list[SourceFile]) -> _Task:
            is_wanted = not self._count and self._near_miss_parts <= _NEAR_MISS_PARTS
            return _Task(files, self._format, pattern, report, common if is_wanted else None)

        tasks = map(task, _batches(find_files(self._paths, self._types)))
        with closing(in_parallel(_search_in_time, tasks, workers_for(self._paths))) as results:
            for result in results:
                self._note(result)
                yield from result.reported
        self._alternatives = [] if self._count else others

    def _note(self, result: _Result) -> None:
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


def _search_in_time(task: _Task) -> _Result:
    """The limit covers the reading too, which may wait for a pipe."""
    return run_within(task.pattern.time_limit, partial(_search, task))


def _search(task: _Task) -> _Result:
    result = _Result()
    formulas = list(_read(task, result))
    symbols = [symbols_in(formula.object) for formula in formulas]
    result.formulas = len(formulas)
    result.uses.update(symbol for each in symbols for symbol in each)

    def having(required: Symbols) -> list[Formula]:
        pairs = zip(formulas, symbols, strict=True)
        return [formula for formula, has in pairs if not any(map(has.isdisjoint, required))]

    pattern, finder = task.pattern, task.pattern.finder()
    if pattern.is_algebra:
        hits = _hits_up_to_algebra(pattern, list(filter(finder.admits, formulas)), result)
    else:
        candidates = list(filter(finder.admits, having(required_symbols(pattern.tree))))
        hits = list(filter(finder.satisfies, _exact_hits(pattern, candidates, result)))
    result.count, result.reported = len(hits), list(task.report(hits)) if task.report else []
    if not hits and task.near_misses is not None:
        near_misses = having(task.near_misses)
        result.near_miss_parts = sum(formula.object.size for formula in near_misses)
        if result.near_miss_parts <= _NEAR_MISS_PARTS:
            result.near_misses = pickle.dumps(near_misses)
    return result


def _read(task: _Task, result: _Result) -> Iterator[Formula]:
    for file in task.files:
        try:
            for document in read_documents(file, task.format, task.pattern.detail):
                if isinstance(document, PassedOver):
                    result.passed_over.append(document.source)
                else:
                    result.files += 1
                result.problems += document.problems
                result.dictionaries += [
                    (_without_formulas(each), document.source) for each in document.dictionaries
                ]
                yield from document.formulas
        except ReadError as error:
            result.failures.append(error)


def _without_formulas(dictionary: Dictionary) -> Dictionary:
    bare = [each._replace(formal_properties=(), examples=()) for each in dictionary.definitions]
    return dictionary._replace(definitions=tuple(bare))


def _exact_hits(pattern: Prepared, candidates: list[Formula], result: _Result) -> list[Formula]:
    """One file may hold any number of formulas, so each store takes only some."""
    if pattern.tree == ANYTHING:
        return candidates
    hits, start, parts = [], 0, 0
    for stop, formula in enumerate(candidates, 1):
        parts += formula.object.size
        if parts >= MAX_STORED_PARTS or stop == len(candidates):
            store = FormulaStore([each.object for each in candidates[start:stop]])
            hits += [candidates[start + number] for number in store.hits(pattern.tree, NO_LIMIT)]
            result.statistics.update(store.counts)
            start, parts = stop, 0
    return hits


def _hits_up_to_algebra(
    pattern: Prepared, formulas: list[Formula], result: _Result
) -> list[Formula]:
    from omsearch.normal.form import Normalizer

    normalizer, finder = Normalizer(), pattern.algebra_finder()
    hits = []
    for formula in formulas:
        normal = normalizer.normal_form(formula.object, formula.scope.functions)
        if normal.shortfall:
            result.problems.append(ReadError(normal.shortfall, formula.source, formula.line))
        if finder.is_hit_in(normal.object, formula):
            hits.append(formula)
    return hits
