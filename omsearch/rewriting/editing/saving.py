"""Replacing a file's contents at a stroke, or not at all."""

import os
import stat
from contextlib import suppress
from tempfile import mkstemp

from omsearch.errors import WriteError

Version = tuple[int, int, int, int]


def version_of(path: str) -> Version | None:
    """Something that differs once a file has been written to. None if this is no plain file."""
    with suppress(OSError):
        status = os.stat(path)
        if stat.S_ISREG(status.st_mode):
            return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


def check_replaceable(path: str) -> None:
    """Raise WriteError if it is plain already that `replace` would."""
    with suppress(OSError):  # That is for `replace` to report.
        status = os.stat(path)
        if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
            raise WriteError("it is read-only")
        if status.st_nlink > 1:
            raise WriteError("it has other hard links, which would keep the old text")


def replace(path: str, data: bytes, version: Version | None) -> None:
    """Write through any symbolic link, if the file is still at this version."""
    try:
        _replace(os.path.realpath(path), data, version)
    except OSError as error:
        raise WriteError(f"it cannot be replaced: {str(error.strerror).lower()}") from None


def _replace(path: str, data: bytes, version: Version | None) -> None:
    status = os.stat(path)
    check_replaceable(path)
    handle, temporary = mkstemp(prefix=".omsearch-", dir=os.path.dirname(path))
    try:
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        if hasattr(os, "chown"):
            with suppress(PermissionError):  # Only the superuser can give a file away.
                os.chown(temporary, status.st_uid, status.st_gid)
        os.chmod(temporary, stat.S_IMODE(status.st_mode))
        if version_of(path) != version:
            raise WriteError("it has changed since it was read; run the command again")
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
