"""Following the sources when an index has been moved or copied together with them.

A remembered path is looked for in the same place relative to the index. If one of its files is
there, it has come along. Otherwise the index has moved alone, and the path is where it was.
"""

import os
from collections.abc import Mapping
from typing import NamedTuple

from omsearch.corpus.index.entries import Sources, locate
from omsearch.corpus.index.manifest import Manifest


class Move(NamedTuple):
    base: str
    renamed: Mapping[str, str]  # The remembered paths that must now be spelt differently.

    def applied_to(self, sources: Sources) -> Sources:
        return Sources(
            self.base,
            {respelt(root, self.renamed): choices for root, choices in sources.roots.items()},
            {respelt(path, self.renamed): stamp for path, stamp in sources.folders.items()},
            [file._replace(path=respelt(file.path, self.renamed)) for file in sources.files],
        )


def respelt(path: str, renamed: Mapping[str, str]) -> str:
    for old, new in renamed.items():
        if path == old:
            return new
        if path.startswith((inside := os.path.join(old, ""), f"{old}/")):  # Also in an archive.
            return os.path.join(new, path[len(inside) :])
    return path


def find_move(manifest: Manifest, folder: str) -> Move | None:
    """None if all sources are where they were."""
    here = os.path.realpath(folder)
    if manifest.home in ("", here):
        return None
    sources = manifest.sources

    def carried(path: str) -> str:
        parent, name = os.path.split(os.path.abspath(path))
        try:
            way = os.path.relpath(os.path.join(os.path.realpath(parent), name), manifest.home)
        except ValueError:  # It is on another drive.
            return path
        return os.path.normpath(os.path.join(here, way))

    places = {root: carried(locate(sources.base, root)) for root in sources.roots}
    places = {root: place for root, place in places.items() if _is_at(sources, root, place)}
    if not places:
        return None
    base, renamed = carried(sources.base), {}
    for root in sorted(sources.roots, key=len, reverse=True):
        place = places.get(root, os.path.normpath(locate(sources.base, root)))
        if os.path.realpath(locate(base, root)) != os.path.realpath(place):
            is_relative = root in places and not os.path.isabs(root)
            renamed[root] = os.path.relpath(place, base) if is_relative else place
    return Move(base, renamed)


def _is_at(sources: Sources, root: str, place: str) -> bool:
    paths = (file.path for file in sources.files if file.is_related)
    moved = ((path, respelt(path, {root: place})) for path in paths)
    return any(os.path.exists(new) for old, new in moved if new != old)
