"""Helpers for lxml's elements, shared by the XML readers."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import TypeAlias

from lxml import etree

from omsearch.errors import OmsearchError

Element: TypeAlias = etree._Element

MATHML = "http://www.w3.org/1998/Math/MathML"
OPENMATH = "http://www.openmath.org/OpenMath"

MAX_ELEMENT_DEPTH = 2_048  # Built into libxml2.

_TAG = attrgetter("tag")


class MarkupError(OmsearchError):
    """An element that cannot be read. Its formula is left out, and the rest of the file is read."""

    def __init__(self, reason: str, element: Element) -> None:
        super().__init__(reason)
        self.element = element


def name_of(element: Element) -> str:
    """Files leave namespaces out or get them wrong, so elements go by their local names."""
    return local_name(element.tag)  # type: ignore[arg-type]


def names_of(elements: Iterable[Element]) -> Iterator[str]:
    return map(local_name, map(_TAG, elements))


@lru_cache(maxsize=1024)
def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def text_of(element: Element) -> str:
    return "".join(element.itertext())
