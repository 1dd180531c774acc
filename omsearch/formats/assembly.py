"""Building objects from a graph of nodes, which may be deep, shared, broken or circular."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Generic, TypeVar

from omsearch.errors import LimitError, ReadError
from omsearch.limits import MAX_PARTS, MAX_SHARING_GROWTH, check_written_parts
from omsearch.objects import Compound, OMObject

_CHARACTERS_PER_PART = 100

Node = TypeVar("Node", bound=Hashable)
Recipe = tuple[type[Compound] | None, Sequence[Node]]
"""A compound's class and its children. With None, the node is an alias of its only child."""
_OpenNodes = dict[Node, tuple[Recipe[Node], Iterator[Node]]]  # Outermost first; the children to do.


class Assembler(ABC, Generic[Node]):
    """Builds each node once, without recursion. A subclass says what the nodes mean."""

    def __init__(self, size: int) -> None:
        """`size` is the number of nodes or triples in the input."""
        self._allowance = MAX_PARTS + MAX_SHARING_GROWTH * size
        self._built: dict[Node, OMObject] = {}
        self._built_before = 0  # How many of these belong to earlier formulas.
        self._weights: dict[Node, int] = {}  # In parts; a long text counts as several.
        self._failed: dict[Node, ReadError] = {}

    @abstractmethod
    def interpret(self, node: Node) -> OMObject | Recipe[Node]:
        """The node's object if it is a leaf, else its recipe. Raises ReadError if it is broken."""

    @abstractmethod
    def name(self, node: Node) -> str:
        """The name of a node in error messages."""

    @property
    def is_exhausted(self) -> bool:
        return self._allowance < 0

    def spend(self, parts: int) -> None:
        """Charge parts to the file's allowance, so that sharing cannot expand without bound."""
        self._allowance -= parts
        if self.is_exhausted:
            raise ReadError("shared parts expand to too much; the rest of the file is left out")

    def formula(self, top: Node) -> OMObject:
        """Raises a ReadError, with no place, for the first broken node at or below `top`."""
        open_nodes: _OpenNodes[Node] = {}
        self._built_before = len(self._built)
        try:
            self._enter(top, open_nodes)
            while open_nodes:
                self._advance(open_nodes)
        except (ReadError, LimitError) as error:
            failure = error if isinstance(error, ReadError) else ReadError(str(error))
            self._failed.update(dict.fromkeys(open_nodes, failure))
            raise failure.with_traceback(None) from None
        self.spend(self._weights[top])
        return self._built[top]

    def _enter(self, node: Node, open_nodes: _OpenNodes[Node]) -> None:
        if node in self._built:
            return
        if node in self._failed:
            raise self._failed[node]
        if node in open_nodes:
            raise ReadError(f"{self.name(node)} is a part of itself: a formula cannot be a cycle")
        check_written_parts(len(self._built) - self._built_before)
        meaning = self.interpret(node)
        if isinstance(meaning, OMObject):
            extra = len(repr(meaning)) // _CHARACTERS_PER_PART
            self._built[node], self._weights[node] = meaning, 1 + extra
            self._allowance += MAX_SHARING_GROWTH * extra
        else:
            open_nodes[node] = meaning, iter(meaning[1])

    def _advance(self, open_nodes: _OpenNodes[Node]) -> None:
        node, ((kind, children), remaining) = next(reversed(open_nodes.items()))
        for child in remaining:
            self._enter(child, open_nodes)
            if child not in self._built:
                return
        parts = [self._built[child] for child in children]
        self._built[node] = kind.from_children(parts) if kind else parts[0]
        self._weights[node] = bool(kind) + sum([self._weights[child] for child in children])
        open_nodes.popitem()
