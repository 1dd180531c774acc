"""The key of a shape: a digest of the normal form, written without its variables' names.

Unordered operands are sorted by their texts. A bound variable is written as its place among the
bound variables around it, and a free one that occurs once as `_`. So only the free variables that
are repeated need numbers, in an order that does not depend on their names. Usually the places in
which they occur tell them apart. If not, the formula is ordered as a graph.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from hashlib import blake2b
from typing import Any
from zlib import crc32

from omsearch.errors import LimitError
from omsearch.limits import allow_deep_recursion
from omsearch.normal.operators import COMMUTATIVE
from omsearch.normal.rules import SUBSCRIPT
from omsearch.normal.shapes.graphs import canonical_order
from omsearch.normal.shapes.variables import bound_by, is_variable
from omsearch.objects import Application, Binding, OMObject, Symbol, Variable

_KEY_BYTES = 16
_QUICK_STEPS_PER_PART = 50
_FREE = b"_"
_LONGEST_TEXT = 400  # A longer one is replaced by its digest, or deep formulas would take long.
_UNORDERED = frozenset(operator.iri for operator in COMMUTATIVE)
_UNORDERED_START = b"{"

# A part is a plain tuple, for speed: its text with `_` for every free variable, how that text
# starts, and its children. A free variable has its identity in the second place.
_Node = tuple[bytes, Any, "list[_Node] | tuple[()]"]


def shape_key(normal_form: OMObject, step: Callable[[int], None] = lambda steps: None) -> bytes:
    """`step` is told of the work on a symmetric formula, and may raise an error to end it."""
    allow_deep_recursion()
    reader = _Reader()
    top = reader.read(normal_form, {}, 0)
    repeated = [variable for variable, uses in reader.uses.items() if uses > 1]
    if len(repeated) > 1:
        places = _places(top)
        repeated.sort(key=places.__getitem__)
        if len({places[variable] for variable in repeated}) < len(repeated):
            repeated = _ordered_as_graph(top, {each: places[each] for each in repeated}, step)
    numbers = {variable: b"$%d" % number for number, variable in enumerate(repeated)}
    return _digest(_numbered(top, numbers) if numbers else top[0])


def quick_shape_key(normal_form: OMObject) -> bytes | None:
    """The key, or None if finding it would hold up the building of an index."""
    steps_left = _QUICK_STEPS_PER_PART * normal_form.size

    def step(steps: int) -> None:
        nonlocal steps_left
        if (steps_left := steps_left - steps) < 0:
            raise LimitError("too many steps")

    try:
        return shape_key(normal_form, step)
    except LimitError:
        return None


class _Reader:
    def __init__(self) -> None:
        self.uses: defaultdict[object, int] = defaultdict(int)  # Of each free variable.

    def read(self, part: OMObject, bound: Mapping[OMObject, bytes], depth: int) -> _Node:
        """`depth` counts the bound variables around the part, even those that are hidden."""
        if bound and part in bound:
            return bound[part], None, ()
        if type(part) is Variable:
            self.uses[part.name] += 1
            return _FREE, part.name, ()
        if not part.children:
            return _leaf_text(part), None, ()
        head = part.children[0]
        if type(part) is Application and type(head) is Symbol:
            if head.iri == SUBSCRIPT.iri and is_variable(part, bound):
                self.uses[part] += 1
                return _FREE, part, ()
            start, children = _start_for(head.iri), []
        else:
            start, children = type(part).__name__.encode(), [self.read(head, bound, depth)]
        if type(part) is Binding:
            own = bound_by(part)
            bound = {**bound, **{each: b"^%d" % n for n, each in enumerate(own, depth)}}
            depth += len(own)
        for child in part.children[1:]:
            if type(child) is Variable and not bound:  # As above, without the cost of a call.
                self.uses[child.name] += 1
                children.append((_FREE, child.name, ()))
            else:
                children.append(self.read(child, bound, depth))
        return _text(start, [child[0] for child in children]), start, children


@lru_cache(maxsize=4_096)
def _start_for(operator: str) -> bytes:
    return (_UNORDERED_START if operator in _UNORDERED else b"@") + _leaf_text(Symbol(operator))


@lru_cache(maxsize=8_192)
def _leaf_text(leaf: OMObject) -> bytes:
    return b"#" + _digest(ascii(leaf).encode())


def _is_unordered(start: bytes) -> bool:
    return start[:1] == _UNORDERED_START


def _text(start: bytes, children: list[bytes]) -> bytes:
    if start[:1] == _UNORDERED_START:
        children.sort()
    text = b"%b(%b)" % (start, b",".join(children))
    return text if len(text) <= _LONGEST_TEXT else b"&" + _digest(text)


def _digest(text: bytes) -> bytes:
    return blake2b(text, digest_size=_KEY_BYTES).digest()


def _numbered(node: _Node, numbers: Mapping[object, bytes]) -> bytes:
    text, start, children = node
    if not children:
        return numbers.get(start, text)
    return _text(start, [_numbered(child, numbers) for child in children])


def _places(top: _Node) -> Mapping[object, int]:
    """For each free variable, a checksum of the paths to it. A collision only costs time."""
    places: defaultdict[object, int] = defaultdict(int)
    pending = [(top, 0)]
    for (text, start, children), path in pending:
        path, stride = crc32(text, path), not _is_unordered(start)
        for child in children:
            path += stride
            if child[2]:
                pending.append((child, path))
            else:
                places[child[1]] += path * path
    return places


def _ordered_as_graph(
    top: _Node, places: Mapping[object, int], step: Callable[[int], None]
) -> list[object]:
    """The vertices are the repeated variables, and the parts that have one below them."""
    variables = list(places)
    vertices = {variable: vertex for vertex, variable in enumerate(variables)}
    kinds: list[tuple[bytes, int]] = [(_FREE, place) for place in places.values()]
    edges: list[list[tuple[int, int]]] = [[] for _ in variables]

    def vertex_for(node: _Node) -> int | None:
        text, start, children = node
        if not children:
            return vertices.get(start)
        below = [(at, vertex_for(child)) for at, child in enumerate(children, 2)]
        own = [(1 if _is_unordered(start) else at, v) for at, v in below if v is not None]
        if not own:
            return None
        for label, child in own:
            edges[child].append((-label, len(edges)))
        edges.append(own)
        kinds.append((text, 0))
        return len(edges) - 1

    vertex_for(top)
    colours = {kind: colour for colour, kind in enumerate(sorted(set(kinds)))}
    order = canonical_order([colours[kind] for kind in kinds], edges, step)
    return [variables[vertex] for vertex in order if vertex < len(variables)]
