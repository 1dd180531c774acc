"""The one interface of all engines, and the hits, tables and values that come from it."""

import re
import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from omsearch.corpus.hit import Hit
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Formula
from omsearch.errors import OmsearchError, PatternError, ReadError
from omsearch.objects import Symbol
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Detail
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Grouping, Member
    from omsearch.corpus.tables import ColumnSpec, Table

T = TypeVar("T")


class Progress(NamedTuple):
    files: int
    formulas: int


class CommonValues(NamedTuple):
    """The commonest values of a name in all hits, with their numbers of hits.

    `shapes` counts by operator and arity, by a leaf's kind or by a run's length, and gives one
    value of each such shape. An index lists what is common in each of its segments, so a value may
    stand here several times, and even the sum of its numbers is only a lower bound.
    """

    values: list[tuple[Value, int]]
    shapes: list[tuple[Value, int]]


class Engine(ABC):
    """Where formulas are kept, and how to find the hits among them."""

    problems: Sequence[ReadError] = ()
    passed_over: Sequence[str] = ()  # Files in folders and archives that were not read.
    progress: Progress | None = None  # How much the last search read, if it reads files.

    def count(self, pattern: Prepared) -> int:
        return self.count_where(pattern) if pattern.condition else self.count_pattern(pattern)

    def find(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        """The hits, lazily and in a stable order."""
        find = self.find_where if pattern.condition else self.find_pattern
        return find(pattern, offset, limit)

    @abstractmethod
    def count_pattern(self, pattern: Prepared) -> int:
        """`count`, for a search that has no condition."""

    @abstractmethod
    def find_pattern(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        """`find`, for a search that has no condition. Scopes must have `pattern.detail`."""

    def count_where(self, pattern: Prepared) -> int:
        return sum(1 for _ in self.find_where(pattern, 0, None))

    def find_where(self, pattern: Prepared, offset: int, limit: int | None) -> Iterator[Formula]:
        """`find`, for a search that has a condition. An engine overrides it only for speed."""
        hits = self.find_pattern(pattern.unconditional(), 0, None)
        return page(filter(pattern.finder().satisfies, hits), offset, limit)

    def values(self, pattern: Prepared, name: str) -> list[tuple[Value, int]]:
        """Each value of a name with its number of hits: the commonest first, else the earliest."""
        finder = pattern.finder(vary=[name])
        counts: Counter[Value] = Counter()
        for formula in self.find(pattern, 0, None):
            counts.update(iter(finder.values(formula, name)))
        return counts.most_common()

    def members(self, grouping: "Grouping") -> "Iterator[Member | ReadError]":
        """Each formula or match that is to be grouped, with the key of its shape."""
        return grouping.members(self.find(grouping.search, 0, None))

    def common_values(self, pattern: Prepared, name: str, largest: int) -> CommonValues | None:
        """For suggestions, if they can be had without looking at each hit.

        Values of more than `largest` parts count only towards their shapes.
        """
        return None

    @abstractmethod
    def vocabulary(self) -> Vocabulary: ...

    def symbols(self, time_limit: TimeLimit) -> Collection[Symbol]:
        """The symbols that some formula has."""
        return self.vocabulary().uses

    @abstractmethod
    def explain(self, pattern: Prepared) -> str:
        """The query or the plan that finds the hits, with comments on where it starts."""

    def changed_sources(self) -> list[str]:
        """The files that have been changed, added or deleted since their formulas were stored."""
        return []

    def shortfalls(self, pattern: Prepared) -> Sequence[ReadError]:
        """Of the problems, those that arise only with this search, and not when files are read."""
        return ()

    def obsolescence(self) -> str | None:
        """If the stored formulas may differ from what reading them today would give, why."""
        return None

    def close(self) -> None:  # noqa: B027 (most engines hold nothing)
        pass


def page(items: Iterable[T], offset: int, limit: int | None) -> Iterator[T]:
    end = None if limit is None else min(offset + limit, sys.maxsize)
    return islice(items, min(offset, sys.maxsize), end)


def find_hits(
    engine: Engine, pattern: Prepared, offset: int, limit: int | None, names: bool = False
) -> Iterator[Hit]:
    check_page(offset, limit)
    pattern = pattern.needing(Detail.DECLARATIONS) if names else pattern
    finder = pattern.within(TimeLimit(pattern.options.get("timeout"))).finder()
    return (Hit(formula, finder, names) for formula in engine.find(pattern, offset, limit))


def make_table(
    engine: Engine,
    pattern: Prepared,
    columns: "ColumnSpec | None",
    offset: int,
    limit: int | None,
    names: bool = False,
) -> "Table":
    from omsearch.corpus.tables import Table, Tabulator

    check_page(offset, limit)
    tabulator = Tabulator(pattern, columns, names)
    hits = engine.find(tabulator.search, offset, limit)
    return Table(tabulator.headings, (row for hit in hits for row in tabulator.rows(hit)))


def check_page(offset: int, limit: int | None) -> None:
    if not all(hasattr(each, "__index__") for each in (offset, 0 if limit is None else limit)):
        raise OmsearchError("limit and offset must be whole numbers")
    if offset < 0 or (limit or 0) < 0:
        raise OmsearchError("limit and offset cannot be negative")


def count_values(
    engine: Engine, pattern: Prepared, asked: str, names: bool = False
) -> list[tuple[Any, int]]:
    """`asked` is the name of a placeholder, or an expression."""
    if not isinstance(asked, str):
        raise PatternError(f"expected a name or an expression as text, not {type(asked).__name__}")
    bound = pattern.placeholders
    name = asked if asked in bound else asked.lstrip("?")
    if name in bound and not names:
        return engine.values(pattern, name)
    if name not in bound and re.fullmatch(r"\w*", name):
        known = f"it binds {', '.join(bound)}" if bound else f"write ?{name} in it"
        raise PatternError(f"the pattern binds no placeholder named {name}: {known}")
    from omsearch.corpus.tables import count_results, placeholder

    return count_results(engine, pattern, placeholder(name) if name in bound else asked, names)
