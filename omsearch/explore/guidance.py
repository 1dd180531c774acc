"""What stands in each hole of a pattern among its hits, and the patterns that narrow it to that.

An index proposes from all hits, except with algebra or a condition on a placeholder. Otherwise the
matcher proposes from a sample of them. The engine then counts each narrower pattern in the whole
corpus, so a suggestion has exactly the hits that it promises, and never none. Once time is short, a
suggestion gets a lower bound instead.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest
from time import monotonic
from typing import NamedTuple, Unpack

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import Engine
from omsearch.documents import Formula
from omsearch.errors import LimitError, PatternError, TimeLimitError
from omsearch.explore.by_example import MAX_QUOTED_PARTS, exactly, outline
from omsearch.explore.holes import Filling, Focus, Hole, holes_in
from omsearch.objects import OMObject
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Options, Prepared, prepare
from omsearch.time_limit import TimeLimit

SAMPLE = 2_000  # Hits.
_HOLES = 8
_SUGGESTIONS = 6  # Of each kind, for each hole.
_MATCHES = 500  # In each hit.


class Suggestion(NamedTuple):
    filling: Filling
    pattern: OMObject
    hits: int
    is_exact: bool  # Otherwise it has at least so many.


class Guide(NamedTuple):
    """The suggestions for one hole, those with the most hits first."""

    hole: Hole
    by_operator: list[Suggestion]
    by_value: list[Suggestion]


class Guidance(NamedTuple):
    guides: list[Guide]
    examined: int  # How many hits the suggestions were drawn from.
    is_sample: bool  # Whether there are more.


def guide(
    engine: Engine, pattern: OMObject, *, patience: float = math.inf, **options: Unpack[Options]
) -> Guidance:
    """Suggestions to use with the same options. It aims to end in about `patience` seconds."""
    start = monotonic()
    search = prepare(pattern, **options)
    tallies, is_sample = _tallies(search), False
    if _survey(engine, tallies, patience / 3):
        examined = engine.count(search)
    else:
        tallies = _tallies(search)
        examined, is_sample = _sample(engine, search, tallies, start + patience / 2)

    deadline = monotonic() + patience / 2
    values = _in_turns(tally.by_value() for tally in tallies)
    outlines = _in_turns(tally.by_operator() for tally in tallies)  # These take longer to count.
    for shelf, filling, narrower, evidence in chain(values, outlines):
        with suppress(LimitError, PatternError):
            prepared, is_exact = search.changed(narrower), monotonic() < deadline
            if count := engine.count(prepared) if is_exact else evidence.lower_bound(prepared):
                shelf.append(Suggestion(filling, narrower, count, is_exact))
                shelf.sort(key=lambda suggestion: -suggestion.hits)
    return Guidance([tally.guide for tally in tallies], examined, is_sample)


def _tallies(search: Prepared) -> list["_Tally"]:
    tallies = []
    for hole in holes_in(search.written)[:_HOLES]:
        with suppress(LimitError, PatternError):  # There is no room for a name, or it cancels out.
            focus = Focus(search.written, hole)
            tallies.append(_Tally(hole, focus, search.changed(focus.probe)))
    return tallies


def _survey(engine: Engine, tallies: list["_Tally"], seconds: float) -> bool:
    """Fill the tallies from all hits, if the engine can do that in time."""
    if not (tallies and seconds):
        return False
    time_limit = TimeLimit(seconds)
    with suppress(TimeLimitError):
        return all(tally.survey(engine, time_limit) for tally in tallies)
    return False


def _sample(
    engine: Engine, search: Prepared, tallies: list["_Tally"], deadline: float
) -> tuple[int, bool]:
    """Fill the tallies from the first hits. Returns their number, and whether there are more."""
    examined = 0
    for formula in engine.find(search, 0, SAMPLE + 1) if tallies else ():
        if examined == SAMPLE or (examined > 0 and monotonic() > deadline):
            return examined, True
        examined += 1
        for tally in tallies:
            tally.add(formula)
    return examined, False


class _Evidence(NamedTuple):
    """That a filling has hits: some that were seen, or a number that the engine gave."""

    witnesses: list[Formula]
    known: int

    def lower_bound(self, narrower: Prepared) -> int:
        return self.known + sum(map(narrower.finder().is_hit, self.witnesses))


class _Sightings:
    def __init__(self) -> None:
        self._weights: Counter[Filling] = Counter()
        self._witnesses: dict[Filling, list[Formula]] = defaultdict(list)
        self._known: Counter[Filling] = Counter()

    def witness(self, row: Filling, hit: Formula) -> None:
        self._weights[row] += 1
        self._witnesses[row].append(hit)

    def count(self, row: Filling, hits: int) -> None:
        """Several numbers for one row may count the same hits, so only the largest is certain."""
        self._weights[row] += hits
        self._known[row] = max(self._known[row], hits)

    def commonest(self) -> list[tuple[Filling, _Evidence]]:
        rows = [row for row, _ in self._weights.most_common(_SUGGESTIONS)]
        return [(row, _Evidence(self._witnesses[row], self._known[row])) for row in rows]


class _Proposal(NamedTuple):
    shelf: list[Suggestion]  # Where it goes if it has hits.
    filling: Filling
    pattern: OMObject
    evidence: _Evidence


class _Tally:
    """In how many hits each outline and each value stands in one hole."""

    def __init__(self, hole: Hole, focus: Focus, probe: Prepared) -> None:
        self.guide = Guide(hole, [], [])
        self._focus = focus
        self._probe = probe
        self._finder = probe.finder(vary=[focus.name])
        self._outlines = _Sightings()
        self._values = _Sightings()

    def survey(self, engine: Engine, time_limit: TimeLimit) -> bool:
        probe = self._probe.within(time_limit)
        if (common := engine.common_values(probe, self._focus.name, MAX_QUOTED_PARTS)) is None:
            return False
        for value, hits in common.values:
            self._values.count(_as_row(value), hits)
        for value, hits in common.shapes:
            for row in self._outlines_of(value):
                self._outlines.count(row, hits)
        return True

    def add(self, hit: Formula) -> None:
        name, matches = self._focus.name, islice(self._finder.all_matches(hit), _MATCHES)
        values = dict.fromkeys(match.bindings[name] for match in matches if name in match.bindings)
        for row in map(_as_row, values):
            if sum(part.size for part in row) <= MAX_QUOTED_PARTS:
                self._values.witness(row, hit)
        for row in dict.fromkeys(chain.from_iterable(map(self._outlines_of, values))):
            self._outlines.witness(row, hit)

    def _outlines_of(self, value: Value) -> list[Filling]:
        """The value's outline, unless that would narrow nothing or make a pattern too large."""
        if self.guide.hole.is_bound_variable:
            return []
        if isinstance(value, OMObject):
            return [] if (shape := outline(value)) == cd.ANY else [(shape,)]
        return [(cd.ANY,) * len(value)] if len(value) <= MAX_QUOTED_PARTS else []

    def by_operator(self) -> Iterator[_Proposal]:
        for row, evidence in self._outlines.commonest():
            yield _Proposal(self.guide.by_operator, row, self._focus.with_outline(row), evidence)

    def by_value(self) -> Iterator[_Proposal]:
        quoted = {tuple(map(exactly, row)): evidence for row, evidence in self._values.commonest()}
        for row, evidence in quoted.items():
            yield _Proposal(self.guide.by_value, row, self._focus.with_value(row), evidence)


def _as_row(value: Value) -> Filling:
    return (value,) if isinstance(value, OMObject) else value


def _in_turns(queues: Iterable[Iterable[_Proposal]]) -> Iterator[_Proposal]:
    return filter(None, chain.from_iterable(zip_longest(*queues)))
