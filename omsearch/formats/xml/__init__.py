"""OpenMath XML, content dictionaries and MathML, alone or inside any XML or HTML."""

from omsearch import limits
from omsearch.documents import Document, Formula
from omsearch.errors import LimitError, ReadError, ReadWarning
from omsearch.formats.detection import format_by_extension
from omsearch.formats.xml import cd
from omsearch.formats.xml.elements import MarkupError, name_of
from omsearch.formats.xml.hosts import find_formulas
from omsearch.formats.xml.labels import label_of
from omsearch.formats.xml.markup import Markup
from omsearch.formats.xml.mathml.writer import dumps_mathml
from omsearch.formats.xml.openmath_writer import dumps_openmath
from omsearch.formats.xml.parsing import parse
from omsearch.formats.xml.reader import Reader
from omsearch.scopes import Detail

__all__ = ["dumps_mathml", "dumps_openmath", "read"]


def read(data: bytes, source: str, detail: Detail = Detail.FORMULAS) -> Document:
    markup = parse(data, source)
    elements, presentation = find_formulas(markup.root)
    reader = Reader(markup.root, elements)
    labels = cd.formula_labels(markup.root)
    formulas, problems = {}, []
    for element in elements:
        try:
            markup.check_closed(element)
            if len(data) > len("<a/>") * limits.MAX_WRITTEN_PARTS:  # Else counting is in vain.
                limits.check_written_parts(sum(1 for _ in element.iter()))
            obj = reader.convert(element)
        except MarkupError as error:
            problems.append(ReadError(str(error), source, markup.line(error.element)))
        except LimitError as error:
            problems.append(ReadError(str(error), source, markup.line(element)))
        else:
            label = labels.get(element) or label_of(element)
            formulas[element] = Formula(obj, source, markup.line(element), label)
    problems += [ReadWarning(why, source, markup.line(at)) for at, why in reader.warnings.items()]
    if detail > Detail.FORMULAS:
        from omsearch.formats.xml.declarations import with_scopes

        formulas = with_scopes(markup.root, formulas, detail)
    dictionaries = cd.read_dictionaries(markup.root, formulas)
    document = Document(source, list(formulas.values()), dictionaries, problems)
    if (is_page := _is_web_page(markup, source)) or presentation:
        from omsearch.formats.xml.presentation_hosts import add_written

        add_written(document, markup, presentation, is_page)
    if not (elements or presentation or document.formulas):
        _refuse_web_page(markup, source)
    return document


def _is_web_page(markup: Markup, source: str) -> bool:
    is_named_so = format_by_extension(source) == "html"
    return is_named_so or markup.html or name_of(markup.root) == "html"


def _refuse_web_page(markup: Markup, source: str) -> None:
    if markup.root.tag == "html" and format_by_extension(source) not in (None, "html"):
        raise ReadError(
            "this is an HTML page with no formulas, not what its name promises; "
            "it may be the error page of a failed download",
            source,
        )
