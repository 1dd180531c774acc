"""Content dictionaries: the definitions of their symbols, and the labels of their formulas."""

from collections.abc import Iterator, Mapping
from inspect import cleandoc

from omsearch.documents import Definition, Dictionary, Formula
from omsearch.formats.xml.elements import Element, name_of, text_of
from omsearch.formats.xml.names import unescape
from omsearch.objects import CD_BASE, Symbol

SIGNATURE_OF = "Signature of "


def formula_labels(root: Element) -> dict[Element, str]:
    """Labels such as `FMP of arith1:sum`, for each OMOBJ in a definition or a signature."""
    signatures = {
        formula: f"{SIGNATURE_OF}{unescape(file.get('cd', ''))}:{unescape(entry.get('name', ''))}"
        for file in root.iter("{*}CDSignatures")
        for entry in file.iterchildren("{*}Signature")
        for formula in entry.iter("{*}OMOBJ")
    }
    return signatures | {
        formula: f"{name_of(holder)} of {name}:{_name(definition, 'Name')}"
        for dictionary, name in _dictionaries(root)
        for definition in dictionary.iterchildren("{*}CDDefinition")
        for holder in definition
        for formula in holder.iter("{*}OMOBJ")
    }


def read_dictionaries(root: Element, formulas: Mapping[Element, Formula]) -> list[Dictionary]:
    dictionaries = []
    for element, name in _dictionaries(root):
        base = _text(element, "CDBase").rstrip("/") or CD_BASE
        definitions = tuple(
            _definition(definition, Symbol.of(name, _name(definition, "Name"), base), formulas)
            for definition in element.iterchildren("{*}CDDefinition")
        )
        description, comments = _text(element, "Description"), _texts(element, "CDComment")
        status = _text(element, "CDStatus").lower()
        dictionaries.append(Dictionary(name, base, description, comments, definitions, status))
    return dictionaries


def _dictionaries(root: Element) -> Iterator[tuple[Element, str]]:
    for element in root.iter("{*}CD"):
        if name := _name(element, "CDName"):
            yield element, name


def _definition(element: Element, symbol: Symbol, read: Mapping[Element, Formula]) -> Definition:
    def formulas(holder: str) -> tuple[Formula, ...]:
        found = element.iterfind(f"{{*}}{holder}//{{*}}OMOBJ")
        return tuple(read[formula] for formula in found if formula in read)

    return Definition(
        symbol,
        role=_text(element, "Role"),
        description=_text(element, "Description"),
        commented_properties=_texts(element, "CMP"),
        formal_properties=formulas("FMP"),
        examples=formulas("Example"),
    )


def _texts(element: Element, tag: str) -> tuple[str, ...]:
    return tuple(cleandoc(text_of(child)).strip() for child in element.iterchildren("{*}" + tag))


def _text(element: Element, tag: str) -> str:
    return next(iter(_texts(element, tag)), "")


def _name(element: Element, tag: str) -> str:
    return unescape(_text(element, tag))
