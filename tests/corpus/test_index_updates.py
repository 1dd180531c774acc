"""Running `index` again: what is read, kept and dropped."""

import gzip
import os
import random
import shutil
import time
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import omsearch
from omsearch.corpus.index import IndexEngine, fingerprints, plan, reading, signatures
from omsearch.corpus.index.update import update
from omsearch.errors import OmsearchError, ReadError
from omsearch.formats.files import read_paths
from tests.indexes import (
    contents,
    indexed_formulas,
    listed_segments,
    read_formulas,
    segments_in,
    use_small_segments,
    write_models,
)
from tests.running import run

FILE = os.path.join("models", "004.pop")


@pytest.fixture(autouse=True)
def _indexed(tmp_path, monkeypatch):
    """Nine files in `models`, and their index in `index`."""
    use_small_segments(monkeypatch.setattr)
    monkeypatch.chdir(tmp_path)
    write_models("models", range(9))
    Path("models/empty/inner").mkdir(parents=True)
    Path("models/README").write_text("Some models.\n")
    update("index", ["models"])


def changed(index="index"):
    with closing(IndexEngine(str(index))) as engine:
        return [source.replace(os.sep, "/") for source in engine.changed_sources()]


def edit_keeping_size_and_time(path=FILE):
    status = os.stat(path)
    Path(path).write_text(Path(path).read_text().replace("sin", "cos"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def writing(name, text):
    return lambda: Path("models", name).write_text(text)


# A change, the files that are reported for it, and how many are then read, kept and dropped.
CHANGES = {
    "nothing": (lambda: None, [], (0, 9, 0)),
    "touched": (Path(FILE).touch, [], (0, 9, 0)),
    "edited": (writing("004.pop", "1 + 1"), ["004.pop"], (1, 8, 0)),
    "edited stealthily": (edit_keeping_size_and_time, ["004.pop"], (1, 8, 0)),
    "broken": (writing("004.pop", "\0"), ["004.pop"], (1, 8, 0)),
    "deleted": (Path(FILE).unlink, ["004.pop"], (0, 8, 1)),
    "renamed": (lambda: os.rename(FILE, "models/z.pop"), ["004.pop", "z.pop"], (1, 8, 1)),
    "new": (writing("0041.pop", "1 + 1"), ["0041.pop"], (1, 9, 0)),
    "new and deep": (writing("empty/inner/a", "<OMI>1</OMI>"), ["empty/inner/a"], (1, 9, 0)),
    "hidden": (writing(".a.pop", "1 + 1"), [], (0, 9, 0)),
    "new note": (writing("notes.txt", "To do."), [], (0, 9, 0)),
    "edited note": (writing("README", "Nine models."), [], (0, 9, 0)),
    "deleted note": (Path("models/README").unlink, [], (0, 9, 0)),
    "note with a formula": (writing("README", "<OMI>1</OMI>"), ["README"], (1, 9, 0)),
}


@pytest.mark.parametrize(("change", "names", "numbers"), CHANGES.values(), ids=CHANGES)
def test_only_what_changed_is_read(change, names, numbers):
    before = segments_in("index")
    change()
    assert changed() == [f"models/{name}" for name in names]
    assert update("index")[:3] == numbers
    assert indexed_formulas("index") == read_formulas("models")
    assert changed() == []
    assert segments_in("index") == set(listed_segments("index"))
    assert len(before) > 2
    assert len(before - segments_in("index")) <= len(names)


def test_a_file_that_is_edited_while_it_is_read_is_read_again(monkeypatch):
    read_documents = reading.read_documents

    def read_then_edit(file, *options):
        yield from read_documents(file, *options)
        edit_keeping_size_and_time(file.path)

    Path(FILE).write_text("sin(1)")
    with monkeypatch.context() as patch:
        patch.setattr(reading, "read_documents", read_then_edit)
        update("index")
    assert changed() == ["models/004.pop"]
    assert update("index").read == 1
    assert indexed_formulas("index") == read_formulas("models")


@pytest.mark.parametrize("tick", [2_000_000_000, 10_000_001])
def test_a_stamp_is_trusted_only_once_the_clock_has_moved_on(monkeypatch, tick):
    now, waits = 1_000 * tick, []
    monkeypatch.setattr(fingerprints, "stamp", lambda path: f"5 1 {now} {now}")
    monkeypatch.setattr(time, "time_ns", lambda: now + round(sum(waits) * 1e9))
    monkeypatch.setattr(time, "sleep", waits.append)
    fingerprints.settled_stamp(FILE)
    assert tick <= round(sum(waits) * 1e9) <= 2 * tick


def test_many_small_updates_do_not_fragment_the_index():
    choices = random.Random(0)
    for _ in range(25):
        write_models("models", [choices.randrange(30)], formulas=1)
        if choices.random() < 0.3:
            choices.choice(sorted(Path("models").glob("*.pop"))).unlink()
        update("index")
    update("fresh", ["models"])
    assert indexed_formulas("index") == read_formulas("models")
    assert len(segments_in("index")) <= 2 * len(segments_in("fresh"))


def test_a_large_packed_file_lies_in_several_segments():
    text = "".join(f"$x + {n}\n" for n in range(200)).encode()
    Path("models/0041.pop.gz").write_bytes(gzip.compress(text))
    assert plan.unpacked_size("models/0041.pop.gz") == len(text)
    update("index")
    assert len(segments_in("index")) > 8
    Path(FILE).unlink()
    update("index")
    assert indexed_formulas("index") == read_formulas("models")


def test_paths_are_added_and_forgotten():
    write_models("extra", [20])
    assert update("index", ["extra"])[:3] == (1, 9, 0)
    assert update("index", [os.path.abspath("models"), "extra/"])[:3] == (0, 10, 0)
    assert indexed_formulas("index") == read_formulas("models", "extra")
    assert update("index", forget=["./models/"])[:3] == (0, 1, 9)
    assert indexed_formulas("index") == read_formulas("extra")


def test_any_working_directory_will_do(tmp_path, monkeypatch):
    expected = read_formulas("models")
    write_models("elsewhere/models", [20])
    monkeypatch.chdir("elsewhere")
    assert changed("../index") == []
    assert update("../index", ["models", "../models"])[:3] == (1, 9, 0)
    assert indexed_formulas("../index") == expected + read_formulas(os.path.abspath("models"))
    (tmp_path / FILE).unlink()
    assert changed("../index") == ["models/004.pop"]


def test_a_project_can_move_with_its_index(monkeypatch):
    os.mkdir("moved")
    for name in "models", "index":
        shutil.copytree(name, f"moved/{name}")
        shutil.rmtree(name)
    monkeypatch.chdir("moved")
    assert update("index", ["models"])[:3] == (0, 9, 0)
    assert (changed(), indexed_formulas("index")) == ([], read_formulas("models"))


@pytest.mark.parametrize("typed", ["project/models", "{here}/project/models", "project"])
@pytest.mark.parametrize("carry", [shutil.copytree, shutil.move])
def test_an_index_follows_the_sources_that_came_with_it(tmp_path, typed, carry):
    write_models("project/models", range(3))
    update("project/index", [typed.format(here=tmp_path), "models"])
    carry("project", "copy")
    now = typed.replace("project", "copy").format(here=tmp_path)
    paths = [now, "models"] if typed != "project" else ["copy/models", "models"]
    assert (changed("copy/index"), indexed_formulas("copy/index")) == ([], read_formulas(*paths))

    Path("copy/models/001.pop").write_text("1 + 1")
    assert [os.path.relpath(path) for path in changed("copy/index")] == ["copy/models/001.pop"]
    assert update("copy/index").roots == [now, "models"]
    assert (changed("copy/index"), indexed_formulas("copy/index")) == ([], read_formulas(*paths))


def test_a_copied_project_watches_its_own_files_and_those_left_behind(tmp_path, monkeypatch):
    write_models("project/own", [20, 21])
    monkeypatch.chdir("project")
    update("index", ["own", "../models"])
    shutil.copytree(".", "../far/away")
    monkeypatch.chdir("../far/away")
    Path("own/020.pop").write_text("1 + 1")
    assert changed() == ["own/020.pop"]
    assert update("index")[:3] == (10, 1, 0)
    assert indexed_formulas("index") == read_formulas("own", tmp_path / "models")
    assert changed(tmp_path / "project/index") == []


def test_an_index_that_moves_alone_keeps_its_sources():
    write_models("elsewhere/models", [20])
    shutil.move("index", "elsewhere")
    assert changed("elsewhere/index") == []
    assert update("elsewhere/index")[:3] == (0, 9, 0)


def test_only_code_counts_for_the_signature_of_the_readers():
    bare = b'def f():\n    return g(\n        """a"""\n    )\n'
    told = b'"""Why."""\n\n# So.\n' + bare.replace(b":\n", b':  # Hm.\n    """What\n    for."""\n')
    assert signatures.bare_code(told) == signatures.bare_code(bare)
    assert signatures.bare_code(bare.replace(b'"a"', b'"b"')) != signatures.bare_code(bare)


@pytest.mark.parametrize("change", [("_READERS", ("objects.py",)), ("NORMAL_VERSION", 0)])
def test_files_are_read_again_when_the_readers_have_changed(monkeypatch, change):
    monkeypatch.setattr(signatures, *change)
    with closing(IndexEngine("index")) as engine:
        assert "another version" in engine.obsolescence()
    assert update("index")[:3] == (9, 0, 0)
    assert update("index")[:3] == (0, 9, 0)
    with closing(IndexEngine("index")) as engine:
        assert engine.obsolescence() is None


def test_an_archive_is_one_file_with_several_documents():
    with zipfile.ZipFile("models/0041.zip", "w") as archive:
        for name, text in {"a.pop": "1 + 1\n2 +", "in/b.pop": "2 + 2", "c.png": "\0"}.items():
            archive.writestr(name, text)
    assert changed() == ["models/0041.zip"]
    update("index")
    Path(FILE).unlink()
    assert update("index")[:3] == (0, 9, 1)
    with closing(IndexEngine("index")) as engine:
        stored, read = list(engine.documents()), list(read_paths(["models"]))
        assert [(type(d), d.source, d.formulas) for d in stored] == [
            (type(d), d.source, d.formulas) for d in read
        ]
        assert [(p.source, p.line) for p in engine.problems] == [("models/0041.zip/a.pop", 2)]
        assert engine.passed_over == ["models/0041.zip/c.png", "models/README"]


MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfParameters><parameter id="k" value="{}"/></listOfParameters><listOfRules>
<rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>k</ci></math></rateRule>
</listOfRules></model></sbml>"""


def test_declarations_survive_updates_and_outlast_the_open_index():
    for number in 1, 2:
        Path(f"models/004{number}.xml").write_text(MODEL.format(number))
    update("index")
    Path(FILE).unlink()
    update("index")
    update("index", rebuild=True)
    with omsearch.open_index("index") as corpus:
        hits = list(corpus.search("$k"))
    assert [hit.scope.declaration(omsearch.parse("$k")).value for hit in hits] == [1, 2]


def test_an_index_whose_sources_are_all_gone_is_emptied_only_on_request():
    expected = read_formulas("models")
    os.rename("models", "unplugged")
    with pytest.raises(OmsearchError, match=r"none of the index's paths is there .*models"):
        update("index")
    assert indexed_formulas("index") == expected
    assert update("index", forget=["models"])[:4] == (0, 0, 9, 0)
    assert update("index")[:4] == (0, 0, 0, 0)


def test_the_index_may_lie_among_its_sources():
    expected = read_formulas("models")
    update("models/index", ["models"])
    assert changed("models/index") == []
    assert update("models/index", ["models"], rebuild=True)[:3] == (0, 9, 0)
    assert (changed("models/index"), indexed_formulas("models/index")) == ([], expected)


def test_links_and_odd_names_are_indexed_as_they_are_searched():
    write_models("outside", [20])
    os.symlink("../outside", "models/link")
    os.symlink(".", "models/loop")
    os.symlink("nowhere.pop", "models/dangling.pop")
    Path(os.fsdecode(b"models/caf\xe9\n.pop")).write_text("1 + 1")
    update("index")
    assert (changed(), indexed_formulas("index")) == ([], read_formulas("models"))
    write_models("outside", [21])
    assert changed() == ["models/link/021.pop"]


def test_a_format_is_remembered_with_its_path():
    Path("terse").write_text("[1]\n")
    update("index", ["terse"], "popcorn")
    Path("terse").write_text("[2]\n")
    update("index")
    assert str(indexed_formulas("index")[-1].object) == "[2]"
    with pytest.raises(ReadError, match="terse"):
        update("index", ["terse"], "turtle")


def test_types_are_remembered_with_their_path():
    Path("models/a.xml").write_text("<OMI>1</OMI>")
    assert run("index", "models", "--type", "xml", "--index", "index").status == 0
    write_models("models", [20])
    assert changed() == []
    Path("models/b.xml").write_text("<OMI>2</OMI>")
    assert changed() == ["models/b.xml"]
    update("index")
    assert [str(formula.object) for formula in indexed_formulas("index")] == ["1", "2"]


def test_a_file_is_read_again_when_what_it_depends_on_changes():
    def define(body):
        Path("paper/macros.tex").write_text(rf"\newcommand{{\half}}{{{body}}}")

    Path("paper/parts").mkdir(parents=True)
    main = r"\documentclass{article}\input{macros}\begin{document}\input{parts/one}\end{document}"
    Path("paper/main.tex").write_text(main)
    Path("paper/parts/one.tex").write_text(r"\begin{equation} y = \half \end{equation}")
    update("papers", ["paper"])
    for body in "x/2", "x/3":  # First the file appears, then it changes.
        define(body)
        assert "paper/parts/one.tex" in changed("papers")
        update("papers")
        assert changed("papers") == []
        [formula] = indexed_formulas("papers")
        assert (formula.object, formula.written) == (omsearch.parse(f"$y = ${body}"), r"y = \half")


def test_rebuilding_needs_no_sources():
    expected, before = read_formulas("models"), segments_in("index")
    shutil.rmtree("models")
    assert update("index", rebuild=True)[:3] == (0, 9, 0)
    assert indexed_formulas("index") == expected
    assert before.isdisjoint(segments_in("index"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"paths": ["nowhere"]}, "nowhere: no such file"),
        ({"paths": ["-"]}, "save it first"),
        ({"paths": ["binary"]}, "binary: this is a binary file"),
        ({"forget": ["other"]}, "cannot forget other: the paths of this index are .*models"),
        ({"format": "xml"}, "--from applies to the paths"),
    ],
)
def test_a_refused_update_changes_nothing(arguments, message):
    before = contents("index")
    Path("binary").write_bytes(b"\1\0\0\2\0\0\0\3")
    Path(FILE).unlink()
    with pytest.raises(OmsearchError, match=message):
        update("index", **arguments)
    assert contents("index") == before


def test_the_command_says_what_it_did():
    Path("one.pop").write_text("1 + 1")
    passed_over = "Passed over 1 file that omsearch does not read: 1 with no extension.\n"
    summary = "Read 1 file, kept 9, dropped 0. index holds 28 formulas from models, one.pop.\n"
    assert run("index", "one.pop", "--index", "index") == (0, "", passed_over + summary)

    Path("one.pop").write_bytes(b"\1\0\0\2\0\0\0\3")
    strict = run("index", "--index", "index", "--strict")
    assert (strict.status, len(indexed_formulas("index"))) == (2, 28)
    lenient = run("index", "--index", "index")
    assert (lenient.status, len(indexed_formulas("index"))) == (0, 27)
    assert "warning: one.pop: this is a binary file" in lenient.err
    assert "error: one.pop: this is a" in run("index", "--index", "index", "--strict").err

    shutil.rmtree("models")
    last = run("index", "--index", "index").err
    assert "models no longer exists, so the index has dropped and forgotten it" in last
    assert "still have 1 problem" in last
    assert "Read 0 files, kept 1, dropped 9. index holds 0 formulas" in last
    assert indexed_formulas("index") == []
