"""A small SPARQL server on loopback whose faults a test chooses, and ways to fill any server."""

import json
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

import pyoxigraph
import rdflib

import omsearch
from omsearch import formats, parse
from omsearch.corpus.remote.publish import publish
from omsearch.corpus.remote.targets import ServerTarget
from tests.searches import as_document


def document(*texts):
    return as_document([parse(text) for text in texts])


def upload(documents, url, graph=None, **options):
    with closing(ServerTarget(url, None, graph, 60)) as target:
        return list(publish(documents, target, **options))[-1]


def count(url, pattern="?", **options):
    with omsearch.connect(url, **options) as corpus:
        return corpus.count(pattern)


def turtle(documents):
    return "".join(formats.write(documents, "turtle"))


def found(hits):
    return [(hit.formula, hit.source, hit.line, hit.label) for hit in hits]


class Request(BaseHTTPRequestHandler):
    def do_POST(self):
        mock = self.server.mock
        self.form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        mock.requests.append(self)
        with suppress(ConnectionError):
            if not mock.fault(self):
                with mock.busy:
                    answer = mock.answer(self.form)
                self.reply(200, answer)

    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)
        return True

    def log_message(self, *words):
        pass


class Mock:
    """`fault(request)` returns True if it has dealt with the request. `cap` is never announced."""

    def __init__(self, fault, cap):
        self.store, self.requests, self.fault, self.cap = pyoxigraph.Store(), [], fault, cap
        self.busy = threading.Lock()

    def load(self, text):
        self.store.load(text, pyoxigraph.RdfFormat.TURTLE)

    def answer(self, form):
        if "update" in form:
            self.store.update(form["update"])
            return b""
        solutions = self.store.query(form["query"])
        results = json.loads(solutions.serialize(format=pyoxigraph.QueryResultsFormat.JSON))
        rows = results["results"]["bindings"] = results["results"]["bindings"][: self.cap]
        labels = {}  # They start anew in each response.
        for term in (term for row in rows for term in row.values() if term["type"] == "bnode"):
            term["value"] = labels.setdefault(term["value"], f"b{len(labels)}")
        return json.dumps(results).encode()


class RdflibMock(Mock):
    """rdflib expands `\\u` before it parses, as the standard asks and Oxigraph does not."""

    def __init__(self, fault, cap):
        super().__init__(fault, cap)
        self.store = rdflib.Graph()

    def answer(self, form):
        if "update" in form:
            self.store.update(form["update"])
            return b""
        return self.store.query(form["query"]).serialize(format="json")


@contextmanager
def mock_server(fault=lambda request: False, cap=None, kind=Mock, tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Request) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.mock = kind(fault, cap)
        server.mock.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/sparql"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.mock
        finally:
            server.shutdown()
            # A query that never ended would take a core from all the tests that follow.
            assert server.mock.busy.acquire(timeout=10), "the mock is still working on a request"
            server.mock.busy.release()
