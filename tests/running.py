"""Running the command line as a user does, in a process of its own."""

import os
import subprocess
import sys
from typing import NamedTuple

OMSEARCH = [sys.executable, "-m", "omsearch"]
_SIGNS_OF_A_CRASH = ("Traceback", "Exception ignored", "a bug in omsearch")


class Result(NamedTuple):
    status: int
    out: str
    err: str


def start(*words, env=None, **options):
    """A `subprocess.Popen` with pipes of bytes. `env` adds to the environment."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    words = [word if isinstance(word, bytes) else str(word) for word in words]
    env = os.environ | {"PYTHONUNBUFFERED": "", "NO_COLOR": "", "TERM": "xterm"} | (env or {})
    if "preexec_fn" in options:  # Under a limit on file size, Python would cache cut bytecode.
        env["PYTHONDONTWRITEBYTECODE"] = "1"
    return subprocess.Popen([*OMSEARCH, *words], env=env, **pipes | options)


def run(*words, input="", **options):
    """Run to the end, which must not be a traceback. The options are those of `start`."""
    with start(*words, **options) as process:
        try:
            streams = process.communicate(input.encode() if isinstance(input, str) else input, 300)
        finally:
            process.kill()
    out, err = ((stream or b"").decode() for stream in streams)
    assert not any(sign in err for sign in _SIGNS_OF_A_CRASH), err
    return Result(process.returncode, out, err)
