"""Detecting a format from a file's content. The extension decides only if the content cannot.

Nearly anything can begin a line of POPCORN, so it has no signature: it is what remains when the
signatures of the other formats do not fit.
"""

import os
import re
from contextlib import suppress

from omsearch.documents import Document
from omsearch.errors import OmsearchError, ReadError
from omsearch.formats.decoding import HEAD

_EXTENSIONS = {
    "xml": ".xml .om .omt .ocd .omdoc .mml .mathml .sbml .cellml .harvest .xhtml",
    "html": ".html .htm",
    "latex": ".tex .ltx .latex .rnw",
    "markdown": ".md .markdown .mdown .mkd .mdx .rmd .qmd",
    "notebook": ".ipynb",
    "json": ".json .jsonl .ndjson",
    "popcorn": ".popcorn .pop",
    "turtle": ".ttl .turtle",
    "ntriples": ".nt",
    "nquads": ".nq",
    "trig": ".trig",
    "n3": ".n3",
    "rdfxml": ".rdf",
    "jsonld": ".jsonld",
}
_TURTLE_FAMILY = ("turtle", "trig", "nquads", "n3", "ntriples", "turtle+")

_TAG = rb"\s*<(?:[?!]|([A-Za-z_\x80-\xff][\w.:\x80-\xff-]*+)(?:\s|/>|(>)))"
_END_OF_FORMULA = rb"(?i)</(?:\w+:)?(?:math|OMOBJ)>"
_ROOT_TAG = rb"(?:[^<]++|<!--.*?(?:-->|\Z)|<[?!])*+<(?:[\w.-]+:)?([\w.-]+)([^<>]*)"
_QUOTED_FORMULA = (  # The end of one that is text, in escapes or in a CDATA section.
    rb"(?:&lt;|&#60;|&#x3[cC];|<!\[CDATA\[(?:(?!\]\]>|<!\[CDATA)(?s:.))*?<)"
    rb"/(?:[\w.-]++:)?(?:math|apply|OM[A-Z]+)\b"
)
_MEMBER = (  # Of a container. An rdf:li counts unless its parent is an ordinary one, as in SBML.
    rb"[<\s][\w.-]++:_1[\s>=]|<(?![/!?]|(?:[\w.-]++:)?(?:Bag|Seq|Alt)\b)[^<>]*+(?<!/)>\s*+<rdf:li\b"
)
_JSON = rb'[\s\[]*+\{\s*"(?:[^"\\]|\\.)*+"\s*:(?!=)'
_JSON_KEY = rb'"kind"\s*:\s*"OM|("@(?:context|graph|id|type)"\s*:|/vocab/math#)'

_IRI = rb"(?!<=?>)<[^\s<>]*+>"  # `<>` and `<=>` are operators in POPCORN.
_SUBJECT = rb"(?:%b|<>|_:\S++|\[\s*+\]?)" % _IRI
_DIRECTIVE = rb"@(?:prefix|base|version)\b|(?i:prefix\s+\S*:\s*<|base\s*<|version\s+[\"'])"
# Two IRIs could also be two lines of POPCORN, so Turtle is certain only once a third term starts.
_VERB = rb"\s*+(?:%b|a\b)(?:[ \t]*+(?:%b|<<|[\"']|_:)|[ \t]++[\d\[(])" % (_IRI, _IRI)
_GRAPH = rb"(?:(?i:graph)\s*)?%b?\s*+\{\s*+" % _SUBJECT
_TURTLE = rb"(?:\s|#.*)*+(?:%b|(?:%b)?%b(?:%b))" % (_DIRECTIVE, _GRAPH, _SUBJECT, _VERB)

_FIRST_LINES = rb"(?s:\s|/\*.*?\*/)*+(?:.+\s*){0,12}"
_VARIABLE_OR_CALL = rb"\$[^\d\s({]|(?<![.\w])\w++\("
_LATEX = r"(?m)\\(?:[A-Za-z]{2}|[\[({,;|])|[\w)}|!]\$\$?(?:[\s.,]|$)|[_^]\{[^{}]*\}"
_QUOTED = r""""(?:[^"\\\n]|\\.)*+"|(?<=[$?:])'(?:[^'\\\n]|\\.)*+'|/\*.*?\*/"""
_LATEX_DOCUMENT = rb"(?:\s|%.*)*+\\(?:documentclass|documentstyle|(?:sub)*section|chapter)\b"
_NOTEBOOK = rb'\s*\{\s*"(?:cells"\s*:\s*\[|nbformat"\s*:)'
_MARKDOWN = rb"(?m)^(?:#{1,6} |```)"


def detect(data: bytes, source: str) -> tuple[str, ...]:
    """The formats that decoded data may be in, the likeliest first. Empty if there is no clue."""
    if written := written_format(data, source):
        return (written,)
    hint = format_by_extension(source)
    if _is_markup(data, hint):
        return ("rdfxml",) if _is_rdfxml(data) else ("xml",)
    if re.match(_JSON, data):
        key = re.search(_JSON_KEY, data)
        return ("jsonld",) if (key[1] if key else hint == "jsonld") else ("json",)
    if re.match(_TURTLE, data) or (hint in _TURTLE_FAMILY and not looks_like_popcorn(data)):
        return tuple(sorted(_TURTLE_FAMILY, key=lambda syntax: syntax != hint))
    if hint is None:
        return ()
    return ("popcorn",) if hint == "popcorn" or looks_like_popcorn(data) else (hint,)


