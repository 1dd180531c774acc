"""What a segment holds: the columns of some formulas, with their places and their scopes.

`Contents` writes that and `Segment` reads it. A change here needs a new format version.
"""

import json
import zlib
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from omsearch.columns.arrays import offsets
from omsearch.columns.draft import Draft
from omsearch.columns.layout import lay_out
from omsearch.columns.parts import Columns
from omsearch.columns.sections import Section, Sections, pack
from omsearch.corpus.index.declarations import DeclarationColumns, DeclarationDraft
from omsearch.corpus.index.normal_forms import NormalDraft, NormalForms, normal_forms
from omsearch.documents import Formula
from omsearch.graph import scope_records
from omsearch.graph.records import to_json
from omsearch.objects import OMObject, Symbol
from omsearch.scopes import Scope
from omsearch.time_limit import NO_LIMIT, TimeLimit

# A formula's *note* is a JSON array of its other fields, such as its source and its line.
_NOTED = [name for name in Formula._fields if name not in ("object", "scope")]
_NOTES_IN_BLOCK = 32


class _ScopeBlock(NamedTuple):
    """Consecutive formulas of one document, whose scopes are stored together, compressed."""

    formulas: int
    functions: bytes
    declarations: bytes


class Contents:
    """A segment in the making. Workers each make a small one, and these are joined."""

    def __init__(self, with_normal_forms: bool) -> None:
        self._written = Draft()
        self._normal = NormalDraft() if with_normal_forms else None
        self._declarations = DeclarationDraft()
        self._notes: list[str] = []
        self._groups: list[_ScopeBlock] = []

    @property
    def formulas(self) -> int:
        return len(self._notes)

    @property
    def size(self) -> int:
        """Expanded calls can make normal forms far larger than what was written."""
        return max(self._written.size, self._normal.size // 2 if self._normal else 0)

    def add(self, formulas: Sequence[Formula]) -> None:
        """They are of one document."""
        for formula in formulas:
            self._written.add(formula.object)
            self._notes.append(to_json([getattr(formula, name) for name in _NOTED]))
        if self._normal:
            self._normal.add(formulas)
        self._declarations.add(formula.scope for formula in formulas)
        self._groups.append(
            _ScopeBlock(len(formulas), *map(_packed, scope_records.encode(formulas)))
        )

    def extend(self, other: "Contents") -> None:
        self._written.extend(other._written)
        if self._normal and other._normal:
            self._normal.extend(other._normal)
        self._declarations.extend(other._declarations)
        self._notes += other._notes
        self._groups += other._groups

    def copy(self, segment: "Segment", numbers: range) -> None:
        """Add stored formulas. They are all that the segment has of some documents."""
        self._written.copy(segment.written, numbers)
        if self._normal:
            self._normal.copy(segment.normal_forms(), numbers)
        self._declarations.copy(segment.declarations, numbers)
        self._notes += [segment.note(number).decode() for number in numbers]
        self._groups += segment.groups(numbers)

    def __bytes__(self) -> bytes:
        notes, groups = self._notes, self._groups
        blocks = [notes[n : n + _NOTES_IN_BLOCK] for n in range(0, len(notes), _NOTES_IN_BLOCK)]
        sections: dict[str, Section] = {
            "notes": [_packed("\n".join(block)) for block in blocks],
            "group_starts": offsets(np.array([group.formulas for group in groups], np.int64)),
            "functions": [group.functions for group in groups],
            "declarations": [group.declarations for group in groups],
        }
        sections |= lay_out(self._written, "written.") | self._declarations.sections()
        return pack(sections | self._normal.sections() if self._normal else sections)


class Segment:
    """Threads may share it: each cache is replaced whole."""

    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self.written = Columns(sections, "written.")
        self._normal_forms: NormalForms | None = None
        # The block of notes and the group of scopes that were last used, each after its number.
        self._last_notes: tuple[int, list[bytes]] = (-1, [])
        self._last_scopes = -1, scope_records.decode("", "")

    def normal_forms(self, time_limit: TimeLimit = NO_LIMIT) -> NormalForms:
        if self._normal_forms is None:
            self._normal_forms = normal_forms(self._sections, self.formulas(), time_limit)
        return self._normal_forms

    @cached_property
    def declarations(self) -> DeclarationColumns:
        return DeclarationColumns(self._sections)

    def formulas(self) -> Iterator[Formula]:
        yield from map(self.formula, range(len(self.written.roots)))

    def formula(self, number: int) -> Formula:
        fields = dict(zip(_NOTED, json.loads(self.note(number)), strict=False))
        obj = self.written.part(self.written.roots.item(number))
        return Formula(obj, scope=self.scope(number), **fields)

    def note(self, number: int) -> bytes:
        block, notes = self._last_notes
        if block != (wanted := number // _NOTES_IN_BLOCK):
            notes = _unpacked(self._sections.blob("notes", wanted)).split(b"\n")
            self._last_notes = wanted, notes
        return notes[number % _NOTES_IN_BLOCK]

    def scope(self, number: int) -> Scope:
        """It is decoded when it is first used, which may be after the index has been closed."""
        group, scopes = self._last_scopes
        if group != (wanted := bisect_right(self._group_starts, number) - 1):
            _, *texts = self._group(wanted)
            scopes = scope_records.decode(*[partial(_unpacked, text) for text in texts])
            self._last_scopes = wanted, scopes
        return scopes[number - self._group_starts[wanted]]

    def groups(self, numbers: range) -> list[_ScopeBlock]:
        first, stop = (bisect_left(self._group_starts, n) for n in (numbers.start, numbers.stop))
        return [self._group(number) for number in range(first, stop)]

    def _group(self, number: int) -> _ScopeBlock:
        start, stop = self._group_starts[number : number + 2]
        blob = self._sections.blob
        return _ScopeBlock(stop - start, blob("functions", number), blob("declarations", number))

    @cached_property
    def _group_starts(self) -> list[int]:
        return list(self._sections.array("group_starts").tolist())

    def uses(self) -> Counter[Symbol]:
        """In how many formulas each symbol occurs."""
        symbols, starts = self.written.leaves.of_kind(Symbol), self.written.formula_starts
        found: dict[OMObject, int] = {
            self.written.part(n): starts.item(n + 1) - starts.item(n) for n in symbols
        }
        return Counter({part: n for part, n in found.items() if isinstance(part, Symbol)})

    def verify(self) -> None:
        self._sections.verify()

    def forget(self) -> None:
        """Empty the caches."""
        self.written.forget()
        vars(self).pop("declarations", None)
        if self._normal_forms:
            self._normal_forms.columns.forget()


def _packed(text: str) -> bytes:
    return zlib.compress(text.encode(), 1) if text else b""


def _unpacked(blob: bytes) -> bytes:
    return zlib.decompress(blob) if blob else b""
