import os
import re
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import pytest

import omsearch
from omsearch.limits import MAX_DEPTH
from omsearch.web.server import listen
from tests.remote.mocks import mock_server
from tests.remote.servers import Oxigraph, program
from tests.running import run
from tests.serving import LONG_SUM, PLAIN_HTTP, RUNAWAY, serving
from tests.tools import need

CORPUS = f"sin(1)\n{LONG_SUM}\n".encode()


def get(server, q, route="api/search", **more):
    return httpx.get(server.url + route, params={"q": q, **more}, timeout=120, **PLAIN_HTTP)


def living_processes():
    """The parent of each."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def children(*parents):
    return {pid for pid, parent in living_processes().items() if parent in parents}


def workers(server):
    return children(*children(server.process.pid))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def ask_runaway(server):
    """A connection that is waiting for the runaway's answer."""
    url = httpx.URL(server.url + "api/search", params={"q": RUNAWAY})
    connection = socket.create_connection((url.host, url.port))
    connection.sendall(b"GET " + url.raw_path + b" HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return connection


@pytest.mark.timeout(30)
@pytest.mark.parametrize("option", ["--time-limit", "--timeout"])
def test_runaways_are_killed_at_the_time_limit(option):
    with serving("-", option, 1, input=CORPUS) as server, ThreadPoolExecutor(3) as pool:
        routes = ["api/search", "_/hits", "_/guidance"]
        for response in pool.map(lambda route: get(server, RUNAWAY, route), routes):
            assert response.status_code == 503
            assert "time limit of 1 s" in response.json()["error"]
        eventually(lambda: not workers(server))


@pytest.mark.timeout(30)
def test_a_request_can_shorten_the_time_limit_but_not_extend_it():
    with serving("-", "--time-limit", 1, input=CORPUS) as server:
        short, long = (get(server, RUNAWAY, timeout=seconds) for seconds in (0.25, 600))
    assert (short.status_code, long.status_code) == (503, 503)
    assert re.search(r"limit of 0\.25 s.*raise the timeout", short.json()["error"])
    assert re.search("limit of 1 s.*raise --time-limit", long.json()["error"])


@pytest.mark.timeout(60)
def test_others_are_served_during_runaways_and_abandoned_ones_are_killed():
    with serving("-", "--time-limit", 600, input=CORPUS) as server:
        connections = [ask_runaway(server) for _ in range(4)]
        eventually(lambda: len(workers(server)) == 4)
        busy = workers(server)
        assert get(server, "sin(?)").json()["total"] == 1
        assert busy < workers(server)
        for connection in connections:
            connection.close()
        eventually(lambda: not busy & workers(server))
        assert get(server, "sin(?)").json()["total"] == 1


def test_a_worker_that_dies_is_replaced():
    with serving("-", input=CORPUS) as server:
        with ask_runaway(server) as connection:
            os.kill(*eventually(lambda: workers(server)), signal.SIGKILL)
            assert connection.recv(12) == b"HTTP/1.1 503"
        assert get(server, "sin(?)").json()["total"] == 1
        os.kill(*workers(server), signal.SIGKILL)  # Now an idle one.
        eventually(lambda: not workers(server))
        assert get(server, "sin(?)").json()["total"] == 1


@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)]
)
def test_no_process_is_left_behind(sent, status):
    with serving("-", "--time-limit", 600, input=CORPUS) as server, ask_runaway(server):
        family = eventually(lambda: workers(server)) | children(server.process.pid)
        server.process.send_signal(sent)
        assert server.process.wait(60) == status
        eventually(lambda: not family & living_processes().keys())


def test_an_index_stays_as_it_was(tmp_path):
    file, index = tmp_path / "formulas.pop", tmp_path / "index"
    file.write_text("sin(1)")
    assert run("index", file, "--index", index).status == 0
    with serving("--index", index) as server:
        file.write_text("sin(2)\nsin(3)")
        assert run("index", file, "--index", index).status == 0
        assert [hit["formula"] for hit in get(server, "sin").json()["hits"]] == ["sin(1)"]


def notes_of(server):
    server.process.terminate()
    return server.process.stderr.read().decode()


