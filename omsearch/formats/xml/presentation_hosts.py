"""The formulas of an XML or HTML document that have only a look: where they are, and whose."""

from collections.abc import Iterator
from heapq import merge
from itertools import islice

from omsearch.documents import Document, Formula
from omsearch.errors import LimitError, ReadError
from omsearch.formats.xml.elements import Element, MarkupError, name_of, text_of
from omsearch.formats.xml.labels import label_of
from omsearch.formats.xml.markup import Markup
from omsearch.formats.xml.mathml.vocabulary import words
from omsearch.formats.xml.presentation import read_presentation

# In a model or a content dictionary, Presentation MathML is only part of the prose.
_HOLDERS_OF_PROSE = ("{*}sbml", "{*}CD", "{*}sedML")
_CELLML = "{http://www.cellml.org/cellml/"
_HEADINGS = [f"{{*}}h{level}" for level in range(1, 7)]
_SECTIONS = [f"{{*}}{name}" for name in words("section sec sect1 sect2 sect3 chapter document")]
_EQUATIONS = frozenset(["equation", "disp-formula", "informalequation"])
_FARTHEST_SECTION = 8
_LONGEST_TITLE = 100


def add_written(
    document: Document, markup: Markup, presentation: list[Element], is_web_page: bool
) -> None:
    """Add these elements' formulas, and a web page's LaTeX, in the order of their lines."""
    found = [document.formulas, list(_formulas(document, markup, presentation))]
    if is_web_page:
        from omsearch.formats.written import html

        page = html.read(markup.data.decode(errors="replace"), document.source)
        found.append(page.formulas)
        document.problems += page.problems
    document.formulas = list(merge(*found, key=lambda formula: formula.line or 0))


def _formulas(document: Document, markup: Markup, elements: list[Element]) -> Iterator[Formula]:
    if not elements or str(markup.root.tag).startswith(_CELLML):
        return
    wanted = {element for element in elements if _is_searched(element)}
    heading = ""
    titles: dict[Element, Element | None] = {}
    for element in markup.root.iter(*_HEADINGS, *{str(e.tag) for e in wanted}):
        if element not in wanted:
            heading = _as_label(element) if name_of(element)[0] == "h" else heading
            continue
        line = markup.line(element)
        try:
            markup.check_closed(element)
            obj, written = read_presentation(element)
        except (MarkupError, LimitError) as error:
            document.problems.append(ReadError(str(error), document.source, line))
        else:
            section = heading or _as_label(_section(element, titles))
            label = _equation(element) or section or label_of(element)
            yield Formula(obj, document.source, line, label, written=written)


def _is_searched(element: Element) -> bool:
    """MathJax 2 keeps a formula's LaTeX in a script, and repeats it for screen readers."""
    parent = element.getparent()
    is_repeated = parent is not None and "MJX_Assistive_MathML" in parent.get("class", "")
    return not is_repeated and next(element.iterancestors(*_HOLDERS_OF_PROSE), None) is None


def _section(formula: Element, titles: dict[Element, Element | None]) -> Element | None:
    """The title of the nearest section around a formula. `titles` remembers what was looked up."""
    for holder in islice(formula.iterancestors(*_SECTIONS), _FARTHEST_SECTION):
        if holder not in titles:
            titles[holder] = holder.find("{*}title")
        if titles[holder] is not None:
            return titles[holder]
    return None


def _as_label(title: Element | None) -> str:
    text = "" if title is None else " ".join(text_of(title).replace("¶", "").split())
    return text and f"section {text[:_LONGEST_TITLE]}"


def _equation(formula: Element) -> str:
    for holder in islice(formula.iterancestors(), 4):
        is_equation = name_of(holder) in _EQUATIONS or "equation" in holder.get("class", "")
        if is_equation and (name := holder.get("id")):
            return f"equation {name}"
    return ""
