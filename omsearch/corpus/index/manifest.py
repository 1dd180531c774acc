"""The one file that says what an index holds. Replacing it is what makes an update happen."""

import json
import os
import re
import zlib
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Self

from omsearch.corpus.index import format1
from omsearch.corpus.index.entries import SegmentEntry, Sources
from omsearch.errors import StoreError
from omsearch.graph.records import to_json
from omsearch.scopes import Detail

VERSION = 2

MANIFEST = "omsearch-index"
DRAFT = MANIFEST + ".new"  # With no manifest beside it, the sign of an unfinished first build.
LOCK = MANIFEST + ".lock"


class Manifest:
    """A header, a line of JSON, and the sources, which are unpacked only when they are needed."""

    version = VERSION

    def __init__(self, body: bytes) -> None:
        self.body = body
        line, self._sources = body.split(b"\n", 1)
        head = json.loads(line)
        self.segments = [SegmentEntry(*row) for row in head["segments"]]
        self.home: str = head["home"]  # Where the index was when its sources were last looked at.
        self.readers: str = head["readers"]  # The signature of the code that read them.
        self.detail = Detail(head["detail"])

    @classmethod
    def of(
        cls,
        segments: Sequence[SegmentEntry],
        sources: Sources,
        home: str,
        readers: str,
        detail: Detail,
    ) -> Self:
        head = {"segments": segments, "home": home, "readers": readers, "detail": detail}
        return cls(f"{to_json(head)}\n".encode() + zlib.compress(to_json(sources).encode()))

    def __bytes__(self) -> bytes:
        return _header(self.version, self.body) + self.body

    @cached_property
    def sources(self) -> Sources:
        return Sources.from_json(json.loads(zlib.decompress(self._sources)))


class _Format1Manifest(Manifest):
    """It records neither its readers nor its home, and its segments hold no declarations."""

    version = 1

    def __init__(self, body: bytes, folder: str) -> None:
        self.body = body
        self.segments, self.sources = format1.parse_manifest(body)
        self.readers = ""
        self.detail = Detail.FUNCTIONS
        # Guess that it was built in its working directory. That is believed if the original of
        # this copy is still there, or if the whole directory has been moved away.
        home = os.path.join(self.sources.base, os.path.basename(os.path.realpath(folder)))
        has_original = any(os.path.exists(os.path.join(home, each.name)) for each in self.segments)
        self.home = home if has_original or not os.path.exists(self.sources.base) else ""


def _header(version: int, body: bytes) -> bytes:
    return b"omsearch index %d\n%08x\n" % (version, zlib.crc32(body))


def read_manifest(folder: str) -> Manifest | None:
    """None if the folder is missing or empty, or holds only an unfinished first build."""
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
    version = int(header[1]) if header else 0
    if version > VERSION:
        raise StoreError(
            f"the index {folder} has format {version}, and this omsearch knows only formats up"
            f" to {VERSION}: upgrade omsearch, or build an index in another folder"
        )
    body = data.split(b"\n", 2)[-1]
    if version and data.startswith(_header(version, body)):
        with suppress(ValueError, TypeError):  # The checksum does not cover the version.
            return _Format1Manifest(body, folder) if version == 1 else Manifest(body)
    raise damaged(folder, f"{MANIFEST} has been altered")


def is_segment(name: str) -> bool:
    return re.fullmatch("segment-[0-9a-f]{12}", name) is not None


def new_segment_name() -> str:
    """A random name, so that it cannot clash with a segment that an old reader still holds."""
    return f"segment-{os.urandom(6).hex()}"


def damaged(folder: str, reason: str) -> StoreError:
    return StoreError(
        f"the index {folder} is damaged ({reason}):"
        " restore it from a copy, or delete the folder and run `omsearch index` again"
    )


def unreadable(folder: str, error: OSError) -> StoreError:
    return StoreError(f"cannot read the index {folder}: {error.strerror or error}")
