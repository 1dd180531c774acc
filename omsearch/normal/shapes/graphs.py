"""A canonical order for the vertices of a coloured graph.

Two graphs are isomorphic exactly if they are equal once their vertices are numbered in that order.
The method is that of nauty and bliss:

1. *Refine* the colours, until vertices of one colour have the same colours around them.
2. Take out the vertices that have a colour to themselves, and order each connected piece of the
   rest separately. So a sum of 200 like terms is 200 small problems.
3. If that makes no progress, *individualise*: give one vertex a new colour, and start again. This
   is tried for each vertex of one colour, except those that a known symmetry maps to one already
   tried, and the least result is kept.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

Edges = Sequence[Sequence[tuple[int, int]]]
"""For each vertex, the label and the other end of each of its edges. Both ends list an edge."""

Colours = dict[int, int]
"""By vertex. Its keys are the piece of the graph that is being ordered."""


class _Ordering(NamedTuple):
    certificate: list[tuple[int, list[tuple[int, int]]]]  # The piece, renumbered in this order.
    vertices: list[int]
    symmetric: list[tuple[int, int]]  # Some automorphism maps the one to the other.


def canonical_order(colours: Sequence[int], edges: Edges, step: Callable[[int], None]) -> list[int]:
    """`step` is told how many vertices are about to be worked on, and may end the work."""
    start = dict(enumerate(colours))
    return _Search(edges, step).order(start, start, is_guess=False).vertices


class _Search:
    """With `is_guess`, only the first choice is tried each time. That order may not be canonical,
    but it is quick, and if its certificate was seen before then it has revealed a symmetry."""

    def __init__(self, edges: Edges, step: Callable[[int], None]) -> None:
        self._edges = edges
        self._step = step

    def order(self, colours: Colours, changed: Iterable[int], is_guess: bool) -> _Ordering:
        refined = self._refined(colours, changed)
        sizes = Counter(refined.values())
        vertices = sorted((v for v in refined if sizes[refined[v]] == 1), key=refined.__getitem__)
        pieces = list(
            self._pieces({v: colour for v, colour in refined.items() if sizes[colour] > 1})
        )
        if len(pieces) == 1:
            ordered = [self._individualised(pieces[0], is_guess)]
        else:
            ordered = sorted([self.order(piece, (), is_guess) for piece in pieces])
        symmetric = []
        for number, piece in enumerate(ordered):
            vertices += piece.vertices
            symmetric += piece.symmetric
            if number and piece.certificate == ordered[number - 1].certificate:
                symmetric += zip(piece.vertices, ordered[number - 1].vertices, strict=True)
        places = {vertex: place for place, vertex in enumerate(vertices)}
        certificate = [
            (colours[v], sorted([(label, places[u]) for label, u in self._edges[v] if u in places]))
            for v in vertices
        ]
        return _Ordering(certificate, vertices, symmetric)

    def _individualised(self, colours: Colours, is_guess: bool) -> _Ordering:
        cells = defaultdict(list)
        for vertex, colour in colours.items():
            cells[colour].append(vertex)
        cell = cells[min(cells, key=lambda colour: (len(cells[colour]), colour))]
        orbits, new_colour = _Orbits(), max(cells) + 1
        tried: dict[int, _Ordering] = {}
        for vertex in cell[:1] if is_guess else cell:
            if any(orbits.first(vertex) == orbits.first(other) for other in tried):
                continue
            marked = colours | {vertex: new_colour}
            if tried and orbits.learn(self.order(marked, [vertex], True), tried.values()):
                continue
            found = self.order(marked, [vertex], is_guess)
            orbits.learn(found, tried.values())
            tried[vertex] = found
        return min(tried.values())._replace(symmetric=orbits.pairs)

    def _refined(self, colours: Colours, changed: Iterable[int]) -> Colours:
        """Only the neighbours of a vertex whose colour has changed need another look."""
        self._step(len(colours))
        colours, sizes = dict(colours), Counter(colours.values())
        last_colour = max(sizes)
        while changed:
            seen = defaultdict(list)
            for vertex in changed:
                for label, neighbour in self._edges[vertex]:
                    if neighbour in colours:
                        seen[neighbour].append((label, colours[vertex]))
            self._step(len(seen))
            groups: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
            for vertex, around in seen.items():
                groups[colours[vertex], *sorted(around)].append(vertex)
            changed = []
            # The largest group of a colour comes last, and keeps it if no other vertex has it.
            for key in sorted(groups, key=lambda key: (len(groups[key]), key)):
                if len(group := groups[key]) < sizes[key[0]]:
                    last_colour += 1
                    sizes[key[0]] -= len(group)
                    sizes[last_colour] = len(group)
                    colours.update(dict.fromkeys(group, last_colour))
                    changed += group
        return colours

    def _pieces(self, colours: Colours) -> Iterator[Colours]:
        """The connected components. This empties `colours`."""
        while colours:
            vertex, colour = colours.popitem()
            piece, pending = {vertex: colour}, [vertex]
            while pending:
                for _, neighbour in self._edges[pending.pop()]:
                    if neighbour in colours:
                        piece[neighbour] = colours.pop(neighbour)
                        pending.append(neighbour)
            yield piece


class _Orbits:
    """Which vertices are known to be symmetric, as a union-find structure."""

    def __init__(self) -> None:
        self.pairs: list[tuple[int, int]] = []
        self._parents: dict[int, int] = {}

    def first(self, vertex: int) -> int:
        """The same vertex for all of an orbit."""
        while (parent := self._parents.get(vertex)) is not None:
            self._parents[vertex] = vertex = self._parents.get(parent, parent)
        return vertex

    def learn(self, new: _Ordering, earlier: Iterable[_Ordering]) -> bool:
        """Note the symmetries that an ordering reveals. Tells if it is like an earlier one."""
        alike = next((each for each in earlier if each.certificate == new.certificate), None)
        mapped = zip(new.vertices, alike.vertices, strict=True) if alike else ()
        for one, other in [*new.symmetric, *mapped]:
            if (mine := self.first(one)) != (theirs := self.first(other)):
                self._parents[mine] = theirs
                self.pairs.append((one, other))
        return alike is not None
