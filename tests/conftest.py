import os
import tarfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from omsearch.formats.files import find_files, read_file
from omsearch.limits import allow_deep_recursion

allow_deep_recursion()  # Hypothesis objects if the limit changes while it runs a test.

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), derandomize=False, max_examples=5_000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
if os.environ.get("HYPOTHESIS_PROFILE") == "thorough":
    os.environ.setdefault("PYTEST_TIMEOUT", "0")


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the public corpora in `data/` and their counts in `cases/`."""
    folder = os.environ.get("OMSEARCH_TEST_DATA")
    if not folder:
        pytest.skip("needs the public corpora: set OMSEARCH_TEST_DATA")
    path = Path(folder).resolve()
    return path.parent if path.name == "data" else path


@pytest.fixture(scope="session")
def data(shared):
    return shared / "data"


@pytest.fixture(scope="session")
def unpacked(data, tmp_path_factory, worker_id):
    """`unpacked("biomodels.tar.xz")` is a folder that all tests share, so none may write to it."""
    own = tmp_path_factory.getbasetemp()
    common = own if worker_id == "master" else own.parent

    def unpack(name):
        folder = common / f"unpacked-{name.partition('.')[0]}"
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                unfinished = tmp_path_factory.mktemp("unpacking")
                with tarfile.open(data / name) as archive:
                    archive.extraction_filter = getattr(tarfile, "data_filter", None)  # 3.11.4
                    archive.extractall(unfinished)
                unfinished.rename(folder)
        return folder

    return unpack


@pytest.fixture(scope="session")
def biomodels(unpacked):
    return unpacked("biomodels.tar.xz") / "biomodels"


@pytest.fixture(scope="session")
def biomodels_documents(biomodels):
    return [read_file(file) for file in find_files([biomodels])]


@pytest.fixture(scope="session")
def expected_counts(shared):
    """`expected_counts("cds.tsv", "openmath-cds")` maps each pattern to its number of hits."""

    def read(table, corpus):
        text = (shared / "cases" / table).read_text(encoding="utf-8")
        header, *rows = (line.split("\t") for line in text.splitlines())
        return {row[0]: int(row[header.index(corpus)]) for row in rows}

    return read


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep the tests away from the user's downloaded content dictionaries."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OMSEARCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
