"""What the queries look like, and how they fare on graphs that we did not write."""

import pyoxigraph
import pytest
import rdflib
from rdflib.plugins.sparql import prepareQuery

from omsearch import parse, to_sparql
from omsearch.errors import LimitError, OmsearchError
from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH
from omsearch.limits import MAX_PATTERN_DEPTH, MAX_PATTERN_PARTS
from omsearch.patterns.prepared import prepare
from omsearch.sparql.compiler import compile_embedded
from omsearch.sparql.writer import write
from tests.engines import CanonicalGraph, on_embedded_store

LOOSE = """
    @prefix : <http://example.org/> .
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
    @prefix fns1: <http://www.openmath.org/cd/fns1#> .
    :nil math:symbol :f ; math:arguments () .
    :missing math:symbol :f .
    :typed math:symbol :f ; math:arguments [ a rdf:List ] .
    :full math:symbol :f ; math:arguments ( [ math:value 2.50 ] ) .
    :same math:binder fns1:lambda ; math:variables ( [ math:name "x" ] ) ;
        math:body [ math:name "x" ] .
    :other math:binder fns1:lambda ; math:variables ( [ math:name "x" ] ) ;
        math:body [ math:name "y" ] .
    :model :equations ( :full :same ) .
"""


@pytest.mark.parametrize("raw", [True, False])
@pytest.mark.parametrize(
    ("vocabulary", "math"), [("numerateweb", MATH), ("openmath", MATH_OPENMATH)]
)
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?!()", "missing nil typed"),
        ("?!(??)", "full missing nil typed"),
        (".^(..+(2.5))", "full"),
        (".^(?)", "full missing nil other same typed"),
        ("?x -> ?x", "same"),
    ],
)
def test_loose_graphs(pattern, expected, vocabulary, math, raw):
    store = pyoxigraph.Store()
    store.load(f"@prefix math: <{math}> .{LOOSE}", pyoxigraph.RdfFormat.TURTLE)
    rows = store.query(to_sparql(pattern, raw=raw, vocabulary=vocabulary))
    assert sorted(row["result"].value.split("/")[-1] for row in rows) == expected.split()


def test_an_unknown_vocabulary_is_refused():
    with pytest.raises(OmsearchError, match="numerateweb, openmath or containers"):
        to_sparql("?", vocabulary="mine")


@pytest.mark.parametrize(
    ("pattern", "needs_it"),
    [("?a + ?a", True), ("?a + ?b", False), ("?x -> ?x", False), (".|(?x -> ?x, ?x) = ?x", True)],
)
def test_a_comment_says_when_canonical_data_is_needed(pattern, needs_it):
    assert ("needs canonical data" in to_sparql(pattern)) == needs_it


def test_any_order_grows_with_the_square_at_most():
    def size(arguments):
        pattern = "+".join(f"sin({n})" for n in range(arguments))
        return len(to_sparql(pattern, any_order=True).split())

    assert size(16) < 4 * size(8)


def test_multiplying_alternatives_have_a_limit():
    with pytest.raises(LimitError, match="combinations"):
        to_sparql("+".join(f".|(?a{n}, 1) + .|(?a{n}, 2)" for n in range(12)))


def test_names_from_the_pattern_never_clash_with_the_query():
    query = prepareQuery(to_sparql("math:a(rdf:b, ?result, ?result, ?'a }', ?'a }')"))
    assert [str(variable) for variable in query.algebra.PV] == ["result"]


@pytest.mark.parametrize(
    ("pattern", "steps"),
    [("?", 1), ("? + ?", 1), ("?^2", 1), ("?a * ?a", 1), ("? * ?s / (? + ?s)", 1), ("...(sin)", 1)],
)
def test_a_pattern_that_is_one_key_is_one_scan(pattern, steps):
    assert len(compile_embedded(prepare(pattern).tree, {}).steps) == steps


