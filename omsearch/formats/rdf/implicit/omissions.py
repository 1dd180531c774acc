"""The warning about triples that no implicit constructor has read."""

import re
from collections import Counter
from collections.abc import Iterable

from pyoxigraph import BlankNode, NamedNode, Quad

from omsearch.formats.rdf.graph import Graph, Term
from omsearch.formats.rdf.implicit.table import Entry
from omsearch.formats.rdf.vocabulary import OWL, RDF

_TYPE = RDF + "type"
_SWRL = "http://www.w3.org/2003/11/swrl#"
_MOST_KINDS = 5


class Coverage:
    """What the entries have read. Beyond its first triple, an entry reads the terms it names."""

    def __init__(self, graph: Graph) -> None:
        self.reported: set[Term] = set()  # These nodes have warnings of their own.
        self._graph = graph
        self._triples: set[tuple[Term, ...]] = set()
        self._structures: set[Term] = set()
        self._values: set[Term] = set()
        self._queries: set[str] = set()

    def add(
        self,
        entry: Entry,
        first_triple: tuple[Term, ...],
        values: Iterable[Term],
        is_expression: bool,
    ) -> None:
        self._triples.add(first_triple)
        self._queries.add(entry.query)
        self._values.update(values)
        if is_expression or isinstance(first_triple[0], BlankNode):
            self._structures.add(first_triple[0])

    def warnings(self, triples: Iterable[Quad]) -> list[str]:
        words = set(re.findall(r"[\w-]+", " ".join(self._queries)))
        kinds = Counter(self._kind(each) for each in triples if not self._is_read(each, words))
        if not kinds:
            return []
        parts = [f"{kind} ({count:,})" for kind, count in kinds.most_common(_MOST_KINDS)]
        listed = ", ".join(parts) + " and others" * (len(kinds) > _MOST_KINDS)
        return [f"triples that fit no constructor are left out: {listed}"]

    def _is_read(self, triple: Quad, words: set[str]) -> bool:
        subject, predicate, value = triple.subject, triple.predicate.value, triple.object
        if (subject, triple.predicate, value) in self._triples or subject in self.reported:
            return True
        if predicate in (RDF + "first", RDF + "rest") or value == NamedNode(RDF + "List"):
            return True
        if OWL + "Ontology" in self._graph.types(subject):  # Its title and the like are no axioms.
            return predicate != OWL + "imports"
        is_structure = subject in self._structures
        if predicate == _TYPE and is_structure and (value in self._values or _is_built_in(value)):
            return True
        term = _short(value if predicate == _TYPE else triple.predicate)
        return (is_structure or isinstance(subject, BlankNode)) and term in words

    def _kind(self, triple: Quad) -> str:
        types = self._graph.types(triple.subject)
        if OWL + "Axiom" in types or OWL + "Annotation" in types:
            return "annotations on axioms"
        if any(iri.startswith(_SWRL) for iri in [*types, triple.predicate.value]):
            return "SWRL rules"
        if triple.predicate.value == _TYPE:
            return f"the type {_short(triple.object)}"
        return f"the property {_short(triple.predicate)}"


def _short(term: Term) -> str:
    return re.split("[#/:]", term.value)[-1] if isinstance(term, NamedNode) else str(term)


def _is_built_in(term: Term) -> bool:
    """A type such as owl:Restriction only repeats what the node's properties say."""
    return str(term).startswith(("<http://www.w3.org/", "<http://spinrdf.org/sp#"))
