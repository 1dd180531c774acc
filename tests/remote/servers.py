"""Real SPARQL servers on loopback, for the tests and the benchmark."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.serving import PLAIN_HTTP

VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DirsAllowed = /
NumberOfBuffers = 100000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = 10000
"""


def program(name):
    """Beside this Python, where pip puts `oxigraph`, or else on the path."""
    return shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, folder, url):
    with open(folder / "server.log", "wb") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        while not _answers(url):
            assert process.poll() is None, (folder / "server.log").read_text()
            time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()


def _answers(url):
    try:
        return httpx.get(url, params={"query": "ASK {}"}, **PLAIN_HTTP).is_success
    except httpx.TransportError:
        return False


class Oxigraph:
    programs = ("oxigraph",)

    def __init__(self, folder):
        self.folder, self._address = folder, f"127.0.0.1:{free_port()}"
        self.url = f"http://{self._address}/query"

    @contextmanager
    def running(self):
        command = [program("oxigraph"), "serve", "--location", "store", "--bind", self._address]
        with _running(command, self.folder, self.url):
            yield self

    def load(self, file, graph):
        """Load Turtle or N-Triples as its owner would, without omsearch."""
        url, headers = f"http://{self._address}/store", {"Content-Type": "text/turtle"}
        options = {"params": {"graph": graph}, "headers": headers, "timeout": None}
        httpx.post(url, content=file.read_bytes(), **PLAIN_HTTP, **options).raise_for_status()

    @contextmanager
    def running_with(self, files):
        """Start on what the bulk loader makes of the output of `omsearch publish`."""
        load = ["load", "--file", *sorted(files.iterdir())]
        for words in (load, ["optimize"]):
            command = [program("oxigraph"), *words, "--location", self.folder / "store"]
            subprocess.run(command, check=True, capture_output=True)
        with self.running():
            yield self


class Virtuoso:
    programs = ("virtuoso-t", "isql-vt")

    def __init__(self, folder):
        self.folder, self._ports = folder, {"port": free_port(), "sql_port": free_port()}
        self.url = f"http://127.0.0.1:{self._ports['port']}/sparql"

    @contextmanager
    def running(self):
        (self.folder / "virtuoso.ini").write_text(VIRTUOSO_INI.format(**self._ports))
        with _running([program("virtuoso-t"), "+foreground"], self.folder, self.url):
            self.sql('GRANT SPARQL_UPDATE TO "SPARQL"')
            yield self

    @contextmanager
    def running_with(self, files):
        with self.running():
            self.sql(f"ld_dir('{files}', '*.gz', 'urn:unused'); rdf_loader_run(); checkpoint")
            failed = "SELECT ll_error FROM DB.DBA.load_list WHERE ll_error IS NOT NULL"
            assert "\n0 Rows" in (report := self.sql(failed)), report
            yield self

    def sql(self, statements):
        address = f"127.0.0.1:{self._ports['sql_port']}"  # A new database's login is dba, dba.
        command = [program("isql-vt"), address, "dba", "dba", f"EXEC={statements};"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "*** Error" not in done.stdout + done.stderr, done.stdout + done.stderr
        return done.stdout

    def load(self, file, graph):
        self.sql(f"DB.DBA.TTLP(file_to_string_output('{file}'), '', '{graph}')")
