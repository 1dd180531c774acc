"""A server that refuses a request is quoted, and is asked again only if that can help."""

import html
import json

import pytest

from omsearch.errors import StoreError
from tests.remote.mocks import count, document, mock_server, upload

pytestmark = pytest.mark.usefixtures("no_waiting")

TRACE = "java.util.concurrent.TimeoutException\n\tat java.util.FutureTask.get(FutureTask.java:205)"
PAGE = """<html><head><title>Error 503</title><style>p { color: red }</style></head>
<body><pre>{}</pre><p><b>Message</b> Query evaluation took too long</p></body></html>"""


def refusing(status, body, **headers):
    def fault(request):
        text = body(*request.form.values()) if callable(body) else body
        return request.reply(status, text.encode(), **headers)

    return fault


TIMEOUTS = {
    "Query timed out": refusing(503, "Query timed out\n", Retry_After=1),
    "Operation timed out in Sort": refusing(
        429, lambda query: json.dumps({"query": query, "exception": "Operation timed out in Sort"})
    ),
    "Time limit reached": refusing(504, '{"error": {"message": "Time limit reached"}}'),
    "Query evaluation took too long": refusing(
        503, lambda query: PAGE.replace("{}", html.escape(query)), Content_Type="text/html"
    ),
    "java.util.concurrent.TimeoutException": refusing(
        500, lambda query: f"SPARQL-QUERY: queryStr={query}\n{TRACE}"
    ),
    "Query cancelled due to timeout": refusing(
        200, '{"results": {"bindings": [\n## Query cancelled due to timeout'
    ),
    "Query timeout": lambda r: r.wfile.write(b"HTTP/1.0 503 Query timeout\r\n\r\n"),
}


@pytest.mark.parametrize(("reason", "fault"), TIMEOUTS.items(), ids=TIMEOUTS)
def test_a_query_that_timed_out_is_sent_once(reason, fault):
    with mock_server(fault) as mock, pytest.raises(StoreError, match="ran out of time") as error:
        count(mock.url)
    assert f"{reason})" in str(error.value)
    assert len(mock.requests) == 1


@pytest.mark.parametrize(
    ("status", "reason"),
    [(429, "Too many requests"), (503, "Down for repairs"), (504, "Gateway Time-out")],
)
def test_a_temporary_fault_is_retried_and_keeps_its_reason(status, reason):
    with mock_server(refusing(status, reason)) as mock, pytest.raises(StoreError, match=reason):
        count(mock.url)
    assert len(mock.requests) == 5


def test_a_word_in_the_echoed_query_is_not_the_reason():
    echo = refusing(503, lambda query: f"Query:\n{query}\nOut of memory")
    with mock_server(echo) as mock, pytest.raises(StoreError, match=r"busy.*: Out of memory\)"):
        count(mock.url, graph="urn:timeout")


@pytest.mark.parametrize(
    "body", ['{"exception": "Bad\\u001bword"}', "<html><h1>Error 400</h1>Bad word", "\nBad word"]
)
def test_a_refusal_is_one_printable_line(body):
    with mock_server(refusing(400, body)) as mock, pytest.raises(StoreError, match=r": Bad word$"):
        count(mock.url)


@pytest.mark.parametrize("status", [403, 405, 503])
def test_a_read_only_store_is_no_refused_login(status):
    refuse = refusing(status, "The server is read-only")
    read_only = mock_server(lambda request: "update" in request.form and refuse(request))
    with read_only as mock, pytest.raises(StoreError, match=r"is read-only \(HTTP") as error:
        upload([document("1")], mock.url)
    assert "login" not in str(error.value)
    assert sum("update" in request.form for request in mock.requests) == 1


def test_a_refused_login_keeps_its_reason():
    server = mock_server(refusing(403, "The token has expired"))
    with server as mock, pytest.raises(StoreError, match=r"refused the login.*has expired"):
        count(mock.url)
