"""Whether each of some patterns can take an argument of its own, for many compounds at once."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, where
from omsearch.patterns.backtracking import assign
from omsearch.time_limit import TimeLimit

_FEW = 5  # With at most this many different patterns, every subset of them is tested.


def assignable(
    count: int, owners: Numbers, demands: Sequence[tuple[Mask, int]], time_limit: TimeLimit
) -> Mask:
    """Which of `count` compounds can meet all demands.

    `owners` gives each argument's compound, in ascending order. A demand is the arguments that
    fit a pattern, and how many of them it needs. By Hall's theorem, the demands can be met if
    each subset of them has enough arguments between its members.
    """
    possible = np.ones(count, bool)
    sizes = range(1, len(demands) + 1) if len(demands) <= _FEW else (1, len(demands))
    for size in sizes:
        for subset in combinations(demands, size):
            fitting = np.logical_or.reduce([fits for fits, _ in subset])
            needed = sum(number for _, number in subset)
            possible &= np.bincount(owners.compress(fitting), minlength=count) >= needed
    if len(demands) > _FEW:
        total = sum(number for _, number in demands)
        for compound in where(possible).tolist():
            time_limit.check()
            start, stop = owners.searchsorted([compound, compound + 1])
            # A pattern with as many options as there are patterns always finds one that is free.
            options = [[where(fits[start:stop])[:total].tolist()] * n for fits, n in demands]
            possible[compound] = assign([each for same in options for each in same]) is not None
    return possible
