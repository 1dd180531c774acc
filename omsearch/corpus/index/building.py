"""Building segments: workers read the files, and this process joins and writes what they found."""

import gc
import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

from omsearch.corpus.index import plan
from omsearch.corpus.index.entries import FileEntry, SegmentEntry
from omsearch.corpus.index.folder import sync
from omsearch.corpus.index.manifest import new_segment_name
from omsearch.corpus.index.plan import Kept, SegmentBatch, Unread
from omsearch.corpus.index.reading import Reading
from omsearch.corpus.index.segment import Contents
from omsearch.corpus.index.stored import COLUMNS, StoredSegment
from omsearch.corpus.parallel import cores, in_parallel
from omsearch.documents import Formula
from omsearch.scopes import Detail

# As shares of `SEGMENT_SIZE`.
_TASK = 0.02  # What a worker is given at a time.
_SLICE = 0.1  # A large file is cut into slices, so that it can lie in several segments.
_LARGEST = 1.6  # Where files hold more than was guessed, a segment ends here.

_MEMORY = 1_400_000_000  # For all workers together. The rest of 2 GB is for joining.
_MEMORY_FOR_WORKER = 120_000_000


class Built(NamedTuple):
    segments: list[SegmentEntry]
    files: list[FileEntry]  # Those that were read.


class _Task(NamedTuple):
    base: str
    detail: Detail
    files: list[FileEntry]
    slice_size: float


class _Result(NamedTuple):
    files: list[FileEntry]
    slices: list[Contents]


def build(
    folder: str,
    old: Sequence[SegmentEntry],
    base: str,
    detail: Detail,
    batches: Sequence[SegmentBatch],
    on_progress: Callable[[int, int], None],
) -> Built:
    """`on_progress` is told how many files have been read, and how many will be."""
    size = plan.SEGMENT_SIZE
    portions = [list(plan.portions(batch.pieces, size * _TASK)) for batch in batches]
    unread = [each for some in portions for each in some if isinstance(each, list)]
    tasks = [_Task(base, detail, [each.file for each in files], size * _SLICE) for files in unread]
    total = sum(map(len, unread))
    files: list[FileEntry] = []
    writer = _Writer(folder, old, detail, size * _LARGEST)
    with _seldom_collecting(), closing(in_parallel(_read, tasks, _workers(unread))) as results:
        for batch, some in zip(batches, portions, strict=True):
            if batch.intact:
                writer.segments.append(batch.intact)
                continue
            for portion in some:
                if isinstance(portion, Kept):
                    writer.copy(portion)
                else:
                    on_progress(len(files), total)
                    result = next(results)
                    files += result.files
                    writer.join(result.slices)
            writer.flush()
        next(results, None)  # This lets the workers end in peace.
    return Built(writer.segments, files)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Drafts are many small tuples with no cycles, so Python would search them in vain."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _contents(detail: Detail) -> Contents:
    return Contents(with_normal_forms=detail >= Detail.FUNCTIONS)


def _workers(unread: Iterable[Iterable[Unread]]) -> int:
    largest = max((file.memory for files in unread for file in files), default=0)
    affordable = _MEMORY // (_MEMORY_FOR_WORKER + largest)
    return max(1, min(cores(), affordable))


def _read(task: _Task) -> _Result:
    result = _Result([], [_contents(task.detail)])
    for file in task.files:
        reading = Reading(task.base, file, task.detail)
        for document in reading:
            for formulas in _slices(document.formulas, task.slice_size):
                if result.slices[-1].size >= task.slice_size:
                    result.slices.append(_contents(task.detail))
                result.slices[-1].add(formulas)
        result.files.append(reading.entry())
    return result


def _slices(formulas: Sequence[Formula], size: float) -> Iterator[Sequence[Formula]]:
    start = parts = 0
    for stop, formula in enumerate(formulas, 1):
        parts += formula.object.size
        if parts >= size or stop == len(formulas):
            yield formulas[start:stop]
            start, parts = stop, 0


class _Writer:
    """Fills one segment after another."""

    def __init__(
        self, folder: str, old: Sequence[SegmentEntry], detail: Detail, largest_size: float
    ) -> None:
        self.segments: list[SegmentEntry] = []
        self._folder = folder
        self._largest_size = largest_size
        self._detail = detail
        self._contents = _contents(detail)
        self._old_entries = old
        self._old: StoredSegment | None = None

    def join(self, slices: list[Contents]) -> None:
        while slices:
            self._make_room(slices[0].size)
            if self._contents.formulas:
                self._contents.extend(slices.pop(0))
            else:
                self._contents = slices.pop(0)

    def copy(self, kept: Kept) -> None:
        if self._old is None or self._old.entry != kept.segment:
            self._old = StoredSegment(self._folder, kept.segment, self._old_entries).hold()
        self._make_room(kept.size)
        self._contents.copy(self._old.open(), kept.numbers)

    def _make_room(self, size: float) -> None:
        if self._contents.size + size > self._largest_size:
            self.flush()

    def flush(self) -> None:
        contents, self._contents = self._contents, _contents(self._detail)
        if contents.formulas:
            name, data = new_segment_name(), bytes(contents)
            os.mkdir(segment := os.path.join(self._folder, name))
            with open(path := os.path.join(segment, COLUMNS), "wb") as file:
                file.write(data)
            sync(path)
            sync(segment)
            files = {COLUMNS: [len(data), zlib.crc32(data)]}
            self.segments.append(SegmentEntry(name, contents.formulas, contents.size, files))
