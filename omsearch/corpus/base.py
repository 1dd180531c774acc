"""The one interface of all corpora."""

import re
import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar, Unpack

from omsearch.corpus.hit import Hit
from omsearch.corpus.local_names import resolve_local_names
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.documents import Formula
from omsearch.errors import OmsearchError, PatternError, ReadError
from omsearch.objects import OMObject, Symbol
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Options, Prepared, prepare
from omsearch.scopes import Detail
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Grouping, Member, Shape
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


class Corpus:
    """Formulas to search. A pattern is POPCORN text or an OpenMath object.

    With `any_order`, the arguments of commutative operators match in any order. With `by_value`,
    `2` matches `2.0`. With `algebra`, a law is found however it is written. `where` is a
    condition on the matches, such as `?n > 2`. `timeout` is the seconds after which a search ends
    with an error. With `names`, variables are shown by their names for people, and not by ids.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._shortfalls: dict[str, ReadError] = {}  # Met by `shapes`, by their messages.

    @property
    def problems(self) -> Sequence[ReadError]:
        """The files and formulas that had to be left out, each with its cause."""
        problems = self._engine.problems
        known = set(map(str, problems)) if self._shortfalls else ()
        return [*problems, *[each for text, each in self._shortfalls.items() if text not in known]]

    @property
    def passed_over(self) -> Sequence[str]:
        """The files in folders and archives that are in no format which omsearch reads."""
        return self._engine.passed_over

    def count(self, pattern: str | OMObject, **options: Unpack[Options]) -> int:
        """The number of formulas that have a matching part."""
        return self._engine.count(self._prepare(pattern, options))

    def search(
        self,
        pattern: str | OMObject,
        limit: int | None = None,
        offset: int = 0,
        *,
        names: bool = False,
        **options: Unpack[Options],
    ) -> Iterator[Hit]:
        """The hits, lazily and in a stable order."""
        prepared = self._prepare(pattern, options)
        hits = find_hits(self._engine, prepared, offset, limit, names)
        return _pausing(hits, prepared.time_limit)

    def table(
        self,
        pattern: str | OMObject,
        columns: "ColumnSpec | None" = None,
        limit: int | None = None,
        offset: int = 0,
        *,
        names: bool = False,
        **options: Unpack[Options],
    ) -> "Table":
        """A row for each match, which `pandas.DataFrame` takes. `limit` and `offset` count hits.

        `columns` are expressions such as `name(?S), value(?n)`: one text, a list, or a dict by
        headings. By default they are the source, the line, the label and each placeholder.
        """
        return make_table(
            self._engine, self._prepare(pattern, options), columns, offset, limit, names
        )

    def values(
        self, pattern: str | OMObject, name: str, *, names: bool = False, **options: Unpack[Options]
    ) -> list[tuple[Any, int]]:
        """What a placeholder stands for, each with its number of hits, the commonest first.

        In place of the placeholder's name, an expression such as `kind(?x)` will do.
        """
        return count_values(self._engine, self._prepare(pattern, options), name, names)

    def shapes(
        self,
        pattern: str | OMObject | None = None,
        limit: int | None = None,
        *,
        like: str | OMObject | None = None,
        names: bool = False,
        **options: Unpack[Options],
    ) -> "list[Shape]":
        """The formulas, or a pattern's matches, grouped by their normal form up to a renaming of
        variables. The commonest shape comes first. With `like`, only that formula's is given."""
        from omsearch.corpus.shapes.grouping import Census, Grouping, every_formula

        search = every_formula(**options) if pattern is None else self._prepare(pattern, options)
        grouping = Grouping.of(search, pattern is not None, like, names)
        census = Census(grouping, self._engine.members(grouping))
        self._shortfalls |= {str(problem): problem for problem in census.problems}
        return list(census.shapes(limit=limit))

    def _prepare(self, pattern: str | OMObject, options: Options) -> Prepared:
        return resolve_local_names(self._engine, prepare(pattern, **options))

    def close(self) -> None:
        """Let go of an index's files or a server's connections."""
        self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def page(items: Iterable[T], offset: int, limit: int | None) -> Iterator[T]:
    end = None if limit is None else min(offset + limit, sys.maxsize)
    return islice(items, min(offset, sys.maxsize), end)


def find_hits(
    engine: Engine, pattern: Prepared, offset: int, limit: int | None, names: bool = False
) -> Iterator[Hit]:
    _check_page(offset, limit)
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

    _check_page(offset, limit)
    tabulator = Tabulator(pattern, columns, names)
    hits = engine.find(tabulator.search, offset, limit)
    return Table(tabulator.headings, (row for hit in hits for row in tabulator.rows(hit)))


def _check_page(offset: int, limit: int | None) -> None:
    if offset < 0 or (limit or 0) < 0:
        raise OmsearchError("limit and offset cannot be negative")


def _pausing(hits: Iterator[Hit], time_limit: TimeLimit) -> Iterator[Hit]:
    for hit in hits:
        with time_limit.paused():
            yield hit


def count_values(
    engine: Engine, pattern: Prepared, asked: str, names: bool = False
) -> list[tuple[Any, int]]:
    """`asked` is the name of a placeholder, or an expression."""
    bound = pattern.placeholders
    name = asked if asked in bound else asked.lstrip("?")
    if name in bound and not names:
        return engine.values(pattern, name)
    if name not in bound and re.fullmatch(r"\w*", name):
        known = f"it binds {', '.join(bound)}" if bound else f"write ?{name} in it"
        raise PatternError(f"the pattern binds no placeholder named {name}: {known}")
    from omsearch.corpus.tables import count_results, placeholder

    return count_results(engine, pattern, placeholder(name) if name in bound else asked, names)
