"""Terminals, pipes, signals and locales."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from omsearch.cli import commands, main
from tests.running import run, run_fresh, start
from tests.tools import need

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}


@pytest.fixture(scope="module")
def many_files(tmp_path_factory):
    """Enough for several workers, and for more output than a pipe holds."""
    folder = tmp_path_factory.mktemp("many")
    for number in range(1_000):
        (folder / f"{number:04}.pop").write_text(f"sin($x) + {number}\n" * 5)
    return folder


def on_terminal(*words, **options):
    """All that the command shows."""
    screen, terminal = pty.openpty()
    with start(*words, stdout=terminal, stderr=terminal, **options), open(screen, "rb", 0) as file:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # This is how a terminal ends on Linux.
            while chunk := file.read(65_536):
                shown += chunk
    return shown.decode()


@pytest.mark.parametrize(
    ("flags", "env", "is_coloured"),
    [
        ([], {}, True),
        ([], {"NO_COLOR": "1"}, False),
        ([], {"TERM": "dumb"}, False),
        (["--color=never"], {}, False),
        (["--color=always"], {"NO_COLOR": "1"}, True),
    ],
)
def test_colour_on_a_terminal(many_files, flags, env, is_coloured):
    shown = on_terminal("search", "sin(?)", many_files / "0001.pop", *flags, env=env)
    assert ("\x1b[1;31msin($x)\x1b[0m + 1" in shown) == is_coloured


def test_progress_is_only_for_terminals_and_is_wiped(many_files):
    shown = on_terminal("search", "-c", "sin(?)", many_files)
    assert "Searched " in shown
    assert shown.endswith("\r\x1b[K5000\r\n")
    assert run_fresh("search", "-c", "sin(?)", many_files) == (0, "5000\n", "")


def test_hits_appear_before_the_last_file_is_read(many_files):
    with start("search", "sin(?)", many_files / "0001.pop", "-") as process:
        assert process.stdout.readline().endswith(b":1: sin($x) + 1\n")
        process.communicate(b"1")


@pytest.mark.parametrize("words", [["search", "?"], ["convert", "--to", "turtle"]])
def test_a_closed_pipe_ends_it_quietly(many_files, words):
    with start(*words, many_files) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""  # Its end shows that the workers have ended too.
    assert process.returncode == 0


@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize("words", [["search", "?"], ["convert", "--to", "turtle"]])
def test_ctrl_c_ends_it_quietly(many_files, words, send):
    def as_in_the_foreground():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start(*words, many_files, process_group=0, preexec_fn=as_in_the_foreground) as process:
        process.stdout.readline()
        send(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1] == b""
    assert process.returncode in (130, -signal.SIGINT)  # A shell shows both as 130.


@pytest.mark.parametrize("words", [["search", "?"], ["compile", "?"], ["--version"]])
def test_a_full_disk_is_an_error(words):
    need(os.path.exists("/dev/full"), "needs /dev/full")
    with open("/dev/full", "wb") as full:
        status, _, err = run_fresh(*words, stdout=full)
    assert status == 2
    assert "no space left" in err.lower()


@pytest.mark.parametrize(("closed", "status"), [(0, 0), (1, 2), (2, 0)])
def test_closed_streams(closed, status):
    assert run_fresh("search", "-c", "?", preexec_fn=lambda: os.close(closed)).status == status


@pytest.mark.parametrize("env", [ASCII_LOCALE, {"PYTHONIOENCODING": "cp1252"}])
def test_pipes_get_utf8_in_any_locale(env):
    assert run_fresh("search", "$α", "-", input="$α + $é", env=env).out == "<stdin>:1: $α + $é\n"


def test_a_terminal_gets_escapes_for_what_it_cannot_show():
    shown = on_terminal("convert", "-e", "$α", "--to", "popcorn", env=ASCII_LOCALE)
    assert shown == "$\\u03b1\r\n"


@pytest.mark.parametrize(
    "words",
    [
        ["search", b"$\xff"],
        ["search", "?", b"\xff.xml"],
        ["search", "-f", b"\xff.xml"],
        ["search", "?x", "--show", b"\xff"],
        ["convert", "--to", "xml", "-e", b'"\xff"'],
        [b"\xff"],
    ],
)
def test_undecodable_arguments_are_errors(words):
    assert run_fresh(*words)[:2] == (2, "")


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (MemoryError(), "out of memory"),
        (PermissionError(13, "Permission denied", "a.xml"), "a.xml: permission denied"),
        (KeyError("k"), "a bug in omsearch: KeyError('k')"),
    ],
)
def test_failures_become_messages(monkeypatch, capsys, failure, message):
    def fail(words):
        raise failure

    monkeypatch.setattr(commands, "run", fail)
    assert main([]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("pattern", "status"), [("?", 0), ("2", 1), ("sin(", 2)])
def test_a_fork_of_a_warm_python_behaves_as_a_new_one(pattern, status):
    more_than_a_pipe_holds = f'"{"é" * 100_000}"'
    result = run("search", pattern, "-", input=more_than_a_pipe_holds)
    assert result == run_fresh("search", pattern, "-", input=more_than_a_pipe_holds)
    assert result.status == status


def test_a_small_search_imports_nothing_heavy(many_files):
    program = "import sys, omsearch.cli; omsearch.cli.main(); print(*sys.modules)"
    words = [sys.executable, "-c", program, "search", "-c", "sin(?)", many_files / "0001.pop"]
    count, *modules = subprocess.check_output(words, text=True).split()
    assert count == "5"
    heavy = {"lxml", "httpx", "starlette", "multiprocessing", "shtab", "omsearch.render"}
    assert not heavy & set(modules)
