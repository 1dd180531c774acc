"""OpenMath-RDF. Reader and writer are imported on use, so that the vocabulary alone is light."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from omsearch.scopes import Detail

if TYPE_CHECKING:
    from omsearch.documents import Document
    from omsearch.formats.rdf.encoder import Encoder


def read(data: bytes, source: str, syntax: str, detail: Detail = Detail.FORMULAS) -> Document:
    from omsearch.formats.rdf.parsing import parse_triples
    from omsearch.formats.rdf.reader import read_triples

    return read_triples(parse_triples(data, source, syntax), source, detail=detail)


def write(
    documents: Iterable[Document], syntax: str, encoder: Encoder | None = None
) -> Iterator[str]:
    """All documents as one graph. The encoder names the nodes; by default they are blank."""
    from omsearch.formats.rdf.encoder import Encoder
    from omsearch.formats.rdf.writer import WRITERS

    encode = (encoder or Encoder()).document
    return WRITERS[syntax](block for document in documents for block in encode(document))
