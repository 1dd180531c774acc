"""A proof by laying one pattern over the other. It also serves for algebra and for `none_of`.

The general pattern must be the specific one, or a part of it, with other names. It may have a
placeholder in place of a subpattern, and its outermost sum or product may have fewer operands.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeVar

from omsearch.objects import Symbol
from omsearch.patterns import tree
from omsearch.patterns.algebra.tree import Flat, Operand
from omsearch.patterns.implication.entailment import asked_names, condition_follows
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import Pattern, Run

Item = TypeVar("Item")
Names = Mapping[str, str]  # From the general pattern's to the specific one's.

_MOST_STEPS = 20_000  # Long sums can be paired in very many ways.


def proves(specific: Prepared, general: Prepared) -> bool:
    pattern = specific.tree if specific.is_algebra == general.is_algebra else tree.ANYTHING
    overlay = _Overlay(pattern, general)
    is_anchored = overlay.is_strict or tree.mentions_root(general.tree)
    return any(
        condition_follows(specific, general, names)
        for part in islice(_matched_parts(pattern), 1 if is_anchored else None)
        for names in overlay.ways(general.tree, part, {})
    )


def _matched_parts(pattern: Pattern | Run, is_outermost: bool = True) -> Iterator[Pattern | Run]:
    """The subpatterns that have matched a part. Inside a sum or product, a pattern may match what
    is no part of the formula, such as the `a * b` of `-a * b`; but a function's call is one."""
    if is_outermost or _is_call(pattern):
        yield pattern
    if not isinstance(pattern, tree.AnyOf | tree.NoneOf):
        is_outermost &= not isinstance(pattern, Flat | tree.Structure)
        for inner in tree.subpatterns(pattern):
            yield from _matched_parts(inner, is_outermost)


def _is_call(pattern: Pattern | Run) -> bool:
    match pattern:
        case tree.Structure(_, tree.Exactly(Symbol() as head)):
            return head.cd != "arith1" or head.name in ("power", "abs")
    return False


class _Overlay:
    def __init__(self, specific: Pattern, general: Prepared) -> None:
        # Under a `none_of`, more general is less. A condition sees only some ways to share a sum.
        self.is_strict = bool(asked_names(general)) or any(
            isinstance(node, tree.NoneOf) for node in tree.walk(general.tree)
        )
        self._uses, self._specific_uses = tree.names(general.tree), tree.names(specific)
        self._steps = 0

    def ways(self, wide: Pattern | Run, narrow: Pattern | Run, names: Names) -> Iterator[Names]:
        self._steps += 1
        if self._steps > _MOST_STEPS or isinstance(wide, Run) != isinstance(narrow, Run):
            return
        if isinstance(wide, tree.Bind | Run) and wide.name and self._matters(wide.name):
            yield from self._renaming(wide.name, wide, narrow, names)
        elif self.is_strict:
            yield from self._same_kind(wide, narrow, names)
        elif isinstance(wide, tree.Bind):
            yield from self.ways(wide.pattern, narrow, names)
        elif wide == tree.ANYTHING or isinstance(wide, Run):
            yield names
        elif isinstance(narrow, tree.Bind):
            yield from self.ways(wide, narrow.pattern, names)
        else:
            yield from self._same_kind(wide, narrow, names)

    def _matters(self, name: str) -> bool:
        return self.is_strict or self._uses[name] > 1

    def _renaming(
        self, name: str, wide: Pattern | Run, narrow: Pattern | Run, names: Names
    ) -> Iterator[Names]:
        """Both names must have the same places, as a name must be a whole operand in one."""
        if not isinstance(narrow, tree.Bind | Run) or not (own := narrow.name):
            return
        if names.get(name, own) == own and self._uses[name] == self._specific_uses[own]:
            inner = tree.subpatterns(wide), tree.subpatterns(narrow)
            yield from self._in_order(*inner, {**names, name: own})

    def _same_kind(
        self, wide: Pattern | Run, narrow: Pattern | Run, names: Names
    ) -> Iterator[Names]:
        match wide, narrow:
            case Flat(), Flat():
                if self._may_cover(wide, narrow):
                    yield from _pairings(wide.operands, narrow.operands, names, self._operand)
                return
            case tree.Structure(), tree.Structure():
                if wide.kind is narrow.kind and type(wide.rest) is type(narrow.rest):
                    inner = tree.subpatterns(wide), tree.subpatterns(narrow)
                    yield from self._in_order(*inner, names)
            case _ if type(wide) is type(narrow) and tree.subpatterns(wide):
                yield from self._in_order(tree.subpatterns(wide), tree.subpatterns(narrow), names)
            case _ if wide == narrow:
                yield names

    def _may_cover(self, wide: Flat, narrow: Flat) -> bool:
        if (wide.operator, wide.is_signed) != (narrow.operator, narrow.is_signed):
            return False
        is_as_long = len(wide.operands) == len(narrow.operands)
        if self.is_strict:
            return is_as_long and wide.is_open == narrow.is_open
        if (
            narrow.tests_numbers
            and not wide.tests_numbers
            and max(self._uses.values(), default=0) > 1
        ):
            return False  # Only the specific one may read a sign and a number as one operand.
        return bool(wide.least) if wide.is_open else is_as_long and not narrow.is_open

    def _operand(self, wide: Operand, narrow: Operand, names: Names) -> Iterator[Names]:
        if wide.is_inverse == narrow.is_inverse and wide.is_taker >= narrow.is_taker:
            yield from self.ways(wide.pattern, narrow.pattern, names)

    def _in_order(
        self, wide: Sequence[Pattern | Run], narrow: Sequence[Pattern | Run], names: Names
    ) -> Iterator[Names]:
        if not (wide or narrow):
            yield names
        elif len(wide) == len(narrow):
            for found in self.ways(wide[0], narrow[0], names):
                yield from self._in_order(wide[1:], narrow[1:], found)


def _pairings(
    wide: Sequence[Item],
    narrow: Sequence[Item],
    names: Names,
    pair: Callable[[Item, Item, Names], Iterator[Names]],
) -> Iterator[Names]:
    """Each way to give every wide item a narrow one of its own."""
    if not wide:
        yield names
        return
    for at, item in enumerate(narrow):
        for found in pair(wide[0], item, names):
            yield from _pairings(wide[1:], [*narrow[:at], *narrow[at + 1 :]], found, pair)
