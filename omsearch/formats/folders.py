"""Finding the files that some paths lead to."""

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from omsearch.errors import ReadError

STDIN = "-"


class SourceFile(NamedTuple):
    path: str
    named: bool  # By the user, rather than met inside a folder.
    folder: str = ""  # The real path of the folder that was named, if the file was met in one.
    types: tuple[str, ...] = ()  # If there are any, a file that is met must be of one of them.

    @property
    def source(self) -> str:
        """The path as hits show it. Bytes that are not UTF-8 become escapes."""
        if self.path == STDIN:
            return "<stdin>"
        return self.path.encode(errors="surrogateescape").decode(errors="backslashreplace")


def find_files(
    paths: Iterable[str | os.PathLike[str]], types: Iterable[str] = ()
) -> Iterator[SourceFile]:
    """The named files in the order given, with each folder's files in the order of their names.

    A folder that cannot be listed is given as a file, so that `read_file` reports it.
    """
    named = [SourceFile(os.fspath(path), named=True, types=tuple(types)) for path in paths]
    return _walk([(file, _real_path(file)) for file in named])


def _real_path(file: SourceFile) -> str:
    try:
        if file.path == STDIN:
            return STDIN
        os.stat(file.path)
        return os.path.realpath(file.path)
    except (OSError, ValueError) as error:
        raise unreadable(file, error) from None


def _walk(named: list[tuple[SourceFile, str]]) -> Iterator[SourceFile]:
    named_paths = {real for _, real in named}
    seen = set()
    pending = named[::-1]
    while pending:
        file, real = pending.pop()
        if real in seen:
            continue
        seen.add(real)
        entries = None if real == STDIN else _entries(file, real)
        if entries is None:
            yield file._replace(named=real in named_paths)
        else:
            pending += sorted(entries, reverse=True)


def _entries(folder: SourceFile, real: str) -> list[tuple[SourceFile, str]] | None:
    """A folder's visible files and folders, with their real paths. None if it cannot be listed."""
    try:
        names = [name for name in os.listdir(folder.path) if not name.startswith(".")]
    except OSError:
        return None
    entries = []
    for name in names:
        path, real_path = os.path.join(folder.path, name), os.path.join(real, name)
        # Pipes and devices would block. A broken link or a lack of rights is for `read_file`.
        if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):
            target = os.path.realpath(real_path) if os.path.islink(path) else real_path
            entries.append((SourceFile(path, False, folder.folder or real, folder.types), target))
    return entries


def unreadable(file: SourceFile, error: Exception) -> ReadError:
    reason = getattr(error, "strerror", None) or str(error)
    return ReadError(reason[:1].lower() + reason[1:], file.source)
