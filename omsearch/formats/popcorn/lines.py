"""Files of POPCORN."""

import re
from collections.abc import Iterator
from contextlib import suppress

from omsearch.documents import Document, Formula
from omsearch.errors import LimitError, OmsearchError, ParseError, ReadError
from omsearch.formats.popcorn.characters import fold
from omsearch.formats.popcorn.lexer import BLANK, IRI
from omsearch.formats.popcorn.parser import parse

# A line, together with the lines that its comments run on to. Quotes are passed over, because
# a `/*` inside them opens no comment.
_LINE = re.compile(
    rf"""(?: /\*(?s:.*?)(?:\*/|\Z)
           | (?P<quote>["'`“‘]) (?:[^"'`“‘\\\n]+|\\.|(?!(?P=quote)).)* (?P=quote)?
           | {IRI} | // | [^"'`“‘</\n]+ | . )+""",
    re.VERBOSE,
)
_BLANK = re.compile(BLANK, re.DOTALL)


def read(data: bytes, source: str) -> Document:
    text = data.decode().replace("\r\n", "\n").replace("\r", "\n")
    document = Document(source)
    lines = list(_lines(text))
    for number, line in lines:
        try:
            document.formulas.append(Formula(parse(line), source, number))
        except ParseError as error:
            reason = f"{error.reason} (column {error.column})"
            document.problems.append(ReadError(reason, source, number + error.line - 1))
        except LimitError as error:
            document.problems.append(ReadError(str(error), source, number))
    if document.problems and len(lines) > 1:
        with suppress(OmsearchError):
            return Document(source, [Formula(parse(text), source, lines[0][0])])
    return document


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that has more than comments on it, with its number."""
    number, counted = 1, 0
    for start, end in line_spans(text):
        number += text.count("\n", counted, start)
        counted = start
        # Leading comments are replaced by spaces, so that error columns stay right.
        yield number, " " * (start - 1 - text.rfind("\n", 0, start)) + text[start:end]


def line_spans(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each line that has a formula, without its leading comments."""
    for line in _LINE.finditer(fold(text)):
        blank = _BLANK.match(line[0])
        assert blank
        if blank.end() < len(line[0]):
            yield line.start() + blank.end(), line.end()
