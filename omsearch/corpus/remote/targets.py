"""Where published triples go: to a server, or into files for its bulk loader."""

import gzip
import re
from abc import ABC, abstractmethod
from collections.abc import Container
from pathlib import Path

from omsearch.corpus.remote import layout
from omsearch.corpus.remote.annex import ANNEX, link_triple
from omsearch.corpus.remote.endpoint import Endpoint, Server, checked_graph, is_iri
from omsearch.corpus.remote.fetching import look_up
from omsearch.corpus.remote.transport import Transport
from omsearch.errors import StoreError
from omsearch.formats.rdf.vocabulary import OMSEARCH, XSD

_VERSION = f'{layout.VERSION_OF_GRAPH} "{layout.VERSION}" .\n'
_LONG_INTEGER = re.compile(rf'( "-?\d{{19,}}"\^\^<){XSD}(integer> \.)$', re.MULTILINE)
_ESCAPE = re.compile(r"\\\\(?P<letter>[uU])?|\\u(?P<code>[0-9A-Fa-f]{4})")


class Target(ABC):
    batch_triples: int
    batch_characters: int

    @abstractmethod
    def write(self, ntriples: str) -> None:
        """When this returns, the triples have arrived."""

    def complete(self, tops: list[str]) -> Container[str]:
        """The top nodes, among those given, whose formulas are published completely."""
        return ()

    def keep_annexes(self, annexes: dict[str, str]) -> Container[str]:
        """Unlink any other annexes of these top nodes. Returns those that have the given one."""
        return ()

    def close(self) -> None:  # noqa: B027 (files are closed as they are written)
        pass


class ServerTarget(Target):
    batch_triples = 1_000  # Virtuoso refuses some batches of 2,000.
    batch_characters = 500_000

    def __init__(self, url: str, update_url: str | None, graph: str | None, timeout: float) -> None:
        self.endpoint = endpoint = Endpoint(url, graph, timeout)
        self._updates = Transport(update_url or re.sub(r"/query(?=\?|$)", "/update", url), timeout)
        if endpoint.server is Server.VIRTUOSO and graph is None:
            raise endpoint.failure("is Virtuoso, which has no default graph: name one with --graph")
        if not layout.check_version(endpoint):
            self._begin_graph()

    def _begin_graph(self) -> None:
        try:
            self.write(_VERSION)
        except StoreError as error:
            advice = "Nothing was published: check --update-url, and that the server takes updates."
            raise StoreError(f"{error}\n{advice}") from None
        if not layout.check_version(self.endpoint):
            advice = "check --update-url, and name a graph with --graph"
            raise self.endpoint.failure(f"does not show what {self._updates.name} took: {advice}")

    def write(self, ntriples: str) -> None:
        if self.endpoint.server is Server.VIRTUOSO:
            # It refuses an xsd:integer past 64 bits. The record has the value in any case.
            ntriples = _LONG_INTEGER.sub(rf"\1{OMSEARCH}\2", ntriples)
        self._update("INSERT", _with_safe_escapes(ntriples))

    def withdraw(self, places: list[str]) -> None:
        """Make sure that the formulas at these places are no longer hits."""
        self._update("DELETE", "".join(map(layout.place_triple, places)))
        if self.complete([layout.top_at(place) for place in places]):
            advice = "check --update-url, and name the graph with --graph"
            raise self.endpoint.failure(f"still shows formulas that were withdrawn: {advice}")

    def _update(self, verb: str, ntriples: str) -> None:
        graph = self.endpoint.graph
        data = f"GRAPH <{graph}> {{\n{ntriples}}}" if graph else ntriples
        self._updates.post({"update": f"{verb} DATA {{ {data} }}"})

    def complete(self, tops: list[str]) -> Container[str]:
        return look_up(self.endpoint, tops, layout.PLACE)

    def keep_annexes(self, annexes: dict[str, str]) -> Container[str]:
        linked = look_up(self.endpoint, list(annexes), ANNEX)
        others = [(top, each) for top in linked for each in linked[top] if each != annexes[top]]
        if outdated := "".join(link_triple(top, each) for top, each in others if is_iri(each)):
            self._update("DELETE", outdated)
        return {top for top in linked if annexes[top] in linked[top]}

    def close(self) -> None:
        self.endpoint.close()
        self._updates.close()


def _with_safe_escapes(ntriples: str) -> str:
    r"""The same triples, spelt so that they survive a server which expands `\u` before it parses.

    SPARQL 1.1 (section 19.2) asks for that, and rdflib and QLever do it. They would take the `\u`
    in `"\\u03b1"` for an escape, so that `u` is itself escaped. And every escape gets eight digits,
    because rdflib reads eight if the text after a short one looks like four more.
    """

    def respell(escape: re.Match[str]) -> str:
        if escape["code"]:
            return rf"\U0000{escape['code']}"
        return rf"\\\U{ord(escape['letter']):08X}" if escape["letter"] else escape[0]

    return _ESCAPE.sub(respell, ntriples)


class FolderTarget(Target):
    """Numbered files of N-Triples, or for a named graph of N-Quads."""

    batch_triples = 1_000_000
    batch_characters = 200_000_000

    def __init__(self, folder: str, graph: str | None) -> None:
        self._folder, self._graph, self._files = Path(folder), checked_graph(graph), 0
        self._folder.mkdir(parents=True, exist_ok=True)
        if any(self._folder.iterdir()):
            raise StoreError(f"{folder} is not empty: give --output a new or an empty folder")
        self.write(_VERSION)

    def write(self, ntriples: str) -> None:
        self._files += 1
        text = ntriples.replace(" .\n", f" <{self._graph}> .\n") if self._graph else ntriples
        unfinished = self._folder / "unfinished"
        unfinished.write_bytes(gzip.compress(text.encode(), compresslevel=3, mtime=0))
        unfinished.rename(self._folder / f"{self._files:06}.{'nq' if self._graph else 'nt'}.gz")
