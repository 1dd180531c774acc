"""Patterns made from a part of a formula: for exactly that part, or for parts like it."""

from collections.abc import Callable, Sequence

from omsearch import pattern_symbols as cd
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)

MAX_QUOTED_PARTS = 80  # A part can take four in a pattern, which must stay within its limits.

_KINDS: dict[type[OMObject], OMObject] = {
    Float: cd.IS_NUMBER,
    Integer: cd.IS_NUMBER,
    String: cd.IS_STRING,
    Symbol: cd.IS_SYMBOL,
    Variable: cd.IS_VARIABLE,
}
_MAX_OUTLINE_DEPTH = 3
_MAX_OUTLINE_ARGUMENTS = 6


def placeholder(name: str) -> OMObject:
    return Attribution(Variable(name), [(cd.BIND, Integer(1))])


def named_run(name: str) -> OMObject:
    return Attribution(cd.ANY_RUN, [(cd.BIND, String(name))])


def with_arguments(operator: OMObject, arguments: Sequence[OMObject]) -> OMObject:
    """A pattern for just these arguments, even if there are none: `f()` would mean any."""
    if arguments or operator == cd.ANY_ORDER:
        return Application(operator, arguments)
    return Application(operator, [Application(cd.ANY_ORDER)])


def exactly(part: OMObject) -> OMObject:
    """The pattern for a small part. A pattern symbol in it is known only by its dictionary."""
    return _quoted(part, _exact_variable, part.depth)


def like(part: OMObject) -> OMObject:
    """The pattern for a part with anything in place of each variable. A large one loses depth."""
    if not part.children:
        return exactly(part)
    depth, size, level = 0, 1, part.children
    while level and (size := size + len(level)) <= MAX_QUOTED_PARTS:
        depth, level = depth + 1, tuple(child for above in level for child in above.children)
    if depth == 0 and isinstance(part, Application):
        return outline(part)
    return _quoted(part, lambda variable: placeholder(variable.name), depth)


def outline(part: OMObject, depth: int = _MAX_OUTLINE_DEPTH) -> OMObject:
    """The pattern for a part's operator and number of arguments, or for a leaf's kind."""
    if not part.children:
        return _KINDS.get(type(part), cd.ANY)
    head, *rest = part.children
    is_wide = len(rest) > _MAX_OUTLINE_ARGUMENTS
    if depth == 0 or (is_wide and not isinstance(part, Application)):
        return cd.ANY
    if isinstance(part, Attribution):
        return part.with_children([cd.ANY] * len(part.children))
    head = exactly(head) if isinstance(head, Symbol) else _outline_of_operator(head, depth)
    if isinstance(part, Binding):
        return Binding(head, [cd.ANY_VARIABLE] * len(part.variables), cd.ANY)
    return _rebuilt(part, [head, *([cd.ANY_RUN] if is_wide else [cd.ANY] * len(rest))])


def _outline_of_operator(operator: OMObject, depth: int) -> OMObject:
    return _exact_variable(operator) if type(operator) is Variable else outline(operator, depth - 1)


def _quoted(part: OMObject, for_variable: Callable[[Variable], OMObject], depth: int) -> OMObject:
    if isinstance(part, Variable):
        return for_variable(part)
    if isinstance(part, Symbol) and part.cd in (cd.ANY.cd, cd.ANY_RUN.cd):
        return Application(cd.IN_CD, [String(part.cd)])
    if part.children and depth == 0:
        return cd.ANY
    return _rebuilt(part, [_quoted(child, for_variable, depth - 1) for child in part.children])


def _exact_variable(variable: Variable) -> OMObject:
    return Application(cd.NAMED, [String("^_$")]) if variable == cd.ANY_VARIABLE else variable


def _rebuilt(part: OMObject, children: Sequence[OMObject]) -> OMObject:
    if isinstance(part, Application):
        return with_arguments(children[0], children[1:])
    return part.with_children(children)
