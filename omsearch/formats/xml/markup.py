"""A parsed file, which knows where in the text each of its elements starts."""

import re
from bisect import bisect
from functools import cached_property

from omsearch.formats.xml.elements import Element, MarkupError, name_of
from omsearch.formats.xml.level1 import HOLDERS
from omsearch.formats.xml.tags import scan_tags, start_offsets

STREAM = "end-of-file"  # The root put around a stream of objects. Parse errors quote this name.

_LAST_KNOWN_LINE = 65_534  # libxml2 counts in 16 bits, and guesses from there on.
_UP_TO_FORMULA = re.compile(rb"""<(?:[^<>"']|"[^"]*+"|'[^']*+')*?\s(?=formula\s*=)""")
_NEVER_CLOSED = {b"br", b"hr", b"img", b"input", b"wbr"}


class Markup:
    def __init__(self, root: Element, data: bytes, *, html: bool = False) -> None:
        self.root = root
        self.data = data
        self.html = html
        self._offsets: dict[str, dict[Element, int]] = {}

    def line(self, element: Element) -> int | None:
        """The line of an element's start tag or, in SBML Level 1, of its `formula` attribute."""
        line = element.sourceline or 0
        if name_of(element) in HOLDERS and (start := self.offset(element)) is not None:
            before = _UP_TO_FORMULA.match(self.data, start)
            return 1 + bisect(self._line_ends, before.end() if before else start)
        # libxml2 gives the line where a start tag ends, and OMOBJ tags often span several lines.
        is_doubtful = line > _LAST_KNOWN_LINE or name_of(element) == "OMOBJ"
        # In a long file, libxml2 may also give the line of the previous sibling.
        if is_doubtful or (element.getprevious() is not None and self._is_long):
            offset = self.offset(element)
            if offset is not None:
                return 1 + bisect(self._line_ends, offset)
        return line or None

    def offset(self, element: Element) -> int | None:
        """The element's offset in the text.

        Tags and elements of one name are paired in order. If their numbers differ, because an
        entity or the HTML parser added elements, the result is None.
        """
        name = name_of(element)
        if name not in self._offsets:
            elements = list(self.root.iter("{*}" + name))
            offsets = start_offsets(self.data, name, html=self.html)
            agree = len(elements) == len(offsets)
            self._offsets[name] = dict(zip(elements, offsets, strict=True)) if agree else {}
        return self._offsets[name].get(element)

    @cached_property
    def _is_long(self) -> bool:
        return self.data.count(b"\n") >= _LAST_KNOWN_LINE

    @cached_property
    def _line_ends(self) -> list[int]:
        return [found.start() for found in re.finditer(b"\n", self.data)]

    def check_closed(self, element: Element) -> None:
        """Refuse a formula in which an HTML parser had to guess where elements end."""
        offset = self.offset(element) if self.html else None
        if offset is None:
            return
        unclosed = []
        for tag in scan_tags(self.data, offset, html=True):
            if tag.name in _NEVER_CLOSED:
                continue
            if tag.opens:
                unclosed.append(tag.name)
            if tag.closes:
                if tag.name != unclosed[-1]:
                    break
                unclosed.pop()
            if not unclosed:
                return
        name = unclosed[-1].decode() if unclosed else name_of(element)
        raise MarkupError(f"<{name}> is not closed where it should be", element)
