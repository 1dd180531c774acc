"""An index answers as its files do."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omsearch
from omsearch.columns.sections import Sections
from omsearch.corpus.index import IndexEngine
from omsearch.corpus.index.segment import Contents, Segment
from omsearch.corpus.index.update import update
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Formula
from omsearch.errors import StoreError
from omsearch.explore import guidance
from omsearch.formats.files import read_paths
from omsearch.graph import records
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Float, Integer, String, Variable
from omsearch.patterns import tree
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare
from tests.indexes import contents, found, read_formulas, use_small_segments, write_models
from tests.running import run
from tests.searches import searches
from tests.strategies import objects, texts

FORMULARY = Path(__file__).parents[2] / "cds"
RATE_LAWS = {"saturation": "?V * ?S / (?K + ?S)", "hill": "?S^?n / (?K + ?S^?n)"}


def through_a_segment(formula):
    """Stored, copied as an update does, and read again."""
    first, second = Contents(True), Contents(True)
    first.add([formula])
    second.copy(Segment(Sections(bytes(first))), range(1))
    return Segment(Sections(bytes(second))).formula(0)


@given(st.tuples(objects, texts, st.none() | st.integers(1), texts).map(lambda row: Formula(*row)))
def test_a_record_and_a_segment_give_their_formula_back(formula):
    assert records.decode(records.encode(formula)) == formula
    assert through_a_segment(formula) == formula


def test_extreme_objects_survive():
    deep = Variable("x")
    for _ in range(MAX_DEPTH - 1):
        deep = Application(Variable("f"), [deep])
    wide = Application(Variable("f"), map(Integer, range(20_000)))
    for obj in deep, wide, Integer(-(10**99_999)), Float(-0.0), String("\0\ud800"):
        assert records.decode(records.encode(Formula(obj))).object == obj
        assert through_a_segment(Formula(obj)).object == obj


@settings(max_examples=settings().max_examples // 10)
@given(st.lists(searches(), min_size=3, max_size=3))
def test_raw_answers_agree_with_the_matcher_through_updates(tmp_path_factory, cases):
    folder = tmp_path_factory.mktemp("differential")
    first, second, third = ("\n".join(map(omsearch.dumps, formulas)) for formulas, _ in cases)
    states = [{"a": first, "c": second}, {"b": third}, {"a": None, "c": first}]
    with pytest.MonkeyPatch.context() as patch:
        use_small_segments(patch.setattr, 60)
        for changes in states:
            for name, text in changes.items():
                path = folder / f"{name}.pop"
                path.unlink() if text is None else path.write_text(text, encoding="utf-8")
            update(str(folder / "index"), [str(folder)])
            formulas = read_formulas(*sorted(folder.glob("*.pop")))
            with closing(IndexEngine(str(folder / "index"))) as engine:
                for pattern in (prepare(pattern) for _, pattern in cases):
                    hits = [f for f in formulas if Matcher(pattern.tree).is_hit(f.object)]
                    assert list(engine.find(pattern, 0, None)) == hits
                    assert list(engine.find(pattern, 1, 2)) == hits[1:3]
                    assert engine.count(pattern) == len(hits)


@settings(max_examples=settings().max_examples // 2)
@given(searches())
def test_values_and_suggestions_are_those_of_the_files(tmp_path_factory, search):
    formulas, pattern = search
    folder = tmp_path_factory.mktemp("values")
    (folder / "a.pop").write_text("\n".join(map(omsearch.dumps, formulas)), encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        use_small_segments(patch.setattr, 30)
        patch.setattr(guidance, "_SUGGESTIONS", 1_000)  # So that ties do not matter.
        update(str(folder / "index"), [str(folder)])
        with (
            omsearch.open_index(folder / "index") as index,
            omsearch.load(folder / "a.pop") as files,
        ):
            for name in tree.names(prepare(pattern).tree, skip=(tree.NoneOf,)):
                assert index.values(pattern, name) == files.values(pattern, name)
            if pattern.size < 8:
                assert _suggested(index, pattern) == _suggested(files, pattern)


def _suggested(corpus, pattern):
    guides = guidance.guide(corpus._engine, pattern).guides
    return [{*guide.by_operator, *guide.by_value} for guide in guides]


def test_suggestions_are_drawn_from_all_hits(tmp_path, monkeypatch):
    monkeypatch.setattr(guidance, "SAMPLE", 1)
    (tmp_path / "a.pop").write_text("sin(1)\nsin($x)\nsin($x) + sin($y)")
    update(str(tmp_path / "index"), [str(tmp_path)])
    with closing(IndexEngine(str(tmp_path / "index"))) as engine:
        [guide], examined, is_sample = guidance.guide(engine, omsearch.parse("sin(?)"))
    assert (examined, is_sample) == (3, False)
    best = guide.by_operator[0], guide.by_value[0]
    assert [(str(s.pattern), s.hits) for s in best] == [("sin(is_variable)", 2), ("sin($x)", 2)]


def test_suggestions_follow_a_condition_on_the_formula(tmp_path, monkeypatch):
    monkeypatch.setattr(guidance, "SAMPLE", 1)
    (tmp_path / "a.pop").write_text("sin(1)\n" * 3 + "sin(2)\nsin($x)\nsin($x)")
    update(str(tmp_path / "index"), [str(tmp_path)])
    where = "line(formula) > 3"
    with closing(IndexEngine(str(tmp_path / "index"))) as engine:
        found = guidance.guide(engine, omsearch.parse("sin(?)"), where=where)
    assert (found.examined, found.is_sample) == (3, False)
    by_value = [(str(each.pattern), each.hits) for each in found.guides[0].by_value]
    assert by_value == [("sin($x)", 2), ("sin(2)", 1)]


def assert_holds_the_documents(engine, path):
    documents = list(read_paths([path]))
    for stored, read in zip(engine.documents(), documents, strict=True):
        assert (stored.source, stored.formulas) == (read.source, read.formulas)
        assert stored.dictionaries == read.dictionaries
    assert list(map(str, engine.problems)) == [str(p) for d in documents for p in d.problems]
    assert vars(engine.vocabulary()) == vars(Vocabulary(documents))


def test_dictionaries_and_vocabulary_survive_a_rebuild(tmp_path, monkeypatch):
    use_small_segments(monkeypatch.setattr, 2_000)
    update(str(tmp_path), [str(FORMULARY)])
    update(str(tmp_path), rebuild=True)
    with closing(IndexEngine(str(tmp_path))) as engine:
        assert len(engine.segments) > 1
        assert engine.vocabulary().descriptions
        assert_holds_the_documents(engine, FORMULARY)


@pytest.mark.parametrize("corpus", ["openmath-cds", "openmath-cds.ttl"])
def test_the_content_dictionaries(tmp_path, data, expected_counts, corpus):
    update(str(tmp_path), [str(data / corpus)])
    expected = expected_counts("cds.tsv", corpus)
    with closing(IndexEngine(str(tmp_path))) as engine:
        assert {pattern: engine.count(prepare(pattern)) for pattern in expected} == expected
        assert len(engine.segments) == 1
        assert_holds_the_documents(engine, data / corpus)


def test_biomodels(tmp_path, shared, biomodels, expected_counts):
    assert run("index", biomodels, "--index", tmp_path).status == 0
    expected = expected_counts("biomodels.tsv", "biomodels")
    with closing(IndexEngine(str(tmp_path))) as engine:
        assert {pattern: engine.count(prepare(pattern)) for pattern in expected} == expected
        expected = expected_counts("biomodels-algebra.tsv", "biomodels")
        assert {p: engine.count(prepare(p, algebra=True)) for p in expected} == expected
        rows = (shared / "cases/rate-laws.tsv").read_text(encoding="utf-8").splitlines()[1:]
        for law, pattern in RATE_LAWS.items():
            hits = engine.find(prepare(pattern, algebra=True), 0, None)
            places = {f"{os.path.relpath(f.source, biomodels)}\t{f.line}\t{law}" for f in hits}
            assert set() < {row for row in rows if row.endswith(law)} <= places
        assert (len(engine.problems), engine.changed_sources()) == (19, [])
    stored, read = (sum(p.stat().st_size for p in f.rglob("*.*")) for f in (tmp_path, biomodels))
    assert stored < read / 4


@pytest.fixture
def index(tmp_path, monkeypatch):
    use_small_segments(monkeypatch.setattr)
    write_models(tmp_path / "models", range(9))
    update(str(tmp_path / "index"), [str(tmp_path / "models")])
    return tmp_path / "index"


def test_threads_share_an_index(index):
    with closing(IndexEngine(str(index))) as engine, ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: found(engine, "sin(?)"), range(32)))
    assert answers == [read_formulas(index.parent / "models")] * 32


def test_searching_writes_nothing_and_needs_no_right_to(index):
    for path in [index, *index.rglob("*")]:
        path.chmod(0o555)
    before = contents(index), [path.stat().st_mtime_ns for path in index.rglob("*")]
    with omsearch.open_index(index) as corpus:
        assert corpus.count("sin(?)") == 27
    assert (contents(index), [path.stat().st_mtime_ns for path in index.rglob("*")]) == before


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="counts open files as Linux does")
def test_closing_lets_go_of_every_file(index):
    before = set(os.listdir("/proc/self/fd"))
    with omsearch.open_index(index) as corpus:
        corpus.count("?")
    assert set(os.listdir("/proc/self/fd")) <= before
    with pytest.raises(StoreError, match="has been closed"):
        corpus.count("?")


def test_opening_imports_nothing_heavy(index):
    script = (
        "import sys; from omsearch.corpus.index import IndexEngine;"
        "IndexEngine(sys.argv[1]).changed_sources(); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script, index], text=True).split()
    assert {"lxml", "multiprocessing", "pyoxigraph", "omsearch.corpus.index.update"}.isdisjoint(
        modules
    )
