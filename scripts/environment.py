"""Virtual environments that make themselves, under `.venvs/` in the checkout.

Whatever `python3` the machine has runs this file, so it keeps to Python 3.6.
"""

import fcntl
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)


def run_tests(name, extras, arguments, pins=()):
    os.chdir(ROOT)
    in_parallel = ["--numprocesses=auto", "--maxprocesses=8", "--dist=loadgroup"]
    run(name, extras, ["pytest", *in_parallel, *arguments], pins)


def lowest_versions():
    """Each dependency of the product, pinned to its lower bound: `lark>=1.2` gives `lark==1.2`."""
    text = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    block = re.search(r"^dependencies = \[$(.*?)^\]", text, re.MULTILINE | re.DOTALL)[1]
    pins = []
    for requirement in re.findall(r'^ *"(.*?)"', block, re.MULTILINE):
        bound = re.match(r"([^<>=]+)>=([^,;]+)", requirement)
        if not bound:
            _fail(f"pyproject.toml gives no lower bound for {requirement}")
        pins.append(f"{bound[1]}=={bound[2]}")
    return pins


def run(name, extras, command, pins=()):
    """Become `command`, in an environment that has the checkout installed with these extras."""
    folder = ROOT / ".venvs" / name
    try:
        _prepare(folder, f"{ROOT}{extras}", pins)
        os.environ["PATH"] = os.pathsep.join([str(folder / "bin"), *os.get_exec_path()])
        os.execv(folder / "bin" / command[0], command)
    except OSError as error:
        _fail(f"cannot use the environment in {folder}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _prepare(folder, requirement, pins):
    stamp = folder / "installed"  # Written last, so an interrupted install is done again.
    wanted = os.fsencode(requirement) + b"\n" + (ROOT / "pyproject.toml").read_bytes()
    lock = os.open(ROOT, os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)  # Both ends of a pipeline may be first to get here.
    if not ((folder / "bin/python").exists() and stamp.exists() and stamp.read_bytes() == wanted):
        python = _recent_python()
        print(f"omsearch: setting up {folder}, which takes a moment", file=sys.stderr)
        if stamp.exists():
            stamp.unlink()
        _run_quietly(
            [python, "-m", "venv", "--clear", folder],
            "cannot make a virtual environment. On Debian and Ubuntu, install python3-venv.",
        )
        install = [folder / "bin/python", "-m", "pip", "install", "--quiet"]
        _run_quietly(
            [*install, *pins, "--editable", requirement],
            "pip could not install the dependencies. Check the network, and try again.",
        )
        stamp.write_bytes(wanted)
    os.close(lock)


def _recent_python():
    """This Python if it will do, or else a newer one that is installed beside it."""
    if sys.version_info >= OLDEST_PYTHON:
        return sys.executable
    for minor in range(OLDEST_PYTHON[1], 20):
        python = shutil.which(f"python3.{minor}")
        # Version managers leave stand-ins on the path that only print an error.
        if python and _capture([python, "--version"]).returncode == 0:
            return python
    needed, found = (f"{v[0]}.{v[1]}" for v in (OLDEST_PYTHON, sys.version_info))
    return _fail(f"needs Python {needed} or newer, but {sys.executable} is {found}.")


def _run_quietly(command, advice):
    result = _capture(command)
    if result.returncode:
        sys.stderr.write(result.stdout.decode(errors="replace"))
        _fail(advice)


def _capture(command):
    # What the user pipes in is for the command, and the user's modules are not the environment's.
    return subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=ROOT,
        env={**os.environ, "PYTHONPATH": ""},
    )


def _fail(message):
    print(f"omsearch: {message}", file=sys.stderr)
    sys.exit(2)  # Status 1 would mean that a search found nothing.
