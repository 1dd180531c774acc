"""The rules of the paper's Table 2, one function each. `docs/translation.md` lists the departures.

A rule says that the node `?n`, which other steps bind, matches a pattern. Each docstring gives the
pattern's sign and its SPARQL in plain OpenMath-RDF, where `A(?n)` is the rule for A at `?n`, and
`COMPONENT` is any property that leads to a part or a list cell. An `Encoding` spells the triples,
so the same rules serve other graphs.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, combinations
from typing import Any, NamedTuple

from omsearch.objects import Float, Integer, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run
from omsearch.sparql import numbers, runs
from omsearch.sparql.algebra import NEVER, Either, Filter, Group, Literal, Name, Not, Var, call
from omsearch.sparql.encoding import Encoding


class At(NamedTuple):
    """The node that a rule is about, and what all rules of one query share."""

    node: Var
    is_root: bool
    encoding: Encoding
    repeated: frozenset[str]
    variable_names: frozenset[str]  # Placeholders to compare by a variable's name, not by node.

    def part(self, node: Var) -> "At":
        return self._replace(node=node, is_root=False)

    def fresh(self, pattern: Pattern | Run) -> Var:
        return self.encoding.fresh(pattern.name if isinstance(pattern, tree.Bind) else "")


def translate(pattern: Pattern, at: At) -> Group:
    return _RULES[type(pattern)](pattern, at)


def _all(groups: Iterable[Group]) -> Group:
    return tuple(chain.from_iterable(groups))


def all_of(pattern: tree.Combinator, at: At) -> Group:
    """`.&(A, B)`, and `?`, which is `all_of` nothing.

    A(?n) . B(?n)
    """
    return _all(translate(each, at) for each in pattern.patterns)


def any_of(pattern: tree.AnyOf, at: At) -> Group:
    """`.|(A, B)`. The optimizer may turn this into a UNION.

    FILTER (EXISTS { A(?n) } || EXISTS { B(?n) })
    """
    return (Either(tuple(translate(each, at) for each in pattern.patterns)),)


def none_of(pattern: tree.NoneOf, at: At) -> Group:
    """`.!(A, B)`

    FILTER NOT EXISTS { A(?n) }
    FILTER NOT EXISTS { B(?n) }
    """
    return tuple(Not(translate(each, at)) for each in pattern.patterns)


def root(pattern: tree.Root, at: At) -> Group:
    """`.^(A, B)`. The filter is written where the query starts. At an inner part, nothing matches.

    FILTER NOT EXISTS { [] COMPONENT ?n }
    A(?n) . B(?n)
    """
    return all_of(pattern, at) if at.is_root else (NEVER,)


def descendant(pattern: tree.Descendant, at: At) -> Group:
    """`..+(A, B)`. A filter keeps `?a` and `?b` from being list cells.

    ?n COMPONENT+ ?a . A(?a) .
    ?n COMPONENT+ ?b . B(?b)
    """
    return _all(_below(each, at, strictly=True) for each in pattern.patterns)


def self_or_descendant(pattern: tree.SelfOrDescendant, at: At) -> Group:
    """`...(A, B)`. If A has a `.^` in it, "self" and "descendant" become two alternatives.

    ?n COMPONENT* ?a . A(?a) .
    ?n COMPONENT* ?b . B(?b)
    """
    return _all(
        (Either((translate(each, at), _below(each, at, strictly=True))),)
        if at.is_root and tree.mentions_root(each)
        else _below(each, at, strictly=False)
        for each in pattern.patterns
    )


def _below(pattern: Pattern, at: At, strictly: bool) -> Group:
    part = at.fresh(pattern)
    return at.encoding.below(at.node, part, strictly) + translate(pattern, at.part(part))


def argument(arguments: tree.Including, at: At) -> Group:
    """`f(.,(A, B))`

    ?n math:arguments/rdf:rest*/rdf:first ?a . A(?a) .
    ?n math:arguments/rdf:rest*/rdf:first ?b . B(?b)
    """
    return _all(_argument(each, at.encoding.fresh("slot"), at) for each in arguments.patterns)


def _argument(pattern: Pattern, slot: Var, at: At) -> Group:
    item = at.fresh(pattern)
    return at.encoding.argument(at.node, slot, item) + translate(pattern, at.part(item))


def bind(pattern: tree.Bind, at: At) -> Group:
    """`?x`, or `A{bind -> "x"}`. A name that occurs only once adds no filter.

    A(?n) . FILTER (sameTerm(?n, ?x))
    """
    named: Group = ()
    if pattern.name in at.variable_names:
        name = at.encoding.fresh(pattern.name + "_name")
        named = (*at.encoding.value(at.node, Variable, name), Name(pattern.name, call("STR", name)))
    elif pattern.name in at.repeated:
        named = (Name(pattern.name, at.node),)
    return named + translate(pattern.pattern, at)


# Ordinary objects, which the paper leaves to the translation from OpenMath to RDF.


def exactly(pattern: tree.Exactly, at: At) -> Group:
    """`sin`, `$x` or `2`

    FILTER (sameTerm(?n, transc1:sin))
    ?n math:name "x"
    ?n math:value 2
    """
    return at.encoding.leaf(at.node, pattern.leaf)


def bound_variable(pattern: tree.BoundVariable, at: At) -> Group:
    """The A of `A -> body`, which is compared without its attributions.

    ?n math:target* ?a . ?a math:name [] . A(?a)
    """
    variable = at.fresh(pattern.pattern)
    return at.encoding.bare(at.node, variable) + translate(pattern.pattern, at.part(variable))


def structure(pattern: tree.Structure, at: At) -> Group:
    """`F(A, B)`. Bindings, attributions and errors differ only in their properties.

    ?n math:operator ?f ; math:arguments ( ?a ?b ) .
    F(?f) . A(?a) . B(?b)
    """
    rest, encoding = pattern.rest, at.encoding
    items = [at.fresh(each) for each in rest.patterns if not isinstance(rest, tree.Including)]
    exact_items = None if isinstance(rest, tree.Including) or rest.runs else items
    match pattern.head:
        case tree.Exactly(Symbol() as symbol):
            steps = encoding.compound(at.node, pattern.kind, symbol, exact_items)
        case _:
            head = at.fresh(pattern.head)
            steps = encoding.compound(at.node, pattern.kind, head, exact_items)
            steps += translate(pattern.head, at.part(head))
    if isinstance(rest, tree.Including):
        return steps + argument(rest, at)
    if isinstance(rest, tree.AnyOrder):
        return steps + any_order(rest, at)
    if rest.runs:
        steps += with_runs(rest, items, at)
    return steps + _all(map(translate, rest.patterns, map(at.part, items)))


# The symbols of patterns_ext.


def with_runs(arguments: tree.Items, items: list[Var], at: At) -> Group:
    """`f(??, A)`. A run with a repeated name is compared by positions, in `runs`.

    ?n math:arguments/rdf:rest* ?cell .
    ?cell rdf:first ?a ; rdf:rest rdf:nil . A(?a)
    """
    remaining = iter(items)
    slots = [item if isinstance(item, Run) else next(remaining) for item in arguments.items]
    if any(run.name in at.repeated for run in arguments.runs):
        return runs.by_position(at.encoding, at.node, slots, at.repeated)
    return at.encoding.sequence(at.node, [None if isinstance(s, Run) else s for s in slots])


def any_order(arguments: tree.AnyOrder, at: At) -> Group:
    """`f(.~(A, B))`. Each pattern has a cell of its own, so the query's size is only quadratic.

    ?n math:arguments ( [] [] ) ; math:arguments/rdf:rest* ?cell1, ?cell2 .
    ?cell1 rdf:first ?a . A(?a) .
    ?cell2 rdf:first ?b . B(?b) .
    FILTER (?cell1 != ?cell2)
    """
    encoding = at.encoding
    # Put the most selective patterns first, so that a mismatch is found before all orders of the
    # others have been tried.
    patterns = sorted(arguments.patterns, key=lambda each: _selectivity(each, at), reverse=True)
    are_cells = not any(run.name in at.repeated for run in arguments.runs)
    if not are_cells:  # Equal runs are compared by positions.
        placed = patterns
        slots = [encoding.fresh("position") for _ in placed]
        items = [at.fresh(each) for each in placed]
        steps = _all(encoding.position(at.node, *pair) for pair in zip(slots, items, strict=True))
        steps += _all(map(translate, placed, map(at.part, items)))
        steps += runs.by_position(encoding, at.node, arguments.runs, at.repeated, tuple(slots))
    else:
        placed = [each for each in patterns if not _is_free(each, at)]
        slots = [encoding.fresh("slot") for _ in placed]
        steps = _all(_argument(each, slot, at) for each, slot in zip(placed, slots, strict=True))
        if arguments.runs and len(placed) < len(patterns):  # Wildcards only need enough arguments.
            steps += encoding.sequence(at.node, [*[encoding.fresh() for _ in patterns], None])
    return steps + _all(_apart(list(zip(placed, slots, strict=True)), at, are_cells))


def _apart(placed: list[tuple[Pattern, Var]], at: At, are_cells: bool) -> Iterator[Group]:
    """No two patterns match the same argument.

    Equal patterns, as in `.~(1, 1, 1)`, must also match in order. That saves trying all k! orders.
    """
    for (one, slot), (other, other_slot) in combinations(placed, 2):
        if one == other and are_cells:
            yield at.encoding.precedes(slot, other_slot)
        elif not tree.are_disjoint(one, other):
            yield (Filter(call("!=", slot, other_slot)),)


def _selectivity(pattern: Pattern, at: At) -> tuple[int, int]:
    constants = sum(isinstance(node, tree.Exactly) for node in tree.walk(pattern))
    return len(at.repeated & tree.names(pattern).keys()), constants


def _is_free(pattern: Pattern, at: At) -> bool:
    if isinstance(pattern, tree.Bind) and pattern.name not in at.repeated:
        return _is_free(pattern.pattern, at)
    return pattern == tree.ANYTHING


def of_kind(pattern: tree.OfKind, at: At) -> Group:
    """`is_variable` or `$_`; `is_string`, and likewise `is_number` and `is_integer`; `is_symbol`

    ?n math:name []
    ?n math:value ?v . FILTER (DATATYPE(?v) = xsd:string)
    FILTER (isIRI(?n)) FILTER NOT EXISTS { ?n math:operator|math:name|… [] }
    """
    value = at.encoding.fresh("value")
    return (Either(tuple(at.encoding.value(at.node, kind, value) for kind in pattern.kinds)),)


def between(pattern: tree.Between, at: At) -> Group:
    """`between(1, 5)`

    ?n math:value ?v . FILTER (?v >= 1 && ?v <= 5)
    """
    value, bounds = at.encoding.value_variable(at.node), (pattern.low, pattern.high)
    integers = at.encoding.value(at.node, Integer, value) + numbers.integer_between(value, *bounds)
    floats = at.encoding.value(at.node, Float, value) + numbers.float_between(value, *bounds)
    return (Either((integers, floats)),)


def in_cd(pattern: tree.InCD, at: At) -> Group:
    """`in_cd("transc1")`

    FILTER (isIRI(?n) && CONTAINS(STR(?n), "/transc1#"))
    """
    return at.encoding.in_cd(at.node, pattern.cd)


def named(pattern: tree.Named, at: At) -> Group:
    """`named("^k")`

    ?n math:name ?name . FILTER (REGEX(?name, "^k"))
    """
    name, regex = at.encoding.fresh("name"), pattern.regex
    flags = [Literal("i")] if regex.ignore_case else []
    test = Filter(call("REGEX", name, Literal(regex.portable), *flags))
    return (*at.encoding.value(at.node, Variable, name), test)


_RULES: dict[type, Callable[[Any, At], Group]] = {
    tree.AllOf: all_of,
    tree.AnyOf: any_of,
    tree.NoneOf: none_of,
    tree.Root: root,
    tree.Descendant: descendant,
    tree.SelfOrDescendant: self_or_descendant,
    tree.Bind: bind,
    tree.Exactly: exactly,
    tree.BoundVariable: bound_variable,
    tree.Structure: structure,
    tree.OfKind: of_kind,
    tree.Between: between,
    tree.InCD: in_cd,
    tree.Named: named,
}
