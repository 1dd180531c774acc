"""Looking for a formula that one search finds and another does not.

The candidates are the frozen cases of the first pattern, with their unknown parts filled in. They
are only guesses: the matcher itself judges each.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from random import Random

from omsearch import pattern_symbols as cd
from omsearch.documents import Formula
from omsearch.errors import LimitError
from omsearch.normal import flat
from omsearch.normal.operators import COMMUTATIVE
from omsearch.objects import (
    Application,
    Attribution,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)
from omsearch.patterns import tree
from omsearch.patterns.build import build
from omsearch.patterns.implication.cases import cases
from omsearch.patterns.implication.freezing import Blank, Frozen, Unknown
from omsearch.patterns.prepared import Prepared

_RANDOM_TRIES = 400
_KINDS = (Variable, String, Integer, Float, Symbol, Application)
_ABOUT_THE_FILE = {cd.SOURCE, cd.LINE, cd.LABEL}


def counterexample(specific: Prepared, general: Prepared) -> OMObject | None:
    """It is a formula with no declarations, as in a POPCORN file."""
    conditions = [each.condition.object for each in (specific, general) if each.condition]
    if any(_ABOUT_THE_FILE.intersection(each.parts()) for each in conditions):
        return None
    finds, finds_too = specific.finder().is_hit, general.finder().is_hit
    for candidate in _candidates(specific, general):
        with suppress(LimitError):
            if finds(Formula(candidate)) and not finds_too(Formula(candidate)):
                return candidate
    return None


def _candidates(specific: Prepared, general: Prepared) -> Iterator[OMObject]:
    """First the plain ones, which settle shapes and placeholders, and then random ones."""
    pattern = build(specific.written) if specific.is_algebra else specific.tree
    every_case = [*cases(pattern, with_types=False), *cases(pattern, with_types=True)]
    leaves: list[OMObject] = [
        node.leaf
        for search in (specific, general)
        for node in tree.walk(search.tree)
        if isinstance(node, tree.Exactly)
    ]
    leaves += [p for each in (specific, general) for p in each.object.parts() if _is_literal(p)]
    random = Random(0)
    for case in every_case:
        for kind in (Variable, String):
            filler = _Filler(Frozen(case), [kind], leaves, random)
            yield (formula := filler.formula())
            yield filler.call([formula])
    for _ in range(_RANDOM_TRIES):
        frozen = Frozen(random.choice(every_case), random.randrange(3))
        filler = _Filler(frozen, _KINDS, leaves, random)
        formula = filler.formula()
        if specific.is_algebra or general.is_algebra:
            formula = _respelt(formula, random)
        yield filler.call([formula]) if random.random() < 0.2 else formula


def _is_literal(part: OMObject) -> bool:
    return isinstance(part, Integer | Float | String)


class _Filler:
    """With one kind, each unknown part becomes a new leaf of it. With more, chance decides."""

    def __init__(
        self,
        frozen: Frozen,
        kinds: Sequence[type],
        leaves: Sequence[OMObject],
        random: Random,
    ) -> None:
        self._frozen, self._kinds, self._leaves, self._random = frozen, kinds, leaves, random
        self._is_random = len(kinds) > 1
        self._filled: dict[OMObject, list[OMObject]] = {}
        taken = {getattr(leaf, "name", None) or getattr(leaf, "value", None) for leaf in leaves}
        names = (f"{letter}{number or ''}" for number in count() for letter in "abcuvwxyz")
        self._names = (name for name in names if name not in taken)

    def formula(self) -> OMObject:
        return self._parts(self._frozen.object)[0]

    def call(self, arguments: Sequence[OMObject]) -> OMObject:
        return Application(self._new(self._random.choice(self._kinds[:2])), arguments)

    def _parts(self, part: OMObject) -> list[OMObject]:
        if part not in self._filled:
            self._filled[part] = self._fill(part)
        return self._filled[part]

    def _fill(self, part: OMObject) -> list[OMObject]:
        if isinstance(part, Blank):
            return [self._any() for _ in range(self._random.randrange(4) * self._is_random)]
        if part in self._frozen.tests:
            tests = self._frozen.tests[part]
            return [self._passing(self._random.choice(tests)) if tests else self._any()]
        if isinstance(part, Attribution) and isinstance(part.children[1], Blank):
            key = Symbol.of("sts", "type")
            return [Attribution(self._parts(part.target)[0], [(key, self._any())])]
        children = [each for child in part.children for each in self._parts(child)]
        return [self.call(children) if isinstance(part, Unknown) else part.with_children(children)]

    def _any(self) -> OMObject:
        if self._is_random and self._leaves and self._random.random() < 0.2:
            return self._random.choice(self._leaves)
        return self._new(self._random.choice(self._kinds))

    def _new(self, kind: type) -> OMObject:
        if kind in (Integer, Float):
            numbers = [each.value for each in self._leaves if isinstance(each, Integer | Float)]
            number = self._random.choice([0, *[n for n in numbers if abs(n) < 1e15]])
            number += self._random.choice([-1, -0.5, 0, 0.5, 1, 7])
            return Integer(int(number)) if kind is Integer else Float(number)
        if kind is Application:
            return self.call([self._new(Variable)])
        name = next(self._names)
        if kind is Symbol:
            return Symbol.of("example", name)
        return Variable(name) if kind is Variable else String(name)

    def _passing(self, test: tree.LeafTest) -> OMObject:
        match test:
            case tree.OfKind(kinds):
                return self._new(self._random.choice(kinds))
            case tree.InCD(name):
                return Symbol.of(name, next(self._names))
            case tree.Between(low, high):
                bound = self._random.choice([low, high, min(high, max(low, 0.5))])
                is_whole = isinstance(bound, int) and (
                    abs(bound) > 1e15 or self._random.randrange(2)
                )
                return Integer(int(bound)) if is_whole else Float(bound)
            case tree.Named(regex):  # Its letters and digits are often a name that it matches.
                words = re.findall(r"\w", regex.compiled.pattern)
                return Variable("".join(words[: self._random.randint(1, len(words) + 1)]) or "x")
        return Float(math.nan)


def _respelt(obj: OMObject, random: Random) -> OMObject:
    """Mostly the same up to algebra, but perhaps with a part cancelled or an operand added."""
    if not isinstance(obj, Application):
        return obj
    arguments = [_respelt(each, random) for each in obj.arguments]
    if obj.operator in COMMUTATIVE:
        arguments += [Variable("t")] * (random.random() < 0.2)
        random.shuffle(arguments)
    obj = Application(obj.operator, arguments)
    neutral = [(flat.TIMES, 1), (flat.TIMES, 0), (flat.POWER, 0)]
    if random.random() < 0.1:
        operator, number = random.choice(neutral)
        return Application(operator, [obj, Integer(number)])
    return obj
