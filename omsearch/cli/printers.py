"""The ways in which `search` prints what it finds. A printer turns hits into lines."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from omsearch.cli.console import paint, printable
from omsearch.corpus.hit import Hit, as_json, place, value_text
from omsearch.formats import popcorn
from omsearch.objects import OMObject

if TYPE_CHECKING:
    from omsearch.corpus.tables import Cell, Row
    from omsearch.patterns.conditions.expressions import Result

Printer = Callable[[Iterable[Hit], bool], Iterator[str]]
Counts = Sequence[tuple["Result", int]]

_WIDEST_COLUMN = 60
_MOST_LOCATED = 5  # Matches to colour in a formula that is shown as written, which takes trials.


def formulas(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    for hit in hits:
        formula = (
            _highlighted(hit) if color else printable(hit.written) or popcorn.dumps(hit.formula)
        )
        label = f"  [{printable(hit.label)}]" if hit.label else ""
        yield f"{_place(hit, color)}: {formula}{paint(label, 'label', color)}"


def parts(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    for hit in hits:
        for match in hit.matches:
            yield f"{_place(hit, color)}: {paint(popcorn.dumps(match.part), 'match', color)}"


def files(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return (paint(printable(source), "place", color) for source in _sources(hits))


def hits_as_json(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return _json_lines(map(as_json, hits))


def files_as_json(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return _json_lines({"source": source} for source in _sources(hits))


def files_as_csv(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return csv(["source"], ({"source": source} for source in _sources(hits)))


def file_counts(counts: Mapping[str, int], color: bool) -> Iterator[str]:
    return (f"{paint(printable(source), 'place', color)}:{n}" for source, n in counts.items())


def values(counts: Counts) -> Iterator[str]:
    width = max((len(str(count)) for _, count in counts), default=0)
    return (f"{count:{width}}  {_as_text(value)}".rstrip() for value, count in counts)


def values_as_json(counts: Counts) -> Iterator[str]:
    from omsearch.explore.tables import json_lines

    return json_lines({"value": _as_data(value), "count": count} for value, count in counts)


def values_as_csv(counts: Counts) -> Iterator[str]:
    from omsearch.corpus.tables import as_cell

    return csv(["value", "count"], ({"value": as_cell(v), "count": n} for v, n in counts))


def csv(headings: Sequence[str], rows: "Iterable[Row]") -> Iterator[str]:
    """A file or a pipe gets the texts as they are. A terminal gets no control characters."""
    from omsearch.explore.tables import csv_lines

    lines = csv_lines(headings, rows)
    return map(printable, lines) if sys.stdout.isatty() else lines


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """One long cell pushes only its own row to the right."""
    widths = [min(max(map(len, cells)), _WIDEST_COLUMN) for cells in zip(*rows, strict=True)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _as_data(value: "Result") -> "Cell":
    return value_text(value) if isinstance(value, OMObject | tuple) else value


def _as_text(value: "Result") -> str:
    if isinstance(value, OMObject | tuple):
        return value_text(value)
    from omsearch.explore.tables import cell_text

    return "(unknown)" if value is None else printable(cell_text(value))


def _json_lines(records: Iterable[object]) -> Iterator[str]:
    import json

    return map(json.dumps, records)


def _sources(hits: Iterable[Hit]) -> Iterator[str]:
    seen = set()
    for hit in hits:
        if hit.source not in seen:
            seen.add(hit.source)
            yield hit.source


def _place(hit: Hit, color: bool) -> str:
    return paint(printable(place(hit)), "place", color)


def _highlighted(hit: Hit) -> str:
    paths = [match.path for match in hit.matches]
    if hit.written:
        from omsearch.formats.latex.locating import locate

        text = printable(hit.written)
        spans = {path: locate(text, hit.formula.at(path)) for path in paths[:_MOST_LOCATED]}
    else:
        text, spans = popcorn.dumps_with_spans(hit.formula, paths)
    pieces, done = [], 0
    for start, end in sorted(spans.values(), key=lambda span: (span[0], -span[1])):
        if start >= done:  # Or it lies inside the last one.
            pieces += [text[done:start], paint(text[start:end], "match", color=True)]
            done = end
    return "".join([*pieces, text[done:]])
