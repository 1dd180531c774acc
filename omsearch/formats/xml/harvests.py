"""The harvests and queries of MathWebSearch, in which each `expr` is one formula."""

from omsearch.formats.xml.elements import Element, name_of

NAMES = frozenset(["expr", "data"])

_NAMESPACES = ("{http://search.mathweb.org/ns}", "{http://www.mathweb.org/mws/ns}")


def contents(element: Element) -> list[Element] | None:
    """The mathematics in an `expr` or a `data`. None if it is to be searched like any element.

    Whatever an `expr` holds is mathematics, even a lone `csymbol` with no namespace. A `data` only
    repeats a formula for display.
    """
    parent = element.getparent()
    is_in_harvest = parent is not None and name_of(parent) == "harvest"
    if not is_in_harvest and not str(element.tag).startswith(_NAMESPACES):
        return None
    if name_of(element) == "data":
        exprs = iter(()) if parent is None else parent.iterchildren("{*}expr", reversed=True)
        return None if next(exprs, None) is None else []
    content = element.find("{*}content")
    holder = element if content is None else content
    return [child for child in holder if name_of(child) != "data"] or None
