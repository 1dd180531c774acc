"""What the manifest says of each segment and source. A change here needs a new format version."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

from omsearch.corpus.index.fingerprints import Fingerprint
from omsearch.errors import ReadError
from omsearch.formats.files import SourceFile


class SegmentEntry(NamedTuple):
    name: str
    formulas: int
    size: int  # Its parts plus its distinct parts.
    files: dict[str, list[int]]  # By name, the length and the checksum.


class DocumentEntry(NamedTuple):
    """One document of a file. Only an archive has more than one."""

    member: str  # What follows the file's name in the document's, as `/model.xml`.
    formulas: int = 0
    problems: Sequence[tuple[str, int | None]] = ()  # Reasons and lines.
    dictionaries: str = ""  # As `encode_dictionaries` gives them.
    is_passed_over: bool = False


class Choices(NamedTuple):
    """The options with which a path was named."""

    format: str | None = None
    types: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, value: list[Any]) -> Self:
        return cls(value[0], tuple(value[1]))


class FileEntry(NamedTuple):
    """A source file. Its formulas follow those of the file before it, through the segments."""

    path: str
    named: bool
    choices: Choices
    folder: str  # The named folder in which it was found, relative to its own, as `..`; or empty.
    fingerprint: Fingerprint
    documents: Sequence[DocumentEntry] = ()
    failed: bool = False  # It was named, and its last problem is that it cannot be read.
    dependencies: Mapping[str, Fingerprint] = {}  # Other files that were read, from its folder.

    @property
    def is_related(self) -> bool:
        """Whether reading it gave anything: formulas, dictionaries or problems."""
        return self.fingerprint.checksum is not None

    @property
    def source(self) -> str:
        return source_name(self.path)

    @property
    def formulas(self) -> int:
        return sum(document.formulas for document in self.documents)

    @property
    def errors(self) -> list[ReadError]:
        return [error for document in self.documents for error in self.errors_of(document)]

    def is_read_like(self, other: "FileEntry") -> bool:
        return (self.named, self.choices, self.folder) == (other.named, other.choices, other.folder)

    def errors_of(self, document: DocumentEntry) -> list[ReadError]:
        problems = document.problems
        return [ReadError(reason, self.source + document.member, line) for reason, line in problems]


class Sources(NamedTuple):
    base: str  # The folder from which relative paths start.
    roots: dict[str, Choices]  # The paths that were named.
    folders: dict[str, str]  # The stamps of all folders in them.
    files: list[FileEntry]

    @classmethod
    def from_json(cls, value: list[Any]) -> Self:
        base, roots, folders, files = value
        roots = {root: Choices.from_json(row) for root, row in roots.items()}
        return cls(base, roots, folders, [_file_from_json(*row) for row in files])

    @property
    def passed_over(self) -> list[str]:
        return [f.source + d.member for f in self.files for d in f.documents if d.is_passed_over]


def _file_from_json(path: str, named: bool, choices: list[Any], *others: Any) -> FileEntry:
    folder, fingerprint, documents, failed, dependencies = others
    return FileEntry(
        path,
        named,
        Choices.from_json(choices),
        folder,
        Fingerprint(*fingerprint),
        [DocumentEntry(*row) for row in documents],
        failed,
        {path: Fingerprint(*row) for path, row in dependencies.items()},
    )


def source_name(path: str) -> str:
    """The path as hits show it."""
    return SourceFile(path, named=False).source


def locate(base: str, path: str) -> str:
    """The absolute path, as `/base/./models`. What follows the dot is the path as it was typed."""
    return path if os.path.isabs(path) else f"{base}{os.sep}.{os.sep}{path}"


def real_folder_of(place: str) -> str:
    """An entry's other paths start here, so they stay right if all the files move together."""
    return os.path.dirname(os.path.realpath(place))
