"""The macros that other files define for a LaTeX file: its inputs, and its main file's preamble.

No file outside the folder that is searched is ever opened.
"""

import os
import re
from functools import lru_cache
from typing import NamedTuple

from omsearch.errors import ReadError
from omsearch.formats.decoding import HEAD, preview
from omsearch.formats.folders import SourceFile
from omsearch.formats.latex.macros import Macros
from omsearch.formats.written import decode_leniently
from omsearch.formats.written.tex_scanner import scan

_MAIN = re.compile(r"(?m)^[^%\n]*?\\(?:documentclass|documentstyle|begin\s*\{document\})")
_PART = re.compile(r"\\documentclass\s*(?:\[[^\]]*\])?\s*\{(?:subfiles|standalone)\}")
_DEEPEST_INPUT = 50

Stamp = tuple[int, int] | None


class Preamble(NamedTuple):
    """The macros at some point of a document, and the paths on which they depend."""

    macros: Macros
    consulted: dict[str, Stamp]

    def copy(self) -> "Preamble":
        return Preamble(dict(self.macros), dict(self.consulted))


class Project:
    """Follows inputs from one file. `before` has what was defined when each of them began."""

    def __init__(self, boundary: str, main_folder: str, preamble: Preamble) -> None:
        self._boundary = os.path.join(boundary, "")
        self.main_folder = main_folder
        self.preamble = preamble
        self.before: dict[str, Preamble] = {}
        self.before_body: Preamble | None = None
        self.is_cut_off = False  # Whether definitions may lie outside the boundary.

    def follow(self, name: str, including: str, depth: int = 0) -> None:
        """Note the definitions in the file that `\\input{name}` means."""
        folders = dict.fromkeys([self.main_folder, os.path.dirname(including)])
        names = [name] if name.endswith((".tex", ".sty", ".cls")) else [f"{name}.tex", name]
        for path in [os.path.join(folder, name) for folder in folders for name in names]:
            if "\0" in path or not (real := os.path.realpath(path)).startswith(self._boundary):
                self.is_cut_off = True
                continue
            if os.path.isfile(real):
                return self.read(real, depth + 1) if real != including else None
            self.preamble.consulted[real] = _stamp(real)
        return None

    def read(self, path: str, depth: int = 0) -> None:
        if path in self.before or depth > _DEEPEST_INPUT:
            return
        self.before[path] = self.preamble.copy()
        self.preamble.consulted[path] = _stamp(path)
        for landmark in scan(_text_of(path), self.preamble.macros):
            if landmark.kind == "input":
                self.follow(landmark.text, path, depth)
            elif landmark.kind == "body" and self.before_body is None:
                self.before_body = self.preamble.copy()


def project_of(file: SourceFile, text: str) -> Project:
    """A file with no preamble of its own gets that of a main file in its folder, or above.

    That is the nearest one that inputs it. If none does so plainly, it is the nearest of all.
    """
    path = os.path.realpath(file.path)
    folder = os.path.dirname(path)
    boundary = file.folder if path.startswith(os.path.join(file.folder or path, "")) else folder
    if _is_main(text):
        return Project(boundary, folder, Preamble({}, {}))
    looked_at: dict[str, Stamp] = {}
    chosen: tuple[Project, Preamble] | None = None
    for ancestor in _ancestors(folder, boundary):
        looked_at[ancestor] = _stamp(ancestor)
        for main in _main_files(ancestor, looked_at[ancestor]):
            looked_at[main] = _stamp(main)
            project = _whole_project(main, boundary)
            if path in project.before:
                return _continued(project, project.before[path], boundary, looked_at)
            chosen = chosen or (project, project.before_body or project.preamble)
    if chosen:
        return _continued(*chosen, boundary, looked_at)
    alone = Project(boundary, folder, Preamble({}, looked_at))
    alone.is_cut_off = file.named
    return alone


def _continued(main: Project, start: Preamble, boundary: str, also: dict[str, Stamp]) -> Project:
    return Project(boundary, main.main_folder, Preamble(dict(start.macros), start.consulted | also))


def _ancestors(folder: str, boundary: str) -> list[str]:
    folders = [folder]
    while len(folders[-1]) > len(boundary):
        folders.append(os.path.dirname(folders[-1]))
    return folders


def _is_main(text: str) -> bool:
    return _MAIN.search(text, 0, HEAD) is not None and not _PART.search(text, 0, HEAD)


@lru_cache(maxsize=256)
def _main_files(folder: str, stamp: Stamp) -> list[str]:
    """`stamp` is only there to renew the cache when the folder changes."""
    try:
        paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder))]
    except OSError:
        return []
    own = [path for path in paths if path.endswith(".tex") and not os.path.islink(path)]
    return [path for path in own if os.path.isfile(path) and _is_main(_head_of(path))]


@lru_cache(maxsize=64)
def _cache_slot(main: str, boundary: str) -> list[Project]:
    """A list for `_whole_project` to keep one project in."""
    return []


def _whole_project(main: str, boundary: str) -> Project:
    """Every chapter asks for this, so it is kept until one of its files changes."""
    kept = _cache_slot(main, boundary)
    if not kept or any(_stamp(p) != stamp for p, stamp in kept[0].preamble.consulted.items()):
        project = Project(boundary, os.path.dirname(main), Preamble({}, {}))
        project.read(main)
        kept[:] = [project]
    return kept[0]


def _stamp(path: str) -> Stamp:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _head_of(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return preview(file.read(HEAD)).decode(errors="replace")
    except OSError:
        return ""


def _text_of(path: str) -> str:
    """A file that cannot be read defines nothing. The search reports it, when it gets there."""
    try:
        with open(path, "rb") as file:
            return decode_leniently(file.read(), path)[0]
    except (OSError, ReadError):
        return ""
