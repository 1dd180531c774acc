"""What a worker does with one batch of files: read it, search it, and report."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from omsearch.corpus.parallel import run_within
from omsearch.corpus.store import FormulaStore
from omsearch.documents import Dictionary, Formula
from omsearch.errors import ReadError
from omsearch.formats.files import PassedOver, SourceFile, read_documents
from omsearch.limits import MAX_STORED_PARTS
from omsearch.objects import Symbol, symbols_in
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import ANYTHING, required_symbols
from omsearch.time_limit import NO_LIMIT

MAX_NEAR_MISS_PARTS = 300_000  # More could not be matched in the time that advice gets.

Symbols = list[frozenset[Symbol]]
"""A formula is a candidate if it has a symbol of each set."""

Report = Callable[[list[Formula]], Iterable[Any]]
"""What a worker sends back for its hits."""


class Batch(NamedTuple):
    files: list[SourceFile]
    format: str | None
    pattern: Prepared
    report: Report | None
    near_misses: Symbols | None  # What to send back if there is no hit.


@dataclass
class BatchResult:
    files: int = 0
    formulas: int = 0
    count: int = 0
    reported: list[Any] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    problems: list[ReadError] = field(default_factory=list)
    failures: list[ReadError] = field(default_factory=list)  # Of files that were named.
    uses: Counter[Symbol] = field(default_factory=Counter)
    dictionaries: list[tuple[Dictionary, str]] = field(default_factory=list)  # With their sources.
    statistics: Counter[str] = field(default_factory=Counter)
    near_miss_parts: int = 0
    near_misses: bytes = b""  # Pickled, since they are seldom looked at.


def search_batch(batch: Batch) -> BatchResult:
    """The limit covers the reading too, which may wait for a pipe."""
    return run_within(batch.pattern.time_limit, partial(_search, batch))


def _search(batch: Batch) -> BatchResult:
    result = BatchResult()
    formulas = list(_read(batch, result))
    symbols = [symbols_in(formula.object) for formula in formulas]
    result.formulas = len(formulas)
    result.uses.update(symbol for each in symbols for symbol in each)

    def having(required: Symbols) -> list[Formula]:
        pairs = zip(formulas, symbols, strict=True)
        return [formula for formula, has in pairs if not any(map(has.isdisjoint, required))]

    pattern, finder = batch.pattern, batch.pattern.finder()
    if pattern.is_algebra:
        hits = _hits_up_to_algebra(pattern, list(filter(finder.admits, formulas)), result)
    else:
        candidates = list(filter(finder.admits, having(required_symbols(pattern.tree))))
        hits = list(filter(finder.satisfies, _exact_hits(pattern, candidates, result)))
    result.count, result.reported = len(hits), list(batch.report(hits)) if batch.report else []
    if not hits and batch.near_misses is not None:
        near_misses = having(batch.near_misses)
        result.near_miss_parts = sum(formula.object.size for formula in near_misses)
        if result.near_miss_parts <= MAX_NEAR_MISS_PARTS:
            result.near_misses = pickle.dumps(near_misses)
    return result


def _read(batch: Batch, result: BatchResult) -> Iterator[Formula]:
    for file in batch.files:
        try:
            for document in read_documents(file, batch.format, batch.pattern.detail):
                if isinstance(document, PassedOver):
                    result.passed_over.append(document.source)
                else:
                    result.files += 1
                result.problems += document.problems
                result.dictionaries += [
                    (_without_formulas(each), document.source) for each in document.dictionaries
                ]
                yield from document.formulas
        except ReadError as error:
            result.failures.append(error)


def _without_formulas(dictionary: Dictionary) -> Dictionary:
    bare = [each._replace(formal_properties=(), examples=()) for each in dictionary.definitions]
    return dictionary._replace(definitions=tuple(bare))


def _exact_hits(pattern: Prepared, candidates: list[Formula], result: BatchResult) -> list[Formula]:
    """One file may hold any number of formulas, so each store takes only some."""
    if pattern.tree == ANYTHING:
        return candidates
    hits, start, parts = [], 0, 0
    for stop, formula in enumerate(candidates, 1):
        parts += formula.object.size
        if parts >= MAX_STORED_PARTS or stop == len(candidates):
            store = FormulaStore([each.object for each in candidates[start:stop]])
            hits += [candidates[start + number] for number in store.hits(pattern.tree, NO_LIMIT)]
            result.statistics.update(store.counts)
            start, parts = stop, 0
    return hits


def _hits_up_to_algebra(
    pattern: Prepared, formulas: list[Formula], result: BatchResult
) -> list[Formula]:
    from omsearch.normal.form import Normalizer

    normalizer, finder = Normalizer(), pattern.algebra_finder()
    hits = []
    for formula in formulas:
        normal = normalizer.normal_form(formula.object, formula.scope.functions)
        if normal.shortfall:
            result.problems.append(ReadError(normal.shortfall, formula.source, formula.line))
        if finder.is_hit_in(normal.object, formula):
            hits.append(formula)
    return hits
