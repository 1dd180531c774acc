"""From a pattern as it was written to a checked pattern over normal forms."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.normal import flat
from omsearch.normal.form import Normalizer
from omsearch.normal.operators import COMMUTATIVE, symbols
from omsearch.normal.rules import SUBSCRIPT, has_rule, variable_name
from omsearch.objects import Application, Attribution, Integer, OMObject, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.algebra.tree import Flat, Operand
from omsearch.patterns.build import build, split_name
from omsearch.patterns.tree import Pattern, Run

_MARK = Symbol("urn:omsearch:mark")
_OUR_DICTIONARIES = (cd.ANY.cd, cd.ANY_RUN.cd)
# These have two arguments, which the normal form moves or changes.
_REWRITTEN = symbols("arith1:minus arith1:divide arith1:root relation1:gt relation1:geq")


def build_for_algebra(written: OMObject) -> Pattern:
    checked = build(written)  # First as it was written, so that an error quotes that.
    names = list(tree.names(checked))
    normal = build(_unmarked(_PatternNormalizer().visit(written)))
    pattern = _with_flats(normal, names, is_open=True)
    if lost := [name for name in names if name not in tree.names(pattern)]:
        raise PatternError(
            f"up to algebra, ?{lost[0]} cancels out of the pattern, as it does out of every"
            " formula: search for this without --algebra"
        )
    return pattern


class _PatternNormalizer(Normalizer):
    """Brings a pattern to normal form.

    `?x * ?x` is `?x^2`, but `? * ?` is not `?^2`, as each `?` may match something else. So every
    such part is marked with a serial number, which keeps it from being gathered or cancelled.
    """

    def __init__(self) -> None:
        super().__init__()
        self._marks = count()

    def visit(self, obj: OMObject) -> OMObject:
        match obj:
            case Attribution(Variable()) if split_name(obj) and len(obj.pairs) == 1:
                return obj
            case Application(cd.BETWEEN):
                return self._marked(obj)
            case Application(Application(cd.ANY_OF, heads), arguments) if any(
                map(has_rule, heads)
            ):  # In `.|(lt, gt)(?a, 1)`, each operator has a rule of its own.
                return self.visit(_either(Application(head, arguments) for head in heads))
            case Application(operator, arguments) if operator in _REWRITTEN and (
                spelt_out := _with_two_arguments(operator, arguments)
            ):
                return self.visit(spelt_out)
            case Application(flat.PLUS | flat.TIMES as operator, [] | [Application(cd.ARGUMENT)]):
                return self.visit(_among_operands(operator, obj.arguments))
            case Application(operator, [Application(cd.ANY_ORDER, [_, *_] as items)]) if (
                operator in COMMUTATIVE
            ):
                return self.visit(Application(operator, items))
            case Application(operator, arguments) if _leaves_arguments_open(operator, arguments):
                return self._marked(obj.with_children(self.visit_children(obj)))
        is_open = obj == cd.ANY_VARIABLE or _is_ours(obj)
        return self._marked(obj) if is_open else super().visit(obj)

    def visit_children(self, obj: OMObject) -> list[OMObject]:
        first, *others = obj.children
        if _is_ours(first) and isinstance(obj, Application) and first != cd.ANY:
            return [self._marked(first), *map(self.visit, others)]
        return [each if each == cd.BIND else self.visit(each) for each in obj.children]

    def _marked(self, obj: OMObject) -> OMObject:
        return Attribution(obj, [(_MARK, Integer(next(self._marks)))])


def _is_ours(obj: OMObject) -> bool:
    return isinstance(obj, Symbol) and obj.cd in _OUR_DICTIONARIES


def _leaves_arguments_open(operator: OMObject, arguments: Sequence[OMObject]) -> bool:
    """`f()`, `f(.,(A))` and `minus(??)` have no fixed arguments for a rule to work on."""
    if not arguments or any(
        flat.applies(head, arguments[0]) for head in (cd.ARGUMENT, cd.ANY_ORDER)
    ):
        return True
    runs = [(split_name(each) or ("", each))[1] == cd.ANY_RUN for each in arguments]
    return runs == [True] or (any(runs) and operator in (flat.POWER, Symbol.of("arith1", "root")))


def _either(options: Iterable[OMObject]) -> OMObject:
    return Application(cd.ANY_OF, list(options))


def _with_two_arguments(operator: OMObject, arguments: Sequence[OMObject]) -> OMObject | None:
    """`minus()` is `? - ?`, and `minus(.,(A))` is `A - ?` or `? - A`."""

    def as_second(item: OMObject) -> OMObject:
        usual = Application(operator, [cd.ANY, item])
        if operator != flat.BELOW:
            return usual
        # `1 / x` has nothing above the line. Nor has a bare number, but that is no division.
        no_number = Application(cd.NONE_OF, [cd.IS_NUMBER])
        alone = Application(operator, [cd.ANY_RUN, Application(cd.ALL_OF, [item, no_number])])
        return _either([usual, alone])

    def in_either_place(item: OMObject) -> OMObject:
        return _either([Application(operator, [item, cd.ANY]), as_second(item)])

    match arguments:
        case [] | [cd.ANY_RUN]:
            return as_second(cd.ANY)
        case [Application(cd.ARGUMENT, [_, *_] as items)]:
            return Application(cd.ALL_OF, [in_either_place(item) for item in items])
        case [Application(cd.ANY_ORDER, [one, other])]:
            return _either(Application(operator, two) for two in ([one, other], [other, one]))
    return None


def _among_operands(operator: OMObject, arguments: Sequence[OMObject]) -> OMObject:
    """`times(.,(A, B))` is a product of two or more operands, with A among them, and B too."""
    wanted = [item for only in arguments for item in only.children[1:]]
    # In `plus(.,(?a, ?b, ?a * ?b))`, the product leaves far fewer values to try for a and b.
    wanted.sort(key=lambda item: split_name(item) is not None)
    each = [Application(operator, [Application(cd.ALL_OF, [item]), cd.ANY_RUN]) for item in wanted]
    several = Application(operator, [cd.ANY, cd.ANY])
    return Application(cd.ALL_OF, [several, *each]) if each else several


def _unmarked(obj: OMObject) -> OMObject:
    while isinstance(obj, Attribution) and obj.children[1] == _MARK:
        obj = obj.target
    return obj.with_children([_unmarked(child) for child in obj.children])


def _with_flats(pattern: Pattern, names: Sequence[str], is_open: bool = False) -> Pattern:
    """Turn each sum and product into a `Flat`.

    `names` are in their written order. `is_open` tells whether this place counts as outermost.
    """
    match pattern:
        case tree.Structure(kind, tree.Exactly(flat.PLUS | flat.TIMES as operator), rest) if (
            kind is Application and isinstance(rest, tree.InOrder)
        ):
            return _flat(operator, rest.items, names, is_open)
        case tree.Structure(kind, head, rest):
            items = tuple(_inner(item, names) for item in rest.items)
            inner = tree.Structure(kind, _with_flats(head, names), type(rest)(items))
            return _or_as_one_variable(inner)
        case tree.Bind(name, inner_pattern):
            return tree.Bind(name, _with_flats(inner_pattern, names, is_open))
        case tree.Combinator(patterns):
            if isinstance(pattern, tree.Root | tree.Descendant | tree.SelfOrDescendant):
                is_open = not isinstance(pattern, tree.Root)
            options = tuple(_with_flats(each, names, is_open) for each in patterns)
            return replace(pattern, patterns=options)
    return pattern


def _inner(item: Pattern | Run, names: Sequence[str]) -> Pattern | Run:
    return item if isinstance(item, Run) else _with_flats(item, names)


def _flat(
    operator: OMObject, items: Sequence[Pattern | Run], names: Sequence[str], is_open: bool
) -> Flat:
    assert isinstance(operator, Symbol)
    is_signed = operator == flat.TIMES and items[0] == tree.Exactly(flat.SIGN)
    operands = [_operand(operator, item, names) for item in items[is_signed:]]
    # The normal form sorted the placeholders, but in `?k * ?a` it is ?k that should get a number.
    operands.sort(key=lambda each: names.index(each.name) if each.is_taker and each.name else -1)
    if (
        is_signed
        and len(operands) == 1
        and operands[0].is_placeholder
        and not operands[0].is_inverse
    ):
        operator, is_signed = flat.PLUS, False  # `-?x` is a sum with one subtracted placeholder.
        operands = [Operand(operands[0].pattern, is_inverse=True)]
    patterns, inverses = zip(*[(each.pattern, each.is_inverse) for each in operands], strict=True)
    return Flat(patterns, operator, inverses, is_signed, is_open)


def _operand(operator: Symbol, item: Pattern | Run, names: Sequence[str]) -> Operand:
    match item:
        case tree.Structure(_, tree.Exactly(flat.BELOW), tree.InOrder([below])) if (
            operator == flat.TIMES
        ):
            return Operand(_inner(below, names), is_inverse=True)
    inner = _inner(item, names)
    if operator == flat.PLUS and isinstance(inner, Flat) and inner.operator == flat.PLUS:
        return inner.operands[0] if len(inner.operands) == 1 else Operand(inner)
    return Operand(inner)


def _or_as_one_variable(pattern: tree.Structure) -> Pattern:
    """K with the subscript m, as LaTeX gives it, also finds the variable `K_m` of a model."""
    leaves = [each.leaf for each in tree.subpatterns(pattern) if isinstance(each, tree.Exactly)]
    if leaves[:1] == [SUBSCRIPT] and len(leaves) == len(tree.subpatterns(pattern)):
        name = variable_name(Application(leaves[0], leaves[1:]))
        return tree.Exactly(Variable(name)) if name else pattern
    return pattern
