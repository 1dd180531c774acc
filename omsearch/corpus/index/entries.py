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


class FileEntry(NamedTuple):
    """A source file. Its formulas follow those of the file before it, through the segments."""

    path: str
    named: bool
    format: str | None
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

    def errors_of(self, document: DocumentEntry) -> list[ReadError]:
        problems = document.problems
        return [ReadError(reason, self.source + document.member, line) for reason, line in problems]


class Sources(NamedTuple):
    base: str  # The folder from which relative paths start.
    roots: dict[str, str | None]  # The paths that were named, each with its format.
    folders: dict[str, str]  # The stamps of all folders in them.
    files: list[FileEntry]

    @classmethod
    def from_json(cls, value: list[Any]) -> Self:
        base, roots, folders, files = value
        return cls(base, roots, folders, [_file_from_json(*row) for row in files])

    @property
    def passed_over(self) -> list[str]:
        return [f.source + d.member for f in self.files for d in f.documents if d.is_passed_over]


def _file_from_json(path: str, named: bool, format: str | None, *others: Any) -> FileEntry:
    fingerprint, documents, failed, dependencies, *later_fields = others
    return FileEntry(
        path,
        named,
        format,
        Fingerprint(*fingerprint),
        [DocumentEntry(*row) for row in documents],
        failed,
        {path: Fingerprint(*row) for path, row in dependencies.items()},
        *later_fields,
    )


def source_name(path: str) -> str:
    """The path as hits show it."""
    return SourceFile(path, named=False).source


def locate(base: str, path: str) -> str:
    """The path from anywhere. The dot marks where to cut it back to the path as it was typed."""
    return path if os.path.isabs(path) else f"{base}{os.sep}.{os.sep}{path}"
