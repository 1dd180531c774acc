"""Shapes as plain data, for JSON and CSV."""

from collections.abc import Iterator
from typing import Any

from omsearch.corpus.shapes.grouping import Shape
from omsearch.corpus.tables import Row

HEADINGS = ("count", "files", "pattern", "example", "source", "line", "label")


def as_json(shape: Shape, with_locations: bool = False) -> dict[str, Any]:
    """`source`, `line` and `label` are the example's."""
    record: dict[str, Any] = next(as_rows(shape))
    if shape.written:
        record["written"] = shape.written
    if with_locations:
        record["locations"] = [location._asdict() for location in shape.locations]
    return record


def as_rows(shape: Shape, with_locations: bool = False) -> Iterator[Row]:
    """One row, or one for each location."""
    common = (shape.count, shape.files, str(shape.pattern), str(shape.example))
    for location in shape.locations if with_locations else shape.locations[:1]:
        yield dict(zip(HEADINGS, (*common, *location), strict=True))
