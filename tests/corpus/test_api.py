import pytest

import omsearch
from omsearch import OmsearchError, parse
from omsearch.corpus.hit import as_json
from omsearch.corpus.scan import ScanEngine
from omsearch.corpus.source import Source
from omsearch.explore import advice
from omsearch.limits import MAX_DEPTH
from omsearch.patterns.prepared import prepare


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "laws.pop"
    path.write_text("$a + $a\nsin(1 + 1) * (1 + 1)\n$a +\n$x^2.0 + 1\n$a + $a\n")
    return path


def test_hits_are_paged_in_the_order_of_the_source(file):
    corpus = omsearch.load(file)
    assert corpus.count("?a + ?a") == 3
    assert [hit.line for hit in corpus.search("?a + ?a")] == [1, 2, 5]
    assert [hit.line for hit in corpus.search(parse("?a + ?a"), limit=1, offset=1)] == [2]
    assert not list(corpus.search("?", limit=0)) + list(corpus.search("?", offset=10**30))
    assert [problem.line for problem in corpus.problems] == [3]


def test_a_hit_as_json(file):
    (hit,) = omsearch.load(file).search("?b^?")
    matches = [{"path": [1], "text": "$x^2.0", "bindings": {"b": "$x"}}]
    origin = {"source": str(file), "line": 4, "label": ""}
    assert as_json(hit) == {**origin, "formula": "$x^2.0 + 1", "matches": matches}


def test_values_are_counted_once_for_each_hit(file):
    values = omsearch.load(file).values("plus(.,(?term))", "term")
    assert [(str(value), count) for value, count in values] == [("$a", 2), ("1", 2), ("$x^2.0", 1)]


def test_objects_and_hits_display_as_formulas(file):
    (hit,) = omsearch.load(file).search("?^?")
    assert "<msup" in hit.formula._repr_mimebundle_()["text/html"]
    assert "laws.pop:4" in hit._repr_mimebundle_()["text/html"]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda corpus: corpus.search("? +"),  # At once, although the hits are lazy.
        lambda corpus: corpus.search("?", limit=-1),
        lambda corpus: corpus.count(3),
        lambda corpus: corpus.values("?a + .!(?b)", "b"),
        lambda corpus: omsearch.load("no such file"),
        lambda corpus: omsearch.dumps("1", "klingon"),
    ],
)
def test_every_error_is_ours(file, misuse):
    corpus = omsearch.load(file)
    with pytest.raises(OmsearchError):
        misuse(corpus)


@pytest.mark.parametrize("engine", [lambda path: ScanEngine([path]), lambda p: Source([p]).open()])
@pytest.mark.parametrize(
    ("pattern", "flags", "missing"),
    [
        ("1 + ?^?", {("any_order",): 1}, {}),
        ("?^2", {("by_value",): 1}, {}),
        ("1 + ?^2", {("any_order", "by_value"): 1}, {}),
        ("sinh(.!(cos))", {}, {parse("sinh"): parse("sin")}),
    ],
)
def test_advice_when_nothing_is_found(file, engine, pattern, flags, missing):
    engine, prepared = engine(str(file)), prepare(pattern)
    assert engine.count(prepared) == 0
    helpful = advice.helpful_alternatives(engine, prepared)
    assert {each.flags: count for each, count in helpful if not each.is_respelt} == flags
    assert advice.missing_symbols(engine, prepared) == missing


def test_deep_and_wide_formulas_are_searched(tmp_path):
    levels, path = MAX_DEPTH - 1, tmp_path / "large.pop"
    path.write_text("sin(" * levels + "pi" + ")" * levels + "\n" + "$x + " * 99_999 + "e\n")
    corpus = omsearch.load(path)
    found = {
        pattern: [(hit.line, len(hit.matches)) for hit in corpus.search(pattern)]
        for pattern in (".^(..+(pi))", "sin(sin(pi))", "plus(.,(e))", "plus(??, e)", "e + ??")
    }
    assert list(found.values()) == [[(1, 1)], [(1, 1)], [(2, 1)], [(2, 1)], []]


@pytest.mark.parametrize(
    "call",
    [
        lambda corpus: corpus.search("?", limit=1.5),
        lambda corpus: corpus.table("?", offset="1"),
        lambda corpus: corpus.shapes(limit="1"),
        lambda corpus: corpus.values("?x", 3),
        lambda corpus: omsearch.loads(None),
        lambda corpus: omsearch.dumps("1", None),
        lambda corpus: omsearch.open_index(None),
    ],
)
def test_an_argument_of_the_wrong_type_is_an_error_of_ours(call):
    with pytest.raises(omsearch.OmsearchError):
        call(omsearch.load(omsearch.parse("1")))
