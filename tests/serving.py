"""A real `omsearch serve` on loopback, for the tests of the server and the page."""

import os
import shutil
from contextlib import contextmanager
from subprocess import Popen
from typing import NamedTuple

from tests.running import start

# This finds nothing, and to learn that, it tries every choice of six parts of each formula.
_SIX_PARTS = ", ".join(f"...(?{name})" for name in "abcdef")
RUNAWAY = f".^({_SIX_PARTS}, .!(.&({_SIX_PARTS})))"
LONG_SUM = " + ".join(f"$x{n}" for n in range(100))  # Enough for the runaway to take days.

# Options for httpx: no proxy, and no certificates, which it would load anew for each request.
PLAIN_HTTP = {"trust_env": False, "verify": False}


class Server(NamedTuple):
    url: str
    process: Popen


@contextmanager
def serving(*words, input=b"", **options):
    with start("serve", "--port", 0, *words, **options) as process:
        try:
            process.stdin.write(input)
            process.stdin.close()
            url = process.stdout.readline().decode().strip()
            assert url.startswith("http://"), process.stderr.read().decode()
            yield Server(url, process)
        finally:
            process.terminate()
        assert b"Traceback" not in (errors := process.stderr.read()), errors.decode()


def find_chromium():
    names = [os.environ.get("OMSEARCH_TEST_CHROMIUM"), "chromium", "chromium-browser"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)
