"""A worker's job: to write the segments for one run of files and old records."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from pyoxigraph import BlankNode, Literal, Quad, Store

from omsearch.corpus.index import sources
from omsearch.corpus.index.dictionaries import (
    encode_dictionaries,
)
from omsearch.corpus.index.fingerprints import checksum
from omsearch.corpus.index.folder import sync
from omsearch.corpus.index.manifest import FileEntry, SegmentEntry, new_segment_name
from omsearch.corpus.index.plan import SEGMENT_SIZE, Kept, Piece
from omsearch.corpus.index.stored import RECORD, SUMMARY, StoredSegment, Summary
from omsearch.corpus.segments import fill, formula_label
from omsearch.documents import Formula
from omsearch.graph import records
from omsearch.objects import OMObject, Symbol

LARGEST_SIZE = SEGMENT_SIZE * 1.4  # Where files hold more than was guessed, a segment ends here.


class Task(NamedTuple):
    folder: str
    base: str
    pieces: list[Piece]


class Built(NamedTuple):
    segments: list[SegmentEntry]
    files: list[FileEntry]  # Those that were read.
    dictionaries: dict[str, list[Any]]


def build(task: Task) -> Built:
    built = Built([], [], {})
    formulas = _formulas(task, built)
    for first in formulas:
        built.segments.append(_write_segment(task.folder, chain([first], formulas)))
    return built


def _formulas(task: Task, built: Built) -> Iterator[Formula]:
    old = None
    for piece in task.pieces:
        if isinstance(piece, Kept):
            if old is None or old.entry != piece.segment:
                old = StoredSegment(task.folder, piece.segment)
            yield from map(old.formula, piece.numbers)
        else:
            file, document = sources.read(task.base, piece.file)
            built.files.append(file)
            built.dictionaries[file.path] = encode_dictionaries(document)
            source = file.source
            yield from (formula._replace(source=source) for formula in document.formulas)


class _Intake:
    """Passes on formulas until a segment is full, and notes what is stored beside their graph."""

    def __init__(self) -> None:
        self.records: list[str] = []
        self.uses: Counter[str] = Counter()
        self._parts = 0
        self._distinct: set[int] = set()

    @property
    def size(self) -> int:
        return self._parts + len(self._distinct)

    def objects(self, formulas: Iterable[Formula]) -> Iterator[OMObject]:
        for formula in formulas:
            parts = list(formula.object.parts())
            self.records.append(records.encode_parts(formula, parts))
            self.uses.update({part.iri for part in parts if type(part) is Symbol})
            self._parts += len(parts)
            self._distinct.update(map(hash, parts))
            yield formula.object
            if self.size >= LARGEST_SIZE:
                return


def _write_segment(folder: str, formulas: Iterable[Formula]) -> SegmentEntry:
    intake = _Intake()
    name = new_segment_name()
    path = os.path.join(folder, name)
    store = Store(path)
    counts = fill(store, intake.objects(formulas))
    # In a graph of their own, the records leave the tables that searches read in one piece.
    store.bulk_extend(
        Quad(BlankNode(formula_label(number)), RECORD, Literal(text), RECORD)
        for number, text in enumerate(intake.records)
    )
    store.flush()
    del store  # The only way to close it.
    with open(os.path.join(path, SUMMARY), "w") as file:
        file.write(records.to_json(Summary(counts, dict(sorted(intake.uses.items())))))
    return SegmentEntry(name, len(intake.records), intake.size, _seal(path))


def _seal(segment: str) -> dict[str, list[int]]:
    """Bring the files onto the disk, without those that only a writable store needs."""
    files = {}
    for name in sorted(os.listdir(segment)):
        path = os.path.join(segment, name)
        if name.startswith(("LOG", "LOCK", "OPTIONS")):
            os.remove(path)
        else:
            sync(path)
            files[name] = [os.path.getsize(path), checksum(path)]
    sync(segment)
    return files
