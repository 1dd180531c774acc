"""The pattern that finds a shape with `--algebra`, and the way back from it to a formula."""

from collections.abc import Iterator, Mapping
from itertools import count

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.limits import MAX_PATTERN_DEPTH, MAX_PATTERN_PARTS, allow_deep_recursion
from omsearch.normal import flat
from omsearch.normal.natural import natural
from omsearch.normal.rules import variable_name
from omsearch.normal.shapes.variables import bound_by, is_variable
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)
from omsearch.patterns.build import split_name

# These stand for `?` and `??` in a formula that was cut down. Its own `?` would be just a symbol.
_ANYTHING, _OTHERS = Symbol("urn:omsearch:anything"), Symbol("urn:omsearch:others")
_HOLES: dict[OMObject, OMObject] = {_ANYTHING: cd.ANY, _OTHERS: cd.ANY_RUN}
_OUR_DICTIONARIES = (cd.ANY.cd, cd.ANY_RUN.cd)
_NAMING = (cd.BIND, Integer(1))

_PLACEHOLDER_PARTS = 4
_ROOT_PARTS = 2
_LEAST_SHARE = 6  # Of parts, for an argument that is kept.


def pattern_for(normal_form: OMObject, is_whole: bool) -> OMObject:
    """The formula with a placeholder for each variable, in `.^(…)` if it is a whole formula.

    If that would pass the limits on patterns, `?` stands in for some of its parts.
    """
    allow_deep_recursion()
    parts = MAX_PATTERN_PARTS - _ROOT_PARTS
    while True:
        kept = _cut_down(normal_form, parts)
        pattern = _Generalizer().visit(natural(kept), _HOLES)
        pattern = Application(cd.ROOT, [pattern]) if is_whole else pattern
        depth = max(pattern.depth, kept.depth + 2)  # A pattern's normal form has the limits too.
        if pattern.size <= MAX_PATTERN_PARTS and depth <= MAX_PATTERN_DEPTH:
            return pattern
        parts = parts * 3 // 4


def formula_for(pattern: OMObject) -> OMObject:
    """A formula stays as it is. Of a shape's pattern, this gives a formula with that shape."""
    if flat.applies(cd.ROOT, pattern) and len(pattern.children) == 2:
        return formula_for(pattern.children[1])
    if (named := split_name(pattern)) and named[1] == cd.ANY:
        return Variable(named[0])
    if pattern in _HOLES.values():
        raise PatternError("? and ?? have no one shape: give a formula, or name each placeholder")
    allow_deep_recursion()
    return pattern.with_children([formula_for(child) for child in pattern.children])


class _Generalizer:
    """Each variable gets a placeholder of its own name. A second x in another scope is `?x_2`."""

    def __init__(self) -> None:
        self._free: dict[OMObject, OMObject] = {}
        self._names: set[str] = set()

    def visit(self, part: OMObject, bound: Mapping[OMObject, OMObject]) -> OMObject:
        if known := bound.get(part):
            return known
        if type(part) is Symbol:
            is_ours = part.cd in _OUR_DICTIONARIES
            return Application(cd.IN_CD, [String(part.cd)]) if is_ours else part
        if is_variable(part, bound):
            return self._free.get(part) or self._free.setdefault(part, self._placeholder(part))
        if not part.children:
            return part
        head = self.visit(part.children[0], bound)
        if type(part) is Binding:
            bound = {**bound, **{each: self._placeholder(each) for each in bound_by(part)}}
        rest = [self.visit(child, bound) for child in part.children[1:]]
        if not rest and type(part) is Application:  # As a pattern, `f()` takes any arguments.
            rest = [Application(cd.ANY_ORDER)]
        return part.with_children([head, *rest])

    def _placeholder(self, variable: OMObject) -> OMObject:
        name = variable_name(variable) or "x"
        if name in self._names:
            name = next(each for each in _numbered(name) if each not in self._names)
        self._names.add(name)
        return Attribution(Variable(name), [_NAMING])


def _numbered(name: str) -> Iterator[str]:
    return (f"{name}_{number}" for number in count(2))


def _cut_down(part: OMObject, parts: int) -> OMObject:
    """A normal form whose pattern has at most so many parts. Its arguments share them evenly."""
    if _fits(part, parts):
        return part
    most_kept = (parts - 3) // _LEAST_SHARE
    if type(part) is Attribution or is_variable(part, ()) or not part.children or most_kept < 2:
        return _ANYTHING
    children, ending = list(part.children), []
    if len(children) - 1 > most_kept:
        if type(part) not in (Application, Error) or most_kept < 3:
            return _ANYTHING
        # In a sum or product, `?` takes one operand or more.
        ending = [_ANYTHING if children[0] in (flat.PLUS, flat.TIMES) else _OTHERS]
        del children[most_kept + 1 :]
    parts -= 1 + len(ending)
    for done, at in enumerate(sorted(range(len(children)), key=lambda at: children[at].size)):
        children[at] = _cut_down(children[at], parts // (len(children) - done))
        parts -= _pattern_parts(children[at])
    return part.with_children([*children, *ending])


def _fits(part: OMObject, parts: int) -> bool:
    if part.size * _PLACEHOLDER_PARTS <= parts:
        return True
    return part.size <= parts and _pattern_parts(part) <= parts


def _pattern_parts(part: OMObject) -> int:
    return sum(_PLACEHOLDER_PARTS if type(each) is Variable else 1 for each in part.parts())
