"""Kills, full disks, other processes and damage: an index is whole, or says that it is not."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from omsearch.corpus.index import IndexEngine, engine
from omsearch.corpus.index.manifest import LOCK, MANIFEST, VERSION, read_manifest
from omsearch.corpus.index.update import update
from omsearch.errors import StoreError
from tests.indexes import (
    contents,
    found,
    indexed_formulas,
    listed_segments,
    read_formulas,
    segments_in,
    use_small_segments,
    write_models,
)
from tests.running import run
from tests.samples import write_sources

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

# Updates `index`, and sends itself a signal before its nth step that changes a folder.
WRITER = """
import itertools, os, sys
from omsearch.corpus.index.update import update
from tests.indexes import use_small_segments

steps, writer = itertools.count(1), os.getpid()

def watch(event, arguments):
    writes = event == "open" and set(arguments[1] or "") & set("wa+")
    if os.getpid() == writer and (writes or event in ("os.mkdir", "os.rename", "os.rmdir")):
        if next(steps) == int(sys.argv[1]):
            os.kill(writer, int(sys.argv[2]))

if not (rebuild := sys.argv[3] == "True"):
    use_small_segments(setattr)
sys.addaudithook(watch)
print("ready", flush=True)
update("index", [] if rebuild else ["models"], rebuild=rebuild)
"""


@contextmanager
def writer(step=0, signal_number=0, rebuild=False):
    words = [sys.executable, "-B", "-c", WRITER, str(step), str(int(signal_number)), str(rebuild)]
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    with subprocess.Popen(words, env=env, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"ready\n"
            yield process
        finally:
            process.kill()


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    """The formulas in `index`, of which `backup` is a copy."""
    use_small_segments(monkeypatch.setattr)
    monkeypatch.chdir(tmp_path)
    write_models("models", range(9))
    update("index", ["models"])
    shutil.copytree("index", "backup")
    return read_formulas("models")


@pytest.fixture
def new(old):
    """The formulas in `models`, after changes to the first and last segments."""
    write_models("models", [0, 8], formulas=2)
    return read_formulas("models")


def restore(is_first_build=False):
    shutil.rmtree("index")
    if not is_first_build:
        shutil.copytree("backup", "index")


def state():
    try:
        return indexed_formulas("index")
    except StoreError as error:
        if "is not finished" in str(error) or "there is no index" in str(error):
            return None
        raise


def assert_recovers(new):
    update("index", ["models"])
    assert indexed_formulas("index") == new
    assert set(os.listdir("index")) == {MANIFEST, LOCK, *listed_segments("index")}


@posix
@pytest.mark.parametrize("is_first_build", [False, True])
def test_a_kill_before_any_step_leaves_a_whole_state(old, is_first_build):
    write_models("models", [0], formulas=2)
    before = None if is_first_build else old
    for path in sorted(Path("models").iterdir())[4:] if is_first_build else ():
        path.unlink()  # Each segment adds steps, and two are enough.
    new = read_formulas("models")
    for step in itertools.count(1):
        restore(is_first_build)
        with writer(step, signal.SIGKILL) as process:
            if process.wait() == 0:
                break
        assert process.returncode == -signal.SIGKILL
        assert state() in (before, new)
        assert_recovers(new)
    assert step > 4


@posix
def test_a_kill_during_a_migration_leaves_a_whole_state():
    shutil.rmtree("backup")
    shutil.unpack_archive(Path(__file__).with_name("index_formats") / "1.zip", "backup")
    formulas, versions = read_formulas(write_sources()), set()
    for step in itertools.count(2):
        restore()
        with writer(step, signal.SIGKILL, rebuild=True) as process:
            if process.wait() == 0:
                break
        assert indexed_formulas("index") == formulas
        versions.add(read_manifest("index").version)
    assert versions == {1, VERSION}


@posix
@pytest.mark.parametrize("is_first_build", [False, True])
def test_a_kill_amid_the_workers_leaves_a_whole_state(old, new, is_first_build):
    for files in (1, 2):
        restore(is_first_build)
        present = set(Path("index").glob("*/*"))
        with writer() as process:
            while process.poll() is None and _new_files(present) < files:
                time.sleep(0.001)
        assert state() in (None if is_first_build else old, new)
        update("index", ["models"])  # At once: no worker has the lock.
        assert indexed_formulas("index") == new
    assert_recovers(new)


def _new_files(present):
    walk = os.walk("index")
    return len({Path(folder, name) for folder, _, names in walk for name in names} - present)


@posix
@pytest.mark.parametrize("limit", [0, 1_000])
def test_a_write_that_fails_leaves_the_old_state(old, limit):
    import resource

    write_models("models", [4], formulas=1)
    before = contents("index")
    result = run(
        *("index", "--index", "index"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert result.status == 2
    assert "cannot write the index index" in result.err
    assert contents("index") == before


@posix
def test_a_second_writer_is_turned_away_while_searches_go_on(old, new):
    with writer(3, signal.SIGSTOP) as process:
        os.waitpid(process.pid, os.WUNTRACED)
        with pytest.raises(StoreError, match="another process is updating the index"):
            update("index")
        assert indexed_formulas("index") == old
        process.send_signal(signal.SIGCONT)
        while process.poll() is None:
            assert indexed_formulas("index") in (old, new)
    assert (process.returncode, indexed_formulas("index")) == (0, new)


def test_an_open_index_outlasts_updates(old, new):
    with closing(IndexEngine("index")) as reader:
        update("index")
        assert run("index", "--index", "index", "--rebuild").status == 0
        assert indexed_formulas("index") == new
        assert found(reader) == old
        assert reader.vocabulary().uses
    assert_recovers(new)


def test_an_update_may_overtake_a_reader_that_is_opening(new, monkeypatch):
    overtaken = [read_manifest("index")]
    update("index")
    monkeypatch.setattr(
        engine, "read_manifest", lambda f: overtaken.pop() if overtaken else read_manifest(f)
    )
    assert indexed_formulas("index") == new


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0x10
    path.write_bytes(data)


def zero(path):
    path.write_bytes(bytes(path.stat().st_size))


def truncate(path):
    os.truncate(path, path.stat().st_size - 1)


@pytest.mark.parametrize("harm", [flip, zero, truncate, Path.unlink])
def test_damage_to_any_file_is_reported_and_left_alone(harm):
    segment = Path("index", listed_segments("index")[1])
    for path in [Path("index", MANIFEST), *segment.iterdir()]:
        if data := path.read_bytes():
            harm(path)
            before = contents("index")
            for use in indexed_formulas, update, lambda f: update(f, ["models"], rebuild=True):
                with pytest.raises(StoreError, match=r"is damaged .* delete the folder"):
                    use("index")
            assert contents("index") == before
            path.write_bytes(data)


@pytest.mark.parametrize("harm", [flip, truncate])
def test_damage_after_opening_is_found_before_the_segment_is_used(harm):
    with closing(IndexEngine("index")) as reader:
        harm(max(Path(reader.segments[-1].path()).iterdir(), key=os.path.getsize))
        with pytest.raises(StoreError, match="is damaged"):
            found(reader)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({MANIFEST: "omsearch index 3\nanything"}, "has format 3, .* upgrade omsearch"),
        ({MANIFEST: ""}, "is damaged"),
        ({MANIFEST: "omsearch index 1\n"}, "is damaged"),
        ({"thesis.tex": "Chapter 1"}, "is not an omsearch index"),
        ({"CURRENT": "MANIFEST-000005\n", "LOCK": ""}, "is not an omsearch index"),
    ],
)
def test_another_kind_of_folder_is_refused_and_left_alone(files, message):
    os.mkdir("other")
    for name, text in files.items():
        Path("other", name).write_text(text)
    before = contents("other")
    for use in IndexEngine, lambda folder: update(folder, ["models"]):
        with pytest.raises(StoreError, match=message):
            use("other")
    assert contents("other") == before


def test_a_missing_folder_and_a_file_are_no_index():
    for use in IndexEngine, update:
        with pytest.raises(StoreError, match="there is no index in"):
            use("nowhere")
        with pytest.raises(StoreError, match="cannot read the index"):
            use("models/000.pop")
    assert not os.path.exists("nowhere")


def test_an_update_deletes_only_its_own_files(new):
    Path("index/segment-notes").mkdir()
    update("index")
    assert segments_in("index") == {"segment-notes", *listed_segments("index")}


# Opens `many` twice with these limits on descriptors, and prints the soft one afterwards.
FRUGAL_READER = """
import resource, sys, omsearch

resource.setrlimit(resource.RLIMIT_NOFILE, (int(sys.argv[1]), int(sys.argv[2])))
first, second = omsearch.open_index("many"), omsearch.open_index("many")
print(first.count("sin"), len(list(second.search("sin"))), first.count("?^7"))
print(resource.getrlimit(resource.RLIMIT_NOFILE)[0])
"""


@posix
def test_many_segments_need_few_descriptors(tmp_path, monkeypatch):
    use_small_segments(monkeypatch.setattr, 10)
    monkeypatch.chdir(tmp_path)
    write_models("sources", range(24), formulas=1)
    update("many", ["sources"])
    assert len(segments_in("many")) == 24
    for hard in "64", "96":
        printed = subprocess.check_output([sys.executable, "-c", FRUGAL_READER, "32", hard])
        assert printed.decode().split() == ["24", "24", "1", hard]
