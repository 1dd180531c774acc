"""Normal forms in an index: stored, stale, cut short, or missing as in format 1."""

from contextlib import closing
from pathlib import Path

import pytest

import omsearch
from omsearch.corpus.index import IndexEngine, format1, normal_forms, stored
from omsearch.corpus.index.entries import SegmentEntry
from omsearch.corpus.index.update import update
from omsearch.documents import Formula
from omsearch.graph import records
from omsearch.normal import form
from tests.indexes import use_small_segments, write_models
from tests.running import run

MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfFunctionDefinitions><functionDefinition id="f"><math xmlns="{0}"><lambda><bvar><ci>x</ci>
</bvar><apply><sin/><apply><cos/><ci>x</ci></apply></apply></lambda></math></functionDefinition>
</listOfFunctionDefinitions><listOfRules><rateRule variable="x">
<math xmlns="{0}"><apply><ci>f</ci><ci>k</ci></apply></math>
</rateRule></listOfRules></model></sbml>""".format("http://www.w3.org/1998/Math/MathML")


@pytest.fixture(autouse=True)
def _models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_models("models", range(2))
    Path("models/model.xml").write_text(MODEL)


def count(pattern="cos($k)"):
    with omsearch.open_index("index") as corpus:
        return corpus.count(pattern, algebra=True)


def test_stored_normal_forms_are_used_and_survive_an_update(monkeypatch):
    update("index", ["models"])
    Path("models/000.pop").unlink()
    monkeypatch.delattr(normal_forms.NormalDraft, "add")
    update("index")
    assert (count(), count("? + sin(?)")) == (1, 3)


def test_normal_forms_by_other_rules_are_made_anew(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(form.Normalizer, "visit", lambda self, obj: obj)
        patch.setattr(normal_forms, "NORMAL_VERSION", 0)
        update("index", ["models"])
    assert count() == 1


def test_a_shortfall_is_repeated_by_each_search_up_to_algebra(monkeypatch):
    use_small_segments(monkeypatch.setattr, 1_000)
    monkeypatch.setattr(form, "MAX_CALL_GROWTH", -1)
    monkeypatch.setattr("omsearch.corpus.index.building.cores", lambda: 1)
    update("index", ["models"])
    Path("models/000.pop").unlink()
    update("index")
    warning = "warning: models/model.xml:5: --algebra searches this formula with its calls"
    assert warning in run("search", "-a", "sin(?)", "--index", "index").err
    with closing(IndexEngine("index")) as engine:
        assert engine.problems == []
        omsearch.Corpus(engine).count("1", algebra=True)
        assert 5 in [problem.line for problem in engine.problems]


def test_format_1_finds_functions_by_their_labels_also_in_earlier_segments(monkeypatch):
    def record(text, source, label=""):
        return records.encode(Formula(omsearch.parse(text), source, 1, label))

    stores = {
        "a": [record("$x -> 1", "m", "functionDefinition g")],
        "b": [record("$x -> $x", "n", "functionDefinition f")],
        "c": [record("2", "n")],
        "d": [record("$f($g(3))", "n"), record("$f(4)", "o")],
    }
    entries = [SegmentEntry(name, len(each), 1, {}) for name, each in stores.items()]
    monkeypatch.setattr(format1, "read_records", lambda path, count: stores[Path(path).name])
    Path("d").mkdir()
    Path("d", format1.SUMMARY).write_text("[]")
    columns = stored.StoredSegment(".", entries[-1], entries).hold().open().normal_forms().columns
    assert [str(columns.part(root)) for root in columns.roots] == ["$g(3)", "$f(4)"]
