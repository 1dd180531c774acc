"""What is left to do for a partial match. The solver takes one step on one goal at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Protocol, TypeVar

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, batches, distinct, firsts, where
from omsearch.columns.choosing import choose
from omsearch.columns.parts import descend
from omsearch.columns.plan import NO_NAMES
from omsearch.columns.rows import Rows
from omsearch.columns.sieve import Sieve
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run

T = TypeVar("T")

Step = tuple[Rows, list["Goal"]]
"""Rows, and the goals that they have yet to reach."""


class Solving(Protocol):
    """What a goal needs of the solver."""

    sieve: Sieve

    def enter(self, rows: Rows, pattern: Pattern, parts: Numbers) -> Step: ...

    def matches(self, rows: Rows, pattern: Pattern, parts: Numbers) -> Mask: ...

    def can_reach(self, rows: Rows, goals: list["Goal"]) -> Mask: ...


class Cost(IntEnum):
    """How far a step may multiply the rows. The cheapest step is taken first."""

    NO_CHOICE = 0
    CHECK = 1
    ALTERNATIVES = 2
    GUIDED_CHOICE = 3  # Among arguments, by a pattern that has a bound name.
    FREE_CHOICE = 4
    SPLIT = 5
    DESCENT = 6


class Goal(ABC):
    """Its state is in columns of the rows, under `keys`."""

    def __init__(
        self, sieve: Sieve, items: Iterable[Pattern | Run], keys: tuple[Hashable, ...]
    ) -> None:
        facts = [sieve.plan.facts(item) for item in items]
        self.names = NO_NAMES.union(*[each.names for each in facts])
        self.binds = NO_NAMES.union(*[each.binds for each in facts])
        self.keys = keys

    @abstractmethod
    def cost(self, rows: Rows) -> Cost: ...

    @abstractmethod
    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]: ...


class _AtPart(Goal):
    """A pattern, to be matched at or around the part in the column `key`."""

    def __init__(self, sieve: Sieve, pattern: Pattern, key: Hashable) -> None:
        super().__init__(sieve, [pattern], (key,))
        self.pattern = pattern
        self.key = key


class Alternatives(_AtPart):
    """An `AnyOf`."""

    def cost(self, rows: Rows) -> Cost:
        return Cost.ALTERNATIVES

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        assert isinstance(self.pattern, tree.AnyOf)
        for option in self.pattern.patterns:
            fitting = rows.keep(solver.sieve.test(option, rows[self.key]))
            yield solver.enter(fitting, option, fitting[self.key])


class Exclusion(_AtPart):
    """A `NoneOf`. The solver holds it back while another goal may still bind one of its names."""

    def cost(self, rows: Rows) -> Cost:
        return Cost.CHECK

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        assert isinstance(self.pattern, tree.NoneOf)
        yield rows.keep(~solver.matches(rows, self.pattern.patterns[0], rows[self.key])), []


class SomeArgument(_AtPart):
    """One pattern of an `Including`."""

    def cost(self, rows: Rows) -> Cost:
        return Cost.FREE_CHOICE if self.names.isdisjoint(rows.columns) else Cost.GUIDED_CHOICE

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        columns = solver.sieve.columns
        edges = columns.arguments(rows[self.key])
        return _entering(solver, rows, self.pattern, columns.children, *edges)


class SomeDescendant(_AtPart):
    """A `Descendant` or `SelfOrDescendant`."""

    def cost(self, rows: Rows) -> Cost:
        return Cost.DESCENT

    def steps(self, solver: Solving, rows: Rows) -> Iterator[Step]:
        assert isinstance(self.pattern, tree.Combinator)
        sieve, [inner] = solver.sieve, self.pattern.patterns
        tops = rows[self.key]
        for some in batches(sieve.columns.sizes.take(tops) * firsts(tops), rows.capacity):
            is_new = firsts(tops[some])  # Rows that follow one another often share their top.
            pool, starts = self._pool(sieve, inner, tops[some].compress(is_new))
            top = is_new.cumsum()
            ranges = starts.take(top - 1), starts.take(top)
            yield from _entering(solver, rows.slice(some), inner, pool, *ranges)

    def _pool(self, sieve: Sieve, inner: Pattern, tops: Numbers) -> tuple[Numbers, Numbers]:
        """The distinct parts in each top that pass the sieve, and where those of each top start."""
        columns = sieve.columns
        owners, parts = descend(columns.children, columns.child_starts, tops)
        if isinstance(self.pattern, tree.SelfOrDescendant):
            owners, parts = np.append(owners, np.arange(len(tops))), np.append(parts, tops)
        passed, width = where(sieve.test(inner, parts)), np.int64(columns.compounds.stop)
        pairs = distinct(owners.take(passed) * width + parts.take(passed))
        return pairs % width, pairs.searchsorted(np.arange(len(tops) + 1) * width)


def _entering(
    solver: Solving, rows: Rows, pattern: Pattern, pool: Numbers, starts: Numbers, stops: Numbers
) -> Iterator[Step]:
    for owners, places in choose(solver.sieve, rows, pattern, pool, starts, stops):
        yield solver.enter(rows.take(owners), pattern, pool.take(places))


def followed_by(step: Step, goals: Sequence[Goal]) -> Step:
    return step[0], [*step[1], *goals]


def independent(
    items: Sequence[T], names: Callable[[T], frozenset[str]], rows: Rows
) -> list[list[T]]:
    """The items in groups, such that no two groups share a name that is unbound in the rows."""
    groups, left = [], list(items)
    while left:
        group = [left.pop(0)]
        for member in group:
            unbound = names(member).difference(rows.columns)
            group += [item for item in left if not unbound.isdisjoint(names(item))]
            left = [item for item in left if unbound.isdisjoint(names(item))]
        groups.append(group)
    return groups
