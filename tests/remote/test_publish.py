import gzip
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph
import pytest
import rdflib

import omsearch
from omsearch.corpus.remote import layout, transport
from omsearch.corpus.remote.targets import ServerTarget
from omsearch.errors import StoreError
from omsearch.formats.rdf.reader import read_triples
from tests.remote.mocks import RdflibMock, document, found, mock_server, turtle, upload
from tests.running import run

FORMULAS = document("sin($x) + cos($x)", "sin($x)", "pi", "[1, 2, 3, 4, 5, 6, 7, 8, 9]", "sin($x)")


def hits(url, pattern="?", graph=None):
    with omsearch.connect(url, graph=graph) as corpus:
        return found(corpus.search(pattern)), corpus.problems


@pytest.fixture
def _small_batches(monkeypatch):
    monkeypatch.setattr(ServerTarget, "batch_triples", 20)
    monkeypatch.setattr(layout, "_PIECE", 30)
    monkeypatch.setattr(transport, "BACK_OFF", ())


def test_publishing_twice_changes_nothing():
    with mock_server() as mock:
        assert upload([FORMULAS], mock.url)[:2] == (5, 0)
        before = set(mock.store)
        assert upload([FORMULAS], mock.url) == (0, 5, 0, 0)
        assert set(mock.store) == before
    assert set(read_triples(before, "", original_places=True).formulas) == set(FORMULAS.formulas)


@pytest.mark.usefixtures("_small_batches")
@pytest.mark.parametrize("kept", [slice(0), slice(0, None, 2), slice(10, None)])
def test_a_server_that_dies_at_any_batch_shows_only_whole_formulas(kept):
    """Of the last batch it may keep any triples. A plain formula makes it look for those too."""
    plain = document("tan(1)")
    with mock_server() as whole:
        upload([FORMULAS], whole.url)
    batches = sum("update" in request.form for request in whole.requests)
    assert batches > 10

    def dying(request):
        if "update" in request.form and sum("update" in r.form for r in mock.requests) > survived:
            lines = request.form["update"].removeprefix("INSERT DATA {").splitlines()[:-1]
            mock.load("\n".join(lines[kept]))
            return True
        return False

    for survived in range(1, batches):  # noqa: B007 (`dying` reads it)
        with mock_server(dying) as mock:
            mock.load(turtle([plain]))
            before = set(mock.store)
            with pytest.raises(StoreError, match="broke off"):
                upload([FORMULAS], mock.url)
            present, problems = hits(mock.url)
            assert set(present) <= {*FORMULAS.formulas, *plain.formulas}
            assert not problems
            mock.fault = lambda request: False
            assert upload([FORMULAS], mock.url).skipped == len(present) - 1
            assert set(mock.store) - before == set(whole.store)


def test_concurrent_publishers(server, new_graph):
    graph, formulas = new_graph(), document(*[f"sin({n}) + {n % 7}" for n in range(200)])
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: upload([formulas], server.url, graph), range(3)))
    assert hits(server.url, graph=graph) == (formulas.formulas, [])


ESCAPES = document(
    "$α + 1",
    "$αbeef + $'𝑥'",
    r'["\\u0041", "\\U0001F600", "\\\\u", "C:\\users", "\\u0022 } ; DROP ALL #"]',
    '"\x01face"',
)


def test_escapes_survive_a_server_that_expands_them_first():
    with mock_server(kind=RdflibMock) as mock, mock_server() as plain:
        upload([ESCAPES], mock.url)
        assert hits(mock.url) == (ESCAPES.formulas, [])
        upload([ESCAPES], plain.url)
    texts = {str(value) for value in mock.store.objects() if isinstance(value, rdflib.Literal)}
    values = [quad.object for quad in plain.store]
    assert texts == {value.value for value in values if isinstance(value, pyoxigraph.Literal)}


def test_escapes_survive_other_servers(server, new_graph):
    upload([ESCAPES], server.url, graph := new_graph())
    assert hits(server.url, graph=graph) == (ESCAPES.formulas, [])


def test_another_format_is_refused_and_left_alone():
    with mock_server() as mock:
        mock.load(f'{layout.VERSION_OF_GRAPH} "99" .')
        for attempt in (lambda: upload([FORMULAS], mock.url), lambda: hits(mock.url)):
            with pytest.raises(StoreError, match="format 99"):
                attempt()
        assert len(mock.store) == 1


def test_an_update_url_that_leads_elsewhere():
    with mock_server() as one, mock_server() as other:
        result = run("publish", "-", "--endpoint", one.url, "--update-url", other.url, input="1")
    assert result.status == 2
    assert "check --update-url" in result.err


def test_a_server_that_takes_no_updates():
    read_only = mock_server(lambda request: "update" in request.form and request.reply(400))
    with read_only as mock, pytest.raises(StoreError, match=r"HTTP 400.*\n.*check --update-url"):
        upload([FORMULAS], mock.url)


def test_an_index_that_is_out_of_date_is_published_with_a_warning(tmp_path):
    (tmp_path / "a.pop").write_text("sin($x)")
    run("index", "a.pop", "--index", "index", cwd=tmp_path)
    (tmp_path / "a.pop").write_text("cos($x)")
    status, _, notes = run("publish", "--index", "index", "--output", "out", cwd=tmp_path)
    assert status == 0
    assert "warning: a.pop changed since the index was built" in notes


def test_virtuoso_needs_a_graph(virtuoso):
    with pytest.raises(StoreError, match="--graph"):
        upload([FORMULAS], virtuoso.url)


def test_virtuoso_takes_a_digest_login(virtuoso, new_graph, monkeypatch):
    url = virtuoso.url + "-auth"
    with pytest.raises(StoreError, match="refused the login"):
        upload([FORMULAS], url, new_graph())
    monkeypatch.setenv("OMSEARCH_USER", "dba")
    monkeypatch.setenv("OMSEARCH_PASSWORD", "dba")
    assert upload([FORMULAS], url, new_graph()).formulas == 5


def test_publishing_an_index_and_searching_it(oxigraph, new_graph, tmp_path):
    (tmp_path / "a.pop").write_text("sin($x)\ncos($x)\n")
    where = ["--endpoint", oxigraph.url, "--graph", new_graph()]
    run("index", "a.pop", "--index", "index", cwd=tmp_path)
    assert "Published 2 formulas" in run("publish", "--index", "index", *where, cwd=tmp_path).err
    assert "2 were there already" in run("publish", "a.pop", *where, cwd=tmp_path).err
    assert run("search", "cos(?)", *where)[:2] == (0, "a.pop:2: cos($x)\n")


@pytest.mark.parametrize("graph", [None, "urn:my:graph"])
def test_files_for_a_bulk_loader_hold_what_an_upload_would(tmp_path, graph):
    (tmp_path / "a.pop").write_text('sin("a .\\n")\ncos($x)\n')
    words = ["publish", tmp_path / "a.pop", *(["--graph", graph] if graph else [])]
    assert run(*words, "--output", tmp_path / "out").status == 0
    assert "not empty" in run(*words, "--output", tmp_path / "out").err
    texts = [gzip.decompress(file.read_bytes()) for file in (tmp_path / "out").iterdir()]
    with mock_server() as mock:
        assert run(*words, "--endpoint", mock.url).status == 0
    assert set(pyoxigraph.parse(b"".join(texts), pyoxigraph.RdfFormat.N_QUADS)) == set(mock.store)
