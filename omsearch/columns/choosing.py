"""Letting each row choose, in every possible way, one of some parts that fits a pattern."""

from collections.abc import Iterator

import numpy as np

from omsearch.columns.anchors import Anchor, find_anchor
from omsearch.columns.arrays import Numbers, expand
from omsearch.columns.rows import Rows
from omsearch.columns.sieve import Sieve
from omsearch.patterns.tree import Pattern

_NARROW = 12  # Options for each row. With no more than this, trying them all beats sorting them.


def choose(
    sieve: Sieve, rows: Rows, pattern: Pattern, pool: Numbers, starts: Numbers, stops: Numbers
) -> Iterator[tuple[Numbers, Numbers]]:
    """Row n may choose from `pool[starts[n]:stops[n]]`, among the parts that pass the sieve.

    The choices come in chunks. A chunk has the indices of rows, and the places that they chose.
    """
    anchor = find_anchor(sieve.plan, pattern, rows.columns)
    if (stops - starts).sum() > _NARROW * len(rows):
        yield from _by_lookup(sieve, rows, pattern, anchor, pool, starts, stops)
        return
    for owners, places in rows.branches(starts, stops):
        if not sieve.plan.facts(pattern).is_blank:
            fits = sieve.test(pattern, pool.take(places))
            owners, places = owners.compress(fits), places.compress(fits)
        if anchor:
            fits = anchor.values(sieve.columns, pool.take(places)) == rows[anchor.name].take(owners)
            owners, places = owners.compress(fits), places.compress(fits)
        yield owners, places


def _by_lookup(
    sieve: Sieve,
    rows: Rows,
    pattern: Pattern,
    anchor: Anchor | None,
    pool: Numbers,
    starts: Numbers,
    stops: Numbers,
) -> Iterator[tuple[Numbers, Numbers]]:
    """Test each place once, and sort the places by what stands at the anchor.

    A row then looks its value up. So finding two equal terms in a long sum is not quadratic.
    """
    keys = _union(starts, stops)
    keys = keys.compress(sieve.test(pattern, pool.take(keys)))
    if anchor:
        width = np.int64(len(pool))
        keys = np.sort(anchor.values(sieve.columns, pool.take(keys)) * width + keys)
        starts, stops = (rows[anchor.name] * width + each for each in (starts, stops))
    for owners, found in rows.branches(keys.searchsorted(starts), keys.searchsorted(stops)):
        yield owners, keys.take(found) % len(pool)


def _union(starts: Numbers, stops: Numbers) -> Numbers:
    """The numbers that are in any of the ranges, in ascending order."""
    order = starts.argsort()
    starts, stops = starts.take(order), np.maximum.accumulate(stops.take(order))
    starts[1:] = np.maximum(starts[1:], stops[:-1])
    return expand(starts, stops)[1]
