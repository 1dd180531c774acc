"""Whether one condition follows from another, as far as their forms show."""

import operator
from collections.abc import Callable, Mapping
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.objects import Application, Attribution, Float, Integer, OMObject, Symbol, Variable
from omsearch.patterns.build import split_name
from omsearch.patterns.conditions.syntax import AND
from omsearch.patterns.prepared import Prepared

_OR, _TRUE = Symbol.of("logic1", "or"), Symbol.of("logic1", "true")
_RELATIONS: dict[OMObject, Callable[[float, float], bool]] = {
    Symbol.of("relation1", "eq"): operator.eq,
    Symbol.of("relation1", "neq"): operator.ne,
    Symbol.of("relation1", "lt"): operator.lt,
    Symbol.of("relation1", "leq"): operator.le,
    Symbol.of("relation1", "gt"): operator.gt,
    Symbol.of("relation1", "geq"): operator.ge,
}
_LARGEST_BOUND = 1e12  # Up to here, whole numbers and floats compare alike.


class _Bound(NamedTuple):
    """A comparison with a number, such as `?n > 2`."""

    subject: OMObject
    relation: Callable[[float, float], bool]
    number: float


def asked_names(search: Prepared) -> set[str]:
    return search.condition.names if search.condition else set()


def condition_follows(specific: Prepared, general: Prepared, names: Mapping[str, str]) -> bool:
    """`names` maps each name in the general condition to its name in the specific one."""
    if general.condition is None:
        return True
    if not general.condition.names <= names.keys():
        return False
    known = specific.condition.object if specific.condition else _TRUE
    return _entails(_renamed(known, {}), _renamed(general.condition.object, names))


def _renamed(obj: OMObject, names: Mapping[str, str]) -> OMObject:
    if named := split_name(obj):
        return Attribution(Variable(names.get(named[0], named[0])), [(cd.BIND, Integer(1))])
    return obj.with_children([_renamed(child, names) for child in obj.children])


def _entails(known: OMObject, wanted: OMObject) -> bool:
    if wanted in (known, _TRUE):
        return True
    if parts := _joined_by(AND, wanted):
        return all(_entails(known, part) for part in parts)
    if parts := _joined_by(_OR, known):
        return all(_entails(part, wanted) for part in parts)
    return (
        any(_entails(part, wanted) for part in _joined_by(AND, known))
        or any(_entails(known, part) for part in _joined_by(_OR, wanted))
        or _is_within(_bound(known), _bound(wanted))
    )


def _joined_by(connective: Symbol, obj: OMObject) -> tuple[OMObject, ...]:
    return obj.arguments if isinstance(obj, Application) and obj.operator == connective else ()


def _bound(obj: OMObject) -> _Bound | None:
    match obj:
        case Application(relation, [subject, Integer(number) | Float(number)]) if (
            relation in _RELATIONS and abs(number) < _LARGEST_BOUND
        ):
            return _Bound(subject, _RELATIONS[relation], number)
    return None


def _is_within(known: _Bound | None, wanted: _Bound | None) -> bool:
    """Two bounds cut the number line into at most five pieces. One point of each is tried."""
    if not (known and wanted and known.subject == wanted.subject):
        return False
    low, high = sorted([known.number, wanted.number])
    return all(
        wanted.relation(point, wanted.number)
        for point in (low - 1, low, (low + high) / 2, high, high + 1)
        if known.relation(point, known.number)
    )
