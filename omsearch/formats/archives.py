"""The files in a zip archive, such as a COMBINE archive. They are unpacked in memory only."""

import re
import stat
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from gzip import GzipFile
from io import BytesIO
from typing import BinaryIO
from zipfile import ZIP_BZIP2, ZIP_LZMA, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from omsearch.errors import LimitError, ReadError
from omsearch.formats.decoding import GZIP_MARK, HEAD, unpacking_limit

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800  # Flags of an entry.
_BYTES_PER_ENTRY = 1_000  # Charged for each, so that a million empty files are not free.
_LZMA_MEMORY = 1 << 28
# What zipfile and the decompressors raise for bad input. NotImplementedError is a RuntimeError.
_DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class Allowance:
    """The bytes that may be unpacked from one archive, including all that is nested in it."""

    def __init__(self, packed_size: int) -> None:
        self._limit = self._left = unpacking_limit(packed_size)

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise LimitError(
                f"this archive unpacks to more than {self._limit:,} bytes, so the rest of it is"
                " left out: unpack it first"
            )


class ArchiveMember:
    """One file in an archive. Its `source` is like `a.omex/model.xml`."""

    def __init__(self, archive: ZipFile, entry: ZipInfo, source: str, allowance: Allowance) -> None:
        self.source = source
        self._archive = archive
        self._entry = entry
        self._allowance = allowance

    def head(self) -> bytes:
        return self._unpack(min(HEAD, self._entry.file_size))

    def whole(self) -> bytes:
        data = self._unpack(self._entry.file_size)
        if zlib.crc32(data) != self._entry.CRC:
            raise ReadError("cannot be unpacked: its checksum is wrong", self.source)
        if data.startswith(GZIP_MARK):
            self._charge_for_gzip(data)
        return data

    def _unpack(self, size: int) -> bytes:
        if self._entry.flag_bits & _ENCRYPTED:
            raise ReadError("this file is encrypted: unpack the archive first", self.source)
        self._allowance.spend(size)
        with _as_read_error("cannot be unpacked", self.source):
            if self._entry.compress_type in (ZIP_BZIP2, ZIP_LZMA):
                return self._decompress(size)
            with self._archive.open(self._entry) as stream:
                return stream.read(size)

    def _decompress(self, size: int) -> bytes:
        """zipfile cannot limit the output of bzip2 and LZMA, so we decompress these ourselves."""
        raw = copy(self._entry)
        raw.compress_type, raw.file_size = ZIP_STORED, raw.compress_size
        del raw.CRC
        data = self._archive.read(raw)
        self._allowance.spend(len(data))  # Many entries may point at the same bytes.
        if self._entry.compress_type == ZIP_BZIP2:
            from bz2 import BZ2Decompressor  # Python may have been built without either module.

            return BZ2Decompressor().decompress(data, size)
        import lzma

        # The header of an .lzma file: the same five bytes of settings, then "size unknown".
        stream = data[4:9] + b"\xff" * 8 + data[9:]
        try:
            return lzma.LZMADecompressor(lzma.FORMAT_ALONE, _LZMA_MEMORY).decompress(stream, size)
        except lzma.LZMAError as error:
            raise BadZipFile(error) from None

    def _charge_for_gzip(self, data: bytes) -> None:
        # If it is damaged, the reader says so.
        with suppress(OSError, EOFError, zlib.error), GzipFile(fileobj=BytesIO(data)) as stream:
            while piece := stream.read(16 * HEAD):
                self._allowance.spend(len(piece))


def members(
    stream: BinaryIO, source: str, allowance: Allowance
) -> Iterator[ArchiveMember | ReadError]:
    """The files in the order of their names, without hidden ones and links, as in a folder.

    Of several entries with one name, the last is the file. An earlier one that differs is an error.
    """
    with _as_read_error("this zip archive is damaged", source):
        archive = ZipFile(stream)
    with archive:
        allowance.spend(_BYTES_PER_ENTRY * len(archive.infolist()))
        by_path: dict[tuple[str, ...], list[ZipInfo]] = {}
        for entry in archive.infolist():
            path = _path(entry)
            is_file = entry.filename[-1:] not in "/\\" and not stat.S_ISLNK(
                entry.external_attr >> 16
            )
            if is_file and path and not any(map(_is_hidden, path)):
                by_path.setdefault(path, []).append(entry)
        for path, entries in sorted(by_path.items()):
            place = "/".join([source, *path])
            if len({entry.CRC for entry in entries}) > 1:
                yield ReadError(
                    "the archive has several files of this name; the last is read", place
                )
            yield ArchiveMember(archive, entries[-1], place, allowance)


def _path(entry: ZipInfo) -> tuple[str, ...]:
    """The steps of an entry's name, without any that would lead out of the archive."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so.
            name = name.encode("cp437").decode()
    return tuple(step for step in re.split(r"[/\\]", name) if step not in ("", ".", ".."))


def _is_hidden(step: str) -> bool:
    return step.startswith(".") or step == "__MACOSX"


@contextmanager
def _as_read_error(what: str, source: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, ImportError, struct.error, zlib.error) as error:
        reason = str(error) or "it ends too early"
        raise ReadError(f"{what}: {reason[:1].lower()}{reason[1:]}", source) from None
