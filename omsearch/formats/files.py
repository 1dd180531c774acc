"""Reading files. One that the user named must be readable; one found in a folder need not be."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from io import BytesIO
from typing import BinaryIO

from omsearch import formats
from omsearch.documents import Document
from omsearch.errors import LimitError, ReadError
from omsearch.formats import RDF_SYNTAXES
from omsearch.formats.decoding import HEAD, ZIP_MARKS, is_binary_openmath, preview, why_not_text
from omsearch.formats.detection import detect, extension_of, format_by_extension, looks_like_popcorn
from omsearch.formats.folders import STDIN, SourceFile, find_files, unreadable
from omsearch.formats.types import types_of
from omsearch.limits import MAX_ARCHIVE_DEPTH
from omsearch.scopes import Detail

__all__ = [
    "STDIN",
    "PassedOver",
    "SourceFile",
    "find_files",
    "read_documents",
    "read_file",
    "read_paths",
]

_SIGN_OF_FORMULAS = (
    rb'<(?:\w+:)?(?:math|OM[A-Z]+|sbml)[\s>]|"kind"\s*:\s*"OM|/vocab/math[#/]'
    rb"|(?:rdf:|-ns#)_1\b|omsearch:vocab#"  # The container encoding.
)


class PassedOver(Document):
    """A file in a folder or an archive that was not read, as it is in no format that we know."""


def read_paths(
    paths: Iterable[str | os.PathLike[str]],
    format: str | None = None,
    detail: Detail = Detail.FORMULAS,
    types: Iterable[str] = (),
) -> Iterator[Document]:
    """The documents of files, folders and archives. A missing path is an error at once."""
    files = find_files(paths, types)
    return (document for file in files for document in read_documents(file, format, detail))


def read_documents(
    file: SourceFile, format: str | None = None, detail: Detail = Detail.FORMULAS
) -> Iterator[Document]:
    """Like `read_file`, but a zip archive gives a document for each file in it."""
    return _documents(file, format, detail, open_archives=True)


def read_file(
    file: SourceFile, format: str | None = None, detail: Detail = Detail.FORMULAS
) -> Document:
    """Only a named file raises ReadError. Any other has it as a problem, or is `PassedOver`."""
    [document] = _documents(file, format, detail, open_archives=False)
    return document


def _documents(
    file: SourceFile, format: str | None, detail: Detail, open_archives: bool
) -> Iterator[Document]:
    source = file.source
    try:
        with _open(file.path) as stream:
            start = stream.read(HEAD)
            if open_archives and start.startswith(ZIP_MARKS):
                yield from _read_archive(stream, start, file, format, detail)
            elif file.named:
                _check_is_text(start, source)
                yield formats.read(_whole(stream, start), source, format, detail, file)
            else:
                yield _read_if_related(start, lambda: _whole(stream, start), file, format, detail)
    except (OSError, ReadError) as error:
        problem = error if isinstance(error, ReadError) else unreadable(file, error)
        if file.named:
            raise problem from None
        is_stray_link = isinstance(error, FileNotFoundError) and not format_by_extension(source)
        yield PassedOver(source) if is_stray_link else Document(source, problems=[problem])


def _open(path: str) -> AbstractContextManager[BinaryIO]:
    if path != STDIN:
        return open(path, "rb")
    if sys.stdin is None:
        raise OSError("it is closed")
    return nullcontext(sys.stdin.buffer)


def _check_is_text(start: bytes, source: str) -> None:
    """A file that is not text may be huge, so it is refused before the rest of it is read."""
    if reason := why_not_text(preview(start)):
        raise ReadError(reason, source)


def _whole(stream: BinaryIO, start: bytes) -> bytes:
    """All of a stream whose start has been read."""
    if not stream.seekable():
        return start + stream.read()
    stream.seek(-len(start), os.SEEK_CUR)  # Cheaper than joining the two pieces.
    return stream.read()


def _read_archive(
    stream: BinaryIO, start: bytes, file: SourceFile, format: str | None, detail: Detail
) -> Iterator[Document]:
    from omsearch.formats.archives import Allowance, members

    def read(packed: BinaryIO, place: str, depth: int) -> Iterator[Document]:
        for member in members(packed, place, allowance):
            try:
                if isinstance(member, ReadError):
                    raise member
                if not (head := member.head()).startswith(ZIP_MARKS):
                    inner = SourceFile(member.source, named=False, types=file.types)
                    yield _read_if_related(head, member.whole, inner, format, detail)
                elif depth < MAX_ARCHIVE_DEPTH:
                    yield from read(BytesIO(member.whole()), member.source, depth + 1)
                else:
                    reason = f"archives are nested more than {depth} deep: unpack them first"
                    raise ReadError(reason, member.source)
            except ReadError as problem:
                yield Document(problem.source or place, problems=[problem])

    if not stream.seekable():  # A zip file's table of contents is at its end.
        stream = BytesIO(_whole(stream, start))
    allowance = Allowance(stream.seek(0, os.SEEK_END))
    try:
        yield from read(stream, file.source, 1)
    except LimitError as error:
        raise ReadError(str(error), file.source) from None


def _read_if_related(
    start: bytes, whole: Callable[[], bytes], file: SourceFile, format: str | None, detail: Detail
) -> Document:
    data, head, source = start, preview(start), file.source
    if file.types and types_of(head, source).isdisjoint(file.types):
        return Document(source)
    is_promised = format_by_extension(source) not in (None, "html", "json")
    if format_by_extension(source) in formats.WRITTEN and why_not_text(head):
        is_promised = False  # A .tex file may also be a texture.
    if formats.reads_constructors(format):  # Then only RDF is expected to be readable.
        is_promised = extension_of(source) == ".owl" or format_by_extension(source) in RDF_SYNTAXES
    if not (is_promised or _may_hold_formulas(head, source, format)):
        return PassedOver(source)
    try:
        _check_is_text(start, source)
        data = whole()
        document = formats.read(data, source, format, detail, file)
        if document.formulas or not format:
            return document
    except ReadError as error:
        document = Document(source, problems=[error])
    # A README that begins with a tag is not broken XML.
    is_broken = is_promised or _shows_formulas(head) or _shows_formulas(data)
    return document if is_broken else PassedOver(source)


def _may_hold_formulas(head: bytes, source: str, format: str | None) -> bool:
    if why_not_text(head):
        return is_binary_openmath(head)
    if format:
        return True
    candidates = detect(head, source)
    if candidates in (("json",), ("jsonld",)):
        return _shows_formulas(head)
    # Many lines of TOML or Perl parse as POPCORN.
    is_plain_text = extension_of(source) in ("", ".txt")
    return bool(candidates) or looks_like_popcorn(head, flawless=not is_plain_text)


def _shows_formulas(data: bytes) -> bool:
    return is_binary_openmath(data) or re.search(_SIGN_OF_FORMULAS, data) is not None
