"""One set of columns: the distinct parts of some formulas, each with a number.

Leaves come first. Compounds follow, sorted by their *shape*: their kind, their first child if that
is a leaf, and their number of children. So all sums of two terms are one range of numbers.

An *edge* is a place in the array `children`, and so stands for one child of one compound.
"""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from omsearch.columns.arrays import NONE, Mask, Numbers, expand, mask_of, where, within
from omsearch.columns.leaves import Leaves
from omsearch.columns.sections import Sections
from omsearch.limits import allow_deep_recursion
from omsearch.objects import Application, Attribution, Binding, Compound, Error, OMObject

KINDS: tuple[type[Compound], ...] = (Application, Binding, Attribution, Error)

# A shape is one integer: (kind * HEADS + head) * COUNTS + number of children.
HEADS = 1 << 32
COUNTS = 1 << 24
COMPOUND_HEAD = HEADS - 1

_CACHED_PARTS = 200_000

NumberedValue = int | tuple[int, ...]
"""What a name stands for: the number of a part, or those of a run."""


class _Column:
    """An attribute that reads the array of its own name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, columns: "Columns", owner: type) -> Numbers:
        array = vars(columns)[self._name] = columns.sections.array(columns.prefix + self._name)
        return array


class Columns:
    """The sections whose names start with `prefix`. Threads may share it."""

    roots = _Column()  # For each formula, its top part.
    sizes = _Column()  # For each part, how many parts it has, counting repeats.
    shapes = _Column()  # In ascending order.
    shape_starts = _Column()  # For each shape, its first part; then the number of parts.
    repeats = _Column()  # For each edge, how many earlier arguments of that compound are equal.

    # Three lists for each part. Those of part n lie from `starts[n]` to `starts[n + 1]`.
    children, child_starts = _Column(), _Column()
    parents, parent_starts = _Column(), _Column()
    formulas, formula_starts = _Column(), _Column()

    def __init__(self, sections: Sections, prefix: str = "") -> None:
        self.sections = sections
        self.prefix = prefix
        self.leaves = Leaves(sections, prefix)
        self._objects: dict[int, OMObject] = {}

    @cached_property
    def compounds(self) -> range:
        """Their numbers. The leaves are those before, and no part comes after."""
        return range(int(self.shape_starts[0]), int(self.shape_starts[-1]))

    def part(self, number: int) -> OMObject:
        """The part as an object. Recent ones are cached, and share their equal parts."""
        if len(self._objects) > _CACHED_PARTS:
            self.forget()
        allow_deep_recursion()
        return self._part(int(number))

    def value(self, value: NumberedValue) -> OMObject | tuple[OMObject, ...]:
        return tuple(map(self.part, value)) if isinstance(value, tuple) else self.part(value)

    def _part(self, number: int) -> OMObject:
        if (part := self._objects.get(number)) is None:
            if number < self.compounds.start:
                part = self.leaves.leaf(number)
            else:
                children = [self._part(child) for child in self.children_of(number)]
                part = KINDS[self.kind_of(number)].from_children(children)
            self._objects[number] = part
        return part

    def forget(self) -> None:
        """Empty the caches."""
        self._objects = {}
        self.leaves.forget()

    def children_of(self, number: int) -> list[int]:
        starts = self.child_starts
        children: list[int] = self.children[starts.item(number) : starts.item(number + 1)].tolist()
        return children

    def kind_of(self, compound: int) -> int:
        """Its index in `KINDS`."""
        return bisect_right(self._kind_starts, compound) - 1

    def of_kind(self, kind: type[Compound]) -> range:
        index = KINDS.index(kind)
        return range(*self._kind_starts[index : index + 2])

    @cached_property
    def _kind_starts(self) -> list[int]:
        lowest = np.arange(len(KINDS) + 1) * HEADS * COUNTS
        starts: list[int] = self.shape_starts.take(self.shapes.searchsorted(lowest)).tolist()
        return starts

    def of_shape(self, kind: type[Compound], head: int, counts: range) -> range:
        """The compounds whose first child is the leaf `head`, with any such number of children."""
        shape = (KINDS.index(kind) * HEADS + head) * COUNTS
        first, last = self.shapes.searchsorted([shape + counts.start, shape + counts.stop])
        return range(self.shape_starts.item(first), self.shape_starts.item(last))

    def child(self, compounds: Numbers, position: int) -> Numbers:
        """One child of each. As in a list, a negative position counts from the end."""
        starts = self.child_starts[1:] if position < 0 else self.child_starts
        edges: Numbers = starts.take(compounds) + position
        return self.children.take(edges)

    def arguments(self, compounds: Numbers) -> tuple[Numbers, Numbers]:
        """For each compound, where the edges after its first child start and stop."""
        return self.child_starts.take(compounds) + 1, self.child_starts[1:].take(compounds)

    def without_attributions(self, parts: Numbers) -> Numbers:
        attributions = self.of_kind(Attribution)
        while len(attributed := where(within(parts, attributions))):
            parts = parts.copy()
            parts[attributed] = self.child(parts.take(attributed), 0)
        return parts

    def parents_of(self, parts: Numbers) -> Numbers:
        """With repeats."""
        return _listed(self.parents, self.parent_starts, parts)[1]

    def above(self, parts: Numbers) -> Mask:
        """Of all parts, those that have one of these strictly below them."""
        found = np.zeros(self.compounds.stop, bool)
        last_seen = np.empty(len(found), np.intp)
        while len(parts):
            parts = self.parents_of(parts)
            parts = parts.compress(~found.take(parts)).astype(np.intp)
            found[parts] = True
            last_seen[parts] = places = np.arange(len(parts))  # Drops repeats without sorting.
            parts = parts.compress(last_seen.take(parts) == places)
        return found

    def formulas_of(self, parts: Numbers) -> tuple[Numbers, Numbers]:
        """Two arrays: an index into `parts`, and a formula that has that part."""
        return _listed(self.formulas, self.formula_starts, parts)

    def formulas_with(self, parts: Numbers) -> Numbers:
        """The formulas that have any of these parts. Both are distinct and in ascending order."""
        if not len(parts):
            return NONE
        if len(parts) == self.compounds.stop:
            return np.arange(len(self.roots))
        starts = self.formula_starts
        if parts[-1] - parts[0] == len(parts) - 1:
            found = self.formulas[starts[parts[0]] : starts[parts[-1] + 1]]
        elif 4 * len(parts) > self.compounds.stop:
            found = self.formulas[mask_of(parts, self.compounds.stop).repeat(np.diff(starts))]
        else:
            _, found = self.formulas_of(parts)
        return where(mask_of(found.astype(np.intp), len(self.roots)))


def _listed(items: Numbers, starts: Numbers, parts: Numbers) -> tuple[Numbers, Numbers]:
    owners, places = expand(starts.take(parts), starts[1:].take(parts))
    return owners, items.take(places)


def descend(children: Numbers, child_starts: Numbers, tops: Numbers) -> tuple[Numbers, Numbers]:
    """Two arrays: an index into `tops`, and a part strictly below that top. Parts may repeat."""
    levels: list[tuple[Numbers, Numbers]] = []
    owners, parts = np.arange(len(tops)), tops
    while len(parts) or not levels:
        parents, parts = _listed(children, child_starts, parts)
        owners = owners.take(parents)
        levels.append((owners, parts))
    return np.concatenate([each for each, _ in levels]), np.concatenate([p for _, p in levels])