def rdf_syntaxes(data: bytes, source: str) -> tuple[str, ...]:
    """Like `detect`, for data that is known to be RDF."""
    if _is_markup(data, format_by_extension(source)):
        return ("rdfxml",)
    return ("jsonld",) if re.match(_JSON, data) else _TURTLE_FAMILY


def written_format(head: bytes, source: str) -> str | None:
    """LaTeX, Markdown or a notebook. Prose can begin with anything, so here the extension leads."""
    if re.match(_NOTEBOOK, head):
        return "notebook"
    hint = format_by_extension(source)
    if hint in ("latex", "markdown", "notebook") and not re.match(rb"\s*<\?xml\s", head):
        return hint
    is_package = extension_of(source) in (".sty", ".cls", ".dtx")
    return "latex" if re.match(_LATEX_DOCUMENT, head) and not is_package else None


def is_latex(text: str) -> bool:
    """Whether a typed formula is no POPCORN, and has a command, a `^{…}` or a closing `$`.

    So `\\sin ?x` and `$x^2$` are LaTeX. `sin(x)` is not, as POPCORN's error is of more help.
    """
    has_signs = re.search(_LATEX, re.sub(_QUOTED, "", text)) is not None
    return has_signs and not _is_one_formula(text.encode(errors="replace"))


def extension_of(source: str) -> str:
    return os.path.splitext(source.lower().removesuffix(".gz"))[1]


def format_by_extension(source: str) -> str | None:
    extension = extension_of(source)
    return next((name for name, own in _EXTENSIONS.items() if extension in own.split()), None)


def _is_markup(data: bytes, hint: str | None) -> bool:
    tag = re.match(_TAG, data)
    if not tag or not tag[2]:
        return tag is not None
    # `<a>` and `<a:b>` are also IRIs, with which POPCORN and Turtle can begin.
    if b"</" + tag[1] in data or re.match(rb"(\w+:)?OM[A-Z]+$", tag[1]):
        return True
    if b":" not in tag[1] and re.search(_END_OF_FORMULA, data):  # HTML need not close its tags.
        return True
    is_opening = b":" not in tag[1] and re.match(rb"\s*<", data[tag.end() : HEAD])
    return bool(is_opening) and hint not in (*_TURTLE_FAMILY, "popcorn")


def root_of(data: bytes) -> str:
    """The name of the first element, without its prefix."""
    root = re.match(_ROOT_TAG, data, re.DOTALL)
    return root[1].decode() if root else ""


def _is_rdfxml(data: bytes) -> bool:
    """RDF/XML with only MathML elements goes to the XML reader, which can give their lines."""
    root = re.match(_ROOT_TAG, data, re.DOTALL)
    is_rdf = root and (root[1] == b"RDF" or b"/vocab/math#" in root[2])
    signs = (b"/vocab/math", _QUOTED_FORMULA, _MEMBER)
    return bool(is_rdf) and any(re.search(sign, data) for sign in signs)


def looks_like_popcorn(data: bytes, flawless: bool = False) -> bool:
    """Whether half of the first lines (all, if `flawless`) parse, and are more than numbers."""
    lines = _first_lines(data)
    if not re.search(_VARIABLE_OR_CALL, lines):
        return False
    sample = _read_popcorn(lines, "")
    allowed = 0 if flawless else len(sample.formulas)
    return bool(sample.formulas) and len(sample.problems) <= allowed


def read_as_last_resort(data: bytes, source: str) -> Document:
    """Read as POPCORN, or else as LaTeX. Anything else is one error, not one for each line."""
    from omsearch.formats import popcorn

    lines = _first_lines(data)
    sample = _read_popcorn(lines, source)
    if len(sample.problems) > len(sample.formulas) and not _is_one_formula(data):
        if is_latex(data[:HEAD].decode(errors="replace")):
            from omsearch.formats import written

            format = "markdown" if re.search(_MARKDOWN, data[:HEAD]) else "latex"
            if (document := written.read(data, source, format)).formulas:
                return document
        if not sample.formulas:
            first = sample.problems[0]
            reason = f"this is not XML, JSON or RDF, and it fails as POPCORN: {first.reason}"
            raise ReadError(reason, source, first.line)
    return sample if len(lines) == len(data) else popcorn.read(data, source)


def _is_one_formula(data: bytes) -> bool:
    from omsearch.formats import popcorn

    with suppress(OmsearchError):
        return bool(popcorn.parse(data.decode()))
    return False


def _first_lines(data: bytes) -> bytes:
    found = re.match(_FIRST_LINES, data)
    return found[0] if found else b""


def _read_popcorn(lines: bytes, source: str) -> Document:
    from omsearch.formats import popcorn

    return popcorn.read(lines.decode(errors="replace").encode(), source)
