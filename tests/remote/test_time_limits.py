"""Nothing that a server does can keep a search going past its time limit."""

import time
from functools import partial

import pytest

import omsearch
from omsearch.corpus.parallel import run_within
from omsearch.corpus.remote import connect
from omsearch.errors import StoreError, TimeLimitError
from omsearch.patterns.prepared import prepare
from omsearch.time_limit import TimeLimit
from tests.remote.mocks import Mock, count, document, mock_server, turtle, upload
from tests.serving import LONG_SUM, RUNAWAY

pytestmark = pytest.mark.timeout(20)  # Each stall below lasts longer.


def _drip(request, start=b""):
    request.wfile.write(start)
    for byte in b"HTTP/1.1 200 OK\r\nX: " + b"x" * 1_000:
        request.wfile.write(bytes([byte]))
        time.sleep(0.05)
    return True


STALLS = {
    "silence": lambda r: not r.rfile.read(1),
    "dripping headers": _drip,
    "dripping body": lambda r: _drip(r, b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n"),
}
SEARCHES = {
    "count": lambda corpus, **options: corpus.count("sin(?x)", **options),
    "search": lambda corpus, **options: list(corpus.search("sin(?x)", **options)),
    "values": lambda corpus, **options: corpus.values("sin(?x)", "x", **options),
}


@pytest.mark.parametrize("stall", STALLS.values(), ids=STALLS)
def test_the_timeout_of_a_connection_is_for_the_whole_request(stall):
    with mock_server(stall) as mock, pytest.raises(StoreError, match=r"within 0\.1 s"):
        count(mock.url, timeout=0.1)


@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
@pytest.mark.parametrize("stall", STALLS.values(), ids=STALLS)
def test_a_search_ends_at_its_limit_and_the_connection_lives_on(stall, search):
    with mock_server() as mock:
        upload([document("sin(1)")], mock.url)
        with omsearch.connect(mock.url) as corpus:
            healthy, mock.fault = mock.fault, stall
            with pytest.raises(TimeLimitError, match=r"0\.1 s"):
                search(corpus, timeout=0.1)
            mock.fault = healthy
            assert search(corpus)


def test_many_quick_requests_share_one_limit():
    with mock_server(cap=1) as mock:
        upload([document(*map(str, range(20)))], mock.url)
        with omsearch.connect(mock.url) as corpus:
            mock.fault = lambda request: time.sleep(0.1)
            with pytest.raises(TimeLimitError):
                list(corpus.search("?", timeout=0.3))
        with pytest.raises(TimeLimitError):
            connect(mock.url, None, 60, TimeLimit(0.15))


@pytest.mark.parametrize(
    "refuse",
    [lambda r: r.reply(503, Retry_After=30), lambda r: r.reply(500, b"Virtuoso 40001")],
    ids=["busy", "deadlocked"],
)
def test_no_retry_is_awaited_past_the_limit(refuse):
    with mock_server() as mock, omsearch.connect(mock.url) as corpus:
        mock.fault = refuse
        with pytest.raises((StoreError, TimeLimitError), match=r"busy|deadlocked|time limit"):
            corpus.count("?", timeout=0.3)


class ImpatientMock(Mock):
    """It hangs up on a query after a second. Nothing else can stop Oxigraph within a thread."""

    def answer(self, form):
        answer = partial(super().answer, form)
        try:
            return run_within(TimeLimit(1), answer) if "query" in form else answer()
        except TimeLimitError:
            raise ConnectionAbortedError from None


@pytest.mark.parametrize("is_published", [False, True])
def test_matching_candidates_ends_at_the_limit(is_published):
    with mock_server(kind=ImpatientMock if is_published else Mock) as mock:
        if is_published:
            upload([document(LONG_SUM)], mock.url)
        else:
            mock.load(turtle([document(LONG_SUM)]))
        with omsearch.connect(mock.url) as corpus, pytest.raises(TimeLimitError):
            corpus.count(RUNAWAY, timeout=0.5)


def test_one_search_does_not_limit_another_that_runs_between_its_hits():
    with mock_server() as mock:
        upload([document("pi", "e")], mock.url)
        engine = connect(mock.url, None, 60)
        limit = TimeLimit(60)
        hits = engine.find(prepare("?").within(limit), 0, None)
        next(hits)
        limit._end = 0
        assert sum(engine.vocabulary().uses.values()) == 2
        assert engine.count(prepare("?")) == 2
        engine.close()
