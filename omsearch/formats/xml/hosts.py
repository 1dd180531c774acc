"""Finding the formulas in any document."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lxml import etree

from omsearch.formats.xml import harvests, level1, openmath
from omsearch.formats.xml.elements import MATHML, Element, name_of, names_of
from omsearch.formats.xml.markup import STREAM
from omsearch.formats.xml.mathml import content
from omsearch.formats.xml.mathml.semantics import is_content
from omsearch.formats.xml.mathml.vocabulary import LAYOUT, PRESENTATION, words

_IN_MATHML = f"{{{MATHML}}}"
_ANYWHERE = words("math apply mrow") | openmath.RULES.keys()  # Looked for in any namespace.
_CANDIDATES = [f"{_IN_MATHML}*", *(f"{{*}}{name}" for name in _ANYWHERE | harvests.NAMES)]
_TOKENS = ("{*}ci", "{*}cn", "{*}csymbol", "{*}qvar")
_MATHML_NAMES = LAYOUT | content.RULES.keys()


class Found(NamedTuple):
    formulas: list[Element]
    presentation: list[Element]  # MathML that says only how a formula looks.


def find_formulas(root: Element) -> Found:
    """The outermost elements that stand for objects: in `math`, each expression by itself."""
    found = Found([], [])
    for element in _outermost(root):
        if expressions := _expressions(element):
            found.formulas.extend(expressions)
        elif _has_presentation(element):
            found.presentation.append(element)
    if holders := list(level1.find_holders(root)):
        found.formulas.extend(holders)
        found.formulas.sort(key=lambda element: element.sourceline or 0)
    return found


def _outermost(root: Element) -> Iterator[Element]:
    if name_of(root) in _MATHML_NAMES and _is_mathematics(root):
        yield root
        return
    walk = etree.iterwalk(root, events=("start",), tag=_CANDIDATES)
    for _, element in walk:
        if name_of(element) in harvests.NAMES:
            if (contents := harvests.contents(element)) is not None:
                walk.skip_subtree()
                yield from contents
        elif _is_mathematics(element):
            walk.skip_subtree()
            yield element


def _is_mathematics(element: Element) -> bool:
    if str(element.tag).startswith(_IN_MATHML) or name_of(element) in openmath.RULES:
        return True
    # Other vocabularies have a `list`, an `apply` or a `math` too, so go by what it holds.
    below = names_of(element.iterdescendants())
    if name_of(element) == "math":
        return not _MATHML_NAMES.isdisjoint(below)
    if next(element.iter(*_TOKENS), None) is not None:
        return element.find(".//{*}math") is None
    parent = element.getparent()
    return (parent is None or parent.tag == STREAM) and _MATHML_NAMES.issuperset(below)


def _expressions(outermost: Element) -> list[Element]:
    """The content in an element, also where layout such as `mstyle` is around it."""
    if name_of(outermost) == "mtext" and outermost.getparent() is not None:
        return [outermost]  # In a harvest, all that is left of a formula that was not understood.
    expressions = []
    pending = [outermost]
    while pending:
        element = pending.pop()
        name = name_of(element)
        if name not in LAYOUT or (name == "semantics" and is_content(element)):
            expressions.append(element)
        elif name == "semantics":
            inside = (part for part in element.iter() if name_of(part) != "semantics")
            pending += islice(inside, 1)
        elif name not in ("annotation", "annotation-xml", "mtext"):
            pending += element[::-1]
    # An unknown element is kept as odd content, unless it is part of a presentation.
    if not _MATHML_NAMES.issuperset(names_of(expressions)) and _has_presentation(outermost):
        return [element for element in expressions if is_content(element)]
    return expressions


def _has_presentation(element: Element) -> bool:
    return not PRESENTATION.isdisjoint(names_of(element.iter()))
