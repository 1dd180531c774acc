"""From an OpenMath object to a checked pattern."""

import math
from collections.abc import Callable, Sequence
from unicodedata import normalize

from omsearch import pattern_symbols as cd
from omsearch.errors import LimitError, PatternError
from omsearch.formats import popcorn
from omsearch.limits import MAX_PATTERN_DEPTH, MAX_PATTERN_PARTS, allow_deep_recursion
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Compound,
    Float,
    Integer,
    Leaf,
    OMObject,
    String,
    Symbol,
    Variable,
)
from omsearch.patterns import tree
from omsearch.patterns.regex import compile_regex
from omsearch.patterns.tree import Pattern, Run

_CONSTANTS: dict[OMObject, Pattern] = {
    cd.ANY: tree.ANYTHING,
    cd.ANY_VARIABLE: tree.OfKind((Variable,)),
    cd.IS_INTEGER: tree.OfKind((Integer,)),
    cd.IS_NUMBER: tree.OfKind((Integer, Float)),
    cd.IS_STRING: tree.OfKind((String,)),
    cd.IS_SYMBOL: tree.OfKind((Symbol,)),
    cd.IS_VARIABLE: tree.OfKind((Variable,)),
}
_COMBINATORS: dict[OMObject, type[tree.Combinator]] = {
    cd.ALL_OF: tree.AllOf,
    cd.ANY_OF: tree.AnyOf,
    cd.DESCENDANT: tree.Descendant,
    cd.NONE_OF: tree.NoneOf,
    cd.ROOT: tree.Root,
    cd.SELF_OR_DESCENDANT: tree.SelfOrDescendant,
}
_ARGUMENT_LISTS: dict[OMObject, str] = {cd.ARGUMENT: ".,", cd.ANY_ORDER: ".~"}
_WRAPPERS: dict[OMObject, str] = {
    cd.ALGEBRA: "patterns_ext:algebra(?a + 1)",
    cd.WHERE: "patterns_ext:where(?x^?n, ?n > 2)",
}
_INFINITY = Symbol.of("nums1", "infinity")
_UNARY_MINUS = Symbol.of("arith1", "unary_minus")


def build(obj: OMObject) -> Pattern:
    if obj.size > MAX_PATTERN_PARTS:
        raise LimitError(f"the pattern has {obj.size:,} parts; the limit is {MAX_PATTERN_PARTS}")
    if obj.depth > MAX_PATTERN_DEPTH:
        raise LimitError(
            f"the pattern is {obj.depth} levels deep; the limit is {MAX_PATTERN_DEPTH}"
        )
    allow_deep_recursion()
    pattern = _pattern(obj)
    runs = {node.name for node in tree.walk(pattern) if isinstance(node, Run)}
    for node in tree.walk(pattern):
        if isinstance(node, tree.Bind) and node.name in runs:
            raise PatternError(
                f"?{node.name} is one part, but ??{node.name} is a run of arguments: rename one"
            )
    return pattern


def split_name(obj: OMObject) -> tuple[str, OMObject] | None:
    """The name that a `bind` attribution gives, and the pattern that it names."""
    if not isinstance(obj, Attribution):
        return None
    values = [value for key, value in obj.pairs if key == cd.BIND]
    others = [pair for pair in obj.pairs if pair[0] != cd.BIND]
    if not values:
        return None
    target: OMObject
    if isinstance(obj.target, Variable):
        name, target = obj.target.name, cd.ANY
    elif len(values) == 1 and isinstance(values[0], String) and values[0].value:
        name, target = normalize("NFC", values[0].value), obj.target
    else:
        raise _misuse('bind takes one name, as a string: P{patterns:bind -> "x"}', obj)
    return name, Attribution(target, others) if others else target


def _pattern(obj: OMObject) -> Pattern:
    pattern = _pattern_or_run(obj)
    if isinstance(pattern, Run):
        raise _misuse("a run can only stand among arguments, as in plus(1, ??)", obj)
    return pattern


def _pattern_or_run(obj: OMObject) -> Pattern | Run:
    if isinstance(obj, Leaf):
        return _leaf(obj)
    if named := split_name(obj):
        name, target = named
        return Run(name) if target == cd.ANY_RUN else tree.Bind(name, _pattern(target))
    assert isinstance(obj, Compound)
    head, *rest = obj.children
    if isinstance(obj, Binding):
        variables = [_bound_variable(variable) for variable in obj.variables]
        return _structure(obj, [*variables, _pattern(obj.body)])
    if isinstance(obj, Attribution):
        return _structure(obj, [_pattern(item) for item in rest])
    if isinstance(obj, Application) and (operation := _operation(obj)):
        return operation
    if isinstance(obj, Application) and not rest:
        return tree.Structure(Application, _pattern(head), tree.Including(()))
    return tree.Structure(type(obj), _pattern(head), _arguments(rest))


def _leaf(leaf: Leaf) -> Pattern | Run:
    if leaf == cd.ANY_RUN:
        return Run()
    if leaf in _WRAPPERS:
        raise _misuse(f"this can only wrap a whole pattern, as in {_WRAPPERS[leaf]}", leaf)
    if leaf in _CONSTANTS:
        return _CONSTANTS[leaf]
    is_ours = isinstance(leaf, Symbol) and (leaf.base, leaf.cd) in _DICTIONARIES
    if is_ours and leaf not in (*_COMBINATORS, *_ARGUMENT_LISTS, *_TESTS, cd.BIND):
        raise _misuse("the pattern language has no such symbol", leaf)
    return tree.Exactly(leaf)


def _structure(obj: Compound, rest: Sequence[Pattern]) -> Pattern:
    return tree.Structure(type(obj), _pattern(obj.children[0]), tree.InOrder(tuple(rest)))


def _bound_variable(obj: OMObject) -> Pattern:
    def bare(pattern: Pattern) -> Pattern:
        match pattern:
            case tree.Structure(kind, target, pairs) if kind is Attribution:
                return tree.Structure(kind, bare(target), pairs)
            case tree.Bind(name, tree.Structure(kind, target, pairs)) if kind is Attribution:
                return tree.Structure(kind, bare(tree.Bind(name, target)), pairs)
            case tree.Bind(name, inner) if _spells_attributions(inner):
                return tree.AllOf((bare(tree.Bind(name, tree.ANYTHING)), bare(inner)))
            case tree.Combinator(patterns) if _spells_attributions(pattern):
                return type(pattern)(tuple(map(bare, patterns)))
        return tree.BoundVariable(pattern)

    return bare(_pattern(obj))


def _spells_attributions(pattern: Pattern | Run) -> bool:
    match pattern:
        case tree.AllOf() | tree.AnyOf() | tree.NoneOf() | tree.Bind():
            return any(map(_spells_attributions, tree.subpatterns(pattern)))
    return isinstance(pattern, tree.Structure) and pattern.kind is Attribution


def _operation(obj: Application) -> Pattern | None:
    """The meaning of an application of one of the pattern language's own operators."""
    operator = obj.operator
    if operator in _COMBINATORS:
        return _COMBINATORS[operator](_operands(obj))
    if operator in _TESTS:
        return _TESTS[operator](obj)
    if operator in _ARGUMENT_LISTS:
        sign = _ARGUMENT_LISTS[operator]
        raise _misuse(f"{sign} must be the only argument, as in plus({sign}(1, 2))", obj)
    if operator == cd.BIND:
        raise _misuse('bind is an attribution: write ?x, or P{patterns:bind -> "x"}', obj)
    return None


def _operands(obj: Application) -> tuple[Pattern, ...]:
    if not obj.arguments:
        raise _misuse("at least one pattern must stand between the brackets", obj)
    return tuple([_pattern(argument) for argument in obj.arguments])


def _arguments(arguments: Sequence[OMObject]) -> tree.Items:
    match arguments:
        case [Application(cd.ARGUMENT) as only]:
            return tree.Including(_operands(only))
        case [Application(cd.ANY_ORDER, items)]:
            return tree.AnyOrder(tuple([_pattern_or_run(item) for item in items]))
    return tree.InOrder(tuple([_pattern_or_run(argument) for argument in arguments]))


def _between(obj: Application) -> Pattern:
    bounds = [_bound(argument) for argument in obj.arguments]
    if len(bounds) != 2 or not bounds[0] <= bounds[1]:
        raise _misuse("between takes two numbers, the smaller first, as in between(1, 5)", obj)
    return tree.Between(*bounds)


def _bound(obj: OMObject) -> int | float:
    match obj:
        case Integer(value) | Float(value):
            return value
        case Application(operator, [argument]) if operator == _UNARY_MINUS:
            return -_bound(argument)
    return math.inf if obj == _INFINITY else math.nan


def _text(obj: Application, example: str) -> str:
    match obj.arguments:
        case [String(text)]:
            return normalize("NFC", text)
    raise _misuse(f"one string must stand between the brackets, as in {example}", obj)


def _in_cd(obj: Application) -> Pattern:
    if name := _text(obj, 'in_cd("transc1")'):
        return tree.InCD(name)
    raise _misuse("in_cd needs the name of a content dictionary", obj)


def _named(obj: Application) -> Pattern:
    return tree.Named(compile_regex(_text(obj, 'named("^k[0-9]+$")')))


_TESTS: dict[OMObject, Callable[[Application], Pattern]] = {
    cd.BETWEEN: _between,
    cd.IN_CD: _in_cd,
    cd.NAMED: _named,
}
_DICTIONARIES = {(symbol.base, symbol.cd) for symbol in (cd.ANY, cd.ANY_RUN)}


def _misuse(rule: str, obj: OMObject) -> PatternError:
    return PatternError(f"{rule}\n  in {popcorn.dumps(obj)}")
