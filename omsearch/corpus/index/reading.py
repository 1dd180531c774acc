"""Reading a source file for an index, and noting what state it was in."""

import os
import time
from collections.abc import Iterator

from omsearch.corpus.index.dictionaries import encode_dictionaries
from omsearch.corpus.index.entries import DocumentEntry, FileEntry, locate, real_folder_of
from omsearch.corpus.index.fingerprints import (
    OUT_OF_DATE,
    Fingerprint,
    checksum_if_readable,
    settled_stamp,
    stamp,
)
from omsearch.documents import Document
from omsearch.errors import ReadError
from omsearch.formats.detection import format_by_extension
from omsearch.formats.files import PassedOver, SourceFile, read_documents
from omsearch.scopes import Detail


class Reading:
    """Iterate over it for the documents of a file. After that, `entry` describes the file."""

    def __init__(self, base: str, file: FileEntry, detail: Detail) -> None:
        self._file = file
        self._detail = detail
        path = locate(base, file.path)
        self._folder = real_folder_of(path)
        searched = file.folder and os.path.normpath(os.path.join(self._folder, file.folder))
        self._place = SourceFile(path, file.named, searched, file.choices.types)
        self._stamp = settled_stamp(self._place.path)
        self._started = time.time_ns()
        self._documents: list[DocumentEntry] = []
        self._dependencies: set[str] = set()
        self._failed = False

    def __iter__(self) -> Iterator[Document]:
        """Their formulas have the sources that hits will show."""
        for document in self._read():
            member = document.source.removeprefix(self._place.source)
            problems = [(problem.reason, problem.line) for problem in document.problems]
            dictionaries, count = encode_dictionaries(document), len(document.formulas)
            is_passed_over = isinstance(document, PassedOver)
            self._documents.append(
                DocumentEntry(member, count, problems, dictionaries, is_passed_over)
            )
            self._dependencies.update(document.dependencies)
            source = self._file.source + member
            document.formulas = [formula._replace(source=source) for formula in document.formulas]
            yield document

    def _read(self) -> Iterator[Document]:
        try:
            yield from read_documents(self._place, self._file.choices.format, self._detail)
        except ReadError as error:
            self._failed = True
            yield Document(self._place.source, problems=[error])

    def entry(self) -> FileEntry:
        path = self._place.path
        is_related = any(map(_is_related, self._documents))
        content = checksum_if_readable(path) if is_related else None  # Others may be huge.
        is_steady = stamp(path) == self._stamp
        return self._file._replace(
            fingerprint=Fingerprint(self._stamp, content) if is_steady else OUT_OF_DATE,
            documents=self._documents,
            failed=self._failed,
            dependencies={
                os.path.relpath(each, self._folder): self._fingerprint(each)
                for each in sorted(self._dependencies)
            },
        )

    def _fingerprint(self, dependency: str) -> Fingerprint:
        """A dependency is known only once it has been read, so its time must tell if it changed."""
        found = Fingerprint(settled_stamp(dependency), checksum_if_readable(dependency))
        changed = int(stamp(dependency).rpartition(" ")[2] or 0)
        return OUT_OF_DATE if self._started <= changed <= time.time_ns() else found


def _is_related(document: Document | DocumentEntry) -> bool:
    return bool(document.formulas or document.dictionaries or document.problems)


def looks_related(file: FileEntry) -> bool:
    return file.named or format_by_extension(file.path) is not None


def as_unrelated(base: str, file: FileEntry) -> FileEntry | None:
    """The file's entry, if reading it shows that it has nothing to do with formulas."""
    reading = Reading(base, file, Detail.FORMULAS)
    return None if any(map(_is_related, reading)) else reading.entry()
