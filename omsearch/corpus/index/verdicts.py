"""Testing one conjunct of a condition on many rows of declarations.

`kind(?x) = "species"` has one answer for all species, so the test runs once for each distinct kind.
Only conjuncts that have `fields` can be tested like this.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, grouped
from omsearch.corpus.index.declarations import NO_ROW, DeclarationColumns
from omsearch.documents import Formula
from omsearch.objects import OMObject, Variable
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Conjunct
from omsearch.scopes import Declaration, Scope, Surroundings
from omsearch.time_limit import TimeLimit

_SOME_VARIABLE = Variable("x")
_ANY_VARIABLE = -1  # In place of the number of a part, where only its declaration matters.


class _OneDeclaration(Context):
    def __init__(self, name: str, value: OMObject, declared: Declaration | None) -> None:
        self.bindings, self._value, self._declared = {name: value}, value, declared

    def declaration(self, part: OMObject, name: str | None = None) -> Declaration | None:
        return self._declared if part is self._value else None


class RowTest:
    def __init__(
        self, conjunct: Conjunct, declarations: DeclarationColumns, time_limit: TimeLimit
    ) -> None:
        assert conjunct.fields is not None
        self._conjunct, self._fields = conjunct, conjunct.fields
        self._declarations, self._time_limit = declarations, time_limit

    def of_holders(self) -> Mask:
        """Which formulas pass, if the conjunct names no placeholder."""
        rows = self._declarations.holders
        examples, groups = grouped(self._codes(rows), len(rows))
        holders = self._declared(rows.take(examples))
        scopes = (Scope(None, Surroundings(holder or ())) for holder in holders)
        contexts = (Context(Formula(_SOME_VARIABLE, scope=scope)) for scope in scopes)
        return self._verdicts(contexts).take(groups)

    def of_values(
        self, parts: Numbers, rows: Numbers, is_variable: Mask, value_of: Callable[[int], OMObject]
    ) -> Mask:
        """Which parts pass as the value of the placeholder, if declared by these rows."""
        [name], is_declared = self._conjunct.names, rows != NO_ROW
        is_alike = is_variable & is_declared
        if "name" in self._fields:  # If the declaration gives none, it is the variable's own.
            has_name = np.array(list(map(bool, self._declarations.values("name"))))
            is_alike &= has_name.take(self._declarations.codes("name", rows))
        parts = np.where(is_alike, _ANY_VARIABLE, parts)
        codes = [each * is_declared for each in self._codes(rows)]
        examples, groups = grouped([parts - _ANY_VARIABLE, is_declared, *codes], len(parts))
        cases = zip(parts.take(examples).tolist(), self._declared(rows.take(examples)), strict=True)
        contexts = (
            _OneDeclaration(name, _SOME_VARIABLE if part == _ANY_VARIABLE else value_of(part), its)
            for part, its in cases
        )
        return self._verdicts(contexts).take(groups)

    def _codes(self, rows: Numbers) -> Sequence[Numbers]:
        return [self._declarations.codes(field, rows) for field in self._fields]

    def _declared(self, rows: Numbers) -> Iterator[Declaration | None]:
        """With only the conjunct's fields filled in."""
        codes = dict(zip(self._fields, self._codes(rows), strict=True))
        fields = [
            map(self._declarations.values(field).__getitem__, codes[field].tolist())
            if field in codes
            else [unknown] * len(rows)
            for field, unknown in Declaration._field_defaults.items()
        ]
        for row, declared in zip(rows.tolist(), map(Declaration, *fields), strict=True):
            yield None if row == NO_ROW else declared

    def _verdicts(self, contexts: Iterator[Context]) -> Mask:
        test, time_limit, verdicts = self._conjunct.test, self._time_limit, []
        for context in contexts:
            time_limit.check()
            verdicts.append(test(context.within(time_limit)))
        return np.array(verdicts, bool)
