"""Matching arguments in their order, where runs leave open which pattern takes which.

A *stretch* of arguments is a row of numbers: a start, a stop, then the edges to skip, in ascending
order. Only what is left over in any order has skips. Start and stop count the edges that are not
skipped, so `[10, 13, 11]` means the edges 10, 12 and 13. A named run is bound to a stretch.
"""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, batches, expand, where
from omsearch.columns.choosing import choose
from omsearch.columns.goals import Cost, Goal, Solving, Step, followed_by
from omsearch.columns.parts import Columns
from omsearch.columns.rows import Rows
from omsearch.columns.sieve import Sieve
from omsearch.patterns.tree import Pattern, Run


def lengths(stretches: Numbers) -> Numbers:
    return np.subtract(stretches[:, 1], stretches[:, 0])


def arguments_in(columns: Columns, stretches: Numbers) -> tuple[Numbers, Numbers]:
    """Two arrays: an index into `stretches`, and a part in that stretch."""
    owners, edges = expand(stretches[:, 0], stretches[:, 1])
    for skipped in stretches.T[2:]:
        edges += edges >= skipped.take(owners)
    return owners, columns.children.take(edges)


def _are_equal(sieve: Sieve, left: Numbers, right: Numbers, chunk: int) -> Mask:
    equal: Mask = lengths(left) == lengths(right)
    undecided = where(equal)
    for some in batches(lengths(left).take(undecided), chunk):
        sieve.time_limit.check()
        indices = undecided[some]
        owners, ours = arguments_in(sieve.columns, left.take(indices, 0))
        _, theirs = arguments_in(sieve.columns, right.take(indices, 0))
        equal[indices.take(owners.compress(ours != theirs))] = False
    return equal


def _between(stretches: Numbers, starts: Numbers, stops: Numbers) -> Numbers:
    return np.column_stack([starts, stops, stretches[:, 2:]])


class InSequence(Goal):
    """Items for the stretch in the column `key`. The last is a run, and the stretch has room."""

    def __init__(self, sieve: Sieve, items: Sequence[Pattern | Run], key: Hashable) -> None:
        super().__init__(sieve, items, (key,))
        self._items = items
        self._key = key

    def cost(self, rows: Rows) -> Cost:
        first, *others = self._items
        is_open = isinstance(first, Run) and first.name not in rows.columns
        return Cost.SPLIT if is_open and others else Cost.NO_CHOICE

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        sieve, (first, *others) = solver.sieve, self._items
        later = [] if others in ([], [Run()]) else [InSequence(sieve, others, self._key)]
        if isinstance(first, Run):
            for owners, ends in self._ends(sieve, rows, first, others):
                yield self._take_run(sieve, rows.take(owners), first, ends), list(later)
        else:
            stretches = rows[self._key]
            parts = sieve.columns.children.take(stretches[:, 0])
            rows = rows.adding(
                {self._key: _between(stretches, stretches[:, 0] + 1, stretches[:, 1])}
            )
            fits = sieve.test(first, parts)
            yield followed_by(solver.enter(rows.keep(fits), first, parts.compress(fits)), later)

    def _ends(
        self, sieve: Sieve, rows: Rows, run: Run, others: Sequence[Pattern | Run]
    ) -> Iterator[tuple[Numbers, Numbers]]:
        """Chunks of rows' indices, each with a place where the run may end."""
        starts, stops = rows[self._key].T[:2]
        latest = stops - sum(not isinstance(item, Run) for item in others)
        if not others:
            yield np.arange(len(rows)), stops
        elif run.name in rows.columns:
            ends = starts + lengths(rows[run.name])
            yield where(ends <= latest), ends.compress(ends <= latest)
        elif isinstance(others[0], Run):
            yield from rows.branches(starts, latest + 1)
        else:
            yield from choose(sieve, rows, others[0], sieve.columns.children, starts, latest + 1)

    def _take_run(self, sieve: Sieve, rows: Rows, run: Run, ends: Numbers) -> Rows:
        stretches = rows[self._key]
        rows = rows.adding({self._key: _between(stretches, ends, stretches[:, 1])})
        if run.name is None:
            return rows
        taken = _between(stretches, stretches[:, 0], ends)
        if run.name in rows.columns:
            return rows.keep(_are_equal(sieve, rows[run.name], taken, rows.capacity))
        return rows.adding({run.name: taken})
