"""Containers as objects. A graph may mix them with OpenMath-RDF, even within one formula."""

from collections import defaultdict
from collections.abc import Iterable

from pyoxigraph import BlankNode, Literal, NamedNode

from omsearch.formats.assembly import Recipe
from omsearch.formats.rdf.containers import terms
from omsearch.formats.rdf.decoder import LIST, Decoder
from omsearch.formats.rdf.graph import NIL, Graph, Term
from omsearch.formats.rdf.vocabulary import LABELS, OMSEARCH, PART, RDF, RDFS
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Compound,
    Foreign,
    OMObject,
    Reference,
    Variable,
)

_TYPE, _FORMULA, _CONTAINER = RDF + "type", OMSEARCH + "formula", "Container"
_KINDS: dict[Term, type[Compound]] = {NamedNode(iri): kind for kind, iri in terms.TYPES.items()}
_CELL = (RDF + "first", RDF + "rest")
_GENERAL = set(map(NamedNode, terms.GENERAL))


class ContainerDecoder(Decoder):
    def __init__(self, graph: Graph) -> None:
        self._ordinary = _with_subclasses(graph, terms.ORDINARY)
        super().__init__(graph)
        # Only its place tells that a blank node is a variable, or a list, and no foreign resource.
        self._members = self._find_members()

    def _kind(self, node: Term) -> str | None:
        properties = self._graph.nodes[node]
        if terms.MEMBER + "1" in properties or terms.ARITY in properties:
            types = self._types(node)
            if types and self._ordinary.isdisjoint(types):
                return super()._kind(node) or _CONTAINER
        return super()._kind(node)

    def _types(self, node: Term) -> list[Term]:
        return [each for each in self._graph.values(node, _TYPE) if each not in _GENERAL]

    def _find_members(self) -> set[Term]:
        """The parts of containers that are no objects by their own triples."""
        graph, found = self._graph, set[Term]()
        pending = [node for node, kind in self.kinds.items() if kind == _CONTAINER]
        pending += [value for node in graph.nodes for value in graph.values(node, _FORMULA)]
        while pending:
            node = pending.pop()
            is_open = node not in self.kinds and (_is_anonymous(node) or node == NIL)
            if node not in found and (is_open or self.kinds.get(node) == _CONTAINER):
                found.add(node)
                properties = graph.nodes.get(node, {})
                pending += [v for p in properties if _leads_to_member(p) for v in properties[p]]
        return found

    def is_component(self, node: Term, predicate: str) -> bool:
        if node in self._members:
            return _leads_to_member(predicate)
        return super().is_component(node, predicate)

    def interpret(self, node: Term) -> OMObject | Recipe[Term]:
        if isinstance(node, Literal):
            if node.datatype.value == terms.REFERENCE:
                return Reference(node.value)
            if (encoding := terms.foreign_encoding(node.datatype.value)) is not None:
                return Foreign(node.value, encoding)
        if node not in self._members:
            return super().interpret(node)
        properties = self._graph.nodes.get(node, {})
        if node == NIL or RDF + "first" in properties:
            return Application, [LIST, *self.items(node, node)]
        is_bare = _has_only(properties, _TYPE)  # As `[ a f ]` is.
        if self._types(node) and (node in self.kinds or is_bare or self._arguments(node)):
            return self._compound(node)
        # A graph may say more of a labelled variable, such as its unit.
        is_labelled = RDFS + "label" in properties and _TYPE not in properties
        is_variable = is_labelled or _has_only(properties)
        if is_variable and (name := self._variable_name(node)) is not None:
            return Variable(name)
        return super().interpret(node)

    def _variable_name(self, node: Term) -> str | None:
        labels = [text for predicate in LABELS for text in self._graph.texts(node, predicate)]
        if labels or not isinstance(node, BlankNode):
            return next(iter(labels), None)
        return self._graph.blank_name(node)

    def _compound(self, node: Term) -> Recipe[Term]:
        types, members = self._types(node), self._arguments(node)
        if len(types) != 1:
            raise self._broken(node, f"has {len(types)} types, so its operator is not clear")
        kind = _KINDS.get(types[0], Application)
        if kind is Application:
            return kind, [types[0], *members]
        if kind is Binding:
            if len(members) < 2:
                raise self._broken(node, "is a binding, so it needs a binder and a body")
            return kind, members
        heads = self._graph.values(node, terms.HEADS[kind])
        if len(heads) != 1:
            name = terms.HEADS[kind].replace(OMSEARCH, "omsearch:")
            raise self._broken(node, f"has {len(heads)} values of {name}, where there must be one")
        if kind is Attribution and len(members) % 2:
            raise self._broken(node, "is an attribution, but its last key has no value")
        return kind, [*heads, *members]

    def _arguments(self, node: Term) -> list[Term]:
        numbered: dict[int, list[Term]] = defaultdict(list)
        for predicate, values in self._graph.nodes[node].items():
            if (number := terms.member_number(predicate)) is not None:
                numbered[number] += values
        for number in range(1, len(numbered) + 1):
            if (count := len(numbered.get(number, []))) != 1:
                amount = f"{count} values of" if count else "no"
                raise self._broken(node, f"has {amount} rdf:_{number}, where there must be one")
        return [numbered[number][0] for number in sorted(numbered)]


def _leads_to_member(predicate: str) -> bool:
    is_head = predicate in terms.HEADS.values()
    return is_head or predicate.startswith(terms.MEMBER) or predicate in _CELL


def _is_anonymous(node: Term) -> bool:
    return isinstance(node, BlankNode) or (type(node) is NamedNode and node.value.startswith(PART))


def _has_only(properties: Iterable[str], *allowed: str) -> bool:
    """Whether nothing else is said of a node, apart from labels and comments."""
    return set(properties) <= {*allowed, *LABELS, RDFS + "comment"}


def _with_subclasses(graph: Graph, classes: Iterable[str]) -> set[Term]:
    subclasses = defaultdict(list)
    for node, properties in graph.nodes.items():
        for parent in properties.get(RDFS + "subClassOf", ()):
            subclasses[parent].append(node)
    found: list[Term] = [*map(NamedNode, classes)]
    for each in found:
        found += subclasses.pop(each, [])
    return set(found)
