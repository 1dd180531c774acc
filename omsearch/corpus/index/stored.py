"""A segment on disk, opened for reading."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyoxigraph import BlankNode, Literal, NamedNode, Store

from omsearch.corpus.index import descriptors, locks
from omsearch.corpus.index.fingerprints import checksum
from omsearch.corpus.index.manifest import SegmentEntry, damaged, unreadable
from omsearch.corpus.segments import Segment, formula_label
from omsearch.documents import Formula
from omsearch.errors import StoreError
from omsearch.graph import keys, records

SUMMARY = "summary.json"  # Readers also hold this file, to keep the segment from being deleted.
RECORD = NamedNode(keys.RECORD)

# Of all indexes in this process, in the order of their opening. Taking one out closes it.
_open_stores: "WeakKeyDictionary[StoredSegment, Store]" = WeakKeyDictionary()
_opening = Lock()


class Summary(NamedTuple):
    counts: dict[str, int]  # For the planner.
    uses: dict[str, int]  # By a symbol's IRI, the number of formulas that have it.


class StoredSegment(Segment):
    def __init__(self, folder: str, entry: SegmentEntry) -> None:
        self.entry = entry
        self._folder = folder
        self._verified: set[str] = set()
        self._is_closed = False

    def path(self, *names: str) -> str:
        return os.path.join(self._folder, self.entry.name, *names)

    @property
    def store(self) -> Store:
        with _opening:
            if self._is_closed:
                raise StoreError(f"the index {self._folder} has been closed")
            if self not in _open_stores:
                # The newest goes: searches go round in order, and need the oldest again first.
                while _open_stores and descriptors.are_scarce():
                    _open_stores.popitem()
                self.verify()
                _open_stores[self] = Store.read_only(self.path())
            return _open_stores[self]

    def mentions(self, iri: str) -> bool:
        with self._reading():
            return super().mentions(iri)

    def select(self, query: str) -> list[str]:
        with self._reading():
            return super().select(query)

    def formula(self, number: int) -> Formula:
        with self._reading():
            [quad] = self.store.quads_for_pattern(
                BlankNode(formula_label(number)), RECORD, None, RECORD
            )
        assert isinstance(quad.object, Literal)
        return records.decode(quad.object.value)

    def summary(self) -> Summary:
        self.verify(SUMMARY)
        with self._reading(), open(self.path(SUMMARY), "rb") as file:
            return Summary(*json.load(file))

    def close(self) -> None:
        with _opening:
            self._is_closed = True
            _open_stores.pop(self, None)

    def hold(self) -> int:
        """Keep updates from deleting the segment, until this descriptor is closed."""
        with self._reading():
            return locks.hold(self.path(SUMMARY))

    def check_lengths(self) -> None:
        with self._reading():
            for name, (length, _) in self.entry.files.items():
                if os.path.getsize(self.path(name)) != length:
                    raise self._altered(name)

    def verify(self, *names: str) -> None:
        """Read these files whole, or all. The store's own checks are not enough: inside a query,
        a block that fails them can count as "no match", or be tried again until memory runs out."""
        with self._reading():
            for name in sorted(set(names or self.entry.files) - self._verified):
                if checksum(self.path(name)) != self.entry.files[name][1]:
                    raise self._altered(name)
                self._verified.add(name)

    def _altered(self, name: str) -> StoreError:
        return damaged(self._folder, f"{self.entry.name}/{name} has been altered")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise damaged(self._folder, f"a file of {self.entry.name} is missing") from None
        except OSError as error:
            raise unreadable(self._folder, error) from None
        except RuntimeError as error:  # How pyoxigraph reports corruption.
            raise damaged(self._folder, str(error)) from None
