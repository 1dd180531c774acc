"""Which segments an update keeps, and what goes into each of those that it builds.

Sizes are as in `SegmentEntry`. For a file that is yet to be read, they are guessed from its bytes.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from typing import NamedTuple

from omsearch.corpus.index.entries import FileEntry, SegmentEntry
from omsearch.formats.detection import format_by_extension

# Each segment adds a fixed cost to a count. A first page and an update cost one whole segment.
SEGMENT_SIZE = 800_000

_SIZE_PER_BYTE = 1 / 160  # Measured on SBML models, which are mostly annotations.
_SIZE_PER_BYTE_OF_POPCORN = 1 / 3
_MEMORY_PER_BYTE = 20
_MEMORY_PER_BYTE_OF_POPCORN = 100


class Kept(NamedTuple):
    """Formulas to take from an old segment."""

    segment: SegmentEntry
    numbers: range

    @property
    def size(self) -> float:
        return self.segment.size * len(self.numbers) / self.segment.formulas


class Unread(NamedTuple):
    file: FileEntry
    bytes: int

    @property
    def size(self) -> float:
        return self.bytes * (_SIZE_PER_BYTE_OF_POPCORN if self._is_terse else _SIZE_PER_BYTE)

    @property
    def memory(self) -> int:
        """The most bytes that reading it may take."""
        return self.bytes * (_MEMORY_PER_BYTE_OF_POPCORN if self._is_terse else _MEMORY_PER_BYTE)

    @property
    def _is_terse(self) -> bool:
        return (self.file.choices.format or format_by_extension(self.file.path)) == "popcorn"


Piece = Kept | Unread


class SegmentBatch(NamedTuple):
    pieces: list[Piece]
    intact: SegmentEntry | None = None  # An old segment that holds exactly these pieces.

    @property
    def size(self) -> float:
        return sum(piece.size for piece in self.pieces)


def unpacked_size(path: str) -> int:
    with suppress(OSError), open(path, "rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
        size = file.seek(0, os.SEEK_END)
        if not is_packed:
            return size
        file.seek(-4, os.SEEK_END)
        return max(size, int.from_bytes(file.read(), "little"))  # gzip ends with the size.
    return 0


def whereabouts(
    files: Sequence[FileEntry], segments: Sequence[SegmentEntry]
) -> dict[str, list[Kept]]:
    """Where the formulas of each file are. A large file lies in several segments."""
    places: dict[str, list[Kept]] = {file.path: [] for file in files}
    index = start = 0
    for file in files:
        left = file.formulas
        while left:
            stop = min(start + left, segments[index].formulas)
            places[file.path].append(Kept(segments[index], range(start, stop)))
            left -= stop - start
            index, start = (index + 1, 0) if stop == segments[index].formulas else (index, stop)
    return places


def plan(pieces: Sequence[Piece], rebuild: bool) -> list[SegmentBatch]:
    batches = [SegmentBatch(list(pieces))] if rebuild else _merged(_batches(pieces))
    return [part for batch in batches for part in ([batch] if batch.intact else _divided(batch))]


def portions(pieces: Sequence[Piece], size: float) -> Iterator[list[Unread] | Kept]:
    """The pieces in order, with unread files in groups of about this size, for a worker each."""
    files: list[Unread] = []
    total = 0.0
    for piece in pieces:
        if files and (isinstance(piece, Kept) or total + piece.size > size):
            yield files
            files, total = [], 0.0
        if isinstance(piece, Kept):
            yield piece
        else:
            files.append(piece)
            total += piece.size
    if files:
        yield files


def _batches(pieces: Sequence[Piece]) -> Iterator[SegmentBatch]:
    for segment, group in groupby(pieces, lambda p: p.segment if isinstance(p, Kept) else None):
        batch = list(group)
        spans = [piece.numbers for piece in batch if isinstance(piece, Kept)]
        is_whole = segment and sum(map(len, spans)) == segment.formulas
        is_in_order = all(left.stop == right.start for left, right in pairwise(spans))
        yield SegmentBatch(batch, segment if is_whole and is_in_order else None)


def _merged(batches: Iterator[SegmentBatch]) -> list[SegmentBatch]:
    """Join adjacent batches that need building, and small intact ones beside them.

    Otherwise each update would leave another tiny segment behind.
    """
    merged: list[SegmentBatch] = []
    for is_intact, group in groupby(batches, lambda batch: batch.intact is not None):
        for batch in (
            group if is_intact else [SegmentBatch([p for each in group for p in each.pieces])]
        ):
            while merged and _belong_together(merged[-1], batch):
                batch = SegmentBatch(merged.pop().pieces + batch.pieces)
            merged.append(batch)
    return merged


def _belong_together(left: SegmentBatch, right: SegmentBatch) -> bool:
    return not (left.intact and right.intact) and left.size + right.size <= SEGMENT_SIZE


def _divided(batch: SegmentBatch) -> list[SegmentBatch]:
    """Batches of about equal size, each for one segment."""
    total = batch.size + 1
    count = max(1, round(total / SEGMENT_SIZE))
    parts = [SegmentBatch([]) for _ in range(count)]
    done = 0.0
    for piece in batch.pieces:
        parts[int(count * (done + piece.size / 2) / total)].pieces.append(piece)
        done += piece.size
    return [part for part in parts if part.pieces]
