"""The published counts, which an independent matcher computed."""

import pyoxigraph
import pytest

import omsearch
from omsearch.corpus.parallel import run_within
from omsearch.corpus.scan import ScanEngine
from omsearch.graph import canonical
from omsearch.patterns.prepared import prepare
from omsearch.sparql.compiler import needs_canonical_data
from omsearch.time_limit import TimeLimit


@pytest.mark.parametrize("name", ["openmath-cds", "openmath-cds.ttl"])
def test_content_dictionaries(data, expected_counts, name):
    corpus, expected = omsearch.load(data / name), expected_counts("cds.tsv", name)
    assert {pattern: corpus.count(pattern) for pattern in expected} == expected
    assert all(hit.matches for pattern in expected for hit in corpus.search(pattern))


def test_biomodels(biomodels, expected_counts):
    expected = expected_counts("biomodels.tsv", "biomodels")

    def counts():
        corpus = omsearch.load(biomodels)
        return {pattern: corpus.count(pattern) for pattern in expected}, len(corpus.problems)

    # In a fork, since the store's memory is never given back, and would slow every later fork.
    assert run_within(TimeLimit(300), counts) == (expected, 19)


def test_scanning_gives_the_hits_of_loading(data, expected_counts):
    folder = str(data / "openmath-cds")
    scanned, loaded = omsearch.Corpus(ScanEngine([folder])), omsearch.load(folder)
    for pattern in list(expected_counts("cds.tsv", "openmath-cds"))[:8]:
        assert list(map(str, scanned.search(pattern))) == list(map(str, loaded.search(pattern)))


def test_the_papers_figure_1_is_found(data):
    hits = omsearch.load(data / "openmath-cds.ttl").search(".^(..+(.|(sum, product)))")
    bell = "combinat1:Bell($n) = sum(integer_interval(zero, $n), $k -> combinat1:Stirling2($n, $k))"
    assert omsearch.parse(bell) in [hit.formula for hit in hits]


def test_compiled_queries_run_on_the_reference_graph(data, expected_counts):
    path = data / "openmath-cds.ttl"
    as_it_is, merged = pyoxigraph.Store(), pyoxigraph.Store()
    as_it_is.load(path=path)
    documents = [omsearch.formats.read(path.read_bytes(), "reference")]
    merged.load("".join(canonical.write(documents, "ntriples")), pyoxigraph.RdfFormat.N_TRIPLES)
    for pattern, count in expected_counts("cds.tsv", "openmath-cds.ttl").items():
        store = merged if needs_canonical_data(prepare(pattern).tree) else as_it_is
        formulas = store.query(omsearch.to_sparql(f".^(...({pattern}))"))
        assert (pattern, len(list(formulas))) == (pattern, count)
