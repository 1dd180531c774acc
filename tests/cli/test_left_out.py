"""What a command says of the files, formulas and options that it does not use."""

from zipfile import ZipFile

import pytest

import omsearch
from omsearch.cli.console import Problems
from omsearch.errors import ReadError
from tests.running import run

SUMMARY = "Passed over 4 files that omsearch does not read: 2 .png, 1 .csv, 1 with no extension."


@pytest.fixture
def folder(tmp_path):
    files = {"a.pop": b"sin($x)", "a.png": b"\0", "t.csv": b"a,b", "README": b"Dear reader,"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with ZipFile(tmp_path / "b.omex", "w") as archive:
        archive.writestr("m.pop", "\nsin($y)")
        archive.writestr("plot.PNG", "\0")
    return tmp_path


def test_files_that_are_passed_over_do_not_count_as_searched(folder):
    status, out, err = run("search", "--strict", "sin(?)", ".", cwd=folder)
    assert (status, out) == (0, "./a.pop:1: sin($x)\n./b.omex/m.pop:2: sin($y)\n")
    assert err.splitlines() == ["2 hits among 2 formulas in 2 files.", SUMMARY]


@pytest.mark.parametrize("command", ["search -c ?", "search cos(?)", "convert --to json"])
def test_every_command_says_what_it_passed_over(folder, command):
    assert run(*command.split(), ".", cwd=folder)[2].count(SUMMARY) == 1


def test_a_loaded_corpus_names_them(folder, monkeypatch):
    monkeypatch.chdir(folder)
    corpus = omsearch.load(".")
    assert corpus.passed_over == ["./README", "./a.png", "./b.omex/plot.PNG", "./t.csv"]
    assert corpus.count("sin(?)") == 2


def warnings_for(reasons, capsys, strict=False):
    problems = Problems(strict)
    problems.report_all(ReadError(reason, f"f{n}") for n, reason in enumerate(reasons))
    if not strict:
        problems.check()
    return capsys.readouterr().err.splitlines()


@pytest.mark.parametrize("reason", ["bad", "unknown name `k{}`", "<urn:{}> is odd (column {})"])
def test_warnings_of_one_cause_are_a_few_and_their_number(reason, capsys):
    lines = warnings_for([*(reason.format(n, n) for n in range(3_000)), "other"], capsys)
    assert len(lines) == 7
    assert lines[5] == "omsearch: warning: f3000: other"
    assert "2,995 more like this, 3,000 in all" in lines[6]


def test_a_short_list_of_warnings_and_strict_errors_are_whole(capsys):
    assert len(set(warnings_for(["bad"] * 20, capsys))) == 20
    assert len(warnings_for(["bad"] * 99, capsys, strict=True)) == 99


@pytest.mark.parametrize(
    "line", ["search ?a+?b --show a --show b", "search -f a --file b", "convert -e 1 -e 2 --to xml"]
)
def test_a_second_value_for_an_option_is_an_error(line, folder):
    status, out, err = run(*line.split(), cwd=folder)
    assert (status, out) == (2, "")
    assert "was given more than once" in err


def test_an_option_may_be_repeated_where_nothing_is_lost(folder):
    line = "search sin(?) a.pop --limit 1 --limit 1 --color always --color never"
    assert run(*line.split(), cwd=folder)[:2] == (0, "a.pop:1: sin($x)\n")


def test_an_index_keeps_the_places_in_an_archive(folder, tmp_path_factory):
    index = str(tmp_path_factory.mktemp("index"))
    assert SUMMARY in run("index", ".", "--index", index, cwd=folder)[2]
    assert run("search", "$y", "--index", index, cwd=folder)[1] == "./b.omex/m.pop:2: sin($y)\n"
    with ZipFile(folder / "b.omex", "w") as archive:
        archive.writestr("n.pop", "cos($y)")
    run("index", "--index", index, cwd=folder)
    assert run("search", "$y", "--index", index, cwd=folder)[1] == "./b.omex/n.pop:1: cos($y)\n"
