"""Documents that people write, with formulas in LaTeX: `tex`, `markdown`, `notebook` and `html`.

Each of these modules finds where the formulas are, and a `collector` reads them.
"""

import re
from importlib import import_module

from omsearch.documents import Document
from omsearch.errors import ReadError, ReadWarning
from omsearch.formats.decoding import GZIP_MARK, decode
from omsearch.formats.folders import SourceFile
from omsearch.scopes import Detail

_MODULES = {"latex": "tex", "markdown": "markdown", "notebook": "notebook"}
_INPUTENC = re.compile(rb"^[^%\n]*\\usepackage\s*\[(\w+)\]\s*\{inputenc\}", re.MULTILINE)
_CODECS = {"ansinew": "cp1252", "applemac": "mac-roman", "latin9": "iso8859-15"}
_USUAL_CODEC = "cp1252"


def read(data: bytes, source: str, format: str, file: SourceFile | None = None) -> Document:
    """With `file`, a LaTeX document gets the macros that other files define for it."""
    text, doubt = decode_leniently(data, source)
    reader = import_module(f"{__name__}.{_MODULES[format]}").read
    document: Document = reader(text, source, file) if format == "latex" else reader(text, source)
    return _with_doubt(document, doubt)


def read_page(data: bytes, source: str, detail: Detail) -> Document:
    """A web page that is not valid in its encoding. Browsers read such a page as Windows-1252."""
    from omsearch.formats import xml

    text, doubt = decode_leniently(data, source)
    return _with_doubt(xml.read(text.encode(), source, detail), doubt)


def _with_doubt(document: Document, doubt: str) -> Document:
    """A guessed encoding is reported at the first formula that it may have changed."""
    if doubt and (odd := next((f for f in document.formulas if not f.written.isascii()), None)):
        document.problems.append(ReadWarning(doubt, document.source, odd.line))
    return document


def decode_leniently(data: bytes, source: str) -> tuple[str, str]:
    """The text, and a warning if its encoding is a guess.

    Older documents are often not UTF-8, but their formulas are nearly always ASCII.
    """
    try:
        return decode(data, source).decode(), ""
    except ReadError as error:
        if error.line is None or data.startswith(GZIP_MARK) or b"\0" in data:
            raise
    declared = _INPUTENC.search(data)
    name = declared[1].decode() if declared else ""
    try:
        text, doubt = data.decode(_CODECS.get(name, name)), ""
    except (LookupError, ValueError):
        text = data.decode(_USUAL_CODEC, "replace")
        doubt = "the file is not UTF-8, so this formula was read as Windows-1252: save it as UTF-8"
    return re.sub(r"\r\n?", "\n", text), doubt
