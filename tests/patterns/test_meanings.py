"""One table of cases, run against every engine."""

from pathlib import Path

import pytest

from omsearch import parse
from tests.columns.answers import on_columns
from tests.engines import CanonicalGraph, on_derived_graph, on_embedded_store
from tests.searches import hit_lines


def read_cases():
    text = Path(__file__).with_name("meanings.txt").read_text(encoding="utf-8")
    for block in text.split("\n\n")[1:]:
        pattern, *rows = (line for line in block.splitlines() if not line.startswith("# "))
        hits = [number for number, row in enumerate(rows, 1) if row[0] == "+"]
        yield pytest.param(pattern, [parse(row[2:]) for row in rows], hits, id=pattern)


pytestmark = pytest.mark.parametrize(("pattern", "formulas", "hits"), list(read_cases()))


def test_matcher(pattern, formulas, hits):
    assert hit_lines(formulas, pattern) == hits


def test_columns(pattern, formulas, hits):
    assert on_columns(formulas, pattern) == hits


def test_embedded_store(pattern, formulas, hits):
    assert on_embedded_store(formulas, pattern) == hits


@pytest.mark.parametrize("raw", [True, False])
def test_derived_graph(pattern, formulas, hits, raw):
    assert on_derived_graph(formulas, pattern, raw) == hits


@pytest.mark.parametrize("raw", [True, False])
def test_plain_graph(pattern, formulas, hits, raw):
    graph = CanonicalGraph(formulas)
    parts = graph.on_oxigraph(pattern, raw)
    assert parts == graph.matching_parts(pattern)
    assert bool(parts) == bool(hits)
