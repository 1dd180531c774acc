"""Documents as batches of triples, in an order in which a half-sent formula is never a hit.

No request is assumed to be atomic. A formula goes out in three stages, each in a later batch than
the one before: its record, parts and annex; then its top node, with the link to the annex; then
its place.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from omsearch.corpus.remote import layout
from omsearch.corpus.remote.annex import Annex, AnnexWriter, annexes_of, link_triple
from omsearch.corpus.remote.endpoint import batched
from omsearch.corpus.remote.fetching import LOOKUPS
from omsearch.corpus.remote.targets import Target
from omsearch.documents import Document, Formula
from omsearch.formats.rdf.encoder import Triple, to_ntriples
from omsearch.formats.rdf.vocabulary import META, symbol_iri
from omsearch.graph import keys
from omsearch.graph.canonical import CanonicalEncoder
from omsearch.graph.derived import DerivedGraph
from omsearch.objects import Symbol, symbols_in

_REMEMBERED_FORMULAS = 100_000  # Then start afresh: that saves memory, and only repeats triples.


class Totals(NamedTuple):
    formulas: int = 0  # Sent, or on their way.
    skipped: int = 0  # Those that were there already.
    triples: int = 0
    annexed: int = 0  # Of those skipped, the ones whose annex was missing or out of date.


class _Encoded(NamedTuple):
    top: str
    triples: list[Triple]
    annex: Annex


def publish(
    documents: Iterable[Document],
    target: Target,
    tops: set[str] | None = None,
    *,
    has_scopes: bool = True,
) -> Iterator[Totals]:
    """Yields running totals. The last one comes after everything has arrived.

    The top node of each formula, sent or skipped, is added to `tops`. The documents must have been
    read with `Detail.DECLARATIONS`. If they were not, say so in `has_scopes`: an annex without its
    model's functions would lose hits, so then none is written.
    """
    batches, derived = _Batches(target), _Derived()
    sent = skipped = annexed = 0
    for group in batched(_encode(documents, batches), LOOKUPS):
        nodes = {each.top: each.annex.node(each.top) for each in group}
        complete = target.complete(list(nodes))
        up_to_date = target.keep_annexes(nodes) if has_scopes else nodes
        if tops is not None:
            tops.update(nodes)
        for top, triples, annex in group:
            link = []
            if top not in up_to_date:
                batches.add(derived.annex_lines(nodes[top], annex))
                link.append(link_triple(top, nodes[top]))
            if top in complete:
                batches.add_later(link)
                skipped, annexed = skipped + 1, annexed + len(link)
                continue
            formula = annex.formula
            at_top = [triple for triple in triples if f"<{top}>" in (triple[0], triple[2])]
            parts = _lines(triple for triple in triples if triple not in at_top)
            batches.add(layout.record_lines(top, formula) + parts + derived.lines(top, formula))
            place = layout.place_triple(layout.place(top, formula))
            batches.add_later(_lines(at_top) + link, [place])
            sent += 1
        yield Totals(sent, skipped, batches.triples, annexed)
    batches.finish()
    yield Totals(sent, skipped, batches.triples, annexed)


def _encode(documents: Iterable[Document], batches: "_Batches") -> Iterator[_Encoded]:
    """Also adds the content dictionaries to the batches."""
    encoder = CanonicalEncoder()
    for document in documents:
        for triples in encoder.document(Document(document.source, [], document.dictionaries)):
            batches.add(_lines(triples))
        owners = _owners(document)
        for annex in annexes_of(document):
            formula = annex.formula
            top, triples = encoder.formula(formula)
            if formula in owners and not isinstance(formula.object, Symbol):
                triples.append((*owners[formula], top))
            yield _Encoded(top[1:-1], triples, annex)


def _owners(document: Document) -> dict[Formula, tuple[str, str]]:
    return {
        formula: (f"<{symbol_iri(entry.symbol)}>", f"<{META}{link}>")
        for dictionary in document.dictionaries
        for entry in dictionary.definitions
        for link, owned in (
            ("formalProperty", entry.formal_properties),
            ("example", entry.examples),
        )
        for formula in owned
    }


def _lines(triples: Iterable[Triple]) -> list[str]:
    return [to_ntriples([triple]) for triple in triples]


class _Derived:
    """The triples of the derived graph, and one for each symbol that links it to its token."""

    def __init__(self) -> None:
        self._formulas = 0
        self._symbols: set[Symbol] = set()

    def annex_lines(self, node: str, annex: Annex) -> list[str]:
        self._count_formula()
        return self._annexes.lines(node, annex)

    def lines(self, top: str, formula: Formula) -> list[str]:
        self._count_formula()
        new = sorted(symbols_in(formula.object) - self._symbols, key=symbol_iri)
        self._symbols.update(new)
        tokens = {symbol_iri(symbol): keys.TOKEN + keys.leaf_token(symbol) for symbol in new}
        links = [f"<{iri}> <{layout.TOKEN_OF}> <{token}> .\n" for iri, token in tokens.items()]
        return self._graph.add(f"<{top}>", formula.object) + links

    def _count_formula(self) -> None:
        if self._formulas % _REMEMBERED_FORMULAS == 0:
            self._graph = DerivedGraph(layout.derived_node)
            self._annexes = AnnexWriter(self._graph)
        self._formulas += 1


class _Batches:
    def __init__(self, target: Target) -> None:
        self.triples = 0
        self._target = target
        self._lines: list[str] = []
        self._size = 0
        self._next_stages: list[tuple[list[str], ...]] = []  # Once the present batch has arrived.
        self._due: deque[tuple[list[str], ...]] = deque()

    def add(self, lines: list[str]) -> None:
        for line in lines:
            is_long = self._size + len(line) > self._target.batch_characters
            if is_long or len(self._lines) == self._target.batch_triples:
                self._send()
            self._lines.append(line)
            self._size += len(line)

    def add_later(self, *stages: list[str]) -> None:
        """Add each stage only when all that was added before it has arrived."""
        if any(stages):
            self._next_stages.append(stages)
            self._add_due()

    def finish(self) -> None:
        while self._lines or self._next_stages or self._due:
            self._send()
            self._add_due()

    def _add_due(self) -> None:
        while self._due:
            stage, *others = self._due.popleft()
            self.add(stage)
            if others:
                self._next_stages.append(tuple(others))

    def _send(self) -> None:
        if self._lines:
            self._target.write("".join(self._lines))
        self.triples += len(self._lines)
        self._due += self._next_stages
        self._lines, self._size, self._next_stages = [], 0, []
