"""Canonical OpenMath-RDF: nodes are named by a hash of their content, so equal parts are one node.

The hash is taken of a node's own triples, as lines of N-Triples without the subject. Those lines
contain the hashes of its children, so it covers the whole subtree. Published graphs depend on these
names, so they must not change.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from hashlib import blake2b

from omsearch import formats
from omsearch.documents import Document, Formula
from omsearch.errors import WriteError
from omsearch.formats import rdf
from omsearch.formats.rdf.containers.encoder import ContainerEncoder
from omsearch.formats.rdf.encoder import Description, Encoder, Triple
from omsearch.formats.rdf.vocabulary import FORMULA, PART
from omsearch.objects import OMObject

_REMEMBERED_NODES = 1_000_000  # Bounds the memory. A forgotten node is merely written again.


def write(
    documents: Iterable[Document], syntax: str, vocabulary: str | None = None
) -> Iterator[str]:
    name = formats.format_name(syntax, formats.WRITABLE)
    if name not in formats.RDF_SYNTAXES:
        choices = ", ".join(formats.RDF_SYNTAXES)
        raise WriteError(f"canonical form is a form of RDF, not of {name}: choose from {choices}")
    encoder = CanonicalContainers if rdf.uses_containers(name, vocabulary) else CanonicalEncoder
    return rdf.write(documents, name, encoder())


def formula_triples(formulas: Iterable[Formula]) -> Iterator[tuple[str, list[Triple]]]:
    """For each formula, its top node's IRI and the triples that no earlier formula has given."""
    encoder = CanonicalEncoder()
    for formula in formulas:
        top, triples = encoder.formula(formula)
        yield top[1:-1], triples


class CanonicalEncoder(Encoder):
    def __init__(self) -> None:
        super().__init__()
        self._terms: dict[OMObject, str] = {}
        self._stated: set[str] = set()
        self._occurrences: Counter[str] = Counter()

    def top(self, description: Description) -> str:
        """Each formula gets its own top node. Equal ones on one line get the suffixes -1, -2…"""
        if len(self._stated) > _REMEMBERED_NODES:
            self._stated.clear()
            self._terms.clear()
        digest = _digest(description)
        repeats = self._occurrences[digest]
        self._occurrences[digest] += 1
        return self.state(f"<{FORMULA}{digest}{f'-{repeats}' if repeats else ''}>", description)

    def node(self, description: Description) -> str:
        term = f"<{PART}{_digest(description)}>"
        if term not in self._stated:
            self._stated.add(self.state(term, description))
        return term

    def part(self, obj: OMObject) -> str:
        term = self._terms.get(obj)
        if term is None:
            term = self._terms[obj] = super().part(obj)
        return term


class CanonicalContainers(CanonicalEncoder, ContainerEncoder):
    """The container encoding, with its nodes named by their content."""


def _digest(description: Description) -> str:
    lines = "".join([f"{predicate} {value} .\n" for predicate, value in description])
    return blake2b(lines.encode(), digest_size=16).hexdigest()
