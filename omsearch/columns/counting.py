"""Ruling out a match in any order by counting, before any argument is tried.

`.~(?a, ?a, ?b, ?b, ??)` needs two pairs of equal arguments, and `.~(?a * ?, ?a * ?, ??)` needs a
pair of products with the same first factor. If a sum has one pair too few, trying would find that
out only after every choice of the other pairs.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from omsearch.columns.anchors import Anchor, find_anchor
from omsearch.columns.arrays import Mask, Numbers, batches, expand, ranked
from omsearch.columns.rows import CHUNK
from omsearch.columns.sieve import Sieve
from omsearch.patterns.tree import Pattern


def has_enough_alike(sieve: Sieve, patterns: Sequence[Pattern], compounds: Numbers) -> Mask:
    """False for a compound with too few pairs, triples and so on. True promises no match."""
    by_path: dict[tuple[int, ...], list[tuple[Anchor, Pattern]]] = defaultdict(list)
    for pattern in patterns:
        if anchor := find_anchor(sieve.plan, pattern, sieve.plan.names(pattern)):
            by_path[anchor.path].append((anchor, pattern))

    compounds, places = ranked(compounds)
    starts, stops = sieve.columns.arguments(compounds)
    possible = np.ones(len(compounds), bool)
    for anchored in by_path.values():
        needs = Counter(anchor for anchor, _ in anchored)
        if not (sizes := set(needs.values()) - {1}):
            continue
        for some in batches(stops - starts, CHUNK):
            sieve.time_limit.check()
            owners, counts = _alike(sieve, anchored, starts[some], stops[some])
            for size in sizes:
                found = np.bincount(owners, counts // size, some.stop - some.start)
                possible[some] &= found >= sum(need // size for need in needs.values())
    return possible.take(places)


def _alike(
    sieve: Sieve, anchored: Sequence[tuple[Anchor, Pattern]], starts: Numbers, stops: Numbers
) -> tuple[Numbers, Numbers]:
    """For each set of arguments that agree at the anchors' path, its compound and its size."""
    columns, width = sieve.columns, np.int64(sieve.columns.compounds.stop)
    owners, edges = expand(starts, stops)
    parts = columns.children.take(edges)
    fits = np.logical_or.reduce([sieve.test(pattern, parts) for _, pattern in anchored])
    values = anchored[0][0].values(columns, parts.compress(fits))
    keys, counts = np.unique(owners.compress(fits) * width + values, return_counts=True)
    return keys // width, counts
