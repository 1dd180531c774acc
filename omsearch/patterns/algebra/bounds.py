"""Two ordinary patterns that enclose an algebra pattern, for engines that store normal forms.

Every hit matches `possible`, and whatever matches `certain` is a hit. An engine finds both, and the
matcher settles only the formulas between them. `certain` covers the common case in which each
placeholder takes just one operand.
"""

from collections.abc import Iterable
from dataclasses import replace

from omsearch.normal import flat
from omsearch.normal.numbers import value_of
from omsearch.normal.operators import COMMUTATIVE
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import Application, Float, Foreign, Integer, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.algebra.matcher import tied_names
from omsearch.patterns.algebra.tree import Flat, Operand
from omsearch.patterns.tree import ANYTHING, Pattern, Run

NUMBER = tree.OfKind((Integer, Float, Foreign))

_SIGN = tree.Exactly(flat.SIGN)
_PRODUCT_HEADS = [tree.Exactly(symbol) for symbol in (flat.TIMES, flat.BELOW, flat.SIGN)]


def possible(pattern: Pattern, number: Pattern = NUMBER) -> Pattern:
    """`number` must match every number. An engine that cannot test for that passes ANYTHING."""
    return _Possible(number).anywhere(pattern)


def certain(pattern: Pattern) -> Pattern | None:
    try:
        return _Certain(tied_names(pattern)).of(pattern)
    except _NoneIsKnown:
        return None


def _applied(operator: Symbol, *items: Pattern | Run) -> Pattern:
    return tree.Structure(Application, tree.Exactly(operator), tree.InOrder(items))


def _in_any_order(operator: Symbol, items: Iterable[Pattern | Run]) -> Pattern:
    return tree.Structure(Application, tree.Exactly(operator), tree.AnyOrder(tuple(items)))


def _either(*options: Pattern) -> Pattern:
    return ANYTHING if ANYTHING in options else tree.AnyOf(options)


def _has_plain_head(pattern: tree.Structure) -> bool:
    """Whether it cannot match a product, which it would see as `matcher.as_application` does."""
    is_named = isinstance(pattern.head, tree.Exactly) and pattern.head not in _PRODUCT_HEADS
    return is_named or pattern.kind is not Application


def _is_compound(pattern: Pattern | Run) -> bool:
    """Whether it is plain to see that the pattern matches no leaf."""
    match pattern:
        case tree.Bind(_, inner):
            return _is_compound(inner)
        case Flat():
            return pattern.least > 1 or any(map(_is_compound, pattern.patterns))
    return isinstance(pattern, tree.Structure)


def _unordered(pattern: tree.Structure) -> type[tree.Items]:
    """The kind of its arguments, given that a commutative operator has them in any order."""
    head, kind = pattern.head, type(pattern.rest)
    may_commute = not isinstance(head, tree.Exactly) or head.leaf in COMMUTATIVE
    is_ordered = kind is tree.InOrder and pattern.kind is Application
    return tree.AnyOrder if is_ordered and may_commute else kind


class _Possible:
    """It keeps a name only where that stands for a stored part, and drops every `none_of`."""

    def __init__(self, number: Pattern) -> None:
        self._number = number

    def anywhere(self, pattern: Pattern) -> Pattern:
        """For a place that may see a number with another sign than is stored, or its inverse."""
        if isinstance(pattern, tree.Exactly):
            is_stored = (value_of(pattern.leaf) or 0) >= 0
        else:
            is_stored = _is_compound(pattern) or isinstance(pattern, tree.Root | tree.Descendant)
        return self._of(pattern) if is_stored else _either(self._of(pattern), self._number)

    def _of(self, pattern: Pattern) -> Pattern:
        match pattern:
            case Flat():
                return self._flat(pattern)
            case tree.Structure(kind, head, rest):
                items = [Run() if isinstance(i, Run) else self._of(i) for i in rest.items]
                same = tree.Structure(kind, self._of(head), _unordered(pattern)(tuple(items)))
                is_plain = _has_plain_head(pattern)
                return same if is_plain else _either(same, _applied(flat.TIMES, Run()))
            case tree.Bind(name, inner):
                return tree.Bind(name, self._of(inner))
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
                return _either(test, _applied(SUBSCRIPT, Run()))
            case tree.OfKind(kinds) if Variable in kinds:
                return _either(test, _applied(SUBSCRIPT, Run()))
            case tree.OfKind(kinds) if Float in kinds:
                return self._number
            case tree.Between():
                return self._number
        return test

    def _flat(self, pattern: Flat) -> Pattern:
        if pattern.least < 2 and not _needs_a_product(pattern):
            return ANYTHING
        items: list[Pattern | Run] = [_SIGN] * pattern.is_signed
        items += [self._operand(pattern, each) for each in pattern.operands if not each.is_run]
        if pattern.is_open or pattern.takers or pattern.tests_numbers:
            items.append(Run())
        same = _in_any_order(pattern.operator, items)
        if pattern.operator == flat.TIMES:
            return same
        return _either(same, _applied(flat.TIMES, _SIGN, _applied(flat.PLUS, Run())))

    def _operand(self, pattern: Flat, operand: Operand) -> Pattern:
        inner = operand.pattern
        if operand.is_placeholder or isinstance(inner, Run):
            return ANYTHING
        if pattern.operator == flat.PLUS:
            return self._of(inner)
        if not operand.is_inverse:
            return self.anywhere(inner)
        below = _applied(flat.BELOW, self._of(inner))
        return below if _is_compound(inner) else _either(below, self._number)


