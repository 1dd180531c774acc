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
    """Without a condition, a formula is built as an object only if it is shown as an example."""
    search = grouping.search
    forms, finder = segment.normal_forms(search.time_limit), search.finder()
    spelt = cache(partial(respelt, renamed=renamed))

    def example(number: int) -> Example:
        hit = segment.formula(number)
        return grouping.example(hit, hit.object, forms.columns.part(forms.columns.roots[number]))

    for number in numbers:
        search.time_limit.check()
        key = forms.shape_key(number)
        if key and grouping.wanted not in (None, key):
            continue
        if search.condition and not finder.admits(segment.formula(number)):
            continue
        source, line, label, *_ = json.loads(segment.note(number))
        if key:
            yield Member(key, Location(spelt(source), line, label), partial(example, number))
        else:
            yield from grouping.members([segment.formula(number)._replace(source=spelt(source))])
