"""Reading and writing in any format. A format's module is imported only when it is used."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from typing import TypeVar

from omsearch.documents import Document, Formula
from omsearch.errors import OmsearchError, ReadError, ReadWarning
from omsearch.formats.folders import SourceFile
from omsearch.objects import OMObject
from omsearch.scopes import Detail

T = TypeVar("T")

RDF_SYNTAXES = ("turtle", "ntriples", "nquads", "trig", "n3", "rdfxml", "jsonld", "turtle+")

# For each of the other formats, its module and the function there that writes one object.
_MODULES = {
    "popcorn": ("popcorn", "dumps"),
    "xml": ("xml", "dumps_openmath"),
    "json": ("omjson", "dumps"),
    "mathml": ("xml", "dumps_mathml"),
    "sbml-math": ("xml.mathml.sbml", "dumps_sbml"),
}
LOSSLESS = ("popcorn", "xml", "json", "mathml", *RDF_SYNTAXES)  # These hold any kind of object.
WRITABLE = (*LOSSLESS, "sbml-math")
WRITTEN = ("latex", "markdown", "notebook")  # Documents with formulas in LaTeX.
READABLE = (*LOSSLESS, "html", *WRITTEN, "owl")
TYPES = (*WRITTEN, "html", "xml", "sbml", "cellml", "cd", "json", "popcorn", "rdf")  # For --type.

_ALIASES = {
    **dict.fromkeys(["om", "omxml", "openmath", "ocd"], "xml"),
    **dict.fromkeys(["mml", "cmml", "sbml", "cellml"], "mathml"),
    **dict.fromkeys(["omjson", "jsonl", "ndjson"], "json"),
    **dict.fromkeys(["htm", "xhtml"], "html"),
    "sbmlmath": "sbml-math",
    **dict.fromkeys(["ipynb", "jupyter"], "notebook"),
    "tex": "latex",
    "md": "markdown",
    "pop": "popcorn",
    "ttl": "turtle",
    **dict.fromkeys(["turtleplus", "ttlplus"], "turtle+"),
    "nt": "ntriples",
    "nq": "nquads",
    "rdf": "rdfxml",
}


def format_name(name: str, choices: Sequence[str]) -> str:
    """The format that a name such as `ttl` or `JSON-LD` means. It must be among the choices.

    Where "owl" is a choice, so is a TOML file that adds to its table of constructors.
    """
    if not isinstance(name, str):
        raise OmsearchError(f"a format is named by a text, not {type(name).__name__}")
    if "owl" in choices and name != "owl" and reads_constructors(name):
        from omsearch.formats.rdf.implicit.table import format_of

        return format_of(name)
    plain = "".join(filter(str.isalnum, name.lower().replace("+", "plus")))
    meant = _ALIASES.get(plain, plain)
    if meant == "sbml-math" and meant not in choices:  # It is read as any other MathML is.
        meant = "mathml"
    if meant not in choices:
        raise OmsearchError(f"unknown format {name!r}: choose from {', '.join(choices)}")
    return meant


def reads_constructors(format: str | None) -> bool:
    """Whether the format is "owl", or a user's table of constructors."""
    return re.search(r"^owl$|\.toml(#\w+)?$", format or "") is not None


def read(
    data: bytes,
    source: str,
    format: str | None = None,
    detail: Detail = Detail.FORMULAS,
    file: SourceFile | None = None,
) -> Document:
    """Read the bytes of a file, which may be packed with gzip and be in any encoding.

    `file` tells where they are from, as a LaTeX document may need macros from other files.
    """
    from omsearch.formats.decoding import decode, preview
    from omsearch.formats.detection import (
        detect,
        format_by_extension,
        read_as_last_resort,
        written_format,
    )

    name = format_name(format, READABLE) if format else written_format(preview(data), source)
    if name in WRITTEN:
        from omsearch.formats import written

        return written.read(data, source, name, file)
    try:
        data = decode(data, source)
    except ReadError:
        if (name or format_by_extension(source)) != "html":
            raise
        from omsearch.formats import written

        return written.read_page(data, source, detail)
    candidates = (name,) if name else detect(data, source)
    if not candidates:
        return read_as_last_resort(data, source)
    return _read_as(candidates, data, source, detail)


