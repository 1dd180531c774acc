"""Tests such as `is_number` and `named`, on many parts at once."""

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, ranked, within
from omsearch.columns.leaves import Leaves
from omsearch.objects import Float, Integer, Leaf, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.glance import glance_for
from omsearch.time_limit import TimeLimit

_AT_ONCE = 1_000  # Leaves between two looks at the clock.
_KINDS: dict[type, tuple[type[Leaf], ...]] = {
    tree.Between: (Integer, Float),
    tree.InCD: (Symbol,),
    tree.Named: (Variable,),
}


def tested_leaves(leaves: Leaves, test: tree.LeafTest) -> list[range]:
    """The leaves of the kinds that can pass, in ascending order."""
    kinds = test.kinds if isinstance(test, tree.OfKind) else _KINDS[type(test)]
    return sorted(map(leaves.of_kind, kinds), key=lambda span: span.start)


def passing_leaves(
    leaves: Leaves, test: tree.LeafTest, parts: Numbers, time_limit: TimeLimit
) -> Mask:
    """A leaf's number tells its kind. Any other test runs in Python, once for each leaf."""
    fits: Mask = np.logical_or.reduce([within(parts, span) for span in tested_leaves(leaves, test)])
    if isinstance(test, tree.OfKind):
        return fits
    numbers, places = ranked(parts.compress(fits))
    verdicts: list[bool] = []
    for start in range(0, len(numbers), _AT_ONCE):
        time_limit.check()
        some = numbers[start : start + _AT_ONCE].tolist()
        if isinstance(test, tree.Named):
            with time_limit.interrupting():
                verdicts += map(bool, map(test.regex.compiled.search, leaves.variable_names(some)))
        else:
            verdicts += map(glance_for(test, []), map(leaves.leaf, some))
    fits[fits] = np.array(verdicts, bool).take(places)
    return fits
