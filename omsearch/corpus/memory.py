"""A corpus in an in-memory store."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from pyoxigraph import Store

from omsearch.corpus.segments import Segment, SegmentedEngine, fill
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Document, Formula
from omsearch.formats.files import PassedOver


class MemorySegment(Segment):
    def __init__(self, formulas: Sequence[Formula]) -> None:
        self._formulas = formulas
        self._store = Store()
        self.counts = fill(self._store, (formula.object for formula in formulas))

    @property
    def store(self) -> Store:
        return self._store

    def formula(self, number: int) -> Formula:
        return self._formulas[number]


class MemoryEngine(SegmentedEngine):
    def __init__(self, documents: Iterable[Document]) -> None:
        self._documents = list(documents)
        self.problems = [problem for document in self._documents for problem in document.problems]
        self.passed_over = [d.source for d in self._documents if isinstance(d, PassedOver)]
        segment = MemorySegment([f for document in self._documents for f in document.formulas])
        super().__init__([segment], segment.counts)

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self._documents)
