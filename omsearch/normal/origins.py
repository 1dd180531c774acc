"""Where in the written formula each part of its normal form comes from."""

from collections.abc import Iterable
from copy import copy
from itertools import takewhile

from omsearch.normal.calls import Function
from omsearch.normal.form import Normalizer
from omsearch.objects import OMObject, PartPath


class Origins(Normalizer):
    """Normalizes one formula so that no two places share an object, and notes each one's path.

    An object that a rule makes, such as the `x^2` of `x * y * x`, comes from the application that
    the rule was for. All that a function's body brings comes from the call.
    """

    def __init__(self) -> None:
        super().__init__()
        self._path: PartPath = ()
        self._calls = 0
        self._paths: dict[int, tuple[OMObject, PartPath]] = {}  # The object keeps its id in use.

    def paths(self, value: OMObject) -> list[PartPath]:
        """The path of a part or, for what was put together from parts, theirs."""
        if known := self._paths.get(id(value)):
            return [known[1]]
        return [path for child in value.children for path in self.paths(child)]

    def holder(self, values: Iterable[OMObject]) -> PartPath | None:
        """The smallest written part that holds all of these, if they are known."""
        paths = [path for value in values for path in self.paths(value)]
        shared = takewhile(lambda steps: len(set(steps)) == 1, zip(*paths, strict=False))
        return tuple(steps[0] for steps in shared) if paths else None

    def visit(self, obj: OMObject) -> OMObject:
        return self._noted(super().visit(obj))

    def visit_children(self, obj: OMObject) -> list[OMObject]:
        path, children = self._path, []
        for index, child in enumerate(obj.children):
            self._path = path if self._calls else (*path, index)
            children.append(self.visit(child))
        self._path = path
        return children

    def expand(self, function: Function, arguments: list[OMObject]) -> OMObject:
        self._calls += 1
        result = super().expand(function, arguments)
        self._calls -= 1
        return result

    def _noted(self, obj: OMObject) -> OMObject:
        if id(obj) in self._paths:
            return obj
        children = [self._noted(child) for child in obj.children]
        own = obj.with_children(children) if children else copy(obj)
        self._paths[id(own)] = own, self._path
        return own
