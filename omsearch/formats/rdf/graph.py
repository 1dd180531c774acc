"""Triples indexed by subject. The vocabulary's two namespaces are mapped to one."""

import re
from collections.abc import Iterable
from functools import lru_cache

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH, RDF, RELATIVE

Term = NamedNode | BlankNode | Literal | Triple
NIL = NamedNode(RDF + "nil")


class Graph:
    """Subjects, predicates and objects keep the order of the input. Named graphs are merged."""

    def __init__(self, triples: Iterable[Triple | Quad]) -> None:
        # Subject, predicate, object, and the number of that triple.
        self.nodes: dict[Term, dict[str, dict[Term, int]]] = {}
        self.size = 0
        self._blank_names: dict[Term, str] = {}
        for triple in triples:
            self.size += 1
            properties = self.nodes.setdefault(triple.subject, {})
            values = properties.setdefault(_unified(triple.predicate.value), {})
            values.setdefault(triple.object, self.size)

    def values(self, node: Term, predicate: str) -> list[Term]:
        return list(self.nodes.get(node, {}).get(predicate, ()))

    def texts(self, node: Term, predicate: str) -> list[str]:
        return [value.value for value in self.values(node, predicate) if isinstance(value, Literal)]

    def types(self, node: Term) -> list[str]:
        types = self.values(node, RDF + "type")
        return [_unified(kind.value) for kind in types if isinstance(kind, NamedNode)]

    def position(self, node: Term) -> int:
        """The number of the first triple about a node."""
        return next(iter(next(iter(self.nodes[node].values())).values()))

    def name(self, node: Term) -> str:
        """The name of a node in messages. A blank node's random label would not help to find it."""
        if isinstance(node, NamedNode):
            return f"<{iri_of(node)}>"
        if isinstance(node, BlankNode) and _has_random_label(node):
            return f"the blank node of triple {self.position(node)}" if node in self.nodes else "[]"
        return "a triple" if isinstance(node, Triple) else str(node)[:80]

    def blank_name(self, node: BlankNode) -> str:
        """The label of `_:x`. Each `[]` gets a number, so that every reading gives the same."""
        if not _has_random_label(node):
            return node.value
        return self._blank_names.setdefault(node, f"_{len(self._blank_names) + 1}")


def _has_random_label(node: BlankNode) -> bool:
    return re.fullmatch("[0-9a-f]{20,32}", node.value) is not None


def iri_of(node: NamedNode) -> str:
    """The IRI as it was written, which may be a relative one."""
    return node.value.removeprefix(RELATIVE)


@lru_cache(maxsize=1_000)
def _unified(iri: str) -> str:
    other = MATH_OPENMATH.removesuffix("#")
    return MATH.removesuffix("#") + iri.removeprefix(other) if iri.startswith(other) else iri
