"""Searching the formulas that `omsearch publish` wrote."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from omsearch.corpus.base import page
from omsearch.corpus.remote import layout
from omsearch.corpus.remote.annex import ANNEX, NORMAL_FORM, SHORTFALL, TOO_LARGE
from omsearch.corpus.remote.endpoint import Endpoint, Select, Server, is_iri, values
from omsearch.corpus.remote.fetching import PUBLISH_AGAIN, fetch_formulas
from omsearch.corpus.remote.portable import portable
from omsearch.documents import Formula
from omsearch.errors import ReadError
from omsearch.formats.rdf.vocabulary import iri_symbol
from omsearch.graph import keys
from omsearch.objects import Symbol
from omsearch.patterns.algebra.bounds import possible
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import ANYTHING
from omsearch.scopes import Detail
from omsearch.sparql.algebra import Group, Iri, Namer, Query, Triple, Var, union, variables
from omsearch.sparql.compiler import compile_derived
from omsearch.sparql.encoding import FORMULA
from omsearch.sparql.passes.nest import nest_tests
from omsearch.sparql.widening import without_factorials
from omsearch.sparql.writer import write_group

PAGE = 10_000  # The most rows that Virtuoso will sort.
_PLACE, _TOP, _ANNEX = Var("_place"), Var("_top"), Var("_annex")


class _Request(NamedTuple):
    places: Select
    is_exact: bool  # Otherwise the places are those of a superset.


class Published:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint

    def count(self, pattern: Prepared) -> int:
        places, is_exact = self._request(pattern)
        if is_exact:
            return self._endpoint.count(places)
        return sum(1 for _ in self.find(pattern, 0, None))

    def find(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        if pattern.is_algebra:
            self._require_normal_forms()
        places, is_exact = self._request(pattern)
        if is_exact:
            size = PAGE if limit is None else min(offset + limit, PAGE)
            wanted = page(self._places(places, size), offset, limit)
            return fetch_formulas(self._endpoint, wanted, pattern.detail)
        candidates = fetch_formulas(self._endpoint, self._places(places, PAGE), pattern.detail)
        return page(filter(pattern.finder().is_hit, candidates), offset, limit)

    def explain(self, pattern: Prepared) -> str:
        places, is_exact = self._request(pattern)
        what = "the hits" if is_exact else "candidates, which are then matched here"
        return (
            f"# Among published formulas, the server finds {what}.\n{self._endpoint.text(places)}\n"
        )

    def shortfalls(self) -> list[ReadError]:
        """The formulas whose normal forms are incomplete, each with the reason."""
        where = f"?annex <{SHORTFALL}> ?why . ?top <{ANNEX}> ?annex ; <{layout.PLACE}> ?place"
        rows = self._endpoint.all_rows(Select("DISTINCT ?place ?why", where))
        reasons = dict(sorted(map(values, rows)))
        formulas = fetch_formulas(self._endpoint, reasons, Detail.FORMULAS)
        return [
            ReadError(reason, formula.source, formula.line)
            for reason, formula in zip(reasons.values(), formulas, strict=True)
        ]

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
        if source := layout.source_at(place):
            return source
        return next(fetch_formulas(self._endpoint, [place], Detail.FORMULAS)).source

    def _require_normal_forms(self) -> None:
        """No query would find a formula that has none. One may be published at any time."""
        has_one = f"?top <{ANNEX}> ?annex . ?annex <{NORMAL_FORM}> ?form"
        where = f"?top <{layout.PLACE}> ?place MINUS {{ {has_one} }}"  # NOT EXISTS is slow.
        for (place,) in map(values, self._endpoint.some_rows(Select("?place", where, "LIMIT 1"))):
            raise self._endpoint.failure(
                f"lacks normal forms that --algebra needs, as of {self.source_at(place)}. Another"
                f" version of omsearch published it, or was interrupted: {PUBLISH_AGAIN}"
            )

    def _request(self, pattern: Prepared) -> _Request:
        wanted = possible(pattern.tree, ANYTHING) if pattern.is_algebra else pattern.tree
        asked = without_factorials(wanted)
        steps, is_whole = compile_derived(asked, {}).steps, True
        if self._endpoint.server is Server.OXIGRAPH:
            branches = [nest_tests(steps, Namer(*variables(steps)).fresh)]
        else:
            branches, is_whole = portable(steps)
        if pattern.is_algebra:
            branches = [(*branch, *_place_of_form(FORMULA)) for branch in branches]
            branches.append(_place_of_form(Iri(TOO_LARGE)))
        else:
            branches = [(*each, Triple(FORMULA, Iri(layout.PLACE), _PLACE)) for each in branches]
        prefixes, where = write_group(Query(_PLACE, union(branches)))
        is_exact = is_whole and asked == wanted and not pattern.is_algebra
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


def _place_of_form(form: Var | Iri) -> Group:
    return (
        Triple(_ANNEX, Iri(NORMAL_FORM), form),
        Triple(_TOP, Iri(ANNEX), _ANNEX),
        Triple(_TOP, Iri(layout.PLACE), _PLACE),
    )
