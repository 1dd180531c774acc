"""Implicit constructors: OWL axioms and other structures of RDF, read as formulas.

A table says which triples stand for which constructor. The graph is rewritten by that table into
containers, which the ordinary reader then turns into objects.
"""

import re

from omsearch.documents import Document
from omsearch.errors import ReadError
from omsearch.formats.detection import rdf_syntaxes
from omsearch.formats.rdf.declarations import with_scopes
from omsearch.formats.rdf.implicit.rewriter import Rewriter
from omsearch.formats.rdf.implicit.table import load_table
from omsearch.formats.rdf.parsing import parse_triples
from omsearch.formats.rdf.reader import read_triples
from omsearch.scopes import Detail


def read(data: bytes, source: str, format: str, detail: Detail = Detail.FORMULAS) -> Document:
    """`format` is "owl", or what `table.format_of` gives for a user's table."""
    from omsearch.formats import first_that_reads

    table = load_table(format)
    if re.match(_NOT_RDF, data):
        raise ReadError("this ontology is not in RDF: save it as RDF/XML or Turtle", source)
    syntaxes = rdf_syntaxes(data, source)
    triples = first_that_reads(syntaxes, lambda syntax: list(parse_triples(data, source, syntax)))
    rewriter = Rewriter(triples, table)
    document = read_triples(rewriter.containers(), source)
    reasons = rewriter.problems + rewriter.coverage.warnings(triples)
    document.problems += [ReadError(reason, source) for reason in reasons]
    if detail >= Detail.DECLARATIONS:
        document.formulas = with_scopes(document, rewriter.graph)
    return document


# OWL's functional syntax, Manchester syntax and OWL/XML.
_NOT_RDF = rb"(?>(?:\s|#.*|<[?!][^>]*>|\]>)*)(?:(?:Prefix|Ontology)(?:\s*\(|:)|<Ontology\b)"
