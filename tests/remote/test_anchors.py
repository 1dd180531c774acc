import pytest
from hypothesis import given
from hypothesis import strategies as st

from omsearch.corpus.remote.anchors import anchors
from omsearch.patterns.matcher import is_hit
from omsearch.patterns.prepared import prepare
from tests.searches import searches


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?a - ?a", ["minus(??)"]),
        ("? / ..+(exp(ln(?)))", ["exp(ln(??), ??)"]),
        ("plus(1, sin(?), ??, cos(?))", ["plus(?, sin(??), ??)"]),
        (".^(..+(.|(sum, product)))", ["sum", "product"]),
        (".|(sum, 1)", ["?"]),
        (".!(sin(cos(?)))", ["?"]),
        ("sin(.!(cos(?)))", ["sin(??)"]),
    ],
)
def test_anchors(pattern, expected):
    found = anchors(prepare(pattern).tree, lambda symbol: True, 3)
    assert found == [prepare(text).tree for text in expected]


@given(searches(), st.integers(0, 3))
def test_every_hit_has_an_anchor(search, depth):
    formulas, pattern = search[0], prepare(search[1]).tree
    outlines = anchors(pattern, lambda symbol: True, depth)
    for formula in formulas:
        assert not is_hit(pattern, formula) or any(is_hit(each, formula) for each in outlines)
