"""The type of a rule, which converts one kind of element, and the reader as rules see it."""

from collections.abc import Callable
from typing import Protocol

from omsearch.formats.xml.elements import Element
from omsearch.objects import OMObject, Symbol


class Converter(Protocol):
    def convert(self, element: Element) -> OMObject: ...

    def reference(self, element: Element) -> OMObject: ...

    def symbol(self, element: Element, cd: str, name: str) -> Symbol: ...

    def warn(self, reason: str, element: Element) -> None: ...


ElementRule = Callable[[Converter, Element], OMObject]
