"""Whether a part of an SBML formula is a number or a truth value, also through calls and pieces."""

from collections.abc import Iterator, Mapping

from omsearch.errors import LimitError
from omsearch.objects import Application, Binding, OMObject, Symbol, Variable

_TRUTH = {"true", "false", "and", "or", "xor", "not", "implies"}
_TRUTH |= {"eq", "neq", "lt", "gt", "leq", "geq"}
_MOST_PARTS = 100_000


def inlined(obj: OMObject, functions: Mapping[str, OMObject]) -> OMObject:
    """The formula with the body of a function in place of each call, unless that is too large."""
    budget = _MOST_PARTS

    def expand(part: OMObject, given: Mapping[OMObject, OMObject], open: set[str]) -> OMObject:
        nonlocal budget
        if (budget := budget - (given[part].size if part in given else 1)) < 0:
            raise LimitError("too many calls")
        if not part.children:
            return given.get(part, part)
        head, *arguments = children = [expand(child, given, open) for child in part.children]
        if isinstance(part, Application) and isinstance(head, Variable) and head.name not in open:
            function = functions.get(head.name)
            if isinstance(function, Binding) and len(function.variables) == len(arguments):
                passed = dict(zip(function.variables, arguments, strict=True))
                return expand(function.body, passed, open | {head.name})
        return part.with_children(children)

    try:
        return expand(obj, {}, set()) if functions else obj
    except (LimitError, RecursionError):
        return obj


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
