"""Named arrays and lists of byte strings in one file. `docs/index.md` describes its layout.

The whole file is checked before any array is used. Each byte string also has a checksum of its own,
so a search can look up a few leaves, and pass over a file that lacks one, without reading it all.
"""

import json
import struct
import zlib
from collections.abc import Callable, Mapping, Sequence
from mmap import mmap

import numpy as np

from omsearch.columns.arrays import Numbers, offsets
from omsearch.errors import StoreError

Section = Numbers | Sequence[bytes]

_PREAMBLE = struct.Struct("<II")  # The length and the checksum of the table of contents.
_ALIGNMENT = 8
_BYTES, _TABLE = ".bytes", ".table"


def pack(sections: Mapping[str, Section]) -> bytes:
    arrays: dict[str, Numbers] = {}
    for name, section in sections.items():
        if isinstance(section, np.ndarray):
            arrays[name] = section
        else:
            starts = offsets(np.array([len(blob) for blob in section], np.int64))
            checksums = np.array([zlib.crc32(blob) for blob in section], np.int64)
            arrays[name + _TABLE] = np.column_stack([starts[:-1], starts[1:], checksums]).ravel()
            arrays[name + _BYTES] = np.frombuffer(b"".join(section), np.uint8)

    contents, pieces, start = {}, [], 0
    for name, array in arrays.items():
        little_endian = array.dtype.newbyteorder("<")
        data = array.astype(little_endian, copy=False).tobytes()
        pieces.append(data + bytes(_padded(len(data)) - len(data)))
        contents[name] = [little_endian.str, start, len(data), zlib.crc32(pieces[-1])]
        start += len(pieces[-1])
    table = json.dumps(contents, separators=(",", ":")).encode()
    table = table.ljust(_padded(len(table)))
    return b"".join([_PREAMBLE.pack(len(table), zlib.crc32(table)), table, *pieces])


def _padded(length: int) -> int:
    return length + -length % _ALIGNMENT


class Sections:
    """What `pack` wrote. `damaged` makes the error for a checksum that does not fit."""

    def __init__(
        self, data: bytes | mmap, damaged: Callable[[], StoreError] = lambda: StoreError("damaged")
    ) -> None:
        self._data = memoryview(data)
        self._damaged = damaged
        length, checksum = _PREAMBLE.unpack_from(data)
        if not length:  # Zeros would pass for an empty table with its checksum.
            raise damaged()
        self._contents = json.loads(bytes(self._checked(_PREAMBLE.size, length, checksum)))
        self._start = _PREAMBLE.size + length
        self._arrays: dict[str, Numbers] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._contents or name + _TABLE in self._contents

    @property
    def names(self) -> list[str]:
        return list(self._contents)

    def verify(self) -> None:
        for name in self.names:
            self._array(name)

    def array(self, name: str) -> Numbers:
        self.verify()
        return self._arrays[name]

    def _array(self, name: str) -> Numbers:
        if name not in self._arrays:
            dtype, start, length, checksum = self._contents[name]
            data = self._checked(self._start + start, _padded(length), checksum)
            self._arrays[name] = np.frombuffer(data[:length], dtype)
        return self._arrays[name]

    def blob(self, name: str, number: int) -> bytes:
        """One byte string of a list."""
        start, stop, checksum = self._array(name + _TABLE)[3 * number : 3 * number + 3].tolist()
        first = self._start + self._contents[name + _BYTES][1]
        return bytes(self._checked(first + start, stop - start, checksum))

    def _checked(self, start: int, length: int, checksum: int) -> memoryview:
        data = self._data[start : start + length]
        if zlib.crc32(data) != checksum:
            raise self._damaged()
        return data
