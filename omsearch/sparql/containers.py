"""Ferré's container encoding, in which `f(a, b)` is `[ a f; rdf:_1 a; rdf:_2 b ]`.

A position is the predicate `rdf:_n` itself, and `number` reads the n from it.
"""

from collections.abc import Sequence, Set

from omsearch.formats.rdf.containers import terms
from omsearch.formats.rdf.literals import to_literal
from omsearch.formats.rdf.vocabulary import META, OMSEARCH, PART, RDFS, XSD
from omsearch.objects import (
    Application,
    Attribution,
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
from omsearch.sparql import numbers, runs
from omsearch.sparql.algebra import (
    TYPE,
    Either,
    Expression,
    Filter,
    Group,
    Guard,
    Iri,
    Literal,
    Not,
    PropertyPath,
    Same,
    Step,
    Term,
    Triple,
    Union,
    Values,
    Var,
    call,
    union,
    variables,
    walk,
)
from omsearch.sparql.encoding import RESULT, Encoding, Estimate, Estimator
from omsearch.sparql.passes.tidy import drop_echoes


def member(number: int) -> Iri:
    return Iri(f"{terms.MEMBER}{number}")


def _any_of(*iris: Iri) -> PropertyPath:
    return PropertyPath("|", iris)


_LABEL, _FORMULA = Iri(RDFS + "label"), Iri(OMSEARCH + "formula")
_HEADS = {kind: Iri(predicate) for kind, predicate in terms.HEADS.items()}
_TYPES = {kind: Iri(iri) for kind, iri in terms.TYPES.items()}
_LISTED = [member(number) for number in range(1, terms.LISTED_MEMBERS + 1)]
_CHILD = _any_of(*_HEADS.values(), *_LISTED, Iri(terms.ANY_MEMBER))
_BELOW, _STRICTLY_BELOW = PropertyPath("*", (_CHILD,)), PropertyPath("+", (_CHILD,))
_STARTS = _any_of(member(1), Iri(terms.ARITY))  # Every compound has one of these.
_STATES = _any_of(Iri(META + "example"), Iri(META + "formalProperty"), _FORMULA)
_ORDINARY, _GENERAL = [*map(Iri, terms.ORDINARY)], [*map(Iri, terms.GENERAL)]


def caveats(steps: Group) -> tuple[str, ...]:
    """Comments on what a query assumes of the graph."""
    if _CHILD not in walk(steps):
        return ()
    return (
        f"Members after rdf:_{terms.LISTED_MEMBERS} are reached through rdfs:member, so the graph",
        "must state that for them, as omsearch convert does, or the engine must infer it.",
    )


class ContainerEncoding(Encoding):
    selected = RESULT
    shares_equal_parts = False
    describing = frozenset([TYPE])  # `compound` always asks for members as well.
    nodeless = (Leaf,)
    passes = (drop_echoes,)

    def __init__(self, compares_nodes: bool) -> None:
        super().__init__()
        self.flat_paths = 0 if compares_nodes else 4  # As in `PlainEncoding`.

    # Where parts are.

    def any_part(self, node: Var) -> Group:
        typed = (Triple(node, _STARTS, self.fresh()), Triple(node, TYPE, self.fresh()))
        places = Union((typed, (self._stated(node),), self._held(node)))
        # Outside the UNION, because within one rdflib's filters do not see a node that is bound.
        tests = (self._not_ordinary(node), self._lacks(node, _FORMULA), _no_marker(node))
        return (Guard(node, (places, *tests)),)

    def inner_part(self, node: Var) -> Group:
        return (*self._held(node), Guard(node, (_no_marker(node),)))

    def whole_formula(self, node: Var, may_be_nodeless: bool) -> Group:
        top: Group = (Guard(node, self._compound(node)), Not(self._held(node)))
        leaf = (self._stated(node), self._lacks(node, _STARTS), self._lacks(node, _FORMULA))
        return union([top, leaf]) if may_be_nodeless else top

    def below(self, node: Var, part: Var, strictly: bool) -> Group:
        # The closure follows rdf:type, which also leads from a symbol to that symbol's classes.
        # So a part must be the child of a compound.
        parent = self.fresh("parent")
        is_child = (
            Triple(node, _BELOW, parent),
            Triple(parent, _CHILD, part),
            Triple(parent, _STARTS, self.fresh()),
        )
        is_part = (_no_marker(part), Either(((Same(node, part),), is_child)))
        return (Triple(node, _STRICTLY_BELOW if strictly else _BELOW, part), Guard(part, is_part))

    def _compound(self, node: Var) -> Group:
        starts = Triple(node, _STARTS, self.fresh())
        return (starts, Triple(node, TYPE, self.fresh()), self._not_ordinary(node))

    def _not_ordinary(self, node: Var) -> Step:
        """The node is no rdf:Bag, rdf:Seq or rdf:Alt."""
        kind = self.fresh("type")
        return Not((Triple(node, TYPE, kind), Filter(call("IN", kind, *_ORDINARY))))

    def _stated(self, node: Var) -> Step:
        """A link such as meta:example points to the node. Only so can a leaf be a formula."""
        return Triple(self.fresh(), _STATES, node)

    def _held(self, node: Var) -> Group:
        parent = self.fresh("parent")
        return (Triple(parent, _CHILD, node), *self._compound(parent))

    def _lacks(self, node: Var, predicate: Iri | PropertyPath) -> Step:
        return Not((Triple(node, predicate, self.fresh()),))

    # Leaves.

    def leaf(self, node: Var, leaf: Leaf) -> Group:
        term: Term
        match leaf:
            case Variable(name):
                return self._variable(node, Literal(name))
            case Float(number):
                return (*self.value(node, Float, node), Filter(numbers.is_float(node, number)))
            case Symbol():
                term = Iri(terms.symbol_iri(leaf))
            case Reference(href):
                term = Literal(href, terms.REFERENCE)
            case Foreign(content, encoding):
                term = Literal(content, terms.foreign_datatype(encoding))
            case _:
                assert isinstance(leaf, Integer | String | Bytes)
                text, datatype = to_literal(leaf)
                term = Literal(text, datatype.removeprefix(XSD))
        return (Same(node, term),)

    def value(self, node: Var, kind: type[Leaf], value: Var) -> Group:
        if kind is Variable:
            return self._variable(node, value)
        if kind is Symbol:
            is_named = call("&&", call("isIRI", node), call("!", _is_anonymous(node)))
            return (Filter(is_named), self._lacks(node, _STARTS))
        return (Filter(call("&&", call("isLiteral", node), numbers.is_a(node, kind))),)

    def value_variable(self, node: Var) -> Var:
        return node

    def _variable(self, node: Var, name: Term) -> Group:
        """A label alone does not make a variable, because symbols and compounds may have one."""
        return (Triple(node, _LABEL, name), Filter(_is_anonymous(node)), self._lacks(node, TYPE))

    def bare(self, node: Var, variable: Var) -> Group:
        unwrap = Triple(node, PropertyPath("*", (_HEADS[Attribution],)), variable)
        return (unwrap, *self._variable(variable, self.fresh("name")))

    # Compounds.

    def compound(
        self, node: Var, kind: type[Compound], head: Var | Symbol, items: Sequence[Var] | None
    ) -> Group:
        first = head if isinstance(head, Var) else Iri(terms.symbol_iri(head))
        steps: list[Step] = [Triple(node, TYPE, _TYPES[kind])] if kind in _TYPES else []
        members: list[Term] = [*(items or ())]
        if kind is Application and isinstance(first, Var):
            steps += [Triple(node, TYPE, first), _no_marker(first), self._not_ordinary(node)]
        elif kind in _HEADS:
            steps.append(Triple(node, _HEADS[kind], first))
        else:
            members.insert(0, first)
        steps += [Triple(node, member(number), each) for number, each in enumerate(members, 1)]
        if not members:  # A symbol may have a type as well.
            steps.append(Triple(node, _STARTS, self.fresh()))
        if items is not None:
            steps.append(self._lacks(node, member(len(members) + 1)))
        return tuple(steps)

    def argument(self, node: Var, slot: Var, item: Var) -> Group:
        is_member = call("STRSTARTS", call("STR", slot), Literal(terms.MEMBER))
        return (Triple(node, slot, item), Filter(is_member))

    def position(self, node: Var, position: Var, item: Var) -> Group:
        return self.argument(node, position, item)

    def number(self, position: Var) -> Expression:
        digits = call("STRAFTER", call("STR", position), Literal("#_"))
        return call(XSD + "integer", digits)

    def precedes(self, slot: Var, other: Var) -> Group:
        return (Filter(call("<", self.number(slot), self.number(other))),)

    def sequence(self, node: Var, items: Sequence[Var | None]) -> Group:
        return runs.in_order(self, node, items, member)

    def boundary(self, node: Var, position: Var) -> Group:
        at_start = (Values(position, (member(0),)),)
        return (Union((at_start, self.argument(node, position, self.fresh()))),)

    def arity(self, node: Var, arity: Var) -> Group:
        later = self.fresh("later")
        beyond = (*self.argument(node, later, self.fresh()), *self.precedes(arity, later))
        return (*self.boundary(node, arity), Not(beyond))

    def estimator(self, steps: Group) -> Estimator:
        return _estimate


def _no_marker(node: Var) -> Step:
    """Types such as omsearch:Binding are reached like operators, but are no parts."""
    return Filter(call("NOT IN", node, *_TYPES.values(), *_GENERAL))


def _is_anonymous(node: Var) -> Expression:
    """A blank node, or what `convert --canonical` makes of one."""
    is_canonical = call(
        "&&", call("isIRI", node), call("STRSTARTS", call("STR", node), Literal(PART))
    )
    return call("||", call("isBlank", node), is_canonical)


def _estimate(triple: Triple, bound: Set[Var]) -> Estimate:
    """Rough sizes that fit any corpus: there are no statistics of someone else's graph."""
    predicate, ends = triple.predicate, variables(triple.object)
    is_closure = isinstance(predicate, PropertyPath) and predicate.operator in "*+"
    reach = 10 if is_closure else 3 if isinstance(predicate, Var) else 1
    if variables(triple.subject) <= bound:
        return Estimate(0.3 if ends <= bound else reach, reach)
    if ends & bound:
        rows = 100 if predicate in (TYPE, _CHILD) else 1.2 * reach  # Operators have many parents.
    elif ends or triple.object in _TYPES.values():
        rows = 10_000 * reach
    else:
        rows = 100 * reach * (1 if predicate == TYPE else 2)
    return Estimate(rows, rows)
