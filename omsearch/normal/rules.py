"""The rules of the normal form. Each gives the form of one kind of application.

A rule gets the operator and the arguments, which are in normal form already. It returns None if
they do not fit it, and then the application stays as it is. Calls of a document's own functions are
expanded first, in `form`.
"""

from collections.abc import Callable, Sequence

from omsearch.normal import flat
from omsearch.normal.numbers import number
from omsearch.normal.operators import ASSOCIATIVE, COMMUTATIVE, symbols
from omsearch.normal.order import order_key
from omsearch.objects import Application, Integer, OMObject, String, Symbol, Variable

Arguments = Sequence[OMObject]
NormalRule = Callable[[Symbol, Arguments], OMObject | None]

SUBSCRIPT = Symbol.of("layout", "subscript")

_SET = Symbol.of("set1", "set")
_MIRRORED = {"gt": Symbol.of("relation1", "lt"), "geq": Symbol.of("relation1", "leq")}


def numerals(operator: Symbol, arguments: Arguments) -> OMObject | None:
    """`based_integer(16, "FF")` is 255."""
    match arguments:
        case [Integer(base), String(digits)] if base >= 2:
            try:
                return number(int(digits, base))
            except (ValueError, OverflowError):
                return None
    return None


def sums(operator: Symbol, arguments: Arguments) -> OMObject | None:
    """`a - (b + c)` is the sum of a, -b and -c."""
    if operator.name == "plus":
        return flat.add(arguments)
    return flat.add([arguments[0], flat.negate(arguments[1])]) if len(arguments) == 2 else None


def products(operator: Symbol, arguments: Arguments) -> OMObject | None:
    """`-(x * x) / 2` is the product of a sign, 0.5 and x^2."""
    match operator.name, arguments:
        case "times", _:
            return flat.multiply(arguments)
        case "unary_minus", [only]:
            return flat.negate(only)
        case "divide" | "rational", [above, below]:
            return flat.multiply([above, flat.invert(below)])
        case "divide", [below]:  # Left as it is, this would pass for a factor below the line.
            return flat.invert(below)
    return None


def powers(operator: Symbol, arguments: Arguments) -> OMObject | None:
    """`root(x, n)` is `x^(1/n)`, `e^x` is `exp(x)`, `x^-2` is `1 / x^2`, and `2^3` is 8."""
    if len(arguments) != 2:
        return None
    base, exponent = arguments
    if operator.name == "root":
        exponent = flat.invert(exponent)
    if base == flat.E:
        return Application(flat.EXP, [exponent])
    return flat.power(base, exponent)


def comparisons(operator: Symbol, arguments: Arguments) -> OMObject:
    """`a > b` is `b < a`."""
    return Application(_MIRRORED[operator.name], arguments[::-1])


def unordered(operator: Symbol, arguments: Arguments) -> OMObject:
    """`c and (b and a)` is `a and b and c`. MathML writes `max(a, b)` as `max({a, b})`."""
    if operator.cd == "minmax1" and len(arguments) == 1 and flat.applies(_SET, arguments[0]):
        members = [each for item in arguments[0].children[1:] for each in _members(operator, item)]
        return Application(operator, [unordered(_SET, members)])
    if operator in ASSOCIATIVE:
        arguments = [each for item in arguments for each in _flattened(operator, item)]
    return Application(operator, sorted(arguments, key=order_key))


def _flattened(operator: Symbol, item: OMObject) -> Arguments:
    return item.children[1:] if flat.applies(operator, item) and item.children[1:] else (item,)


def _members(operator: Symbol, item: OMObject) -> Arguments:
    match _flattened(operator, item):
        case [inner] if inner is not item and flat.applies(_SET, inner):
            return inner.children[1:]
    return (item,)


RULES: list[tuple[frozenset[Symbol], NormalRule]] = [
    (symbols("nums1:based_integer"), numerals),
    (symbols("arith1:plus arith1:minus"), sums),
    (symbols("arith1:times arith1:divide arith1:unary_minus nums1:rational"), products),
    (symbols("arith1:power arith1:root"), powers),
    (symbols("relation1:gt relation1:geq"), comparisons),
    (COMMUTATIVE, unordered),
]
"""The first rule that lists an operator is the one for it."""

_RULE_BY_IRI = {symbol.iri: rule for operators, rule in reversed(RULES) for symbol in operators}


def has_rule(operator: OMObject) -> bool:
    return type(operator) is Symbol and operator.iri in _RULE_BY_IRI


def by_rule(children: Sequence[OMObject]) -> OMObject | None:
    """The normal form of the application of these normal forms, if a rule fits it."""
    operator = children[0]
    if type(operator) is Symbol and (rule := _RULE_BY_IRI.get(operator.iri)):
        return rule(operator, children[1:])
    return None


def variable_name(part: OMObject) -> str | None:
    """A variable's name. K with the subscript m is the variable `K_m`."""
    if isinstance(part, Variable):
        return part.name
    match part:
        case Application(operator, [base, index]) if operator == SUBSCRIPT:
            if (name := variable_name(base)) is not None:
                return f"{name}_{variable_name(index) or index}"
    return None
