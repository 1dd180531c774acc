"""Fetching the triples of whole formulas from plain OpenMath-RDF."""

import struct
from collections.abc import Callable, Iterable
from typing import NamedTuple
from urllib.parse import quote

import pyoxigraph

from omsearch.corpus.remote.endpoint import (
    Endpoint,
    ResultTerm,
    Row,
    Select,
    Server,
    batched,
    is_iri,
    one_of,
)
from omsearch.formats.rdf.vocabulary import OMSEARCH, RDF, RELATIVE, XSD

COMPONENTS = "operator arguments binder variables body symbol target attributeKey attributeValue"
_NIL = ResultTerm("uri", RDF + "nil")
_TRIPLES_PER_SEED = 500  # Fetching one formula costs as much as this many triples in bulk.
_NODES_AT_ONCE = 1_000
_MOST_STEPS = 300  # Of a walk. A long list takes a step for each item.

# Virtuoso writes only six digits of a float unless it is asked for more.
_FLOATS = (XSD + "double", XSD + "float")
_DIGITS = ' (IF(isNumeric(?o), bif:sprintf("%.17g", ?o), "") AS ?digits)'


class Edge(NamedTuple):
    subject: ResultTerm
    predicate: str
    object: ResultTerm


class Subgraphs:
    """`wanted` is a FILTER on the subject `?s`. It saves transfer; no result depends on it."""

    def __init__(self, endpoint: Endpoint, namespaces: list[str], wanted: str) -> None:
        self._endpoint, self._wanted = endpoint, wanted
        self._components = [space + name for space in namespaces for name in COMPONENTS.split()]
        self._components += [RDF + "first", RDF + "rest", OMSEARCH + "formula"]

    def everything(self) -> list[Edge]:
        return self._edges("?s ?p ?o .")

    def around(self, seeds: Select) -> list[Edge] | None:
        """The formulas that hold a `?result`, and their owners; None if `everything` is better."""
        if self._is_most_of_graph(seeds):
            return None
        if self._endpoint.server is Server.VIRTUOSO:
            return self._by_walking(seeds)
        edges = self._by_paths(seeds)
        # An argument may be a blank node of another vocabulary, such as an OWL restriction. The
        # reader needs all that is below it, and the paths do not go that far.
        described = {edge.subject for edge in edges}
        held = {edge.object for edge in edges if edge.predicate in self._components}
        loose = {edge.object for edge in edges if edge.subject in held and _is_blank(edge.subject)}
        return None if any(map(_is_blank, loose - described)) else edges

    def _is_most_of_graph(self, seeds: Select) -> bool:
        cost = self._endpoint.count(seeds) * _TRIPLES_PER_SEED
        triples = Select("?s", f"?s ?p ?o {self._wanted}", f"LIMIT {cost}")
        return cost > 0 and self._endpoint.count(triples) < cost

    def _by_paths(self, seeds: Select) -> list[Edge]:
        """One query, because a blank node's label means nothing in the next response."""
        path = f"({'|'.join(f'<{component}>' for component in self._components)})*"
        # Oxigraph would start from a path, not from the seeds, if they were a subquery.
        above = f"{seeds.where}\n?above {path} ?result ."
        branches = [
            f"{above} ?above {path} ?s . ?s ?p ?o",
            f"{above} ?s ?p ?above BIND (?above AS ?o)",
            f"{above} ?o ?owns ?above . ?s ?p ?o FILTER (isBlank(?o))",
        ]
        return self._edges(" UNION ".join(f"{{ {each} }}" for each in branches), seeds.prefixes)

    def _by_walking(self, seeds: Select) -> list[Edge] | None:
        """Follow links one request at a time, since property paths fail on Virtuoso.

        This works there because a query can refer to a blank node from an earlier response.
        """
        start = {term for row in self._endpoint.all_rows(seeds) for term in row if term}
        up = self._walk(start, "?o", lambda edge: edge.subject)
        down = up and self._walk(up[0], "?s", lambda edge: edge.object)
        return list(dict.fromkeys(down[1] + up[1])) if up and down else None

    def _walk(
        self, start: set[ResultTerm], known: str, far_end: Callable[[Edge], ResultTerm]
    ) -> tuple[set[ResultTerm], list[Edge]] | None:
        reached, frontier, edges = start | {_NIL}, start, list[Edge]()
        for _ in range(_MOST_STEPS):
            if not all(is_iri(node.value) for node in frontier):
                return None
            if not frontier:
                return reached, edges
            found = []
            for nodes in batched(sorted(node.value for node in frontier), _NODES_AT_ONCE):
                found += self._edges(f"{one_of(known, nodes)} ?s ?p ?o .")
            edges += found
            frontier = {far_end(edge) for edge in found if self._leads_on(edge, far_end(edge))}
            frontier -= reached
            reached |= frontier
        return None

    def _leads_on(self, edge: Edge, end: ResultTerm) -> bool:
        if end.kind == "uri":
            return edge.predicate in self._components
        return _is_blank(end) and (_is_blank(edge.subject) or edge.predicate in self._components)

    def _edges(self, where: str, prefixes: str = "") -> list[Edge]:
        select = Select("DISTINCT ?s ?p ?o", f"{where}\n{self._wanted}", "", prefixes)
        if self._endpoint.server is not Server.VIRTUOSO:
            return self._select(select)
        if self._endpoint.graph:  # One graph has no duplicates, and DISTINCT is slow on Virtuoso.
            select = select._replace(columns="?s ?p ?o")
        edges = self._select(select)
        exact = [edge for edge in edges if edge.object.datatype not in _FLOATS]
        if len(exact) == len(edges):
            return edges
        only_floats = f"FILTER (DATATYPE(?o) IN ({', '.join(f'<{each}>' for each in _FLOATS)}))"
        return exact + self._select(Select(select.columns + _DIGITS, select.where + only_floats))

    def _select(self, select: Select) -> list[Edge]:
        return [self._edge(row) for row in self._endpoint.all_rows(select)]

    def _edge(self, row: Row) -> Edge:
        match row:
            case (
                ResultTerm("uri" | "bnode") as subject,
                ResultTerm("uri", predicate),
                ResultTerm() as value,
                *more,
            ):
                if more and more[0] and more[0].value:
                    value = _with_digits(value, more[0].value)
                elif self._endpoint.server is Server.VIRTUOSO and _was_integer(value):
                    value = value._replace(datatype=XSD + "integer")
                return Edge(subject, predicate, value)
        raise self._endpoint.failure("sent a row that is not a triple")


