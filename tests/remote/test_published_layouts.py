"""Every released layout must be searchable for ever, so `published_layouts/` keeps a graph of each.

Each file is what `publish --output` of that release wrote for `tests.samples.SOURCES`. Never write
one again. If what is published has to change, raise `layout.VERSION` and add a file.
"""

import gzip
from pathlib import Path

import pytest

import omsearch
from omsearch.corpus.remote import layout
from omsearch.formats.files import find_files, read_file
from tests.remote.mocks import found, mock_server, upload
from tests.samples import write_sources

VERSIONS = range(1, int(layout.VERSION) + 1)


def sample(version):
    path = Path(__file__).resolve().with_name("published_layouts") / f"{version}.nt.gz"
    return gzip.decompress(path.read_bytes()).decode()


@pytest.fixture
def documents(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [read_file(file) for file in find_files([write_sources()])]


@pytest.mark.parametrize("version", VERSIONS)
def test_every_layout_is_searched_whole(documents, version):
    formulas = [
        (formula.object, formula.source, formula.line, formula.label)
        for document in documents
        for formula in document.formulas
    ]
    with mock_server() as mock:
        mock.load(sample(version))
        with omsearch.connect(mock.url) as corpus:
            assert found(corpus.search("?")) == formulas
            assert found(corpus.search("?a * ?a / (? + ?a)")) == [formulas[1]]
            assert corpus.count("sin(?) + between(2, 4)") == 3
            assert not corpus.problems


def test_all_but_the_annexes_changes_only_with_the_version(documents):
    with mock_server() as now, mock_server() as released:
        upload(documents, now.url, has_scopes=False)
        released.load(sample(layout.VERSION))
        assert set(now.store) == set(released.store), __doc__


def test_publishing_again_adds_what_layout_1_lacks(documents):
    with mock_server() as mock, mock_server() as fresh, omsearch.connect(mock.url) as corpus:
        mock.load(sample(1))
        before = set(mock.store)
        with pytest.raises(omsearch.OmsearchError, match="run omsearch publish"):
            corpus.count("3 + sin(?)", algebra=True)
        totals = upload(documents, mock.url)
        assert (totals.formulas, totals.annexed) == (0, totals.skipped)
        assert corpus.count("3 + sin(?)", algebra=True) == 1
        upload(documents, fresh.url)
        assert before < set(mock.store) == set(fresh.store)
