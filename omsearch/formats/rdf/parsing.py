"""Parsing RDF with pyoxigraph, after refusing the input that would crash it."""

import json
import re
from collections.abc import Iterator

from pyoxigraph import Quad, RdfFormat, parse

from omsearch.errors import ReadError
from omsearch.formats.rdf.containers.turtle_plus import expand
from omsearch.formats.rdf.vocabulary import RELATIVE
from omsearch.limits import MAX_JSONLD_KEYS, MAX_RDF_NESTING

_SYNTAXES = {
    "turtle": RdfFormat.TURTLE,
    "ntriples": RdfFormat.N_TRIPLES,
    "nquads": RdfFormat.N_QUADS,
    "trig": RdfFormat.TRIG,
    "n3": RdfFormat.N3,
    "rdfxml": RdfFormat.RDF_XML,
    "jsonld": RdfFormat.JSON_LD,
    "turtle+": RdfFormat.TURTLE,
}
_TOO_NESTED = f"JSON-LD is nested more than {MAX_RDF_NESTING} levels deep: flatten it"


def parse_triples(data: bytes, source: str, syntax: str) -> Iterator[Quad]:
    if syntax == "turtle+":
        data = expand(data.decode(errors="surrogateescape")).encode(errors="surrogateescape")
    if syntax == "rdfxml":
        data = _plain_xml(data, source)
    elif syntax == "jsonld":
        _check_json(data, source)
    elif b"<<(" in data and any(run.count(b"<<(") > MAX_RDF_NESTING for run in data.split(b")>>")):
        raise ReadError(f"triples are nested more than {MAX_RDF_NESTING} levels deep", source)
    try:
        yield from parse(data, _SYNTAXES[syntax], base_iri=RELATIVE)
    except SyntaxError as error:
        cause = re.sub(r"^Parser error .*?: ", "", error.msg)
        reason = f"this is not valid {_SYNTAXES[syntax].name}: {cause}"
        if "LoadDocumentCallback" in cause:
            reason = "omsearch never fetches a JSON-LD context: put the context into the file"
        raise ReadError(reason, source, error.lineno) from None


def _plain_xml(data: bytes, source: str) -> bytes:
    """The XML as lxml reads it. pyoxigraph would expand entity bombs, and accept a cut-off file."""
    from lxml import etree

    from omsearch.formats.xml import parsing

    return etree.tostring(parsing.parse(data, source).root, encoding="utf-8")


def _check_json(data: bytes, source: str) -> None:
    try:
        level = [json.loads(data, parse_int=str, object_pairs_hook=_values)]
    except json.JSONDecodeError as error:
        raise ReadError(f"this is not valid JSON: {error.msg}", source, error.lineno) from None
    except RecursionError:
        raise ReadError(_TOO_NESTED, source) from None
    except ReadError as error:
        raise ReadError(error.reason, source) from None
    for _ in range(MAX_RDF_NESTING + 1):
        level = [item for value in level if isinstance(value, list) for item in value]
    if level:
        raise ReadError(_TOO_NESTED, source)


def _values(pairs: list[tuple[str, object]]) -> list[object]:
    if len(pairs) > MAX_JSONLD_KEYS:
        raise ReadError(f"a JSON-LD object has more than {MAX_JSONLD_KEYS:,} keys")
    return [value for _, value in pairs]
