"""The one file that says what an index holds. Replacing it is what makes an update happen."""

import json
import os
import re
import zlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from omsearch.corpus.index.fingerprints import Fingerprint
from omsearch.errors import ReadError, StoreError
from omsearch.formats.files import SourceFile
from omsearch.graph.records import to_json

VERSION = 1

MANIFEST = "omsearch-index"
DRAFT = MANIFEST + ".new"  # With no manifest beside it, the sign of an unfinished first build.
LOCK = MANIFEST + ".lock"


class SegmentEntry(NamedTuple):
    name: str
    formulas: int
    size: int  # Its parts plus its distinct parts, which is about half of its triples.
    files: dict[str, list[int]]  # By name, the length and the checksum.


class FileEntry(NamedTuple):
    """A source file. Its formulas follow those of the file before it, through the segments."""

    path: str
    named: bool
    format: str | None
    fingerprint: Fingerprint
    formulas: int = 0
    problems: Sequence[tuple[str, int | None]] = ()  # Reasons and lines.
    failed: bool = False  # It was named, and its one problem is that it cannot be read at all.

    @property
    def is_related(self) -> bool:
        """Whether reading it gave anything: formulas, dictionaries or problems."""
        return self.fingerprint.checksum is not None

    @property
    def source(self) -> str:
        return SourceFile(self.path, self.named).source

    @property
    def errors(self) -> list[ReadError]:
        return [ReadError(reason, self.source, line) for reason, line in self.problems]


class Sources(NamedTuple):
    base: str  # The folder from which relative paths start.
    roots: dict[str, str | None]  # The paths that were named, each with its format.
    folders: dict[str, str]  # The stamps of all folders in them.
    files: list[FileEntry]


class Manifest:
    """A header, then a line of JSON for each property, parsed only when it is needed."""

    def __init__(self, body: bytes) -> None:
        self.body = body
        self._lines = body.split(b"\n")

    @classmethod
    def of(
        cls,
        segments: Sequence[SegmentEntry],
        counts: Mapping[str, int],
        sources: Sources,
        dictionaries: Mapping[str, list[Any]],
    ) -> Self:
        lines = (to_json(value) + "\n" for value in (segments, counts, sources, dictionaries))
        return cls("".join(lines).encode())

    def __bytes__(self) -> bytes:
        return b"omsearch index %d\n%08x\n%b" % (VERSION, zlib.crc32(self.body), self.body)

    @cached_property
    def segments(self) -> list[SegmentEntry]:
        return [SegmentEntry(*row) for row in json.loads(self._lines[0])]

    @cached_property
    def counts(self) -> dict[str, int]:
        return dict(json.loads(self._lines[1]))

    @cached_property
    def sources(self) -> Sources:
        base, roots, folders, rows = json.loads(self._lines[2])
        files = [
            FileEntry(path, named, format, Fingerprint(*fingerprint), *outcome)
            for path, named, format, fingerprint, *outcome in rows
        ]
        return Sources(base, roots, folders, files)

    @cached_property
    def dictionaries(self) -> dict[str, list[Any]]:
        """By the path of their file, as `records` encodes them."""
        return dict(json.loads(self._lines[3]))


def read_manifest(folder: str) -> Manifest | None:
    """None if the folder is free for a new index."""
    try:
        names = os.listdir(folder) if os.path.lexists(folder) else []
        if MANIFEST in names:
            with open(os.path.join(folder, MANIFEST), "rb") as file:
                return _parse(file.read(), folder)
    except OSError as error:
        raise unreadable(folder, error) from None
    others = [name for name in names if name != "lost+found" and not name.startswith(".")]
    if DRAFT in names or others in ([], [LOCK]):
        return None
    if LOCK in names or any(map(is_segment, names)):
        raise damaged(folder, f"{MANIFEST} is missing")
    raise StoreError(
        f"{folder} is not an omsearch index, and holds other files:"
        " name the folder of an index or, to build one, a new or empty folder"
    )


def _parse(data: bytes, folder: str) -> Manifest:
    header = re.match(rb"omsearch index (\d{1,9})\n", data)
    if header and int(header[1]) > VERSION:
        raise StoreError(
            f"the index {folder} has format {int(header[1])}, and this omsearch knows only"
            f" format {VERSION}: upgrade omsearch, or build an index in another folder"
        )
    manifest = Manifest(data.split(b"\n", 2)[-1])
    if bytes(manifest) != data:
        raise damaged(folder, f"{MANIFEST} has been altered")
    return manifest


def is_segment(name: str) -> bool:
    return re.fullmatch("segment-[0-9a-f]{12}", name) is not None


def new_segment_name() -> str:
    """Never used again, so neither old readers nor a killed writer's workers are in the way."""
    return f"segment-{os.urandom(6).hex()}"


def damaged(folder: str, reason: str) -> StoreError:
    return StoreError(
        f"the index {folder} is damaged ({reason}):"
        " restore it from a copy, or delete the folder and run `omsearch index` again"
    )


def unreadable(folder: str, error: OSError) -> StoreError:
    return StoreError(f"cannot read the index {folder}: {error.strerror or error}")
