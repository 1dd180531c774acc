"""LaTeX for math mode: `tokens` go through a `stream` that expands `macros`, and the `parser`
makes the layout that `formats.layout` reads. `formats.written` finds the formulas in documents.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from omsearch.errors import LimitError, ParseError
from omsearch.formats.latex.macros import DEFINITION, Macros, without_definitions
from omsearch.formats.latex.parser import LatexParser
from omsearch.formats.latex.tokens import tokenize, tokenize_with_places
from omsearch.formats.layout import lines
from omsearch.formats.layout.atoms import END, OPERAND_ENDS, Row
from omsearch.formats.layout.derivatives import is_operator
from omsearch.formats.layout.reader import TOO_DEEP, read_layout
from omsearch.formats.layout.tidying import without_punctuation
from omsearch.limits import allow_deep_recursion
from omsearch.objects import OMObject
from omsearch.pattern_symbols import ANY

__all__ = ["Passage", "parse", "read_display"]

_DEFINITION = re.compile(DEFINITION)


class Passage(NamedTuple):
    """A statement, and the offsets between which it is written."""

    object: OMObject
    start: int
    end: int


def parse(text: str) -> OMObject:
    """One formula or pattern, perhaps between `$` signs. Raises `ParseError` or `LimitError`."""
    macros: Macros = {}
    source = _noting_definitions(text, macros)
    tokens = tokenize(source, is_pattern=True)
    try:
        row = _layout(LatexParser(text, tokens, macros, is_pattern=True))
    except ParseError:  # Once more, to tell where.
        tokens = tokenize_with_places(source, is_pattern=True)
        row = _layout(LatexParser(text, tokens, macros, is_pattern=True))
    if not row:
        raise ParseError("there is no formula here", text, 0, len(text))
    if row[-1].value is ANY and _ends_in_operand(row[:-1]):
        row.pop()  # A question mark that ends a sentence.
    return read_layout(lines.without_label(row))


def read_display(text: str, macros: Macros) -> Iterator[Passage]:
    """The statements of a formula in a document: one, unless it has several lines.

    Faults are overlooked. What the formula defines is added to `macros`.
    """
    source = _noting_definitions(text, macros)
    tokens = tokenize_with_places(source) if "\\\\" in source else tokenize(source)
    parser = LatexParser(text, tokens, macros, is_pattern=False)
    row = _layout(parser)
    while len(row) == 1 and len(row[0].rows) == 1 and row[0].text == "lines":
        if len(inner := lines.without_label(row[0].rows[0])) != 1 or inner[0].kind != "table":
            break
        row = inner  # As in an `equation` that holds a `split`.
    if len(row) == 1 and row[0].text == "lines" and len(row[0].rows) > 1:
        breaks = parser.breaks[row[0]]
        is_placed = -1 not in breaks  # They are not if a macro made them.
        starts = [0, *[offset + 2 * text.startswith("\\\\", offset) for offset in breaks]]
        ends = [*breaks, len(text)]
        for found in lines.statements(row[0]):
            span = (starts[found.first], ends[found.last]) if is_placed else (0, len(text))
            yield Passage(read_layout(found.row), *span)
    elif row:
        yield Passage(read_layout(lines.without_label(row)), 0, len(text))


def _ends_in_operand(row: Row) -> bool:
    """x² does. But ∑_k, sin² and d/dx still wait for theirs."""
    last = next((atom for atom in reversed(row) if atom.kind not in ("sub", "sup")), END)
    return last.kind in OPERAND_ENDS and not is_operator(last)


def _noting_definitions(text: str, macros: Macros) -> str:
    return without_definitions(text, macros) if _DEFINITION.search(text) else text


def _layout(parser: LatexParser) -> Row:
    allow_deep_recursion()
    try:
        row = parser.formula()
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    row = lines.trimmed(row)
    if row and row[0].kind == "table" and len(without_punctuation(row)) == 1:
        return row[:1]
    return row
