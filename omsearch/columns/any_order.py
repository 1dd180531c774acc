"""Matching arguments in any order, without trying every order.

Only a pattern that binds a name picks an argument. A row remembers the *set* of arguments that it
has taken, so rows that took them in different orders become equal, and merge. The patterns that
bind nothing wait, and are given arguments all together, by bipartite matching.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, batches, expand
from omsearch.columns.assignment import assignable
from omsearch.columns.choosing import choose
from omsearch.columns.counting import has_enough_alike
from omsearch.columns.goals import Cost, Goal, Solving, Step, followed_by, independent
from omsearch.columns.plan import Closed
from omsearch.columns.rows import Rows
from omsearch.columns.runs import InSequence, lengths
from omsearch.columns.sieve import Sieve
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run

_FEW = 4  # With more picking patterns than this, it pays to rule out compounds beforehand.


class InAnyOrder(Goal):
    """The arguments of the compound in the column `parent`, apart from those in `taken`.

    `taken` holds parts, because equal arguments are interchangeable. But if a named run gets the
    arguments that are left, their order matters. Then it holds edges, and every pattern picks.
    """

    def __init__(
        self,
        sieve: Sieve,
        picking: Sequence[Pattern],
        waiting: Sequence[Pattern],
        runs: Sequence[Run],
        keys: tuple[Hashable, ...],
    ) -> None:
        super().__init__(sieve, [*picking, *waiting, *runs], keys)
        self._sieve = sieve
        self._picking = picking
        self._waiting = waiting
        self._runs = runs
        self._parent, self._taken = keys

    @classmethod
    def start(
        cls, sieve: Sieve, rest: tree.AnyOrder, parents: Numbers
    ) -> tuple[Goal, dict[Hashable, Numbers]]:
        """The goal, and its columns."""
        facts = sieve.plan.facts
        runs = rest.runs if any(run.name for run in rest.runs) else []
        picking = [each for each in rest.patterns if runs or facts(each).names]
        waiting = [p for p in rest.patterns if not (runs or facts(p).names or facts(p).is_blank)]
        # A failure shows soonest with the largest pattern, or else with the most repeated one.
        twins = Counter(picking)
        picking.sort(key=lambda each: (-facts(each).size, -twins[each]))
        state: dict[Hashable, Numbers] = {object(): parents}
        state[object()] = np.empty((len(parents), 0), np.int32)
        return cls(sieve, picking, waiting, runs, tuple(state)), state

    def cost(self, rows: Rows) -> Cost:
        if self._bound(rows) or not self._picking:
            return Cost.CHECK
        return Cost.FREE_CHOICE if self.names.isdisjoint(rows.columns) else Cost.GUIDED_CHOICE

    def _bound(self, rows: Rows) -> list[Pattern]:
        """The picking patterns that have names, all of which are bound by now."""
        names = self._sieve.plan.names
        return [
            each for each in self._picking if names(each) and rows.columns.keys() >= names(each)
        ]

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        if self._runs:
            rows = rows.keep(self._has_room_for_runs(rows))
        if len(self._picking) > _FEW and not rows[self._taken].shape[1]:
            rows = rows.keep(has_enough_alike(self._sieve, self._picking, rows[self._parent]))
            rows = self._trying_apart(solver, rows)
        if not self._picking:
            yield self._leftovers(rows) if self._runs else (self._assigning(solver, rows), [])
            return
        bound = self._bound(rows)
        # Once a is bound, `?a` has only one value to pick. But eight times `?a * ?` could pick many
        # sets of eight arguments, so such a crowd of vague patterns waits for bipartite matching.
        vague = [each for each in bound if not isinstance(each, tree.Bind)]
        is_last = len(vague) == len(self._picking)
        crowd = [each for each in vague if vague.count(each) > 1 or (is_last and len(vague) > 1)]
        if crowd and not self._runs:
            others = [each for each in self._picking if each not in crowd]
            goal = InAnyOrder(self._sieve, others, [*self._waiting, *crowd], [], self.keys)
            yield goal._assigning(solver, rows), [goal] if others else []
        else:
            names = self._sieve.plan.names
            guided = [each for each in self._picking if not names(each).isdisjoint(rows.columns)]
            yield from self._pick(solver, rows, (bound or guided or self._picking)[0])

    def _trying_apart(self, solver: Solving, rows: Rows) -> Rows:
        """The rows in which each group of patterns that share names fits, at least by itself.

        Else a group that cannot fit would be tried again for every choice of the others.
        """
        groups = independent(self._picking, self._sieve.plan.names, rows)
        for group in groups if len(groups) > 1 else ():
            # A `none_of` may need a name that only some other goal binds.
            nodes = (node for each in group for node in tree.walk(each, skip=(Closed,)))
            if len(group) > 1 and not any(isinstance(node, tree.NoneOf) for node in nodes):
                alone = InAnyOrder(self._sieve, group, [], [], self.keys)
                rows = rows.keep(solver.can_reach(rows, [alone]))
        return rows

    def _pick(self, solver: Solving, rows: Rows, pattern: Pattern) -> Iterator[Step]:
        sieve, columns = self._sieve, self._sieve.columns
        others = list(self._picking)
        others.remove(pattern)
        later = []
        if others or self._waiting or self._runs:
            later = [InAnyOrder(sieve, others, self._waiting, self._runs, self.keys)]
        ranges = columns.arguments(rows[self._parent])
        for owners, edges in choose(sieve, rows, pattern, columns.children, *ranges):
            taken, parts = rows[self._taken].take(owners, 0), columns.children.take(edges)
            if self._runs:
                is_free = _occurrences(edges, taken) == 0
            else:  # Of equal arguments, only the first that is left.
                is_free = _occurrences(parts, taken) == columns.repeats.take(edges)
            chosen = rows.take(owners.compress(is_free))
            if later:
                taken = np.column_stack([taken, edges if self._runs else parts])
                chosen = chosen.adding({self._taken: np.sort(taken.compress(is_free, 0))})
            yield followed_by(solver.enter(chosen, pattern, parts.compress(is_free)), later)

    def _assigning(self, solver: Solving, rows: Rows) -> Rows:
        """The rows in which the arguments that are left suffice for the waiting patterns."""
        columns, needs = self._sieve.columns, Counter(self._waiting)
        starts, stops = columns.arguments(rows[self._parent])
        possible = np.zeros(len(rows), bool)
        for some in batches(stops - starts, rows.capacity):
            owners, edges = expand(starts[some], stops[some])
            parts = columns.children.take(edges)
            taken = rows[self._taken][some].take(owners, 0)
            is_free = _occurrences(parts, taken) <= columns.repeats.take(edges)
            owners, parts = owners.compress(is_free), parts.compress(is_free)
            bindings = rows.slice(some).only(self.names).take(owners)
            demands = [(solver.matches(bindings, each, parts), n) for each, n in needs.items()]
            count = some.stop - some.start
            possible[some] = assignable(count, owners, demands, self._sieve.time_limit)
        return rows.keep(possible)

    def _has_room_for_runs(self, rows: Rows) -> Mask:
        """A run that is bound already has a length, which rules out most compounds at once."""
        starts, stops = self._sieve.columns.arguments(rows[self._parent])
        spare = stops - starts - rows[self._taken].shape[1] - len(self._picking)
        known = [lengths(rows[run.name]) for run in self._runs if run.name in rows.columns]
        spare = spare - sum(known)
        has_room: Mask = spare == 0 if len(known) == len(self._runs) else spare >= 0
        return has_room

    def _leftovers(self, rows: Rows) -> Step:
        starts, stops = self._sieve.columns.arguments(rows[self._parent])
        taken, key = rows[self._taken], object()
        stretches = np.column_stack([starts, stops - taken.shape[1], taken])
        return rows.adding({key: stretches}), [InSequence(self._sieve, self._runs, key)]


def _occurrences(values: Numbers, table: Numbers) -> Numbers:
    """How often each value is in its row of the table."""
    counts = np.zeros(len(values), np.intp)
    for column in table.T:
        counts += column == values
    return counts
