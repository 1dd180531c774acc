"""Objects, formulas and content dictionaries as triples.

A term is its text in N-Triples, which is quick to make, to hash, to send and to load.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from json.encoder import encode_basestring
from urllib.parse import quote

from omsearch.documents import Dictionary, Document, Formula
from omsearch.errors import WriteError
from omsearch.formats.rdf.literals import to_literal
from omsearch.formats.rdf.vocabulary import (
    MATH,
    META,
    OMSEARCH,
    RDF,
    RDFS,
    ROLE_CLASSES,
    XSD,
    is_plain_iri,
    symbol_iri,
)
from omsearch.limits import allow_deep_recursion
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Bytes,
    Error,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)

Triple = tuple[str, str, str]
Description = list[tuple[str, str]]
"""All that is said of one node: its predicates, each with an object."""

TYPE, FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("type", "first", "rest", "nil"))


class Encoder:
    """Gives every part a blank node of its own. A subclass may name nodes in another way."""

    def __init__(self) -> None:
        allow_deep_recursion()
        self._numbers = count(1)
        self._triples: list[Triple] = []
        self._links: set[Triple] = set()

    def document(self, document: Document) -> Iterator[list[Triple]]:
        """The triples of each content dictionary, then those of each formula."""
        owners = defaultdict(list)
        for dictionary in document.dictionaries:
            yield list(_dictionary_triples(dictionary))
            for entry in dictionary.definitions:
                symbol = _symbol(entry.symbol)
                for formula in entry.formal_properties:
                    owners[formula].append((symbol, f"<{META}formalProperty>"))
                for formula in entry.examples:
                    owners[formula].append((symbol, f"<{META}example>"))
        for formula in document.formulas:
            owner = owners[formula].pop(0) if owners.get(formula) else None
            if owner and isinstance(formula.object, Symbol):
                link = (*owner, self.part(formula.object))
                if (
                    link not in self._links
                ):  # A repeated triple would not read back as a second formula.
                    self._links.add(link)
                    yield [link]
                    continue
                owner = None
            top, triples = self.formula(formula)
            yield [*triples, (*owner, top)] if owner else triples

    def formula(self, formula: Formula) -> tuple[str, list[Triple]]:
        """A formula's top node and its triples. Each node is described after its parts."""
        self._triples = []
        return self.top(self.describe(formula.object) + _place(formula)), self._triples

    def top(self, description: Description) -> str:
        """Make the top node of a formula."""
        return self.node(description)

    def node(self, description: Description) -> str:
        """Make the node of a part, of a list cell or of an attribution pair."""
        return self.state(f"_:n{next(self._numbers)}", description)

    def part(self, obj: OMObject) -> str:
        return _symbol(obj) if type(obj) is Symbol else self.node(self.describe(obj))

    def state(self, subject: str, description: Description) -> str:
        self._triples += [(subject, predicate, value) for predicate, value in description]
        return subject

    def describe(self, obj: OMObject) -> Description:
        """What is said of the node of a part or a formula. Another encoding overrides this."""
        part = self.part
        match obj:
            case Application(operator, arguments):
                items = self._list([part(argument) for argument in arguments])
                return _typed("Application", operator=part(operator), arguments=items)
            case Variable(name):
                return _typed("Variable", name=literal_term(name))
            case Integer() | Float() | String() | Bytes():
                return _typed("Literal", value=literal_term(*to_literal(obj)))
            case Binding(binder, variables, body):
                items = self._list([part(variable) for variable in variables])
                return _typed("Binding", binder=part(binder), variables=items, body=part(body))
            case Attribution(target, pairs):
                items = self._list([self._pair(key, value) for key, value in pairs])
                return _typed("Attribution", target=part(target), arguments=items)
            case Error(symbol, arguments):
                items = self._list([part(argument) for argument in arguments])
                return _typed("Error", symbol=part(symbol), arguments=items)
            case Foreign(content, encoding):
                return _typed(
                    "Foreign", encoding=literal_term(encoding), value=literal_term(content)
                )
            case Reference(href):
                link = f"<{href}>" if is_plain_iri(href) else literal_term(href, XSD + "anyURI")
                return _typed("Reference", target=link)
        # A symbol is only an IRI. To be a formula, it needs a node that points to it.
        return [(f"<{OMSEARCH}formula>", part(obj))]

    def _pair(self, key: OMObject, value: OMObject) -> str:
        terms = {"attributeKey": self.part(key), "attributeValue": self.part(value)}
        return self.node(_typed("AttributionPair", **terms))

    def _list(self, items: Sequence[str]) -> str:
        cell = NIL
        for item in reversed(items):
            cell = self.node([(FIRST, item), (REST, cell)])
        return cell


def to_ntriples(triples: Sequence[Triple]) -> str:
    return "".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples])


def _typed(kind: str, **properties: str) -> Description:
    return [(TYPE, f"<{MATH}{kind}>"), *[(f"<{MATH}{p}>", term) for p, term in properties.items()]]


def _symbol(symbol: Symbol) -> str:
    return f"<{symbol_iri(symbol)}>"


def literal_term(text: str, datatype: str = XSD + "string") -> str:
    if not text.isascii() and (half := re.search("[\ud800-\udfff]", text)):
        raise WriteError(f"RDF cannot hold U+{ord(half[0]):04X}, which is not a character")
    quoted = encode_basestring(text)  # JSON's escapes are also those of N-Triples.
    return quoted if datatype == XSD + "string" else f"{quoted}^^<{datatype}>"


def _place(formula: Formula) -> Description:
    texts = {f"<{RDFS}label>": formula.label, f"<{OMSEARCH}source>": formula.source}
    description = [
        (predicate, literal_term(text.encode(errors="backslashreplace").decode()))  # Any file name.
        for predicate, text in texts.items()
        if text
    ]
    if formula.line is not None:
        description.append((f"<{OMSEARCH}line>", literal_term(str(formula.line), XSD + "integer")))
    return description


def _dictionary_triples(dictionary: Dictionary) -> Iterator[Triple]:
    library = _symbol(Symbol(f"{dictionary.base.rstrip('/')}/{quote(dictionary.name, safe='')}"))
    yield library, TYPE, f"<{META}Library>"
    yield from _texts(library, META + "description", dictionary.description)
    yield from _texts(library, RDFS + "comment", *dictionary.comments)
    for entry in dictionary.definitions:
        symbol = _symbol(entry.symbol)
        yield symbol, TYPE, f"<{ROLE_CLASSES.get(entry.role, MATH + 'Symbol')}>"
        yield symbol, f"<{RDFS}isDefinedBy>", library
        yield from _texts(symbol, META + "description", entry.description)
        yield from _texts(symbol, META + "commentedProperty", *entry.commented_properties)


def _texts(subject: str, predicate: str, *texts: str) -> list[Triple]:
    return [(subject, f"<{predicate}>", literal_term(text)) for text in texts if text]
