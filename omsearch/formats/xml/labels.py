"""A formula's label, made from the elements around it."""

from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice
from urllib.parse import urljoin

from omsearch.formats.rdf.vocabulary import LABELS, RDF
from omsearch.formats.xml import level1
from omsearch.formats.xml.elements import Element, local_name, name_of
from omsearch.formats.xml.markup import STREAM
from omsearch.formats.xml.mathml.vocabulary import LAYOUT

# The attributes that tell an element from its siblings, the most telling first.
_IDENTIFIERS = ("url", "variable", "symbol", "species", "specie", "id", "name")
_FARTHEST_OWNER = 32  # Levels above the formula.
_PARSE_TYPE, _DATATYPE = f"{{{RDF}}}parseType", f"{{{RDF}}}datatype"


def label_of(formula: Element) -> str:
    """The element that holds a formula, and the nearest one with a name or id.

    Examples are `component membrane` and `kineticLaw of reaction R1`. In a harvest the label is
    just the URL, and in RDF/XML the subject's label.
    """
    holder, owners = "", formula.iterancestors()
    if name_of(formula) in level1.HOLDERS:
        if compartment := formula.get("compartment"):  # On a species, this would not name it.
            return f"{name_of(formula)} {compartment}"
        owners = chain([formula], owners)
    for element in islice(owners, _FARTHEST_OWNER):
        kind = name_of(element)
        if kind in LAYOUT or kind == STREAM:
            continue
        attributes = tuple(element.keys())
        if (_PARSE_TYPE in attributes or _DATATYPE in attributes) and (rdf := _subject(element)):
            return rdf
        identifier = _identifier(attributes)
        if identifier and (name := element.get(identifier)):
            owner = f"{holder} of {kind}" if holder else kind
            return " ".join((name if identifier == "url" else f"{owner} {name}").split())
        holder = holder or kind
    return holder


def _subject(statement: Element) -> str:
    """The label or else the IRI of the resource that a property element in RDF/XML is about."""
    for subject in islice(statement.iterancestors(), _FARTHEST_OWNER):
        if name_of(subject) == "RDF":
            break
        for predicate in LABELS:
            namespace, _, name = predicate.partition("#")
            tag = f"{{{namespace}#}}{name}"
            if label := (subject.findtext(tag) or subject.get(tag) or "").strip():
                return label
        local = subject.get(f"{{{RDF}}}ID")
        if iri := subject.get(f"{{{RDF}}}about") or (local and f"#{local}"):
            with suppress(ValueError):
                return urljoin(subject.base or "", iri)
            return iri
    return ""


@lru_cache(maxsize=1024)
def _identifier(attributes: tuple[str, ...]) -> str | None:
    by_name = {local_name(attribute): attribute for attribute in attributes}
    return next((by_name[name] for name in _IDENTIFIERS if name in by_name), None)
