"""A server's faults give the right answer or a clear error, and never cost a secret."""

import hashlib
import logging
import time
from email.utils import formatdate
from urllib.request import parse_http_list, parse_keqv_list

import pytest

import omsearch
from omsearch.corpus.remote import transport
from omsearch.errors import StoreError
from omsearch.graph import canonical
from tests.remote.mocks import count, document, mock_server, turtle, upload
from tests.remote.servers import free_port

SINES = document(*[f"sin({n})" for n in range(30)])


pytestmark = pytest.mark.usefixtures("no_waiting")


FAULTS = {
    "sent an HTML page": lambda r: r.reply(200, b"<!DOCTYPE html><p>Log in"),
    r"HTML page \(HTTP 404": lambda r: r.reply(404, b"<p>No", Content_Type="text/html"),
    "refused the login.*OMSEARCH_USER": lambda r: r.reply(401),
    r"HTTP 400\): Bad query$": lambda r: r.reply(400, b"Bad query\nat length"),
    "busy": lambda r: r.reply(503),
    "asks to wait 3600 s": lambda r: r.reply(429, Retry_After=3600),
    "asks to wait 3[56].. s": lambda r: r.reply(503, Retry_After=formatdate(time.time() + 3600)),
    "broke off": lambda r: r.reply(200, b'{"head"', Content_Length=100),
    "broke off its": lambda r: True,
    "cut short": lambda r: r.reply(200, b'{"head": {"vars": []}, "results": {"bindings": ['),
    "not SPARQL JSON": lambda r: r.reply(200, b"[1]"),
    "partial results": lambda r: r.reply(200, b"{}", X_SQL_State="S1TAT"),
    "redirects without end": lambda r: r.reply(307, Location="/again"),
}


@pytest.mark.parametrize(("message", "fault"), FAULTS.items(), ids=FAULTS)
def test_a_fault_is_named(message, fault):
    with mock_server(fault) as mock, pytest.raises(StoreError, match=message):
        count(mock.url)
    assert len(mock.requests) <= 6


def test_a_server_that_is_down():
    with pytest.raises(StoreError, match="cannot be reached") as error:
        count(f"http://ann:hush@127.0.0.1:{free_port()}/sparql?key=hush")
    assert "hush" not in str(error.value)


@pytest.mark.parametrize("url", ["", "ann:hush@host", "file:///hush", "http://", "http://a:hush"])
def test_what_is_no_endpoint(url):
    with pytest.raises(StoreError, match="http or https") as error:
        count(url)
    assert "hush" not in str(error.value)


def test_a_graph_name_stays_a_name():
    with mock_server() as mock, pytest.raises(StoreError, match="is an IRI"):
        count(mock.url, graph="urn:a> { }")
    assert not mock.requests


def test_an_empty_graph_is_remarked_on():
    with mock_server() as mock, omsearch.connect(mock.url) as corpus:
        assert corpus.count("?") == 0
        assert "--graph" in str(corpus.problems[0])


def test_a_retry_waits_as_long_as_it_is_asked_to(monkeypatch):
    waits = []
    monkeypatch.setattr(transport.time, "sleep", waits.append)
    with mock_server(lambda r: len(waits) < 2 and r.reply(503, Retry_After=7)) as mock:
        mock.load(turtle([SINES]))
        assert count(mock.url) == 30
    assert waits == [7, 7]


def test_deadlocks_are_retried_more_often_than_other_faults(monkeypatch):
    waits, remark = [], {"X_SQL_State": "00000", "X_SQL_Message": "Transaction deadlock"}
    monkeypatch.setattr(transport.time, "sleep", waits.append)
    with mock_server(lambda r: len(waits) < 9 and r.reply(200, **remark)) as mock:
        assert upload([SINES], mock.url).formulas == 30


@pytest.mark.parametrize("pattern", ["?", "sin(.!(between(100, 200)))"])
def test_published_formulas_get_past_a_silent_cap(pattern):
    with mock_server(cap=7) as mock:
        upload([SINES], mock.url)
        assert upload([SINES], mock.url).skipped == 30
        with omsearch.connect(mock.url) as corpus:
            assert [hit.line for hit in corpus.search(pattern)] == list(range(1, 31))
            assert corpus.count(pattern) == 30


