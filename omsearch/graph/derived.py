"""The derived graph: formulas laid out for searching, with equal parts as one node."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count

from pyoxigraph import Literal

from omsearch.formats.rdf.vocabulary import XSD
from omsearch.graph import keys
from omsearch.limits import allow_deep_recursion
from omsearch.numerals import format_integer
from omsearch.objects import (
    Attribution,
    Binding,
    Compound,
    Float,
    Integer,
    Leaf,
    OMObject,
    String,
    Symbol,
    Variable,
)


class _Node:
    __slots__ = ("children", "features", "is_keyed", "term", "token")

    def __init__(
        self, term: str, token: str, children: Sequence["_Node"] = (), features: Sequence[str] = ()
    ) -> None:
        self.term = term  # As N-Triples writes it.
        self.token = token  # Of the leaf, or of the compound's shape.
        self.is_keyed = keys.is_keyed(token)
        self.children = children
        self.features = features  # The tokens of its shape and keys.


NameNode = Callable[[tuple[str, ...]], str]
"""Gives the term for a new compound, from its shape and the terms of its children."""


def numbered_nodes() -> NameNode:
    """Short blank nodes: Oxigraph stores them in half the space of hashes."""
    numbers = count()
    return lambda content: f"_:n{next(numbers)}"


class DerivedGraph:
    """Turns formulas into N-Triples, describing each distinct part once."""

    def __init__(self, name_node: NameNode | None = None) -> None:
        self._name_node = name_node or numbered_nodes()
        self._leaves: dict[OMObject, _Node] = {}
        self._compounds: dict[tuple[object, ...], _Node] = {}
        self._forms: dict[str, list[str]] = {}
        self._bound: set[_Node] = set()
        self._edges: list[str] = []
        self._lines: list[str] = []

    def add(self, formula: str, obj: OMObject) -> list[str]:
        """The N-Triples lines for `obj`, whose node is `formula`. The link to its root is last."""
        allow_deep_recursion()
        self._lines = lines = []
        parts: dict[_Node, None] = {}
        [root] = self._nodes([obj], parts)
        features = {feature: None for node in parts for feature in node.features}
        part, has = f"{formula} <{keys.PART}> ", f"{formula} <{keys.HAS}> <{keys.TOKEN}"
        lines += [f"{part}{node.term} .\n" for node in parts]
        lines += [f"{has}{feature}> .\n" for feature in features]
        lines.append(f"{formula} <{keys.ROOT}> {root.term} .\n")
        return lines

    def counts(self) -> Counter[str]:
        """By token: how many nodes have each shape, form or key, or each leaf as a child."""
        nodes = self._compounds.values()
        counts = Counter([feature for node in nodes for feature in node.features])
        counts.update([c.token for node in nodes for c in node.children if not c.children])
        for shape, forms in self._forms.items():
            counts.update(dict.fromkeys(forms, counts[shape]))
        return counts

    def _nodes(self, objects: Sequence[OMObject], parts: dict[_Node, None]) -> list[_Node]:
        nodes = []
        for obj in objects:
            if obj.children:
                children = self._nodes(obj.children, parts)
                content = (type(obj), *children)
                if (node := self._compounds.get(content)) is None:
                    node = self._compounds[content] = self._new_compound(obj, children)
            elif (node := self._leaves.get(obj)) is None:
                node = self._leaves[obj] = self._new_leaf(obj)
            parts[node] = None
            nodes.append(node)
        return nodes

    def _new_leaf(self, leaf: OMObject) -> _Node:
        assert isinstance(leaf, Leaf)
        token = keys.leaf_token(leaf)
        term = _term(token)
        if value := _value(leaf):
            self._lines.append(f"{term} <{keys.VALUE_OF[type(leaf)]}> {value} .\n")
        return _Node(term, token)

    def _new_compound(self, obj: OMObject, children: list[_Node]) -> _Node:
        assert isinstance(obj, Compound)
        arity = len(children) - 1
        head = children[0].token if type(obj.children[0]) is Symbol else None
        shape = keys.shape_token(type(obj), head, arity)
        if shape not in self._forms:
            self._describe_shape(shape, type(obj), head, arity)
        if type(obj) is Binding:
            for variable, node in zip(obj.variables, children[1:-1], strict=True):
                self._describe_bound(variable, node)

        content = (shape, *[child.term for child in children])
        term, lines, edges = self._name_node(content), self._lines, self._edges
        for position, child in enumerate(children):
            lines.append(f"{term} {edges[position]} {child.term} .\n")
        lines.append(f"{term} <{keys.SHAPE}> <{keys.TOKEN}{shape}> .\n")
        key_tokens = _keys(shape, children) if arity <= keys.KEYED_ARITY else []
        for key in key_tokens:
            lines.append(f"{term} <{keys.KEY}> <{keys.TOKEN}{key}> .\n")
        return _Node(term, shape, children, [shape, *key_tokens])

    def _describe_shape(
        self, shape: str, kind: type[Compound], head: str | None, arity: int
    ) -> None:
        forms = [keys.form_token(kind, None, None), keys.form_token(kind, None, arity)]
        if head:
            forms.append(keys.form_token(kind, head, None))
        self._forms[shape] = forms
        self._lines += [f"{_term(shape)} <{keys.FITS}> {_term(form)} .\n" for form in forms]
        self._lines.append(f"{_term(shape)} <{keys.ARITY}> {Literal(arity)} .\n")
        for position in range(len(self._edges), arity + 1):
            self._edges.append(f"<{keys.child(position)}>")
            self._lines.append(f"{self._edges[-1]} <{keys.POSITION}> {Literal(position)} .\n")

    def _describe_bound(self, variable: OMObject, node: _Node) -> None:
        layers = [node]
        while isinstance(variable, Attribution):
            variable = variable.target
            layers.append(layers[-1].children[0])
        if isinstance(variable, Variable) and node not in self._bound:
            self._bound.add(node)
            self._lines += [f"{each.term} <{keys.BARE}> {layers[-1].term} .\n" for each in layers]


def _keys(shape: str, children: Sequence[_Node]) -> list[str]:
    found, below = [], list(children[1:])
    for position, child in enumerate(children[1:], 1):
        below += child.children[1 : keys.KEYED_ARITY + 1]
        if child.is_keyed:
            found.append(keys.child_key(shape, position, child.token))
    if len(set(below)) < len(below):
        found += _equality_keys(shape, children)
    return found


def _equality_keys(shape: str, children: Sequence[_Node]) -> Iterator[str]:
    slots = defaultdict(list)
    for position, child in enumerate(children[1:], 1):
        slots[child].append((position, str(position)))
        if len(child.children) <= keys.KEYED_ARITY + 1:
            for inner, grandchild in enumerate(child.children[1:], 1):
                slots[grandchild].append((position, keys.grandchild(position, child.token, inner)))
    for equal in slots.values():
        for (left_child, left), (right_child, right) in combinations(equal, 2):
            if left_child != right_child:  # Two slots within one child are in that child's keys.
                yield keys.equality_key(shape, left, right)


def _term(token: str) -> str:
    return f"<{keys.TOKEN}{token}>"


def _value(leaf: Leaf) -> str | None:
    match leaf:
        case Variable(name):
            return str(Literal(name))
        case Symbol():
            return str(Literal(leaf.cd))
        case Integer(value):
            return f'"{format_integer(value)}"^^<{XSD}integer>'
        case Float(value):
            return str(Literal(value))
        case String(text):
            return str(Literal(len(text)))
    return None
