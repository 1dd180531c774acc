"""Testing a condition on what one placeholder stands for, as the columns list it."""

from collections.abc import Hashable, Iterator
from functools import cache
from operator import attrgetter

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, distinct, offsets, within
from omsearch.columns.parts import COUNTS, Columns, NumberedValue
from omsearch.columns.search import ColumnSearch
from omsearch.normal.natural import natural
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import (
    Application,
    Float,
    Integer,
    OMObject,
    Variable,
)
from omsearch.patterns import tree
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.prepared import Prepared


class ListedValues:
    """The values of `name` in each formula, for a pattern that always binds it."""

    def __init__(
        self, columns: Columns, pattern: tree.Pattern, name: str, search: Prepared
    ) -> None:
        assert search.condition
        self._columns, self._name = columns, name
        self._condition, self._is_algebra = search.condition, search.is_algebra
        self._fields = self._condition.fields[name]
        self._deciding = attrgetter("kind", *self._fields)
        self._leaf = cache(columns.part)
        self._verdicts: dict[Hashable, bool] = {}

        seen = ColumnSearch(pattern, search.time_limit, name).sightings(columns)
        indices, is_opaque = seen.indices, name not in self._condition.inspected
        if is_opaque and seen.values and not isinstance(seen.values[0], tuple):
            # The condition cannot tell one sum, product or number from another.
            is_nameless = _is_nameless(columns, np.array(seen.values))
            indices = np.where(is_nameless.take(indices), is_nameless.argmax(), indices)
        width = np.int64(max(1, len(seen.values)))
        formulas, indices = np.divmod(distinct(seen.formulas * width + indices), width)
        self._values = [seen.values[index] for index in indices.tolist()]
        self._starts = offsets(np.bincount(formulas, minlength=len(columns.roots))).tolist()

    def verdicts(self, formula: int, context: Context) -> Iterator[bool]:
        """For each value in the formula, whether the condition allows it."""
        for value in self._values[self._starts[formula] : self._starts[formula + 1]]:
            if not self._fields or isinstance(value, tuple) or value in self._columns.compounds:
                yield self._allows(value, context)
                continue
            declared = context.scope.declaration(leaf := self._leaf(value))
            is_decided = declared and declared.name and type(leaf) is Variable
            key = self._deciding(declared) if is_decided else (value, declared)
            if (verdict := self._verdicts.get(key)) is None:
                verdict = self._verdicts[key] = self._allows(value, context)
            yield verdict

    def _allows(self, numbered: NumberedValue, context: Context) -> bool:
        context.time_limit.check()
        value = self._columns.value(numbered)
        if self._is_algebra and isinstance(value, OMObject):
            value = natural(value)
        context.bindings = {self._name: value}
        return self._condition.allows(self._name, context)


def _is_nameless(columns: Columns, parts: Numbers) -> Mask:
    """Numbers and applications have no name or declaration, but K with a subscript m is `K_m`."""
    found = within(parts, columns.of_kind(Application))
    for kind in (Integer, Float):
        found |= within(parts, columns.leaves.of_kind(kind))
    if (subscript := columns.leaves.number_of(SUBSCRIPT)) is not None:
        found &= ~within(parts, columns.of_shape(Application, subscript, range(COUNTS)))
    return found
