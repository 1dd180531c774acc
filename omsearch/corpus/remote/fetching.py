"""Fetching published formulas whole, with what their annexes add."""

import json
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from omsearch.corpus.remote import layout
from omsearch.corpus.remote.annex import ANNEX, AnnexRecord
from omsearch.corpus.remote.endpoint import Endpoint, Select, batched, is_iri, one_of, values
from omsearch.documents import Formula
from omsearch.errors import OmsearchError, StoreError
from omsearch.graph import keys, records
from omsearch.graph.scope_records import DecodedScopes, Text
from omsearch.scopes import NO_SCOPE, Detail

LOOKUPS = 250  # In one request.
PUBLISH_AGAIN = "run omsearch publish on the files again, with --replace if they have changed"


def fetch_formulas(endpoint: Endpoint, places: Iterable[str], detail: Detail) -> Iterator[Formula]:
    """Scopes are fetched as far as `detail` asks. The rest is fetched if it is ever used."""
    scopes = _Scopes(endpoint, detail)
    for tops in batched(map(layout.top_at, places), LOOKUPS):
        texts, annexes = _texts(endpoint, tops), _annexes(endpoint, tops)
        scopes.prepare(annexes.values())
        for top in tops:
            with _checking(endpoint, top):
                formula = records.decode(texts[top])
            if annex := annexes.get(top):
                known = scopes.of(annex)
                scope = known[annex.number] if known else NO_SCOPE
                formula = formula._replace(scope=scope, written=annex.written)
            elif detail > Detail.FORMULAS:
                raise endpoint.failure(
                    f"has no declarations for {formula.source}, or two sets: {PUBLISH_AGAIN}"
                )
            yield formula


class _Scopes:
    """The scopes of one batch. Hits come in the order of their files, so no others are kept."""

    def __init__(self, endpoint: Endpoint, detail: Detail) -> None:
        self._endpoint, self._detail = endpoint, detail
        self._decoded: dict[tuple[str, str], DecodedScopes] = {}

    def prepare(self, annexes: Iterable[AnnexRecord]) -> None:
        pairs = {annex[:2] for annex in annexes if any(annex[:2])}
        new = pairs - self._decoded.keys()
        # The two details above FORMULAS need the first text, and both texts.
        needed = {node for pair in new for node in pair[: self._detail] if node}
        texts: dict[str, Text] = {"": "", **_texts(self._endpoint, sorted(needed))}
        for pair in new:
            functions, declarations = (texts.get(n, partial(self._text, n)) for n in pair)
            self._decoded[pair] = DecodedScopes(functions, declarations)
        self._decoded = {pair: self._decoded[pair] for pair in pairs}

    def of(self, annex: AnnexRecord) -> DecodedScopes | None:
        return self._decoded.get(annex[:2])

    def _text(self, node: str) -> str:
        return _texts(self._endpoint, [node])[node]


def _annexes(endpoint: Endpoint, tops: list[str]) -> dict[str, AnnexRecord]:
    """For the formulas that have exactly one. Bulk loading a changed file again gives a second."""
    links = {top: its[0] for top, its in look_up(endpoint, tops, ANNEX).items() if len(its) == 1}
    texts, annexes = _texts(endpoint, list(links.values())), {}
    for top, node in links.items():
        with _checking(endpoint, node):
            annexes[top] = AnnexRecord(*json.loads(texts[node])[: len(AnnexRecord._fields)])
    return annexes


def _texts(endpoint: Endpoint, nodes: list[str]) -> dict[str, str]:
    """The record of each node, put together from its pieces."""
    if not all(map(is_iri, nodes)):
        raise endpoint.failure("has a damaged annex")
    pieces: dict[str, list[str]] = defaultdict(list)
    while nodes:
        owners = {layout.piece_node(node, len(pieces[node])): node for node in nodes}
        found = look_up(endpoint, list(owners), keys.RECORD)
        for piece, node in owners.items():
            if piece not in found:
                advice = "if it is being loaded or emptied, try again afterwards"
                raise endpoint.failure(f"has no record for <{piece}>: {advice}")
            pieces[node].append(found[piece][0])
        nodes = [node for node in nodes if not layout.is_last(pieces[node][-1])]
    return {node: layout.joined(its) for node, its in pieces.items()}


@contextmanager
def _checking(endpoint: Endpoint, node: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, struct.error, OmsearchError):
        raise StoreError(f"{endpoint.name} has a damaged record for <{node}>") from None


def look_up(endpoint: Endpoint, nodes: list[str], predicate: str) -> dict[str, list[str]]:
    """The values of each node that has any. Asks again for the rest, as a server may limit rows."""
    found: dict[str, list[str]] = {}
    while nodes:
        where = f"{one_of('?node', nodes)} ?node <{predicate}> ?value"
        answered = defaultdict(list)
        for node, value in map(values, endpoint.some_rows(Select("DISTINCT ?node ?value", where))):
            answered[node].append(value)
        new = {node: answered[node] for node in nodes if node in answered}
        found |= new
        nodes = [node for node in nodes if node not in new] if new else []
    return found
