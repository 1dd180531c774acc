"""Searching the formulas that `omsearch publish` wrote."""

import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from omsearch.corpus.base import page
from omsearch.corpus.remote import layout
from omsearch.corpus.remote.endpoint import (
    Endpoint,
    Select,
    Server,
    batched,
    is_iri,
    one_of,
    values,
)
from omsearch.corpus.remote.portable import portable
from omsearch.documents import Formula
from omsearch.errors import OmsearchError
from omsearch.formats.rdf.vocabulary import iri_symbol
from omsearch.graph import keys
from omsearch.objects import Symbol
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import Pattern
from omsearch.sparql.algebra import Iri, Namer, Query, Triple, Var, union, variables
from omsearch.sparql.compiler import compile_derived
from omsearch.sparql.encoding import FORMULA
from omsearch.sparql.passes.nest import nest_tests
from omsearch.sparql.writer import write_group

PAGE = 10_000  # The most rows that Virtuoso will sort.
LOOKUPS = 250  # In one request.
_PLACE = Var("_place")


class _Request(NamedTuple):
    places: Select
    is_exact: bool  # Otherwise the places are those of a superset.


class Published:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint

    def count(self, pattern: Prepared) -> int:
        places, is_exact = self._request(pattern.tree)
        if is_exact:
            return self._endpoint.count(places)
        return sum(1 for _ in self.find(pattern, 0, None))

    def find(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        places, is_exact = self._request(pattern.tree)
        if is_exact:
            size = PAGE if limit is None else min(offset + limit, PAGE)
            return self._formulas(page(self._places(places, size), offset, limit))
        matcher, candidates = pattern.matcher(), self._formulas(self._places(places, PAGE))
        return page((each for each in candidates if matcher.is_hit(each.object)), offset, limit)

    def explain(self, pattern: Pattern) -> str:
        places, is_exact = self._request(pattern)
        what = "the hits" if is_exact else "candidates, which are then matched here"
        return (
            f"# Among published formulas, the server finds {what}.\n{self._endpoint.text(places)}\n"
        )

    def uses(self) -> Counter[Symbol]:
        where = f"?symbol <{layout.TOKEN_OF}> ?token . ?formula <{keys.PART}> ?token ; "
        select = Select(
            "?symbol (COUNT(DISTINCT ?formula) AS ?uses)", f"{where}<{layout.PLACE}> []"
        )
        rows = self._endpoint.all_rows(select._replace(modifiers="GROUP BY ?symbol"))
        return Counter({iri_symbol(iri): int(uses) for iri, uses in map(values, rows)})

    def places_below(self, starts: list[str]) -> Iterator[str]:
        """The places of all formulas whose source starts with one of these texts."""
        tests = [f'STRSTARTS(STR(?_place), "{layout.place_prefix(start)}")' for start in starts]
        where = f"?formula <{layout.PLACE}> ?_place"
        if all(starts):
            where += f" FILTER ({' || '.join(tests)})"
        return self._places(Select("DISTINCT ?_place", where), PAGE)

    def source_at(self, place: str) -> str:
        return layout.source_at(place) or next(self._formulas([place])).source

    def _request(self, pattern: Pattern) -> _Request:
        steps, is_exact = compile_derived(pattern, {}).steps, True
        is_placed = Triple(FORMULA, Iri(layout.PLACE), _PLACE)
        if self._endpoint.server is Server.OXIGRAPH:
            steps = (*nest_tests(steps, Namer(*variables(steps)).fresh), is_placed)
        else:
            branches, is_exact = portable(steps)
            steps = union((*branch, is_placed) for branch in branches)
        prefixes, where = write_group(Query(_PLACE, steps))
        return _Request(Select("DISTINCT ?_place", where, "", prefixes), is_exact)

    def _places(self, places: Select, size: int) -> Iterator[str]:
        """Fetch places in order, each page starting after the last place of the one before.

        A short page may be the server's silent limit on rows, so only an empty page ends this.
        """
        last = ""
        while True:
            after = f'{{\n{places.where}\n}}\nFILTER (STR(?_place) > "{last}")'
            select = places._replace(where=after, modifiers=f"ORDER BY ?_place LIMIT {size}")
            rows = self._endpoint.some_rows(select)
            if not rows:
                return
            for (place,) in map(values, rows):
                if place <= last or not is_iri(layout.top_at("") + place):
                    raise self._endpoint.failure("sent its rows out of order, or damaged")
                last = place
                yield place

    def _formulas(self, places: Iterable[str]) -> Iterator[Formula]:
        for batch in batched(map(layout.top_at, places), LOOKUPS):
            pieces: dict[str, list[str]] = defaultdict(list)
            unfinished = batch
            while unfinished:
                nodes = {layout.piece_node(top, len(pieces[top])): top for top in unfinished}
                for node, piece in self._records(list(nodes)).items():
                    pieces[nodes[node]].append(piece)
                unfinished = [top for top in unfinished if not layout.is_last(pieces[top][-1])]
            for top in batch:
                try:
                    yield layout.from_record(pieces[top])
                except (ValueError, LookupError, TypeError, struct.error, OmsearchError):
                    raise self._endpoint.failure(f"has a damaged record for <{top}>") from None

    def _records(self, nodes: list[str]) -> dict[str, str]:
        records = look_up(self._endpoint, nodes, keys.RECORD)
        if missing := [node for node in nodes if node not in records]:
            advice = "if it is being loaded or emptied, try again afterwards"
            raise self._endpoint.failure(f"has no record for <{missing[0]}>: {advice}")
        return records


def look_up(endpoint: Endpoint, nodes: list[str], predicate: str) -> dict[str, str]:
    """Each node's value, if it has one. Asks again for the rest, as a server may limit rows."""
    found: dict[str, str] = {}
    while nodes:
        where = f"{one_of('?node', nodes)} ?node <{predicate}> ?value"
        answered = dict(map(values, endpoint.some_rows(Select("?node ?value", where))))
        new = {node: answered[node] for node in nodes if node in answered}
        found |= new
        nodes = [node for node in nodes if node not in new] if new else []
    return found
