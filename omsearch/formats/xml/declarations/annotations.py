"""What the RDF in a model says that its elements are."""

from functools import cached_property

from omsearch.formats.xml.elements import Element
from omsearch.scopes import canonical_identifier

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_ABOUT, _RESOURCE = f"{_RDF}about", f"{_RDF}resource"
_IS_A = (
    "{http://biomodels.net/biology-qualifiers/}is",
    "{http://biomodels.net/biology-qualifiers/}isVersionOf",
    "{http://biomodels.net/model-qualifiers/}is",
    f"{_RDF}type",
)


class Annotations:
    def __init__(self, root: Element) -> None:
        self._root = root

    def of(self, metaid: str | None, term: str | None = None) -> tuple[str, ...]:
        """The identifiers for the element with this `metaid` or `cmeta:id`, and its `sboTerm`."""
        found = self._by_id.get(metaid, ()) if metaid else ()
        return (*found, canonical_identifier(term)) if term else found

    @cached_property
    def _by_id(self) -> dict[str, tuple[str, ...]]:
        by_id: dict[str, tuple[str, ...]] = {}
        for statement in self._root.iter(_IS_A):
            subject = statement.getparent()
            if subject is None or not (about := subject.get(_ABOUT)):
                continue
            # The object is on the statement itself, or on each item of a bag.
            objects = [item for bag in statement[:] for item in bag[:] or [bag]]
            iris = [each.get(_RESOURCE) or each.get(_ABOUT) for each in objects or [statement]]
            key = about.rpartition("#")[2]
            by_id[key] = (*by_id.get(key, ()), *[canonical_identifier(i) for i in iris if i])
        return by_id
