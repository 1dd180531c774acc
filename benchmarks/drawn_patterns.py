"""Patterns drawn from the data by a seeded rule."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from omsearch import dumps, parse
from omsearch import pattern_symbols as cd
from omsearch.objects import Application, OMObject, Symbol, Variable
from omsearch.patterns.flags import apply_flags

SEED = 2021
SIZES = range(3, 41)  # In parts.


Loosening = Callable[[list[OMObject], int, random.Random], list[OMObject]]
"""Changes the arguments of a pattern, at or around one that is an application itself."""


def _descendant(items: list[OMObject], at: int, chance: random.Random) -> list[OMObject]:
    inner = chance.choice([part for part in items[at].parts() if _is_kept(part)])
    return [*items[:at], Application(cd.SELF_OR_DESCENDANT, [inner]), *items[at + 1 :]]


def _negation(items: list[OMObject], at: int, chance: random.Random) -> list[OMObject]:
    return [*items[:at], Application(cd.NONE_OF, [items[at]]), *items[at + 1 :]]


def _runs(items: list[OMObject], at: int, chance: random.Random) -> list[OMObject]:
    kept = [item for item in items if item != cd.ANY]
    return [cd.ANY_RUN, *[each for item in kept for each in (item, cd.ANY_RUN)]]


def _any_order(items: list[OMObject], at: int, chance: random.Random) -> list[OMObject]:
    loose = [apply_flags(item, any_order=True) for item in items]
    return [Application(cd.ANY_ORDER, [*loose, cd.ANY_RUN])]


LOOSENINGS = [_descendant, _negation, _runs, _any_order]


def draw_patterns(
    formulas: Sequence[OMObject], number: int, loosening: Loosening | None = None
) -> list[str]:
    """Take a random application of a random formula, and keep its top one, two or three levels.

    Variables, and what is cut off, become `?`, or a placeholder where they are equal.
    """
    chance = random.Random(SEED + (LOOSENINGS.index(loosening) + 1 if loosening else 0))
    patterns: dict[str, None] = {}
    while len(patterns) < number:
        if parts := [part for part in chance.choice(formulas).parts() if _is_kept(part)]:
            part, levels = chance.choice(parts), chance.randint(1, 3)
            repeated = [hole for hole, uses in Counter(_holes(part, levels)).items() if uses > 1]
            pattern = _blurred(part, levels, repeated)
            operator, *items = pattern.children
            nested = [at for at, item in enumerate(items) if _is_kept(item)]
            if pattern.size in SIZES and (nested or not loosening):
                if loosening:
                    pattern = Application(operator, loosening(items, chance.choice(nested), chance))
                patterns[dumps(pattern)] = None
    return list(patterns)


def _is_kept(part: OMObject) -> bool:
    return isinstance(part, Application) and type(part.operator) is Symbol and part.size > 2


def _holes(part: OMObject, levels: int) -> Iterator[OMObject]:
    if levels and _is_kept(part):
        for argument in part.children[1:]:
            yield from _holes(argument, levels - 1)
    elif part.children or isinstance(part, Variable):
        yield part


def _blurred(part: OMObject, levels: int, repeated: list[OMObject]) -> OMObject:
    if levels and _is_kept(part):
        operator, *arguments = part.children
        return Application(operator, [_blurred(each, levels - 1, repeated) for each in arguments])
    if part in repeated:
        return parse(f"?{chr(ord('a') + repeated.index(part))}")
    return parse("?") if part.children or isinstance(part, Variable) else part
