import os
from itertools import count

import pytest

from omsearch.corpus.remote import transport
from tests.remote.servers import Oxigraph, Virtuoso, program
from tests.tools import need

_numbers = count()


def _start(kind, tmp_path_factory):
    need(all(map(program, kind.programs)), f"needs {' and '.join(kind.programs)}")
    with kind(tmp_path_factory.mktemp(kind.__name__)).running() as running:
        yield running


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    yield from _start(Oxigraph, tmp_path_factory)


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    yield from _start(Virtuoso, tmp_path_factory)


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def new_graph():
    return lambda: f"urn:test:{next(_numbers)}"


@pytest.fixture(autouse=True)
def _no_credentials_and_no_proxy(monkeypatch):
    for name in ("USER", "PASSWORD", "TOKEN", "AUTH"):
        monkeypatch.delenv(f"OMSEARCH_{name}", raising=False)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")


@pytest.fixture
def no_waiting(monkeypatch):
    monkeypatch.setattr(transport, "BACK_OFF", (0.001,) * 4)
