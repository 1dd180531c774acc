"""Running the command line as a user does, in a process of its own."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

OMSEARCH = [sys.executable, "-m", "omsearch"]
_WARM = [sys.executable, "-P", Path(__file__).with_name("warm.py")]
_PIPES = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
_SETTINGS = {"PYTHONUNBUFFERED": "", "NO_COLOR": "", "TERM": "xterm"}
_SIGNS_OF_A_CRASH = ("Traceback", "Exception ignored", "a bug in omsearch")

_idle = []  # Warm Pythons. Two take turns, so that successive commands differ in their hash seed.


class Result(NamedTuple):
    status: int
    out: str
    err: str


def start(*words, env=None, **options):
    """A `subprocess.Popen` with pipes of bytes. `env` adds to the environment."""
    words = [word if isinstance(word, bytes) else str(word) for word in words]
    env = os.environ | _SETTINGS | (env or {})
    if "preexec_fn" in options:  # Under a limit on file size, Python would cache cut bytecode.
        env["PYTHONDONTWRITEBYTECODE"] = "1"
    return subprocess.Popen([*OMSEARCH, *words], env=env, **_PIPES | options)


def run_fresh(*words, input="", **options):
    """Run to the end, which must not be a traceback. The options are those of `start`."""
    with start(*words, **options) as process:
        try:
            streams = process.communicate(_encoded(input), 300)
        finally:
            process.kill()
    return _result(process.returncode, *streams)


def run(*words, input="", cwd=None, **options):
    """Like `run_fresh`, but in a fork of a warm Python unless the process itself is tested."""
    if options or "--timeout" in words or not hasattr(os, "fork"):
        return run_fresh(*words, input=input, cwd=cwd, **options)
    words = [os.fsdecode(word) if isinstance(word, bytes) else str(word) for word in words]
    request = words, _encoded(input), os.path.abspath(cwd or "."), os.environ | _SETTINGS
    warm = _warm_python()
    try:
        pickle.dump(request, warm.stdin)
        warm.stdin.flush()
        outcome = pickle.load(warm.stdout)
    except BaseException:  # Such as the test's time limit. The command must not outlive it.
        os.killpg(warm.pid, signal.SIGKILL)
        raise
    _idle.append(warm)
    return _result(*outcome)


def _warm_python():
    if len(_idle) >= 2:
        return _idle.pop(0)
    warm = subprocess.Popen(_WARM, env=os.environ | _SETTINGS, process_group=0, **_PIPES)
    atexit.register(warm.communicate)
    return warm


def _encoded(input):
    return input.encode() if isinstance(input, str) else input


def _result(status, *streams):
    out, err = ((stream or b"").decode() for stream in streams)
    assert not any(sign in err for sign in _SIGNS_OF_A_CRASH), err
    return Result(status, out, err)
