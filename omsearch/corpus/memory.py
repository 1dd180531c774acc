"""A corpus in memory."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from omsearch.corpus.base import Engine, page
from omsearch.corpus.store import FormulaStore
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Document, Formula
from omsearch.errors import ReadError
from omsearch.formats.files import PassedOver
from omsearch.objects import OMObject
from omsearch.patterns.prepared import Prepared
from omsearch.sparql.explain import explain
from omsearch.time_limit import NO_LIMIT, TimeLimit

ALGEBRA_PLAN = "# With --algebra, the direct matcher reads the normal form of each formula.\n"


class MemoryEngine(Engine):
    """Exact searches run as SPARQL. For algebra, filling a second store would take longer than
    matching the normal forms directly."""

    problems: list[ReadError]

    def __init__(self, documents: Iterable[Document]) -> None:
        self._documents = list(documents)
        self.problems = [problem for document in self._documents for problem in document.problems]
        self.passed_over = [d.source for d in self._documents if isinstance(d, PassedOver)]
        self._formulas = [formula for document in self._documents for formula in document.formulas]
        self._store = FormulaStore([formula.object for formula in self._formulas])
        self._normal_forms: dict[int, OMObject] = {}

    def count_pattern(self, pattern: Prepared) -> int:
        return sum(1 for _ in self._hits(pattern))

    def find_pattern(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        return page(self._hits(pattern), offset, limit)

    def find_where(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        if pattern.is_algebra:  # The finder applies the condition to the stored normal forms.
            return page(self._hits(pattern), offset, limit)
        return super().find_where(pattern, offset, limit)

    def _hits(self, pattern: Prepared) -> Iterator[Formula]:
        if pattern.is_algebra:
            finder = pattern.algebra_finder()
            for formula, normal_form in self._with_normal_forms(pattern.time_limit):
                if finder.is_hit_in(normal_form, formula):
                    yield formula
        else:
            yield from map(
                self._formulas.__getitem__, self._store.hits(pattern.tree, pattern.time_limit)
            )

    def prepare_for_algebra(self) -> None:
        """Work out all normal forms now, and not during the first search that needs them."""
        for _ in self._with_normal_forms(NO_LIMIT):
            pass

    def _with_normal_forms(self, time_limit: TimeLimit) -> Iterator[tuple[Formula, OMObject]]:
        from omsearch.normal.form import Normalizer

        normalizer = Normalizer()
        for number, formula in enumerate(self._formulas):
            time_limit.check()
            if number not in self._normal_forms:
                normal = normalizer.normal_form(formula.object, formula.scope.functions)
                self._normal_forms[number] = normal.object
                if normal.shortfall:
                    self.problems.append(ReadError(normal.shortfall, formula.source, formula.line))
            yield formula, self._normal_forms[number]

    def explain(self, pattern: Prepared) -> str:
        if pattern.is_algebra:
            return ALGEBRA_PLAN
        return explain(pattern.tree, self._store.counts)

    def vocabulary(self) -> Vocabulary:
        return self._vocabulary

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self._documents)
