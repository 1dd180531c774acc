"""Searching an index."""

import os
import weakref
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import islice

from omsearch.corpus.index import descriptors
from omsearch.corpus.index.dictionaries import (
    decode_descriptions,
    decode_dictionaries,
)
from omsearch.corpus.index.manifest import DRAFT, Manifest, read_manifest
from omsearch.corpus.index.sources import changed_sources
from omsearch.corpus.index.stored import StoredSegment
from omsearch.corpus.segments import SegmentedEngine
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Document
from omsearch.errors import ReadError, StoreError
from omsearch.objects import Symbol


class IndexEngine(SegmentedEngine):
    """The index as it was when it was opened, whatever updates follow."""

    segments: Sequence[StoredSegment]

    def __init__(self, folder: str) -> None:
        self._folder = os.path.abspath(folder)
        holdings = ExitStack()
        self._release = weakref.finalize(self, holdings.close)
        self._manifest, segments = _open(self._folder, holdings)
        super().__init__(segments, self._manifest.counts)

    @cached_property
    def problems(self) -> Sequence[ReadError]:  # type: ignore[override]
        return [error for file in self._manifest.sources.files for error in file.errors]

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        vocabulary = Vocabulary()
        for segment in self.segments:
            vocabulary.uses.update({Symbol(iri): n for iri, n in segment.summary().uses.items()})
        for encoded in self._manifest.dictionaries.values():
            vocabulary.descriptions |= decode_descriptions(encoded)
        return vocabulary

    def documents(self) -> Iterator[Document]:
        """What reading each of the files gave."""
        stored = (each.formula(n) for each in self.segments for n in range(each.entry.formulas))
        for file in self._manifest.sources.files:
            formulas = list(islice(stored, file.formulas))
            encoded = self._manifest.dictionaries.get(file.path, [])
            dictionaries = decode_dictionaries(encoded, formulas)
            yield Document(file.source, formulas, dictionaries, file.errors)

    def verify(self) -> None:
        """Check all checksums now, rather than each segment's before its first use."""
        for segment in self.segments:
            segment.verify()

    def changed_sources(self) -> list[str]:
        return changed_sources(self._manifest.sources, self._folder)

    def close(self) -> None:
        for segment in self.segments:
            segment.close()
        self._release()


def _open(folder: str, holdings: ExitStack) -> tuple[Manifest, list[StoredSegment]]:
    while True:
        manifest = _complete_manifest(folder)
        segments = [StoredSegment(folder, entry) for entry in manifest.segments]
        descriptors.make_room(len(segments))
        try:
            for segment in segments:
                holdings.callback(os.close, segment.hold())
                segment.check_lengths()
        except StoreError:
            holdings.close()
            # An update may have got in between, and deleted a segment.
            if _complete_manifest(folder).body == manifest.body:
                raise
        else:
            return manifest, segments


def _complete_manifest(folder: str) -> Manifest:
    if manifest := read_manifest(folder):
        return manifest
    command = f"`omsearch index PATH --index {folder}`"
    if os.path.exists(os.path.join(folder, DRAFT)):
        raise StoreError(f"the index {folder} is not finished: wait for it, or run {command} again")
    raise StoreError(f"there is no index in {folder}: build one with {command}")
