"""Which segments an update keeps, and how the rest is divided among workers.

Sizes are as in `SegmentEntry`. For a file that is yet to be read, they are guessed from its bytes.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from omsearch.corpus.index.manifest import FileEntry, SegmentEntry
from omsearch.formats.detection import format_by_extension

SEGMENT_SIZE = 250_000  # Each segment costs every search a query, and its builder memory.

_FEWEST_TASKS = 8
_SIZE_PER_BYTE = 1 / 160  # In models, which are mostly annotations.
_SIZE_PER_BYTE_OF_POPCORN = 1 / 3


class Kept(NamedTuple):
    """Formulas to take from the records of an old segment."""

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
        is_terse = (self.file.format or format_by_extension(self.file.path)) == "popcorn"
        return self.bytes * (_SIZE_PER_BYTE_OF_POPCORN if is_terse else _SIZE_PER_BYTE)


Piece = Kept | Unread


class Batch(NamedTuple):
    pieces: list[Piece]
    intact: SegmentEntry | None = None  # The old segment that holds exactly these.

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
        return max(size, int.from_bytes(file.read(), "little"))  # Where gzip notes it.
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


def plan(pieces: Sequence[Piece], workers: int, rebuild: bool) -> list[Batch]:
    batches = [Batch(list(pieces))] if rebuild else _merged(_batches(pieces))
    # Only a whole build is spread over idle workers, or updates would split segments for ever.
    is_spread = len(batches) == 1 and batches[0].size > SEGMENT_SIZE / 5
    return [
        part
        for batch in batches
        for part in ([batch] if batch.intact else _divided(batch, workers if is_spread else 1))
    ]


def _batches(pieces: Sequence[Piece]) -> Iterator[Batch]:
    for segment, group in groupby(pieces, lambda p: p.segment if isinstance(p, Kept) else None):
        batch = list(group)
        spans = [piece.numbers for piece in batch if isinstance(piece, Kept)]
        is_whole = segment and sum(map(len, spans)) == segment.formulas
        is_in_order = all(left.stop == right.start for left, right in pairwise(spans))
        yield Batch(batch, segment if is_whole and is_in_order else None)


def _merged(batches: Iterator[Batch]) -> list[Batch]:
    """Join what is to be built, and let it take in small neighbours, so that none pile up."""
    merged: list[Batch] = []
    for is_intact, group in groupby(batches, lambda batch: batch.intact is not None):
        for batch in group if is_intact else [Batch([p for each in group for p in each.pieces])]:
            while merged and _belong_together(merged[-1], batch):
                batch = Batch(merged.pop().pieces + batch.pieces)
            merged.append(batch)
    return merged


def _belong_together(left: Batch, right: Batch) -> bool:
    return not (left.intact and right.intact) and left.size + right.size <= SEGMENT_SIZE


def _divided(batch: Batch, workers: int) -> list[Batch]:
    """Batches of about equal size, as many for each worker."""
    total = batch.size + 1
    rounds = ceil(total / SEGMENT_SIZE / workers)
    if workers > 1 and total > SEGMENT_SIZE:  # Sizes are guesses, and smaller tasks even that out.
        rounds = max(rounds, ceil(_FEWEST_TASKS / workers))
    count = workers * rounds
    parts = [Batch([]) for _ in range(count)]
    done = 0.0
    for piece in batch.pieces:
        parts[int(count * (done + piece.size / 2) / total)].pieces.append(piece)
        done += piece.size
    return [part for part in parts if part.pieces]
