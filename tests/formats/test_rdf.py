import json
import re

import pyoxigraph
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

import omsearch
from omsearch import formats
from omsearch.documents import Definition, Dictionary, Document, Formula
from omsearch.errors import ReadError, WriteError
from omsearch.formats import RDF_SYNTAXES, popcorn, rdf
from omsearch.formats.rdf.reader import read_triples
from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH, RDF, iri_symbol, symbol_iri
from omsearch.objects import CD_BASE, Application, Reference, String, Symbol, Variable

PREFIXES = f"""
@prefix : <{MATH}> . @prefix meta: <http://numerateweb.org/vocab/math/meta#> .
@prefix rdf: <{RDF}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix omsearch: <urn:omsearch:vocab#> .
@prefix arith1: <{CD_BASE}/arith1#> . @prefix ex: <ex:> .
"""


def read(turtle):
    return rdf.read((PREFIXES + turtle).encode(), "g.ttl", "turtle")


def objects_of(document):
    return [formula.object for formula in document.formulas]


def written(document, syntax):
    return "".join(rdf.write([document], syntax))


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        ('[] :operator arith1:plus; :arguments ([:name "x"] [:value 1]) .', ["$x + 1"]),
        ("[] a :Application; :operator arith1:plus .", ["plus()"]),
        ("[] :operator arith1:plus; :arguments () .", ["plus()"]),
        ("[] :operator arith1:plus; :arguments [a rdf:List] .", ["plus()"]),
        ("[] :operator ex:f; :arguments [rdf:first 1; rdf:rest [a rdf:List]] .", ["<ex:f>(1)"]),
        ('[] :operator ex:f; :arguments ("5"^^xsd:int 1.5 "a"@en) .', ['<ex:f>(5, 1.5, "a")']),
        ('[] :value "+007"^^xsd:integer . [] :value "2"^^xsd:decimal .', ["7", "2.0"]),
        ('[] :value "-0"^^xsd:double . [] :value "1E3"^^xsd:float .', ["-0.0", "1000.0"]),
        ('[] :value "6869"^^xsd:hexBinary . [] :value true .', ["%aGk=%", "logic1:true"]),
        ('[] :binder ex:b; :variables ([:name "x"]); :body 1 .', ["<ex:b>[$x -> 1]"]),
        ("[] :symbol ex:e; :arguments (1) .", ["<ex:e>!(1)"]),
        (
            "[] :target 1; :arguments ([:attributeKey ex:k; :attributeValue 2]) .",
            ["1{<ex:k> -> 2}"],
        ),
        ('_:x :name "x" . [] :operator _:x . [] :operator _:x .', ["$x()", "$x()"]),
        ('_:x :name "x" . _:x :name "x" .', ["$x"]),
        ('ex:model ex:equations ([:name "x"] [:name "y"]) .', ["$x", "$y"]),
        ('ex:a :name "x" . [] :operator [a :Reference; :target ex:a] .', ["$x", "$x()"]),
        ('[] a :Reference; :target "#a"^^xsd:anyURI .', ["#a"]),
        ('ex:s a :Symbol; :name "s" . [] :operator ex:s .', ["<ex:s>()"]),
        ("[] :operator <f> .", ["<f>()"]),
        ("arith1:plus a :Symbol; rdfs:seeAlso arith1:sum .", []),
        ("ex:a meta:example ex:s; meta:formalProperty ex:s .", ["<ex:s>", "<ex:s>"]),
        ("[] omsearch:formula ex:s . [] omsearch:formula ex:s .", ["<ex:s>", "<ex:s>"]),
    ],
)
@pytest.mark.parametrize("namespace", [MATH, MATH_OPENMATH])
def test_reading(turtle, expected, namespace):
    text = (PREFIXES + turtle).replace(MATH[:-1], namespace[:-1])
    document = rdf.read(text.encode(), "g.ttl", "turtle")
    assert document.problems == []
    assert objects_of(document) == [popcorn.parse(formula) for formula in expected]


