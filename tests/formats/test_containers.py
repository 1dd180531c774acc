"""Ferré's container encoding, and Turtle+."""

import pyoxigraph
import pytest
import rdflib.compare
from hypothesis import given
from hypothesis import strategies as st

import omsearch
from omsearch import formats, parse
from omsearch.documents import Document, Formula
from omsearch.formats.files import read_paths
from omsearch.graph import canonical
from tests.strategies import objects

PREFIXES = """
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix math: <http://numerateweb.org/vocab/math#> . @prefix om: <urn:omsearch:vocab#> .
@prefix m: <http://www.openmath.org/cd/m#> . @prefix ex: <http://example.org/> .
"""
SYNTAXES = ["turtle", "turtle+", "ntriples", "rdfxml", "jsonld"]
RDF_XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:m="http://www.openmath.org/cd/m#">{}</rdf:RDF>"""


def read(text):
    return formats.read(text.encode(), "test")


def read_back(write, formulas, syntax):
    document = Document("", [Formula(obj, "a", n, f"f{n}") for n, obj in enumerate(formulas)])
    again = read("".join(write([document], syntax, "containers")))
    assert not again.problems
    assert [formula.label for formula in again.formulas] == [f.label for f in document.formulas]
    return [formula.object for formula in again.formulas]


def answers(turtle, pattern):
    store = pyoxigraph.Store()
    store.load(PREFIXES + turtle, pyoxigraph.RdfFormat.TURTLE)
    return len(list(store.query(omsearch.to_sparql(pattern, vocabulary="containers"))))


@given(
    st.lists(objects, min_size=1, max_size=3),
    st.sampled_from(SYNTAXES),
    st.sampled_from([formats.write, canonical.write]),
)
def test_every_object_survives(formulas, syntax, write):
    assert read_back(write, formulas, syntax) == formulas


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("write", [formats.write, canonical.write])
def test_objects_that_look_like_the_encoding_survive(syntax, write):
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    texts = [
        f"<{rdf}Seq>(<{rdf}nil>, <{rdf}Bag>())",
        "<http://numerateweb.org/vocab/math#Application>(<urn:omsearch:vocab#Binding>(1))",
        "<http://www.w3.org/2000/01/rdf-schema#Container>(1)",
        '"<math><ci>x</ci></math>"',
        'sin("<math><ci>x</ci></math>", "is", "a(b, c)")',
        "$f($x)($x)()",
        "<urn:1>(<http://example.org/>(<http://www.w3.org/2000/xmlns/a>()))",
        '(2)(3) + "s"(1) + (1.5)(1) + (-2)(1)',
        "m:f(1, 2, 3, 4, 5, 6, 7, 8, 9, $x, $x, m:g(12))",
        "m:f()",
        "m:e!()",
        "$x",
        "$x",
    ]
    formulas = [*map(parse, texts)]
    assert read_back(write, formulas, syntax) == formulas


def test_what_is_written_is_the_papers_encoding():
    ours = omsearch.dumps("m:Integral(m:Power($x, 2), $x)", "turtle", vocabulary="containers")
    expected = """[ a m:Integral; rdf:_1 [ a m:Power; rdf:_1 _:x; rdf:_2 2 ]; rdf:_2 _:x ] .
        _:x rdfs:label "x" ."""
    graphs = [rdflib.Graph().parse(data=text) for text in (ours, PREFIXES + expected)]
    assert rdflib.compare.isomorphic(*graphs)
    assert "m:f(m:g(1, 2), m:h())" in omsearch.dumps("m:f(m:g(1, 2), m:h())", "turtle+")


@pytest.mark.parametrize(
    ("turtle", "formulas"),
    [
        ("[ a m:f; rdf:_2 2.5; rdf:_1 true ] .", ["m:f(true, 2.5)"]),
        ("[ a m:f; rdf:_1 _:y; rdf:_2 []; rdf:_3 [ a m:g ] ] .", ["m:f($y, $_1, m:g())"]),
        ('[ a m:f; rdf:_1 m:c ] . m:c a rdfs:Class; rdfs:label "c" .', ["m:f(m:c)"]),
        ("[ a m:f, rdfs:Container; rdf:_1 (1 ()) ] .", ["m:f([1, []])"]),
        ("ex:e a m:f; rdf:_1 ex:d . ex:d a m:g; rdf:_1 1 .", ["m:f(m:g(1))"]),
        ("[ a rdf:Bag; rdf:_1 [ a m:f; rdf:_1 1 ]; rdf:_2 ex:b ] .", ["m:f(1)"]),
        ("[ a m:f; rdf:_1 [ math:operator m:g; math:arguments (1) ] ] .", ["m:f(m:g(1))"]),
        ("[ math:operator m:g; math:arguments ([ a m:f; rdf:_1 1 ]) ] .", ["m:g(m:f(1))"]),
        # Ordinary containers.
        ("[ a rdf:Seq; rdf:_1 1 ] . [ a rdf:Alt; rdf:_1 1 ] . [ rdf:_1 1 ] .", []),
        ("[ a rdf:Seq, ex:Playlist; rdf:_1 1 ] . [ a rdfs:Container; rdf:_1 1 ] .", []),
        ("[ a ex:Authors; rdf:_1 ex:a ] . ex:Authors rdfs:subClassOf rdf:Seq .", []),
        # Turtle+.
        ('m:I(m:P(_:a,2),_:a) . _:a rdfs:label "x" .', ["m:I(m:P($x, 2), $x)"]),
        ("ex:e is m:f(1)(2); ex:by ex:a, ex:b .", ["m:f(1)(2)"]),
        ("ex:t ex:says m:f( ), m:g((m:h(1) (2)), 'a,)') .", ["m:f()", 'm:g([m:h(1), [2]], "a,)")']),
        ("ex:e is [ a m:f; rdf:_1 1 ] . # m:g(\nm:h(1).m:k(.5).", ["m:f(1)", "m:h(1)", "m:k(0.5)"]),
        ("ex:s ex:p(1 2) .", []),  # This is Turtle too, and so is read as that.
    ],
)
def test_reading(turtle, formulas):
    document = read(PREFIXES + turtle)
    assert not document.problems
    assert [formula.object for formula in document.formulas] == [*map(parse, formulas)]


def test_a_formula_is_labelled_by_its_resource():
    [formula] = read(PREFIXES + "ex:theorem ex:states m:f(1) .").formulas
    assert formula.label == "http://example.org/theorem"


@pytest.mark.parametrize(
    ("turtle", "reason"),
    [
        ("[ a m:f; rdf:_1 1; rdf:_3 3 ] .", "has no rdf:_2"),
        ("[ a m:f; rdf:_1 1, 2 ] .", "has 2 values of rdf:_1"),
        ("[ a m:f, m:g; rdf:_1 1 ] .", "has 2 types"),
        ("_:a a m:f; rdf:_1 _:a .", "cannot be a cycle"),
        ("om:Binding(m:b) .", "needs a binder and a body"),
        ("om:Error(1) .", "0 values of omsearch:symbol"),
        ("[] is om:Attribution(m:k); om:target 1 .", "last key has no value"),
    ],
)
def test_a_broken_container_is_reported_and_the_rest_is_read(turtle, reason):
    document = read(f"{PREFIXES} {turtle} [ a m:fine; rdf:_1 1 ] .")
    [problem] = document.problems
    assert reason in problem.reason
    assert [formula.object for formula in document.formulas] == [parse("m:fine(1)")]


def test_a_mistake_in_turtle_plus_has_its_line():
    with pytest.raises(omsearch.OmsearchError) as caught:
        read(PREFIXES + "m:f(1,\n2) .\nm:g(1 2) .")
    assert caught.value.line == PREFIXES.count("\n") + 3


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("a.rdf", RDF_XML.format("<m:f><rdf:_1>s</rdf:_1></m:f>"), 1),
        ("a.xml", RDF_XML.format("<m:f>\n<rdf:li>s</rdf:li></m:f>"), 1),
        ("a.rdf", RDF_XML.format("<rdf:Bag><rdf:li>s</rdf:li><rdf:_2>t</rdf:_2></rdf:Bag>"), 0),
        ("a.json", omsearch.dumps("m:f(1)", "jsonld", vocabulary="containers"), 1),
        ("a.txt", omsearch.dumps("m:f(1)", "turtle+"), 1),
    ],
)
def test_files_in_a_folder_are_told_by_content(tmp_path, name, text, count):
    (tmp_path / name).write_text(text)
    corpus = omsearch.load(tmp_path)
    assert (corpus.count("?"), corpus.problems) == (count, [])


@pytest.mark.parametrize(
    ("pattern", "count"),
    [("?", 4), (".^(?)", 1), ("?f(?)", 0), ("..+(.!(m:f, m:c, 1))", 0), ("$_", 0), ("m:f()", 1)],
)
def test_queries_pass_over_the_rest_of_a_graph(pattern, count):
    turtle = """ex:list a rdf:Bag; rdf:_1 [ a m:f; rdf:_1 m:c; rdf:_2 1; ex:by ex:someone ] .
        [ a rdf:Seq, ex:Playlist; rdf:_1 ex:song ] . [ rdfs:label "a note" ] .
        m:c a m:f; rdfs:label "c" . m:f a rdfs:Class ."""
    assert answers(turtle, pattern) == count


def test_queries_reach_below_any_number_of_arguments():
    turtle = omsearch.dumps(f"m:f({'0, ' * 20}m:g(1))", "turtle", vocabulary="containers")
    assert answers(turtle, ".^(..+(1), m:f(??, m:g(?)))") == 1


@pytest.mark.parametrize(("format", "vocabulary"), [("xml", "containers"), ("ttl+", "numerateweb")])
def test_a_vocabulary_must_fit_the_format(format, vocabulary):
    with pytest.raises(omsearch.OmsearchError, match=r"is for RDF|does not go with"):
        omsearch.dumps("1", format, vocabulary=vocabulary)


def test_the_published_counts_hold(data, expected_counts, tmp_path):
    documents = list(read_paths([data / "openmath-cds"]))
    expected = expected_counts("cds.tsv", "openmath-cds")
    path = tmp_path / "containers.ttl"
    path.write_text("".join(canonical.write(documents, "turtle", "containers")))
    corpus, store = omsearch.load(path), pyoxigraph.Store()
    assert {pattern: corpus.count(pattern) for pattern in expected} == expected
    store.load(path=path)
    for pattern, count in expected.items():
        whole = ".^(?)" if pattern == "?" else f".^(...({pattern}))"
        formulas = store.query(omsearch.to_sparql(whole, vocabulary="containers"))
        assert (pattern, len(list(formulas))) == (pattern, count)


def test_a_variable_may_have_other_properties(tmp_path):
    (path := tmp_path / "graph.ttl").write_text("""
        @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        [ a <urn:x:f> ; rdf:_1 [ rdfs:label "k" ; <urn:x:unit> <urn:x:second> ] ] .
        <urn:x:unit> rdfs:domain <urn:x:Quantity> .""")
    corpus = omsearch.load(path)
    assert corpus.count("<urn:x:f>($k)") == 1
    assert corpus.count("?f(?x)", where="is_a(?x, <urn:x:Quantity>)", ontology=path) == 1
