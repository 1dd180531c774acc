"""`_:Margherita` in a pattern: a symbol of that name, in whichever namespace the corpus has it.

An ontology's classes have IRIs that are too long to type. The back ends look symbols up by IRI, so
such a name is replaced before the search.
"""

from collections import defaultdict
from typing import TYPE_CHECKING

from omsearch.objects import Application, OMObject, Symbol
from omsearch.pattern_symbols import ANY_OF, local_names
from omsearch.patterns.prepared import Prepared

if TYPE_CHECKING:
    from omsearch.corpus.base import Engine


def resolve_local_names(engine: "Engine", pattern: Prepared) -> Prepared:
    """A name that no symbol has stays as it is, so that the advice can mention it."""
    if not (asked := local_names(pattern.written)):
        return pattern
    meant: dict[OMObject, list[Symbol]] = defaultdict(list)
    for symbol in sorted(engine.symbols(pattern.time_limit), key=lambda symbol: symbol.iri):
        if (local := Symbol.of("_", symbol.name)) in asked:
            meant[local].append(symbol)

    def resolved(obj: OMObject) -> OMObject:
        if symbols := meant.get(obj):
            return symbols[0] if len(symbols) == 1 else Application(ANY_OF, symbols)
        return obj.with_children([resolved(child) for child in obj.children])

    return pattern.changed(resolved(pattern.written))
