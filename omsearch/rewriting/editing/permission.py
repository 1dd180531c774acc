"""Which files `--write` may change: those that the user named, in a format that is certain."""

import os
from collections.abc import Sequence
from pathlib import Path

from omsearch.documents import Document
from omsearch.errors import WriteError
from omsearch.formats.detection import extension_of, format_by_extension
from omsearch.formats.files import SourceFile


def check_inside(file: SourceFile, paths: Sequence[str]) -> None:
    """A link in a named folder may lead anywhere. A link that was itself named is followed."""
    real = Path(os.path.realpath(file.path))
    if not file.named and not any(real.is_relative_to(os.path.realpath(path)) for path in paths):
        raise WriteError(f"a link leads to it, outside what was named: name {real} to change it")


def check_is_popcorn(file: SourceFile, document: Document, format: str | None) -> None:
    """Lines of a shell script or a Makefile can parse as POPCORN too."""
    if format_by_extension(file.source) == "popcorn" or (file.named and format):
        return
    is_plain_text = extension_of(file.source) in ("", ".txt")
    if not ((file.named or format) and is_plain_text and not document.problems):
        raise WriteError(
            "it was only guessed to be POPCORN: if it is, name the file and add --from popcorn"
        )
