"""What the matcher finds, and the state from which it gets there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

from omsearch.normal.operators import symbols
from omsearch.objects import Binding, OMObject, PartPath, without_attributions
from omsearch.patterns.tree import NoneOf

if TYPE_CHECKING:
    from omsearch.patterns.algebra.operands import Share

# In `diff($time -> $V)`, time is still the model's variable, with its unit.
_DERIVATIVES = symbols(
    "calculus1:diff calculus1:nthdiff calculus1:partialdiff calculus1:partialdiffdegree"
)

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


def places_of(taken: Taken) -> Iterator[Place]:
    """For some operands of a sum or a product, this is the place of the whole."""
    if isinstance(taken, Stretch):
        return taken.places()
    return iter([taken if isinstance(taken, Place) else cast("Share", taken).place])


def hidden_variables(place: Place) -> frozenset[OMObject]:
    """Those that are bound around the place, and so are not the ones that a model declares."""
    hidden: set[OMObject] = set()
    while parent := place.parent:
        if type(parent.part) is Binding and not (
            parent.parent and parent.parent.part.children[0] in _DERIVATIVES
        ):
            hidden.update(map(without_attributions, parent.part.variables))
        place = parent
    return frozenset(hidden)


class State(NamedTuple):
    values: Mapping[str, Value] = {}  # Only of the names on which something depends.
    named: tuple[tuple[str, Taken], ...] = ()
    postponed: tuple[tuple[NoneOf, Place], ...] = ()
    # With algebra, the remainders of sums and products: those that wait for a name, and those
    # whose operands are left over.
    unfinished: tuple[Any, ...] = ()
    left_over: tuple[Any, ...] = ()
    # Each name to vary, with the `hidden_variables` of each of its places. A condition tells a
    # bound x from a free one, so these are two ways to match.
    hidden: frozenset[tuple[str, frozenset[OMObject]]] = frozenset()

    def key(self) -> tuple[object, ...]:
        """All that the rest of the match depends on."""
        checks = [(id(check), place.part, not place.parent) for check, place in self.postponed]
        waiting = [remainder.key() for remainder in self.unfinished]
        return (frozenset(self.values.items()), self.hidden, *checks, *waiting)

    def as_match(self, place: Place) -> Match:
        bindings: dict[str, Value] = {}
        places: dict[str, tuple[PartPath, ...]] = {}
        for name, where in self.named:
            assert isinstance(where, Place | Stretch)
            bindings[name] = where.value
            parts = [where] if isinstance(where, Place) else where.places()
            places[name] = (*places.get(name, ()), *[part.path for part in parts])
        return Match(place.path, place.part, bindings, places)
