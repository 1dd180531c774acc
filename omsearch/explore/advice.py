"""What to tell someone whose search found nothing, or may have found only a part."""

from collections.abc import Iterator

from omsearch.corpus.base import Engine
from omsearch.formats.popcorn.names import nearest
from omsearch.normal import flat
from omsearch.normal.operators import symbols
from omsearch.objects import Application, Symbol
from omsearch.patterns import tree
from omsearch.patterns.alternatives import Alternative, alternatives
from omsearch.patterns.prepared import Prepared

_ARITHMETIC = symbols("arith1:plus arith1:minus arith1:times arith1:divide")
_MADE_BY_NORMAL_FORM = {
    flat.PLUS,
    flat.TIMES,
    flat.POWER,
    flat.SIGN,
    flat.BELOW,
    flat.EXP,
} | symbols("relation1:lt relation1:leq layout:subscript")
_GONE_IN_NORMAL_FORM = {
    Symbol.of("arith1", "minus"): "? - ?",
    Symbol.of("arith1", "root"): "root(?, 2)",
    Symbol.of("relation1", "gt"): "? > ?",
    Symbol.of("relation1", "geq"): "? >= ?",
}


def missing_symbols(engine: Engine, pattern: Prepared) -> dict[Symbol, Symbol | None]:
    """The pattern's symbols that occur nowhere in the corpus, each with the nearest that does."""
    present = engine.symbols(pattern.time_limit)
    implied = _MADE_BY_NORMAL_FORM if pattern.is_algebra else ()
    wanted = _symbols(pattern, skip=(tree.NoneOf,))
    return {s: nearest(s, present) for s in wanted if s not in present and s not in implied}


def helpful_alternatives(engine: Engine, pattern: Prepared) -> Iterator[tuple[Alternative, int]]:
    """The smallest changes with which there would be hits, and how many."""
    helpful: list[set[object]] = []
    for alternative in alternatives(pattern):
        changes: set[object] = {*alternative.flags, *[True] * alternative.is_respelt}
        is_needless = any(smaller <= changes for smaller in helpful)
        if not is_needless and (count := engine.count(alternative.search)):
            helpful.append(changes)
            yield alternative, count


def hits_as_written(engine: Engine, pattern: Prepared) -> int:
    """For a search up to algebra, the hits without that flag. It cannot find a call, for one."""
    return engine.count(pattern.changed(algebra=False)) if pattern.is_algebra else 0


def has_other_spellings(pattern: Prepared) -> bool:
    """Whether this is an exact search for a sum or a product, which `--algebra` may widen."""
    operators = (p.operator for p in pattern.written.parts() if isinstance(p, Application))
    return not pattern.is_algebra and not _ARITHMETIC.isdisjoint(operators)


def symbols_lost_to_algebra(pattern: Prepared) -> dict[Symbol, str]:
    """The symbols that the pattern asks for but no normal form has, each with what to write."""
    asked = _symbols(pattern) if pattern.is_algebra else []
    return {each: _GONE_IN_NORMAL_FORM[each] for each in asked if each in _GONE_IN_NORMAL_FORM}


def _symbols(pattern: Prepared, skip: tuple[type[tree.Combinator], ...] = ()) -> list[Symbol]:
    leaves = [test.leaf for test in tree.walk(pattern.tree, skip) if isinstance(test, tree.Exactly)]
    return [leaf for leaf in leaves if isinstance(leaf, Symbol)]
