"""Tables: a row for each match, and a column for each expression."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from omsearch import pattern_symbols as cd
from omsearch.corpus.hit import value_text
from omsearch.corpus.naming import names_in, with_names
from omsearch.documents import Formula
from omsearch.errors import PatternError
from omsearch.formats import popcorn
from omsearch.objects import Application, Attribution, Integer, OMObject, Variable
from omsearch.patterns.conditions.arithmetic import as_number, literal
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Expression, Result
from omsearch.patterns.conditions.syntax import as_typed, parse_expression, split_columns
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Detail

if TYPE_CHECKING:
    from omsearch.corpus.base import Engine

ColumnSpec = str | OMObject | Sequence[str | OMObject] | Mapping[str, str | OMObject]
"""Expressions: in one text with commas, in a list, or by their headings."""

Cell = int | float | str | bool | None
Row = dict[str, Cell]


class PartText(str):
    """The POPCORN for a part of a formula. It keeps the part, so that it can be typeset."""

    value: Value


class Table(list[Row]):
    """A list of rows, each a dict by the headings in `columns`. An unknown cell is None."""

    def __init__(self, columns: Iterable[str], rows: Iterable[Row] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)

    def _repr_html_(self) -> str:
        from omsearch.render.tables import SHOWN_ROWS, table_html

        rows = ([getattr(c, "value", c) for c in row.values()] for row in self[:SHOWN_ROWS])
        return table_html(self.columns, rows, len(self))


class Tabulator:
    """Makes the rows for the hits of `self.search`. With `names`, parts show names for people.

    The default columns are the source, the line, the label and each placeholder.
    """

    def __init__(self, search: Prepared, columns: ColumnSpec | None, names: bool = False) -> None:
        given = list(_default_columns(search) if columns is None else _headed(columns))
        self.headings = [heading for heading, _ in given]
        if not given:
            raise PatternError("a table needs at least one column")
        if twice := [heading for heading, uses in Counter(self.headings).items() if uses > 1]:
            raise PatternError(f"two columns have the heading {twice[0]}")
        self._expressions = [expression_for(search, obj) for _, obj in given]
        self._names = names
        details = [each.detail for each in self._expressions]
        self.search = search.needing(Detail.DECLARATIONS if names else max(details))
        self._finder = search.finder()

    def rows(self, hit: Formula) -> Iterator[Row]:
        names = names_in(hit) if self._names else {}
        for match in self._finder.matches(hit):
            context = Context.of_match(hit, match).within(self.search.time_limit)
            cells = [as_cell(each.evaluate(context), names) for each in self._expressions]
            yield dict(zip(self.headings, cells, strict=True))


def count_results(
    engine: "Engine", search: Prepared, expression: str | OMObject, names: bool = False
) -> list[tuple[Result, int]]:
    """What an expression gives in any way of matching, each with its number of hits."""
    checked = expression_for(search, expression)
    finder, counts = search.finder(checked.names), Counter[Result]()
    for hit in engine.find(
        search.needing(Detail.DECLARATIONS if names else checked.detail), 0, None
    ):
        contexts = finder.contexts(hit) if checked.names else [Context(hit)]
        results: Iterable[Result] = dict.fromkeys(
            checked.evaluate(each.within(search.time_limit)) for each in contexts
        )
        if names and (renaming := names_in(hit)):
            results = dict.fromkeys(_with_names(each, renaming) for each in results)
        counts.update(iter(results))
    return counts.most_common()


def _with_names(result: Result, names: Mapping[str, str]) -> Result:
    return with_names(result, names) if isinstance(result, OMObject | tuple) else result


def placeholder(name: str) -> OMObject:
    return Attribution(Variable(name), [(cd.BIND, Integer(1))])


def expression_for(search: Prepared, expression: str | OMObject) -> Expression:
    """A checked expression over the search's placeholders."""
    return Expression(parse_expression(expression), search.placeholders, search.ontology)


def as_cell(result: Result, names: Mapping[str, str] = {}) -> Cell:
    """A part that is a plain number, such as `2` or `-(0.5)`, is that number."""
    if not isinstance(result, OMObject | tuple):
        return result
    exact = literal(result) if isinstance(result, OMObject) else None
    if exact is not None and (number := as_number(exact)) is not None:
        return number
    value = with_names(result, names)
    text = PartText(value_text(value))
    text.value = value
    return text


def _default_columns(search: Prepared) -> Iterator[tuple[str, OMObject]]:
    for function in (cd.SOURCE, cd.LINE, cd.LABEL):
        yield function.name, Application(function, [cd.FORMULA])
    for name in search.placeholders:
        yield popcorn.dumps(placeholder(name)), placeholder(name)


def _headed(columns: Any) -> Iterator[tuple[str, str | OMObject]]:
    if isinstance(columns, str):
        yield from split_columns(columns)
    elif isinstance(columns, Mapping):
        yield from columns.items()
    elif isinstance(columns, Iterable) and not isinstance(columns, bytes):
        for each in columns:
            yield from _headed(each)
    else:
        yield as_typed(parse_expression(columns)), columns
