"""Every released format must open for ever, so `index_formats/` keeps a small index of each.

If the stored form has to change, raise `manifest.VERSION`, keep the older formats readable, and
save a sample of the new one with `python -m tests.corpus.test_index_format`.
"""

import os
import shutil
import tempfile
import zlib
from contextlib import chdir, closing
from pathlib import Path

import pyoxigraph
import pytest

from omsearch.corpus.index import IndexEngine
from omsearch.corpus.index.folder import commit
from omsearch.corpus.index.manifest import VERSION, Manifest, read_manifest
from omsearch.corpus.index.update import update
from omsearch.errors import StoreError
from tests.indexes import (
    contents,
    found,
    indexed_formulas,
    listed_segments,
    read_formulas,
    segments_in,
)
from tests.samples import write_sources

SAMPLES = Path(__file__).resolve().with_name("index_formats")
RELEASED = sorted(int(path.stem) for path in SAMPLES.glob("*.zip"))


@pytest.fixture(autouse=True)
def _in_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def build_sample():
    """In the working directory. Where, when and by which readers is left out."""
    update("index", [write_sources()])
    built = read_manifest("index")
    files = [
        file._replace(fingerprint=file.fingerprint._replace(stamp=""))
        for file in built.sources.files
    ]
    sources = built.sources._replace(
        base=".", folders=dict.fromkeys(built.sources.folders, ""), files=files
    )
    commit("index", Manifest.of(built.segments, sources, "", "", built.detail))


def unpack(version):
    shutil.unpack_archive(SAMPLES / f"{version}.zip", "sample")


def stored_form(folder):
    """Without what may differ: the wording of problems, zlib's output, and the normal forms."""
    manifest = read_manifest(folder)
    files = [
        file._replace(documents=[d._replace(problems=len(d.problems)) for d in file.documents])
        for file in manifest.sources.files
    ]
    with closing(IndexEngine(folder)) as engine:
        [stored] = engine.segments
        sections = stored.open().written.sections
        arrays = {name: sections.array(name) for name in sections.names}
        form = {name: (array.dtype.str, array.tolist()) for name, array in arrays.items()}
        form |= dict.fromkeys(name for name in form if name.startswith("normal."))
        for name in "notes", "functions", "declarations":
            blobs = [sections.blob(name, n) for n in range(len(form.pop(f"{name}.table")[1]) // 3)]
            form[f"{name}.bytes"] = [blob and zlib.decompress(blob) for blob in blobs]
    return stored.entry[1:3], manifest.detail, manifest.sources._replace(files=files), form


@pytest.mark.skipif(VERSION not in RELEASED, reason="this format has no sample yet")
def test_the_stored_form_changes_only_with_the_version():
    build_sample()
    unpack(VERSION)
    assert stored_form("index") == stored_form("sample"), __doc__


def assert_is_whole(formulas):
    with closing(IndexEngine("sample")) as engine:
        assert found(engine) == formulas
        assert found(engine, "?a * ?a / (? + ?a)") == [formulas[1]]
        assert list(engine.vocabulary().descriptions.values()) == ["Twice a number."]
        assert [problem.line for problem in engine.problems] == [5]
        assert [len(document.dictionaries) for document in engine.documents()] == [0, 1]


@pytest.mark.parametrize("version", RELEASED)
def test_every_format_opens_read_only_and_rebuilds_without_its_sources(version):
    formulas = read_formulas(write_sources())
    shutil.rmtree("sources")
    unpack(version)
    paths, before = [Path("sample"), *Path("sample").rglob("*")], contents("sample")
    for path in paths:
        path.chmod(0o555)
    assert_is_whole(formulas)
    assert contents("sample") == before
    for path in paths:
        path.chmod(0o755)
    update("sample", rebuild=True)
    assert read_manifest("sample").version == VERSION
    assert_is_whole(formulas)


@pytest.mark.parametrize("version", RELEASED)
def test_an_update_reads_the_sources_again_and_leaves_only_the_new_format(version):
    formulas = read_formulas(write_sources())
    unpack(version)
    with closing(IndexEngine("sample")) as reader:
        assert update("sample")[:3] == (2, 0, 0)
        assert found(reader) == formulas
    assert update("sample")[:3] == (0, 2, 0)
    assert read_manifest("sample").version == VERSION
    assert segments_in("sample") == set(listed_segments("sample"))
    assert_is_whole(formulas)


def test_a_pyoxigraph_that_cannot_read_format_1_is_named_and_the_sources_still_serve(monkeypatch):
    class LaterStore:
        def read_only(path):
            raise OSError("unknown storage version")

    formulas = read_formulas(write_sources())
    unpack(1)
    monkeypatch.setattr(pyoxigraph, "Store", LaterStore)
    with pytest.raises(StoreError, match=r"is intact .* install pyoxigraph 0\.5"):
        indexed_formulas("sample")
    update("sample")
    assert_is_whole(formulas)


def test_damage_to_format_1_is_reported():
    unpack(1)
    path = max(Path("sample").glob("*/*.sst"), key=os.path.getsize)
    path.write_bytes(path.read_bytes()[::-1])
    with pytest.raises(StoreError, match="is damaged"):
        indexed_formulas("sample")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        build_sample()
        print(shutil.make_archive(str(SAMPLES / str(VERSION)), "zip", "index"))
