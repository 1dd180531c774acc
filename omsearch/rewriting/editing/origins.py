"""Where in a file each part of a formula was read, and which parts of its rewriting match them."""

from collections.abc import Iterator
from copy import copy
from typing import Generic, NamedTuple, TypeVar

from omsearch.objects import OMObject

Place = TypeVar("Place")


class WrittenPlaces(Generic[Place]):
    """Looks parts up by identity. A rule reuses the objects that it moves, so those are found."""

    def __init__(self) -> None:
        self._places: dict[int, tuple[OMObject, Place]] = {}  # Holding a part keeps its id.

    def __contains__(self, part: OMObject) -> bool:
        return id(part) in self._places

    def __getitem__(self, part: OMObject) -> Place:
        return self._places[id(part)][1]

    def __setitem__(self, part: OMObject, place: Place) -> None:
        self._places[id(part)] = part, place

    def add(self, part: OMObject, place: Place) -> OMObject:
        """Record and return a copy of the part, as readers share one leaf among many places."""
        own = part.with_children(part.children) if part.children else copy(part)
        self[own] = place
        return own

    def slots(self, old: OMObject, new: OMObject) -> "list[Position] | None":
        """The outermost parts of `old` that have text of their own, with what is now in each.

        None if the two differ anywhere else, so that the text around the slots does not fit `new`.
        """
        slots = list(self._slots(old, new)) if old.children else [None]
        return None if None in slots else [slot for slot in slots if slot]

    def _slots(self, old: OMObject, new: OMObject) -> "Iterator[Position | None]":
        is_alike = type(old) is type(new) and len(old.children) == len(new.children)
        if not (is_alike if old.children else old == new):
            yield None
        else:
            for position, (was, now) in enumerate(zip(old.children, new.children, strict=True)):
                if was in self:
                    yield Position(was, now, position)
                else:
                    yield from self._slots(was, now)


class Position(NamedTuple):
    old: OMObject
    new: OMObject
    position: int  # Among its siblings.
