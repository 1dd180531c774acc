"""The query on one of our own stores, with comments that tell where it starts."""

from collections.abc import Mapping

from omsearch.graph import keys
from omsearch.patterns.tree import Pattern
from omsearch.sparql.algebra import Group, Iri, Query, Union, walk
from omsearch.sparql.compiler import compile_embedded
from omsearch.sparql.derived_terms import token_of
from omsearch.sparql.statistics import RARE
from omsearch.sparql.widening import without_factorials
from omsearch.sparql.writer import write


def explain(pattern: Pattern, counts: Mapping[str, int]) -> str:
    query = compile_embedded(asked := without_factorials(pattern), counts)
    match query.steps:
        case [Union(branches)]:
            pass
        case _:
            branches = (query.steps,)
    seeds = tuple(f"seed: {_seed(branch, counts)}" for branch in branches)
    if asked != pattern:
        seeds += ("This finds candidates. The direct matcher checks their arguments' orders.",)
    return write(Query(query.selected, query.steps, seeds), lateral=True)


def _seed(steps: Group, counts: Mapping[str, int]) -> str:
    for term in walk(steps[:1]):
        if isinstance(term, Iri) and term.value.startswith(keys.TOKEN):
            count = counts.get(token_of(term))
            size = f"about {count:,}" if count else f"hardly more than {RARE}"
            return f"{token_of(term)}, at {size} nodes"
    return "none, so every candidate is scanned"
