"""Rewriting a graph by a table of implicit constructors, so that each becomes a container."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, QuerySolutions, Store, Triple

from omsearch.errors import ReadError
from omsearch.formats.rdf.containers import terms
from omsearch.formats.rdf.decoder import LIST, Decoder
from omsearch.formats.rdf.graph import NIL, Graph, Term, iri_of
from omsearch.formats.rdf.implicit.omissions import Coverage
from omsearch.formats.rdf.implicit.table import FIRST_TRIPLE, ConstructorTable, Entry, placeholder
from omsearch.formats.rdf.literals import to_literal
from omsearch.formats.rdf.vocabulary import OWL, RDF, RDFS
from omsearch.objects import Application, Float, Integer, OMObject, String, Symbol, Variable

_TYPE, _LABEL = NamedNode(RDF + "type"), NamedNode(RDFS + "label")
# An annotation of an axiom repeats its class expressions, which are no formulas of their own.
_REPEATS = (OWL + "annotatedSource", OWL + "annotatedTarget")
# A blank node with such a type or property is no individual, so some entry should have fitted it.
_STRUCTURAL = re.compile(
    r"owl#(Restriction|Class|DataRange|onProperty|onDatatype)$|schema#Datatype$|spinrdf.org/sp#"
)


class _Reading(NamedTuple):
    """One way in which an entry fits the graph."""

    entry: Entry
    values: dict[str, Term]
    triple: tuple[Term, ...]  # The one that the entry begins with.


class Rewriter:
    def __init__(self, triples: list[Quad], table: ConstructorTable) -> None:
        self.graph = Graph(triples)
        self.problems: list[str] = []
        self.coverage = Coverage(self.graph)
        self._table = table
        self._store = Store()
        self._store.extend(Quad(*each.triple) for each in triples)
        self._lists = Decoder(self.graph)
        self._prefixes = sorted(table.prefixes.items(), key=lambda item: -len(item[1]))
        self._expressions: dict[Term, list[_Reading]] = {}
        self._done: set[Term] = set()
        self._pending: list[Term] = []
        self._triples: list[Triple] = []

    def containers(self) -> list[Triple]:
        """The formulas, in the order of the triples that they begin with."""
        statements = self._readings(self._table.statements, key_length=3)
        tops = [reading for readings in statements.values() for reading in readings]
        for (node,), readings in self._readings(self._table.expressions, key_length=1).items():
            if isinstance(node, BlankNode):
                self._expressions[node] = readings
            else:  # As an argument, a named node is a symbol. What it stands for is a formula.
                tops += [each for each in readings if each.triple not in statements]
        for reading in sorted(tops, key=self._order):
            node = self._application(BlankNode(), reading.entry.template, reading.values)
            if reading.triple not in statements:
                self._state(node, _LABEL, Literal(iri_of(cast(NamedNode, reading.triple[0]))))
        self._describe_pending()
        repeated = {
            v for node in self.graph.nodes for p in _REPEATS for v in self.graph.values(node, p)
        }
        held = self._below(repeated)
        for node in self.graph.nodes:  # An expression that nothing uses is a formula too.
            if node in self._expressions and node not in held:
                self._argument(node)
        self._describe_pending()
        return self._triples

    def _readings(self, entries: list[Entry], key_length: int) -> dict[Any, list[_Reading]]:
        """By subject or by whole triple, the readings of the first entry that fits it."""
        found: dict[Any, list[_Reading]] = {}
        for entry in entries:
            solutions = cast(QuerySolutions, self._store.query(entry.query))
            names = [variable.value for variable in solutions.variables]
            for solution in solutions:
                values = {n: v for n, v in zip(names, solution, strict=True) if v is not None}
                triple = tuple(values[name] for name in FIRST_TRIPLE)
                readings = found.setdefault(triple[:key_length], [])
                reading = _Reading(
                    entry, {n: values[n] for n in entry.names if n in values}, triple
                )
                if all(r.entry is entry and r.values != reading.values for r in readings):
                    readings.append(reading)
                    self.coverage.add(entry, triple, reading.values.values(), key_length == 1)
        return found

    def _order(self, reading: _Reading) -> tuple[int, str]:
        subject, predicate, value = reading.triple
        numbers = self.graph.nodes[subject].get(cast(NamedNode, predicate).value, {})
        # The store respells some literals, such as 01, and then the number is not found.
        return numbers.get(value, self.graph.position(subject)), str(reading.values)

    def _below(self, nodes: set[Term]) -> set[Term]:
        pending = [node for node in nodes if isinstance(node, BlankNode)]
        while pending:
            for values in self.graph.nodes.get(pending.pop(), {}).values():
                pending += [v for v in values if isinstance(v, BlankNode) and v not in nodes]
                nodes.update(values)
        return nodes

    def _application(self, node: Term, template: Application, values: dict[str, Term]) -> Term:
        parts = [term for child in template.children for term in self._terms(child, values)]
        return self._container(node, parts or [LIST])

    def _container(self, node: Term, parts: list[Term]) -> Term:
        self._state(node, _TYPE, parts[0])
        for number, member in enumerate(parts[1:], 1):
            self._state(node, NamedNode(f"{terms.MEMBER}{number}"), member)
        if len(parts) == 1:
            self._state(node, NamedNode(terms.ARITY), Literal(0))
        return node

    def _terms(self, template: OMObject, values: dict[str, Term]) -> Iterator[Term]:
        """The terms for a part of a template: none for a name that OPTIONAL left unbound."""
        match placeholder(template) or template:
            case (name, is_run) if name in values:
                items = self._items(values[name]) if is_run else [values[name]]
                yield from map(self._argument, items)
            case Variable(name) if name in values:
                value, variable = values[name], BlankNode()
                self._state(variable, _LABEL, Literal(getattr(value, "value", str(value))))
                yield variable
            case Application() as application:
                yield self._application(BlankNode(), application, values)
            case Symbol() as symbol:
                yield NamedNode(terms.symbol_iri(symbol))
            case Integer() | Float() | String() as constant:
                text, datatype = to_literal(constant)
                yield Literal(text, datatype=NamedNode(datatype))

    def _items(self, head: Term) -> list[Term]:
        try:
            return self._lists.items(head, head)
        except ReadError as error:
            self.problems.append(f"{error.reason}, so the list is read as a variable")
            self._done.add(head)
            return [head]

    def _argument(self, term: Term) -> Term:
        if term == NIL:
            return self._container(BlankNode(), [LIST])
        if isinstance(term, NamedNode):
            return NamedNode(terms.symbol_iri(self._symbol(iri_of(term))))
        if isinstance(term, BlankNode) and term not in self._done:
            self._done.add(term)
            self._pending.append(term)
        return Literal(str(term)) if isinstance(term, Triple) else term

    def _symbol(self, iri: str) -> Symbol:
        for prefix, namespace in self._prefixes:
            if iri.startswith(namespace) and iri != namespace:
                return Symbol.of(prefix, iri.removeprefix(namespace))
        return Symbol(iri)

    def _describe_pending(self) -> None:
        """A blank node of which nothing is stated here is read as a variable."""
        for node in self._pending:  # The list grows meanwhile.
            properties, readings = self.graph.nodes.get(node, {}), self._expressions.get(node, [])
            if len(readings) == 1:
                self._application(node, readings[0].entry.template, readings[0].values)
            elif RDF + "first" in properties:
                if (items := self._items(node)) != [node]:
                    self._container(node, [LIST, *map(self._argument, items)])
            elif readings or any(map(_STRUCTURAL.search, [*properties, *self.graph.types(node)])):
                self.coverage.reported.add(node)
                fault = "has several values for an argument" if readings else "fits no constructor"
                self.problems.append(
                    f"{self.graph.name(node)} {fault}, so it is read as a variable"
                )
        self._pending = []

    def _state(self, node: Term, predicate: NamedNode, value: Term) -> None:
        self._triples.append(Triple(cast(BlankNode, node), predicate, value))
