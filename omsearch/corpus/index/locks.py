"""Locks that the system releases when their process ends, however it ends."""

import errno
import os
import sys
from contextlib import suppress
from mmap import ACCESS_READ, mmap

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl
    import resource

_HIGHEST_LIMIT = 10_240  # Of open files. macOS refuses more, even where its hard limit is infinite.


def lock_for_writing(descriptor: int) -> bool:
    """False if another process has the lock. It uses `lockf`, which workers do not inherit."""
    try:
        if sys.platform == "win32":
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        raise
    return True


def hold(path: str) -> mmap:
    """Map a file into memory. While the map lives, `remove_unless_held` leaves the file alone."""
    with open(path, "rb", buffering=0) as file:
        if sys.platform != "win32":  # On Windows, a mapped file cannot be removed anyway.
            with suppress(OSError):  # No update can run on a file system without locks.
                fcntl.flock(file, fcntl.LOCK_SH)
        return mmap(file.fileno(), 0, access=ACCESS_READ)  # It keeps a copy of the descriptor.


def make_room(files: int) -> None:
    """Raise the process's limit on open files if holding so many needs it, and it is allowed."""
    if sys.platform != "win32":
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = min(4 * files, hard if hard >= 0 else _HIGHEST_LIMIT)
        if 0 <= soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def remove_unless_held(path: str) -> bool:
    """Whether the file is gone."""
    try:
        if sys.platform == "win32":
            os.remove(path)
        else:
            with open(path, "r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                os.remove(path)
    except OSError as error:
        return isinstance(error, FileNotFoundError)
    return True
