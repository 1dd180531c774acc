"""The types of file to which `--type` can limit the search of a folder."""

from collections.abc import Iterable

from omsearch.errors import OmsearchError
from omsearch.formats import RDF_SYNTAXES, READABLE, TYPES, format_name
from omsearch.formats.decoding import why_not_text
from omsearch.formats.detection import detect, format_by_extension, root_of

# Kinds of XML that have a type of their own, by their root element.
_BY_ROOT = {"sbml": "sbml", "model": "cellml", "CD": "cd", "html": "html", "RDF": "rdf"}
_OTHER_NAMES = {"ocd": "cd", "owl": "rdf", "mathml": "xml"}


def type_names(names: Iterable[str] | str) -> tuple[str, ...]:
    """The types that names such as `tex,md` mean. One RDF syntax, such as `turtle`, is one too."""
    words = ",".join([names] if isinstance(names, str) else names).lower().split(",")
    meant = [_OTHER_NAMES.get(word.strip(), word.strip()) for word in words if word]
    return tuple([word if word in TYPES else _format(word) for word in meant])


def _format(word: str) -> str:
    try:
        name = format_name(word, READABLE)
    except OmsearchError:
        raise OmsearchError(f"unknown type {word!r}: choose from {', '.join(TYPES)}") from None
    return _OTHER_NAMES.get(name, name)


def types_of(head: bytes, source: str) -> set[str]:
    """An SBML file is also XML, and a file of no known format might be POPCORN."""
    hint = format_by_extension(source)
    format = next(iter(() if why_not_text(head) else detect(head, source)), hint or "popcorn")
    if format in RDF_SYNTAXES:
        return {format, "rdf"}
    if format != "xml":
        return {format}
    kind = "html" if hint == "html" else _BY_ROOT.get(root_of(head), "xml")
    return {kind} if kind == "html" else {kind, "xml"}
