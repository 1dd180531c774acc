"""What stands in each hole of a pattern among its hits, and the patterns that narrow it to that.

The matcher proposes, from a sample of the hits. The engine then counts each narrower pattern in the
whole corpus, so a suggestion has exactly the hits that it promises, and never none. Once time is
short, the matcher counts it in the sample instead.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from heapq import nlargest
from itertools import chain, islice, zip_longest
from time import monotonic
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import Engine
from omsearch.errors import LimitError, PatternError
from omsearch.explore.by_example import MAX_QUOTED_PARTS, exactly, outline
from omsearch.explore.holes import Filling, Focus, Hole, holes_in
from omsearch.objects import OMObject
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared, prepare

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
    engine: Engine,
    pattern: OMObject,
    *,
    any_order: bool = False,
    by_value: bool = False,
    patience: float = math.inf,
) -> Guidance:
    """Suggestions to use with the same flags. It aims to end in about `patience` seconds."""
    start = monotonic()
    ready = partial(prepare, any_order=any_order, by_value=by_value)
    tallies = []
    for hole in holes_in(pattern)[:_HOLES]:
        with suppress(LimitError):  # The pattern has no room for a name.
            focus = Focus(pattern, hole)
            tallies.append(_Tally(hole, focus, ready(focus.probe)))

    hits, examined, is_sample = engine.find(ready(pattern), 0, SAMPLE + 1), 0, False
    for formula in hits if tallies else ():
        if is_sample := examined == SAMPLE or (examined > 0 and monotonic() > start + patience / 2):
            break
        examined += 1
        for tally in tallies:
            tally.add(formula.object)

    deadline = monotonic() + patience / 2
    values = _in_turns(tally.by_value() for tally in tallies)
    outlines = _in_turns(tally.by_operator() for tally in tallies)  # These take longer to count.
    for shelf, filling, narrower, witnesses in chain(values, outlines):
        with suppress(LimitError, PatternError):
            prepared, is_exact = ready(narrower), monotonic() < deadline
            is_hit = Matcher(prepared.tree).is_hit
            if count := engine.count(prepared) if is_exact else sum(map(is_hit, witnesses)):
                shelf.append(Suggestion(filling, narrower, count, is_exact))
                shelf.sort(key=lambda suggestion: -suggestion.hits)
    return Guidance([tally.guide for tally in tallies], examined, is_sample)


class _Proposal(NamedTuple):
    shelf: list[Suggestion]  # Where it goes if it has hits.
    filling: Filling
    pattern: OMObject
    witnesses: list[OMObject]  # The hits in which it was seen.


_Sightings = dict[Filling, list[OMObject]]


class _Tally:
    """In which hits each outline and each value stands in one hole."""

    def __init__(self, hole: Hole, focus: Focus, probe: Prepared) -> None:
        self.guide = Guide(hole, [], [])
        self._focus = focus
        self._matcher = Matcher(probe.tree, vary=[focus.name])
        self._outlines: _Sightings = defaultdict(list)
        self._values: _Sightings = defaultdict(list)

    def add(self, formula: OMObject) -> None:
        name, matches = self._focus.name, islice(self._matcher.all_matches(formula), _MATCHES)
        values = dict.fromkeys(match.bindings[name] for match in matches if name in match.bindings)
        for value in values:
            row = (value,) if isinstance(value, OMObject) else value
            if sum(part.size for part in row) <= MAX_QUOTED_PARTS:
                self._values[row].append(formula)
        if not self.guide.hole.is_bound_variable:
            for row in dict.fromkeys(chain.from_iterable(map(_outlines, values))):
                self._outlines[row].append(formula)

    def by_operator(self) -> Iterator[_Proposal]:
        for row, witnesses in _commonest(self._outlines):
            yield _Proposal(self.guide.by_operator, row, self._focus.with_outline(row), witnesses)

    def by_value(self) -> Iterator[_Proposal]:
        quoted = {tuple(map(exactly, row)): seen for row, seen in _commonest(self._values)}
        for row, witnesses in quoted.items():
            yield _Proposal(self.guide.by_value, row, self._focus.with_value(row), witnesses)


def _outlines(value: Value) -> list[Filling]:
    """The value's outline, unless that would narrow nothing or make a pattern too large."""
    if isinstance(value, OMObject):
        return [] if (shape := outline(value)) == cd.ANY else [(shape,)]
    return [(cd.ANY,) * len(value)] if len(value) <= MAX_QUOTED_PARTS else []


def _commonest(sightings: _Sightings) -> list[tuple[Filling, list[OMObject]]]:
    return nlargest(_SUGGESTIONS, sightings.items(), key=lambda item: len(item[1]))


def _in_turns(queues: Iterable[Iterable[_Proposal]]) -> Iterator[_Proposal]:
    return filter(None, chain.from_iterable(zip_longest(*queues)))
