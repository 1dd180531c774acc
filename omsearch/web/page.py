"""The page's private routes for a search or a formula. They may change in any release."""

from time import perf_counter

from omsearch import api, formats
from omsearch.corpus.base import make_table
from omsearch.errors import OmsearchError, ParseError
from omsearch.explore.by_example import like
from omsearch.explore.holes import holes_in
from omsearch.explore.tables import csv_lines
from omsearch.formats import popcorn
from omsearch.formats.detection import is_latex
from omsearch.patterns.prepared import prepare
from omsearch.render import FORMATS, render
from omsearch.web.search import Search, parameters_of
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter


def hits(search: Search, service: Service) -> Json:
    start = perf_counter()
    total, found = search.run(service.engine)
    seconds = perf_counter() - start
    pattern = search.prepared()
    typesetter = Typesetter(pattern, service.notations)
    return {
        "math": typesetter.pattern(pattern.written),
        "read_as": popcorn.dumps(pattern.written) if is_latex(search.q) else None,
        "can_narrow": total > 1 or bool(holes_in(pattern.written)),
        "total": total,
        "seconds": seconds,
        "hits": [typesetter.hit(hit) for hit in found],
        "shortfalls": [str(each) for each in service.engine.shortfalls(pattern)],
    }


def csv(search: Search, service: Service) -> Json:
    """A row for each match in all hits, as `search --csv` prints them."""
    table = make_table(service.engine, search.prepared(), None, 0, None)
    return {"text": "".join(f"{line}\r\n" for line in csv_lines(table.columns, table))}


def sparql(search: Search, service: Service) -> Json:
    return {"text": api.to_sparql(search.prepared().object)}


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
