"""Matching patterns that have names, on parts that have passed the sieve.

The solver keeps a table of partial matches and a list of goals. It takes a step on the cheapest
goal, which gives chunks of new rows, and follows each chunk to its end before it makes the next.
So memory stays bounded, however many ways to match there are. Equal parts have equal numbers,
which makes a repeated name a comparison of two columns.
"""

from collections.abc import Callable, Hashable, Iterator

import numpy as np

from omsearch.columns.any_order import InAnyOrder
from omsearch.columns.arrays import Mask, Numbers, ranked, where
from omsearch.columns.goals import (
    Alternatives,
    Exclusion,
    Goal,
    SomeArgument,
    SomeDescendant,
    Step,
    followed_by,
    independent,
)
from omsearch.columns.plan import NO_NAMES, placed_children, split_at_runs
from omsearch.columns.rows import Rows
from omsearch.columns.runs import InSequence
from omsearch.columns.sieve import Sieve
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern

_GOALS: dict[type, Callable[[Sieve, Pattern, Hashable], Goal]] = {
    tree.AnyOf: Alternatives,
    tree.NoneOf: Exclusion,
    tree.Descendant: SomeDescendant,
    tree.SelfOrDescendant: SomeDescendant,
}


def settle(sieve: Sieve, pattern: Pattern, parts: Numbers) -> Mask:
    """Which of the parts match, given that they have passed the sieve."""
    parts, places = ranked(parts)
    return Solver(sieve).confirm(Rows.asking(len(parts), {}), pattern, parts).take(places)


class Solver:
    def __init__(self, sieve: Sieve) -> None:
        self.sieve = sieve

    def matches(self, rows: Rows, pattern: Pattern, parts: Numbers) -> Mask:
        """For each row, whether its part matches with its bindings. Other names are local."""
        fits = self.sieve.test(pattern, parts)
        if (names := self.sieve.plan.names(pattern)) and len(passed := where(fits)):
            fits[passed] = self.confirm(rows.only(names).take(passed), pattern, parts.take(passed))
        return fits

    def confirm(self, rows: Rows, pattern: Pattern, parts: Numbers) -> Mask:
        """The same, for parts that have passed the sieve."""
        rows = Rows.asking(len(rows), rows.columns)
        for found in self.solutions(rows, pattern, parts):
            rows.answered[found.questions] = True
        return rows.answered

    def can_reach(self, rows: Rows, goals: list[Goal]) -> Mask:
        """For each row, whether there is any way to reach all the goals."""
        rows = Rows.asking(len(rows), rows.columns)
        for found in self._reach(iter([(rows, goals)]), NO_NAMES):
            rows.answered[found.questions] = True
        return rows.answered

    def solutions(
        self, rows: Rows, pattern: Pattern, parts: Numbers, wanted: frozenset[str] = NO_NAMES
    ) -> Iterator[Rows]:
        """Chunks of complete matches, with at least one for each value of the wanted names."""
        new_columns = max(1, len(self.sieve.plan.names(pattern)))
        size = max(1, rows.capacity // new_columns)
        chunks = (slice(start, start + size) for start in range(0, len(rows), size))
        return self._reach((self.enter(rows.slice(c), pattern, parts[c]) for c in chunks), wanted)

    def enter(self, rows: Rows, pattern: Pattern, parts: Numbers) -> Step:
        """Do all of a pattern that involves no choice. The rest of it becomes goals."""
        sieve, columns = self.sieve, dict(rows.columns)
        goals: list[Goal] = []
        agree = np.ones(len(rows), bool)
        pending = [(pattern, parts)]
        while pending:
            pattern, parts = pending.pop()
            match pattern:
                case _ if not sieve.plan.names(pattern):  # The sieve has decided that.
                    pass
                case tree.Bind(name, inner):
                    if columns.setdefault(name, parts) is not parts:
                        agree &= columns[name] == parts
                    pending.append((inner, parts))
                case tree.AllOf(patterns):
                    pending += [(each, parts) for each in patterns]
                case tree.BoundVariable(inner):
                    pending.append((inner, sieve.columns.without_attributions(parts)))
                case tree.Structure(_, _, rest):
                    for at, inner in placed_children(pattern):
                        if sieve.plan.names(inner):
                            pending.append((inner, sieve.columns.child(parts, at)))
                    goals += self._argument_goals(rest, parts, columns)
                case _:
                    columns[key := object()] = parts
                    goals.append(_GOALS[type(pattern)](sieve, pattern, key))
        return rows.adding(columns).keep(agree), goals

    def _argument_goals(
        self, rest: tree.Items, parents: Numbers, columns: dict[Hashable, Numbers]
    ) -> list[Goal]:
        """Goals for the arguments that have no fixed place. Their state is put into `columns`."""
        sieve, key = self.sieve, object()
        front, middle, back = split_at_runs(rest)
        if not any(map(sieve.plan.names, middle)):
            return []
        if isinstance(rest, tree.AnyOrder):
            goal, state = InAnyOrder.start(sieve, rest, parents)
            columns |= state
            return [goal]
        if isinstance(rest, tree.Including):
            columns[key] = parents
            return [SomeArgument(sieve, p, key) for p in rest.patterns if sieve.plan.names(p)]
        starts, stops = sieve.columns.arguments(parents)
        columns[key] = np.column_stack([starts + len(front), stops - len(back)])
        return [InSequence(sieve, middle, key)]

    def _reach(self, start: Iterator[Step], wanted: frozenset[str]) -> Iterator[Rows]:
        """Depth first, without recursion. `trail` has the steps yet to try at each depth."""
        trail = [start]
        while trail:
            for rows, goals in trail[-1]:
                self.sieve.time_limit.check()
                if not len(rows):
                    continue
                if not goals:
                    yield rows
                    continue
                needed = {key for goal in goals for key in (*goal.names, *goal.keys)}
                trail.append(self._advance(rows.reduced(needed | wanted), goals, wanted))
                break
            else:
                trail.pop()

    def _advance(self, rows: Rows, goals: list[Goal], wanted: frozenset[str]) -> Iterator[Step]:
        """Goals that share no unbound name are independent, so their choices need not multiply.

        A group that binds no wanted name just filters the rows.
        """
        if not len(rows):
            return
        goals = sorted(goals, key=lambda goal: goal.cost(rows))
        groups = independent(goals, lambda goal: goal.names, rows)
        unbound = wanted.difference(rows.columns)
        filters = [group for group in groups if all(unbound.isdisjoint(g.binds) for g in group)]
        if filters and (wanted or len(groups) > 1):
            others = [goal for goal in goals if goal not in filters[0]]
            yield rows.keep(self.can_reach(rows, filters[0])), others
            return
        bindable = NO_NAMES.union(*[goal.binds for goal in goals]).difference(rows.columns)
        ready = [g for g in goals if not isinstance(g, Exclusion) or bindable.isdisjoint(g.names)]
        # Of equally cheap goals the newest goes first, so that a name is done with before the next.
        cheapest = ready[0]
        others = [goal for goal in goals if goal is not cheapest]
        for step in cheapest.steps(self, rows):
            yield followed_by(step, others)
