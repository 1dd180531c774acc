"""The parameters of a search, and the documented answer to it."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, cast

from omsearch import formats
from omsearch.corpus.base import Engine, find_hits
from omsearch.corpus.hit import Hit, as_json
from omsearch.corpus.local_names import resolve_local_names
from omsearch.errors import LimitError, OmsearchError, ParseError, PatternError
from omsearch.formats import popcorn
from omsearch.patterns.prepared import Options, Prepared, prepare
from omsearch.web.service import ConditionError, Json, Service

_TRUTH = {"1": True, "true": True, "0": False, "false": False}


class Search(NamedTuple):
    q: str
    options: Options
    limit: int = 20
    offset: int = 0

    @classmethod
    def of(cls, parameters: Mapping[str, str]) -> "Search":
        """A parameter that is empty has its default."""
        if unknown := [name for name in parameters if name not in _READERS]:
            raise OmsearchError(f"unknown parameter {unknown[0]!r}: use {', '.join(_READERS)}")
        if "q" not in parameters:
            raise OmsearchError("give a pattern as the parameter q, as in ?q=sin(%3Fx)")
        given = {name: _READERS[name](name, text) for name, text in parameters.items() if text}
        options = {name: given.pop(name) for name in Options.__annotations__ if name in given}
        return cls(given.pop("q", ""), cast(Options, options), **given)

    def prepared(self) -> Prepared:
        """Every fault of the pattern or the condition is a `ParseError` here, with a position."""
        where = self.options.get("where")
        with _located(self.q, ParseError):
            pattern = formats.parse(self.q)
            alone = prepare(pattern, **self.options | Options(where=None))
        if where is None:
            return alone
        with _located(str(where), ConditionError):
            return prepare(pattern, **self.options)

    def prepared_for(self, engine: Engine) -> Prepared:
        """Like `prepared`, with each `_:name` looked up in the corpus."""
        return resolve_local_names(engine, self.prepared())

    def run(self, engine: Engine) -> tuple[int, list[Hit]]:
        """The number of all hits, and those that are asked for."""
        pattern = self.prepared_for(engine)
        hits = list(find_hits(engine, pattern, self.offset, self.limit)) if self.limit else []
        has_last_hit = len(hits) < self.limit and (hits or not self.offset)
        return self.offset + len(hits) if has_last_hit else engine.count(pattern), hits


@contextmanager
def _located(text: str, kind: type[ParseError]) -> Iterator[None]:
    """An error that quotes a part of the text points there. Any other covers the whole text."""
    try:
        yield
    except ParseError as error:
        raise kind(error.reason, error.text, error.start, error.end) from None
    except (PatternError, LimitError) as error:
        reason, _, culprit = str(error).partition("\n  in ")
        if not culprit or text.count(culprit) != 1:
            raise kind(str(error), text, 0, len(text)) from None
        start = text.index(culprit)
        raise kind(reason, text, start, start + len(culprit)) from None


def parameters_of(search: Prepared) -> Json:
    """The parameters that give this search."""
    flags = {name: bool(search.options.get(name)) for name in _READERS if _READERS[name] is _flag}
    return {"q": popcorn.dumps(search.written), "where": str(search.condition or ""), **flags}


def answer_search(search: Search, service: Service) -> Json:
    total, hits = search.run(service.engine)
    return {"total": total, "hits": [as_json(hit) for hit in hits]}


def _whole_number(name: str, text: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text):
        raise OmsearchError(
            f"{name} must be a whole number, 0 or more and below 10^18, not {text!r}"
        )
    return int(text)


def _flag(name: str, text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise OmsearchError(f"{name} must be one of {', '.join(_TRUTH)}, not {text!r}")
    return _TRUTH[text.lower()]


def _seconds(name: str, text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise OmsearchError(f"{name} must be a number of seconds above 0, not {text!r}")


_READERS: dict[str, Callable[[str, str], Any]] = {
    "q": lambda name, text: text,
    "limit": _whole_number,
    "offset": _whole_number,
    "any_order": _flag,
    "by_value": _flag,
    "algebra": _flag,
    "where": lambda name, text: text if text.strip() else None,
    "timeout": _seconds,
}
