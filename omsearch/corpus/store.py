"""Some formulas in an in-memory pyoxigraph store, searched with SPARQL."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from pyoxigraph import QuerySolutions, RdfFormat, Store, parse

from omsearch.corpus.parallel import run_within
from omsearch.graph.derived import DerivedGraph
from omsearch.limits import MAX_STORED_PARTS
from omsearch.objects import OMObject
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.tree import Pattern
from omsearch.sparql.compiler import compile_embedded
from omsearch.sparql.statistics import RARE
from omsearch.sparql.widening import without_factorials
from omsearch.sparql.writer import write
from omsearch.time_limit import TimeLimit

_FORMULA = "t"  # Formula 7 is the blank node `_:t7`.
_FORMULAS_AT_ONCE = 200


class FormulaStore:
    """A formula that is too large for the store is left to the direct matcher."""

    def __init__(self, objects: Sequence[OMObject]) -> None:
        self._objects = objects
        self._too_large = [n for n, obj in enumerate(objects) if obj.size > MAX_STORED_PARTS]
        self._store, graph = Store(), DerivedGraph()
        texts = (
            "".join(graph.add(f"_:{_FORMULA}{number}", obj))
            for number, obj in enumerate(objects)
            if obj.size <= MAX_STORED_PARTS
        )
        # Unlike `bulk_load`, this keeps the labels of blank nodes.
        batches = (parse(batch, RdfFormat.N_TRIPLES, lenient=True) for batch in _joined(texts))
        self._store.bulk_extend(chain.from_iterable(batches))
        self.counts = {token: n for token, n in graph.counts().items() if n >= RARE}

    def hits(self, pattern: Pattern, time_limit: TimeLimit) -> list[int]:
        """The numbers of the formulas that are hits, in order."""
        asked = without_factorials(pattern)
        found = run_within(
            time_limit,
            lambda: self.select(write(compile_embedded(asked, self.counts), lateral=True)),
        )
        sure, unsure = (
            (found, self._too_large) if asked == pattern else ([], found + self._too_large)
        )
        is_hit = Matcher(pattern, (), time_limit).is_hit
        return sorted(sure + [number for number in unsure if is_hit(self._objects[number])])

    def select(self, query: str) -> list[int]:
        solutions = self._store.query(query)
        assert isinstance(solutions, QuerySolutions)
        return [int(solution[0].value.removeprefix(_FORMULA)) for solution in solutions]


def _joined(texts: Iterator[str]) -> Iterator[bytes]:
    while batch := "".join(islice(texts, _FORMULAS_AT_ONCE)):
        yield batch.encode()
