"""Blocks of triples as text, in each syntax. Only one block is in memory at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from pyoxigraph import RdfFormat, parse, serialize

from omsearch.errors import WriteError
from omsearch.formats.rdf import turtle
from omsearch.formats.rdf.encoder import TYPE, Triple, to_ntriples

Blocks = Iterable[list[Triple]]
_TAG = re.compile(r"<(?!http://www.w3.org/(2000/xmlns|XML)/).*[#/][A-Za-z]\w*>", re.ASCII)


def _ntriples(blocks: Blocks) -> Iterator[str]:
    return map(to_ntriples, blocks)


def _serialized(triples: list[Triple], syntax: RdfFormat) -> str:
    parsed = parse(to_ntriples(triples), RdfFormat.N_TRIPLES)
    return (serialize(parsed, format=syntax, prefixes=turtle.PREFIXES) or b"").decode()


def _rdfxml(blocks: Blocks) -> Iterator[str]:
    end = "</rdf:RDF>"
    start = _serialized([], RdfFormat.RDF_XML).removesuffix(end).rstrip()
    yield start
    for triples in blocks:
        text = _serialized(_with_safe_tags(triples), RdfFormat.RDF_XML)
        text = text.removeprefix(start).removesuffix(end)
        if unfit := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
            raise WriteError(f"XML cannot hold the character U+{ord(unfit[0]):04X}: use Turtle")
        yield text.rstrip().replace("\r", "&#13;")
    yield f"\n{end}\n"


def _with_safe_tags(triples: list[Triple]) -> list[Triple]:
    """pyoxigraph makes a node's first type its tag, even one like `<urn:1>` that is no XML name.

    Such a type is moved behind the node's next triple, where it is written as a property.
    """
    triples = list(triples)
    for at in reversed(range(len(triples) - 1)):
        if triples[at][1] == TYPE and not _TAG.fullmatch(triples[at][2]):
            triples[at], triples[at + 1] = triples[at + 1], triples[at]
    return triples


def _jsonld(blocks: Blocks) -> Iterator[str]:
    separator = "\n"
    yield '{"@graph":['
    for triples in blocks:
        yield separator + _serialized(triples, RdfFormat.JSON_LD)[1:-1]
        separator = ",\n"
    yield "\n]}\n"


WRITERS: dict[str, Callable[[Blocks], Iterator[str]]] = {
    "turtle": turtle.write,
    "turtle+": partial(turtle.write, functional=True),
    "trig": turtle.write,
    "n3": turtle.write,
    "ntriples": _ntriples,
    "nquads": _ntriples,
    "rdfxml": _rdfxml,
    "jsonld": _jsonld,
}
