"""The page's private routes for a search or a formula. They may change in any release."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from time import perf_counter

from omsearch import api, formats
from omsearch.corpus.base import make_table
from omsearch.corpus.shapes.grouping import Census, Grouping, Shape, every_formula
from omsearch.corpus.shapes.patterns import formula_for
from omsearch.corpus.tables import Row
from omsearch.errors import OmsearchError, ParseError, ReadError
from omsearch.explore.by_example import like
from omsearch.explore.holes import holes_in
from omsearch.explore.shapes import HEADINGS, as_json, as_rows
from omsearch.explore.tables import csv_lines
from omsearch.formats import popcorn
from omsearch.formats.detection import is_latex
from omsearch.pattern_symbols import ANY
from omsearch.patterns.prepared import prepare
from omsearch.render import FORMATS, render
from omsearch.web.search import Search, parameters_of
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter


def hits(search: Search, service: Service) -> Json:
    start = perf_counter()
    total, found = search.run(service.engine)
    pattern = search.prepared_for(service.engine)
    summary = _summary(search, service, total, start, service.engine.shortfalls(pattern))
    typesetter = Typesetter(pattern, service.notations)
    return {**summary, "hits": [typesetter.hit(hit) for hit in found]}


def shapes(search: Search, service: Service) -> Json:
    start = perf_counter()
    census = _census(search, service)
    summary = _summary(search, service, len(census), start, census.problems)
    typesetter = Typesetter(search.prepared(), service.notations)

    def shown(shape: Shape) -> Json:
        finding = {"q": popcorn.dumps(shape.pattern), "where": "", "algebra": True}
        drawn = shape.example
        with suppress(OmsearchError):  # The example may be a call, which hides the law.
            drawn = formula_for(shape.pattern)
        math = typesetter.value(drawn)["math"]
        return {**as_json(shape), "search": finding, "math": math}

    page = census.shapes(search.offset, search.limit)
    return {**summary, "shapes": [shown(shape) for shape in page]}


def _census(search: Search, service: Service) -> Census:
    """The pattern `?` groups whole formulas. Any other groups its matches."""
    pattern = search.prepared_for(service.engine)
    of_matches = pattern.written != ANY
    pattern = pattern if of_matches else every_formula(**pattern.options)
    grouping = Grouping.of(pattern, of_matches, like=None, names=False)
    return Census(grouping, service.engine.members(grouping))


def _summary(
    search: Search, service: Service, total: int, start: float, shortfalls: Sequence[ReadError]
) -> Json:
    seconds, pattern = perf_counter() - start, search.prepared()
    return {
        "math": Typesetter(pattern, service.notations).pattern(pattern.written),
        "read_as": popcorn.dumps(pattern.written) if is_latex(search.q) else None,
        "can_narrow": total > 1 or bool(holes_in(pattern.written)),
        "total": total,
        "seconds": seconds,
        "shortfalls": [str(each) for each in shortfalls],
    }


def hits_csv(search: Search, service: Service) -> Json:
    """A row for each match in all hits, as `search --csv` prints them."""
    table = make_table(service.engine, search.prepared_for(service.engine), None, 0, None)
    return _csv(table.columns, table)


def shapes_csv(search: Search, service: Service) -> Json:
    found = _census(search, service).shapes()
    return _csv(HEADINGS, (row for shape in found for row in as_rows(shape)))


def _csv(headings: Sequence[str], rows: Iterable[Row]) -> Json:
    return {"text": "".join(f"{line}\r\n" for line in csv_lines(headings, rows))}


def sparql(search: Search, service: Service) -> Json:
    return {"text": api.to_sparql(search.prepared_for(service.engine).object)}


def xml(search: Search, service: Service) -> Json:
    return {"text": formats.dumps(search.prepared().object, "xml")}


def opened(name: str, file: bytes, service: Service) -> Json:
    """The search that a pattern file of any format holds."""
    try:
        obj = formats.loads(file, source=name)
    except ParseError as error:  # Its position is in the file, not in the pattern box.
        raise OmsearchError(f"{name}:{error.line}: {error.reason}") from None
    try:
        return {name: value for name, value in parameters_of(prepare(obj)).items() if value}
    except OmsearchError:  # The search will point out the mistake in the pattern box.
        return {"q": popcorn.dumps(obj)}


def converted(format: str, formula: bytes, service: Service) -> Json:
    obj = formats.loads(formula, "popcorn")
    text = render(obj, format, service.notations) if format in FORMATS else api.dumps(obj, format)
    return {"text": text}


def like_part(path: str, formula: bytes, service: Service) -> Json:
    """The pattern for what resembles the part of a formula at a path such as `1.2`."""
    obj = formats.loads(formula, "popcorn")
    try:
        part = obj.at(map(int, path.split(".") if path else []))
    except (ValueError, IndexError):
        raise OmsearchError(f"the formula has no part at {path!r}") from None
    return {"q": popcorn.dumps(like(part)), "where": ""}
