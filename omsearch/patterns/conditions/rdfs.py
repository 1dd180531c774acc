"""`--ontology`: `is_a` with RDFS entailment, from subclasses, subproperties, domains and ranges."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from pyoxigraph import BlankNode, NamedNode

from omsearch.errors import OmsearchError, ReadError
from omsearch.formats import RDF_SYNTAXES
from omsearch.formats.decoding import decode
from omsearch.formats.detection import detect, rdf_syntaxes, root_of
from omsearch.formats.rdf.graph import iri_of
from omsearch.formats.rdf.parsing import parse_triples
from omsearch.formats.rdf.vocabulary import RDF, RDFS
from omsearch.objects import OMObject, Symbol
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.scopes import OBJECT_OF, SUBJECT_OF, Declaration, canonical_identifier

Links = Mapping[str, Iterable[str]]
Statement = tuple[str, str, str]

_TYPE, _SUBCLASS, _SUBPROPERTY = RDF + "type", RDFS + "subClassOf", RDFS + "subPropertyOf"
_DOMAIN, _RANGE = RDFS + "domain", RDFS + "range"


class RdfsOntology(Ontology):
    """All entailment is one graph: what is an X, by annotation, is also all that X leads to.

    A property p gives the nodes `subject of p` and `object of p`, which lead to its domain and its
    range. They are the annotations of whatever stands on either side of p in a graph of formulas.
    """

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._broader: dict[str, set[str]] = defaultdict(set)  # What is an X is each of these too.
        self._types: dict[str, set[str]] = defaultdict(set)  # X itself is each of these.
        self._known: dict[str, frozenset[str]] = {}
        properties = _superproperties(statements)
        meanings = {p: _reachable([p], properties) for p in {p for _, p, _ in statements}}
        for subject, predicate, value in statements:
            self._types[subject].add(SUBJECT_OF + predicate)
            self._types[value].add(OBJECT_OF + predicate)
            for meaning in meanings[predicate]:
                self._note(subject, meaning, value)
        # Most properties have no domain and no range, and workers are sent what is kept here.
        useful = {each for each in set[str]().union(*self._types.values()) if self._says(each)}
        self._types = {key: kept for key, all in self._types.items() if (kept := all & useful)}

    def _note(self, subject: str, predicate: str, value: str) -> None:
        if predicate == _TYPE:
            self._types[subject].add(value)
        elif predicate == _SUBCLASS:
            self._broader[subject].add(value)
        elif predicate == _DOMAIN:
            self._broader[SUBJECT_OF + subject].add(value)
        elif predicate == _RANGE:
            self._broader[OBJECT_OF + subject].add(value)
        elif predicate == _SUBPROPERTY:
            for side in (SUBJECT_OF, OBJECT_OF):
                self._broader[side + subject].add(side + value)

    def _says(self, node: str) -> bool:
        return node in self._broader or not node.startswith((SUBJECT_OF, OBJECT_OF))

    def classes(self, term: str) -> frozenset[str]:
        if term not in self._known:
            starts = [term, *self._types.get(term, ())]
            self._known[term] = frozenset(_reachable(starts, self._broader))
        return self._known[term]

    def is_a(
        self, context: Context, part: OMObject | None, declared: Declaration | None, term: str
    ) -> bool:
        own = [canonical_identifier(part.iri)] if isinstance(part, Symbol) else []
        annotations = declared.annotations if declared else ()
        return any(term in self.classes(each) for each in (*own, *annotations))


def _superproperties(statements: Sequence[Statement]) -> Links:
    """A subproperty of rdfs:subPropertyOf states subproperties too."""
    links: dict[str, set[str]] = defaultdict(set)
    stating: set[str] = set()
    new = {_SUBPROPERTY}
    while new:
        stating |= new
        for subject, predicate, value in statements:
            if predicate in new:
                links[subject].add(value)
        new = {each for each in links if _SUBPROPERTY in _reachable([each], links)} - stating
    return links


def _reachable(starts: Iterable[str], links: Links) -> set[str]:
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(links.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def load_ontology(paths: Iterable[str | os.PathLike[str]]) -> RdfsOntology:
    """The files together. Their `owl:imports` are not followed."""
    stamps = []
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise OmsearchError(f"an ontology is the path of a file, not {type(path).__name__}")
        try:
            with open(path, "rb") as file:
                stamps.append((os.fspath(path), file.read()))
        except OSError as error:
            reason = f"cannot read the ontology: {error.strerror}"
            raise ReadError(reason, os.fspath(path)) from None
    return _parsed(tuple(stamps))


@lru_cache(maxsize=1)  # A program may name the same files in each of many searches.
def _parsed(files: tuple[tuple[str, bytes], ...]) -> RdfsOntology:
    return RdfsOntology([each for file in files for each in _statements(*file)])


def _statements(source: str, data: bytes) -> Iterable[Statement]:
    data = decode(data, source)
    likeliest = (*detect(data, source), *rdf_syntaxes(data, source))
    syntax = next(name for name in likeliest if name in RDF_SYNTAXES)
    if syntax == "rdfxml" and root_of(data) != "RDF":
        raise ReadError("an ontology must be RDF, such as RDF/XML or Turtle", source)

    def name(node: object) -> str:
        if isinstance(node, NamedNode):
            return canonical_identifier(iri_of(node))
        return f"{node} in {source}" if isinstance(node, BlankNode) else "a literal"

    triples = parse_triples(data, source, syntax)
    return [(name(each.subject), name(each.predicate), name(each.object)) for each in triples]
