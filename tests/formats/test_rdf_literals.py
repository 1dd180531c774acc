"""Graphs that keep formulas, or symbols, in literals, and graphs that only declare variables."""

import json

import pytest
from pyoxigraph import RdfFormat, serialize
from pyoxigraph import parse as parse_rdf

from omsearch import formats, load, parse
from omsearch.formats.rdf.vocabulary import MATH, META, RDF, RDFS
from tests.formats.xml_helpers import MATHML

PREFIXES = f"""PREFIX : <{MATH}> PREFIX meta: <{META}> PREFIX rdf: <{RDF}> PREFIX rdfs: <{RDFS}>
    PREFIX ex: <http://example.org/> PREFIX owl: <http://www.w3.org/2002/07/owl#>"""
LAW = f'<math xmlns="{MATHML}"><apply><exp/><ci>t</ci></apply></math>'
QUOTED = json.dumps(LAW)
SYNTAXES = [RdfFormat.from_extension(name) for name in ("ttl", "nt", "nq", "trig", "rdf", "jsonld")]


def found(text):
    document = formats.read(text if isinstance(text, bytes) else text.encode(), "f")
    assert document.problems == []
    return [(str(formula.object), formula.label) for formula in document.formulas]


@pytest.mark.parametrize("syntax", SYNTAXES, ids=lambda syntax: syntax.file_extension)
@pytest.mark.parametrize("datatype", ["^^rdf:XMLLiteral", "^^rdf:HTML", "@en", ""])
def test_mathml_is_read_in_every_syntax(syntax, datatype):
    turtle = f"""{PREFIXES} ex:a rdfs:label "growth"; ex:law {QUOTED}{datatype} .
        ex:b ex:has [ ex:law {QUOTED}{datatype} ] ."""
    text = serialize(parse_rdf(turtle, RdfFormat.TURTLE), format=syntax)
    assert sorted(found(text)) == [("exp($t)", "growth"), ("exp($t)", "http://example.org/b")]


@pytest.mark.parametrize("other", ["", f'xmlns:m="{MATH}"'])  # With it, the RDF reader is used.
@pytest.mark.parametrize(
    "law",
    [f'<ex:law rdf:parseType="Literal">{LAW}</ex:law>', f"<ex:law><![CDATA[{LAW}]]></ex:law>"],
)
def test_rdfxml_is_labelled_by_the_owner(law, other):
    text = f"""<rdf:RDF xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:ex="urn:" {other}
        xml:base="http://example.org/o">
        <ex:C rdf:about="#a">{law}<rdfs:label>growth</rdfs:label></ex:C>
        <ex:C rdf:ID="b"><ex:has rdf:parseType="Resource">{law}</ex:has></ex:C></rdf:RDF>"""
    assert found(text) == [("exp($t)", "growth"), ("exp($t)", "http://example.org/o#b")]


@pytest.mark.parametrize(
    ("triples", "expected"),
    [
        (f"ex:a rdfs:comment {json.dumps(f'If a < b & c, {LAW} or {LAW}.')}", ["exp($t)"] * 2),
        (f"""ex:a ex:p {json.dumps('<?xml version="1.0"?>' + LAW)}""", ["exp($t)"]),
        ('ex:a ex:p "<OMOBJ><OMI>3</OMI></OMOBJ>"', ["3"]),
        ('ex:a ex:p "<m:math><m:ci>x</m:ci></m:math>"', ["$x"]),
        (f"ex:a ex:p {QUOTED} . [] owl:annotatedTarget {QUOTED}", ["exp($t)"]),
        ('ex:a ex:p "Use <math> for this."', []),
        (f"ex:a meta:description {QUOTED}", []),
        ('[] a :Literal; :value "<OMOBJ><OMI>3</OMI></OMOBJ>"', ['"<OMOBJ><OMI>3</OMI></OMOBJ>"']),
        ('[] :operator "http://www.openmath.org/cd/transc1#cos"; :arguments (1)', ["cos(1)"]),
        ('[] :operator " arith1.abs "; :arguments ("urn:a")', ['abs("urn:a")']),
        ('[] :binder "fns1:lambda"; :variables ([:name "x"]); :body 1', ["$x -> 1"]),
        (
            '[] :target 1; :arguments ([:attributeKey "urn:k"; :attributeValue 2])',
            ["1{<urn:k> -> 2}"],
        ),
        ('[] :operator [:value "urn:f"]; :arguments (1)', ['"urn:f"(1)']),
        ('ex:v a :Variable; :name "v" . ex:model ex:has ex:v', []),
        ('ex:v a :Variable; :name "v" . [] :operator ex:v', ["$v()"]),
        ('ex:v a :Variable; :name "v" . ex:s meta:example ex:v', ["$v"]),
        ('[] a :Variable; :name "v"', ["$v"]),
    ],
)
def test_what_is_a_formula(triples, expected):
    objects = [parse(text) for text, _ in found(f"{PREFIXES} {triples} .")]
    assert objects == [parse(text) for text in expected]


def test_a_bad_literal_is_a_warning_that_names_its_owner():
    text = f'{PREFIXES} ex:a ex:p "<OMOBJ><OMI>x</OMI></OMOBJ>", {QUOTED} .'
    document = formats.read(text.encode(), "f")
    [problem] = document.problems
    assert str(problem).startswith("f: http://example.org/a: ")
    assert len(document.formulas) == 1


def test_the_systems_biology_ontology_reads_alike_as_turtle(data):
    path = data / "ontologies" / "sbo.owl"
    formulas = found(path.read_bytes())
    assert len(formulas) == 154
    turtle = serialize(parse_rdf(path=path, format=RdfFormat.RDF_XML), format=RdfFormat.TURTLE)
    assert found(turtle) == formulas
    assert "Henri-Michaelis-Menten rate law" in {hit.label for hit in load(path).search("?")}
