"""One graph on a server: its published formulas, and then its plain ones."""

import time
from collections.abc import Collection, Iterator, Sequence

from omsearch.corpus.base import Engine, page
from omsearch.corpus.remote.endpoint import Endpoint, Select, values
from omsearch.corpus.remote.layout import check_version
from omsearch.corpus.remote.plain import Plain
from omsearch.corpus.remote.published import Published
from omsearch.corpus.remote.transport import requests_within
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Formula
from omsearch.errors import ReadError
from omsearch.formats.rdf.containers import terms as containers
from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH, RDFS, iri_symbol, meta_namespace
from omsearch.objects import Symbol
from omsearch.patterns.prepared import Prepared
from omsearch.time_limit import NO_LIMIT, TimeLimit

_PLAIN_LIFETIME = 60  # Seconds. Finding out that there are no plain formulas takes a scan.
_EMPTY = (
    "no formulas are in this graph; if they are in another, name it with --graph, and if they are"
    " OWL, or MathML in literals, search or publish the graph's file"
)
_HAS_CONTAINERS = (
    "holds formulas as RDF containers, which a search on a server may miss: publish the graph's"
    " file, or send the query of `omsearch compile --vocabulary containers`"
)
_CONTAINER = (
    f"?s <{containers.MEMBER}1> ?o ; a ?c FILTER (?c NOT IN (<{'>, <'.join(containers.GENERAL)}>))"
    + "".join(f" FILTER NOT EXISTS {{ ?s a <{kind}> }}" for kind in containers.ORDINARY)
)


def connect(
    url: str, graph: str | None, timeout: float, time_limit: TimeLimit = NO_LIMIT
) -> Engine:
    """`timeout` limits each request. Connecting takes several, and `time_limit` limits them all."""
    endpoint = Endpoint(url, graph, timeout)
    try:
        with requests_within(time_limit):
            return RemoteEngine(endpoint)
    except BaseException:
        endpoint.close()
        raise


class RemoteEngine(Engine):
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._published = Published(endpoint)
        self.problems = self._problems = list[ReadError]()
        is_published = check_version(endpoint)
        self._look_for_plain()
        is_empty = not (is_published or self._plain.namespaces)
        if endpoint.exists(_CONTAINER):
            if is_empty:
                raise endpoint.failure(_HAS_CONTAINERS)
            self._problems.append(ReadError(_HAS_CONTAINERS, endpoint.name))
        elif is_empty:
            self._problems.append(ReadError(_EMPTY, endpoint.name))

    def _look_for_plain(self) -> None:
        self._plain = Plain(self._endpoint, self._problems)
        self._expiry = time.monotonic() + _PLAIN_LIFETIME

    def _plain_hits(self, pattern: Prepared) -> Iterator[Formula]:
        if time.monotonic() > self._expiry:
            self._look_for_plain()
        return self._plain.hits(pattern)

    def count_pattern(self, pattern: Prepared) -> int:
        with requests_within(pattern.time_limit):
            return self._published.count(pattern) + sum(1 for _ in self._plain_hits(pattern))

    def find_pattern(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        hits = self._find(pattern, offset, limit)
        while True:
            # Not around the yield: between two hits, the caller may run another search.
            with requests_within(pattern.time_limit):
                formula = next(hits, None)
            if formula is None:
                return
            yield formula

    def _find(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        given = 0
        for formula in self._published.find(pattern, offset, limit):
            given += 1
            yield formula
        if given != limit:
            skipped = offset if given or not offset else self._published.count(pattern)
            remaining = None if limit is None else limit - given
            yield from page(self._plain_hits(pattern), max(0, offset - skipped), remaining)

    def vocabulary(self) -> Vocabulary:
        vocabulary = Vocabulary()
        vocabulary.uses = self._published.uses() + self._plain.uses()
        for namespace in (MATH, MATH_OPENMATH):
            where = (
                f"?symbol <{RDFS}isDefinedBy> [] ; <{meta_namespace(namespace)}description> ?text"
            )
            rows = self._endpoint.all_rows(Select("DISTINCT ?symbol ?text", where))
            texts = sorted(map(values, rows))
            vocabulary.descriptions |= {iri_symbol(iri): text for iri, text in texts}
        return vocabulary

    def symbols(self, time_limit: TimeLimit) -> Collection[Symbol]:
        with requests_within(time_limit):
            return self._published.uses() + self._plain.uses()

    def shortfalls(self, pattern: Prepared) -> Sequence[ReadError]:
        with requests_within(pattern.time_limit):
            return self._published.shortfalls() if pattern.is_algebra else ()

    def explain(self, pattern: Prepared) -> str:
        with requests_within(pattern.time_limit):
            return self._published.explain(pattern) + self._plain.explain(pattern)

    def close(self) -> None:
        self._endpoint.close()
