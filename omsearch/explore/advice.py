"""What to tell someone whose search found nothing."""

from omsearch.corpus.base import Engine
from omsearch.formats.popcorn.names import nearest
from omsearch.objects import Symbol
from omsearch.patterns import tree
from omsearch.patterns.prepared import Prepared, with_more_flags


def missing_symbols(engine: Engine, pattern: Prepared) -> dict[Symbol, Symbol | None]:
    """The pattern's symbols that occur nowhere in the corpus, each with the nearest that does."""
    present = engine.vocabulary().uses
    tests = tree.walk(pattern.tree, skip=(tree.NoneOf,))
    leaves = [test.leaf for test in tests if isinstance(test, tree.Exactly)]
    absent = [leaf for leaf in leaves if isinstance(leaf, Symbol) and leaf not in present]
    return {symbol: nearest(symbol, present) for symbol in absent}


def helpful_flags(engine: Engine, pattern: Prepared) -> dict[tuple[str, ...], int]:
    """The fewest flags with which there would be hits, and how many."""
    helpful: dict[tuple[str, ...], int] = {}
    for flags, loose in with_more_flags(pattern).items():
        if not (helpful and len(flags) > 1) and (count := engine.count(loose)):
            helpful[flags] = count
    return helpful
