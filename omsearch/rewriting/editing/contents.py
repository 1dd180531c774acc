"""From the bytes of a file to its new bytes, which read back as exactly the intended formulas."""

import codecs
from collections.abc import Callable, Iterator
from json import detect_encoding
from typing import Protocol

from omsearch import formats
from omsearch.errors import ReadError, WriteError
from omsearch.formats import popcorn
from omsearch.formats.decoding import GZIP_MARK, declared_encoding, decode, preview
from omsearch.formats.detection import detect, written_format
from omsearch.objects import OMObject
from omsearch.rewriting.editing.changes import FileChanges, Refusal

_MARKS = {  # The mark of UTF-32 begins with that of UTF-16, so it comes first.
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NAMES = {"json": "JSON", "latex": "LaTeX", "markdown": "Markdown", "notebook": "a notebook"}
_SHOWN = 200  # Characters of a formula in a message.


class Edit(Protocol):
    def attempts(self) -> Iterator[str]:
        """New texts for the file, the one that changes least first."""

    def review(self, text: str) -> None:
        """Check an attempt that reads back correctly. Raise Refusal, or add to the preview."""


def format_of(data: bytes, source: str, format: str | None) -> str:
    format = format or written_format(preview(data), source)
    return format or next(iter(detect(decode(data, source), source)), "popcorn")


def edited(data: bytes, plan: FileChanges, format: str | None = None) -> bytes:
    """Raises WriteError for what concerns the whole file, and Refusal for single formulas."""
    source = plan.document.source
    if data.startswith(GZIP_MARK):
        raise WriteError("it is packed with gzip: unpack it first")
    start_edit = _editor(format_of(data, source, format))
    if plan.captures:
        raise Refusal(plan.captures)
    encoding = _encoding(data, source)
    text = data.decode(encoding)
    if text.encode(encoding) != data:
        raise WriteError(f"its bytes would not survive {encoding}: save it as UTF-8")
    body = text.lstrip("\ufeff")
    mark = text[: len(text) - len(body)]
    edit = start_edit(body, plan)
    for attempt in edit.attempts():
        new = (mark + attempt).encode(encoding, "xmlcharrefreplace")
        if not (misreadings := _misreadings(new, plan, format)):
            edit.review(attempt)
            return new
    raise Refusal(misreadings)


def _editor(format: str) -> Callable[[str, FileChanges], Edit]:
    """Only the formats listed here are edited, so one that is added to the readers is refused."""
    if format == "popcorn":
        from omsearch.rewriting.editing.popcorn import PopcornEdit

        return PopcornEdit
    if format in ("xml", "mathml", "html"):
        from omsearch.rewriting.editing.xml.document import XmlEdit

        return XmlEdit
    name = "RDF" if format in formats.RDF_SYNTAXES else _NAMES.get(format, format)
    raise WriteError(
        f"{name} is not edited in place, only POPCORN, OpenMath XML and Content MathML are:"
        " convert it first"
    )


def _encoding(data: bytes, source: str) -> str:
    """A codec that leaves any byte-order mark in the text, and adds none."""
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    unmarked = detect_encoding(data)
    return next(marked, None) or (
        declared_encoding(data, source) if unmarked == "utf-8" else unmarked
    )


def _misreadings(data: bytes, plan: FileChanges, format: str | None) -> list[ReadError]:
    source = plan.document.source
    try:
        document = formats.read(data, source, format)
    except ReadError as error:
        return [ReadError(f"the new text could not be read back: {error.reason}", source)]
    if len(document.formulas) != len(plan.after):
        return [ReadError("the new text would not have the same number of formulas", source)]
    return [
        plan.reason(index, _misreading(found.object, is_changed=index in plan.changes))
        for index, found in enumerate(document.formulas)
        if found.object != plan.after[index]
    ]


def _misreading(found: OMObject, is_changed: bool) -> str:
    if not is_changed:
        return "it refers to a part of another formula that would change: write the reference out"
    return f"it would be read back as something else: {popcorn.dumps(found)[:_SHOWN]}"
