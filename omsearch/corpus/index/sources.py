"""The files that an index is made from: remembering, finding and watching them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache

from omsearch.corpus.index.entries import Choices, FileEntry, Sources, locate, real_folder_of
from omsearch.corpus.index.fingerprints import UNREAD, Fingerprint, settled_stamp, stamp
from omsearch.corpus.index.reading import as_unrelated, looks_related
from omsearch.errors import OmsearchError, ReadError
from omsearch.formats.files import find_files


def with_roots(
    sources: Sources, paths: Sequence[str], choices: Choices, forget: Sequence[str]
) -> Sources:
    """The remembered paths without those that are forgotten or gone, then the new ones."""
    base = sources.base
    remembered = {os.path.realpath(locate(base, root)): root for root in sources.roots}
    roots = {root: each for root, each in sources.roots.items() if not _is_gone(locate(base, root))}
    for path in forget:
        root = remembered.get(os.path.realpath(path), path)
        if root not in sources.roots:
            known = ", ".join(remembered) or "none"
            raise OmsearchError(f"cannot forget {path}: the paths of this index are {known}")
        roots.pop(root, None)
    if not (paths or roots) and len(set(forget)) < len(sources.roots):
        raise OmsearchError(
            f"none of the index's paths is there any more ({', '.join(remembered)}), so it stays as"
            " it was: name them where they are now, or drop them with --forget PATH."
            " To bring it to today's format without them, use --rebuild"
        )
    if paths and all(map(os.path.isabs, roots)):
        base = os.getcwd()
    for path in paths:
        if (root := remembered.get(os.path.realpath(path), "")) not in roots:
            root = path if base == os.getcwd() else os.path.abspath(path)
        roots[root] = choices
    return sources._replace(base=base, roots=roots)


def _is_gone(path: str) -> bool:
    try:
        os.stat(path)
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def list_files(sources: Sources, index: str) -> Iterator[FileEntry]:
    """The files that are there now, in the order of a search, as entries yet to be read."""
    roots = {locate(sources.base, root): each for root, each in sources.roots.items()}
    choices = {root.rstrip(os.sep): each for root, each in roots.items()}
    own = os.path.join(os.path.realpath(index), "")
    for file in find_files(root for root in roots if not _is_gone(root)):
        if not (real := os.path.realpath(file.path)).startswith(own):
            root = file.path
            while root not in choices:
                root = root.rpartition(os.sep)[0]
            path = file.path.removeprefix(locate(sources.base, ""))
            folder = file.folder and os.path.relpath(file.folder, os.path.dirname(real))
            yield FileEntry(path, file.named, choices[root], folder, UNREAD)


def stamp_folders(sources: Sources, index: str) -> dict[str, str]:
    """The stamp of each folder in the sources. Adding or deleting a file changes one of them."""
    stamps = {}
    seen = {os.path.realpath(index)}
    pending = list(sources.roots)
    while pending:
        place = locate(sources.base, path := pending.pop())
        if os.path.isdir(place) and (real := os.path.realpath(place)) not in seen:
            seen.add(real)
            stamps[path] = settled_stamp(place)
            with suppress(OSError):  # `list_files` will report a folder that cannot be listed.
                names = os.listdir(place)
                pending += [os.path.join(path, name) for name in names if name[0] != "."]
    return stamps


def changed_sources(sources: Sources, index: str) -> list[str]:
    base, watch = sources.base, Watch(sources.base)
    stale = [file for file in sources.files if not watch.confirmed(file)]
    if any(stamp(locate(base, path)) != known for path, known in sources.folders.items()):
        paths = {file.path for file in sources.files}
        with suppress(ReadError):  # A root is out of reach, so its files are stale already.
            stale += [file for file in list_files(sources, index) if file.path not in paths]
    return [file.source for file in stale if _matters(base, file)]


def _matters(base: str, file: FileEntry) -> bool:
    """Whether a change to this file makes the index stale. One to a README or picture does not."""
    if file.is_related or _is_gone(locate(base, file.path)):
        return file.is_related
    return (looks_related(file) and not file.choices.types) or not as_unrelated(base, file)


class Watch:
    """Tells whether files are as they were when they were read."""

    def __init__(self, base: str) -> None:
        self._base = base
        self._confirmed = cache(Fingerprint.confirmed)  # Many files may depend on one preamble.

    def confirmed(self, file: FileEntry) -> FileEntry | None:
        """The entry with today's fingerprints, if neither the file nor a dependency has changed."""
        place = locate(self._base, file.path)
        if not (fingerprint := file.fingerprint.confirmed(place)):
            return None
        if fingerprint is file.fingerprint and not file.dependencies:
            return file
        folder, dependencies = real_folder_of(place), {}
        for path, known in file.dependencies.items():
            if not (now := self._confirmed(known, os.path.normpath(os.path.join(folder, path)))):
                return None
            dependencies[path] = now
        return file._replace(fingerprint=fingerprint, dependencies=dependencies)
