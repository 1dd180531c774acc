"""MathML and OpenMath XML in a literal, which is how ontologies keep their formulas."""

import re

from pyoxigraph import Literal

from omsearch.documents import Document
from omsearch.formats.rdf.vocabulary import RDF

_MATHML = "http://www.w3.org/1998/Math/MathML"
_MARKUP_TYPES = (RDF + "XMLLiteral", RDF + "HTML", _MATHML)
_PREFIX = r"(?:[\w.-]++:)?"
_ANY_SIGN = rf"<{_PREFIX}(?:math|apply|OM[A-Z]+)[\s/>]|{re.escape(_MATHML)}"
_END_OF_FORMULA = rf"</{_PREFIX}(?:math|OMOBJ|apply|OMA|OMBIND)\s*>"


def holds_formulas(literal: Literal) -> bool:
    """In a plain string it takes an end tag, as prose may just mention `<math>`."""
    is_markup = literal.datatype.value in _MARKUP_TYPES
    return re.search(_ANY_SIGN if is_markup else _END_OF_FORMULA, literal.value) is not None


def read_markup(literal: Literal) -> Document:
    """The `div` lets a literal be several elements, or HTML, or prose with formulas in it."""
    from omsearch.formats import xml

    return xml.read(f"<div>{literal.value}</div>".encode(), "")
