"""`semantics`: one expression in several notations, or an OpenMath attribution."""

from omsearch.formats.xml import openmath
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.foreign import read_foreign
from omsearch.formats.xml.mathml import content
from omsearch.formats.xml.mathml.vocabulary import CONTENT_ENCODINGS, FOREIGN, ORDINARY_KEYS
from omsearch.formats.xml.rules import Converter
from omsearch.objects import Attribution, OMObject


def read_semantics(reader: Converter, element: Element) -> OMObject:
    if not len(element):
        return content.keep(reader, element)
    first, *annotations = element
    others = _content_annotations(element)
    target = reader.convert(others[0] if others and not is_content(first) else first)
    pairs = [_pair(reader, annotation) for annotation in annotations if _has_key(annotation)]
    if pairs:
        return Attribution(target, pairs)
    return read_foreign(annotations[0]) if annotations and target == FOREIGN else target


def is_content(element: Element) -> bool:
    """Whether the element is Content MathML or OpenMath, or has either as an annotation."""
    while name_of(element) in ("semantics", "math") and len(element):
        if _content_annotations(element):
            return True
        element = element[0]
    return name_of(element) in content.RULES or name_of(element) in openmath.RULES


def _content_annotations(semantics: Element) -> list[Element]:
    """The annotations with content. MathML is first, as converters invent OpenMath symbols."""
    found = [
        annotation[0]
        for annotation in semantics.iterchildren("{*}annotation-xml")
        if len(annotation) == 1 and not _has_key(annotation) and is_content(annotation[0])
    ]
    return sorted(found, key=lambda branch: name_of(branch) in openmath.RULES)


def _has_key(annotation: Element) -> bool:
    """Whether an annotation is an attribution's key and value, rather than another notation."""
    is_annotation = name_of(annotation) in ("annotation", "annotation-xml")
    return is_annotation and annotation.get("cd", ORDINARY_KEYS) != ORDINARY_KEYS


def _pair(reader: Converter, annotation: Element) -> tuple[OMObject, OMObject]:
    key = content.named_symbol(reader, annotation, annotation.get("name", ""))
    encoding = annotation.get("encoding")
    if len(annotation) == 1 and (encoding is None or encoding in CONTENT_ENCODINGS):
        return key, reader.convert(annotation[0])
    return key, read_foreign(annotation)
