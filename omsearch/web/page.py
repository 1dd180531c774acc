"""The page's private routes for a search or a formula. They may change in any release."""

from contextlib import suppress
from time import perf_counter

from omsearch import api, formats
from omsearch.errors import OmsearchError, ParseError
from omsearch.explore.advice import helpful_flags, missing_symbols
from omsearch.explore.by_example import like
from omsearch.explore.guidance import Suggestion, guide
from omsearch.explore.holes import holes_in
from omsearch.formats import popcorn
from omsearch.patterns.prepared import Options
from omsearch.render import FORMATS, render
from omsearch.web.search import Search
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter
from omsearch.web.welcome import examples_about

_MAX_REPAIRS = 50


def hits(search: Search, service: Service) -> Json:
    start = perf_counter()
    total, found = search.run(service.engine)
    seconds = perf_counter() - start
    typesetter, pattern = Typesetter(search.prepared(), service.notations), popcorn.parse(search.q)
    return {
        "math": typesetter.pattern(pattern),
        "has_holes": bool(holes_in(pattern)),
        "total": total,
        "seconds": seconds,
        "hits": [typesetter.hit(hit) for hit in found],
    }


def guidance(search: Search, service: Service) -> Json:
    typesetter, pattern = Typesetter(search.prepared(), service.notations), popcorn.parse(search.q)
    any_order, by_value = (bool(search.options.get(flag)) for flag in ("any_order", "by_value"))
    flags = Options(any_order=any_order, by_value=by_value)
    found = guide(service.engine, pattern, **flags, patience=service.patience)

    def shown(suggestion: Suggestion) -> Json:
        count = {"total": suggestion.hits, "is_exact": suggestion.is_exact}
        return {
            "q": popcorn.dumps(suggestion.pattern),
            **count,
            **typesetter.value(suggestion.filling),
        }

    guides = [
        {
            "name": "?" * (1 + hole.is_run) + (hole.name or ""),
            "math": typesetter.pattern(pattern, hole.paths),
            "by_operator": [shown(suggestion) for suggestion in by_operator],
            "by_value": [shown(suggestion) for suggestion in by_value],
        }
        for hole, by_operator, by_value in found.guides
        if by_operator or by_value
    ]
    return {"guides": guides, "examined": found.examined, "is_sample": found.is_sample}


def advice(search: Search, service: Service) -> Json:
    """Why there may be no hits."""
    pattern = search.prepared()
    missing = [
        {"symbol": popcorn.dumps(symbol), "nearest": nearest and popcorn.dumps(nearest)}
        for symbol, nearest in missing_symbols(service.engine, pattern).items()
    ]
    helpful = helpful_flags(service.engine, pattern).items()
    return {"missing": missing, "looser": [{"flags": f, "total": total} for f, total in helpful]}


def repairs(search: Search, service: Service) -> Json:
    """Patterns for text that does not parse: `?a^2` for `a^2`, or an example for `michaelis`."""
    found: list[Json] = [
        {"q": q, "about": about, "total": search._replace(q=q, limit=0).run(service.engine)[0]}
        for q, about in examples_about(search.q).items()
    ]
    for sigil in "$" if found else "?$":  # As a placeholder, a word would match everything.
        repaired = search._replace(q=_with_sigils(search.q, sigil), limit=0)
        with suppress(ParseError):
            if total := repaired.run(service.engine)[0]:
                found.append({"q": repaired.q, "total": total})
    return {"repairs": found}


def _with_sigils(text: str, sigil: str) -> str:
    for _ in range(_MAX_REPAIRS):
        try:
            popcorn.parse(text)
            break
        except ParseError as error:
            name, is_called = text[error.start : error.end], text.startswith("(", error.end)
            if not name.isidentifier() or (is_called and len(name) > 1):  # Not ?sqrt(x).
                break
            is_factor = text[: error.start][-1:].isdigit()  # As in 2x.
            text = text[: error.start] + " * " * is_factor + sigil + text[error.start :]
    return text


def sparql(search: Search, service: Service) -> Json:
    return {"text": api.to_sparql(search.prepared().object)}


def xml(search: Search, service: Service) -> Json:
    return {"text": formats.dumps(search.prepared().object, "xml")}


def opened(name: str, file: bytes, service: Service) -> Json:
    """The POPCORN for a pattern file of any format."""
    try:
        return {"q": popcorn.dumps(formats.loads(file, source=name))}
    except ParseError as error:  # Its position is in the file, not in the pattern box.
        raise OmsearchError(f"{name}:{error.line}: {error.reason}") from None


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
    return {"q": popcorn.dumps(like(part))}