@pytest.mark.parametrize(
    ("turtle", "label"),
    [
        ("[] :value 1 .", ""),
        ("ex:f a ex:Equation, :Application; :operator ex:g .", "ex:f"),
        ("<#f> :value 1 .", "#f"),
        ("ex:model ex:law [:value 1] .", "ex:model"),
        ("ex:model ex:laws (0 [ex:law [:value 1]]) .", "ex:model"),
        ("_:a ex:next _:b . _:b ex:next _:a; ex:law [:value 1] .", ""),
        ("arith1:sum meta:formalProperty [:value 1] .", "FMP of arith1:sum"),
        ("arith1:sum meta:example arith1:plus .", "Example of arith1:sum"),
        ('arith1:sum meta:example [:value 1; rdfs:label "mine"] .', "mine"),
        ("<urn:omsearch:formula:0> :value 1 .", ""),
    ],
)
def test_labels(turtle, label):
    assert [formula.label for formula in read(turtle).formulas] == [label]


@pytest.mark.parametrize(
    ("turtle", "message"),
    [
        ("ex:bad :operator ex:f, ex:g .", "<ex:bad> has 2 values of math:operator"),
        ("_:bad :arguments (1) .", "_:bad has no math:operator"),
        ("_:bad a :Application .", "_:bad has no math:operator"),
        ("[] a :Variable .", "the blank node of triple 1 has no math:name"),
        ("_:bad :name ex:x .", "_:bad has a math:name that is not a literal"),
        ("_:bad a :Variable, :Literal .", "_:bad is both Literal and Variable"),
        ('_:bad :value "x"^^xsd:int .', "_:bad has the value 'x', not an xsd:int"),
        ("[] :operator _:bad .", "_:bad is part of a formula, but nothing says what it is"),
        ("[] :operator <urn:omsearch:part:0> .", "<urn:omsearch:part:0> is part of a formula"),
        ("[] :operator 1; :arguments _:l . _:l rdf:first 1; rdf:rest _:l .", "_:l makes the math"),
        ("[] :operator 1; :arguments _:l . _:l rdf:first 1 .", "_:l is in a broken list"),
        ("[] :operator 1; :arguments [rdf:first 1; rdf:rest _:l] .", "_:l is in a broken list"),
        ("_:a :operator _:a .", "_:a is a part of itself"),
        ('_:a :operator _:b . _:b :operator _:a; :arguments ([:name "y"]) .', "_:a is a part of"),
        ("[] :operator _:a . _:a :operator _:a .", "_:a is a part of itself"),
        ("ex:a :target ex:a .", "<ex:a> is a part of itself"),
    ],
)
def test_a_broken_node_is_named_and_the_rest_is_read(turtle, message):
    document = read(turtle + ' [] :name "fine" .')
    assert objects_of(document) == [Variable("fine")]
    [problem] = document.problems
    assert message in str(problem)


def test_a_blank_resource_of_another_vocabulary_is_kept_by_its_content():
    turtle = "[] :operator ex:f; :arguments ([ex:of (ex:A ex:%s)]) . "
    first, same, other = objects_of(read(turtle % "B" + turtle % "B" + turtle % "C"))
    assert first == same != other
    assert "ex:B" in first.arguments[0].href


def doubling(levels, leaf="1"):
    steps = (f"_:n{i + 1} :operator _:n{i}; :arguments (_:n{i}) ." for i in range(levels))
    return f"_:n0 :value {leaf} ." + "".join(steps)


SHARED_TAILS = "".join(
    f"[] :operator 1; :arguments _:l{i} . _:l{i} rdf:first 1; rdf:rest _:l{i + 1} ."
    for i in range(1_000)
)


