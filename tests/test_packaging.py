"""What an installation holds, and the scripts that run a checkout without one."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from omsearch import __version__

ROOT = Path(__file__).resolve().parent.parent


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, **options)


def files_in(folder, glob="*"):
    paths = [path.relative_to(folder) for path in folder.rglob(glob) if path.is_file()]
    return {path for path in paths if "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The unpacked wheel, built from the source distribution as for a release."""
    folder = tmp_path_factory.mktemp("wheel").resolve()
    result = run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    assert result.returncode == 0, result.stdout + result.stderr
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_the_whole_package_and_the_dictionaries(installed):
    dictionaries = {"cds" / path for path in files_in(ROOT / "cds", "*.ocd")}
    assert {Path("cds/patterns.ocd"), Path("cds/formulary/algebra.ocd")} <= dictionaries
    assert files_in(installed / "omsearch") == files_in(ROOT / "omsearch") | dictionaries


def test_beside_them_it_holds_only_its_licence_and_metadata(installed):
    metadata = installed / f"omsearch-{__version__}.dist-info"
    assert set(installed.iterdir()) == {installed / "omsearch", metadata}
    assert (metadata / "licenses/LICENSE").read_text().startswith("MIT License")
    assert "omsearch = omsearch.cli:main" in (metadata / "entry_points.txt").read_text()


def test_an_installation_finds_its_own_formulary(installed):
    code = "from omsearch.corpus.default import default_corpus; print(default_corpus()[0])"
    result = run(sys.executable, "-c", code, cwd=installed)
    assert result.stdout.strip() == str(installed / "omsearch/cds/formulary"), result.stderr


# In place of the network: `venv` makes a Python whose pip logs its run and whose command echoes.
FAKE_VENV = """
import pathlib, shutil, sys
folder = pathlib.Path(sys.argv[-1])
shutil.rmtree(folder, ignore_errors=True)
(folder / "bin").mkdir(parents=True)
for name, script in {
    "python": 'cat; echo noise; echo "$*" >> installs; test ! -e offline',
    "omsearch": 'pwd; printf "<%s>" "$@"; cat; exit 1',
}.items():
    (folder / "bin" / name).write_text(f"#!/bin/sh\\n{script}\\n")
    (folder / "bin" / name).chmod(0o755)
"""


class Checkout:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        (folder / "pyproject.toml").write_text("first")
        (folder / "venv.py").write_text(FAKE_VENV)

    def omsearch(self, *arguments, **options):
        script = self.folder / "scripts/omsearch"
        return run(sys.executable, script, *arguments, input="piped", cwd="/", **options)

    def installs(self):
        return len((self.folder / "installs").read_text().splitlines())


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "a checkout")


def test_the_script_passes_everything_through_and_sets_up_once(checkout):
    first, second = [checkout.omsearch("search", "?a + $b") for _ in range(2)]
    assert (first.returncode, first.stdout) == (1, "/\n<search><?a + $b>piped")
    assert len(first.stderr.splitlines()) == 1
    assert (second.stdout, second.stderr) == (first.stdout, "")
    assert checkout.installs() == 1


def test_the_script_sets_up_again_when_the_project_changes(checkout):
    checkout.omsearch()
    (checkout.folder / "pyproject.toml").write_text("second")
    checkout.omsearch()
    assert checkout.installs() == 2


def test_the_script_recovers_from_a_failed_install(checkout):
    (checkout.folder / "offline").touch()
    failed = checkout.omsearch()
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "noise" in failed.stderr
    assert "pip could not install" in failed.stderr
    (checkout.folder / "offline").unlink()
    assert checkout.omsearch().stdout.endswith("piped")
    assert checkout.installs() == 2


def test_scripts_that_start_together_share_one_install(checkout):
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(checkout.omsearch, "abc"))
    assert [result.stdout for result in results] == [f"/\n<{name}>piped" for name in "abc"]
    assert checkout.installs() == 1


def test_the_script_says_when_python_is_too_old(checkout):
    (checkout.folder / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 9, 1)")
    result = checkout.omsearch(env={"PYTHONPATH": str(checkout.folder), "PATH": os.devnull})
    assert result.returncode == 2
    assert f"needs Python 3.11 or newer, but {sys.executable} is 3.9" in result.stderr


def test_each_class_name_has_one_meaning():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "omsearch").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []
