"""The pattern that finds a shape with `--algebra`, and the way back from it to a formula."""

from collections.abc import Container, Iterator, Mapping
from functools import lru_cache
from itertools import count

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.limits import MAX_PATTERN_DEPTH, MAX_PATTERN_PARTS, allow_deep_recursion
from omsearch.normal import flat
from omsearch.normal.natural import natural
from omsearch.normal.operators import COMMUTATIVE
from omsearch.normal.rules import SUBSCRIPT, variable_name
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
_NOTHING_BOUND = dict.fromkeys(_HOLES, "")  # With these, x with a hole as subscript is no variable.
_OUR_DICTIONARIES = (cd.ANY.cd, cd.ANY_RUN.cd)

_PLACEHOLDER_PARTS = 4
_ROOT_PARTS = 2
_LEAST_SHARE = 6  # Of parts, for an argument that is kept.

# The matcher may try each repeated placeholder on each operand, so its work grows exponentially.
_MOST_COMBINATIONS = 100_000
_MOST_REPEATS = 30  # Places of repeated placeholders.


def pattern_for(normal_form: OMObject, is_whole: bool) -> OMObject:
    """The formula with a placeholder for each variable, in `.^(…)` if it is a whole formula.

    If that would pass the limits on patterns, `?` stands in for some of its parts. It also does for
    some repeated variables, if there are so many that a search might run out of steps.
    """
    allow_deep_recursion()
    parts = MAX_PATTERN_PARTS - _ROOT_PARTS
    while True:
        kept = _cut_down(normal_form, parts)
        pattern = _generalized(kept)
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


def _generalized(normal_form: OMObject) -> OMObject:
    formula, generalizer = natural(normal_form), _Generalizer()
    pattern = generalizer.visit(formula, _NOTHING_BOUND)
    repeated = [(each, uses) for each, uses in generalizer.uses.items() if uses > 1]
    repeated.sort(key=lambda each: -each[1])
    choices = _choices(normal_form) if repeated[1:] else 1
    kept, dropped = list[int](), set()
    for name, uses in repeated:
        if choices ** (len(kept) + 1) <= _MOST_COMBINATIONS and sum(kept) + uses <= _MOST_REPEATS:
            kept.append(uses)
        else:
            dropped.add(name)
    return _Generalizer(dropped).visit(formula, _NOTHING_BOUND) if dropped else pattern


def _choices(normal_form: OMObject) -> int:
    """About how many ways there are to place a name: two for each compound operand of a sum."""
    most, pending = 1, [normal_form]
    while pending:
        children = pending.pop().children
        compounds = [each for each in children if each.children]
        if len(compounds) > most and children[0] in COMMUTATIVE:
            most = len(compounds)
        pending += compounds
    return 2 * most


class _Generalizer:
    """Each variable gets a placeholder of its own name, or `?` if that name is `dropped`.
    A second x, in another scope, is `?x_2`."""

    def __init__(self, dropped: Container[str] = ()) -> None:
        self.uses: dict[str, int] = {}  # Of each name.
        self._dropped = dropped
        self._free: dict[object, str] = {}  # By a plain variable's name, or by the variable.

    def visit(self, part: OMObject, bound: Mapping[OMObject, str]) -> OMObject:
        if type(part) is Symbol:
            if part.cd in _OUR_DICTIONARIES:
                return Application(cd.IN_CD, [String(part.cd)])
            return part if part.cd else _HOLES.get(part, part)
        if type(part) is Variable or flat.applies(SUBSCRIPT, part):
            if bound is not _NOTHING_BOUND and (name := bound.get(part)):
                return self._used(name)
            if type(part) is Variable or is_variable(part, bound):
                key = part.name if type(part) is Variable else part
                name = self._free.get(key) or self._free.setdefault(key, self._new_name(part))
                return self._used(name)
        if not part.children:
            return part
        head = self.visit(part.children[0], bound)
        if type(part) is Binding:
            bound = {**bound, **{each: self._new_name(each) for each in bound_by(part)}}
        rest = [self.visit(child, bound) for child in part.children[1:]]
        if not rest and type(part) is Application:  # As a pattern, `f()` takes any arguments.
            rest = [Application(cd.ANY_ORDER)]
        return part.with_children([head, *rest])

    def _used(self, name: str) -> OMObject:
        self.uses[name] += 1
        return cd.ANY if name in self._dropped else _placeholder_named(name)

    def _new_name(self, variable: OMObject) -> str:
        name = variable_name(variable) or "x"
        if name in self.uses:
            name = next(each for each in _numbered(name) if each not in self.uses)
        self.uses[name] = 0
        return name


@lru_cache(maxsize=32_768)
def _placeholder_named(name: str) -> OMObject:
    return Attribution(Variable(name), [(cd.BIND, Integer(1))])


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
