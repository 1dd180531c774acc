"""Replacing a file's contents atomically, with its permissions kept."""

import errno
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
    """Raise WriteError if the file must not be replaced. The preview calls this too."""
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
        _copy_owner(status, temporary)
        _copy_extended_attributes(path, temporary)
        os.chmod(temporary, stat.S_IMODE(status.st_mode))
        if version_of(path) != version:
            raise WriteError("it has changed since it was read; run the command again")
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _copy_owner(status: os.stat_result, target: str) -> None:
    own = os.stat(target)
    if (own.st_uid, own.st_gid) != (status.st_uid, status.st_gid):
        try:
            os.chown(target, status.st_uid, status.st_gid)
        except PermissionError:  # Only the superuser can give a file away.
            raise WriteError("its owner or group cannot be kept: rewrite a copy of it") from None


def _copy_extended_attributes(path: str, target: str) -> None:
    """They include the ACL. The target may have inherited one from its folder, which must go."""
    wanted, present = _extended_attributes(path), _extended_attributes(target)
    for name in present.keys() - wanted.keys():
        os.removexattr(target, name)
    # An ACL may take away the right to set the others, so it comes last.
    for name in sorted(wanted, key=lambda name: name.startswith("system.")):
        if present.get(name) != wanted[name]:
            os.setxattr(target, name, wanted[name])


def _extended_attributes(path: str) -> dict[str, bytes]:
    try:
        names = os.listxattr(path) if hasattr(os, "listxattr") else []
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise
        names = []
    return {name: os.getxattr(path, name) for name in names}
