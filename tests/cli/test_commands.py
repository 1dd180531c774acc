"""The program as a whole, and the commands that are too small for a file of their own."""

import shutil
import subprocess
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import omsearch
from omsearch.cli.commands import COMMANDS
from tests.running import run, run_fresh
from tests.tools import need


def test_version():
    assert run_fresh("--version") == (0, f"omsearch {omsearch.__version__}\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command):
    status, out, _ = run_fresh(command, "--help")
    assert status == 0
    assert f"omsearch {command}" in out.partition("examples:")[2]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "usage: omsearch"),
        (["-c", "search", "?"], "the first argument must be a command"),
        (["serch"], "did you mean search?"),
        (["sin(?x)"], "choose from search, compile"),
        (["compile", "?", "-f", "p.xml"], "not both"),
        (["fetch", "--url", "cds.zip"], "not an http or https URL"),
    ],
)
def test_errors(words, message):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("flag", "keywords"),
    [
        ("--raw", {"raw": True}),
        ("--vocabulary=openmath", {"vocabulary": "openmath"}),
        ("--any-order", {"any_order": True}),
        ("--by-value", {"by_value": True}),
    ],
)
def test_compile_flags(flag, keywords):
    pattern = "...(?x + 2)"
    query = run("compile", pattern, flag).out.rstrip()
    assert query == omsearch.to_sparql(pattern, **keywords).rstrip()
    assert query != omsearch.to_sparql(pattern).rstrip()


def test_what_is_fetched_is_searched_by_default(tmp_path):
    (tmp_path / "cds").mkdir()
    (tmp_path / "cds/a.ocd").write_text("<OMOBJ><OMI>77</OMI></OMOBJ>")
    shutil.make_archive(tmp_path / "cds", "zip", tmp_path / "cds")
    env = {"OMSEARCH_CACHE": str(tmp_path / "cache"), "no_proxy": "*"}
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        fetched = run("fetch", "--url", f"http://127.0.0.1:{server.server_port}/cds.zip", env=env)
    assert fetched[:2] == (0, "")
    assert "Fetched 1 content dictionary" in fetched.err
    found = run("search", "-c", "77", env=env)
    assert found.out == "1\n"
    assert "the fetched OpenMath content dictionaries" in found.err


@pytest.fixture(scope="module")
def bash_completion():
    need(shutil.which("bash"), "needs bash")
    return run("--completion", "bash").out


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("se", ["search", "serve"]),
        ("search --any", ["--any-order"]),
        ("convert --to la", ["latex"]),
        ("search -f mo", ["model.xml", "models"]),
        ("search --index mo", ["models"]),
        ("search 1 mo", ["model.xml", "models"]),
    ],
)
def test_bash_completes(bash_completion, tmp_path, line, expected):
    (tmp_path / "models").mkdir()
    (tmp_path / "model.xml").touch()
    press_tab = f"""COMP_WORDS=(omsearch {line}); COMP_CWORD={len(line.split())}
        _shtab_omsearch; echo "${{COMPREPLY[@]}}" """
    script = f"{bash_completion}\n{press_tab}"
    out = subprocess.check_output(["bash"], input=script, cwd=tmp_path, text=True)
    assert sorted(out.split()) == expected


def test_zsh_completion_knows_the_options():
    script = run("--completion", "zsh").out
    assert script.startswith("#compdef omsearch")
    assert "--any-order" in script
