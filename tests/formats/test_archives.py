import gzip
import io
import struct
import tracemalloc
import warnings
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omsearch
from omsearch.errors import ReadError
from omsearch.formats.files import PassedOver, read_paths

METHODS = [ZIP_STORED, ZIP_DEFLATED, ZIP_BZIP2, ZIP_LZMA]
MODEL = b"<model>\n<math><ci>x</ci></math></model>"


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d").mkdir()


@pytest.fixture
def small_limit(monkeypatch):
    monkeypatch.setattr("omsearch.formats.decoding.FREE_GZIP_BYTES", 1_000_000)
    monkeypatch.setattr("omsearch.formats.decoding.MAX_GZIP_GROWTH", 1)


def zipped(files, method=ZIP_DEFLATED):
    packed = io.BytesIO()
    with ZipFile(packed, "w", method) as archive, warnings.catch_warnings(action="ignore"):
        for name, content in files.items() if isinstance(files, dict) else files:
            archive.writestr(name, content)
    return packed.getvalue()


def read(packed, name="a.omex"):
    """The places of the formulas, and the problems, of an archive inside a folder."""
    Path("d", name).write_bytes(packed)
    documents = list(read_paths(["d"]))
    places = [f"{f.source}:{f.line}" for document in documents for f in document.formulas]
    return places, [str(problem) for document in documents for problem in document.problems]


def with_entry_field(packed, offset, layout, value):
    """The archive with a field of its first entry changed in the table of contents."""
    changed = bytearray(packed)
    struct.pack_into(layout, changed, packed.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


@pytest.mark.parametrize("method", METHODS)
def test_each_file_is_a_document_in_the_order_of_names(method):
    files = {"z.pop": "1\n2", "m/": "", "m/a.xml": MODEL + b" " * 100_000, "plot.png": b"\0"}
    Path("a.omex").write_bytes(zipped(files, method))
    model, plot, lines = read_paths(["a.omex"])
    assert [formula[1:3] for formula in model.formulas] == [("a.omex/m/a.xml", 2)]
    assert plot == PassedOver("a.omex/plot.png")
    assert (lines.source, len(lines.formulas)) == ("a.omex/z.pop", 2)
    assert sorted(map(str, Path().rglob("*"))) == ["a.omex", "d"]


def test_an_archive_is_told_by_its_content():
    assert read(zipped({"m.xml": MODEL}), "download") == (["d/download/m.xml:2"], [])


def test_an_empty_archive():
    Path("a.zip").write_bytes(zipped({}))
    assert list(read_paths(["a.zip"])) == []


def test_a_pipe(monkeypatch):
    stream = io.BytesIO(zipped({"m.xml": MODEL + b" " * 100_000}, ZIP_STORED))
    stream.seekable = lambda: False
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream))
    assert [hit.source for hit in omsearch.load("-").search("$x")] == ["<stdin>/m.xml"]


@pytest.mark.parametrize("name", ["./m/α.xml", "/m/α.xml", "../../m/α.xml", "m\\α.xml"])
def test_a_place_stays_inside_its_archive(name):
    assert read(zipped({name: MODEL})) == (["d/a.omex/m/α.xml:2"], [])


def test_a_name_in_utf8_without_the_flag():
    packed = zipped({"xx.xml": MODEL}).replace(b"xx.xml", "é.xml".encode())
    assert read(packed) == (["d/a.omex/é.xml:2"], [])


def test_hidden_files_are_skipped():
    assert read(zipped({"__MACOSX/m.xml": b"\0", ".git/m.xml": MODEL})) == ([], [])


def test_of_two_files_with_one_name_the_last_is_read():
    places, [problem] = read(zipped([("m.xml", MODEL), ("m.xml", b"\n" + MODEL)]))
    assert places == ["d/a.omex/m.xml:3"]
    assert "several files of this name" in problem


def test_nesting_is_followed_up_to_a_limit():
    packed = zipped({"m.xml.gz": gzip.compress(MODEL)})
    for _ in range(3):
        packed = zipped({"z": packed})
    assert read(packed) == (["d/a.omex/z/z/z/m.xml.gz:2"], [])
    places, [problem] = read(zipped({"z": packed, "m.xml": MODEL}))
    assert places == ["d/a.omex/m.xml:2"]
    assert problem.startswith("d/a.omex/z/z/z/z: archives are nested more than 4 deep")


@pytest.mark.parametrize(
    ("field", "reason"),
    [((8, "<H", 1), "encrypted"), ((10, "<H", 99), "not supported"), ((16, "<I", 0), "CRC")],
)
def test_a_bad_member_costs_only_itself(field, reason):
    places, [problem] = read(with_entry_field(zipped({"a.xml": MODEL, "b.xml": MODEL}), *field))
    assert places == ["d/a.omex/b.xml:2"]
    assert problem.startswith("d/a.omex/a.xml: ")
    assert reason in problem


def test_a_damaged_archive_is_a_warning_unless_it_was_named():
    _, [problem] = read(zipped({"m.xml": MODEL})[:-30])
    assert problem.startswith("d/a.omex: this zip archive is damaged")
    with pytest.raises(ReadError, match="damaged"):
        omsearch.load("d/a.omex")


LARGE = MODEL + b" " * 400_000
BOMBS = {
    "one file": lambda: {"m.xml": LARGE * 3},
    "several": lambda: {f"{n}.xml": LARGE for n in range(3)},
    "nested": lambda: {f"{n}.zip": zipped({"m.xml": LARGE}) for n in range(3)},
    "gzip": lambda: {f"{n}.xml.gz": gzip.compress(LARGE) for n in range(3)},
    "empty files": lambda: {str(n): "" for n in range(1_001)},
}


@pytest.mark.parametrize("kind", BOMBS)
def test_one_limit_holds_for_all_that_is_in_an_archive(kind, small_limit):
    _, [problem] = read(zipped({"z.xml": MODEL, **BOMBS[kind]()}))
    assert problem.startswith("d/a.omex: this archive unpacks to more than 1,000,000 bytes")
    with pytest.raises(ReadError, match="unpacks to more"):
        omsearch.load("d/a.omex")


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_size_that_is_understated_is_not_exceeded(method):
    packed = with_entry_field(zipped({"m.xml": b" " * 20_000_000}, method), 24, "<I", 100_000)
    tracemalloc.start()
    _, [problem] = read(packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "cannot be unpacked" in problem
    assert peak < 15_000_000  # LZMA's dictionary takes 8 MB.


@settings(max_examples=300)
@given(st.sampled_from(METHODS), st.lists(st.tuples(st.integers(4, 999), st.integers(0, 255))))
def test_any_damage_is_a_problem_and_no_crash(method, changes):
    packed = bytearray(zipped({"é.xml": MODEL, "b.xml": MODEL}, method))
    for position, byte in changes[:3]:
        packed[max(4, position % len(packed))] = byte
    places, problems = read(packed)
    assert all(text.startswith("d/a.omex") for text in places + problems)


def test_real_combine_archives(data):
    corpus = omsearch.load(data / "archives")
    sources = {Path(hit.source).parts[-2:] for hit in corpus.search("diff(?)")}
    assert sources == {("L1V5_vanderpol-cellml.omex", "vanderpol-model.cellml")}
    assert not corpus.problems