@pytest.mark.parametrize(
    ("turtle", "message"),
    [
        (doubling(100), "more than 5,000,000 parts"),
        (doubling(20) + "[] :operator _:n20 ." * 1_000, "expand to too much"),
        (doubling(20, f'"{"x" * 10_000}"'), "expand to too much"),
        (
            "".join(f"_:n{i} :operator _:n{i + 1} ." for i in range(9_999)) + "_:n9999 :value 1 .",
            "levels deep",
        ),
    ],
    ids=["one formula", "many formulas", "a long string", "a chain"],
)
def test_what_expands_too_far_is_refused(turtle, message):
    [problem] = read(turtle).problems
    assert message in str(problem)


def test_walking_shared_lists_counts_as_expansion(monkeypatch):
    monkeypatch.setattr("omsearch.formats.assembly.MAX_PARTS", 1_000)
    problems = read(SHARED_TAILS).problems
    assert len(problems) < 1_000
    assert "expand to too much" in str(problems[-1])


RDF_XML = f'<r:RDF xmlns:r="{RDF}" xmlns="{MATH}"><Variable><name>%s</name></Variable></r:RDF>'
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
TERM_CHAIN = {"@context": {f"t{i}": f"t{i + 1}:x" for i in range(30_000)}}


@pytest.mark.parametrize(
    ("syntax", "text", "message"),
    [
        ("turtle", "\n\n<a:a> <a:b> .", "g:3: this is not valid Turtle"),
        ("turtle", "<a:a> <a:b> " + "<<( <a:a> <a:b> " * 99_999 + "1" + ")>>" * 99_999, "nested"),
        ("rdfxml", f"<!DOCTYPE r:RDF [{LAUGHS}]>" + RDF_XML % "&e12;", "entities expand"),
        ("rdfxml", '<!DOCTYPE r:RDF [<!ENTITY e SYSTEM "x">]>' + RDF_XML % "&e;", "not read"),
        ("rdfxml", (RDF_XML % "x").removesuffix("</r:RDF>"), "not well-formed"),
        ("jsonld", '{"@context": "context.jsonld", "a": 1}', "never fetches"),
        ("jsonld", '{"a:b":' * 300 + "1" + "}" * 300, "nested more than 256"),
        ("jsonld", '{"a:b":' * 30_000 + "1" + "}" * 30_000, "nested more than 256"),
        ("jsonld", json.dumps(TERM_CHAIN), "more than 5,000 keys"),
        ("jsonld", '{"@id":\n}', "g:2: this is not valid JSON"),
    ],
    ids=lambda value: value[:24],
)
def test_unreadable_text(syntax, text, message):
    with pytest.raises(ReadError, match=message):
        rdf.read(text.encode(), "g", syntax)


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("trig", f'<ex:g> {{ [] <{MATH}name> "é" }}'),
        ("nquads", f'_:a <{MATH}name> "é" <ex:g> .\n_:a <{MATH}name> "é" <ex:h> .'),
        ("rdfxml", '<!DOCTYPE r:RDF [<!ENTITY e "é">]>' + RDF_XML % "&e;"),
        ("rdfxml", '\n<?xml version="1.0" encoding="ISO-8859-1"?>' + RDF_XML % "é"),
        ("jsonld", f'{{"@context": {{"@vocab": "{MATH}"}}, "@id": "x", "name": "é"}}'),
    ],
)
def test_other_syntaxes(syntax, text):
    assert objects_of(rdf.read(text.encode(), "g", syntax)) == [Variable("é")]


@given(st.text() | st.sampled_from(["f", "a b", "urn:omsearch:symbol:f", "http://a/../b", "a:%"]))
def test_any_symbol_has_a_valid_iri(text):
    iri = symbol_iri(Symbol(text))
    assert iri_symbol(pyoxigraph.NamedNode(iri).value) == Symbol(text)


