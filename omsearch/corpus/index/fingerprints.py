"""Telling whether a file has changed: by its status if that is the same, else by its content."""

import os
import time
import zlib
from contextlib import suppress
from typing import NamedTuple

UNREADABLE = -1

_SECOND = 1_000_000_000
_FINE_TICK = _SECOND // 50
_COARSE_TICK = 2 * _SECOND  # Of file systems that keep whole seconds.


class Fingerprint(NamedTuple):
    stamp: str
    checksum: int | None  # None for a file that has nothing to do with formulas.

    def confirmed(self, path: str) -> "Fingerprint | None":
        """The file's present fingerprint, if its content is still the same."""
        if self.checksum != UNREADABLE and stamp(path) == self.stamp:
            return self
        if self.checksum is None:
            return None
        now = Fingerprint(settled_stamp(path), checksum_if_readable(path))
        return now if now.checksum == self.checksum else None


UNREAD = Fingerprint("unread", None)
OUT_OF_DATE = Fingerprint("edited", 1 << 32)  # No file has this stamp or checksum.


def stamp(path: str) -> str:
    """An edit may restore the size and the modification time, but not the time of last change."""
    try:
        status = os.stat(path)
    except OSError:
        return ""
    return f"{status.st_size} {status.st_ino} {status.st_mtime_ns} {status.st_ctime_ns}"


def settled_stamp(path: str) -> str:
    """A stamp that any later edit alters. Edits within one tick share a time, so wait that out."""
    taken = stamp(path)
    for moment in map(int, taken.split()[2:]):
        tick = _FINE_TICK if moment % _SECOND else _COARSE_TICK
        if abs(age := time.time_ns() - moment) < tick:
            time.sleep((tick - age) / _SECOND)
    return taken


def checksum(path: str) -> int:
    value = 0
    with open(path, "rb", buffering=0) as file:
        while block := file.read(1 << 18):
            value = zlib.crc32(block, value)
    return value


def checksum_if_readable(path: str) -> int:
    """Of a file's content, or of the names in a folder."""
    with suppress(OSError):
        if os.path.isfile(path):  # Opening a pipe would block.
            return checksum(path)
        if os.path.isdir(path):
            return zlib.crc32(b"/".join(sorted(os.listdir(os.fsencode(path)))))
    return UNREADABLE
