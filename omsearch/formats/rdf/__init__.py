"""Formulas in RDF. Reader and writer are imported on use, so that the vocabulary alone is light."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from omsearch.errors import WriteError
from omsearch.scopes import Detail

if TYPE_CHECKING:
    from omsearch.documents import Document
    from omsearch.formats.rdf.encoder import Encoder

CONTAINERS = "containers"
WRITTEN_VOCABULARIES = ("numerateweb", CONTAINERS)


def read(data: bytes, source: str, syntax: str, detail: Detail = Detail.FORMULAS) -> Document:
    from omsearch.formats.rdf.parsing import parse_triples
    from omsearch.formats.rdf.reader import read_triples

    return read_triples(parse_triples(data, source, syntax), source, detail=detail)


def uses_containers(syntax: str, vocabulary: str | None) -> bool:
    """Whether to write the container encoding, and not OpenMath-RDF. Turtle+ implies it."""
    if vocabulary not in (None, *WRITTEN_VOCABULARIES):
        choices = " or ".join(WRITTEN_VOCABULARIES)
        raise WriteError(f"RDF is not written in the vocabulary {vocabulary!r}: choose {choices}")
    if syntax == "turtle+" and vocabulary not in (None, CONTAINERS):
        raise WriteError(f"Turtle+ abbreviates containers, so it does not go with {vocabulary}")
    return syntax == "turtle+" or vocabulary == CONTAINERS


def encoder_for(syntax: str, vocabulary: str | None = None) -> Encoder:
    from omsearch.formats.rdf.containers.encoder import ContainerEncoder
    from omsearch.formats.rdf.encoder import Encoder

    return ContainerEncoder() if uses_containers(syntax, vocabulary) else Encoder()


def write(
    documents: Iterable[Document], syntax: str, encoder: Encoder | None = None
) -> Iterator[str]:
    """All documents as one graph. The encoder names the nodes; by default they are blank."""
    from omsearch.formats.rdf.writer import WRITERS

    encode = (encoder or encoder_for(syntax)).document
    return WRITERS[syntax](block for document in documents for block in encode(document))
