"""Real servers answer as the direct matcher does."""

from contextlib import closing

import pytest
from hypothesis import given, settings

import omsearch
from omsearch.corpus.remote import connect, layout, subgraph
from omsearch.formats.files import find_files, read_file
from omsearch.graph import canonical
from omsearch.objects import Application, Integer, Variable
from omsearch.patterns.prepared import prepare
from tests.remote.mocks import document, found, turtle, upload
from tests.searches import as_document, hit_lines, searches

EXAMPLES = settings(max_examples=max(40, settings().max_examples // 10))


@pytest.fixture
def load(server, new_graph, tmp_path):
    def load(text, graph=None):
        graph, file = graph or new_graph(), tmp_path / "plain.ttl"
        file.write_text(text, encoding="utf-8")
        server.load(file, graph)
        return graph

    return load


@pytest.fixture
def _never_everything(monkeypatch):
    """These graphs are so small that fetching all of them would always be the better plan."""
    monkeypatch.setattr(subgraph, "_TRIPLES_PER_SEED", 0)


def test_the_counts_of_the_published_cds(server, new_graph, data, expected_counts):
    folder, graph = str(data / "openmath-cds"), new_graph()
    upload(map(read_file, find_files([folder])), server.url, graph)
    expected, local = expected_counts("cds.tsv", "openmath-cds"), omsearch.load(folder)
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert {pattern: corpus.count(pattern) for pattern in expected} == expected
        assert found(corpus.search("?")) == found(local.search("?"))
        assert found(corpus.search("?^2", 5, 60)) == found(local.search("?^2", 5, 60))
        remote_words, local_words = corpus._engine.vocabulary(), local._engine.vocabulary()
        assert remote_words.uses == local_words.uses
        assert remote_words.descriptions.keys() == {
            s for s, d in local_words.descriptions.items() if d
        }


def test_the_counts_of_the_plain_cds(server, new_graph, data, expected_counts):
    """On Virtuoso the graph is seven times its cap on rows."""
    file, graph = data / "openmath-cds.ttl", new_graph()
    server.load(file, graph)
    expected, local = expected_counts("cds.tsv", "openmath-cds.ttl"), omsearch.load(file)

    def labelled(corpus, pattern):
        return sorted((hit.label, str(hit.formula)) for hit in corpus.search(pattern))

    with omsearch.connect(server.url, graph=graph) as corpus:
        for selective in (".^(..+(.|(sum, product)))", "int(?x -> ...(sin(?x)))"):
            assert labelled(corpus, selective) == labelled(local, selective)
        assert {pattern: corpus.count(pattern) for pattern in expected} == expected
        assert labelled(corpus, "?") == labelled(local, "?")
        assert corpus._engine.vocabulary().uses.keys() >= local._engine.vocabulary().uses.keys()


def _check(url, graph, formulas, pattern):
    with closing(connect(url, graph, 60)) as engine:
        prepared, expected = prepare(pattern), hit_lines(formulas, pattern)
        assert [formula.line for formula in engine.find(prepared, 0, None)] == expected
        assert engine.count(prepared) == len(expected)


@EXAMPLES
@given(searches())
def test_generated_searches_of_published_formulas(server, new_graph, search):
    graph = new_graph()
    upload([as_document(search[0])], server.url, graph)
    _check(server.url, graph, *search)


@pytest.mark.usefixtures("_never_everything")
@EXAMPLES
@given(searches())
def test_generated_searches_of_plain_formulas(server, load, search):
    _check(server.url, load(turtle([as_document(search[0])])), *search)


AWKWARD = [
    *("999999999", "-999999999", "1000000000", "9221136415095314", "-9221136415095314"),
    *("1", "1.0", "0.0", "-0.0", "0.1234567890123456", "0.1234567890123457", "5e-324", "1e308"),
    *('"1"', '""', r'"é𝑥 \"a\" \\u0041 \n"', "%aGk=%", "$α", "$'a b'", "<http://example.org/é#ü>"),
]
TESTS = ["between(0, 1)", "is_integer", "is_number", "is_string", 'named("^α")', 'in_cd("é")']


@pytest.mark.usefixtures("_never_everything")
@pytest.mark.parametrize("is_published", [True, False])
def test_values_keep_their_identity(server, new_graph, load, is_published):
    values = AWKWARD + ["9" * 60, "-" + "9" * 19] * is_published
    formulas = document(*[f"sin({value})" for value in values])
    graph = new_graph()
    upload([formulas], server.url, graph) if is_published else load(turtle([formulas]), graph)
    objects = [formula.object for formula in formulas.formulas]
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert [hit.formula for hit in corpus.search("sin(?)")] == objects
        for pattern in (
            form % each for each in values + TESTS for form in ("sin(%s)", "sin(.!(%s))")
        ):
            assert corpus.count(pattern) == len(hit_lines(objects, pattern)), pattern


PREFIXES = """
    @prefix m: <http://numerateweb.org/vocab/math#> . @prefix n: <http://openmath.org/vocab/math#> .
    @prefix meta: <http://numerateweb.org/vocab/math/meta#> . @prefix : <http://example.org/> .
    @prefix t: <http://www.openmath.org/cd/transc1#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
LOOSE = {
    "bare literals": ("[] m:operator t:sin ; m:arguments (1 true) .", "sin(1, true)"),
    "xsd:int": ('[] m:operator t:sin ; m:arguments ([ m:value "1"^^xsd:int ]) .', "sin(1)"),
    "other namespace": ("[] n:operator t:sin ; n:arguments (t:cos) .", "sin(cos)"),
    "both namespaces": ("[] m:operator t:sin ; n:arguments (t:cos) .", "sin(cos)"),
    "reference": (
        "[] m:operator t:sin ; m:arguments ([ a m:Reference ; m:target :c ]) . "
        ":c m:operator t:cos .",
        "sin(cos())",
    ),
    "spelt operator": ('[] m:operator "transc1:sin" ; m:arguments (1) .', "sin(1)"),
    "bare symbol": (":a meta:example t:sin , :b . :b m:operator t:cos .", "sin"),
    "foreign resource": (
        "[] m:operator t:sin ; m:arguments ([ :p [ :q 1 ] ] [ :p [ :q 2 ] ]) .",
        "sin(?a, .!(?a))",
    ),
    "blank owner": (":a :has [ :constraint [ m:operator t:sin ] ] .", "sin()"),
}


@pytest.mark.usefixtures("_never_everything")
@pytest.mark.parametrize(("text", "pattern"), LOOSE.values(), ids=LOOSE)
def test_loose_graphs_read_as_their_files_do(server, load, tmp_path, text, pattern):
    graph = load(PREFIXES + text)
    (local,) = omsearch.load(tmp_path / "plain.ttl").search(pattern)
    with omsearch.connect(server.url, graph=graph) as corpus:
        hits = [(hit.formula, hit.label) for hit in corpus.search(pattern)]
    assert hits == [(local.formula, local.label)]


@pytest.mark.usefixtures("_never_everything")
@pytest.mark.parametrize("is_canonical", [False, True])
def test_a_graph_with_published_and_plain_formulas(server, load, is_canonical):
    plain = [document("cos(sin(1))", "sin(3)", "sin")]
    graph = load("".join(canonical.write(plain, "turtle")) if is_canonical else turtle(plain))
    upload([document("sin(1)", "tan(sin(2))", "2", "sin")], server.url, graph)
    expected = ["sin(1)", "tan(sin(2))", "sin", "cos(sin(1))", "sin(3)", "sin"]
    with omsearch.connect(server.url, graph=graph) as corpus:
        for offset in range(8):
            hits = corpus.search("sin", 2, offset)
            assert [str(hit.formula) for hit in hits] == expected[offset : offset + 2]
        assert corpus.count("?") == 7


def test_mathml_in_a_literal_is_never_a_hit_but_a_string_may_hold_it(server, load):
    markup = '"<math><ci>x</ci></math>"'
    graph = load(f"{PREFIXES} :a :law {markup} . [] m:operator t:sin ; m:arguments ({markup}) .")
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert [str(hit.formula) for hit in corpus.search("?")] == [f"sin({markup})"]


def test_an_owner_can_spare_the_search_for_plain_formulas(server, load):
    graph = load(turtle([document("1")]) + f"{layout.NO_PLAIN_FORMULAS} .")
    upload([document("2")], server.url, graph)
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert [str(hit.formula) for hit in corpus.search("?")] == ["2"]


def test_an_argument_that_is_neither_of_two(server, new_graph):
    """Virtuoso answers this wrongly if it is given the negations."""
    graph, formulas = new_graph(), document('sin("a")', "sin($x)", "sin($y)")
    upload([formulas], server.url, graph)
    objects = [formula.object for formula in formulas.formulas]
    _check(server.url, graph, objects, 'sin(.~(.!(.|("a", $x)), ??r))')


def test_large_formulas_and_patterns(server, new_graph):
    wide = Application(omsearch.parse("plus"), map(Integer, range(100_000, 104_000)))
    deep = Variable("x")
    for _ in range(1_000):
        deep = Application(omsearch.parse("sin"), [deep])
    graph = new_graph()
    upload([as_document([wide, deep])], server.url, graph)
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert [hit.formula for hit in corpus.search("?")] == [wide, deep]
        assert corpus.count("sin(" * 40 + "$x" + ")" * 40) == 1
        assert corpus.count("plus(.,(103999))") == 1


def test_containers_are_not_passed_over_in_silence(server, load):
    containers = omsearch.dumps("sin(1)", "turtle", vocabulary="containers")
    with pytest.raises(omsearch.OmsearchError, match="as RDF containers"):
        omsearch.connect(server.url, graph=load(containers))
    plain, bag = omsearch.dumps("sin(2)", "turtle"), "[] a rdf:Bag ; rdf:_1 1 ."
    for text, problems in [(plain + containers, 1), (plain + bag, 0)]:
        with omsearch.connect(server.url, graph=load(text)) as corpus:
            assert (corpus.count("sin(2)"), len(corpus.problems)) == (1, problems)
