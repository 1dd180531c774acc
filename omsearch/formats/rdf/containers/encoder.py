"""Objects as containers."""

from omsearch.documents import Formula
from omsearch.formats.rdf.containers import terms
from omsearch.formats.rdf.encoder import TYPE, Description, Encoder, Triple, literal_term
from omsearch.formats.rdf.literals import to_literal
from omsearch.formats.rdf.vocabulary import OMSEARCH, RDFS, XSD
from omsearch.objects import (
    Bytes,
    Compound,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)


class ContainerEncoder(Encoder):
    """Within a formula, all occurrences of a variable are one node, as the paper's queries need."""

    def __init__(self) -> None:
        super().__init__()
        self._variables: dict[str, str] = {}

    def formula(self, formula: Formula) -> tuple[str, list[Triple]]:
        self._variables = {}
        return super().formula(formula)

    def part(self, obj: OMObject) -> str:
        match obj:
            case Symbol():
                return f"<{terms.symbol_iri(obj)}>"
            case Variable(name):
                if name not in self._variables:
                    self._variables[name] = self.node([(f"<{RDFS}label>", literal_term(name))])
                return self._variables[name]
            case Integer() | Float() | String() | Bytes():
                return literal_term(*to_literal(obj))
            case Reference(href):
                return literal_term(href, terms.REFERENCE)
            case Foreign(content, encoding):
                return literal_term(content, terms.foreign_datatype(encoding))
        return self.node(self.describe(obj))

    def describe(self, obj: OMObject) -> Description:
        if not isinstance(obj, Compound):  # A leaf that is a formula needs a node for its place.
            return [(f"<{OMSEARCH}formula>", self.part(obj))]
        kind, members = type(obj), [self.part(child) for child in obj.children]
        description = [(TYPE, f"<{terms.TYPES[kind]}>")] if kind in terms.TYPES else []
        if kind in terms.HEADS:
            description.append((f"<{terms.HEADS[kind]}>", members.pop(0)))
        description += [(f"<{terms.MEMBER}{n}>", term) for n, term in enumerate(members, 1)]
        unlisted = dict.fromkeys(members[terms.LISTED_MEMBERS :])
        description += [(f"<{terms.ANY_MEMBER}>", term) for term in unlisted]
        if not members:
            description.append((f"<{terms.ARITY}>", literal_term("0", XSD + "integer")))
        return description
