"""The shapes of whole formulas, from the keys that a segment stores."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial

from omsearch.corpus.index.moving import respelt
from omsearch.corpus.index.segment import Segment
from omsearch.corpus.shapes.grouping import Example, Grouping, Location, Member
from omsearch.errors import ReadError


def stored_members(
    grouping: Grouping, segment: Segment, numbers: Iterable[int], renamed: Mapping[str, str]
) -> Iterator[Member | ReadError]:
    """A formula is built as an object only if it is shown as an example."""
    search = grouping.search
    forms = segment.normal_forms(search.time_limit)
    spelt = cache(partial(respelt, renamed=renamed))

    def example(number: int) -> Example:
        hit = segment.formula(number)
        return grouping.example(hit, hit.object, forms.columns.part(forms.columns.roots[number]))

    keys = {number: forms.shape_key(number) for number in numbers}
    if grouping.wanted:
        keys = {number: key for number, key in keys.items() if key in (None, grouping.wanted)}
    notes = json.loads(b"[%b]" % b",".join(map(segment.note, keys)))  # Quicker than one by one.
    search.time_limit.check()
    for (number, key), (source, line, label, *_) in zip(keys.items(), notes, strict=True):
        if key:
            yield Member(key, Location(spelt(source), line, label), partial(example, number))
        else:
            yield from grouping.members([segment.formula(number)._replace(source=spelt(source))])
