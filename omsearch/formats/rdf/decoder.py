"""The nodes of a graph as OpenMath objects."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode

from omsearch.errors import ReadError
from omsearch.formats.assembly import Assembler, Recipe
from omsearch.formats.rdf.graph import NIL, Graph, Term, iri_of
from omsearch.formats.rdf.literals import from_literal
from omsearch.formats.rdf.vocabulary import MATH, PART, RDF, ROLE_CLASSES, iri_symbol, is_plain_iri
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    Foreign,
    OMObject,
    Reference,
    Symbol,
    Variable,
)

# The properties that tell the kind of a node with no type. The first fit wins.
_SIGNS = [
    ("Attribution", {MATH + "target", MATH + "arguments"}),
    ("Error", {MATH + "symbol"}),
    *[("Application", {MATH + name}) for name in ("operator", "arguments")],
    *[("Binding", {MATH + name}) for name in ("binder", "variables", "body")],
    ("Reference", {MATH + "target"}),
    ("Foreign", {MATH + "encoding"}),
    ("Literal", {MATH + "value"}),
    ("Variable", {MATH + "name"}),
]
_KIND_BY_TYPE = {MATH + kind: kind for kind, _ in _SIGNS}
_SYMBOL_TYPES = {MATH + "Symbol", *ROLE_CLASSES.values()}

_COMPONENTS = "operator arguments binder variables body symbol target attributeKey attributeValue"
_COMPONENT_PROPERTIES = {RDF + "first", RDF + "rest", *(MATH + p for p in _COMPONENTS.split())}
LIST = NamedNode(Symbol.of("list1", "list").iri)


class Decoder(Assembler[Term]):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.size)
        self._graph = graph
        self.kinds = {node: kind for node in graph.nodes if (kind := self._kind(node))}
        """Every node that is an object, other than symbols."""

    def _kind(self, node: Term) -> str | None:
        types = self._graph.types(node)
        if stated := {_KIND_BY_TYPE[iri] for iri in types if iri in _KIND_BY_TYPE}:
            return " and ".join(sorted(stated))
        if not _SYMBOL_TYPES.isdisjoint(types):
            return None
        properties = self._graph.nodes[node].keys()
        if RDF + "first" in properties:  # Half of all nodes are list cells.
            return None
        return next((kind for kind, signs in _SIGNS if properties >= signs), None)

    def below(self, nodes: Iterable[Term]) -> set[Term]:
        """The components of these nodes, at any depth. The target of a reference is not one."""
        found: set[Term] = set()
        pending = list(nodes)
        while pending:
            node = pending.pop()
            for predicate, values in self._graph.nodes.get(node, {}).items():
                if self.is_component(node, predicate):
                    pending += [value for value in values if value not in found]
                    found.update(values)
        return found

    def is_component(self, node: Term, predicate: str) -> bool:
        return predicate in _COMPONENT_PROPERTIES and self.kinds.get(node) != "Reference"

    def cycles(self, tops: list[Term]) -> Iterator[ReadError]:
        """Errors for the objects that no top node leads to. Only a cycle can leave such objects."""
        unbuilt = [node for node in self.kinds if node not in self._built]
        reached = self.below(tops).union(tops) if unbuilt else set()
        faults = set()
        for node in unbuilt:
            try:
                if node not in reached and not self.is_exhausted:
                    self.formula(node)
            except ReadError as error:
                if error.reason not in faults:
                    faults.add(error.reason)
                    yield error

    def name(self, node: Term) -> str:
        return self._graph.name(node)

    def interpret(self, node: Term) -> OMObject | Recipe[Term]:
        one = self._one
        match self.kinds.get(node):
            case None:
                return self._plain_term(node)
            case "Application":
                return Application, [self._head(node, "operator"), *self._list(node, "arguments")]
            case "Error":
                return Error, [self._head(node, "symbol"), *self._list(node, "arguments")]
            case "Binding":
                variables = self._list(node, "variables")
                return Binding, [self._head(node, "binder"), *variables, one(node, "body")]
            case "Attribution":
                parts = [one(node, "target")]
                for pair in self._list(node, "arguments"):
                    parts += [self._head(pair, "attributeKey"), one(pair, "attributeValue")]
                return Attribution, parts
            case "Variable":
                return Variable(self._literal(node, "name").value)
            case "Literal":
                return self._value(self._literal(node, "value"), node)
            case "Foreign":
                encoding = "".join(self._graph.texts(node, MATH + "encoding")[:1])
                return Foreign(self._literal(node, "value").value, encoding)
            case "Reference":
                return self._reference(one(node, "target"))
            case kinds:
                raise self._broken(node, f"is both {kinds}")

    def _head(self, node: Term, name: str) -> Term:
        """An operator, binder or key. Some graphs have a string there that spells the symbol."""
        value = self._one(node, name)
        if not isinstance(value, Literal):
            return value
        text = value.value.strip()
        if short := re.fullmatch(r"(?!urn:)([A-Za-z]\w*)[:.#]([A-Za-z]\w*)", text):
            text = Symbol.of(short[1], short[2]).iri
        return NamedNode(text) if is_plain_iri(text) else value

    def _plain_term(self, node: Term) -> OMObject:
        if isinstance(node, Literal):
            return self._value(node, None)
        if isinstance(node, NamedNode) and not node.value.startswith(PART):
            return iri_symbol(iri_of(node))
        if node not in self._graph.nodes:
            raise self._broken(node, "is part of a formula, but nothing says what it is")
        return self._foreign_resource(node)

    def _reference(self, target: Term) -> OMObject | Recipe[Term]:
        if isinstance(target, Literal):
            return Reference(target.value)
        if isinstance(target, NamedNode) and target not in self.kinds:
            return Reference(iri_of(target))
        return None, [target]

    def _value(self, literal: Literal, node: Term | None) -> OMObject:
        obj = from_literal(literal.value, literal.datatype.value)
        if obj is None:
            kind = literal.datatype.value.rpartition("#")[2]
            holder = "an argument" if node is None else self.name(node)
            raise ReadError(f"{holder} has the value {literal.value[:40]!r}, not an xsd:{kind}")
        return obj

    def _foreign_resource(self, resource: Term) -> Reference:
        """A blank node of another vocabulary, such as an OWL class, as a URL that spells it out.

        OpenMath allows a reference anywhere, but foreign content only in attributes and errors.
        """
        labels = {resource: "_:b0"}
        pending, lines = [resource], []
        for node in pending:
            for predicate, values in sorted(self._graph.nodes.get(node, {}).items()):
                self.spend(len(values))
                for value in values:
                    if isinstance(value, BlankNode) and value not in labels:
                        labels[value] = f"_:b{len(labels)}"
                        pending.append(value)
                    lines.append(f"{labels[node]} <{predicate}> {labels.get(value, value)} .")
        return Reference("data:text/turtle," + quote(" ".join(sorted(lines)), safe="/:"))

    def _list(self, owner: Term, name: str) -> list[Term]:
        if MATH + name not in self._graph.nodes[owner]:
            return []
        return self.items(self._one(owner, name), owner, f"math:{name}")

    def items(self, cell: Term, owner: Term, role: str = "list") -> list[Term]:
        """The items of a list. It ends at rdf:nil, or at an rdf:List with no rdf:first."""
        items: dict[Term, Term] = {}
        while cell != NIL and not self._is_empty_list(cell):
            if cell in items:
                raise self._broken(cell, f"makes the {role} of {self.name(owner)} loop")
            self.spend(1)
            items[cell] = self._one(cell, "first", RDF)
            cell = self._one(cell, "rest", RDF)
        return list(items.values())

    def _is_empty_list(self, cell: Term) -> bool:
        return (
            RDF + "first" not in self._graph.nodes.get(cell, {})
            and any(iri.endswith("List") for iri in self._graph.types(cell))
            and self._graph.values(cell, RDF + "rest") in ([], [NIL])
        )

    def _one(self, node: Term, name: str, namespace: str = MATH) -> Term:
        values = self._graph.values(node, namespace + name)
        if len(values) == 1:
            return values[0]
        amount = f"{len(values)} values of" if values else "no"
        if namespace == RDF:
            raise self._broken(node, f"is in a broken list: it has {amount} rdf:{name}")
        raise self._broken(node, f"has {amount} math:{name}, where there must be one")

    def _literal(self, node: Term, name: str) -> Literal:
        value = self._one(node, name)
        if not isinstance(value, Literal):
            raise self._broken(node, f"has a math:{name} that is not a literal")
        return value

    def _broken(self, node: Term, fault: str) -> ReadError:
        return ReadError(f"{self.name(node)} {fault}")