def test_named_nodes_get_past_a_silent_cap():
    with mock_server(cap=50) as mock:
        mock.load("".join(canonical.write([SINES], "turtle")))
        assert count(mock.url) == 30


def test_blank_nodes_past_a_silent_cap_are_refused():
    with mock_server(cap=50) as mock:
        mock.load(turtle([SINES]))
        with pytest.raises(StoreError, match="cut its answer short, at 50 of"):
            count(mock.url)


def test_a_selective_pattern_fetches_only_its_candidates():
    with mock_server(cap=50) as mock:
        mock.load(turtle([SINES, SINES, SINES, document("cos(1) + cos(1)")]))
        assert count(mock.url, "cos(?a) + cos(?a)") == 1


def _is_digest(header):
    def md5(*fields):
        return hashlib.md5(":".join(fields).encode()).hexdigest()

    sent = parse_keqv_list(parse_http_list(header.removeprefix("Digest ")))
    return sent["response"] == md5(md5("ann", "r", "hush"), "n", md5("POST", sent["uri"]))


PASSWORD = {"OMSEARCH_USER": "ann", "OMSEARCH_PASSWORD": "hush"}
LOGINS = {
    "basic": (PASSWORD, 'Basic realm="r"', "Basic YW5uOmh1c2g=".__eq__),
    "digest": (PASSWORD, 'Digest realm="r", nonce="n"', _is_digest),
    "bearer": ({"OMSEARCH_TOKEN": "hush"}, "Bearer", "Bearer hush".__eq__),
}


def _guard(challenge, accepts):
    def fault(request):
        header = request.headers["Authorization"]
        return not (header and accepts(header)) and request.reply(401, WWW_Authenticate=challenge)

    return fault


@pytest.mark.parametrize(("environment", "challenge", "accepts"), LOGINS.values(), ids=LOGINS)
def test_logging_in(monkeypatch, caplog, environment, challenge, accepts):
    caplog.set_level(logging.DEBUG)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with mock_server(_guard(challenge, accepts)) as mock:
        upload([SINES], mock.url)
        assert count(mock.url) == 30
        mock.fault = _guard(challenge, lambda header: False)
        with pytest.raises(StoreError, match=r"refused the login.*check the credentials"):
            count(mock.url)
    assert "hush" not in caplog.text


def test_credentials_in_the_url_are_used_and_not_shown(caplog):
    caplog.set_level(logging.DEBUG)
    with mock_server(_guard(*LOGINS["basic"][1:])) as mock:
        mock.load("[] <http://numerateweb.org/vocab/math#value> 1 .")
        with omsearch.connect(mock.url.replace("//", "//ann:hush@")) as corpus:
            assert [hit.source for hit in corpus.search("1")] == [mock.url]
    assert "hush" not in caplog.text


def test_an_echoed_secret_is_hidden(monkeypatch):
    monkeypatch.setenv("OMSEARCH_TOKEN", "hush")
    echo = mock_server(lambda r: r.reply(400, r.headers["Authorization"].encode()))
    with echo as mock, pytest.raises(StoreError, match=r"Bearer \*\*\*$"):
        count(mock.url)


@pytest.mark.parametrize(
    "environment", [{"OMSEARCH_TOKEN": "t"}, PASSWORD | {"OMSEARCH_AUTH": "basic"}]
)
def test_credentials_stay_with_their_origin(monkeypatch, environment):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with mock_server() as other, mock_server(lambda r: r.reply(307, Location=other.url)) as home:
        other.load(turtle([SINES]))
        assert count(home.url) == 30
        other.fault = _guard(*LOGINS["basic"][1:])
        with pytest.raises(StoreError, match=r"redirects to .* wants a login"):
            count(home.url)
    assert all(request.headers["Authorization"] for request in home.requests)
    assert not any(request.headers["Authorization"] for request in other.requests)
