import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omsearch import pattern_symbols as cd
from tests.columns.answers import on_columns
from tests.engines import CanonicalGraph, ContainerGraph, on_derived_graph, on_embedded_store
from tests.searches import hit_lines, searches

MANY = settings(max_examples=max(400, settings.default.max_examples))
each_encoding = pytest.mark.parametrize("encoding", [CanonicalGraph, ContainerGraph])


def _closures(pattern):
    depths = (cd.DESCENDANT, cd.SELF_OR_DESCENDANT)
    return sum(
        len(p.children) - 1 for p in pattern.parts() if p.children and p.children[0] in depths
    )


class ArbitraryCounts(dict):
    def __init__(self, seed):
        super().__init__(seed=seed)

    def get(self, token, default=None):
        return 10 ** (zlib.crc32(token.encode(), self["seed"]) % 6)


@MANY
@given(searches())
def test_compiled_queries_find_the_parts_that_the_matcher_finds(search):
    formulas, pattern = search
    for graph in (CanonicalGraph(formulas), ContainerGraph(formulas)):
        expected = graph.matching_parts(pattern)
        assert graph.on_oxigraph(pattern, raw=False) == expected
        if _closures(pattern) <= 3:  # In a raw query each multiplies the rows, up to minutes.
            assert graph.on_oxigraph(pattern, raw=True) == expected


@MANY
@given(searches(), st.integers(0, 1000))
def test_derived_queries_find_the_same_hits_whatever_the_plan(search, seed):
    formulas, pattern = search
    expected = hit_lines(formulas, pattern)
    assert on_derived_graph(formulas, pattern, raw=True) == expected
    assert on_derived_graph(formulas, pattern, raw=False) == expected
    assert on_embedded_store(formulas, pattern) == expected
    assert on_embedded_store(formulas, pattern, ArbitraryCounts(seed)) == expected


@MANY
@given(searches())
def test_columns_find_the_same_hits_parts_and_values(search):
    assert on_columns(*search) == hit_lines(*search)


# rdflib joins in an order of its own, which for larger patterns takes minutes.
@each_encoding
@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(searches().filter(lambda search: search[1].size <= 10))
def test_rdflib_agrees(encoding, search):
    formulas, pattern = search
    graph = encoding([formula for formula in formulas if formula.size <= 7][:3])
    assert graph.on_rdflib(pattern, raw=False) == graph.matching_parts(pattern)
