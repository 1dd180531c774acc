import gzip
import io
import os
import pickle
import threading
from contextlib import nullcontext

import pytest

from omsearch.documents import Document
from omsearch.errors import ReadError
from omsearch.formats.decoding import HEAD
from omsearch.formats.files import PassedOver, SourceFile, find_files, read_file
from omsearch.formats.rdf.vocabulary import MATH
from omsearch.objects import Variable

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and raw names")
X = b'<OMV name="x"/>'


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*paths, content=X):
    for path in paths:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        with open(path, "wb") as file:
            file.write(content)


def found(*paths):
    return [file.path.replace(os.sep, "/") for file in find_files(paths)]


def met(name, content, format=None):
    make(name, content=content)
    return read_file(SourceFile(name, named=False), format)


def test_folders_are_sorted_and_hidden_entries_skipped():
    make("z", "d/c", "d/b/a", "d/a", "d/.git/a", "d/.a", ".h/a")
    assert found("z", "d", ".h") == ["z", "d/a", "d/b/a", "d/c", ".h/a"]


def test_folders_are_listed_only_when_reached():
    make("d/a", "d/e/a")
    files = find_files(["d"])
    next(files)
    make("d/e/b")
    assert len(list(files)) == 2


def test_a_file_reached_twice_is_given_once_and_counts_as_named():
    make("d/a", "d/b")
    files = list(find_files(["d", "./d/b", "d"]))
    assert [file.named for file in files] == [False, True]


def test_a_missing_path_is_an_error_before_anything_is_found():
    make("a")
    with pytest.raises(ReadError, match=r"^gone: "):
        find_files(["a", "gone"])


@posix_only
def test_links_are_followed_once_and_pipes_are_passed_over():
    make("d/a", "other/b")
    os.mkfifo("d/pipe")
    for name, target in {"loop": ".", "same": "a", "out": "../other"}.items():
        os.symlink(target, f"d/{name}")
    assert found("d") == ["d/a", "d/out/b"]


@posix_only
def test_a_broken_link_is_reported_if_its_name_promises_formulas():
    os.mkdir("d")
    os.symlink("gone", "d/a.so")
    os.symlink("lost", "d/b.xml")
    assert [len(read_file(file).problems) for file in find_files(["d"])] == [0, 1]


@posix_only
def test_an_unreadable_folder_is_reported():
    make("d/locked/a", "d/z")
    os.chmod("d/locked", 0)
    try:
        if os.access("d/locked", os.R_OK):
            pytest.skip("this user may read anything")
        locked, rest = map(read_file, find_files(["d"]))
    finally:
        os.chmod("d/locked", 0o700)
    assert [str(problem) for problem in locked.problems] == ["d/locked: permission denied"]
    assert len(rest.formulas) == 1


@posix_only
def test_a_named_pipe_is_read():
    os.mkfifo("pipe")
    writer = threading.Thread(target=make, args=["pipe"], kwargs={"content": b" " * HEAD + X})
    writer.start()
    [document] = map(read_file, find_files(["pipe"]))
    writer.join()
    assert document.formulas[0].object == Variable("x")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"\n$x"))))
    [document] = map(read_file, find_files(["-", "-"]))
    assert document.formulas == [(Variable("x"), "<stdin>", 2, "")]


@posix_only
def test_a_name_that_is_not_utf8():
    try:
        make(os.fsdecode(b"d/\xe9.xml"))
    except OSError:
        pytest.skip("this file system wants valid names")
    [document] = map(read_file, find_files(["d"]))
    assert document.formulas[0].source == "d/\\xe9.xml"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.XML", X),
        ("a.dat", X),
        ("a.gz", gzip.compress(X, mtime=0)),
        ("a.txt", X.decode().encode("utf-16")),
        ("a.popcorn", b"1"),
        ("a.txt", b"/* laws */\n$x + 1\n"),
        ("a", b"sin(1)"),
        ("a.json", b'{"kind": "OMV", "name": "x"}'),
        ("a.owl", f'[] <{MATH}name> "x" .'.encode()),
        ("a.html", b"Hello <p>" + b" " * HEAD + b"<math><ci>x</ci></math>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_formulas_are_found_inside_a_folder(name, content):
    document = met(name, content)
    assert (len(document.formulas), document.problems) == (1, [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("README", b"Models of f(x), at $5 each.\n1\nSee below.\n"),
        ("README.md", b'<p align="center"><img src=a.png></p>\n# Title & more'),
        ("README.md", b"<details>\nCaf\xe9"),
        ("VERSION", b"1.5\n"),
        ("empty", b""),
        ("a.csv", b"2020-01-01\n2020-01-02\n"),
        ("a.py", b"import sys\nsys.exit(1)\n"),
        ("a.sh", b"#!/bin/sh\necho $HOME\n"),
        ("a.php", b"<?php $x = 1;"),
        ("a.sty", b"\\ProvidesPackage{a}\n$x$"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0\0"),
        ("a.zip", b"PK\x03\x04"),
        ("a.csv.gz", gzip.compress(b"a,b\n1,2", mtime=0)),
        ("a.json", b'{"name": "x", // a comment\n}'),
        ("a.json", b"[1, 2]"),
        ("a.json", b'{"@context": "schema.jsonld"}'),
        ("a.xml", b"<project><name/></project>"),
        ("a.html", b"<!doctype html><p>Caf\xe9"),
        ("a.ttl", b"<a:a> <a:b> 1 ."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unrelated_files_are_passed_over(name, content):
    is_searched = content.startswith((b"<p align", b"<details", b"<project", b"<!doc", b"<a:a>"))
    assert met(name, content) == (Document(name) if is_searched else PassedOver(name))


@pytest.mark.parametrize("named", [False, True])
def test_a_big_binary_is_not_read_whole(named, monkeypatch):
    stream = io.BytesIO(bytes(10 * HEAD))
    stream.close = lambda: None
    monkeypatch.setattr("omsearch.formats.files._open", lambda path: stream)
    with pytest.raises(ReadError) if named else nullcontext():
        read_file(SourceFile("a.bin", named))
    assert stream.tell() == HEAD


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xml", b"<sbml><model>", "not well-formed"),
        ("a.xml", b"Not Found", "XML"),
        ("a.xml", b"<!doctype html><p>Not Found", "HTML page"),
        ("a.xml", b"PK\x03\x04", "archive"),
        ("a.xml.gz", gzip.compress(X, mtime=0)[:-3], "damaged"),
        ("a.dat", b"<OMOBJ><OMI>", "not well-formed"),
        ("a.mml", b"<math>" + b" " * HEAD + b"<ci>\xe9</ci></math>", "UTF-8"),
        ("a.json", b'{"kind": "OMV", ', "not valid JSON"),
        ("a.ttl", b"nonsense", "not valid Turtle"),
        ("a.bin", b"\x18\x01\x05\x19", "binary OpenMath"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_one_problem_unless_it_was_named(name, content, cause):
    [problem] = pickle.loads(pickle.dumps(met(name, content))).problems
    assert problem.source == name
    assert cause in problem.reason
    with pytest.raises(ReadError, match=cause):
        read_file(SourceFile(name, named=True))


def test_a_given_format_applies_inside_a_folder_too():
    assert len(met("a.txt", b"1 + 2", "popcorn").formulas) == 1
    assert met("README", b"Dear reader,", "popcorn") == PassedOver("README")


def test_biomodels(biomodels_documents):
    counts = [(len(document.formulas), len(document.problems)) for document in biomodels_documents]
    assert (len(counts), *map(sum, zip(*counts, strict=True))) == (1_071, 49_709, 19)
