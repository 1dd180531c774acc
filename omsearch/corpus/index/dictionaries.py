"""Content dictionaries as an index stores them. A change here needs a new format version."""

from collections.abc import Sequence
from typing import Any

from omsearch.documents import Definition, Dictionary, Document, Formula
from omsearch.objects import Symbol


def encode_dictionaries(document: Document) -> list[Any]:
    """Nested lists, in which a formula is its number in the document."""
    if not document.dictionaries:
        return []
    numbers = {formula: number for number, formula in enumerate(document.formulas)}

    def definition(entry: Definition) -> list[Any]:
        formulas = [[numbers[formula] for formula in each] for each in entry[4:]]
        return [entry.symbol.iri, *entry[1:4], *formulas]

    return [[*cd[:4], list(map(definition, cd.definitions))] for cd in document.dictionaries]


def decode_dictionaries(encoded: list[Any], formulas: Sequence[Formula]) -> list[Dictionary]:
    def definition(entry: list[Any]) -> Definition:
        iri, role, description, commented, *numbers = entry
        properties, examples = (tuple(formulas[number] for number in each) for each in numbers)
        return Definition(Symbol(iri), role, description, tuple(commented), properties, examples)

    return [
        Dictionary(name, base, description, tuple(comments), tuple(map(definition, entries)))
        for name, base, description, comments, entries in encoded
    ]


def decode_descriptions(encoded: list[Any]) -> dict[Symbol, str]:
    """What the dictionaries say of their symbols, for which no formula is needed."""
    return {Symbol(iri): text for *_, entries in encoded for iri, _, text, *_ in entries}
