"""Stand-ins for objects that the schemas of OpenMath XML and JSON forbid.

An error object may have any arguments, so such an object is written as one. Patterns need this:
`?x{?k -> ?v}` has a key that is no symbol, and is written as `omsearch:attribution!(?x, ?k, ?v)`.
"""

from collections.abc import Sequence

from omsearch.objects import Attribution, Binding, Compound, Error, OMObject, Symbol, Variable

_HEADS: dict[type[OMObject], Symbol] = {
    kind: Symbol.of("omsearch", kind.__name__.lower()) for kind in (Attribution, Binding, Error)
}


def or_stand_in(obj: OMObject) -> OMObject:
    """The object, or the error that stands in for it. Its parts are left as they are."""
    head = _HEADS.get(type(obj))
    return Error(head, obj.children) if head and not _is_allowed(obj) else obj


def kind_stood_for(head: OMObject, count: int) -> type[Compound] | None:
    """The class that an error with this head and number of arguments stands in for, or None."""
    fits = {Attribution: count % 2 == 1, Binding: count >= 2, Error: count >= 1}
    return next((kind for kind in fits if fits[kind] and head == _HEADS[kind]), None)


def read_error(children: Sequence[OMObject]) -> OMObject:
    kind = kind_stood_for(children[0], len(children) - 1)
    return kind.from_children(children[1:]) if kind else Error.from_children(children)


def _is_allowed(obj: OMObject) -> bool:
    match obj:
        case Attribution():
            return set(map(type, obj.children[1::2])) == {Symbol}
        case Binding():
            return all(map(_can_be_bound, obj.variables))
        case Error(Symbol() as head, arguments):
            return kind_stood_for(head, len(arguments)) is None
    return False


def _can_be_bound(obj: OMObject) -> bool:
    while isinstance(obj, Attribution) and _is_allowed(obj):
        obj = obj.target
    return isinstance(obj, Variable)
