"""Letting each row choose, in every possible way, one of some parts that fits a pattern."""

from collections.abc import Iterator

import numpy as np

from omsearch.columns.arrays import Numbers, expand
from omsearch.columns.plan import split_at_runs
from omsearch.columns.rows import Rows
from omsearch.columns.sieve import Sieve
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern

_NARROW = 12  # With up to so many options for each row, trying them all beats sorting them.

Anchor = tuple[str, tuple[int, ...]]
"""A name that is bound already, and the positions that lead to it from the top of a pattern."""


def choose(
    sieve: Sieve, rows: Rows, pattern: Pattern, pool: Numbers, starts: Numbers, stops: Numbers
) -> Iterator[tuple[Numbers, Numbers]]:
    """Chunks of rows' indices, each with a place in its range of `pool` that passes the sieve."""
    anchor = _anchor(sieve, pattern, rows)
    if (stops - starts).sum() > _NARROW * len(rows):
        yield from _by_lookup(sieve, rows, pattern, anchor, pool, starts, stops)
        return
    for owners, places in rows.branches(starts, stops):
        if not sieve.plan.facts(pattern).is_blank:
            fits = sieve.test(pattern, pool.take(places))
            owners, places = owners.compress(fits), places.compress(fits)
        if anchor:
            fits = _follow(sieve, anchor, pool.take(places)) == rows[anchor[0]].take(owners)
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
        keys = np.sort(_follow(sieve, anchor, pool.take(keys)) * width + keys)
        starts, stops = (rows[anchor[0]] * width + each for each in (starts, stops))
    for owners, found in rows.branches(keys.searchsorted(starts), keys.searchsorted(stops)):
        yield owners, keys.take(found) % len(pool)


def _union(starts: Numbers, stops: Numbers) -> Numbers:
    """The numbers that are in any of the ranges, in ascending order."""
    order = starts.argsort()
    starts, stops = starts.take(order), np.maximum.accumulate(stops.take(order))
    starts[1:] = np.maximum(starts[1:], stops[:-1])
    return expand(starts, stops)[1]


def _anchor(sieve: Sieve, pattern: Pattern, rows: Rows) -> Anchor | None:
    pending: list[tuple[Pattern, tuple[int, ...]]] = [(pattern, ())]
    for node, path in pending:
        match node:
            case _ if sieve.plan.names(node).isdisjoint(rows.columns):
                pass
            case tree.Bind(name, _) if name in rows.columns:
                return name, path
            case tree.Bind(_, inner):
                pending.append((inner, path))
            case tree.AllOf(patterns):
                pending += [(each, path) for each in patterns]
            case tree.Structure(_, head, rest):
                front, _, back = split_at_runs(rest)
                placed = [*enumerate([head, *front]), *enumerate(back, -len(back))]
                pending += [(each, (*path, position)) for position, each in placed]
    return None


def _follow(sieve: Sieve, anchor: Anchor, parts: Numbers) -> Numbers:
    for position in anchor[1]:
        parts = sieve.columns.child(parts, position)
    return parts
