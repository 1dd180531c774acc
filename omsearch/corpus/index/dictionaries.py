"""Content dictionaries as an index stores them. A change here needs a new format version."""

import json
from collections.abc import Sequence
from typing import Any

from omsearch.documents import Definition, Dictionary, Document, Formula
from omsearch.graph.records import to_json
from omsearch.objects import Symbol


def encode_dictionaries(document: Document) -> str:
    """Nested lists as JSON, in which a formula is its number in the document."""
    if not document.dictionaries:
        return ""
    numbers = {formula: number for number, formula in enumerate(document.formulas)}

    def definition(entry: Definition) -> list[Any]:
        formulas = [[numbers[formula] for formula in each] for each in entry[4:]]
        return [entry.symbol.iri, *entry[1:4], *formulas]

    dictionaries = document.dictionaries
    return to_json([[*cd[:4], [*map(definition, cd.definitions)], *cd[5:]] for cd in dictionaries])


def decode_dictionaries(encoded: str, formulas: Sequence[Formula] | None) -> list[Dictionary]:
    """Without the document's formulas, the definitions have no formal properties or examples."""

    def definition(entry: list[Any]) -> Definition:
        iri, role, description, commented, *numbers = entry
        properties, examples = (
            tuple(formulas[number] for number in each) if formulas else () for each in numbers
        )
        return Definition(Symbol(iri), role, description, tuple(commented), properties, examples)

    return [
        Dictionary(name, base, text, tuple(comments), tuple(map(definition, entries)), *later)
        for name, base, text, comments, entries, *later in json.loads(encoded or "[]")
    ]
