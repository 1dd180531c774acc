"""What a document declares for a formula: its variables, symbols and functions, and its holder."""

import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import unquote

from omsearch.objects import OMObject, Symbol, Variable


class Detail(IntEnum):
    """How much of a document to read. Each level includes those before it."""

    FORMULAS = 0
    FUNCTIONS = 1  # Fills `Scope.functions`, at almost no cost.
    DECLARATIONS = 2


class Declaration(NamedTuple):
    """What is known of a variable, a symbol or a formula's holder. Unknown text is empty."""

    kind: str = ""  # Such as `species`, or `kineticLaw` for a holder.
    name: str = ""  # The name for people, or else the id.
    value: float | None = None
    unit: str = ""
    annotations: Sequence[str] = ()  # Each as `canonical_identifier` spells it.
    roles: Sequence[str] = ()

    def is_a(self, identifier: str) -> bool:
        return canonical_identifier(identifier) in self.annotations


_UNKNOWN = Declaration()
_ROLES = Declaration._fields.index("roles")

# Before the IRI of a property, these make the annotation of what has it, and of what it leads to.
SUBJECT_OF, OBJECT_OF = "subject of ", "object of "

BOUNDARY = "sbml:boundary"  # The annotation of a species that reactions do not change.

Row = Sequence[Any]
"""The first fields of a Declaration. Plain tuples are faster to build, pickle and decode."""

Table = Mapping[str, Row]
"""Rows by a variable's name, or by `symbol_key`. The formulas of a document share its tables."""


class Surroundings(NamedTuple):
    holder: Row = ()
    tables: Sequence[Table] = ()  # Innermost first, as a local parameter hides a global one.
    roles: Mapping[str, Sequence[str]] = {}  # Of the species in the formula's reaction.

    def row(self, key: str) -> Row | None:
        """From the innermost table that has the key, with its roles in this formula."""
        for table in self.tables:
            if (row := table.get(key)) is not None:
                if key not in self.roles:
                    return row
                return (*row[:_ROLES], *_UNKNOWN[len(row) : _ROLES], self.roles[key])
        return None


class Scope:
    """The declarations that one formula sees. `Scope()` knows nothing."""

    __slots__ = ("_functions", "_surroundings")

    def __init__(
        self,
        functions: Mapping[str, OMObject] | None = None,
        surroundings: Surroundings = Surroundings(),  # noqa: B008
    ) -> None:
        self._functions = {} if functions is None else functions
        self._surroundings = surroundings

    def __reduce__(self) -> str | tuple[Any, ...]:
        return "NO_SCOPE" if self is NO_SCOPE else (Scope, (self._functions, self._surroundings))

    def __repr__(self) -> str:
        return "<Scope>"

    @property
    def functions(self) -> Mapping[str, OMObject]:
        """The lambda of each function that the formula's model defines, by its id."""
        return self._functions

    @property
    def surroundings(self) -> Surroundings:
        return self._surroundings

    @property
    def holder(self) -> Declaration:
        """The element that holds the formula, with the name of its reaction or the like."""
        return Declaration(*self.surroundings.holder)

    def declaration(self, part: OMObject) -> Declaration | None:
        """What the document says of a variable or a symbol, if anything."""
        if isinstance(part, Variable):
            key = part.name
        elif isinstance(part, Symbol):
            key = symbol_key(part)
        else:
            return None
        row = self.surroundings.row(key)
        return None if row is None else Declaration(*row)


NO_SCOPE = Scope()


def symbol_key(symbol: Symbol) -> str:
    return f"<{symbol.iri}>"


# Each gives the collection, if the spelling has it, and then the entry.
_SPELLINGS = re.compile(
    r"""urn:miriam:([^:]+):(.+)
    | https?://(?:www\.|info\.)?(?:identifiers\.org|n2t\.net|bioregistry\.io)/([^:/]+)[:/](.+)
    | https?://purl\.obolibrary\.org/obo/([a-z]+)_(.+)
    | https?://purl\.org/obo/owl/([a-z]+)\#(.+)
    | https?://(?:www\.)?biomodels\.net/(SBO)[/\#]+(.+)
    | https?://www\.ebi\.ac\.uk/(efo|sbo)/(?:main/)?(.+)
    | https?://(?:purl|www)\.uniprot\.org/(uniprot|taxonomy)(?:kb)?/(.+)
    | (?!urn:)([a-z][\w.-]*):(?!//)(.+)
    | ([a-z]+)_([a-z]?\d+)""",
    re.VERBOSE | re.IGNORECASE,
)
_COLLECTIONS = {
    "biomodels.sbo": "sbo",
    "ec": "ec-code",
    "ncbitaxon": "taxonomy",
    "psi-mi": "mi",
    "psi-mod": "mod",
    "psimi": "mi",
    "psimod": "mod",
    "uniprotkb": "uniprot",
}


@lru_cache(maxsize=16_384)
def canonical_identifier(identifier: str) -> str:
    """One spelling for an entry of a database or an ontology. Any other IRI stays as it is.

    `urn:miriam:obo.chebi:CHEBI%3A15422`, `https://identifiers.org/CHEBI:15422`,
    `http://purl.obolibrary.org/obo/CHEBI_15422` and `CHEBI:15422` are all `chebi:15422`.
    """
    identifier = identifier.strip()
    found = _SPELLINGS.fullmatch(unquote(identifier))
    if not found:
        return identifier
    collection, entry = filter(None, found.groups())
    collection = collection.lower().removeprefix("obo.")
    collection = _COLLECTIONS.get(collection, collection)
    if entry.lower().startswith((f"{collection}:", f"{collection}_")):
        entry = entry[len(collection) + 1 :]
    return f"{collection}:{entry.strip()}"
