"""A segment's declarations as columns, so that a condition can be tested on all formulas at once.

A *row* is one declaration with its key, and a *table* is some consecutive rows. Each formula has a
*chain* of tables, innermost first. The first is its own: it has the holder, under the key None, and
the variables that have roles in this formula. So None is the first of all keys. Each field is
stored as a *code*, which is its place in a list of that field's distinct values. A change here
needs a new format version.
"""

import json
import zlib
from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import count, repeat, zip_longest
from typing import Any

import numpy as np

from omsearch.columns.arrays import (
    NONE,
    Numbers,
    expand,
    firsts,
    mask_of,
    offsets,
    ranked,
    where,
    within,
)
from omsearch.columns.parts import Columns
from omsearch.columns.sections import Section, Sections
from omsearch.graph.records import to_json
from omsearch.objects import Symbol, Variable
from omsearch.scopes import Declaration, Row, Scope, Surroundings, symbol_key

_PREFIX = "declared."
_KEY = "key"
_FIELDS = (_KEY, *Declaration._fields)
_UNKNOWN = Declaration()
_KEYS = np.int64(1 << 32)  # The *place* of a row is `table * _KEYS + key`.
NO_ROW = -1


class _Coder:
    """Gives each distinct value of one field a code."""

    def __init__(self) -> None:
        self.values: dict[Hashable, int] = {}
        self.pieces: list[Numbers] = []  # Together, the code of each row.

    def codes_for(self, values: Iterable[Hashable]) -> Numbers:
        known = self.values
        return np.array([known.setdefault(each, len(known)) for each in values], np.int32)

    def codes(self) -> Numbers:
        return np.concatenate([NONE, *self.pieces], dtype=np.int32)


class DeclarationDraft:
    def __init__(self) -> None:
        self._coders = {name: _Coder() for name in _FIELDS}
        self._table_sizes: list[int] = []
        self._chains: list[int] = []
        self._chain_sizes: list[int] = []

    def __getstate__(self) -> dict[str, Any]:
        for coder in self._coders.values():  # One array is quicker to send than many.
            coder.pieces = [coder.codes()]
        return vars(self)

    def add(self, scopes: Iterable[Scope]) -> None:
        """They are of one document, and share their tables."""
        keys: list[str | None] = []
        rows: list[Row] = [_UNKNOWN]  # So that no field is missing from all rows.
        numbers: dict[int, int] = {}  # By the identity of the table.
        sizes, chains = self._table_sizes, self._chains
        for scope in scopes:
            own = _own_table(around := scope.surroundings)
            chains.append(len(sizes))
            sizes.append(len(own))
            keys += own
            rows += own.values()
            for table in around.tables:
                chains.append(numbers.setdefault(id(table), len(sizes)))
                if chains[-1] == len(sizes):
                    sizes.append(len(table))
                    keys += table
                    rows += table.values()
            self._chain_sizes.append(1 + len(around.tables))
        fields = [keys, *(field[1:] for field in zip_longest(*rows))]
        for coder, values in zip(self._coders.values(), fields, strict=True):
            coder.pieces.append(coder.codes_for(values))

    def extend(self, other: "DeclarationDraft") -> None:
        for ours, theirs in zip(self._coders.values(), other._coders.values(), strict=True):
            ours.pieces.append(ours.codes_for(theirs.values).take(theirs.codes()))
        shift = len(self._table_sizes)
        self._chains += [table + shift for table in other._chains]
        self._chain_sizes += other._chain_sizes
        self._table_sizes += other._table_sizes

    def copy(self, stored: "DeclarationColumns", formulas: range) -> None:
        """The formulas are whole groups, so their tables are consecutive, and theirs alone."""
        starts = stored.chain_starts[formulas.start : formulas.stop + 1]
        chains = stored.chains[starts[0] : starts[-1]]
        tables = np.arange(chains.min(), chains.max() + 2)
        bounds = stored.places.searchsorted(tables * _KEYS)
        for name, coder in self._coders.items():
            used, codes = ranked(stored.codes(name, np.arange(bounds[0], bounds[-1])))
            values = map(stored.values(name).__getitem__, used.tolist())
            coder.pieces.append(coder.codes_for(values).take(codes))
        self._chains += (chains - tables[0] + len(self._table_sizes)).tolist()
        self._chain_sizes += np.diff(starts).tolist()
        self._table_sizes += np.diff(bounds).tolist()

    def sections(self) -> dict[str, Section]:
        tables = np.arange(len(self._table_sizes), dtype=np.int64).repeat(self._table_sizes)
        places = tables * _KEYS + self._coders[_KEY].codes()
        order = places.argsort()
        sections: dict[str, Section] = {
            "places": places.take(order),
            "chains": np.array(self._chains, np.int32),
            "chain_starts": offsets(np.array(self._chain_sizes)).astype(np.int32),
            "values": [_packed(list(coder.values)) for coder in self._coders.values()],
        }
        for name in Declaration._fields:
            coder = self._coders[name]
            sections[name] = coder.codes().take(order).astype(np.min_scalar_type(len(coder.values)))
        return {_PREFIX + name: section for name, section in sections.items()}


