"""Building an index, and bringing it up to date."""

import os
from collections import ChainMap, Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from omsearch.corpus.index.building import Built, Task, build
from omsearch.corpus.index.folder import commit, writing
from omsearch.corpus.index.manifest import FileEntry, Manifest, Sources, read_manifest
from omsearch.corpus.index.plan import Piece, Unread, plan, unpacked_size, whereabouts
from omsearch.corpus.index.sources import (
    UNREAD,
    as_unrelated,
    list_files,
    locate,
    stamp_folders,
    with_roots,
)
from omsearch.corpus.index.stored import StoredSegment
from omsearch.corpus.parallel import cores, in_parallel
from omsearch.errors import OmsearchError, ReadError, StoreError
from omsearch.formats.files import STDIN, find_files

_MEMORY = 1_900_000_000  # For all workers together.
_MEMORY_FOR_SEGMENT = 550_000_000
_MEMORY_PER_BYTE_READ = 20

_THREADS = "/proc/self/task"
_NOTHING = Manifest.of([], {}, Sources("", {}, {}, []), {})


class Report(NamedTuple):
    """What an update did. The first three count files, leaving out unrelated ones."""

    read: int
    kept: int
    dropped: int
    formulas: int
    roots: list[str]
    vanished: list[str]  # Remembered paths that no longer exist.


def update(
    folder: str,
    paths: Sequence[str] = (),
    format: str | None = None,
    *,
    forget: Sequence[str] = (),
    rebuild: bool = False,
    review: Callable[[list[ReadError], list[ReadError]], None] = lambda new, known: None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Report:
    """Add the paths to the remembered ones, and read what has changed in any of them.

    `rebuild` makes every segment anew; by itself, it does not look at the sources. `review` gets
    the problems of the files that were read and of those that were kept, and may raise an error.
    After any error, the index is as it was.
    """
    _check_request(folder, paths, format)
    with writing(folder) as present:
        old = present or _NOTHING
        sources = old.sources
        if paths or forget or not rebuild:
            sources = _surveyed(with_roots(sources, paths, format, forget), folder)
        outcomes = _carry_out(folder, sources.base, _pieces(sources, old), rebuild, on_progress)
        read = {file.path: file for built in outcomes for file in built.files}
        sources = sources._replace(files=[read.get(file.path, file) for file in sources.files])
        _check_named(sources, paths)
        review(
            [error for file in read.values() for error in file.errors],
            [error for file in sources.files if file.path not in read for error in file.errors],
        )
        new = _assembled(folder, sources, old, outcomes)
        if new.body != old.body:
            commit(folder, new)
    return _report(old.sources, sources, set(read))


def _check_request(folder: str, paths: Sequence[str], format: str | None) -> None:
    """Refuse what cannot work before anything is written."""
    if format and not paths:
        raise OmsearchError("--from applies to the paths that are named with it: name some")
    find_files(paths)  # This checks that they exist.
    for path in paths:
        if path == STDIN or not (os.path.isfile(path) or os.path.isdir(path)):
            raise OmsearchError(f"cannot index {path}, as it can be read only once: save it first")
    if not paths and not read_manifest(folder):
        raise StoreError(f"there is no index in {folder} yet: name the files or folders to index")


def _surveyed(sources: Sources, folder: str) -> Sources:
    """With the files that are there now. Those that are unchanged keep their entries."""
    folders = stamp_folders(sources, folder)  # First, so that no file can slip in unnoticed.
    known = {file.path: file for file in sources.files}

    files = [
        _if_unchanged(sources.base, known.get(file.path), file)
        or as_unrelated(sources.base, file)
        or file
        for file in list_files(sources, folder)
    ]
    return sources._replace(folders=folders, files=files)


def _if_unchanged(base: str, old: FileEntry | None, new: FileEntry) -> FileEntry | None:
    if old is None or (old.named, old.format) != (new.named, new.format):
        return None
    fingerprint = old.fingerprint.confirmed(locate(base, old.path))
    return old._replace(fingerprint=fingerprint) if fingerprint else None


def _pieces(sources: Sources, old: Manifest) -> list[Piece]:
    places = whereabouts(old.sources.files, old.segments)
    pieces: list[Piece] = []
    for file in sources.files:
        if file.fingerprint == UNREAD:
            pieces.append(Unread(file, unpacked_size(locate(sources.base, file.path))))
        elif file.formulas:
            pieces += places[file.path]
    return pieces


def _carry_out(
    folder: str,
    base: str,
    pieces: Sequence[Piece],
    rebuild: bool,
    on_progress: Callable[[int, int], None],
) -> list[Built]:
    workers = _workers(pieces)
    batches = plan(pieces, workers, rebuild)
    tasks = [Task(folder, base, batch.pieces) for batch in batches if not batch.intact]
    outcomes = []
    with closing(in_parallel(build, tasks, workers)) as results:
        for done, batch in enumerate(batches):
            on_progress(done, len(batches))
            outcomes.append(Built([batch.intact], [], {}) if batch.intact else next(results))
        next(results, None)  # This lets the workers end in peace.
    return outcomes


def _workers(pieces: Sequence[Piece]) -> int:
    # Once a process has used a store it has threads, for which a forked worker would wait for ever.
    if os.path.isdir(_THREADS) and len(os.listdir(_THREADS)) > 1:
        return 1
    largest = max((piece.bytes for piece in pieces if isinstance(piece, Unread)), default=0)
    affordable = _MEMORY // (_MEMORY_FOR_SEGMENT + _MEMORY_PER_BYTE_READ * largest)
    return max(1, min(cores(), affordable))


def _check_named(sources: Sources, paths: Sequence[str]) -> None:
    """A file that is named now must be readable. One that is only remembered blocks no update."""
    named = set(map(os.path.realpath, paths))
    for file in sources.files:
        if file.failed and os.path.realpath(locate(sources.base, file.path)) in named:
            raise file.errors[0]


def _assembled(folder: str, sources: Sources, old: Manifest, outcomes: Sequence[Built]) -> Manifest:
    segments = [segment for built in outcomes for segment in built.segments]
    counts: Counter[str] = Counter()
    for segment in segments:
        counts.update(StoredSegment(folder, segment).summary().counts)
    found = ChainMap(*[built.dictionaries for built in outcomes], old.dictionaries)
    related = (file.path for file in sources.files if file.is_related)
    dictionaries = {path: found[path] for path in related if found.get(path)}
    return Manifest.of(segments, counts, sources, dictionaries)


def _report(old: Sources, new: Sources, read: set[str]) -> Report:
    related = {file.path for file in new.files if file.is_related}
    lost = [locate(old.base, root) for root in old.roots if root not in new.roots]
    return Report(
        read=len(related & read),
        kept=len(related - read),
        dropped=len({file.path for file in old.files if file.is_related} - related),
        formulas=sum(file.formulas for file in new.files),
        roots=list(new.roots),
        vanished=[os.path.normpath(root) for root in lost if not os.path.exists(root)],
    )
