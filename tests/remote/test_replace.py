"""`publish --replace` leaves a path's hits as they are on disk, and all other hits alone."""

import shutil
import zipfile
from argparse import ArgumentParser
from pathlib import Path

import pytest

import omsearch
from omsearch.cli import publish as command
from omsearch.corpus.remote import replace, transport
from omsearch.corpus.remote.targets import ServerTarget
from omsearch.errors import OmsearchError, StoreError
from tests.remote.mocks import mock_server
from tests.running import run


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mock():
    with mock_server() as mock:
        yield mock


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def publish(url, *words):
    command.add_arguments(parser := ArgumentParser())
    command.run(parser.parse_args([*words, "--endpoint", url]))


def hits(url, graph=None):
    with omsearch.connect(url, graph=graph) as corpus:
        found = sorted(f"{hit.source}:{hit.line}: {hit.formula}" for hit in corpus.search("?"))
        assert not corpus.problems
    return found


def test_changed_moved_and_deleted_formulas_go(server, new_graph):
    graph = new_graph()
    where = ["--endpoint", server.url, "--graph", graph]
    write({"mé/a.pop": "sin(1)\nsin(2)\nsin(3)", "mé/b.pop": "sin(1)", "mé2/c.pop": "sin(2) + 1"})
    publish(server.url, "mé", "mé2", "--graph", graph)
    write({"mé/a.pop": "sin(1)\nsin(3)", "mé2/c.pop": "0"})
    Path("mé/b.pop").unlink()
    assert "Withdrew 3 outdated formulas" in run("publish", "mé", "--replace", *where).err
    left = ["mé/a.pop:1: sin(1)", "mé/a.pop:2: sin(3)", "mé2/c.pop:1: sin(2) + 1"]
    assert hits(server.url, graph) == left
    assert run("search", "-c", "sin(2)", *where).out == "1\n"


def test_without_it_publishing_only_adds_and_a_withdrawn_formula_can_return(mock):
    for text, words, formulas in [("1", [], "1"), ("2", [], "12"), ("", ["--replace"], "")]:
        write({"a.pop": text})
        publish(mock.url, "a.pop", *words)
        assert hits(mock.url) == [f"a.pop:1: {each}" for each in formulas]
    write({"a.pop": "1"})
    publish(mock.url, "a.pop", "--replace")
    assert hits(mock.url) == ["a.pop:1: 1"]


@pytest.mark.parametrize(
    ("first", "then"), [("m", "./m/"), ("./m", "m/a.pop"), (".", "m"), ("m", ".")]
)
def test_a_path_may_be_spelt_differently(mock, first, then):
    write({"m/a.pop": "1"})
    publish(mock.url, first)
    write({"m/a.pop": "2"})
    publish(mock.url, then, "--replace")
    assert [hit[-1] for hit in hits(mock.url)] == ["2"]


def test_a_dot_does_not_cover_what_came_from_another_folder(mock):
    write({"other/a.pop": "1", "b.pop": "2"})
    publish(mock.url, "other", "./b.pop")
    shutil.rmtree("other")
    Path("b.pop").unlink()
    publish(mock.url, ".", "--replace")
    assert hits(mock.url) == ["other/a.pop:1: 1"]


def test_long_paths_that_differ_only_at_the_end(mock):
    folder = "/".join(["é" * 70] * 2)
    write({f"{folder}/a.pop": "1", f"{folder}/b.pop": "2"})
    publish(mock.url, folder)
    write({f"{folder}/a.pop": "3", f"{folder}/b.pop": "4"})
    publish(mock.url, f"{folder}/a.pop", "--replace")
    assert [hit[-1] for hit in hits(mock.url)] == ["3", "2"]


def test_a_file_that_was_not_read_keeps_its_formulas(mock, capfd):
    write({"m/a.xml": "<OMOBJ><OMI>1</OMI></OMOBJ>", "m/.b.pop": "2", "m/c.pop": "3"})
    publish(mock.url, "m", "m/.b.pop")
    write({"m/a.xml": "<OMOBJ><OMI>", "m/c.pop": "4"})
    before = hits(mock.url)
    with pytest.raises(OmsearchError, match="--strict"):
        publish(mock.url, "m", "--replace", "--strict")
    assert hits(mock.url) == before
    publish(mock.url, "m", "--replace")
    assert [hit[-1] for hit in hits(mock.url)] == ["2", "1", "4"]
    assert "m/.b.pop and 1 other file went unread" in capfd.readouterr().err


def test_the_files_of_an_archive(mock):
    for members in (["a.pop", "b.pop"], ["a.pop"]):
        with zipfile.ZipFile("m.zip", "w") as archive:
            for name in members:
                archive.writestr(name, "sin(1)")
        publish(mock.url, "m.zip", "--replace")
        assert hits(mock.url) == [f"m.zip/{name}:1: sin(1)" for name in members]


def test_the_paths_of_an_index(mock):
    write({"m/a.pop": "1", "m/b.pop": "2", "c.pop": "3"})
    publish(mock.url, "m", "c.pop")
    write({"m/a.pop": "4"})
    Path("m/b.pop").unlink()
    run("index", "m", "--index", "index")
    publish(mock.url, "--index", "index", "--replace")
    assert hits(mock.url) == ["c.pop:1: 3", "m/a.pop:1: 4"]


def test_an_interruption_at_any_update_loses_nothing_and_can_be_resumed(mock, monkeypatch):
    monkeypatch.setattr(ServerTarget, "batch_triples", 30)
    monkeypatch.setattr(replace, "LOOKUPS", 1)
    monkeypatch.setattr(transport, "BACK_OFF", ())
    write({"a.pop": "sin(1)\nsin(2)\nsin(3)"})
    publish(mock.url, "a.pop")
    old, start = set(hits(mock.url)), list(mock.store)
    new = {"a.pop:1: sin(1)", "a.pop:2: sin(2) + 1"}
    write({"a.pop": "sin(1)\nsin(2) + 1"})

    def updates():
        return sum("update" in request.form for request in mock.requests)

    def restart(fault):
        mock.store.clear()
        mock.store.extend(start)
        mock.requests, mock.fault = [], fault

    restart(lambda request: False)
    publish(mock.url, "a.pop", "--replace")
    total = updates()
    assert total >= 5
    for survived in range(total):
        restart(lambda request, survived=survived: updates() > survived)
        with pytest.raises(StoreError, match="run the same command again"):
            publish(mock.url, "a.pop", "--replace")
        mock.fault = lambda request: False
        present = set(hits(mock.url))
        assert present <= old | new
        assert old <= present or new <= present
        publish(mock.url, "a.pop", "--replace")
        assert set(hits(mock.url)) == new


def test_a_withdrawal_that_the_server_ignores_is_an_error(mock):
    write({"a.pop": "1"})
    publish(mock.url, "a.pop")
    write({"a.pop": "2"})
    mock.fault = lambda r: r.form.get("update", "").startswith("DELETE") and r.reply(200)
    with pytest.raises(StoreError, match="still shows"):
        publish(mock.url, "a.pop", "--replace")


def test_files_for_a_bulk_loader_cannot_replace():
    result = run("publish", "-", "--output", "out", "--replace", input="1")
    assert (result.status, Path("out").exists()) == (2, False)
    assert "--replace goes with --endpoint" in result.err
