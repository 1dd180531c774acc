"""Which box shows which part of the formula, for highlighting and for clicks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from html import escape

from omsearch.objects import PartPath
from omsearch.render.boxes import Box, Part


def attributes_of(layout: Part, marks: Mapping[PartPath, str], with_paths: bool) -> dict[Box, str]:
    """The `class` and `data-path` attributes of the parts that have them, as markup."""
    attributes: dict[Box, str] = defaultdict(str)
    for part, names in _classes(layout, marks).items():
        attributes[part] += f' class="{escape(" ".join(names))}"'
    if with_paths:
        for part, outer in _parts(layout):
            if not part.is_sign:  # A click on + is meant for the sum.
                attributes[part] += f' data-path="{".".join(map(str, outer + part.paths[0]))}"'
    return attributes


def _classes(layout: Part, marks: Mapping[PartPath, str]) -> Mapping[Part, Mapping[str, None]]:
    """A part that its parent's template absorbs is shown by what is drawn of it, or around it."""
    shown_by: dict[PartPath, list[Part]] = defaultdict(list, {(): [layout]})
    for part, outer in _parts(layout) if marks else ():
        for path in part.paths:
            for length in range(1, len(path) + 1):
                shown_by[outer + path[:length]].append(part)
    classes: dict[Part, dict[str, None]] = defaultdict(dict)
    for path, names in marks.items():
        while path not in shown_by:
            path = path[:-1]
        for part in shown_by[path]:
            classes[part] |= dict.fromkeys(names.split())
    return classes


def _parts(layout: Part) -> Iterator[tuple[Part, PartPath]]:
    """Each Part once, with the path of the Part around it."""
    seen: set[Box] = set()
    pending: list[tuple[Box, PartPath]] = [(layout, ())]
    while pending:
        box, path = pending.pop()
        if isinstance(box, Part):
            if box in seen:
                continue
            seen.add(box)
            yield box, path
            path += box.paths[0]
        pending += [(item, path) for item in box.items]
