"""What a graph says of its formulas, and of the symbols and variables in them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from pyoxigraph import BlankNode, NamedNode

from omsearch.documents import Document, Formula
from omsearch.formats.rdf.graph import Graph, Term, iri_of
from omsearch.formats.rdf.vocabulary import MATH, OWL, OWN, RDF, RDFS, iri_symbol
from omsearch.objects import Symbol, symbols_in
from omsearch.scopes import (
    OBJECT_OF,
    SUBJECT_OF,
    Row,
    Scope,
    Surroundings,
    canonical_identifier,
    symbol_key,
)

_ENCODING = (MATH.removesuffix("#"), OWN, RDF)  # Their terms say how a formula is written down.


class GraphPlace(NamedTuple):
    """Where a formula is in its graph. The holder of a literal is its subject."""

    node: Term
    holder: Term | None
    predicates: Sequence[str]  # Those that have the formula as their literal.


def with_scopes(
    document: Document,
    graph: Graph,
    origins: Mapping[int, GraphPlace] = {},
    below: Callable[[list[Term]], Collection[Term]] = lambda nodes: (),
) -> list[Formula]:
    """The document's formulas, each with its scope. `origins` goes by a formula's identity.

    A node's annotations are its types, and the properties that it is the subject or object of. An
    ontology can tell more types from those, by their domains and ranges.
    """
    roles: dict[Symbol, tuple[str, ...]] = {}
    holders: dict[int, Row] = {}  # By identity, as two definitions may have equal formulas.
    for dictionary in document.dictionaries:
        for entry in dictionary.definitions:
            roles[entry.symbol] = (entry.role,) if entry.role else ()
            for kind, formulas in (("FMP", entry.formal_properties), ("Example", entry.examples)):
                holders |= dict.fromkeys(map(id, formulas), (kind, entry.symbol.name))
    used = set[Symbol]().union(*[symbols_in(formula.object) for formula in document.formulas])
    sides = _sides(graph)
    symbols: dict[str, Row] = {}
    variables: dict[Term, tuple[str, Row]] = {}
    for node in dict.fromkeys([*graph.nodes, *sides]):
        types, own_sides = graph.types(node), sides.get(node, ())
        if isinstance(node, NamedNode) and (symbol := iri_symbol(iri_of(node))) in used:
            name = next(iter(graph.texts(node, RDFS + "label")), symbol.name)
            said = (*map(canonical_identifier, types), *own_sides)
            symbols[symbol_key(symbol)] = ("symbol", name, None, "", said, roles.get(symbol, ()))
        elif said := (*_classes(types), *own_sides):
            for name in _variable_names(graph, node):
                variables[node] = name, ("variable", name, None, "", said)

    def scope(formula: Formula) -> Scope:
        holder, own = holders.get(id(formula), ()), {}
        if (origin := origins.get(id(formula))) and (subject := origin.holder) is not None:
            literal = [OBJECT_OF + canonical_identifier(each) for each in origin.predicates]
            if said := (*_classes(graph.types(subject)), *sides.get(subject, ()), *literal):
                holder = (*(holder or ("", "")), None, "", said)
            nodes = [origin.node, *below([origin.node])] if variables else []
            own = dict(variables[node] for node in nodes if node in variables)
        return Scope(None, Surroundings(holder, (own, symbols) if own else (symbols,)))

    return [formula._replace(scope=scope(formula)) for formula in document.formulas]


def _variable_names(graph: Graph, node: Term) -> Sequence[str]:
    """Among containers, a variable is a blank node with a label and no type."""
    if types := graph.types(node):
        return graph.texts(node, MATH + "name") if MATH + "Variable" in types else ()
    properties = graph.nodes.get(node, {})
    is_plain = isinstance(node, BlankNode) and not any(p.startswith(MATH) for p in properties)
    return graph.texts(node, RDFS + "label") if is_plain and properties else ()


def _classes(types: Iterable[str]) -> list[str]:
    return [canonical_identifier(each) for each in types if not each.startswith(_ENCODING)]


def _sides(graph: Graph) -> Mapping[Term, Collection[str]]:
    sides: dict[Term, dict[str, None]] = defaultdict(dict)
    for subject, properties in graph.nodes.items():
        for predicate, values in properties.items():
            if not predicate.startswith((*_ENCODING, RDFS, OWL)):
                name = canonical_identifier(predicate)
                sides[subject][SUBJECT_OF + name] = None
                for value in values:
                    sides[value][OBJECT_OF + name] = None
    return sides