@pytest.mark.parametrize("rare", ["transc1:sin/1(1=1)", "transc1:cos/1(1=2)"])
def test_the_rarest_key_is_the_seed(rare):
    class Counts(dict):
        def get(self, token, default=None):
            return 10 if token == rare else 10_000

    query = write(compile_embedded(prepare("sin(1) = cos(2)").tree, Counts()), lateral=True)
    assert rare in query.partition("LATERAL")[0]


def test_the_whole_graph_is_no_seed_even_for_a_common_operator():
    class Counts(dict):
        def get(self, token, default=None):
            return 50_000 if token == "arith1:times/*" else 100_000

    query = compile_embedded(prepare("times(.~(?a, ?a, ??))").tree, Counts())
    assert "arith1:times/*" in write(query, lateral=True).partition("LATERAL")[0]


@pytest.mark.parametrize(
    "text",
    [
        "+".join(map(str, range(MAX_PATTERN_PARTS - 2))),
        "sin(" * (MAX_PATTERN_DEPTH - 1) + "1" + ")" * (MAX_PATTERN_DEPTH - 1),
    ],
    ids=["widest", "deepest"],
)
def test_the_largest_patterns_run(text):
    assert on_embedded_store([parse(text), parse("1")], text) == [1]


@pytest.mark.parametrize(
    ("items", "hits"),
    [
        ("1, 1, 1, 1, 1, 1, 1, 1", [1]),
        ("?a, ?a, ?a, ?a, ?a, ?a, ?a, ?a", [1]),
        ("sin(?), sin(?), sin(?), sin(?), sin(?), sin(?), cos(?), cos(?)", []),
        ("sin(?a), sin(?), sin(?), sin(?), sin(?), sin(?), sin(?), cos(?a)", []),
        ("?(?), ?(?), ?(?), ?(?), ?(?), ?(?), ?(?), tan(?)", []),
    ],
)
@pytest.mark.timeout(60, method="thread")  # A signal cannot interrupt Oxigraph.
def test_any_order_does_not_try_every_order_of_a_long_sum(items, hits):
    """If it did, these would not finish."""
    sums = ["+".join(["1"] * 60), "+".join([*(f"sin({n})" for n in range(60)), "cos($x)"])]
    assert on_embedded_store([*map(parse, sums)], f"plus(.~({items}, ??))") == hits


def test_patterns_that_cannot_share_an_argument_are_not_kept_apart():
    assert to_sparql("plus(.~(sin(?), cos(?), 2, sin(1)))").count("!=") == 1


@pytest.mark.parametrize("raw", [True, False])
def test_rdflib_has_no_row_for_what_cannot_match(raw):
    graph = rdflib.Graph().parse(data=CanonicalGraph([parse("sin(1)")]).text, format="nt")
    assert len(graph.query(to_sparql("sin(.^(?))", raw=raw))) == 0


@pytest.mark.parametrize("pattern", ["?f(?, ...(?f(?, ?)))", "?(??a) = ?(??a)", "?(??a, ??a)"])
@pytest.mark.timeout(60, method="thread")  # A signal cannot interrupt Oxigraph.
def test_repeated_names_do_not_pair_all_parts_of_a_plain_graph(pattern):
    graph = CanonicalGraph([parse(f"{n} + ({n} + 1) = {n} * ({n} + {n % 2})") for n in range(400)])
    assert graph.on_oxigraph(pattern, raw=False) == graph.matching_parts(pattern) != set()


@pytest.mark.parametrize("opening", ["..+(", "sin(..+("])
@pytest.mark.timeout(60, method="thread")  # A signal cannot interrupt Oxigraph.
def test_nested_descendants_do_not_multiply(opening):
    """As plain joins, these would not finish."""
    formulas = [parse("sin(" * depth + "1" + ")" * depth) for depth in (10, 100)]
    pattern = opening * 20 + "1" + ")" * 20 * opening.count("(")
    assert on_embedded_store(formulas, pattern) == [2]
