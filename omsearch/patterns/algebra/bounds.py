"""Two ordinary patterns that enclose an algebra pattern, for engines that store normal forms.

Every hit matches `possible`, and whatever matches `certain` is a hit. An engine finds both, and the
matcher settles only the formulas between them. `certain` covers the common case in which each
placeholder takes just one operand. If many formulas are left between them, an engine can narrow the
gap further, by the `cases` of one repeated name at a time.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from omsearch.normal import flat
from omsearch.normal.numbers import value_of
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import Float, Integer, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.algebra.cases import Case, OperandPlace, Spread, cases, spreads
from omsearch.patterns.algebra.matcher import tied_names
from omsearch.patterns.algebra.ordinary import (
    NUMBER,
    PRODUCT_HEADS,
    SIGN,
    applied,
    either,
    has_plain_head,
    in_any_order,
    is_compound,
    unordered,
)
from omsearch.patterns.algebra.tree import Flat, Operand
from omsearch.patterns.tree import ANYTHING, Pattern, Run


def possible(pattern: Pattern, number: Pattern = NUMBER) -> Pattern:
    """`number` must match every number. An engine that cannot test for that passes ANYTHING."""
    return _Possible(number).anywhere(pattern)


def possible_as_variable(pattern: Pattern, name: str) -> Pattern:
    """Every hit in which the name stands for a variable or a symbol matches this."""
    return _Possible(NUMBER, Case(name)).anywhere(pattern)


def certain(pattern: Pattern, kept: Collection[str] = ()) -> Pattern | None:
    """The repeated names stay in it, and so do those to be `kept`.

    A kept name takes only a variable or a number, as other stored parts may not be its real value.
    """
    try:
        return _Certain(tied_names(pattern).union(kept), kept=kept).of(pattern)
    except _NoneIsKnown:
        return None


def spreading_names(pattern: Pattern) -> list[str]:
    """The repeated names that may take several operands, which `possible` leaves out."""
    flats = [node for node in tree.walk(pattern, skip=(tree.NoneOf,)) if isinstance(node, Flat)]
    names = {each.name for node in flats for each in node.operands if each.is_placeholder}
    return [name for name in sorted(tied_names(pattern)) if name in names]


def possible_by_cases(pattern: Pattern, name: str) -> list[Pattern]:
    """Every hit matches one of these, which compare the places of one of the `spreading_names`."""
    needed = cases(name, _places(pattern, name), tree.names(pattern)[name])
    return [_Possible(NUMBER, case).anywhere(pattern) for case in needed]


def certain_by_cases(pattern: Pattern, name: str) -> list[Pattern]:
    """Whatever matches one of these is a hit, in which the name takes several operands."""
    if any(isinstance(n, tree.AnyOf) and name in tree.names(n) for n in tree.walk(pattern)):
        return []  # The one place where the value is whole may be in another alternative.
    places = _places(pattern, name)
    found = []
    for case in spreads(name):
        if 0 < sum(case.is_spread_in(*place) for place in places) < tree.names(pattern)[name]:
            with suppress(_NoneIsKnown):
                found.append(_Certain(tied_names(pattern), case).of(pattern))
    return found


def _places(pattern: Pattern, name: str) -> list[OperandPlace]:
    flats = [node for node in tree.walk(pattern) if isinstance(node, Flat)]
    operands = [(node, each) for node in flats for each in node.operands if each.is_placeholder]
    return [(node.operator, each.is_inverse) for node, each in operands if each.name == name]


def _named(name: str, pattern: Pattern, case: Case | None) -> Pattern:
    if case and case.name == name:
        return case.whole() if pattern == ANYTHING else tree.AllOf((case.whole(), pattern))
    return tree.Bind(name, pattern)


class _Possible:
    """It keeps a name only where that stands for a stored part, and drops every `none_of`."""

    def __init__(self, number: Pattern, case: Case | None = None) -> None:
        self._number = number
        self._case = case

    def anywhere(self, pattern: Pattern) -> Pattern:
        """For a place that may see a number with another sign than is stored, or its inverse."""
        if isinstance(pattern, tree.Exactly):
            is_stored = (value_of(pattern.leaf) or 0) >= 0
        else:
            is_stored = is_compound(pattern) or isinstance(pattern, tree.Root | tree.Descendant)
        return self._of(pattern) if is_stored else either(self._of(pattern), self._number)

    def _of(self, pattern: Pattern) -> Pattern:
        match pattern:
            case Flat():
                return self._flat(pattern)
            case tree.Structure(kind, head, rest):
                items = [Run() if isinstance(i, Run) else self._of(i) for i in rest.items]
                same = tree.Structure(kind, self._of(head), unordered(pattern)(tuple(items)))
                is_plain = has_plain_head(pattern)
                return same if is_plain else either(same, applied(flat.TIMES, Run()))
            case tree.Bind(name, inner):
                return _named(name, self._of(inner), self._case)
            case tree.BoundVariable(inner):
                return tree.BoundVariable(self._of(inner))
            case tree.NoneOf():
                return ANYTHING
            case tree.Descendant(patterns) | tree.SelfOrDescendant(patterns):
                return replace(pattern, patterns=tuple(map(self.anywhere, patterns)))
            case tree.Combinator(patterns):
                return replace(pattern, patterns=tuple(map(self._of, patterns)))
        return self._leaf(pattern)

    def _leaf(self, test: Pattern) -> Pattern:
        match test:
            case tree.Exactly(Variable(name)) if "_" not in name:
                return test
            case tree.Exactly(Variable()) | tree.Named():
                return either(test, applied(SUBSCRIPT, Run()))
            case tree.OfKind(kinds) if Variable in kinds:
                return either(test, applied(SUBSCRIPT, Run()))
            case tree.OfKind(kinds) if Float in kinds:
                return self._number
            case tree.Between():
                return self._number
        return test

    def _flat(self, pattern: Flat) -> Pattern:
        if pattern.least < 2 and not _needs_a_product(pattern):
            return ANYTHING
        items: list[Pattern | Run] = [SIGN] * pattern.is_signed
        for each in pattern.operands:
            if self._case and each.is_placeholder and each.name == self._case.name:
                items += self._case.operands(pattern.operator, each.is_inverse)
            elif not each.is_run:
                items.append(self._operand(pattern, each))
        if pattern.is_open or pattern.takers or pattern.tests_numbers:
            items.append(Run())
        same = in_any_order(pattern.operator, items)
        if pattern.operator == flat.TIMES:
            return same
        return either(same, applied(flat.TIMES, SIGN, applied(flat.PLUS, Run())))

    def _operand(self, pattern: Flat, operand: Operand) -> Pattern:
        inner = operand.pattern
        if operand.is_placeholder and operand.is_inverse:
            is_sum = pattern.operator == flat.PLUS
            inverse = applied(flat.TIMES, SIGN, Run()) if is_sum else applied(flat.BELOW, ANYTHING)
            return either(inverse, self._number, SIGN)
        if operand.is_placeholder or isinstance(inner, Run):
            return ANYTHING
        if pattern.operator == flat.PLUS:
            return self._of(inner)
        if not operand.is_inverse:
            return self.anywhere(inner)
        below = applied(flat.BELOW, self._of(inner))
        return below if is_compound(inner) else either(below, self._number)


def _needs_a_product(pattern: Flat) -> bool:
    """Of patterns with one operand, `1 / (A + B)` and `-sin(A)` match only products."""
    if pattern.operator != flat.TIMES or not pattern.singles:
        return False
    inner, is_inverse = pattern.singles[0].pattern, pattern.singles[0].is_inverse
    if not pattern.is_signed:
        return is_inverse and is_compound(inner)
    return isinstance(inner, tree.Structure) and has_plain_head(inner)


class _NoneIsKnown(Exception):
    pass


_VARIABLE_OR_NUMBER = tree.OfKind((Variable, Integer, Float))
_PLAIN_FACTOR = tree.NoneOf((SIGN, applied(flat.BELOW, ANYTHING)))


class _Certain:
    def __init__(
        self, tied: frozenset[str], case: Spread | None = None, kept: Collection[str] = ()
    ) -> None:
        self._tied = tied
        self._kept = kept
        self._case = case

    def of(self, pattern: Pattern) -> Pattern:
        match pattern:
            case Flat():
                return self._flat(pattern)
            case tree.Structure(kind, head, rest) if has_plain_head(pattern):
                items = [each if isinstance(each, Run) else self.of(each) for each in rest.items]
                return tree.Structure(kind, self.of(head), unordered(pattern)(tuple(items)))
            case tree.Structure() | tree.NoneOf():
                raise _NoneIsKnown
            case tree.Exactly() if pattern in PRODUCT_HEADS:
                raise _NoneIsKnown
            case tree.Descendant(inner) | tree.SelfOrDescendant(inner) if not all(
                is_compound(each) or isinstance(each, tree.Exactly) for each in inner
            ):
                raise _NoneIsKnown  # Not all that is stored below a product is a part of it.
            case tree.Bind(name, named) if name in self._kept:
                return tree.Bind(name, tree.AllOf((_VARIABLE_OR_NUMBER, self.of(named))))
            case tree.Bind(name, named):
                return _named(name, self.of(named), self._case)
            case tree.Combinator(patterns):
                return replace(pattern, patterns=tuple(map(self.of, patterns)))
        return pattern

    def _flat(self, pattern: Flat) -> Pattern:
        free = [each for each in pattern.takers if each.name not in self._tied]
        if any(each.is_run and each.name in self._tied for each in pattern.takers):
            raise _NoneIsKnown
        items: list[Pattern | Run] = [SIGN] * pattern.is_signed
        for operand in pattern.operands:
            case = self._case if self._case and self._case.name == operand.name else None
            if (
                case
                and operand.is_placeholder
                and case.is_spread_in(pattern.operator, operand.is_inverse)
            ):
                items += case.pieces
            elif not isinstance(operand.pattern, Run):
                inner = None if operand in free else self.of(operand.pattern)
                items.append(_certain_operand(pattern.operator, inner, operand.is_inverse))
        return in_any_order(pattern.operator, items + [Run()] * bool(pattern.is_open or free))


def _certain_operand(operator: Symbol, inner: Pattern | None, is_inverse: bool) -> Pattern:
    """`inner` is None for a placeholder whose value does not matter."""
    if inner is None and not is_inverse:
        return ANYTHING
    if operator == flat.PLUS:
        if inner is None:
            return either(applied(flat.TIMES, SIGN, Run()), tree.OfKind((Integer, Float)))
        return applied(flat.TIMES, SIGN, _factor(inner)) if is_inverse else inner
    if inner is None:
        return either(applied(flat.BELOW, ANYTHING), SIGN)
    return applied(flat.BELOW, inner) if is_inverse else _factor(inner)


def _factor(pattern: Pattern) -> Pattern:
    is_plain = is_compound(pattern) or isinstance(pattern, tree.Exactly)
    return pattern if is_plain else tree.AllOf((pattern, _PLAIN_FACTOR))
