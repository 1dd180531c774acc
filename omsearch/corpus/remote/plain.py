"""Searching OpenMath-RDF that someone else loaded: fetch a superset, and match it here."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import filterfalse
from typing import TypeVar

import pyoxigraph

from omsearch.corpus.remote.anchors import anchors
from omsearch.corpus.remote.endpoint import Endpoint, ResultTerm, Select, values
from omsearch.corpus.remote.layout import NO_PLAIN_FORMULAS, check_version
from omsearch.corpus.remote.subgraph import COMPONENTS, Edge, Subgraphs, as_triples
from omsearch.documents import Formula
from omsearch.errors import ReadError
from omsearch.formats import popcorn
from omsearch.formats.rdf.markup import holds_formulas
from omsearch.formats.rdf.reader import read_triples
from omsearch.formats.rdf.vocabulary import (
    FORMULA,
    MATH,
    MATH_OPENMATH,
    OMSEARCH,
    OWN,
    PART,
    RDF,
    iri_symbol,
    is_plain_iri,
    meta_namespace,
)
from omsearch.graph.keys import RECORD
from omsearch.objects import Symbol
from omsearch.patterns import tree
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import Pattern
from omsearch.sparql.algebra import Group, Iri, Query, Triple, Var, union
from omsearch.sparql.compiler import compile_plain
from omsearch.sparql.encoding import RESULT
from omsearch.sparql.writer import write_group
from omsearch.time_limit import TimeLimit

T = TypeVar("T")

_DEPTH = 3  # Of the outlines that the server looks for.
_MOST_ANCHORS = 32
_KINDS = "operator binder target symbol name value"
_HEADS = "operator binder symbol attributeKey"
_PART_PREDICATES = (MATH, MATH_OPENMATH, RDF + "first")
_BOOLEANS = (Symbol.of("logic1", "true"), Symbol.of("logic1", "false"))
_UNPUBLISHED = f"FILTER NOT EXISTS {{ ?s <{RECORD}> ?record }}"


class Plain:
    """Caches what it learns about the graph. To see later changes, make a new one."""

    def __init__(self, endpoint: Endpoint, problems: list[ReadError]) -> None:
        self._endpoint, self._problems = endpoint, problems
        self._all_formulas: list[Formula] | None = None
        possible = () if endpoint.exists(NO_PLAIN_FORMULAS) else (MATH, MATH_OPENMATH)
        self.namespaces = [space for space in possible if self._has_formulas(space)]

    def hits(self, pattern: Prepared) -> Iterator[Formula]:
        if self.namespaces:
            yield from filter(pattern.finder().is_hit, self._candidates(pattern))

    def explain(self, pattern: Prepared) -> str:
        if not self.namespaces:
            return ""
        if seeds := self._seeds(pattern):
            comment = "# Plain formulas that hold one of these parts are fetched, and matched here."
            return f"{comment}\n{self._endpoint.text(seeds)}\n"
        return "# There is no symbol to look up, so all plain formulas are fetched and matched.\n"

    def uses(self) -> Counter[Symbol]:
        """Counts each occurrence of a symbol. Counting formulas would cost the server too much."""
        if not self.namespaces:
            return Counter()
        names = ["operator", "binder", "body", "symbol", "target", "attributeKey", "attributeValue"]
        holders = [RDF + "first", *(space + name for space in self.namespaces for name in names)]
        holders += [link for space in self.namespaces for link in _links(space)]
        where = f"{_any_of(holders)} FILTER (isIRI(?o)) {_outside('?o', PART)} {self._wanted}"
        where += _outside("?o", FORMULA)
        select = Select("?o (COUNT(*) AS ?uses)", where, "GROUP BY ?o")
        rows = map(values, self._endpoint.all_rows(select))
        return Counter({iri_symbol(iri): int(uses) for iri, uses in rows})

    def _has_formulas(self, namespace: str) -> bool:
        nodes = f"{_nodes(namespace)} {_outside('?s', PART)} {_UNPUBLISHED}"
        symbols = f"{_any_of(_links(namespace))} {_outside('?o', FORMULA)} {_UNPUBLISHED}"
        return self._endpoint.exists(nodes) or self._endpoint.exists(symbols)

    @cached_property
    def _wanted(self) -> str:
        """A FILTER that leaves out the nodes of published formulas.

        It is empty if the graph also has the output of `convert --canonical`. Those formulas are
        plain, but their IRIs look the same.
        """
        if not check_version(self._endpoint):
            return ""
        is_top = f'FILTER (isIRI(?s) && STRSTARTS(STR(?s), "{FORMULA}"))'
        tops = f"{{ {_nodes(MATH)} }} UNION {{ ?s <{OMSEARCH}formula> ?o }} {is_top} {_UNPUBLISHED}"
        return "" if self._endpoint.exists(tops) else _outside("?s", OWN)

    @cached_property
    def _spellings(self) -> list[str]:
        """The namespaces whose properties, such as `operator`, occur. A formula may mix them."""
        return [
            space
            for space in (MATH, MATH_OPENMATH)
            if self._endpoint.exists(_any_of([space + name for name in COMPONENTS.split()]))
        ]

    @cached_property
    def _subgraphs(self) -> Subgraphs:
        return Subgraphs(self._endpoint, self._spellings, self._wanted)

    @cached_property
    def _has_outlines(self) -> bool:
        """Whether the server can be asked for nested applications, and not only for symbols.

        That needs a single namespace, and no reference that stands in for a part.
        """
        space = self.namespaces[0]
        is_reference = f"{{ ?s a <{space}Reference> }} UNION {{ ?s <{space}target> ?o "
        is_reference += f"FILTER NOT EXISTS {{ ?s <{space}arguments> ?list }} }}"
        leads_inside = f"{is_reference} ?s <{space}target> ?target . ?target ?p ?any"
        return self._spellings == [space] and not self._endpoint.exists(leads_inside)

    @cached_property
    def _has_spelt_symbols(self) -> bool:
        """Some graphs have a string such as "arith1:plus" for an operator. No seed finds those."""
        heads = [space + name for space in self._spellings for name in _HEADS.split()]
        return bool(heads) and self._endpoint.exists(f"{_any_of(heads)} FILTER (isLiteral(?o))")

    def _seeds(self, pattern: Prepared) -> Select | None:
        """A query for nodes of which every hit contains one, or None if there is no such query."""
        if pattern.is_algebra or self._has_spelt_symbols:
            return None
        outlines = anchors(pattern.tree, _has_one_spelling, _DEPTH if self._has_outlines else 0)
        if tree.ANYTHING in outlines or len(outlines) > _MOST_ANCHORS:
            return None
        prefixes, where = write_group(Query(RESULT, union(map(self._parts_like, outlines))))
        return Select("DISTINCT ?result", where, "", prefixes)

    def _parts_like(self, outline: Pattern) -> Group:
        if isinstance(outline, tree.Exactly) and isinstance(outline.leaf, Symbol):
            return (Triple(RESULT, Var("holds"), Iri(outline.leaf.iri)),)
        return compile_plain(outline, namespace=self.namespaces[0]).steps

    def _candidates(self, pattern: Prepared) -> list[Formula]:
        if self._all_formulas is None:
            seeds = self._seeds(pattern)
            if seeds and (edges := self._subgraphs.around(seeds)) is not None:
                return self._read(edges, pattern.time_limit)
            self._all_formulas = self._read(self._subgraphs.everything(), pattern.time_limit)
        return self._all_formulas

    def _read(self, edges: list[Edge], time_limit: TimeLimit) -> list[Formula]:
        triples = as_triples(_in_time(_without_published(edges), time_limit))
        document = read_triples(
            filterfalse(_is_markup, triples), self._endpoint.name, original_places=True
        )
        known = set(map(str, self._problems))
        self._problems += [problem for problem in document.problems if str(problem) not in known]
        keys = {each: _order(each) for each in _in_time(document.formulas, time_limit)}
        return sorted(document.formulas, key=keys.__getitem__)


def _in_time(items: Iterable[T], time_limit: TimeLimit) -> Iterator[T]:
    for item in items:
        time_limit.check()
        yield item


def _order(formula: Formula) -> tuple[list[str], int, str, str]:
    """A stable order for hits, since a server may send the same rows in any order."""
    text = popcorn.dumps(formula.object)
    return formula.source.split("/"), formula.line or 0, formula.label, text


def _without_published(edges: list[Edge]) -> list[Edge]:
    """Remove published formulas, even half-sent ones, and the parts that no plain formula has."""
    below: dict[ResultTerm, list[ResultTerm]] = defaultdict(list)
    for edge in edges:
        below[edge.subject].append(edge.object)
    published = {edge.subject for edge in edges if edge.predicate == RECORD}
    pending = [node for node in below if node.value.startswith(FORMULA) and node not in published]
    kept = set(pending)
    for node in pending:
        parts = {part for part in below[node] if _is_ours(part)} - kept
        kept |= parts
        pending += parts
    return [e for e in edges if all(n in kept or not _is_ours(n) for n in (e.subject, e.object))]


def _is_markup(triple: pyoxigraph.Triple | pyoxigraph.Quad) -> bool:
    """No seed finds MathML in a literal. It is always left out, so that all searches agree."""
    value, is_part = triple.object, triple.predicate.value.startswith(_PART_PREDICATES)
    return isinstance(value, pyoxigraph.Literal) and not is_part and holds_formulas(value)


def _is_ours(term: ResultTerm) -> bool:
    return term.kind == "uri" and term.value.startswith((PART, FORMULA))


def _has_one_spelling(symbol: Symbol) -> bool:
    """Whether a graph can only write this symbol as its IRI, so that a query finds every use.

    The reader also accepts the literal `true` for `logic1:true`, and repairs some IRIs.
    """
    is_tidy = symbol.iri.isascii() and is_plain_iri(symbol.iri)
    return is_tidy and symbol.cd != "sbml" and symbol not in _BOOLEANS


def _links(namespace: str) -> list[str]:
    """The predicates that can say that a symbol is a formula."""
    meta = meta_namespace(namespace)
    return [meta + "example", meta + "formalProperty", OMSEARCH + "formula"]


def _nodes(namespace: str) -> str:
    return _any_of([namespace + name for name in _KINDS.split()])


def _any_of(predicates: list[str]) -> str:
    return " UNION ".join(f"{{ ?s <{predicate}> ?o }}" for predicate in predicates)


def _outside(variable: str, prefix: str) -> str:
    return f'FILTER (isBlank({variable}) || !STRSTARTS(STR({variable}), "{prefix}"))'
