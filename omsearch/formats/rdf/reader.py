"""A graph as a document: its formulas with their labels, and its content dictionaries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from pyoxigraph import Literal, NamedNode, Quad, Triple

from omsearch.documents import Definition, Dictionary, Document, Formula
from omsearch.errors import ReadError
from omsearch.formats.rdf.containers.decoder import ContainerDecoder
from omsearch.formats.rdf.declarations import GraphPlace, with_scopes
from omsearch.formats.rdf.graph import Graph, Term, iri_of
from omsearch.formats.rdf.markup import holds_formulas, read_markup
from omsearch.formats.rdf.vocabulary import (
    LABELS,
    MATH,
    META,
    OMSEARCH,
    OWL,
    OWN,
    PART,
    RDFS,
    ROLE_CLASSES,
    iri_symbol,
)
from omsearch.objects import OMObject, Symbol
from omsearch.scopes import Detail

_FMP, _EXAMPLE, _FORMULA = META + "formalProperty", META + "example", OMSEARCH + "formula"
_TITLES = {_FMP: "FMP", _EXAMPLE: "Example"}
_PROSE = {
    *(META + "description", META + "commentedProperty", RDFS + "label"),
    OWL + "annotatedTarget",
}
_ROLES = {iri: role for role, iri in ROLE_CLASSES.items()}


class _Top(NamedTuple):
    position: int
    node: Term
    holder: Term | None  # The node that has the label and the place.
    links: list[tuple[Term, str]]  # The subjects and predicates that point to the holder.
    is_markup: bool = False


def read_triples(
    triples: Iterable[Triple | Quad],
    source: str,
    *,
    original_places: bool = False,
    detail: Detail = Detail.FORMULAS,
) -> Document:
    """The formulas of a graph, in the order of the triples.

    Their source is `source`. With `original_places` it is the file and line that the graph records.
    """
    graph = Graph(triples)
    reader = _Reader(graph, source, original_places)
    reader.read_formulas()
    reader.document.dictionaries += reader.dictionaries()
    if detail == Detail.DECLARATIONS:
        reader.document.formulas = with_scopes(reader.document, graph, reader.origins, reader.below)
    return reader.document


class _Reader:
    def __init__(self, graph: Graph, source: str, original_places: bool) -> None:
        self.document = Document(source)
        self._graph = graph
        self._decoder = ContainerDecoder(graph)
        self.below = self._decoder.below
        self.origins: dict[int, GraphPlace] = {}  # By a formula's identity.
        self._original_places = original_places
        self._components = self._decoder.below(self._decoder.kinds)
        self._owned: dict[tuple[Term, str], list[Formula]] = defaultdict(list)
        self._links: dict[Term, list[tuple[Term, str]]] = defaultdict(list)
        self._owners: dict[Term, str] = {}
        for subject, predicate, value, _ in self._outer_triples():
            self._links[value].append((subject, predicate))

    def _outer_triples(self) -> Iterator[tuple[Term, str, Term, int]]:
        """The triples that are no part of any object."""
        for subject, properties in self._graph.nodes.items():
            is_inner = subject in self._components and not _is_symbol(subject)
            if not is_inner and subject not in self._decoder.kinds:
                for predicate, values in properties.items():
                    for value, position in values.items():
                        yield subject, predicate, value, position

    def _tops(self) -> Iterator[_Top]:
        for node in self._decoder.kinds:
            if node not in self._components and not self._is_declaration(node):
                yield _Top(self._graph.position(node), node, node, self._links[node])
        for subject, predicate, value, position in self._outer_triples():
            if predicate == _FORMULA and value not in self._decoder.kinds:
                yield _Top(position, value, subject, self._links[subject])
            elif isinstance(value, NamedNode) and value not in self._decoder.kinds:
                if predicate in _TITLES and not self._graph.values(value, _FORMULA):
                    yield _Top(position, value, None, [(subject, predicate)])
            elif (
                isinstance(value, Literal)
                and holds_formulas(value)
                and self._is_content(subject, predicate)
            ):
                yield _Top(position, value, subject, [(subject, predicate)], is_markup=True)

    def _is_declaration(self, node: Term) -> bool:
        """`ex:v a math:Variable` only declares a variable, unless it is called a formula."""
        if not _name(node) or MATH + "Variable" not in self._graph.types(node):
            return False
        is_formula = any(predicate in (*_TITLES, _FORMULA) for _, predicate in self._links[node])
        return self._decoder.kinds[node] == "Variable" and not is_formula

    def _is_content(self, subject: Term, predicate: str) -> bool:
        """Whether markup here is a formula. A CD's prose quotes it, and an OWL axiom repeats it."""
        if predicate == RDFS + "comment":
            return META + "Library" not in self._graph.types(subject)
        return predicate not in _PROSE and not predicate.startswith(OMSEARCH)

    def read_formulas(self) -> None:
        tops = sorted(self._tops(), key=lambda top: top.position)
        for top in tops:
            label = self._label(top)
            try:
                objects = self._objects(top, label)
            except ReadError as error:
                self._report(error.reason, label)
                if self._decoder.is_exhausted:
                    return
                continue
            formulas = [Formula(obj, *self._place(top), label) for obj in objects]
            self.document.formulas += formulas
            said = [predicate for _, predicate in top.links] if top.is_markup else []
            self.origins |= dict.fromkeys(map(id, formulas), GraphPlace(top.node, top.holder, said))
            for link in top.links:
                self._owned[link] += formulas
        for fault in self._decoder.cycles([top.node for top in tops]):
            self._report(fault.reason)

    def _objects(self, top: _Top, label: str) -> list[OMObject]:
        if not (isinstance(node := top.node, Literal) and top.is_markup):
            return [self._decoder.formula(node)]
        inner = read_markup(node)
        for problem in inner.problems:
            self._report(problem.reason, label, type(problem))
        objects = [formula.object for formula in inner.formulas]
        # Each literal may have references of its own, so the file pays for what they add.
        self._decoder.spend(max(0, sum(obj.size for obj in objects) - len(node.value)))
        return objects

    def _report(self, reason: str, label: str = "", kind: type[ReadError] = ReadError) -> None:
        reason = f"{label}: {reason}" if label else reason
        self.document.problems.append(kind(reason, self.document.source))

    def _stated(self, top: _Top, predicate: str) -> str:
        texts = [] if top.holder is None else self._graph.texts(top.holder, predicate)
        return texts[0] if texts else ""

    def _place(self, top: _Top) -> tuple[str, int | None]:
        if not self._original_places:
            return self.document.source, None
        line = self._stated(top, OMSEARCH + "line")
        source = self._stated(top, OMSEARCH + "source") or self.document.source
        return source, int(line) if line.isdecimal() and len(line) < 20 else None

    def _label(self, top: _Top) -> str:
        for predicate in LABELS:
            if stated := self._stated(top, predicate):
                return stated
        for subject, predicate in top.links:
            if predicate in _TITLES and isinstance(subject, NamedNode):
                symbol = _symbol(subject)
                name = f"{symbol.cd}:{symbol.name}" if symbol.cd else symbol.iri
                return f"{_TITLES[predicate]} of {name}"
        return "" if top.holder is None else self._nearest_name(top.holder)

    def _nearest_name(self, node: Term) -> str:
        """The IRI of a node, or else of the resource that leads to it, perhaps through a list."""
        passed: set[Term] = set()
        while not (_name(node) or node in self._owners or node in passed) and self._links[node]:
            passed.add(node)
            subjects = [subject for subject, _ in self._links[node]]
            node = next(filter(_name, subjects), subjects[0])
        name = _name(node) or self._owners.get(node, "")
        self._owners.update(dict.fromkeys(passed, name))
        return name

    def dictionaries(self) -> Iterator[Dictionary]:
        for node in self._graph.nodes:
            if isinstance(node, NamedNode) and META + "Library" in self._graph.types(node):
                base, _, name = _symbol(node).iri.rstrip("#/").rpartition("/")
                comments = tuple(self._graph.texts(node, RDFS + "comment"))
                definitions = tuple(
                    self._definition(subject)
                    for subject, predicate in self._links[node]
                    if predicate == RDFS + "isDefinedBy" and isinstance(subject, NamedNode)
                )
                yield Dictionary(
                    unquote(name), base, self._description(node), comments, definitions
                )

    def _definition(self, node: NamedNode) -> Definition:
        return Definition(
            _symbol(node),
            next((_ROLES[iri] for iri in self._graph.types(node) if iri in _ROLES), ""),
            self._description(node),
            tuple(self._graph.texts(node, META + "commentedProperty")),
            tuple(self._owned[node, _FMP]),
            tuple(self._owned[node, _EXAMPLE]),
        )

    def _description(self, node: Term) -> str:
        return "\n\n".join(self._graph.texts(node, META + "description"))


def _symbol(node: NamedNode) -> Symbol:
    return iri_symbol(iri_of(node))


def _is_symbol(node: Term) -> bool:
    return isinstance(node, NamedNode) and not node.value.startswith(PART)


def _name(node: Term) -> str:
    """A node's IRI, unless it is blank or omsearch made it up."""
    return iri_of(node) if isinstance(node, NamedNode) and not node.value.startswith(OWN) else ""
