"""`_:name` finds the symbols of an ontology without their IRIs."""

import httpx
import pytest

import omsearch
from tests.running import run
from tests.serving import PLAIN_HTTP, serving

ZOO = """@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix : <http://example.org/zoo#> . @prefix sky: <http://example.org/sky/> .
    :Lion rdfs:subClassOf :Cat . :Lynx rdfs:subClassOf :Cat .
    sky:Lynx rdfs:subClassOf sky:Stars ."""
COUNTS = {
    "owl:SubClassOf(_:Lion, _:Cat)": 1,
    "owl:SubClassOf(_:Lynx, ?)": 2,
    "_:SubClassOf(.!(_:Lynx), ?)": 1,
    "<http://example.org/sky/Lynx>": 1,
    "_:Tiger": 0,
}


@pytest.fixture
def zoo(tmp_path):
    (tmp_path / "zoo.ttl").write_text(ZOO)
    return str(tmp_path / "zoo.ttl")


def test_in_memory(zoo):
    corpus = omsearch.load(zoo, format="owl")
    assert {pattern: corpus.count(pattern) for pattern in COUNTS} == COUNTS
    assert [len(hit.matches) for hit in corpus.search("_:Lynx")] == [1, 1]


def test_a_query_needs_the_iri():
    with pytest.raises(omsearch.OmsearchError, match="write its <IRI>"):
        omsearch.to_sparql("_:Lynx")


def test_on_the_command_line(zoo, tmp_path):
    (table := tmp_path / "zoo.toml").write_text('[prefixes]\nzoo = "http://example.org/zoo#"')
    index = ("--index", tmp_path / "index")
    assert run("search", "--from", "owl", "-c", "_:Lynx", zoo).out == "2\n"
    assert run("index", "--from", table, zoo, *index).status == 0
    assert run("search", "-o", "_:Lion", *index).out.endswith(": zoo:Lion\n")
    table.write_text('[prefixes]\npark = "http://example.org/zoo#"')
    assert run("index", "--from", table, zoo, *index).status == 0
    assert run("search", "-c", "park:Cat", *index).out == "2\n"


def test_on_the_web(zoo):
    with serving("--from", "owl", zoo) as server:
        response = httpx.get(f"{server.url}api/search", params={"q": "_:Cat"}, **PLAIN_HTTP)
    assert response.json()["total"] == 2


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: omsearch.rewrite("_:sin(?x)", "?x", "sin(1)"),
        lambda: omsearch.load().count("?f(?)", where="?f = _:sin"),
        lambda: omsearch.load().shapes(like="_:sin($x)"),
    ],
)
def test_where_no_name_is_looked_up_it_is_refused(misuse):
    with pytest.raises(omsearch.OmsearchError, match="does not look up _:sin"):
        misuse()
