"""Counting the values of a name on the columns."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from omsearch.columns.arrays import Numbers, distinct, firsts, where
from omsearch.columns.parts import COMPOUND_HEAD, COUNTS, HEADS, KINDS, Columns, NumberedValue
from omsearch.columns.search import ColumnSearch, Sightings
from omsearch.corpus.index.segment import Segment
from omsearch.objects import Application
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared

_COMMONEST = 50  # From each segment, at most this many values are made into objects.


def ranked_values(
    pattern: Prepared, name: str, segments: Iterable[Segment]
) -> list[tuple[Value, int]]:
    """As `Engine.values`. The matcher is needed only to order ties that arise in one formula."""
    search, finder = ColumnSearch(pattern.tree, pattern.time_limit, name), pattern.finder([name])
    counts: Counter[Value] = Counter()
    first_hits: dict[Value, tuple[Segment, int]] = {}
    for segment in segments:
        seen = search.sightings(segment.written)
        hits, formulas = np.bincount(seen.indices), seen.formulas.compress(firsts(seen.indices))
        for index in formulas.argsort().tolist():
            pattern.time_limit.check()
            value = segment.written.value(seen.values[index])
            counts[value] += hits.item(index)
            first_hits.setdefault(value, (segment, formulas.item(index)))

    ranked = []
    for (count, (segment, number)), group in groupby(
        counts.most_common(), lambda item: (item[1], first_hits[item[0]])
    ):
        if len(tied := {value for value, _ in group}) > 1:
            in_order = finder.values(segment.formula(number), name)
            ranked += [(value, count) for value in in_order if value in tied]
        else:
            ranked.append((tied.pop(), count))
    return ranked


def common_values(columns: Columns, seen: Sightings, largest: int) -> Iterator[tuple[Value, int]]:
    if isinstance(seen.values[0], tuple):
        sizes = np.array([columns.sizes.take(np.array(run, int)).sum() for run in seen.values])
    else:
        sizes = columns.sizes.take(np.array(seen.values))
    hits = np.bincount(seen.indices) * (sizes <= largest)
    return ((columns.value(seen.values[n]), int(hits[n])) for n in _commonest(hits))


def common_shapes(columns: Columns, seen: Sightings) -> Iterator[tuple[Value, int]]:
    """Each shape as one of its values, with the number of hits that have any value of it."""
    _, examples, shapes = np.unique(
        _shapes(columns, seen.values), return_index=True, return_inverse=True
    )
    width = len(columns.roots)
    hits = np.bincount(distinct(shapes.take(seen.indices) * width + seen.formulas) // width)
    return ((columns.value(seen.values[examples[n]]), int(hits[n])) for n in _commonest(hits))


def _shapes(columns: Columns, values: list[NumberedValue]) -> Numbers:
    """A number for each value. Values with one number have the same outline."""
    if runs := [len(value) for value in values if isinstance(value, tuple)]:
        return np.array(runs)
    parts = np.array(values)
    found = parts.copy()  # A value that is like no other keeps its own number.
    for kind in columns.leaves.kinds():
        found[(parts >= kind.start) & (parts < kind.stop)] = kind.start
    compounds = where(parts >= columns.compounds.start)
    shapes = columns.shape_starts.searchsorted(parts.take(compounds), "right") - 1
    kinds, heads = np.divmod(columns.shapes.take(shapes) // COUNTS, HEADS)
    is_plain = (kinds == KINDS.index(Application)) & (heads != COMPOUND_HEAD)
    found[compounds.compress(is_plain)] = columns.shape_starts.take(shapes.compress(is_plain))
    return found


def _commonest(hits: Numbers) -> list[int]:
    return [n for n in np.argsort(-hits, kind="stable")[:_COMMONEST].tolist() if hits[n]]
