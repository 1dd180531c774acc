"""A table as Jupyter displays it, with its formulas typeset."""

from collections.abc import Iterable, Sequence
from html import escape

from omsearch.objects import OMObject
from omsearch.render import presentation
from omsearch.render.notebook import html_block

SHOWN_ROWS = 60


def table_html(headings: Sequence[str], rows: Iterable[Iterable[object]], total: int) -> str:
    """`rows` are the first of `total`. A cell is an object, a tuple of objects, or plain data."""
    header = "".join(f"<th>{escape(str(heading))}</th>" for heading in headings)
    lines = ["".join(f"<td>{_cell(cell)}</td>" for cell in row) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    of_total = f"The first {len(lines)} of " if len(lines) < total else ""
    return html_block(
        f"<table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>"
        f"<p>{of_total}{total:,} row{'s' * (total != 1)}</p>"
    )


def _cell(cell: object) -> str:
    if isinstance(cell, OMObject):
        return presentation(cell)
    if isinstance(cell, tuple):
        return ", ".join(map(_cell, cell))
    return "" if cell is None else escape(str(cell))