def dictionary_document():
    pi, law = Symbol.of("nums1", "pi"), popcorn.parse("$a + 1.5")
    examples = (Formula(pi, "cd", label="Example of my cd:f"),) * 2
    properties = (Formula(law, "cd", label="FMP of my cd:f"),)
    symbol = Symbol.of("my cd", "f")
    entry = Definition(symbol, "binder", "What it is.", ("It holds.",), properties, examples[:1])
    dictionary = Dictionary("my cd", CD_BASE, "All of it.", ("One.", "Two."), (entry,))
    return Document("cd", [examples[0], *properties, examples[1], Formula(pi, "cd")], [dictionary])


@pytest.mark.parametrize("syntax", RDF_SYNTAXES)
def test_dictionaries_labels_and_bare_symbols_survive(syntax):
    document = dictionary_document()
    assert rdf.read(written(document, syntax).encode(), "cd", syntax) == document


@pytest.mark.parametrize(
    ("syntax", "name"), [("turtle", "turtle"), ("rdfxml", "xml"), ("jsonld", "json-ld")]
)
def test_another_parser_finds_the_same_graph(syntax, name):
    document = dictionary_document()
    document.formulas.append(Formula(String(' a\r\n\t"<&\\ ')))
    graph = rdflib.Graph().parse(data=written(document, syntax), format=name)
    assert graph.isomorphic(rdflib.Graph().parse(data=written(document, "ntriples"), format="nt"))


def test_original_places_are_given_on_request():
    formula = Formula(Variable("x"), "model.xml", 12, "a law")
    triples = list(
        pyoxigraph.parse(written(Document("", [formula]), "n3"), pyoxigraph.RdfFormat.N3)
    )
    assert read_triples(triples, "server", original_places=True).formulas == [formula]
    assert read_triples(triples, "g").formulas == [formula._replace(source="g", line=None)]


def test_turtle_is_nested_and_has_prefixes():
    obj = Application(Symbol.of("arith1", "plus"), [*popcorn.parse("[$x, 2]").arguments])
    assert formats.dumps(obj, "turtle").endswith(
        f"@prefix arith1: <{CD_BASE}/arith1#> .\n"
        "\n"
        "[] a math:Application ;\n"
        "  math:operator arith1:plus ;\n"
        "  math:arguments (\n"
        '    [ a math:Variable ; math:name "x" ]\n'
        "    [ a math:Literal ; math:value 2 ]\n"
        "  ) .\n"
    )


@pytest.mark.parametrize(
    ("href", "term"),
    [("http://example.org/a#b", "<http://example.org/a#b>"), ("#b", '"#b"^^xsd:anyURI')],
)
def test_a_reference_has_an_iri_if_it_can(href, term):
    assert f"math:target {term} ." in formats.dumps(Reference(href), "turtle")


@pytest.mark.parametrize(("text", "syntax"), [("\x01", "rdfxml"), ("\ud800", "turtle")])
def test_characters_that_a_syntax_lacks_are_refused(text, syntax):
    with pytest.raises(WriteError, match=re.escape(f"U+{ord(text):04X}")):
        formats.dumps(String(text), syntax)


def test_the_published_graph(data):
    content = (data / "openmath-cds.ttl").read_bytes()
    document = formats.read(content, "cds.ttl")
    assert (len(document.formulas), len(document.dictionaries), document.problems) == (
        1167,
        171,
        [],
    )
    assert {"FMP of arith1:plus", "Example of arith1:sum"} <= {f.label for f in document.formulas}
    entries = [entry for cd in document.dictionaries for entry in cd.definitions]
    assert sum(len(entry.examples + entry.formal_properties) for entry in entries) == 1167
    for name in ("turtle", "xml", "json"):
        again = formats.read("".join(formats.write([document], name)).encode(), "cds.ttl")
        assert objects_of(again) == objects_of(document)


def test_json_ld_1_1():
    """pyoxigraph refuses this before 0.5.5."""
    text = f'{{"@context": {{"@version": 1.1, "m": "{MATH}"}}, "@type": "m:Literal", "m:value": 1}}'
    assert omsearch.loads(text) == omsearch.parse("1")