def _needs_a_product(pattern: Flat) -> bool:
    """Of patterns with one operand, `1 / (A + B)` and `-sin(A)` match only products."""
    if pattern.operator != flat.TIMES or not pattern.singles:
        return False
    inner, is_inverse = pattern.singles[0].pattern, pattern.singles[0].is_inverse
    if not pattern.is_signed:
        return is_inverse and _is_compound(inner)
    return isinstance(inner, tree.Structure) and _has_plain_head(inner)


class _NoneIsKnown(Exception):
    pass


_PLAIN_FACTOR = tree.NoneOf((_SIGN, _applied(flat.BELOW, ANYTHING)))


class _Certain:
    def __init__(self, tied: frozenset[str]) -> None:
        self._tied = tied

    def of(self, pattern: Pattern) -> Pattern:
        match pattern:
            case Flat():
                return self._flat(pattern)
            case tree.Structure(kind, head, rest) if _has_plain_head(pattern):
                items = [each if isinstance(each, Run) else self.of(each) for each in rest.items]
                return tree.Structure(kind, self.of(head), _unordered(pattern)(tuple(items)))
            case tree.Structure() | tree.NoneOf():
                raise _NoneIsKnown
            case tree.Exactly() if pattern in _PRODUCT_HEADS:
                raise _NoneIsKnown
            case tree.Descendant(inner) | tree.SelfOrDescendant(inner) if not all(
                _is_compound(each) or isinstance(each, tree.Exactly) for each in inner
            ):
                raise _NoneIsKnown  # Not all that is stored below a product is a part of it.
            case tree.Bind(name, named):
                return tree.Bind(name, self.of(named))
            case tree.Combinator(patterns):
                return replace(pattern, patterns=tuple(map(self.of, patterns)))
        return pattern

    def _flat(self, pattern: Flat) -> Pattern:
        free = [each for each in pattern.takers if each.name not in self._tied]
        if any(each.is_run and each.name in self._tied for each in pattern.takers):
            raise _NoneIsKnown
        items: list[Pattern | Run] = [_SIGN] * pattern.is_signed
        for operand in pattern.operands:
            if not isinstance(operand.pattern, Run):
                inner = None if operand in free else self.of(operand.pattern)
                items.append(_certain_operand(pattern.operator, inner, operand.is_inverse))
        return _in_any_order(pattern.operator, items + [Run()] * bool(pattern.is_open or free))


def _certain_operand(operator: Symbol, inner: Pattern | None, is_inverse: bool) -> Pattern:
    """`inner` is None for a placeholder whose value does not matter."""
    if inner is None and not is_inverse:
        return ANYTHING
    if operator == flat.PLUS:
        if inner is None:
            return _either(_applied(flat.TIMES, _SIGN, Run()), tree.OfKind((Integer, Float)))
        return _applied(flat.TIMES, _SIGN, _factor(inner)) if is_inverse else inner
    if inner is None:
        return _either(_applied(flat.BELOW, ANYTHING), _SIGN)
    return _applied(flat.BELOW, inner) if is_inverse else _factor(inner)


def _factor(pattern: Pattern) -> Pattern:
    is_plain = _is_compound(pattern) or isinstance(pattern, tree.Exactly)
    return pattern if is_plain else tree.AllOf((pattern, _PLAIN_FACTOR))
