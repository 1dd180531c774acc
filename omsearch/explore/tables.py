"""Writing a table as lines: CSV, JSON or plain text."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from omsearch.corpus.tables import Cell, Row

# What a spreadsheet would not keep as text. An apostrophe in front makes it do so.
_NO_TEXT_TO_A_SPREADSHEET = re.compile(
    r"""[\t\r\n'] | \s*[-+=@\uff0b\uff0d\uff1d\uff20]   # It would run, or lose its first character.
    | (?![1-9]\d{0,14}\Z | 0\Z) \s* [.(]?\d [-+\d\s.,:/e%)]* \Z  # 007, 1.10, 1e5 or the date 1 / 2.
    | (jan|feb|mar|march|apr|may|jun|jul|aug|sep|sept|oct|nov|dec) [- ]? \d{1,4} \Z  # Gene Oct4.
    """,
    re.VERBOSE | re.IGNORECASE,
)


def csv_lines(headings: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    """The header, then a record for each row, without their line ends."""
    for cells in _with_header(headings, rows):
        line = io.StringIO()
        csv.writer(line).writerow(map(_for_a_spreadsheet, cells))
        yield line.getvalue().removesuffix("\r\n")


def json_lines(rows: Iterable[Row]) -> Iterator[str]:
    return (json.dumps(for_json(row)) for row in rows)


def for_json(row: Row) -> Row:
    """JSON has no infinite numbers, so they become the texts `INF` and `-INF`."""
    return {key: cell_text(cell) if _is_infinite(cell) else cell for key, cell in row.items()}


def text_rows(headings: Sequence[str], rows: Iterable[Row]) -> Iterator[list[str]]:
    """The header and the rows, with each cell as text."""
    return (list(map(cell_text, cells)) for cells in _with_header(headings, rows))


def cell_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else str(cell).upper() if _is_infinite(cell) else str(cell)


def _with_header(headings: Sequence[str], rows: Iterable[Row]) -> Iterator[Iterable[Cell]]:
    """The header waits for the first row, so that a search that fails at once prints nothing."""
    rest = (row.values() for row in rows)
    first = next(rest, None)
    yield from chain([headings], [] if first is None else [first], rest)


def _for_a_spreadsheet(cell: Cell) -> str:
    is_at_risk = isinstance(cell, str) and _NO_TEXT_TO_A_SPREADSHEET.match(cell)
    return f"'{cell}" if is_at_risk else cell_text(cell)


def _is_infinite(cell: Cell) -> bool:
    return isinstance(cell, float) and math.isinf(cell)
