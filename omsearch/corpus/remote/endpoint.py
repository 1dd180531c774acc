"""A graph on a SPARQL server, with checks that its answers are complete."""

import json
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeVar

from pyoxigraph import NamedNode

from omsearch.corpus.remote.reasons import timeout_after_results
from omsearch.corpus.remote.transport import Transport
from omsearch.errors import StoreError
from omsearch.formats.rdf.vocabulary import OWN, XSD

T = TypeVar("T")


class Server(Enum):
    OXIGRAPH = auto()  # The engine of the local search, so it can be trusted with any query.
    VIRTUOSO = auto()  # Its blank node labels stay valid from one response to the next.
    OTHER = auto()


class ResultTerm(NamedTuple):
    kind: str  # "uri", "bnode", or else a literal.
    value: str
    datatype: str = ""
    language: str = ""


Row = tuple[ResultTerm | None, ...]


class Select(NamedTuple):
    columns: str
    where: str
    modifiers: str = ""
    prefixes: str = ""


class Endpoint:
    def __init__(self, url: str, graph: str | None, timeout: float) -> None:
        self.graph = checked_graph(graph)
        self._transport = Transport(url, timeout)
        self.name, self.failure = self._transport.name, self._transport.failure

    def close(self) -> None:
        self._transport.close()

    @cached_property
    def server(self) -> Server:
        """A proxy may hide the Server header, but Virtuoso also gives itself away by 1 for true."""
        answer = self._transport.post({"query": "SELECT (isIRI(<urn:a>) AS ?truth) WHERE { }"})
        name = answer.headers.get("Server", "")
        is_integer = self._rows(answer.body) == [(ResultTerm("literal", "1", XSD + "integer"),)]
        if is_integer or name.startswith("Virtuoso"):
            return Server.VIRTUOSO
        return Server.OXIGRAPH if name.startswith("Oxigraph") else Server.OTHER

    def text(self, select: Select) -> str:
        dataset = f" FROM <{self.graph}>" if self.graph else ""
        head = f"{select.prefixes}SELECT {select.columns}{dataset}"
        where = select.where.replace("\n", "\n  ")
        return f"{head} WHERE {{\n  {where}\n}} {select.modifiers}".rstrip()

    def some_rows(self, select: Select) -> list[Row]:
        """The rows of one response, which the server may have cut short without saying so."""
        return self._rows(self._transport.post({"query": self.text(select)}).body)

    def exists(self, where: str) -> bool:
        return bool(self.some_rows(Select("(1 AS ?found)", where, "LIMIT 1")))

    def count(self, select: Select) -> int:
        """The number of rows that the query has."""
        inner = f"{{ SELECT {select.columns} WHERE {{\n{select.where}\n}} {select.modifiers} }}"
        match self.some_rows(Select("(COUNT(*) AS ?total)", inner, "", select.prefixes)):
            case [(ResultTerm(_, total),)] if total.isdecimal():
                return int(total)
        raise self.failure("did not answer a count with a number")

    def all_rows(self, select: Select) -> list[Row]:
        """Every row of a query whose rows are distinct, fetched in pages if need be.

        Pages without an order may overlap. But once there are as many distinct rows as the server
        counts, none can be missing.
        """
        first, total = self.some_rows(select), self.count(select)
        rows, page_size = dict.fromkeys(first), len(first)
        cut = f"cut its answer short, at {page_size:,} of {total:,} rows"
        advice = "raise its limit on rows, narrow the pattern, or use omsearch publish"
        while len(rows) < total:
            known = len(rows)
            modifiers = f"{select.modifiers} OFFSET {known} LIMIT {page_size}"
            page = self.some_rows(select._replace(modifiers=modifiers))
            if self.server is not Server.VIRTUOSO and _has_blank_nodes(first + page):
                raise self.failure(f"{cut}, and blank nodes cannot be paged through: {advice}")
            rows.update(dict.fromkeys(page))
            if not page or len(rows) < known + len(page):
                raise self.failure(f"{cut}, and its pages do not add up: {advice}")
        return list(rows)

    def _rows(self, body: bytes) -> list[Row]:
        try:
            results = json.loads(body, strict=False)
            names, bindings = results["head"]["vars"], results["results"]["bindings"]
            return [tuple([_term(row[n]) if n in row else None for n in names]) for row in bindings]
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            if reason := timeout_after_results(body.decode(errors="replace")):
                raise self._transport.timed_out(reason) from None
            raise self.failure("sent an answer that is cut short, or is not SPARQL JSON") from None


def _term(binding: dict[str, str]) -> ResultTerm:
    kind, language = binding["type"].removeprefix("typed-"), binding.get("xml:lang", "")
    return ResultTerm(kind, str(binding["value"]), binding.get("datatype", ""), language)


def _has_blank_nodes(rows: Iterable[Row]) -> bool:
    return any(term and term.kind == "bnode" for row in rows for term in row)


def values(row: Row) -> list[str]:
    return [term.value if term else "" for term in row]


def one_of(variable: str, iris: Iterable[str]) -> str:
    """A VALUES clause. It has one extra IRI, as Virtuoso can lose rows if there is only one."""
    return f"VALUES {variable} {{ {' '.join(f'<{iri}>' for iri in [*iris, OWN + 'nothing'])} }}"


def checked_graph(graph: str | None) -> str | None:
    if graph is not None and not is_iri(graph):
        raise StoreError(f"a graph's name is an IRI, such as urn:my:formulas, and {graph!r} is not")
    return graph


def is_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
