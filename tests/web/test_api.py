import json

import httpx
import pytest

from omsearch.web.guard import HostCheck
from tests.running import run
from tests.serving import serving

FORMULAS = [f"sin($x) + {n}" for n in range(25)] + ["2.0 * $y", '"<b>é𝑥"']


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("served") / "formulas.pop"
    path.write_text("\n".join(FORMULAS), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def client(file):
    with serving(file) as server, httpx.Client(base_url=server.url, trust_env=False) as client:
        client.timeout = 60
        yield client


def search(client, q, **parameters):
    return client.get("/api/search", params={"q": q, **parameters})


@pytest.mark.parametrize("pattern", ["sin(?a) + ??rest", "is_string", "cos()"])
def test_hits_are_those_of_the_command_line(client, file, pattern):
    lines = run("search", "--json", pattern, file).out.splitlines()
    expected = {"total": len(lines), "hits": [json.loads(line) for line in lines]}
    assert search(client, pattern, limit=100).json() == expected


@pytest.mark.parametrize(
    ("parameters", "lines"),
    [
        ({}, range(1, 21)),
        ({"limit": "", "offset": ""}, range(1, 21)),
        ({"limit": 0}, []),
        ({"limit": 0, "timeout": "1e9"}, []),
        ({"limit": 2, "offset": 3}, [4, 5]),
        ({"offset": 23}, [24, 25]),
        ({"offset": 25}, []),
        ({"offset": 10**18 - 1, "limit": 10**18 - 1}, []),
    ],
)
def test_paging(client, parameters, lines):
    answer = search(client, "sin", **parameters).json()
    assert (answer["total"], [hit["line"] for hit in answer["hits"]]) == (25, list(lines))


@pytest.mark.parametrize(
    ("any_order", "by_value", "total"), [(0, 1, 0), ("true", "false", 0), (1, "True", 1)]
)
def test_flags(client, any_order, by_value, total):
    assert search(client, "$y * 2", any_order=any_order, by_value=by_value).json()["total"] == total


@pytest.mark.parametrize(
    ("q", "parameters", "total"),
    [
        ("3 + sin(?)", {}, 0),
        ("3 + sin(?)", {"algebra": 1}, 1),
        ("sin(?) + ?n", {"where": "?n > 21"}, 3),
        ("sin(?) + ?n", {"where": " "}, 25),
        ("?n + sin(?)", {"algebra": 1, "where": "?n > 21"}, 3),
        (r"\sin ?x + 3", {}, 1),
    ],
)
def test_algebra_conditions_and_latex(client, q, parameters, total):
    assert search(client, q, **parameters).json()["total"] == total


@pytest.mark.parametrize(("where", "span"), [("?n > oops", (5, 9)), ("?m > 1", (0, 6))])
def test_a_bad_condition_has_a_position_of_its_own(client, where, span):
    answer = search(client, "sin(?n)", where=where).json()
    assert (answer["parameter"], answer["position"], answer["end"]) == ("where", *span)
    assert "parameter" not in search(client, "sin(n)", where=where).json()


@pytest.mark.parametrize(
    ("pattern", "position", "end", "words"),
    [
        ("1 + x", 4, 5, "unknown name"),
        ('"𝑥" + x', 6, 7, "unknown name"),
        ("", 0, 0, "expected"),
        ("1 + between(5, 1)", 4, 17, "smaller first"),
        ("??", 0, 2, "a run can only"),
        ("1" + "+1" * 600, 0, 1201, "the limit is"),
    ],
    ids=range(6),
)
def test_a_bad_pattern_has_a_position(client, pattern, position, end, words):
    response = search(client, pattern)
    answer = response.json()
    assert (response.status_code, answer["position"], answer["end"]) == (400, position, end)
    assert (answer["line"], answer["column"]) == (1, position + 1)
    assert words in answer["error"]


@pytest.mark.parametrize(
    ("method", "target", "status", "words"),
    [
        ("GET", "/api/search", 400, "parameter q"),
        ("GET", "/api/search?q=1&limit=-1", 400, "limit must"),
        ("GET", "/api/search?q=1&limit=1.5", 400, "limit must"),
        ("GET", "/api/search?q=1&offset=%C2%B2", 400, "offset must"),
        ("GET", "/api/search?q=1&offset=" + "9" * 5000, 400, "offset must"),
        ("GET", "/api/search?q=1&any_order=maybe", 400, "any_order must"),
        ("GET", "/api/search?q=1&timeout=0", 400, "timeout must"),
        ("GET", "/api/search?q=1&timeout=nan", 400, "timeout must"),
        ("GET", "/api/search?q=1&timeout=soon", 400, "timeout must"),
        ("GET", "/api/search?q=1&any-order=1", 400, "unknown parameter"),
        ("GET", "/api/search?q=1&q=2", 400, "twice"),
        ("GET", "/api/search?q=%22%FF%22", 400, "not UTF-8"),
        ("GET", "/api/search?q=%00", 400, "expected"),
        ("GET", "/api/search?q=" + "(" * 30_000, 400, ""),
        ("POST", "/api/search?q=1", 405, "Not Allowed"),
        ("GET", "/api/nothing", 404, "Not Found"),
        ("GET", "/_/static/%2e%2e/app.py", 404, "Not Found"),
        ("GET", "/_/static/%00", 404, "Not Found"),
        ("POST", "/_/like?with=0.7", 400, "no part"),
        ("POST", "/_/like?with=x", 400, "no part"),
        ("POST", "/_/convert?with=word", 400, "unknown format"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_requests(client, method, target, status, words):
    response = client.request(method, target, content="sin(1)" if method == "POST" else None)
    assert response.status_code == status
    assert words in response.json()["error"]


def test_a_huge_upload_is_refused(client):
    assert "too large" in client.post("/_/open", content=b" " * 10_000_001).json()["error"]


@pytest.mark.parametrize("target", ["/", "/_/static/main.js", "/api/search?q=1"])
def test_every_route_is_guarded(client, target):
    assert client.get(target, headers={"Host": "example.org"}).status_code == 400
    response = client.get(target, headers={"Host": "localhost"})
    assert response.status_code == 200
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")


@pytest.mark.parametrize(
    ("host", "address", "header", "allowed"),
    [
        ("127.0.0.1", "127.0.0.1", "LocalHost:8000", True),
        ("127.0.0.1", "127.0.0.1", "[::1]:8000", True),
        ("127.0.0.1", "127.0.0.1", "localhost.example.org", False),
        ("127.0.0.1", "127.0.0.1", "localhost:80@example.org", False),
        ("127.0.0.1", "127.0.0.1", "192.0.2.1", False),
        ("127.0.0.1", "127.0.0.1", "", False),
        ("0.0.0.0", "0.0.0.0", "192.0.2.1:8000", True),
        ("0.0.0.0", "0.0.0.0", "example.org", False),
        ("example.org", "192.0.2.1", "example.org:8000", True),
    ],
)
def test_host_names(host, address, header, allowed):
    assert HostCheck(None, host, address).allows(header) == allowed


@pytest.mark.parametrize(
    ("typed", "repairs"),
    [
        ("2.0y", ["2.0 * ?y", "2.0 * $y"]),
        ("sin(t)", ["sin(?t)"]),
        ("sqrt(x)", ["root(?x, 2)"]),
        ("1 +", []),
        ("michaelis", ["?V * ?S / (?K + ?S)"]),
        ("Michaelis-Menten kinetics", ["?V * ?S / (?K + ?S)"]),
        ("square root", ["root(?a, 2)"]),
        ("logist", ["?x * (1 - ?x / ?K)"]),
        ("sin(hill)", ["sin(?hill)"]),
    ],
)
def test_repairs(client, typed, repairs):
    offered = client.get("/_/repairs", params={"q": typed}).json()["repairs"]
    assert [repair["search"]["q"] for repair in offered] == repairs


def test_every_example_finds_what_it_says(client):
    examples = client.get("/_/examples").json()["examples"]
    assert "sin()" in [example["search"]["q"] for example in examples]
    for example in examples:
        assert search(client, **example["search"]).json()["total"] == example["total"] > 0
