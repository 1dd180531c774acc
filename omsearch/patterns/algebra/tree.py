"""The one kind of pattern that `--algebra` adds: a flat sum or product."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from omsearch.normal import flat
from omsearch.normal.numbers import value_of
from omsearch.objects import OMObject, Symbol
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run


class Arithmetic(NamedTuple):
    """The operations on a sum or on a product, so that one matcher serves both.

    An operand is *inverse* if it is subtracted, or below the line.
    """

    name: str
    split: Callable[[OMObject], Sequence[OMObject]]
    join: Callable[[Iterable[OMObject]], OMObject]
    invert: Callable[[OMObject], OMObject]
    is_inverse: Callable[[OMObject], bool]

    def __reduce__(self) -> str:
        return self.name  # It stays the one object in a worker process.


def opposite(part: OMObject) -> OMObject:
    """The negative, which for `b - a` is `a - b`."""
    return flat.add([flat.negate(part)])


SUM = Arithmetic("SUM", flat.terms_of, flat.add, opposite, flat.is_negative)
PRODUCT = Arithmetic("PRODUCT", flat.operands_of, flat.multiply, flat.invert, flat.is_below)


class Operand:
    """An operand of a pattern's sum or product."""

    def __init__(self, pattern: Pattern | Run, is_inverse: bool = False) -> None:
        self.pattern = pattern
        self.is_inverse = is_inverse
        self.name = pattern.name if isinstance(pattern, tree.Bind | Run) else None
        self.is_run = isinstance(pattern, Run)
        unnamed = pattern.pattern if isinstance(pattern, tree.Bind) else pattern
        self.is_placeholder = unnamed == tree.ANYTHING  # `?` or `?x`.
        self.is_taker = self.is_placeholder or self.is_run  # It may take several operands.


@dataclass(frozen=True)
class Flat(tree.Combinator):
    """A sum or product in a pattern. `patterns` and `inverses` have an item for each operand."""

    operator: Symbol
    inverses: tuple[bool, ...]
    is_signed: bool  # A product with a minus sign.
    is_open: bool  # It may leave operands over.

    @cached_property
    def arithmetic(self) -> Arithmetic:
        return SUM if self.operator == flat.PLUS else PRODUCT

    @cached_property
    def operands(self) -> list[Operand]:
        return list(map(Operand, self.patterns, self.inverses))

    @cached_property
    def singles(self) -> list[Operand]:
        """The operands that take exactly one operand of the formula."""
        return [each for each in self.operands if not each.is_taker]

    @cached_property
    def takers(self) -> list[Operand]:
        """The placeholders and runs."""
        return [each for each in self.operands if each.is_taker]

    @cached_property
    def least(self) -> int:
        """The number of operands that a match needs, apart from a sign."""
        return sum(not each.is_run for each in self.operands)

    @cached_property
    def tests_numbers(self) -> bool:
        """Whether an operand such as `between(-3, -1)` might take a number with its sign."""
        kinds = (tree.Exactly, tree.Structure, Flat)
        return not all(isinstance(each.pattern, kinds) for each in self.singles)

    def can_stand_for(self, is_inverse: bool, operand: OMObject) -> bool:
        """Whether a placeholder may have this as its only operand. A sign is the number -1."""
        if not is_inverse or self.arithmetic.is_inverse(operand):
            return True
        return bool(value_of(operand)) or (self.arithmetic is PRODUCT and flat.is_sign(operand))

    def has_room_in(self, operands: Sequence[OMObject]) -> bool:
        """Whether counting alone does not rule out a match."""
        if len(operands) != self.least and not (self.takers or self.is_open):
            return False
        inverse = sum(each.is_inverse and each.is_placeholder for each in self.takers)
        is_enough = not inverse or inverse <= sum(self.can_stand_for(True, o) for o in operands)
        return is_enough and len(operands) >= self.least

    def seen_by(self, single: Operand, operand: OMObject) -> OMObject | None:
        """What `single` must match to take this operand: in `a / P`, P sees the b of `1 / b`.

        None if the operand is on the other side of the line.
        """
        if self.arithmetic is SUM:
            return operand
        if not single.is_inverse:
            return None if flat.is_below(operand) or flat.is_sign(operand) else operand
        return flat.inverted(operand) if flat.is_below(operand) or value_of(operand) else None

    def readings(self, part: OMObject) -> list[Sequence[OMObject]]:
        """The ways to see the part as operands, without the sign if the pattern has one too."""
        operands = self.arithmetic.split(part)
        if self.arithmetic is SUM:
            return [operands]
        if flat.is_sign(part):  # The symbol itself, which is a part of every signed product.
            return []
        if not flat.is_sign(operands[0]):
            return self._with_borrowed_sign(part) if self.is_signed else [operands]
        if self.is_signed:
            return self._without_sign(operands[1:])
        if not part.children:  # A negative number is one number.
            return [[part]]
        if self.tests_numbers and operands[1:] and value_of(operands[1]):
            return [[flat.negate(operands[1]), *operands[2:]], operands]
        return [operands]

    def _without_sign(self, operands: Sequence[OMObject]) -> list[Sequence[OMObject]]:
        """In `a - P`, P gets the whole term: `?a - ...(sin(?))` fits `a - 2 * sin(x)`."""
        is_product = len(operands) > 1 or flat.is_below(operands[0])
        if is_product and self.inverses == (False,) and self.singles:
            return [[flat.multiply(operands)], operands]
        return [operands]

    def _with_borrowed_sign(self, part: OMObject) -> list[Sequence[OMObject]]:
        """`-P` also fits 40 as `-(-40)`, and `b - a` as `-(a - b)`."""
        is_difference = flat.applies(flat.PLUS, part) and any(map(flat.is_negative, part.children))
        if self.least == 1 and (is_difference or value_of(part)):
            return [[opposite(part)]]
        return []
