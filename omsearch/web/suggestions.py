"""The page's private routes that offer other searches: narrower, wider, or corrected ones.

Each offer has a `search`, which holds the parameters that it changes, and its `total` of hits.
"""

from contextlib import suppress

from omsearch.corpus.base import count_values
from omsearch.corpus.tables import placeholder
from omsearch.errors import Correction, LimitError, OmsearchError, PatternError
from omsearch.explore.advice import (
    has_other_spellings,
    helpful_alternatives,
    hits_as_written,
    missing_symbols,
)
from omsearch.explore.guidance import Suggestion, guide
from omsearch.formats import popcorn
from omsearch.objects import String
from omsearch.patterns import habits
from omsearch.patterns.conditions.syntax import all_of
from omsearch.patterns.prepared import Options, Prepared
from omsearch.time_limit import TimeLimit
from omsearch.web.search import Search, parameters_of
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter
from omsearch.web.welcome import examples_about

_FACET_VALUES = 5
_FACET_PLACEHOLDERS = 4


def guidance(search: Search, service: Service) -> Json:
    pattern = search.prepared_for(service.engine)
    typesetter = Typesetter(pattern, service.notations)
    found = guide(service.engine, pattern.written, **pattern.options, patience=service.patience)

    def shown(suggestion: Suggestion) -> Json:
        count = {"total": suggestion.hits, "is_exact": suggestion.is_exact}
        narrower = parameters_of(pattern) | {"q": popcorn.dumps(suggestion.pattern)}
        return {"search": narrower, **count, **typesetter.value(suggestion.filling)}

    guides = [
        {
            "name": "?" * (1 + hole.is_run) + (hole.name or ""),
            "math": typesetter.pattern(pattern.written, hole.paths),
            "by_operator": [shown(suggestion) for suggestion in by_operator],
            "by_value": [shown(suggestion) for suggestion in by_value],
        }
        for hole, by_operator, by_value in found.guides
        if by_operator or by_value
    ]
    sample = {"examined": found.examined, "is_sample": found.is_sample}
    return {"guides": guides, "facets": _facets(pattern, service), **sample}


def _facets(pattern: Prepared, service: Service) -> list[Json]:
    """The hits by kind and by file, as far as time allows and the corpus has declarations."""
    pattern = pattern.within(TimeLimit(service.patience / 2))
    names = map(popcorn.dumps, map(placeholder, pattern.placeholders[:_FACET_PLACEHOLDERS]))
    titles = {"source(formula)": "By file", "kind(formula)": "By kind"}
    titles |= {f"kind({name})": f"By kind of {name}" for name in names}
    facets = []
    with suppress(OmsearchError):
        for expression, title in titles.items():
            counts = count_values(service.engine, pattern, expression)
            offers = [
                {"search": _requiring(pattern, expression, text), "text": text, "total": total}
                for text, total in counts[: _FACET_VALUES + 1]
                if text
            ]
            if offers and len(counts) > 1:
                facets.append({"title": title, "offers": offers[:_FACET_VALUES]})
    return facets


def _requiring(pattern: Prepared, expression: str, text: str) -> Json:
    where = all_of([pattern.options.get("where"), f"{expression} = {popcorn.dumps(String(text))}"])
    return parameters_of(pattern.changed(where=where))


def up_to_algebra(search: Search, service: Service) -> Json:
    """The offer to match up to algebra, if that could find more. Its `total` may be unknown."""
    pattern = search.prepared_for(service.engine)
    try:
        wider = pattern.changed(algebra=True) if has_other_spellings(pattern) else None
    except (PatternError, LimitError):
        wider = None
    total = None
    with suppress(OmsearchError):  # The search itself will say why.
        total = wider and service.engine.count(wider.within(TimeLimit(service.time_limit / 2)))
    return {"offer": wider and {"search": {"algebra": True}, "total": total}}


def advice(search: Search, service: Service) -> Json:
    """Why there may be no hits."""
    pattern = search.prepared_for(service.engine).within(TimeLimit(service.patience))
    missing, looser, as_written = [], [], 0
    corrected = _corrected(search, service, habits.for_object(pattern.written))
    with suppress(OmsearchError):
        for symbol, nearest in missing_symbols(service.engine, pattern).items():
            texts = {"symbol": symbol, "nearest": nearest}
            missing.append({key: each and popcorn.dumps(each) for key, each in texts.items()})
        for (flags, is_respelt, other), total in helpful_alternatives(service.engine, pattern):
            change = {"flags": flags, "is_respelt": is_respelt}
            looser.append({"search": parameters_of(other), **change, "total": total})
        as_written = hits_as_written(service.engine, pattern)
    return {"missing": missing, "looser": looser, "as_written": as_written, "corrected": corrected}


def repairs(search: Search, service: Service) -> Json:
    """Patterns for text that does not parse: `?a^2` for `a^2`, or an example for `michaelis`."""
    found = []
    for example in examples_about(search.q):
        with suppress(OmsearchError):
            found.append(example.offer(service))
    is_a_name = bool(found)  # Then as a placeholder, the word would only match everything.
    for number, correction in enumerate(habits.for_text(search.q)):
        is_best = number == 0 and not is_a_name
        offer = _corrected(search, service, correction) if number or is_best else None
        if offer and (offer["total"] or is_best):
            found.append(offer)
    return {"repairs": found}


def _corrected(search: Search, service: Service, correction: Correction | None) -> Json | None:
    with suppress(OmsearchError):
        if correction:
            where = all_of([search.options.get("where"), correction.where or None])
            meant = Search(correction.pattern, search.options | Options(where=where)).prepared()
            return {"search": parameters_of(meant), "total": service.engine.count(meant)}
    return None
