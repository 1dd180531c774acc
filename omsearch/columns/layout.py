"""From a draft to the arrays that `Columns` reads. A change here needs a new format version."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from omsearch.columns.arrays import Numbers, distinct, expand, firsts, offsets, where
from omsearch.columns.draft import Draft
from omsearch.columns.leaves import leaf_sections
from omsearch.columns.parts import COMPOUND_HEAD, COUNTS, HEADS, KINDS, Columns, descend
from omsearch.columns.sections import Section, Sections, pack
from omsearch.objects import OMObject

_NARROW = ("repeats", "formulas")


def columns_of(objects: Iterable[OMObject]) -> Columns:
    """Columns in memory, in which each object is a formula."""
    return Columns(Sections(pack(lay_out(Draft(objects)))))


def lay_out(draft: Draft, prefix: str = "") -> dict[str, Section]:
    words = sorted([key for key in draft.numbers if isinstance(key, bytes)][len(KINDS) :])
    arrays = _renumbered(draft, words)
    children, child_starts = arrays["children"], arrays["child_starts"]
    arrays |= _upward(children, child_starts)
    arrays |= _formula_lists(children, child_starts, arrays["roots"])
    # Repeats and formulas are never added to, so they can have the narrowest type.
    types = {name: np.min_scalar_type(arrays[name].max(initial=0)) for name in _NARROW}
    types["shapes"] = np.dtype(np.int64)
    narrowed = {prefix + name: a.astype(types.get(name, np.int32)) for name, a in arrays.items()}
    return narrowed | leaf_sections(words, prefix)


def _renumbered(draft: Draft, words: list[bytes]) -> dict[str, Numbers]:
    """The leaves in the order of their words, then the compounds in the order of their shapes."""
    keys = [key for key in draft.numbers if isinstance(key, tuple)]
    leaves = np.fromiter(map(draft.numbers.__getitem__, words), np.intp, len(words))
    compounds = np.array([n for key, n in draft.numbers.items() if isinstance(key, tuple)], np.intp)
    flat = np.fromiter(chain.from_iterable(keys), np.int64)
    bounds = offsets(np.fromiter(map(len, keys), np.int64, len(keys)))
    starts, stops = bounds[:-1] + 1, bounds[1:]

    final = np.full(len(draft.numbers), COMPOUND_HEAD, np.int64)
    final[leaves] = np.arange(len(leaves))
    shapes = (flat[starts - 1] * HEADS + final[flat[starts]]) * COUNTS + stops - starts
    order = shapes.argsort(kind="stable")
    final[compounds[order]] = np.arange(len(keys)) + len(leaves)
    shapes, starts, stops = shapes[order], starts[order], stops[order]
    new_shapes = where(firsts(shapes))
    return {
        "roots": final[np.array(draft.roots, np.intp)],
        "sizes": _sizes(draft)[np.concatenate([leaves, compounds[order]])],
        "shapes": shapes[new_shapes],
        "shape_starts": np.append(new_shapes, len(keys)) + len(leaves),
        "children": final[flat[expand(starts, stops)[1]]],
        "child_starts": np.concatenate([np.zeros_like(leaves), offsets(stops - starts)]),
    }


def _sizes(draft: Draft) -> Numbers:
    sizes: list[int] = []
    size_of = sizes.__getitem__
    for key in draft.numbers:  # A key's kind has size 1, which counts the compound itself.
        sizes.append(1 if isinstance(key, bytes) else sum(map(size_of, key)))
    return np.array(sizes)


def _upward(children: Numbers, child_starts: Numbers) -> dict[str, Numbers]:
    count = len(child_starts) - 1
    parents, edges = expand(child_starts[:-1], child_starts[1:])
    pairs = children * count + parents

    arguments = where(edges > child_starts[parents])
    arguments = arguments[pairs[arguments].argsort(kind="stable")]
    places = np.arange(len(arguments))
    repeats = np.zeros(len(children), np.intp)
    repeats[arguments] = places - np.maximum.accumulate(places * firsts(pairs[arguments]))

    parents, parent_starts = _lists(pairs, count, count)
    return {"repeats": repeats, "parents": parents, "parent_starts": parent_starts}


def _formula_lists(children: Numbers, child_starts: Numbers, roots: Numbers) -> dict[str, Numbers]:
    count = len(roots)
    formulas, parts = descend(children, child_starts, roots)
    pairs = np.concatenate([parts * count + formulas, roots * count + np.arange(count)])
    formulas, formula_starts = _lists(pairs, count, len(child_starts) - 1)
    return {"formulas": formulas, "formula_starts": formula_starts}


def _lists(pairs: Numbers, width: int, parts: int) -> tuple[Numbers, Numbers]:
    """From the numbers `part * width + item`, the sorted items of each part, and their starts."""
    owners, items = np.divmod(distinct(pairs), max(width, 1))
    return items, offsets(np.bincount(owners, minlength=parts))
