"""References (`OMR`, `share`) and the elements of the same document that they stand for."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from omsearch.errors import LimitError, OmsearchError
from omsearch.formats.xml.elements import Element, MarkupError, name_of
from omsearch.limits import MAX_PARTS
from omsearch.objects import OMObject

_ID_ATTRIBUTES = ("id", "{http://www.w3.org/XML/1998/namespace}id")
_CHARACTERS_PER_PART = 100  # So that a long string weighs more than a short one.
_LINKS_SHOWN = 8


def href_of(reference: Element) -> str | None:
    return reference.get("href", reference.get("src"))


class References:
    def __init__(self, root: Element, formulas: list[Element]) -> None:
        self.shared: dict[Element, OMObject | OmsearchError] = {}  # What each target converts to.
        has_any = any(True for _ in _references_in(root))
        self._targets = _find_targets(formulas) if has_any else {}
        self._weights: dict[Element, int] = {}  # In parts, with references expanded.
        self._spare = MAX_PARTS

    def convert_targets(self, convert: Callable[[Element], OMObject]) -> None:
        """Convert each target once, after those it needs, so that no reference has to recurse."""
        targets = dict.fromkeys(self._targets.values())
        for element in self._in_order(targets):
            if element in targets:
                try:
                    self.shared[element] = convert(element)
                except (MarkupError, LimitError) as error:
                    self.shared[element] = error

    def follow(self, reference: Element) -> Element | None:
        """The target of a reference, or None. Its size is charged to the file's limit."""
        target = self._targets.get(reference)
        if target is not None and isinstance(self.shared[target], OMObject):
            if self._weights[target] > self._spare:
                raise LimitError(f"the file's references expand to more than {MAX_PARTS:,} parts")
            self._spare -= self._weights[target]
        return target

    def _needs(self, element: Element) -> list[Element]:
        return [self._targets[element]] if element in self._targets else list(element)

    def _in_order(self, starts: Iterable[Element]) -> Iterator[Element]:
        """Each element after its children and targets. This also weighs them, and finds cycles."""
        path: list[Element] = []
        positions: dict[Element, int] = {}
        pending = [iter(starts)]
        while True:
            element = next(pending[-1], None)
            if element is None:
                if not path:
                    return
                pending.pop()
                self._weigh(path[-1])
                yield path.pop()
            elif element not in positions:
                positions[element] = len(path)
                path.append(element)
                pending.append(iter(self._needs(element)))
            elif element not in self._weights and element not in self.shared:
                cycle = (path[index] for index in range(positions[element], len(path)))
                self.shared[element] = self._cycle_error(cycle)

    def _weigh(self, element: Element) -> None:
        characters = sum(len(text) for text in (element.text or "", *element.values()))
        weight = 0 if element in self._targets else 1 + characters // _CHARACTERS_PER_PART
        weight += sum(self._weights.get(needed, 0) for needed in self._needs(element))
        self._weights[element] = min(weight, MAX_PARTS + 1)

    def _cycle_error(self, cycle: Iterator[Element]) -> MarkupError:
        links = list(islice((link for link in cycle if link in self._targets), _LINKS_SHOWN))
        names = [str(href_of(link)) for link in links]
        names.append(names[0] if len(names) < _LINKS_SHOWN else "...")
        return MarkupError(f"references form a cycle: {' -> '.join(names)}", links[0])


def _references_in(element: Element) -> Iterator[Element]:
    return element.iter("{*}OMR", "{*}share")


def _find_targets(formulas: list[Element]) -> dict[Element, Element]:
    """Real files repeat ids, so the same formula is searched first, then the whole document."""
    own_ids = [_ids_in(formula) for formula in formulas]
    all_ids = {href: element for ids in reversed(own_ids) for href, element in ids.items()}
    targets = {}
    for formula, ids in zip(formulas, own_ids, strict=True):
        for reference in _references_in(formula):
            href = (href_of(reference) or "").strip()
            if href in all_ids:
                targets[reference] = ids.get(href, all_ids[href])
    return targets


def _ids_in(formula: Element) -> dict[str, Element]:
    ids: dict[str, Element] = {}
    for element in formula.iter():
        for href in _hrefs_to(element):
            ids.setdefault(href, element)
    parent = formula.getparent()
    if parent is not None and name_of(parent) == "math" and parent[0] is parent[-1]:
        ids.update(dict.fromkeys(_hrefs_to(parent), formula))
    return ids


def _hrefs_to(element: Element) -> list[str]:
    return [f"#{name}" for attribute in _ID_ATTRIBUTES if (name := element.get(attribute))]
