"""Jupyter notebooks: the formulas of their Markdown cells, each with its line in the file."""

import json
import re
from bisect import bisect
from collections.abc import Callable
from itertools import accumulate
from json.decoder import scanstring  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from omsearch.documents import Document
from omsearch.errors import ReadError
from omsearch.formats.latex.tokens import PlacedText, placed
from omsearch.formats.written import markdown
from omsearch.formats.written.collector import Collector, line_finder

_MAGIC = re.compile(r"%%(?:latex|markdown)\b")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read(text: str, source: str) -> Document:
    line_of = line_finder(text)
    collector = Collector(source, line_of, {})
    for number, cell in enumerate(_cells(text, source), 1):
        content = cell.get("source", cell.get("input")) if isinstance(cell, dict) else None
        items = content if isinstance(content, list) else [content]
        pieces = [piece for piece in items if isinstance(piece, PlacedText)]
        joined = _SURROGATE.sub("\ufffd", "".join(pieces)).replace("\r\n", " \n")
        if pieces and (cell.get("cell_type") == "markdown" or _MAGIC.match(joined)):
            collector.place, collector.line_of = f"cell {number}", _lines(pieces, line_of)
            markdown.collect(joined, collector)
    return collector.document


def _lines(pieces: list[PlacedText], line_of: Callable[[int], int]) -> Callable[[int], int]:
    """From an offset in a cell to the line of the JSON string that holds it."""
    ends = list(accumulate(map(len, pieces[:-1])))
    return lambda offset: line_of(pieces[bisect(ends, offset)].start)


def _cells(text: str, source: str) -> list[Any]:
    if not text.strip():  # Editors make such a file for a new notebook.
        return []
    decoder: Any = json.JSONDecoder(parse_int=str, strict=False)
    decoder.parse_string = _placed_string
    decoder.scan_once = py_make_scanner(decoder)  # The scanner in C ignores `parse_string`.
    try:
        notebook = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise ReadError(f"this notebook is not JSON: {error.msg}", source, error.lineno) from None
    except RecursionError:
        raise ReadError("this notebook is nested too deeply", source) from None
    match notebook:
        case {"cells": list(cells)} | {"worksheets": [{"cells": list(cells)}, *_]}:
            return cells
    raise ReadError("this is no Jupyter notebook, as it has no list of cells", source)


def _placed_string(text: str, start: int, strict: bool) -> tuple[str, int]:
    value, end = scanstring(text, start, strict)
    return placed(value, start), end
