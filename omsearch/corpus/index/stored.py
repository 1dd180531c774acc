"""A segment's files: holding them against updates, checking them, and opening them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import groupby
from mmap import mmap
from threading import Lock

from omsearch.columns.sections import Sections
from omsearch.corpus.index import format1, locks
from omsearch.corpus.index.entries import SegmentEntry
from omsearch.corpus.index.fingerprints import checksum
from omsearch.corpus.index.manifest import damaged, unreadable
from omsearch.corpus.index.segment import Contents, Segment
from omsearch.documents import Formula
from omsearch.errors import StoreError
from omsearch.graph import records

COLUMNS = "columns"
HELD_FILES = (COLUMNS, format1.SUMMARY)  # A segment has one of these, which its readers lock.


class StoredSegment:
    def __init__(
        self, folder: str, entry: SegmentEntry, all_entries: Sequence[SegmentEntry] = ()
    ) -> None:
        self.entry = entry
        self._all_entries = all_entries or [entry]
        self._folder = folder
        self._held_file = COLUMNS if COLUMNS in entry.files else format1.SUMMARY
        self._map: mmap | None = None
        self._segment: Segment | None = None
        self._opening = Lock()

    def path(self, *names: str) -> str:
        return os.path.join(self._folder, self.entry.name, *names)

    def hold(self) -> "StoredSegment":
        """Check the files' lengths, and keep updates from deleting them until `close`."""
        with self._reading():
            for name, (length, _) in self.entry.files.items():
                if os.path.getsize(self.path(name)) != length:
                    raise _altered(self._folder, self.entry, name)
            self._map = locks.hold(self.path(self._held_file))
        return self

    def open(self) -> Segment:
        """Call `hold` first."""
        altered = partial(_altered, self._folder, self.entry, self._held_file)
        with self._opening:
            if self._map is None:
                raise StoreError(f"the index {self._folder} has been closed")
            if self._map.size() != len(self._map):  # To read past its end would kill the process.
                raise altered()
            if self._segment is None:
                data = self._map if self._held_file == COLUMNS else self._converted()
                self._segment = Segment(Sections(data, altered))
            return self._segment

    def _converted(self) -> bytes:
        contents = Contents(with_normal_forms=False)
        formulas = map(records.decode, self._records())
        for number, (source, document) in enumerate(groupby(formulas, lambda f: f.source)):
            earlier = [] if number else self._earlier_formulas(source)
            contents.add(format1.with_functions(list(document), earlier))
        return bytes(contents)

    def _records(self) -> list[str]:
        self.verify()  # pyoxigraph's own checks can take a damaged block for an empty one.
        return format1.read_records(self.path(), self.entry.formulas)

    def _earlier_formulas(self, source: str) -> list[Formula]:
        """A file may begin in earlier segments, and define its functions there."""
        found: list[Formula] = []
        for entry in reversed(self._all_entries[: self._all_entries.index(self.entry)]):
            for record in reversed(StoredSegment(self._folder, entry)._records()):
                if (formula := records.decode(record)).source != source:
                    return found[::-1]
                found.append(formula)
        return found[::-1]

    def close(self) -> None:
        """The file is unmapped as soon as no search is using its arrays."""
        with self._opening:
            self._map = self._segment = None

    def verify(self) -> None:
        with self._reading():
            for name, (_, expected) in self.entry.files.items():
                if checksum(self.path(name)) != expected:
                    raise _altered(self._folder, self.entry, name)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise damaged(self._folder, f"a file of {self.entry.name} is missing") from None
        except OSError as error:
            raise unreadable(self._folder, error) from None


def _altered(folder: str, entry: SegmentEntry, name: str) -> StoreError:
    return damaged(folder, f"{entry.name}/{name} has been altered")
