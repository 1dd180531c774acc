"""Where in the written formula each part of its normal form comes from."""

from collections.abc import Iterable
from copy import copy
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from omsearch.normal.calls import Function
from omsearch.normal.form import Normalizer
from omsearch.normal.numbers import Number, value_of
from omsearch.objects import OMObject, PartPath, Symbol


class _Numeral(NamedTuple):
    """How a number of the normal form was written."""

    paths: list[PartPath]
    is_divisor: bool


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
        self._children: list[OMObject] = []  # What the current rule was given.
        self._numerals: dict[int, _Numeral] = {}

    def paths(self, value: OMObject) -> list[PartPath]:
        """The path of a part or, for what was put together from parts, theirs."""
        if known := self._paths.get(id(value)):
            return [known[1]]
        return [path for child in value.children for path in self.paths(child)]

    def first_path(self, value: OMObject) -> PartPath:
        """Where its first variable or number was written."""
        leaves = (part for part in value.parts() if type(part) is not Symbol and not part.children)
        return next((path for leaf in leaves for path in self.paths(leaf)), ())

    def holder(self, values: Iterable[OMObject]) -> PartPath | None:
        """The smallest written part that holds all of these, if they are known."""
        paths = [path for value in values for path in self.paths(value)]
        shared = takewhile(lambda steps: len(set(steps)) == 1, zip(*paths, strict=False))
        return tuple(steps[0] for steps in shared) if paths else None

    def is_divisor(self, number: OMObject) -> bool:
        """Whether the number was written below the line, like the 0.2 that `x / 5` has."""
        return id(number) in self._numerals and self._numerals[id(number)].is_divisor

    def highlights(self, value: OMObject) -> list[PartPath]:
        """Like `paths`, but the 0.2 of `x / 5` leads to the 5, and not to the whole fraction."""
        numeral = self._numerals.get(id(value))
        return numeral.paths if numeral else self.paths(value)

    def visit(self, obj: OMObject) -> OMObject:
        self._children = []
        return self._noted(super().visit(obj))

    def visit_children(self, obj: OMObject) -> list[OMObject]:
        path, children = self._path, []
        for index, child in enumerate(obj.children):
            self._path = path if self._calls else (*path, index)
            children.append(self.visit(child))
        self._path, self._children = path, children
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
        if value := value_of(own):
            self._trace(own, value)
        return own

    def _trace(self, number: OMObject, value: Number) -> None:
        """Find the number of which a rule has made this one, by a change of sign or inverting."""
        size = abs(Fraction(value))
        for given in [part for child in self._children for part in (child, *child.children)]:
            if (given_size := abs(value_of(given) or 0)) in (size, 1 / size):
                source = self._numerals.get(id(given)) or _Numeral(self.paths(given), False)
                is_divisor = source.is_divisor != (given_size != size)
                self._numerals[id(number)] = _Numeral(source.paths, is_divisor)
