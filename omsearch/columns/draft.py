"""Giving each distinct part of some formulas a number, before the columns are laid out."""

from collections.abc import Iterable
from typing import Any

from omsearch.columns.leaves import word_of
from omsearch.columns.parts import KINDS, Columns
from omsearch.limits import allow_deep_recursion
from omsearch.objects import OMObject, Symbol, Variable

Key = bytes | tuple[int, ...]
"""A leaf's word; or a compound's kind, followed by the numbers of its children."""

_KIND_NUMBERS: dict[type, int] = {kind: number for number, kind in enumerate(KINDS)}


class Draft:
    """Parts are numbered as they come, children first.

    The first numbers stand for the `KINDS`, so that all of a key can be renumbered alike.
    """

    def __init__(self, objects: Iterable[OMObject] = ()) -> None:
        self.numbers: dict[Key, int] = {bytes([kind]): kind for kind in range(len(KINDS))}
        self.roots: list[int] = []
        self._occurrences = 0
        self._variables: dict[str, int] = {}
        self._symbols: dict[str, int] = {}
        for obj in objects:
            self.add(obj)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_variables": {}, "_symbols": {}}  # Caches, which are slow to send.

    @property
    def size(self) -> int:
        """Its parts plus its distinct parts: the length of its arrays grows with both."""
        return self._occurrences + len(self.numbers) - len(KINDS)

    def add(self, obj: OMObject) -> None:
        allow_deep_recursion()
        self.roots.append(self._number(obj))
        self._occurrences += obj.size

    def _number(self, obj: OMObject) -> int:
        numbers = self.numbers
        if not obj.children:
            return numbers.setdefault(word_of(obj), len(numbers))
        key = [_KIND_NUMBERS[type(obj)]]
        for child in obj.children:
            # Most children are variables and symbols. Their texts are quicker to look up than they.
            if type(child) is Variable:
                known, text = self._variables, child.name
            elif type(child) is Symbol:
                known, text = self._symbols, child.iri
            else:
                key.append(self._number(child))
                continue
            key.append(known.get(text) or known.setdefault(text, self._number(child)))
        return numbers.setdefault(tuple(key), len(numbers))

    def extend(self, other: "Draft") -> None:
        """Add the formulas of another draft."""
        numbers = self.numbers
        renumbered: list[int] = []
        ours = renumbered.__getitem__
        for key in other.numbers:
            own = key if type(key) is bytes else tuple(map(ours, key))
            renumbered.append(numbers.setdefault(own, len(numbers)))
        self.roots += map(ours, other.roots)
        self._occurrences += other._occurrences

    def copy(self, columns: Columns, formulas: range) -> None:
        """Add formulas that are stored already, without making objects of them."""
        allow_deep_recursion()
        roots = columns.roots[formulas.start : formulas.stop]
        copied: dict[int, int] = {}
        self.roots += [self._copy(columns, root, copied) for root in roots.tolist()]
        self._occurrences += int(columns.sizes.take(roots).sum())

    def _copy(self, columns: Columns, part: int, copied: dict[int, int]) -> int:
        if (number := copied.get(part)) is None:
            key: Key
            if part < columns.compounds.start:
                key = columns.leaves.word(part)
            else:
                children = [self._copy(columns, each, copied) for each in columns.children_of(part)]
                key = (columns.kind_of(part), *children)
            number = copied[part] = self.numbers.setdefault(key, len(self.numbers))
        return number
