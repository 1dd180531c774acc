"""The vocabulary of the derived graph, as terms of the algebra."""

from omsearch.graph import keys
from omsearch.sparql.algebra import Iri, PropertyPath

ROOT = Iri(keys.ROOT)
PART = Iri(keys.PART)
HAS = Iri(keys.HAS)
SHAPE = Iri(keys.SHAPE)
KEY = Iri(keys.KEY)
BARE = Iri(keys.BARE)
FITS = Iri(keys.FITS)
ARITY = Iri(keys.ARITY)
POSITION = Iri(keys.POSITION)
VALUE_OF = {kind: Iri(predicate) for kind, predicate in keys.VALUE_OF.items()}

# "Any child" is written as "any predicate but these". A triple of its own for each child would
# take up a fifth of the index.
_ANY_CHILD = PropertyPath("!", (ROOT, PART, SHAPE, KEY, BARE, *VALUE_OF.values()))
BELOW = PropertyPath("*", (_ANY_CHILD,))
STRICTLY_BELOW = PropertyPath("+", (_ANY_CHILD,))
CLOSURES = (BELOW, STRICTLY_BELOW)


def child(position: int) -> Iri:
    return Iri(keys.child(position))


def child_position(predicate: object) -> int | None:
    if isinstance(predicate, Iri) and predicate.value.startswith(keys.CHILD):
        return int(predicate.value.removeprefix(keys.CHILD))
    return None


def named(token: str) -> Iri:
    return Iri(keys.TOKEN + token)


def token_of(term: Iri) -> str:
    return term.value.removeprefix(keys.TOKEN)
