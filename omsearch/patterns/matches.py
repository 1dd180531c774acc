"""What the matcher finds, and the state from which it gets there."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from omsearch.objects import OMObject, PartPath
from omsearch.patterns.tree import NoneOf

Value = OMObject | tuple[OMObject, ...]
"""What a name stands for: a part, or a run of arguments."""


class Match(NamedTuple):
    """A matching part. `places` has the paths of all the parts that each name stands for."""

    path: PartPath
    part: OMObject
    bindings: Mapping[str, Value]
    places: Mapping[str, tuple[PartPath, ...]]


class Place(NamedTuple):
    """A part, linked to its parent so that a step down costs the same at any depth."""

    part: OMObject
    parent: Place | None = None
    position: int = 0

    @property
    def path(self) -> PartPath:
        positions, place = [], self
        while place.parent:
            positions.append(place.position)
            place = place.parent
        return tuple(reversed(positions))

    @property
    def value(self) -> Value:
        return self.part

    def child(self, position: int) -> Place:
        return Place(self.part.children[position], self, position)


class Stretch(NamedTuple):
    """The place of a run: some of the children of `parent`."""

    parent: Place
    positions: Sequence[int]

    @property
    def value(self) -> Value:
        return tuple([self.parent.part.children[position] for position in self.positions])

    def places(self) -> Iterator[Place]:
        return map(self.parent.child, self.positions)


class Taken(Protocol):
    """What a name has taken: a Place, a Stretch, or some operands of a flat sum or product."""

    @property
    def value(self) -> Value: ...


class State(NamedTuple):
    values: Mapping[str, Value] = {}  # Only of the names on which something depends.
    named: tuple[tuple[str, Taken], ...] = ()
    postponed: tuple[tuple[NoneOf, Place], ...] = ()
    # With algebra, the remainders of sums and products: those that wait for a name, and those
    # whose operands are left over.
    unfinished: tuple[Any, ...] = ()
    left_over: tuple[Any, ...] = ()

    def key(self) -> Hashable:
        """All that the rest of the match depends on."""
        checks = [(id(check), place.part, not place.parent) for check, place in self.postponed]
        waiting = [remainder.key() for remainder in self.unfinished]
        return (frozenset(self.values.items()), *checks, *waiting)

    def as_match(self, place: Place) -> Match:
        bindings: dict[str, Value] = {}
        places: dict[str, tuple[PartPath, ...]] = {}
        for name, where in self.named:
            assert isinstance(where, Place | Stretch)
            bindings[name] = where.value
            parts = [where] if isinstance(where, Place) else where.places()
            places[name] = (*places.get(name, ()), *[part.path for part in parts])
        return Match(place.path, place.part, bindings, places)