def _is_blank(term: ResultTerm) -> bool:
    return term.kind == "bnode"


def _was_integer(term: ResultTerm) -> bool:
    """Virtuoso's loader makes a decimal of a long integer. OpenMath's floats are doubles."""
    digits = term.value.removeprefix("-")
    return term.datatype == XSD + "decimal" and digits.isdecimal() and len(term.value) >= 10


def _with_digits(number: ResultTerm, digits: str) -> ResultTerm:
    if not digits[-1].isdigit():
        return number
    if number.datatype == XSD + "float":  # The shortest spelling of these 32 bits.
        bits, spellings = (
            struct.pack("f", float(digits)),
            (f"{float(digits):.{n}g}" for n in range(6, 10)),
        )
        return number._replace(
            value=next(s for s in spellings if struct.pack("f", float(s)) == bits)
        )
    return number._replace(value=digits)


def as_triples(edges: Iterable[Edge]) -> Iterable[pyoxigraph.Triple]:
    for subject, predicate, value in edges:
        yield pyoxigraph.Triple(_resource(subject), _named(predicate), _node(value))


def _node(term: ResultTerm) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal:
    if term.kind in ("uri", "bnode"):
        return _resource(term)
    text = term.value.encode(errors="replace").decode()
    is_typed = term.datatype and not term.language
    return pyoxigraph.Literal(text, datatype=_named(term.datatype) if is_typed else None)


def _resource(term: ResultTerm) -> pyoxigraph.NamedNode | pyoxigraph.BlankNode:
    if _is_blank(term):
        return pyoxigraph.BlankNode("b" + term.value.encode(errors="replace").hex())
    return _named(term.value)


def _named(iri: str) -> pyoxigraph.NamedNode:
    """Some servers hold IRIs that are relative, or are not valid at all."""
    spellings = (iri, RELATIVE + iri, RELATIVE + quote(iri, errors="replace"))
    return pyoxigraph.NamedNode(next(filter(is_iri, spellings)))
