"""Every released format must open for ever, so `index_formats/` keeps a small index of each.

If the stored form has to change, raise `manifest.VERSION`, keep the older formats readable, and
save a sample of the new one with `python -m tests.corpus.test_index_format`.
"""

import json
import shutil
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import pytest

from omsearch.corpus.index import IndexEngine
from omsearch.corpus.index.folder import commit
from omsearch.corpus.index.manifest import MANIFEST, VERSION, Manifest, read_manifest
from omsearch.corpus.index.update import update
from tests.indexes import found, read_formulas
from tests.samples import write_sources

SAMPLES = Path(__file__).resolve().with_name("index_formats")


def build_sample():
    """In the working directory. Where and when that was is left out."""
    update("index", [write_sources()])
    built = read_manifest("index")
    files = [
        file._replace(fingerprint=file.fingerprint._replace(stamp=""))
        for file in built.sources.files
    ]
    sources = built.sources._replace(
        base=".", folders=dict.fromkeys(built.sources.folders, ""), files=files
    )
    commit("index", Manifest.of(built.segments, built.counts, sources, built.dictionaries))


def stored_form(folder):
    header, _, segments, *others = Path(folder, MANIFEST).read_text().splitlines()
    [[_, *sizes, _]] = json.loads(segments)
    counts, sources, dictionaries = map(json.loads, others)
    for file in sources[3]:
        file[5] = [line for _, line in file[5]]  # Messages may be reworded.
    with closing(IndexEngine(str(folder))) as engine:
        [segment] = engine.segments
        quads = sorted(map(str, segment.store))
        return [header, sizes, counts, sources, dictionaries, segment.summary(), *quads]


def test_the_stored_form_changes_only_with_the_version(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    build_sample()
    shutil.unpack_archive(SAMPLES / f"{VERSION}.zip", "sample")
    assert stored_form("index") == stored_form("sample"), __doc__


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_format_opens_and_rebuilds(tmp_path, monkeypatch, version):
    monkeypatch.chdir(tmp_path)
    build_sample()
    formulas = read_formulas("sources")
    shutil.unpack_archive(SAMPLES / f"{version}.zip", "sample")
    for _ in range(2):
        with closing(IndexEngine("sample")) as engine:
            assert found(engine) == formulas
            assert found(engine, "?a * ?a / (? + ?a)") == [formulas[1]]
            assert list(engine.vocabulary().descriptions.values()) == ["Twice a number."]
            assert [problem.line for problem in engine.problems] == [5]
        update("sample", rebuild=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        build_sample()
        print(shutil.make_archive(str(SAMPLES / str(VERSION)), "zip", "index"))
