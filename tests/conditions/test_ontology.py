import json

import pytest

import omsearch
from tests.running import run

PREFIXES = """@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix obo: <http://purl.obolibrary.org/obo/> . @prefix : <http://example.org/> .
@prefix transc1: <http://www.openmath.org/cd/transc1#> .
"""
ONTOLOGY = """
obo:CHEBI_1 rdfs:subClassOf obo:CHEBI_2 . obo:CHEBI_2 :narrows :Fuel, obo:CHEBI_1 .
:narrows rdfs:subPropertyOf rdfs:subClassOf .
<http://biomodels.net/SBO/SBO_0000049> rdfs:subClassOf :Law .
transc1:sin :derivative transc1:cos . transc1:tan a :Odd . :Odd rdfs:subClassOf :Function .
:derivative rdfs:subPropertyOf :related ; rdfs:domain :Smooth .
:related rdfs:range :Function .
"""
MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfSpecies><species id="S" metaid="m"><annotation>
<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description r:about="#m">
<is xmlns="http://biomodels.net/biology-qualifiers/" r:resource="urn:miriam:chebi:CHEBI%3A1"/>
</r:Description></r:RDF></annotation></species></listOfSpecies>
<listOfReactions><reaction id="R"><kineticLaw sboTerm="SBO:0000049">
<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci><ci>S</ci>
<apply><sin/><apply><cos/><apply><tan/><cn>1</cn></apply></apply></apply></apply></math>
</kineticLaw></reaction></listOfReactions></model></sbml>"""
FUEL = "is_a(?x, <http://example.org/Fuel>)"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "terms.ttl").write_text(PREFIXES + ONTOLOGY)
    (tmp_path / "model.xml").write_text(MODEL)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ('"CHEBI:1"', {"$S"}),
        ('"CHEBI:2"', {"$S"}),
        ("<http://example.org/Fuel>", {"$S"}),
        ("<http://example.org/Smooth>", {"sin"}),
        ("<http://example.org/Function>", {"cos", "tan"}),
        ("<http://example.org/Law>", set()),
    ],
)
def test_variables_and_symbols(term, expected):
    corpus = omsearch.load("model.xml")
    values = corpus.values("?x", "x", where=f"is_a(?x, {term})", ontology="terms.ttl")
    assert {str(value) for value, _ in values} == expected


GRAPH = """@prefix m: <http://numerateweb.org/vocab/math#> .
:f a m:Application ; m:operator :g ; m:arguments (:x) .
:x a m:Variable, obo:CHEBI_1 ; m:name "x" .
:h a m:Application ; m:operator :k ; m:arguments ([a m:Variable ; m:name "x"]) ; :derivative :g .
:other :derivative :f .
"""


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("is_a(formula, <http://example.org/Function>)", "f"),
        ("is_a(formula, <http://example.org/Smooth>)", "h"),
        ("is_a(?g, <http://example.org/Function>)", "f"),
        (FUEL, "f"),
    ],
)
def test_what_a_graph_says_of_its_own_nodes(tmp_path, where, expected):
    (tmp_path / "graph.ttl").write_text(PREFIXES + GRAPH)
    hits = omsearch.load("graph.ttl").search("?g(?x)", where=where, ontology="terms.ttl")
    assert [hit.label for hit in hits] == [f"http://example.org/{expected}"]


def test_sbo_knows_the_kinds_of_mass_action(data, biomodels):
    corpus = omsearch.load(biomodels / "BIOMD0000000001")
    where, sbo = 'is_a(formula, "SBO:0000012")', data / "ontologies/sbo.owl"
    assert (corpus.count("?", where=where), corpus.count("?", where=where, ontology=sbo)) == (0, 17)


def test_an_index_answers_each_search_by_its_own_ontology():
    assert run("index", "model.xml", "--index", "i").status == 0
    with omsearch.open_index("i") as corpus:
        for where in (FUEL, "is_a(formula, <http://example.org/Law>)"):
            counts = [corpus.count("?x", where=where, ontology=o) for o in (None, "terms.ttl", [])]
            assert counts == [0, 1, 0]


def test_conditions_columns_and_shapes_take_it():
    knowing = ["model.xml", "--ontology", "terms.ttl"]
    assert run("search", "-c", "?x", "--where", FUEL, *knowing).out == "1\n"
    table = run("search", "?k * ?x * ?", "--columns", f"fuel := {FUEL}", "--json", *knowing)
    assert json.loads(table.out) == {"fuel": True}
    assert run("shapes", "--where", "is_a(formula, <http://example.org/Law>)", *knowing).status == 0


@pytest.mark.parametrize(
    ("path", "reason"), [("model.xml", "must be RDF"), ("none.owl", "cannot read the ontology")]
)
def test_a_file_that_is_no_ontology_is_refused(path, reason):
    with pytest.raises(omsearch.OmsearchError, match=f"{path}: .*{reason}"):
        omsearch.load("model.xml").count("?", ontology=path)
