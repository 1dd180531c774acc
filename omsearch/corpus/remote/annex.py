"""A published formula's *annex*: its normal form, its scope, and its text as it was written.

Layout 1 had no annexes, and a release that does not know them ignores them. An annex is a node of
its own, because it can change while its formula does not, as when a model's function is edited:

    top node --annex--> annex --record--> [functions, declarations, number in its document, text]
                              --normalForm1--> a formula of the derived graph, which has no place

`functions` and `declarations` name the document's two `scope_records`, which are stored once.
The link from the top node is written last, so an annex that is linked is complete.
"""

from collections.abc import Iterator
from typing import NamedTuple

from omsearch.corpus.remote import layout
from omsearch.documents import Document, Formula
from omsearch.formats.rdf.vocabulary import OMSEARCH, OWN
from omsearch.graph import records, scope_records
from omsearch.graph.derived import DerivedGraph
from omsearch.limits import MAX_STORED_PARTS
from omsearch.normal import NORMAL_VERSION
from omsearch.normal.form import Normalizer

ANNEX = OMSEARCH + "annex"
NORMAL_FORM = f"{OMSEARCH}normalForm{NORMAL_VERSION}"
SHORTFALL = OMSEARCH + "shortfall"  # Why the normal form is incomplete, if a limit was reached.
TOO_LARGE = OWN + "normal:too-large"  # In place of a normal form. It is always a candidate.


class AnnexRecord(NamedTuple):
    functions: str  # The node of that text, or "" if the text is empty.
    declarations: str
    number: int
    written: str


class Annex(NamedTuple):
    formula: Formula
    record: AnnexRecord
    texts: dict[str, str]  # The document's scope records, by their nodes.

    def node(self, top: str) -> str:
        return layout.named_node("annex", records.to_json([NORMAL_VERSION, top, *self.record]))


def annexes_of(document: Document) -> Iterator[Annex]:
    encoded = scope_records.encode(document.formulas)
    functions, declarations = nodes = [
        text and layout.named_node("scope", text) for text in encoded
    ]
    texts = {node: text for node, text in zip(nodes, encoded, strict=True) if node}
    for number, formula in enumerate(document.formulas):
        record = AnnexRecord(functions, declarations, number if texts else 0, formula.written)
        yield Annex(formula, record, texts)


def link_triple(top: str, annex: str) -> str:
    return f"<{top}> <{ANNEX}> <{annex}> .\n"


class AnnexWriter:
    """Gives the triples of annexes, without repeating what they share."""

    def __init__(self, graph: DerivedGraph) -> None:
        self._graph = graph
        self._normalizer = Normalizer()
        self._stated = {TOO_LARGE}

    def lines(self, node: str, annex: Annex) -> list[str]:
        """All but the link from the top node."""
        lines = layout.text_lines(node, records.to_json(annex.record))
        for scope, text in annex.texts.items():
            if self._is_new(scope):
                lines += layout.text_lines(scope, text)
        formula = annex.formula
        normal, shortfall = self._normalizer.normal_form(formula.object, formula.scope.functions)
        form = TOO_LARGE
        if normal.size <= MAX_STORED_PARTS:
            form = layout.named_node("normal", records.encode(Formula(normal)))
        if self._is_new(form):
            lines += self._graph.add(f"<{form}>", normal)
        if shortfall:
            lines.append(f"<{node}> <{SHORTFALL}> {records.to_json(shortfall)} .\n")
        return [*lines, f"<{node}> <{NORMAL_FORM}> <{form}> .\n"]

    def _is_new(self, node: str) -> bool:
        is_new = node not in self._stated
        self._stated.add(node)
        return is_new
