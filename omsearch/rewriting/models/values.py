"""Whether a part of an SBML formula is a number or a truth value, also through calls and pieces."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from omsearch.errors import LimitError
from omsearch.limits import MAX_CALL_GROWTH
from omsearch.normal.calls import Functions
from omsearch.objects import Application, OMObject, Symbol

_TRUTH = {"true", "false", "and", "or", "xor", "not", "implies"}
_TRUTH |= {"eq", "neq", "lt", "gt", "leq", "geq"}


def inlined(obj: OMObject, functions: Functions) -> OMObject:
    """The formula with the body of a function in place of each call, unless that is too large."""

    def expand(part: OMObject, given: Mapping[OMObject, OMObject]) -> OMObject:
        if not part.children:
            return given.get(part, part)
        children = [expand(child, given) for child in part.children]
        if function := functions.called_by(part):
            return expand(function.body, dict(zip(function.parameters, children[1:], strict=True)))
        return part.with_children(children)

    with suppress(LimitError, RecursionError):
        if functions.growth(obj) <= MAX_CALL_GROWTH:
            return expand(obj, {})
    return obj


def passed_truths(obj: OMObject, functions: Functions) -> Iterator[str]:
    """libSBML takes a function such as `x -> x` to give a number, whatever its argument is."""
    for part in obj.parts():
        function = functions.called_by(part)
        if function and _is_truth(inlined(part, functions)) != _is_truth(
            inlined(function.body, functions)
        ):
            yield "in SBML, a function cannot give back a truth value that is its argument"


def mixed_values(obj: OMObject) -> Iterator[str]:
    for part in obj.parts():
        if _operator(part) in ("piecewise", "eq", "neq"):
            kinds = {_is_truth(operand) for operand in part.children[1:]}
            if len(kinds) > 1:
                yield f"in SBML, {_operator(part)} cannot mix numbers with truth values"


def with_first_pieces(obj: OMObject) -> OMObject:
    """The formula with the first value of each piecewise in its place, which shows its kind."""
    if (first := _first_value(obj)) is not None:
        return with_first_pieces(first)
    return obj.with_children([with_first_pieces(child) for child in obj.children])


def _is_truth(obj: OMObject) -> bool:
    first = _first_value(obj)
    return _operator(obj) in _TRUTH if first is None else _is_truth(first)


def _first_value(obj: OMObject) -> OMObject | None:
    has_value = _operator(obj) in ("piecewise", "piece", "otherwise") and len(obj.children) > 1
    return obj.children[1] if has_value else None


def _operator(obj: OMObject) -> str:
    head = obj.operator if isinstance(obj, Application) else obj
    return head.name if isinstance(head, Symbol) else ""
