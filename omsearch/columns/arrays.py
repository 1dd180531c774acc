"""Operations on arrays of numbers, free of anything to do with formulas."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]  # Of any integer type: stored arrays are narrower than computed ones.
Mask = NDArray[np.bool_]

NONE: Numbers = np.empty(0, np.intp)


def where(mask: Mask) -> Numbers:
    return mask.nonzero()[0]


def mask_of(numbers: Numbers, length: int) -> Mask:
    mask = np.zeros(length, bool)
    mask[numbers] = True
    return mask


def within(numbers: Numbers, span: range) -> Mask:
    return (numbers >= span.start) & (numbers < span.stop)


def expand(starts: Numbers, stops: Numbers) -> tuple[Numbers, Numbers]:
    """Two arrays: for every number in the ranges, the index of its range, and the number.

    The ranges [5, 7) and [2, 3) give the owners 0, 0, 1 and the numbers 5, 6, 2.
    """
    counts = stops - starts
    owners = np.arange(len(counts)).repeat(counts)
    return owners, (stops - counts.cumsum()).take(owners) + np.arange(len(owners))


def firsts(numbers: Numbers) -> Mask:
    """Which numbers differ from the one before."""
    mask = np.ones(len(numbers), bool)
    mask[1:] = numbers[1:] != numbers[:-1]
    return mask


def distinct(numbers: Numbers) -> Numbers:
    """The numbers in order, each once. This is several times faster than `np.unique`."""
    if not (numbers[1:] >= numbers[:-1]).all():
        numbers = np.sort(numbers)
    return numbers.compress(firsts(numbers))


def ranked(numbers: Numbers) -> tuple[Numbers, Numbers]:
    """The distinct numbers in order, and for each given number its place among them."""
    if (numbers[1:] > numbers[:-1]).all():
        return numbers, np.arange(len(numbers))
    order = numbers.argsort()
    ordered = numbers.take(order)
    is_new = firsts(ordered)
    places = np.empty(len(numbers), np.intp)
    places[order] = is_new.cumsum() - 1
    return ordered.compress(is_new), places


def distinct_rows(columns: Iterable[Numbers]) -> Numbers:
    """The index of one row for each combination of values, sorted by the first column."""
    keys = _row_keys(columns, 1)
    order = keys.argsort()
    return order.compress(firsts(keys.take(order)))


def grouped(columns: Iterable[Numbers], length: int) -> tuple[Numbers, Numbers]:
    """The index of one row for each combination of values, and each row's place among those."""
    keys = _row_keys(columns, length)
    if keys.max(initial=0) < length:  # Few combinations are quicker to mark than to sort.
        groups = (mask_of(keys, length).cumsum() - 1).take(keys)
    else:
        _, groups = ranked(keys)
    examples = np.empty(groups.max(initial=-1) + 1, np.intp)
    examples[groups] = np.arange(length)
    return examples, groups


def _row_keys(columns: Iterable[Numbers], length: int) -> Numbers:
    """One number for each row, which sorts as the row does."""
    keys, bound = np.zeros(length, np.int64), 1
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if bound * width >= 2**63:
            values, keys = ranked(keys)
            bound = len(values)
        keys, bound = keys * width + column, bound * width
    return keys


def batches(weights: Numbers, limit: int) -> Iterator[slice]:
    """Consecutive slices that each weigh at most `limit`, or hold only one item with a weight."""
    ends = weights.cumsum()
    start = 0
    while start < len(ends):
        reach = max(ends[start] - weights[start] + limit, ends[start])
        stop = int(ends.searchsorted(reach, "right"))
        yield slice(start, stop)
        start = stop


def offsets(counts: Numbers) -> Numbers:
    """Where each of some lists starts if they are laid end to end, and where the last one stops."""
    return np.concatenate([[0], counts.cumsum()])
