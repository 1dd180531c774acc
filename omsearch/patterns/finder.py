"""The direct matcher applied to whole formulas, with what their documents declare."""

from collections.abc import Collection, Iterator

from omsearch.documents import Formula
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.matches import Match, Value
from omsearch.patterns.tree import Pattern
from omsearch.time_limit import TimeLimit


class Finder:
    """Finds a pattern in formulas as they are written."""

    def __init__(self, pattern: Pattern, vary: Collection[str], time_limit: TimeLimit) -> None:
        self.time_limit = time_limit
        self._matcher = Matcher(pattern, vary, time_limit)

    def is_hit(self, formula: Formula) -> bool:
        return self._matcher.is_hit(formula.object)

    def matches(self, formula: Formula) -> Iterator[Match]:
        """The matching parts, outermost first, left to right, each with its first bindings."""
        return self._matcher.matches(formula.object)

    def all_matches(self, formula: Formula) -> Iterator[Match]:
        """The same, but each part once for every value of the names to vary."""
        return self._matcher.all_matches(formula.object)

    def values(self, formula: Formula, name: str) -> Collection[Value]:
        """The different things that one of the names to vary stands for."""
        bindings = (match.bindings for match in self.all_matches(formula))
        return dict.fromkeys(each[name] for each in bindings if name in each)
