"""Building an index, and bringing it up to date."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from omsearch.corpus.index.building import build
from omsearch.corpus.index.entries import Choices, FileEntry, SegmentEntry, Sources, locate
from omsearch.corpus.index.fingerprints import OUT_OF_DATE, UNREAD
from omsearch.corpus.index.folder import commit, writing
from omsearch.corpus.index.manifest import VERSION, Manifest, read_manifest
from omsearch.corpus.index.moving import find_move
from omsearch.corpus.index.plan import Piece, Unread, plan, unpacked_size, whereabouts
from omsearch.corpus.index.reading import as_unrelated, looks_related
from omsearch.corpus.index.signatures import readers_signature
from omsearch.corpus.index.sources import Watch, list_files, stamp_folders, with_roots
from omsearch.errors import OmsearchError, ReadError, StoreError
from omsearch.formats.files import STDIN, find_files
from omsearch.scopes import Detail

_NOTHING = Manifest.of([], Sources("", {}, {}, []), "", "", Detail.FORMULAS)


class Report(NamedTuple):
    """What an update did. The first three count files, leaving out unrelated ones."""

    read: int
    kept: int
    dropped: int
    formulas: int
    roots: list[str]
    vanished: list[str]  # Remembered paths that no longer exist.


Review = Callable[[list[ReadError], list[ReadError], list[str]], None]
"""Gets the problems of the files that were read, those of the files that were kept, and the files
that were passed over. It may raise an error."""


def update(
    folder: str,
    paths: Sequence[str] = (),
    format: str | None = None,
    *,
    types: Sequence[str] = (),
    forget: Sequence[str] = (),
    rebuild: bool = False,
    detail: Detail = Detail.DECLARATIONS,
    review: Review = lambda new, known, passed_over: None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Report:
    """Add the paths to the remembered ones, and read what has changed in any of them.

    `rebuild` makes every segment anew; by itself, it does not look at the sources. After any
    error, the index is as it was.
    """
    choices = Choices(format, tuple(types))
    _check_request(folder, paths, choices)
    with writing(folder) as present:
        old = present or _NOTHING
        if paths or forget or not rebuild:
            before = _followed(old, folder)
            home, readers = os.path.realpath(folder), readers_signature()
            is_current = (old.readers, old.detail) == (readers, detail)
            known = before.files if is_current else []
            sources = _surveyed(with_roots(before, paths, choices, forget), known, folder)
        else:
            before = sources = old.sources
            home, readers, detail = old.home, old.readers, old.detail
        pieces = _pieces(sources, before.files, old.segments)
        batches = plan(pieces, rebuild or old.version < VERSION)
        built = build(folder, old.segments, sources.base, detail, batches, on_progress)
        read = {file.path: file for file in built.files}
        sources = sources._replace(files=[read.get(file.path, file) for file in sources.files])
        _check_named(sources, paths)
        review(
            [error for file in read.values() for error in file.errors],
            [error for file in sources.files if file.path not in read for error in file.errors],
            sources.passed_over,
        )
        new = Manifest.of(built.segments, sources, home, readers, detail)
        if new.body != old.body:
            commit(folder, new)
    return _report(before, sources, set(read))


def _check_request(folder: str, paths: Sequence[str], choices: Choices) -> None:
    """Refuse what cannot work before anything is written."""
    if any(choices) and not paths:
        option = "--from" if choices.format else "--type"
        raise OmsearchError(f"{option} applies to the paths that are named with it: name some")
    find_files(paths)  # This checks that they exist.
    for path in paths:
        if path == STDIN or not (os.path.isfile(path) or os.path.isdir(path)):
            raise OmsearchError(f"cannot index {path}, as it can be read only once: save it first")
    if not paths and not read_manifest(folder):
        raise StoreError(f"there is no index in {folder} yet: name the files or folders to index")


def _followed(manifest: Manifest, folder: str) -> Sources:
    """The sources where they are now. A file whose path differs from the stored one is stale."""
    if not (move := find_move(manifest, folder)):
        return manifest.sources
    sources = move.applied_to(manifest.sources)
    files = [
        new._replace(fingerprint=OUT_OF_DATE) if new.path != old.path and new.is_related else new
        for old, new in zip(manifest.sources.files, sources.files, strict=True)
    ]
    return sources._replace(files=files)


def _surveyed(sources: Sources, known: Sequence[FileEntry], folder: str) -> Sources:
    """With the files that are there now. Known ones keep their entries if they are unchanged."""
    folders = stamp_folders(sources, folder)  # First, so that no file can slip in unnoticed.
    watch, entries = Watch(sources.base), {file.path: file for file in known}

    def entry(new: FileEntry) -> FileEntry:
        old = entries.get(new.path)
        if old and old.is_read_like(new) and (kept := watch.confirmed(old)):
            return kept
        return new if looks_related(new) else as_unrelated(sources.base, new) or new

    return sources._replace(folders=folders, files=[*map(entry, list_files(sources, folder))])


def _pieces(
    sources: Sources, old_files: Sequence[FileEntry], old_segments: Sequence[SegmentEntry]
) -> list[Piece]:
    places = whereabouts(old_files, old_segments)
    pieces: list[Piece] = []
    for file in sources.files:
        if file.fingerprint == UNREAD:
            pieces.append(Unread(file, unpacked_size(locate(sources.base, file.path))))
        elif file.formulas:
            pieces += places[file.path]
    return pieces


def _check_named(sources: Sources, paths: Sequence[str]) -> None:
    """A file that is named now must be readable. One that is only remembered blocks no update."""
    named = set(map(os.path.realpath, paths))
    for file in sources.files:
        if file.failed and os.path.realpath(locate(sources.base, file.path)) in named:
            raise file.errors[-1]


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
