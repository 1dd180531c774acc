"""Changing an index's folder so that a complete state is there at every moment."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from omsearch.corpus.index import locks
from omsearch.corpus.index.manifest import (
    DRAFT,
    LOCK,
    MANIFEST,
    Manifest,
    is_segment,
    read_manifest,
)
from omsearch.corpus.index.stored import HELD_FILES, StoredSegment
from omsearch.errors import StoreError


@contextmanager
def writing(folder: str) -> Iterator[Manifest | None]:
    """Lock the index for an update, check its segments, and give its manifest if it has one."""
    read_manifest(folder)  # This refuses a foreign folder before a lock file is put there.
    try:
        os.makedirs(folder, exist_ok=True)
        with open(os.path.join(folder, LOCK), "ab") as lock:
            if not locks.lock_for_writing(lock.fileno()):
                raise StoreError(
                    f"another process is updating the index {folder}: try again when it has ended"
                )
            manifest = _verified(folder)
            _sweep(folder)
            try:
                yield manifest
            finally:
                _sweep(folder)
    except OSError as error:
        reason = error.strerror or error
        raise StoreError(
            f"cannot write the index {folder}, which stays as it was: {reason}"
        ) from None


def _verified(folder: str) -> Manifest | None:
    manifest = read_manifest(folder)
    if manifest is None:
        _write_draft(folder, b"")
        sync(os.path.dirname(os.path.abspath(folder)))
    else:
        for entry in manifest.segments:
            StoredSegment(folder, entry).verify()
    return manifest


def commit(folder: str, manifest: Manifest) -> None:
    _write_draft(folder, bytes(manifest))
    os.replace(os.path.join(folder, DRAFT), os.path.join(folder, MANIFEST))
    sync(folder)


def _write_draft(folder: str, data: bytes) -> None:
    with open(path := os.path.join(folder, DRAFT), "wb") as file:
        file.write(data)
    sync(path)
    sync(folder)


def _sweep(folder: str) -> None:
    """Delete the segments that are neither listed nor in use. The next update tries again."""
    manifest = read_manifest(folder)
    needed = {segment.name for segment in manifest.segments} if manifest else set()
    for name in set(filter(is_segment, os.listdir(folder))) - needed:
        if all(locks.remove_unless_held(os.path.join(folder, name, f)) for f in HELD_FILES):
            shutil.rmtree(os.path.join(folder, name), ignore_errors=True)
    if manifest:
        with suppress(FileNotFoundError):
            os.remove(os.path.join(folder, DRAFT))


def sync(path: str) -> None:
    """Wait until a file, or a folder's list of names, is on the disk."""
    is_windows = sys.platform == "win32"  # Windows can sync only files that are open to write.
    if not (is_windows and os.path.isdir(path)):
        descriptor = os.open(path, os.O_RDWR if is_windows else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