def test_an_index_is_checked_at_the_start(tmp_path):
    file, index = tmp_path / "a.pop", tmp_path / "index"
    file.write_text("sin(1)")
    run("index", file, "--index", index)
    file.write_text("sin(2)")
    with serving("--index", index) as server:
        assert "a.pop changed since the index was built" in notes_of(server)
    table = next(index.glob("*/columns"))
    table.write_bytes(table.read_bytes()[::-1])
    refused = run("serve", "--index", index, "--port", 0)
    assert (refused.status, refused.out) == (2, "")
    assert "is damaged" in refused.err


def test_a_bad_formula_on_an_endpoint_is_told_when_it_is_met():
    with mock_server() as mock:
        mock.load(omsearch.dumps("sin(1)", "turtle"))
        mock.load("@prefix m: <http://numerateweb.org/vocab/math#> . [] a m:Variable .")
        with serving("--endpoint", mock.url) as server:
            assert [get(server, "?").json()["total"] for _ in range(2)] == [1, 1]
            assert notes_of(server).count(f"warning: {mock.url}") == 1


def test_an_endpoint_is_searched_and_its_failure_is_told(tmp_path):
    need(program("oxigraph"), "needs the oxigraph server")
    graph, store = "http://example.org/formulas", Oxigraph(tmp_path)
    (tmp_path / "sine.ttl").write_text(omsearch.dumps("sin(1)", "turtle"))
    with ExitStack() as running:
        running.enter_context(store.running()).load(tmp_path / "sine.ttl", graph)
        with serving("--endpoint", store.url, "--graph", graph) as server:
            assert [hit["formula"] for hit in get(server, "sin(?)").json()["hits"]] == ["sin(1)"]
            [guide] = get(server, "sin(?)", "_/guidance").json()["guides"]
            assert [suggestion["search"]["q"] for suggestion in guide["by_value"]] == ["sin(1)"]
            running.close()
            assert get(server, "cos(?)").status_code == 502


def test_the_deepest_and_widest_formulas_are_served():
    deep = "sin(" * (MAX_DEPTH - 1) + "1" + ")" * (MAX_DEPTH - 1)
    wide = " + ".join(["1"] * 20_000)
    with serving("-", "--time-limit", 120, input=f"{deep}\n{wide}".encode()) as server:
        assert [hit["formula"] for hit in get(server, ".^(?a)").json()["hits"]] == [deep, wide]
        assert [hit["formula"]["math"] for hit in get(server, "?a", "_/hits").json()["hits"]] == [
            None,
            None,
        ]


def test_a_notation_file_is_used(tmp_path):
    (tmp_path / "mine.toml").write_text("[atom]\n'sin(?x)' = '⌊#x⌉'", encoding="utf-8")
    with serving("-", "--notation", tmp_path / "mine.toml", input=CORPUS) as server:
        assert "⌉" in get(server, "sin", "_/hits").json()["hits"][0]["formula"]["math"]


def test_fetched_dictionaries_describe_the_symbols(tmp_path):
    (tmp_path / "openmath-cds").mkdir()
    (tmp_path / "openmath-cds/transc1.ocd").write_text(
        '<CD xmlns="http://www.openmath.org/OpenMathCD"><CDName>transc1</CDName><CDDefinition>'
        "<Name>sin</Name><Description>A wave.</Description></CDDefinition></CD>"
    )
    with serving("-", input=CORPUS, env={"OMSEARCH_CACHE": str(tmp_path)}) as server:
        symbols = get(server, "", "_/symbols").json()["symbols"]
    assert {symbol["text"]: symbol["description"] for symbol in symbols}["sin"] == "A wave."


def test_a_busy_port_is_an_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("serve", "--port", port)
    assert (result.status, result.out) == (2, "")
    assert f"port {port} is in use" in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--port", "70000"], "at most 65535"),
        (["--time-limit", "0"], "above 0"),
        (["--port", "0", "no-such-file"], "no-such-file"),
        (["--port", "0", "--index", "no-such-index"], "no index"),
    ],
)
def test_bad_arguments(words, message):
    result = run("serve", *words)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_answers_are_sent_without_delay():
    with listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        connection, _ = listener.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
