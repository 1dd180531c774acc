"""The direct matcher applied to whole formulas, with what their documents declare."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from omsearch.documents import Formula
from omsearch.objects import OMObject
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.matcher import Attempt, Matcher
from omsearch.patterns.matches import Match, Place, State, Value
from omsearch.patterns.tree import Pattern
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.patterns.conditions.expressions import Condition

Solutions = Iterator[tuple[Place, Iterator[State]]]


class Finder:
    """Finds a pattern in formulas as they are written.

    With a condition, it sees only the ways of matching that satisfy it.
    """

    matcher_class = Matcher

    def __init__(
        self,
        pattern: Pattern,
        vary: Collection[str],
        time_limit: TimeLimit,
        condition: "Condition | None" = None,
    ) -> None:
        self.time_limit = time_limit
        self._condition = condition
        asked = condition.names if condition else ()
        self._matcher = self.matcher_class(pattern, {*vary, *asked}, time_limit)

    def admits(self, formula: Formula) -> bool:
        """Whether the formula passes the parts of the condition that need no match."""
        condition = self._condition
        return condition is None or condition.admits(Context(formula).within(self.time_limit))

    def satisfies(self, hit: Formula) -> bool:
        """Whether a hit of the pattern alone is still one with the condition."""
        return self.is_hit(hit) if self._condition and self._condition.names else self.admits(hit)

    def is_hit(self, formula: Formula) -> bool:
        return any(self._solutions(formula.object, formula))

    def matches(self, formula: Formula) -> Iterator[Match]:
        """The matching parts, outermost first, left to right, each with its first bindings."""
        for place, states in self._solutions(formula.object, formula):
            yield next(states).as_match(place)

    def all_matches(self, formula: Formula) -> Iterator[Match]:
        """The same, but each part once for every value of the names to vary."""
        for place, states in self._solutions(formula.object, formula):
            yield from (state.as_match(place) for state in states)

    def values(self, formula: Formula, name: str) -> Collection[Value]:
        """The different things that one of the names to vary stands for."""
        bindings = (context.bindings for context in self.contexts(formula))
        return dict.fromkeys(each[name] for each in bindings if name in each)

    def contexts(self, formula: Formula) -> Iterator[Context]:
        """Each way of matching, with the names to vary. This is quicker than `all_matches`."""
        for _, states in self._solutions(formula.object, formula):
            yield from (self._context(formula, state) for state in states)

    def _solutions(self, searched: OMObject, formula: Formula) -> Solutions:
        """The matching parts of `searched`, which is the formula or its normal form."""
        if self._condition is None:
            return self._matcher.solutions(searched)
        return self._satisfying(searched, formula)

    def _satisfying(self, searched: OMObject, formula: Formula) -> Solutions:
        if self.admits(formula):
            for place, states in self._matcher.solutions(
                searched, self._attempt(searched, formula)
            ):
                accepted = self._accepted(states, formula)
                if first := next(accepted, None):
                    yield place, chain([first], accepted)

    def _attempt(self, searched: OMObject, formula: Formula) -> Attempt:
        return self._matcher.attempt(searched)

    def _accepted(self, states: Iterable[State], formula: Formula) -> Iterator[State]:
        condition, limit = self._condition, self.time_limit
        for state in states:
            limit.check()
            if not condition or condition.accepts(self._context(formula, state).within(limit)):
                yield state

    def _context(self, formula: Formula, state: State) -> Context:
        return Context.of_state(formula, state.values, state)
