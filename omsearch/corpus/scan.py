"""Searching files as they are read, a batch at a time on all cores, keeping nothing."""

import os
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

from omsearch.corpus.base import Engine, Progress, page
from omsearch.corpus.memory import MemoryEngine
from omsearch.corpus.parallel import in_parallel, workers_for
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Document, Formula
from omsearch.errors import ReadError
from omsearch.formats.files import PassedOver, SourceFile, find_files, read_documents
from omsearch.objects import OMObject, Symbol, symbols_in
from omsearch.patterns.prepared import Prepared, with_more_flags
from omsearch.patterns.tree import required_symbols
from omsearch.sparql.explain import explain

_BATCH_BYTES = 1_000_000
_BATCH_FILES = 200


class _Task(NamedTuple):
    files: list[SourceFile]
    format: str | None
    pattern: Prepared
    wants_hits: bool
    otherwise: list[Prepared]  # To count if there is no hit, so that advice needs no second scan.


class _Result(NamedTuple):
    files: int
    passed_over: list[str]
    formulas: int
    uses: Counter[Symbol]
    problems: list[ReadError]
    failures: list[ReadError]  # Of files that were named.
    hits: list[Formula]
    counts: dict[OMObject, int]
    statistics: Mapping[str, int]


def _fail(error: ReadError) -> None:
    raise error


class ScanEngine(Engine):
    """Reads the files anew for each search. Its vocabulary is that of the last one."""

    progress: Progress
    passed_over: list[str]

    def __init__(
        self,
        paths: Sequence[str],
        format: str | None = None,
        on_problem: Callable[[ReadError], None] = lambda problem: None,
        on_progress: Callable[[Progress], None] = lambda progress: None,
        on_failure: Callable[[ReadError], None] = _fail,
    ) -> None:
        self._paths = paths
        self._format = format
        self._on_problem = on_problem
        self._on_progress = on_progress
        self._on_failure = on_failure
        self._vocabulary = Vocabulary()
        self._counts: dict[OMObject, int] = {}
        self._statistics: Counter[str] = Counter()
        self.progress = Progress(0, 0)
        self.passed_over = []

    def count(self, pattern: Prepared) -> int:
        if pattern.object not in self._counts:
            for _ in self._scan(pattern, wants_hits=False):
                pass
        return self._counts[pattern.object]

    def find(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        with closing(self._scan(pattern, wants_hits=True)) as hits:
            yield from page(hits, offset, limit)

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    def explain(self, pattern: Prepared) -> str:
        note = "# Each batch of files was planned by its own counts; this plan is for their sum.\n"
        return note + explain(pattern.tree, self._statistics)

    def _scan(self, pattern: Prepared, wants_hits: bool) -> Generator[Formula, None, None]:
        self._vocabulary, self._statistics, self.progress = Vocabulary(), Counter(), Progress(0, 0)
        self.passed_over = []
        looser = list(with_more_flags(pattern).values())
        counts = Counter(dict.fromkeys([each.object for each in (pattern, *looser)], 0))
        tasks = (
            _Task(
                batch, self._format, pattern, wants_hits, [] if counts[pattern.object] else looser
            )
            for batch in _batches(find_files(self._paths))
        )
        with closing(in_parallel(_search, tasks, workers_for(self._paths))) as results:
            for result in results:
                self._note(result)
                counts.update(result.counts)
                yield from result.hits
        total = counts[pattern.object]
        self._counts = {pattern.object: total} if total else counts

    def _note(self, result: _Result) -> None:
        self._vocabulary.uses.update(result.uses)
        self._statistics.update(result.statistics)
        self.passed_over += result.passed_over
        files, formulas = self.progress
        self.progress = Progress(files + result.files, formulas + result.formulas)
        self._on_progress(self.progress)
        for problem in result.problems:
            self._on_problem(problem)
        for failure in result.failures:
            self._on_failure(failure)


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


def _search(task: _Task) -> _Result:
    documents: list[Document] = []
    failures = []
    for file in task.files:
        try:
            documents.extend(read_documents(file, task.format))
        except ReadError as error:
            failures.append(error)

    required = required_symbols(task.pattern.tree)
    formulas = [formula for document in documents for formula in document.formulas]
    uses: Counter[Symbol] = Counter()
    candidates = []
    for formula in formulas:
        uses.update(symbols := symbols_in(formula.object))
        if not any(map(symbols.isdisjoint, required)):
            candidates.append(formula)

    engine = MemoryEngine([Document("", candidates)])
    hits = list(engine.find(task.pattern, 0, None)) if candidates else []
    counts = {task.pattern.object: len(hits)}
    if candidates and not hits:
        counts |= {pattern.object: engine.count(pattern) for pattern in task.otherwise}
    problems = [problem for document in documents for problem in document.problems]
    wanted = hits if task.wants_hits else []
    passed_over = [document.source for document in documents if isinstance(document, PassedOver)]
    files = len(documents) - len(passed_over)
    return _Result(
        files, passed_over, len(formulas), uses, problems, failures, wanted, counts, engine.counts
    )
