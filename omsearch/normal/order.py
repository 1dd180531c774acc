"""One order of all objects, the same in every process, by which unordered operands are sorted."""

from typing import Any

from omsearch.objects import OMObject, Variable


def order_key(obj: OMObject) -> tuple[Any, ...]:
    """Smaller objects come first. Among leaves, numbers precede variables."""
    return (obj.size, _ByParts(obj)) if obj.children else (0, _label(obj))


def _label(part: OMObject) -> tuple[Any, ...]:
    if type(part) is Variable:
        return "variable", part.name.casefold(), part.name
    return type(part).__name__, len(part.children) or repr(part)


class _ByParts:
    """Compares two objects part by part, and stops at the first difference."""

    __slots__ = ("_obj",)

    def __init__(self, obj: OMObject) -> None:
        self._obj = obj

    def __lt__(self, other: "_ByParts") -> bool:
        pending = [(self._obj, other._obj)]
        while pending:
            left, right = pending.pop()
            if left is right:
                continue
            if (mine := _label(left)) != (theirs := _label(right)):
                return mine < theirs
            pending += zip(left.children[::-1], right.children[::-1], strict=True)
        return False
