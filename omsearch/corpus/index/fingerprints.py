"""Telling whether a file has changed.

A file's *stamp* is what `stat` says of it. If that is as it was, so is the file. If not, as after
`touch` or a copy, the checksum of its content decides.
"""

import os
import time
import zlib
from contextlib import suppress
from typing import NamedTuple

UNREADABLE = -1

_SECOND = 1_000_000_000
_FINE_TICK = _SECOND // 50
_COARSE_TICK = 2 * _SECOND  # For file systems whose times are whole seconds.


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
    """It includes ctime, because an edit can keep the size and restore the modification time."""
    try:
        status = os.stat(path)
    except OSError:
        return ""
    return f"{status.st_size} {status.st_ino} {status.st_mtime_ns} {status.st_ctime_ns}"


def settled_stamp(path: str) -> str:
    """A stamp that any later edit will alter.

    Two edits within one tick of the file system's clock get the same time. So if the file was
    changed just now, this waits until that tick is over.
    """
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
    """The checksum of a file's content, or of the names in a folder."""
    with suppress(OSError):
        if os.path.isfile(path):  # Opening a pipe would block.
            return checksum(path)
        if os.path.isdir(path):
            return zlib.crc32(b"/".join(sorted(os.listdir(os.fsencode(path)))))
    return UNREADABLE
