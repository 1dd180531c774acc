"""Where the parts of an object stand in its printed text."""

from collections.abc import Iterable
from itertools import accumulate

from omsearch.formats.popcorn.printer import Printer
from omsearch.objects import OMObject, PartPath


def dumps_with_spans(
    obj: OMObject, paths: Iterable[PartPath]
) -> tuple[str, dict[PartPath, tuple[int, int]]]:
    """The text, and where in it each of the parts starts and ends, without brackets around it.

    An operator that is written as a sign has the span of that sign, the first in a chain. A part
    with no text of its own, like the `$x` inside `?x`, has the span of what contains it.
    """
    top = _Place()
    routes = {path: top.route_to((0, *path)) for path in paths}
    printer = _Measuring(top)
    text = printer.text(obj)
    offsets = [0, *accumulate(map(len, printer.pieces))]
    spans = {}
    for path, route in routes.items():
        first, last = next(place.pieces for place in reversed(route) if place.pieces)
        start, end = offsets[first], offsets[last]
        spans[path] = start + (text[start] == " "), end - (text[end - 1] == " ")
    return text, spans


class _Place:
    """A node of the tree of wanted paths."""

    def __init__(self) -> None:
        self.below: dict[int, _Place] = {}
        self.pieces: tuple[int, int] | None = None

    def route_to(self, path: PartPath) -> list["_Place"]:
        route = [self]
        for index in path:
            below = route[-1].below
            if index not in below:
                below[index] = _Place()
            route.append(below[index])
        return route


class _Measuring(Printer):
    def __init__(self, top: _Place) -> None:
        super().__init__()
        self.place = top

    def bare(self, obj: OMObject, index: int, follows: int) -> None:
        above, start = self.place, len(self.pieces)
        self.place = above.below.get(index) or _Place()
        super().bare(obj, index, follows)
        self.place.pieces = start, len(self.pieces)
        self.place = above

    def sign(self, text: str) -> None:
        if operator := self.place.below.get(0):
            operator.pieces = len(self.pieces), len(self.pieces) + 1
        super().sign(text)
