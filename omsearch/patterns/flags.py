"""`--any-order` and `--by-value`: each turns a pattern into another."""

from omsearch import pattern_symbols as cd
from omsearch.limits import allow_deep_recursion
from omsearch.normal.operators import COMMUTATIVE
from omsearch.objects import Application, Attribution, Float, Integer, OMObject


def apply_flags(pattern: OMObject, *, any_order: bool = False, by_value: bool = False) -> OMObject:
    allow_deep_recursion()
    if any_order:
        pattern = _in_any_order(pattern)
    return _by_value(pattern) if by_value else pattern


def _in_any_order(obj: OMObject) -> OMObject:
    """`A + B` becomes `plus(.~(A, B))`."""
    obj = obj.with_children([_in_any_order(child) for child in obj.children])
    if isinstance(obj, Application) and len(obj.arguments) > 1 and _is_commutative(obj.operator):
        return Application(obj.operator, [Application(cd.ANY_ORDER, obj.arguments)])
    return obj


def _is_commutative(operator: OMObject) -> bool:
    match operator:
        case Application(cd.ANY_OF, options):
            return all(_is_commutative(option) for option in options)
        case Attribution(target, [(cd.BIND, _)]):
            return _is_commutative(target)
    return operator in COMMUTATIVE


def _by_value(obj: OMObject) -> OMObject:
    """`2` becomes `.|(2, 2.0)`."""
    match obj:
        case Integer(value) | Float(value):
            spellings = _spellings(value)
            return Application(cd.ANY_OF, spellings) if len(spellings) > 1 else obj
        case Application(cd.BETWEEN):
            return obj
        case Attribution(target, pairs):
            loosened = [(k, v if k == cd.BIND else _by_value(v)) for k, v in pairs]
            return Attribution(_by_value(target), loosened)
    return obj.with_children([_by_value(child) for child in obj.children])


def _spellings(value: int | float) -> list[OMObject]:
    if value == 0:
        return [Integer(0), Float(0.0), Float(-0.0)]
    try:
        return [Integer(int(value)), Float(value)] if int(value) == float(value) else []
    except (OverflowError, ValueError):  # Too large for a float, infinite, or NaN.
        return []
