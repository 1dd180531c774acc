"""The scopes of a document's formulas as JSON, as an index and a published graph store them.

There are two texts, because `--algebra` needs the functions of every formula and nothing else:

    functions     [[{id: the lambda's record}, …], [[first formula, its set of functions], …]]
    declarations  [[table, …], [[holder's row, [its tables, …], roles], …]]

Formulas, sets and tables are referred to by their numbers, from 0. A row lists the fields of a
Declaration. Unknown fields at its end are left out, and a name that equals the id is stored as "".
If there are no functions, or no declarations, that text is empty. This form must not change.
"""

import json
from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from omsearch.documents import Formula
from omsearch.graph import records
from omsearch.objects import OMObject
from omsearch.scopes import Declaration, Row, Scope, Surroundings, Table

Text = str | bytes | Callable[[], str | bytes]
"""An encoded text, or a function that fetches it when it is first needed."""


class EncodedScopes(NamedTuple):
    functions: str
    declarations: str


def encode(formulas: Sequence[Formula]) -> EncodedScopes:
    scopes = [formula.scope for formula in formulas]
    return EncodedScopes(_encode_functions(scopes), _encode_declarations(scopes))


def _encode_functions(scopes: list[Scope]) -> str:
    numbers: dict[int, int] = {}  # By the identity of the shared mapping.
    sets: list[dict[str, str]] = []
    runs: list[tuple[int, int]] = []
    for position, scope in enumerate(scopes):
        functions = scope.functions
        number = numbers.setdefault(id(functions) if functions else 0, len(numbers))
        if number == len(sets):
            sets.append({name: records.encode(Formula(obj)) for name, obj in functions.items()})
        if not runs or runs[-1][1] != number:
            runs.append((position, number))
    return records.to_json([sets, runs]) if any(sets) else ""


def _encode_declarations(scopes: list[Scope]) -> str:
    numbers: dict[int, int] = {}
    tables: list[Table] = []
    entries = []
    for scope in scopes:
        holder, own, roles = scope.surroundings
        for table in own:
            if numbers.setdefault(id(table), len(numbers)) == len(tables):
                tables.append({key: _short(row, key) for key, row in table.items()})
        entries.append([_short(holder), [numbers[id(table)] for table in own], roles])
    return records.to_json([tables, entries]) if any(map(any, entries)) else ""


def _short(row: Row, key: str | None = None) -> Row:
    short = list(row)
    if len(short) > 1 and short[1] == key:
        short[1] = ""
    while short and not short[-1] and short[-1] != 0:
        short.pop()
    return short


def _whole(row: list[Any], key: str = "") -> Row:
    fields = [tuple(field) if type(field) is list else field for field in row]
    return (fields[0], "".join(row[1:2]) or key, *fields[2:]) if fields else ()


class _DecodedTable(Mapping[str, Row]):
    """A search asks for few of a model's rows, so each is decoded when it is first wanted."""

    def __init__(self, rows: dict[str, Any]) -> None:
        self._rows = rows

    def get(self, key: str, default: Any = None) -> Any:
        row = self._rows.get(key, default)
        if type(row) is list and row is not default:
            row = self._rows[key] = _whole(row, key)
        return row

    def __getitem__(self, key: str) -> Row:
        row: Row | None = self.get(key)
        if row is None:
            raise KeyError(key)
        return row

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)


class DecodedScopes:
    """`scopes[n]` is the scope of formula n. Each text is parsed when a scope first needs it."""

    def __init__(self, functions: Text, declarations: Text) -> None:
        self._texts = functions, declarations
        self._sets: dict[int, Mapping[str, OMObject]] = {}
        self._tables: dict[int, Table] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return DecodedScopes, tuple(map(_fetched, self._texts))

    def __getitem__(self, number: int) -> Scope:
        return _DecodedScope(self, number)

    def functions(self, formula: int) -> Mapping[str, OMObject]:
        sets, runs = self._functions
        number = runs[bisect(runs, formula, key=lambda run: run[0]) - 1][1]
        if number not in self._sets:
            entries = sets[number].items()
            self._sets[number] = {name: records.decode(text).object for name, text in entries}
        return self._sets[number]

    def holder(self, formula: int) -> Row:
        return _whole(self._declarations[1][formula][0]) if self._declarations else ()

    def surroundings(self, formula: int) -> Surroundings:
        if not self._declarations:
            return Surroundings()
        holder, numbers, roles = self._declarations[1][formula]
        roles = {name: tuple(its) for name, its in roles.items()}
        return Surroundings(_whole(holder), tuple(map(self._table, numbers)), roles)

    def _table(self, number: int) -> Table:
        if number not in self._tables:
            self._tables[number] = _DecodedTable(self._declarations[0][number])
        return self._tables[number]

    @cached_property
    def _functions(self) -> Any:
        return json.loads(_fetched(self._texts[0]) or "[[{}],[[0,0]]]")

    @cached_property
    def _declarations(self) -> Any:
        return json.loads(_fetched(self._texts[1]) or "[]")


def decode(functions: Text, declarations: Text) -> DecodedScopes:
    return DecodedScopes(functions, declarations)


def _fetched(text: Text) -> str | bytes:
    return text() if callable(text) else text


class _DecodedScope(Scope):
    __slots__ = ("_decoded", "_number", "_scopes")

    def __init__(self, scopes: DecodedScopes, number: int) -> None:
        self._scopes, self._number = scopes, number
        self._decoded: Surroundings | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _DecodedScope, (self._scopes, self._number)

    @property
    def functions(self) -> Mapping[str, OMObject]:
        return self._scopes.functions(self._number)

    @property
    def holder(self) -> Declaration:
        return Declaration(*self._scopes.holder(self._number))

    @property
    def surroundings(self) -> Surroundings:
        if self._decoded is None:
            self._decoded = self._scopes.surroundings(self._number)
        return self._decoded
