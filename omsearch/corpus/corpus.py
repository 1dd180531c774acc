"""The public class for searching, whichever engine holds the formulas."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, Unpack

from omsearch.corpus.base import Engine, check_page, count_values, find_hits, make_table
from omsearch.corpus.hit import Hit
from omsearch.corpus.local_names import resolve_local_names
from omsearch.errors import ReadError
from omsearch.objects import OMObject
from omsearch.patterns.prepared import Options, Prepared, prepare
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.corpus.shapes.grouping import Shape
    from omsearch.corpus.tables import ColumnSpec, Table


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

        check_page(0, limit)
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


def _pausing(hits: Iterator[Hit], time_limit: TimeLimit) -> Iterator[Hit]:
    for hit in hits:
        with time_limit.paused():
            yield hit
