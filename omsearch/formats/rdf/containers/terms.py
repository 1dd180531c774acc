"""The IRIs of the container encoding, shared by its reader, its writer and the queries on it."""

from urllib.parse import quote, unquote

from omsearch.formats.rdf import vocabulary
from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH, OMSEARCH, OWN, RDF, RDFS
from omsearch.objects import Application, Attribution, Binding, Compound, Error, Symbol

MEMBER = RDF + "_"  # Followed by the member's number, from 1.
ORDINARY = (RDF + "Bag", RDF + "Seq", RDF + "Alt")  # A container of these types is no formula.
# Types that an RDFS reasoner may add to any container. They are not its operator.
GENERAL = (RDFS + "Container", RDFS + "Resource")

# A property path cannot say "any rdf:_n". Queries list this many, and rely on rdfs:member for more.
LISTED_MEMBERS = 9
ANY_MEMBER = RDFS + "member"

# The paper has only applications. These terms extend it to all OpenMath objects.
ARITY = OMSEARCH + "arity"  # Only ever 0. It marks a compound that has no rdf:_1.
TYPES: dict[type[Compound], str] = {
    Binding: OMSEARCH + "Binding",
    Attribution: OMSEARCH + "Attribution",
    Error: OMSEARCH + "Error",
}
# The property for a compound's first child. A binder has none: it is the first member.
HEADS: dict[type[Compound], str] = {
    Application: RDF + "type",
    Attribution: OMSEARCH + "target",
    Error: OMSEARCH + "symbol",
}
REFERENCE = OMSEARCH + "reference"  # A datatype.
_FOREIGN = OWN + "foreign:"  # Followed by the encoding, a datatype.

_RESERVED = (RDF, MATH.removesuffix("#"), MATH_OPENMATH.removesuffix("#"))


def member_number(predicate: str) -> int | None:
    digits = predicate.removeprefix(MEMBER)
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None


def symbol_iri(symbol: Symbol) -> str:
    """A symbol such as rdf:Seq is wrapped, because as a type it would mean something else."""
    if symbol.iri.startswith(_RESERVED) or symbol.iri in GENERAL:
        return vocabulary.wrapped_iri(symbol)
    return vocabulary.symbol_iri(symbol)


def foreign_datatype(encoding: str) -> str:
    return _FOREIGN + quote(encoding, safe="", errors="surrogatepass")


def foreign_encoding(datatype: str) -> str | None:
    return unquote(datatype.removeprefix(_FOREIGN)) if datatype.startswith(_FOREIGN) else None