def _read_as(
    candidates: Sequence[str], data: bytes, source: str, detail: Detail = Detail.FORMULAS
) -> Document:
    def read_as(name: str) -> Document:
        if name in RDF_SYNTAXES:
            from omsearch.formats import rdf

            return rdf.read(data, source, name, detail)
        if reads_constructors(name):
            from omsearch.formats.rdf import implicit

            return implicit.read(data, source, name, detail)
        if name in WRITTEN:
            return read(data, source, name)
        module = import_module(f"{__name__}.{_MODULES.get(name, _MODULES['xml'])[0]}")
        asked = (detail,) if module.__name__.endswith(".xml") else ()
        document: Document = module.read(data, source, *asked)
        return document

    return first_that_reads(candidates, read_as)


def first_that_reads(candidates: Sequence[str], read_as: Callable[[str], T]) -> T:
    """Try each format. If all fail, raise the error of the one that read the most lines."""
    errors = []
    for name in candidates:
        try:
            return read_as(name)
        except ReadError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line or 0)


def loads(text: str | bytes, format: str | None = None, source: str = "<text>") -> OMObject:
    """Read exactly one object. Here POPCORN may run over several lines, and LaTeX needs no `$`."""
    from omsearch.formats.decoding import decode
    from omsearch.formats.detection import detect

    if isinstance(text, bytes):
        text = decode(text, source).decode()
    text = text.removeprefix("\ufeff")
    data = text.encode(errors="surrogatepass")
    candidates = (format_name(format, READABLE),) if format else detect(data, source)
    if candidates in ((), ("popcorn",), ("latex",)):
        return parse(text, candidates[0] if candidates else "popcorn")
    try:
        data = text.encode()
    except UnicodeEncodeError:
        raise ReadError("the text is not valid Unicode: pass it as UTF-8", source) from None
    document = _read_as(candidates, data, source)
    for problem in document.problems:
        if not isinstance(problem, ReadWarning):
            raise problem
    if (count := len(document.formulas)) != 1:
        raise ReadError(f"expected one formula, but found {count or 'none'}", source)
    return document.formulas[0].object


def parse(text: str, format: str | None = None) -> OMObject:
    """A formula or pattern as someone typed it, in "popcorn" or "latex", or else in either."""
    from omsearch.formats.detection import is_latex

    is_in_latex = is_latex(text) if format is None else format == "latex"
    obj: OMObject = import_module(f"{__name__}.{'latex' if is_in_latex else 'popcorn'}").parse(text)
    return obj


def dumps(obj: OMObject, format: str, vocabulary: str | None = None) -> str:
    name = format_name(format, WRITABLE)
    if name in RDF_SYNTAXES:
        return "".join(write([Document("", [Formula(obj)])], name, vocabulary))
    return _writer(name)(obj)


def write(
    documents: Iterable[Document], format: str, vocabulary: str | None = None
) -> Iterator[str]:
    """The formulas as one text, in pieces. RDF is one graph; other formats concatenate them."""
    name = format_name(format, WRITABLE)
    if name in RDF_SYNTAXES:
        from omsearch.formats import rdf

        return rdf.write(documents, name, rdf.encoder_for(name, vocabulary))
    dump = _writer(name)
    formulas = (formula for document in documents for formula in document.formulas)
    return (dump(formula.object).rstrip("\n") + "\n" for formula in formulas)


def _writer(name: str) -> Callable[[OMObject], str]:
    module, function = _MODULES[name]
    writer: Callable[[OMObject], str] = getattr(import_module(f"{__name__}.{module}"), function)
    return writer
