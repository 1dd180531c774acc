from contextlib import closing
from pathlib import Path

import pytest

import omsearch
from omsearch.corpus.scan import ScanEngine
from tests.running import run


@pytest.fixture(scope="session")
def cell():
    """A model whose formulas are named Hill's law, ruled, uptake and r2."""
    return str(Path(__file__).with_name("cell.xml"))


@pytest.fixture(scope="session")
def cell_index(cell, tmp_path_factory):
    folder = tmp_path_factory.mktemp("conditions") / "index"
    assert run("index", cell, "--index", folder).status == 0
    return folder


@pytest.fixture(scope="session", params=["files", "memory", "index"])
def corpus(request, cell, cell_index):
    opening = {
        "files": lambda: omsearch.Corpus(ScanEngine([cell])),
        "memory": lambda: omsearch.load(cell),
        "index": lambda: omsearch.open_index(cell_index),
    }
    with closing(opening[request.param]()) as opened:
        yield opened
