"""The namespaces of OpenMath-RDF, and the IRIs of symbols."""

from urllib.parse import quote, unquote

from omsearch.objects import Symbol

MATH = "http://numerateweb.org/vocab/math#"  # What the reference implementation, and we, write.
MATH_OPENMATH = "http://openmath.org/vocab/math#"  # The same terms, as their schema has them.
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
LABELS = (RDFS + "label", "http://www.w3.org/2004/02/skos/core#prefLabel")  # The best first.

OWN = "urn:omsearch:"  # Every IRI that omsearch makes up begins so.
OMSEARCH = OWN + "vocab#"
PART = OWN + "part:"
FORMULA = OWN + "formula:"
_WRAPPED = OWN + "symbol:"
RELATIVE = "omsearch://relative/"  # The base that relative IRIs get for as long as they are parsed.


def meta_namespace(math: str) -> str:
    """The namespace for content dictionaries that goes with a namespace for objects."""
    return math.removesuffix("#") + "/meta#"


META = meta_namespace(MATH)

ROLE_CLASSES = {
    "application": META + "ApplicationSymbol",
    "attribution": META + "AttributionSymbol",
    "binder": META + "BinderSymbol",
    "constant": META + "ConstantSymbol",
    "error": META + "ErrorSymbol",
    "semantic-attribution": META + "SemanticAttributionSymbol",
}


def is_plain_iri(text: str) -> bool:
    """Whether text is an absolute IRI that is not ours, and that no parser would shorten."""
    from pyoxigraph import NamedNode

    try:
        NamedNode(text)
    except ValueError:
        return False
    segments = text.partition("#")[0].partition(":")[2].partition("?")[0].split("/")
    return not text.startswith((OWN, RELATIVE)) and "." not in segments and ".." not in segments


def symbol_iri(symbol: Symbol) -> str:
    """The symbol's IRI. An invalid one is wrapped in a valid one, which `iri_symbol` undoes."""
    return symbol.iri if is_plain_iri(symbol.iri) else wrapped_iri(symbol)


def wrapped_iri(symbol: Symbol) -> str:
    return _WRAPPED + quote(symbol.iri, safe="", errors="surrogatepass")


def iri_symbol(iri: str) -> Symbol:
    return Symbol(unquote(iri.removeprefix(_WRAPPED)) if iri.startswith(_WRAPPED) else iri)
