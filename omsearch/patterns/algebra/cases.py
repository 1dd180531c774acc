"""What a repeated name may stand for, case by case, so that bounds can compare its places.

In `?V * ?S / (?K + ?S)`, S may be one operand in both places. It may also be `a * b`, which is one
term of the sum but two factors of the product. An ordinary pattern can say either, but not both.
Every value falls under one of `cases`, and each of them says how that value is stored.
"""

from dataclasses import dataclass

from omsearch.normal import flat
from omsearch.objects import Symbol
from omsearch.patterns import tree
from omsearch.patterns.algebra.ordinary import NUMBER, SIGN, applied, either
from omsearch.patterns.tree import ANYTHING, Pattern, Run

_MOST_PIECES = 4

OperandPlace = tuple[Symbol, bool]
"""The operator of a sum or product, and whether the operand is subtracted or below the line."""


@dataclass(frozen=True)
class Case:
    """The value is no number, sum or product, and so it is one operand wherever it stands."""

    name: str

    def whole(self) -> Pattern:
        """The value, where it is stored as one part."""
        return tree.Bind(self.name, ANYTHING)

    def operands(self, operator: Symbol, is_inverse: bool) -> list[Pattern]:
        """Operands that a sum or product must have if the name is among those of its pattern."""
        if not is_inverse:
            return [self.whole()]
        if operator == flat.PLUS:
            return [applied(flat.TIMES, SIGN, self.whole())]
        return [applied(flat.BELOW, self.whole())]


class _Number(Case):
    def whole(self) -> Pattern:
        return tree.Bind(self.name, NUMBER)

    def operands(self, operator: Symbol, is_inverse: bool) -> list[Pattern]:
        if operator == flat.PLUS:
            return [NUMBER if is_inverse else self.whole()]
        inverse = either(NUMBER, applied(flat.BELOW, NUMBER))  # Only 0 stays below the line.
        return [either(inverse if is_inverse else self.whole(), SIGN)]


class _NegatedSum(Case):
    """`-(a + b)` is two operands of a product, and also two terms of a sum."""

    def whole(self) -> Pattern:
        return tree.Bind(self.name, applied(flat.TIMES, SIGN, applied(flat.PLUS, Run())))

    def operands(self, operator: Symbol, is_inverse: bool) -> list[Pattern]:
        if operator == flat.PLUS:
            return [ANYTHING, ANYTHING]
        any_sum = applied(flat.PLUS, Run())
        return [SIGN, applied(flat.BELOW, any_sum) if is_inverse else any_sum]


@dataclass(frozen=True)
class Spread(Case):
    """The value is a sum or product of `count` operands, or if `is_open` of at least so many."""

    operator: Symbol
    count: int
    is_open: bool = False

    @property
    def pieces(self) -> list[Pattern]:
        """A name for each operand. The NUL keeps them apart from the pattern's own names."""
        return [tree.Bind(f"{self.name}\0{number}", ANYTHING) for number in range(self.count)]

    def whole(self) -> Pattern:
        return tree.Bind(self.name, applied(self.operator, *[Run()] * self.is_open, *self.pieces))

    def is_spread_in(self, operator: Symbol, is_inverse: bool) -> bool:
        return operator == self.operator and not is_inverse

    def operands(self, operator: Symbol, is_inverse: bool) -> list[Pattern]:
        if self.is_spread_in(operator, is_inverse):
            return self.pieces
        if is_inverse and (operator, self.operator) != (flat.TIMES, flat.PLUS):
            return [ANYTHING]  # Negating or inverting it makes parts that are not the value's.
        return super().operands(operator, is_inverse)


def spreads(name: str) -> list[Spread]:
    """The cases of an exact number of operands. `1 / x` is a product of one."""
    products = [Spread(name, flat.TIMES, count) for count in range(1, _MOST_PIECES + 1)]
    return products + [Spread(name, flat.PLUS, count) for count in range(2, _MOST_PIECES + 1)]


def cases(name: str, places: list[OperandPlace], occurrences: int) -> list[Case]:
    """For a name with so many occurrences, of which `places` are operands of sums and products.

    A case is left out if the first finds all that it would: if the value is whole in every place,
    or spread in every place, so that these share an operand.
    """

    def is_needed(case: Spread) -> bool:
        is_whole = all(case.operands(*each) == Case.operands(case, *each) for each in places)
        return not is_whole and sum(case.is_spread_in(*each) for each in places) < occurrences

    longer = [Spread(name, each, _MOST_PIECES + 1, True) for each in (flat.TIMES, flat.PLUS)]
    others = filter(is_needed, [*spreads(name), *longer])
    return [Case(name), _Number(name), _NegatedSum(name), *others]
