"""One table of cases, run against every engine."""

from pathlib import Path

import pytest

from tests.columns.answers import on_columns
from tests.engines import CanonicalGraph, ContainerGraph, on_derived_graph, on_embedded_store
from tests.meanings import read_cases
from tests.searches import hit_lines

pytestmark = pytest.mark.parametrize(
    ("pattern", "formulas", "hits"), read_cases(Path(__file__).with_name("meanings.txt"))
)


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
@pytest.mark.parametrize("encoding", [CanonicalGraph, ContainerGraph])
def test_compiled_query(pattern, formulas, hits, raw, encoding):
    graph = encoding(formulas)
    parts = graph.on_oxigraph(pattern, raw)
    assert parts == graph.matching_parts(pattern)
    assert bool(parts) == bool(hits)
