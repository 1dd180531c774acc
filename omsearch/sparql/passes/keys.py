"""Ask for keys, and drop the triples that they imply. Preserves the outer variables' values.

A key is a precomputed fact about a node, such as "its second child is a sum". For example,
`? * ?s / (? + ?s)` needs three shapes and four edges, but a single key implies them all.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from itertools import combinations
from typing import NamedTuple

from omsearch.graph import keys
from omsearch.sparql.algebra import Group, Iri, Step, Term, Triple, Var, uses
from omsearch.sparql.derived_terms import FITS, KEY, SHAPE, child_position, named, token_of


class _Slot(NamedTuple):
    """A child or grandchild, as an equality key names it."""

    name: str
    position: int  # Of the child that it is, or is in.
    edge: Triple


def use_keys(steps: Group, outside: Set[Var]) -> Group:
    planner = _KeyFinder(steps)
    return planner.without_loose_edges((*planner.find_keys(), *steps), outside)


class _KeyFinder:
    def __init__(self, steps: Group) -> None:
        self._implied: set[Step] = set()
        self._shapes: dict[object, tuple[str, Triple]] = {}
        self._edges: dict[Term, list[tuple[int, Triple]]] = defaultdict(list)
        self._arities: dict[Term, int] = {}
        triples = [step for step in steps if isinstance(step, Triple)]
        forms = {t.subject: t.object for t in triples if t.predicate == FITS}
        for triple in triples:
            if (position := child_position(triple.predicate)) is not None:
                self._edges[triple.subject].append((position, triple))
            elif triple.predicate == SHAPE:
                self._note_shape(triple, forms)
        for edges in self._edges.values():
            edges.sort(key=lambda edge: edge[0])

    def _note_shape(self, triple: Triple, forms: Mapping[Term, object]) -> None:
        shape = triple.object
        if isinstance(shape, Iri):
            self._shapes[triple.subject] = (token_of(shape), triple)
        described = forms.get(shape) if isinstance(shape, Var) else shape
        if isinstance(described, Iri) and (arity := keys.arity_of(token_of(described))) is not None:
            self._arities[triple.subject] = min(arity, self._arities.get(triple.subject, arity))

    def find_keys(self) -> list[Triple]:
        found = []
        for _, triple in self._shapes.values():
            if self._arities[triple.subject] <= keys.KEYED_ARITY:
                for key in self._keys_of(triple.subject):
                    found.append(Triple(triple.subject, KEY, named(key)))
                    self._implied.add(triple)
        return found

    def _keys_of(self, node: Term) -> Iterator[str]:
        shape, covered = self._shapes[node][0], set()
        for left, right in combinations(self._slots(node), 2):
            equal = left.edge.object == right.edge.object and left.position != right.position
            if equal and left.edge != right.edge and not {left.edge, right.edge} & self._implied:
                yield keys.equality_key(shape, left.name, right.name)
                self._implied.add(right.edge)
                covered |= {slot.position for slot in (left, right) if slot.edge.subject != node}
        for position, edge in self._arguments(node):
            if isinstance(edge.object, Iri):
                token, implied = token_of(edge.object), edge
            elif edge.object in self._shapes:
                token, implied = self._shapes[edge.object]
            else:
                continue
            if keys.is_keyed(token):
                yield from [] if position in covered else [keys.child_key(shape, position, token)]
                self._implied.add(implied)

    def _arguments(self, node: Term) -> list[tuple[int, Triple]]:
        return [(position, edge) for position, edge in self._edges[node] if position > 0]

    def _slots(self, node: Term) -> Iterator[_Slot]:
        """The node's children and grandchildren that are variables of the query."""
        for position, edge in self._arguments(node):
            if not isinstance(child := edge.object, Var):
                continue
            yield _Slot(str(position), position, edge)
            if child in self._shapes and self._arities[child] <= keys.KEYED_ARITY:
                for inner, below in self._arguments(child):
                    if isinstance(below.object, Var):
                        name = keys.grandchild(position, self._shapes[child][0], inner)
                        yield _Slot(name, position, below)

    def without_loose_edges(self, steps: Group, outside: Set[Var]) -> Group:
        """Drop each edge to a child that no other step uses, if the arity proves that it exists."""
        kept = [step for step in steps if step not in self._implied]
        counts = uses(tuple(kept))

        def is_loose(step: Step) -> bool:
            if not isinstance(step, Triple) or not isinstance(step.object, Var):
                return False
            position = child_position(step.predicate)
            must_exist = position is not None and position <= self._arities.get(step.subject, -1)
            return must_exist and counts[step.object] == 1 and step.object not in outside

        while loose := {step for step in kept if is_loose(step)}:
            counts.subtract(uses(tuple(loose)))
            kept = [step for step in kept if step not in loose]
        return tuple(kept)
