"""The asserted facts as RDF: each formula in OpenMath-RDF, with its place and its new types."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from omsearch.formats.rdf import turtle
from omsearch.formats.rdf.encoder import TYPE, Encoder, Triple
from omsearch.formats.rdf.vocabulary import is_plain_iri
from omsearch.rules.named_rule import Verdict


def as_turtle(verdicts: Iterable[Verdict]) -> Iterator[str]:
    encoder = Encoder()

    def triples(verdict: Verdict) -> list[Triple]:
        node, described = encoder.formula(verdict.formula)
        return [*described, *[(node, TYPE, f"<{_iri(each)}>") for each in verdict.classes]]

    return turtle.write(triples(verdict) for verdict in verdicts if verdict.classes)


def _iri(term: str) -> str:
    """`SBO:0000012` gets the IRI that it has in SBO, so that the facts join with that ontology."""
    if found := re.fullmatch(r"(?i)sbo:(\d+)", term):
        return f"http://biomodels.net/SBO/SBO_{found[1]}"
    if is_plain_iri(term) and re.match(r"(?i)[^:]+://|urn:|tag:", term):
        return term
    return "https://identifiers.org/" + quote(term, safe=":/")
