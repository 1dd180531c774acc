"""Plain OpenMath-RDF, as anyone may have written it."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence, Set

from omsearch.formats.rdf.vocabulary import OMSEARCH, RDF, meta_namespace, symbol_iri
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Bytes,
    Compound,
    Float,
    Foreign,
    Integer,
    Leaf,
    Reference,
    String,
    Symbol,
    Variable,
)
from omsearch.sparql import numbers
from omsearch.sparql.algebra import (
    FIRST,
    NIL,
    REST,
    TYPE,
    Collection,
    Either,
    Filter,
    Group,
    Guard,
    Iri,
    Length,
    Literal,
    Not,
    PropertyPath,
    Same,
    Step,
    Term,
    Triple,
    Union,
    Var,
    call,
    exists,
    union,
    variables,
    walk,
)
from omsearch.sparql.encoding import RESULT, Encoding, Estimate, Estimator
from omsearch.sparql.passes.tidy import drop_echoes

LIST = Iri(RDF + "List")
ANY_REST = PropertyPath("*", (REST,))


class PlainEncoding(Encoding):
    selected = RESULT
    shares_equal_parts = False
    passes = (drop_echoes,)
    counts_from_last = True  # A list is easiest to count from a cell to its end.

    def __init__(self, namespace: str, compares_nodes: bool) -> None:
        super().__init__()
        # If the query compares nodes, always split it up with EXISTS. Given one flat join, an
        # engine may start by pairing all parts that share a child.
        self.flat_paths = 0 if compares_nodes else 4
        self._namespace = namespace
        self._argument_lists: dict[Var, Var] = defaultdict(lambda: self.fresh("list"))
        self._kinds = self._any_of("operator binder target symbol name value")
        direct = self._any_of("operator binder body target symbol attributeKey attributeValue")
        lists = self._any_of("arguments variables")
        self._component = PropertyPath("|", (*direct.operands, *lists.operands, FIRST, REST))
        self._holds = PropertyPath(
            "|", (*direct.operands, PropertyPath("/", (lists, ANY_REST, FIRST)))
        )
        self.describing = frozenset(iri for iri in self._kinds.operands if isinstance(iri, Iri))

    def _math(self, name: str) -> Iri:
        return Iri(self._namespace + name)

    def _any_of(self, names: str) -> PropertyPath:
        return PropertyPath("|", tuple(self._math(name) for name in names.split()))

    def _has(self, node: Term, name: str, value: Term | Collection) -> Triple:
        return Triple(node, self._math(name), value)

    def _is_a(self, node: Term, name: str) -> Triple:
        return Triple(node, TYPE, self._math(name))

    # Where parts are.

    def any_part(self, node: Var) -> Group:
        places = [(self._described(node),), (self._stated(node),), (self._held(node),)]
        return (Guard(node, (Union(tuple(places)), self._no_pair(node))),)

    def inner_part(self, node: Var) -> Group:
        return (self._held(node), Guard(node, (self._no_pair(node),)))

    def whole_formula(self, node: Var, may_be_nodeless: bool) -> Group:
        top: Group = (Guard(node, (self._described(node),)), Not((self._held(node),)))
        bare_symbol = (self._stated(node), *self.value(node, Symbol, self.fresh()))
        return union([top, bare_symbol]) if may_be_nodeless else top

    def below(self, node: Var, part: Var, strictly: bool) -> Group:
        closure = PropertyPath("+" if strictly else "*", (self._component,))
        return (
            Triple(node, closure, part),
            Guard(part, (self._no_cell(part), self._no_pair(part))),
        )

    def _described(self, node: Var) -> Triple:
        return Triple(node, self._kinds, self.fresh())

    def _stated(self, node: Var) -> Triple:
        """A link such as meta:example points to the node. Only so can a symbol be a formula."""
        meta = meta_namespace(self._namespace)
        links = (Iri(meta + "example"), Iri(meta + "formalProperty"), Iri(OMSEARCH + "formula"))
        return Triple(self.fresh(), PropertyPath("|", links), node)

    def _held(self, node: Var) -> Triple:
        return Triple(self.fresh(), self._holds, node)

    def _no_cell(self, node: Var) -> Step:
        """The node is no list cell. The path to descendants passes through those too."""
        cells: list[Step] = [
            Same(node, NIL),
            Triple(node, FIRST, self.fresh()),
            Triple(node, TYPE, LIST),
        ]
        return Not((Either(tuple((cell,) for cell in cells)),))

    def _no_pair(self, node: Var) -> Step:
        """The node is no attribution pair or target of a reference, which only look like parts."""
        reference = self.fresh("reference")
        referred = (self._has(reference, "target", node), self._is_a(reference, "Reference"))
        return Not((Either(((self._has(node, "attributeKey", self.fresh()),), referred)),))

    # Leaves.

    def leaf(self, node: Var, leaf: Leaf) -> Group:
        value = self.fresh("value") if isinstance(leaf, Float | Foreign | Reference) else node
        match leaf:
            case Symbol():
                return (Same(node, Iri(symbol_iri(leaf))),)
            case Variable(name):
                return (self._has(node, "name", Literal(name)),)
            case Integer(number):
                return (self._has(node, "value", numbers.literal(number)),)
            case Float(number):
                return (*self.value(node, Float, value), Filter(numbers.is_float(value, number)))
            case String(text):
                return (self._has(node, "value", Literal(text)), self._is_a(node, "Literal"))
            case Bytes(data):
                return (
                    self._has(node, "value", Literal(b64encode(data).decode(), "base64Binary")),
                )
            case Reference(href):
                target = self._has(node, "target", value)
                return (target, self._is_a(node, "Reference"), _reads(value, href))
        assert isinstance(leaf, Foreign)
        other = self.fresh("encoding")
        encoding: Step = self._has(node, "encoding", Literal(leaf.encoding))
        if not leaf.encoding:
            encoding = Not(
                (self._has(node, "encoding", other), Filter(call("!=", other, Literal(""))))
            )
        content = self._has(node, "value", value)
        return (content, self._is_a(node, "Foreign"), encoding, _reads(value, leaf.content))

    def value(self, node: Var, kind: type[Leaf], value: Var) -> Group:
        if kind is Variable:
            return (self._has(node, "name", value),)
        if kind is Symbol:
            return (Filter(call("isIRI", node)), Not((self._described(node),)))
        no_foreign = [self._is_a(node, "Literal")] if kind is String else []
        return (self._has(node, "value", value), *no_foreign, Filter(numbers.is_a(value, kind)))

    def bare(self, node: Var, variable: Var) -> Group:
        unwrap = Triple(node, PropertyPath("*", (self._math("target"),)), variable)
        return (unwrap, self._has(variable, "name", self.fresh()))

    # Compounds.

    def compound(
        self, node: Var, kind: type[Compound], head: Var | Symbol, items: Sequence[Var] | None
    ) -> Group:
        first = head if isinstance(head, Var) else Iri(symbol_iri(head))
        if kind is Binding:
            assert items
            *bound, body = items
            listed = self._list(node, "variables", bound)
            return (self._has(node, "binder", first), listed, self._has(node, "body", body))
        if kind is Attribution:
            return (self._has(node, "target", first), *self._pairs(node, items or ()))
        applies = self._has(node, "operator" if kind is Application else "symbol", first)
        return (applies,) if items is None else (applies, self._list(node, "arguments", items))

    def _pairs(self, node: Var, items: Sequence[Var]) -> Group:
        pairs = [self.fresh("pair") for _ in items[::2]]
        steps = [self._is_a(node, "Attribution"), self._list(node, "arguments", pairs)]
        for pair, key, value in zip(pairs, items[::2], items[1::2], strict=True):
            steps += [
                self._has(pair, "attributeKey", key),
                self._has(pair, "attributeValue", value),
            ]
        return tuple(steps)

    def _list(self, node: Var, name: str, items: Sequence[Var]) -> Step:
        if items:
            return self._has(node, name, Collection(tuple(items)))
        # An empty list may be rdf:nil, a node with no rdf:first, or missing.
        return Not((Triple(node, PropertyPath("/", (self._math(name), FIRST)), self.fresh()),))

    def argument(self, node: Var, slot: Var, item: Var) -> Group:
        return (*self._tail(node, slot), Triple(slot, FIRST, item))

    def precedes(self, slot: Var, other: Var) -> Group:
        return (exists(Triple(slot, PropertyPath("+", (REST,)), other)),)

    def _tail(self, node: Var, cell: Var) -> Group:
        start = self._argument_lists[node]
        return (self._has(node, "arguments", start), Triple(start, ANY_REST, cell))

    def sequence(self, node: Var, items: Sequence[Var | None]) -> Group:
        if not any(items):
            return ()
        cell = self.fresh("list")
        steps: list[Step] = [self._has(node, "arguments", cell)]
        for item in items:
            following = self.fresh("cell")
            if item is None:
                steps.append(Triple(cell, ANY_REST, following))
            else:
                steps += [Triple(cell, FIRST, item), Triple(cell, REST, following)]
            cell = following
        return tuple(steps[:-1]) if items[-1] is None else (*steps, Same(cell, NIL))

    def position(self, node: Var, position: Var, item: Var) -> Group:
        cell = self.fresh("cell")
        return (*self.argument(node, cell, item), Length(cell, position))

    def boundary(self, node: Var, position: Var) -> Group:
        cell = self.fresh("cell")
        return (*self._tail(node, cell), Length(cell, position))

    def arity(self, node: Var, arity: Var) -> Group:
        start = self._argument_lists[node]
        return (self._has(node, "arguments", start), Length(start, arity))

    def estimator(self, steps: Group) -> Estimator:
        return _estimate


def _reads(term: Var, text: str) -> Filter:
    return Filter(call("=", call("STR", term), Literal(text)))


def _estimate(triple: Triple, bound: Set[Var]) -> Estimate:
    """Rough sizes that fit any corpus: there are no statistics of someone else's graph."""
    repeats = [
        p for p in walk(triple.predicate) if isinstance(p, PropertyPath) and p.operator in "*+"
    ]
    reach = 1 if not repeats else 10 if isinstance(repeats[0].operands[0], PropertyPath) else 2
    ends = variables(triple.object)
    if variables(triple.subject) <= bound:
        return Estimate(0.3 if ends <= bound else reach, reach)
    if ends & bound:
        is_head = isinstance(triple.predicate, Iri) and triple.predicate.value.endswith("#operator")
        rows = 100 if is_head else 1.2 * reach  # Few operators are shared by very many parts.
    elif ends or triple.predicate == TYPE or isinstance(triple.object, Collection):
        rows = 10_000 * reach
    else:
        rows = 100 * reach
    return Estimate(rows, rows)
