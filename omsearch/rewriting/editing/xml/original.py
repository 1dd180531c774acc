"""The text of an XML file, and where in it each element and each part of a formula stands."""

import re
from typing import NamedTuple

from omsearch.errors import WriteError
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.markup import STREAM, Markup
from omsearch.formats.xml.reader import Reader
from omsearch.formats.xml.tags import scan_tags
from omsearch.objects import CD_BASE, OMObject, Reference
from omsearch.rewriting.editing.origins import WrittenPlaces
from omsearch.rewriting.editing.xml.inherited import Inherited

_LONGEST_INDENT = 1_000


class Span(NamedTuple):
    """The start tag is from `start` to `inside`, and the end tag from `closing` to `end`."""

    start: int
    inside: int
    closing: int
    end: int


class Original:
    def __init__(self, data: bytes, markup: Markup) -> None:
        self.data = data
        elements = [element for element in markup.root.iter() if element.tag != STREAM]
        spans = _spans(data)
        if len(spans) != len(elements):
            raise WriteError("some of its elements come from entities: write them out first")
        self.spans = dict(zip(elements, spans, strict=True))
        line_end = re.search(rb"\r\n?|\n", data)
        self.line_end = line_end[0] if line_end else b"\n"
        self._scopes: dict[Element, Inherited] = {}

    def start_tag(self, element: Element) -> bytes:
        return self.data[self.spans[element].start : self.spans[element].inside]

    def scope(self, element: Element | None) -> Inherited:
        """What holds inside an element, or with None outside them all."""
        if element is None or element.tag == STREAM:
            return Inherited({}, CD_BASE)
        if element not in self._scopes:
            outer = self.scope(parent := element.getparent())
            # lxml climbs to the root for each `nsmap`.
            declares = parent is None or b"xmlns" in self.start_tag(element)
            self._scopes[element] = Inherited(
                element.nsmap if declares else outer.namespaces,
                element.get("cdbase", "").strip() or outer.base,
            )
        return self._scopes[element]

    def gaps(self, element: Element) -> list[bytes]:
        """What stands before each child, and after the last: space, comments or prose."""
        own, children = self.spans[element], [self.spans[child] for child in element]
        starts = [own.inside, *(child.end for child in children)]
        ends = [*(child.start for child in children), own.closing]
        return [self.data[start:end] for start, end in zip(starts, ends, strict=True)]

    def layout(self, element: Element) -> bytes | None:
        """The indent for what takes the element's place. None if that belongs on one line."""
        is_compact = len(element) and name_of(element) != "cn" and self._indent(element[-1]) is None
        return None if is_compact else self._indent(element)

    def _indent(self, element: Element) -> bytes | None:
        """None if the element does not start a line."""
        start = self.spans[element].start
        return indent_after(self.data[max(0, start - _LONGEST_INDENT) : start]) if start else b""

    def step(self, element: Element) -> bytes:
        """By how much the file indents children, at this element or else above it."""
        for parent in (element, *element.iterancestors()):
            if len(parent) and parent in self.spans:
                outer, inner = self._indent(parent), self._indent(parent[-1])
                if outer is not None and inner is not None and inner.startswith(outer):
                    return inner[len(outer) :]
        return b"  "


def indent_after(text: bytes) -> bytes | None:
    before = text.rstrip(b" \t")
    return text[len(before) :] if before.endswith((b"\n", b"\r")) else None


def _spans(data: bytes) -> list[Span]:
    spans: list[Span] = []
    unclosed = []
    for tag in scan_tags(data):
        if tag.opens:
            unclosed.append(len(spans))
            spans.append(Span(tag.start, tag.end, tag.end, tag.end))
            if tag.closes:
                unclosed.pop()
        else:
            index = unclosed.pop()
            spans[index] = Span(spans[index].start, spans[index].inside, tag.start, tag.end)
    return spans


class Origin(NamedTuple):
    element: Element
    core: Element  # The element itself, or the one inside a wrapper such as `semantics` or `fn`.
    is_reference: bool = False  # To a target in the same file.


class Tracer(Reader):
    """A reader that notes the element of each part."""

    def __init__(self, root: Element, formulas: list[Element]) -> None:
        self.origins = WrittenPlaces[Origin]()
        super().__init__(root, formulas)

    def convert(self, element: Element) -> OMObject:
        obj = super().convert(element)
        name = name_of(element)
        if name in ("OMR", "share"):
            return self.origins.add(obj, Origin(element, element, type(obj) is not Reference))
        if obj not in self.origins:
            return self.origins.add(obj, Origin(element, element))
        if name != "OMOBJ":
            self.origins[obj] = self.origins[obj]._replace(element=element)
        return obj
