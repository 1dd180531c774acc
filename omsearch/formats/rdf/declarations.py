"""What a graph says of the symbols in its formulas, and whose property or example a formula is."""

from pyoxigraph import NamedNode

from omsearch.documents import Document, Formula
from omsearch.formats.rdf.graph import Graph, iri_of
from omsearch.formats.rdf.vocabulary import RDFS, iri_symbol
from omsearch.objects import Symbol, symbols_in
from omsearch.scopes import Row, Scope, Surroundings, canonical_identifier, symbol_key


def with_scopes(document: Document, graph: Graph) -> list[Formula]:
    """The document's formulas, each with its scope. A symbol's annotations are its `rdf:type`s."""
    roles: dict[Symbol, tuple[str, ...]] = {}
    holders: dict[int, Row] = {}  # By identity, as two definitions may have equal formulas.
    for dictionary in document.dictionaries:
        for entry in dictionary.definitions:
            roles[entry.symbol] = (entry.role,) if entry.role else ()
            for kind, formulas in (("FMP", entry.formal_properties), ("Example", entry.examples)):
                holders |= dict.fromkeys(map(id, formulas), (kind, entry.symbol.name))
    used = set[Symbol]().union(*[symbols_in(formula.object) for formula in document.formulas])
    table: dict[str, Row] = {}
    for node in graph.nodes:
        if isinstance(node, NamedNode) and (symbol := iri_symbol(iri_of(node))) in used:
            name = next(iter(graph.texts(node, RDFS + "label")), symbol.name)
            types = tuple(map(canonical_identifier, graph.types(node)))
            table[symbol_key(symbol)] = ("symbol", name, None, "", types, roles.get(symbol, ()))
    return [
        formula._replace(scope=Scope(None, Surroundings(holders.get(id(formula), ()), (table,))))
        for formula in document.formulas
    ]