def _own_table(around: Surroundings) -> dict[str | None, Row]:
    own: dict[str | None, Row] = {None: around.holder}
    own.update((key, row) for key in around.roles if (row := around.row(key)) is not None)
    return own


def _packed(values: list[Hashable]) -> bytes:
    return zlib.compress(to_json(values).encode(), 1)


class DeclarationColumns:
    """Threads may share it."""

    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self.places = self._array("places")  # Of the rows, in ascending order.
        self.chains, self.chain_starts = self._array("chains"), self._array("chain_starts")
        self._values: dict[str, list[Any]] = {}

    def _array(self, name: str) -> Numbers:
        return self._sections.array(_PREFIX + name)

    def values(self, field: str) -> list[Any]:
        """By their codes."""
        if field not in self._values:
            blob = self._sections.blob(_PREFIX + "values", _FIELDS.index(field))
            values, unknown = json.loads(zlib.decompress(blob)), getattr(_UNKNOWN, field, None)
            if None in values:  # A row may end before this field.
                values[values.index(None)] = unknown
            self._values[field] = list(map(tuple, values)) if unknown == () else values
        return self._values[field]

    def codes(self, field: str, rows: Numbers) -> Numbers:
        if field == _KEY:
            return self.places.take(rows) % _KEYS
        return self._array(field).take(rows)

    @cached_property
    def holders(self) -> Numbers:
        """The row of each formula's holder."""
        return self.places.searchsorted(self.chains.take(self.chain_starts[:-1]) * _KEYS)

    def rows_of(self, columns: Columns, parts: Numbers, formulas: Numbers) -> Numbers:
        """For each part, the row that declares it in its formula, or `NO_ROW`."""
        used = where(mask_of(parts, columns.compounds.stop))
        variables = used.compress(within(used, columns.leaves.of_kind(Variable))).tolist()
        symbols = used.compress(within(used, columns.leaves.of_kind(Symbol))).tolist()
        keys = columns.leaves.variable_names(variables)
        keys += [symbol_key(s) for s in map(columns.part, symbols) if isinstance(s, Symbol)]
        key_codes = np.full(columns.compounds.stop, -1)
        key_codes[variables + symbols] = list(map(self._key_codes.get, keys, repeat(-1)))
        return self._rows(formulas, key_codes.take(parts))

    @cached_property
    def _key_codes(self) -> dict[str | None, int]:
        return dict(zip(self.values(_KEY), count()))

    def _rows(self, formulas: Numbers, key_codes: Numbers) -> Numbers:
        """A negative code stands for a key that no table has."""
        asked = where(key_codes >= 0)
        formulas = formulas.take(asked)
        owners, links = expand(self.chain_starts[formulas], self.chain_starts[formulas + 1])
        owners = asked.take(owners)
        wanted = self.chains.take(links) * _KEYS + key_codes.take(owners)
        rows = self.places.searchsorted(wanted)
        present = where(self.places.take(rows, mode="clip") == wanted)
        innermost = present.compress(firsts(owners.take(present)))
        found = np.full(len(key_codes), NO_ROW)
        found[owners.take(innermost)] = rows.take(innermost)
        return found
