"""Testing a condition on what one placeholder stands for, as the columns list it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, mask_of, offsets, where, within
from omsearch.columns.parts import COUNTS, Columns, NumberedValue
from omsearch.columns.search import ColumnSearch
from omsearch.corpus.index.declarations import DeclarationColumns
from omsearch.corpus.index.verdicts import RowTest
from omsearch.normal.natural import natural
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import Application, Binding, Float, Integer, OMObject, Variable
from omsearch.patterns import tree
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.prepared import Prepared


class ListedValues:
    """The values of `name` in the formulas `among`, for a pattern that always binds it.

    A *sighting* is one value in one formula. The columns of declarations show most sightings to be
    allowed or refused. The others are tested one by one, when their formula is reached.
    """

    def __init__(
        self,
        columns: Columns,
        declarations: DeclarationColumns,
        search: Prepared,
        among: Mask,
        name: str,
        pattern: tree.Pattern,
    ) -> None:
        assert search.condition
        self._columns, self._name, self._search = columns, name, search
        self._conjuncts = search.condition.about(name)

        seen = ColumnSearch(pattern, search.time_limit, name).sightings(columns)
        self._values = seen.values
        are_parts = bool(seen.values) and not isinstance(seen.values[0], tuple)
        parts = np.array(seen.values if are_parts else [], np.intp)
        is_nameless = _is_nameless(columns, parts)
        is_kept = among.take(seen.formulas)
        if are_parts and name not in search.condition.inspected:
            # The condition cannot tell nameless values apart, so each formula needs only one.
            nameless = where(is_nameless.take(seen.indices))
            one_each = np.zeros(len(among), np.intp)
            one_each[seen.formulas.take(nameless)] = nameless
            is_kept[nameless] &= one_each.take(seen.formulas.take(nameless)) == nameless
        self._indices = seen.indices.compress(is_kept)
        self._formulas = seen.formulas.compress(is_kept)
        self._is_refused = np.zeros(len(self._indices), bool)
        self._is_allowed = np.zeros(len(self._indices), bool)
        if are_parts and is_kept.any() and any(each.fields is not None for each in self._conjuncts):
            self._judge(parts.take(self._indices), is_nameless.take(self._indices), declarations)

    def _judge(self, parts: Numbers, is_nameless: Mask, declarations: DeclarationColumns) -> None:
        columns = self._columns
        rows = declarations.rows_of(columns, parts, self._formulas)
        is_variable = within(parts, columns.leaves.of_kind(Variable))
        is_leaf = parts < columns.compounds.start
        some_nameless = parts[is_nameless.argmax()]
        self._is_allowed[:] = True
        for conjunct in self._conjuncts:
            if conjunct.fields is None:
                self._is_allowed[:] = False
                continue
            # The value of a sum depends on the declarations of all its variables.
            asks_value = "value" in conjunct.fields
            is_decided = is_leaf if asks_value else is_leaf | is_nameless
            asked = where(is_decided & ~self._is_refused)
            tested = parts if asks_value else np.where(is_nameless, some_nameless, parts)
            passes = RowTest(conjunct, declarations, self._search.time_limit).of_values(
                tested.take(asked), rows.take(asked), is_variable.take(asked), self._value
            )
            self._is_refused[asked.compress(~passes)] = True
            self._is_allowed &= is_decided & ~self._is_refused

    def may_allow_any(self) -> Mask:
        return self._formulas_with(~self._is_refused)

    def allows_any(self) -> Mask:
        return self._formulas_with(self._is_allowed)

    def allows_all(self) -> Mask:
        return ~self._formulas_with(~self._is_allowed)

    def _formulas_with(self, sightings: Mask) -> Mask:
        return mask_of(self._formulas.compress(sightings), len(self._columns.roots))

    def verdicts(self, formula: int, context: Context) -> Iterator[bool]:
        """For each value in the formula, whether the condition allows it."""
        sightings, starts = self._by_formula
        for sighting in sightings[starts[formula] : starts[formula + 1]].tolist():
            if self._is_allowed[sighting] or self._is_refused[sighting]:
                yield bool(self._is_allowed[sighting])
            else:
                context.time_limit.check()
                context.bindings = {self._name: self._value(self._values[self._indices[sighting]])}
                yield all(conjunct.test(context) for conjunct in self._conjuncts)

    @cached_property
    def _by_formula(self) -> tuple[Numbers, Numbers]:
        """The sightings in the order of their formulas, and where those of each formula start."""
        counts = np.bincount(self._formulas, minlength=len(self._columns.roots))
        return self._formulas.argsort(), offsets(counts)

    def _value(self, numbered: NumberedValue) -> Any:
        value = self._columns.value(numbered)
        return natural(value) if self._search.is_algebra and isinstance(value, OMObject) else value


def _is_nameless(columns: Columns, parts: Numbers) -> Mask:
    """Numbers and applications have no name or declaration, but K with a subscript m is `K_m`."""
    found = within(parts, columns.of_kind(Application)) | within(parts, columns.of_kind(Binding))
    for kind in (Integer, Float):
        found |= within(parts, columns.leaves.of_kind(kind))
    if (subscript := columns.leaves.number_of(SUBSCRIPT)) is not None:
        found &= ~within(parts, columns.of_shape(Application, subscript, range(COUNTS)))
    return found
