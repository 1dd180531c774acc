"""Turn an `any_of` into a UNION, if each branch can then start from a rarer triple.

`..+(.|(sum, product))` then goes up from each symbol, not down from every node. Preserves the
values of the selected variable.
"""

from collections.abc import Callable

from omsearch.sparql.algebra import Either, Group, distribute
from omsearch.sparql.passes.order import Plan

_CHEAP = 200  # A plan with fewer lookups runs faster than another could be found.
_MOST_BRANCHES = 64
_MOST_STEPS_PLANNED = 2_000


def split_alternatives(branches: list[Group], plan: Callable[[Group], Plan]) -> list[Plan]:
    waiting = [(branch, plan(branch)) for branch in branches]
    done: list[Plan] = []
    budget = _MOST_STEPS_PLANNED
    while waiting:
        steps, whole = waiting.pop(0)
        best, least = [], whole.estimate.cost
        for either in steps if least > _CHEAP else ():
            room = _MOST_BRANCHES - len(waiting) - len(done)
            if isinstance(either, Either) and len(either.branches) <= room and budget > 0:
                budget -= len(either.branches) * len(steps)
                split = [(branch, plan(branch)) for branch in distribute(steps, either)]
                if (cost := sum(each.estimate.cost for _, each in split)) < least:
                    best, least = split, cost
        waiting[:0] = best
        done += [] if best else [whole]
    return done
