"""Editing POPCORN in place."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from omsearch.errors import OmsearchError
from omsearch.formats.popcorn.lexer import tokenize
from omsearch.formats.popcorn.lines import line_spans
from omsearch.formats.popcorn.parser import parse, parse_phrase
from omsearch.formats.popcorn.precedence import Phrase
from omsearch.formats.popcorn.printer import END, Printer, is_operation
from omsearch.objects import OMObject, Symbol, Variable
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.editing.changes import FileChanges
from omsearch.rewriting.editing.origins import Position, WrittenPlaces


class _Span(NamedTuple):
    """Where a part stands, and where it does with the brackets that are around it."""

    start: int
    end: int
    outer_start: int
    outer_end: int


class PopcornEdit:
    def __init__(self, text: str, plan: FileChanges) -> None:
        self._text, self._plan = text, plan

    def attempts(self) -> Iterator[str]:
        text, plan = self._text, self._plan
        pieces: list[str] = []
        done = 0
        for index, (start, phrase) in enumerate(_formulas(text, plan)):
            if index in plan.changes:
                old = text[start : start + phrase.last.end]
                new = _edit_formula(old, phrase, plan, index)
                # The comments of the parts that are gone move behind the formula.
                lost = Counter(_comments(old)) - Counter(_comments(new))
                pieces += text[done:start], " ".join([new, *lost.elements()])
                done = start + len(old)
        yield "".join([*pieces, text[done:]])

    def review(self, text: str) -> None:
        """POPCORN has nothing but formulas and comments, and none of those is lost."""


def _comments(text: str) -> Iterator[str]:
    """Comments stand between tokens, as a `/*` in a string is no comment."""
    spans = [(token.start, token.end) for token in tokenize(text)]
    for (_, start), (end, _) in pairwise([(0, 0), *spans, (len(text), 0)]):
        yield from re.findall(r"/\*.*?\*/", text[start:end], re.DOTALL)


def _formulas(text: str, plan: FileChanges) -> list[tuple[int, Phrase]]:
    text = text.replace("\r", "\n")
    found = []
    for start, end in line_spans(text):
        with suppress(OmsearchError):
            found.append((start, parse_phrase(text[start:end])))
    is_one_to_a_line = [phrase.object for _, phrase in found] == plan.before
    return found if is_one_to_a_line else [(0, parse_phrase(text))]


def _edit_formula(text: str, phrase: Phrase, plan: FileChanges, index: int) -> str:
    origins, lineage = WrittenPlaces[_Span](), Lineage()
    old = _trace(phrase, phrase.object, origins)
    new = plan.rewrite(index, old, lineage)
    start = text[: phrase.first.start]
    edited = start + _Editor(text, origins, lineage, wary=False).slot(old, new, _ALONE)
    with suppress(OmsearchError):
        if parse(edited) == new:
            return edited
    # Kept text can run into its new neighbours, as `not` does into `1`.
    return start + _Editor(text, origins, lineage, wary=True).slot(old, new, _ALONE)


def _trace(phrase: Phrase, obj: OMObject, origins: WrittenPlaces[_Span]) -> OMObject:
    outer = phrase
    while (inner := _inner(phrase)) and inner[0].object is phrase.object:
        phrase = inner[0]
    if inner and obj is phrase.object:
        unspelled = len(obj.children) - len(inner)  # The operator, if it is written as a sign.
        spelled = zip(inner, obj.children[unspelled:], strict=True)
        traced = [_trace(part, child, origins) for part, child in spelled]
        obj = obj.with_children([*obj.children[:unspelled], *traced])
    span = _Span(phrase.first.start, phrase.last.end, outer.first.start, outer.last.end)
    return origins.add(obj, span)


def _inner(phrase: Phrase) -> list[Phrase]:
    return [item for item in phrase.inner if isinstance(item, Phrase)]


class _Setting(NamedTuple):
    """What the printer knows of a part's place."""

    needs_brackets: bool
    follows: int


_ALONE = _Setting(False, END)


class _Settings(Printer):
    """Goes through the motions of printing one level, to learn the setting of each child."""

    def __init__(self, obj: OMObject, follows: int) -> None:
        super().__init__()
        self.of: dict[int, _Setting] = {}
        super().bare(obj, 0, follows)

    def in_brackets(self, obj: OMObject, index: int) -> None:
        self.of[index] = _Setting(True, END)

    def bare(self, obj: OMObject, index: int, follows: int) -> None:
        self.of[index] = _Setting(False, follows)


class _Editor(Printer):
    """Prints what is new, and copies the rest. If `wary`, it brackets all that is new or moved."""

    def __init__(
        self, text: str, origins: WrittenPlaces[_Span], lineage: Lineage, wary: bool
    ) -> None:
        super().__init__()
        self._source = text
        self._origins = origins
        self._lineage = lineage
        self._wary = wary

    def slot(self, old: OMObject, new: OMObject, setting: _Setting) -> str:
        """The text for the place of `old`, brackets and all."""
        span = self._origins[old]
        opening = self._source[span.outer_start : span.start]
        closing = self._source[span.end : span.outer_end]
        if new is old:
            return opening + self._source[span.start : span.end] + closing
        is_in_place = self._lineage.original(new) is old
        if not setting.needs_brackets and (is_in_place or not self._wary):
            is_needless = not is_in_place and (new in self._origins or not is_operation(new))
            if is_needless and "/*" not in opening + closing:
                opening = closing = ""
        elif not opening:
            opening, closing = "()"
        return opening + self._spelling(new, old, END if opening else setting.follows) + closing

    def bare(self, obj: OMObject, index: int, follows: int) -> None:
        text = self._spelling(obj, obj, follows)
        self.write(f"({text})" if self._wary else text)

    def _spelling(self, new: OMObject, replaced: OMObject, follows: int) -> str:
        if new in self._origins:
            return self._source[self._origins[new].start : self._origins[new].end]
        old = self._lineage.original(new)
        old = old if old in self._origins else replaced
        if old in self._origins and (slots := self._origins.slots(old, new)) is not None:
            return self._filled(old, slots, _settings(new, slots, follows))
        start = len(self.pieces)
        super().bare(new, 0, follows)
        text = "".join(self.pieces[start:])
        del self.pieces[start:]
        return text

    def _filled(
        self, old: OMObject, slots: list[Position], settings: Mapping[int, _Setting]
    ) -> str:
        pieces: list[str] = []
        done = self._origins[old].start
        for was, now, position in slots:
            span = self._origins[was]
            pieces += self._source[done : span.outer_start], self.slot(was, now, settings[position])
            done = span.outer_end
        return "".join([*pieces, self._source[done : self._origins[old].end]])


def _settings(new: OMObject, slots: list[Position], follows: int) -> Mapping[int, _Setting]:
    if slots and slots[0].position == 0 and isinstance(new.children[0], Symbol):
        # The file spells the operator out, whatever the printer would do: so must its stand-in.
        new = new.with_children([Variable("f"), *new.children[1:]])
    return _Settings(new, follows).of
