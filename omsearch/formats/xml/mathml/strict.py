"""MathML 3's transformation to Strict Content MathML, for operators that need more than a symbol.

Relations with several arguments stay as they are, and e-notation is in `numbers`.
"""

from collections.abc import Callable
from contextlib import suppress

from omsearch.formats.xml.elements import Element
from omsearch.formats.xml.mathml.calls import Call, NoRule, apply, combine, symbol
from omsearch.formats.xml.mathml.vocabulary import OPERATORS, words
from omsearch.limits import MAX_PARTS
from omsearch.objects import Application, Binding, Integer, OMObject

_ONE = Integer(1)
_DIRECTIONS = {"above": "above", "below": "below", "two-sided": "both_sides", "all": "both_sides"}
_HAVE_DISTRIBUTIONS = words("mean sdev variance moment")


def to_strict(call: Call, children: list[Element], parts: list[OMObject]) -> OMObject:
    """The call in strict form. Markup that no rule fits is kept, with its qualifiers in place."""
    with suppress(NoRule):
        for child, part in zip(children, parts, strict=True):
            call.add(child, part)
        result = _RULES.get(call.name, _general)(call)
        if not call.qualifiers and not call.degrees:
            return result
    return call.applied(*parts)


def _general(call: Call) -> OMObject:
    domain = call.take_domain()
    if len(call.variables) * len(call.arguments) > MAX_PARTS:  # Each argument repeats them all.
        raise NoRule
    if call.variables:
        functions = [call.function(argument) for argument in call.arguments or [call.body]]
        return call.applied(*([domain] if domain else []), *functions)
    if domain:
        return Application(apply("fns1:restriction", call.operator, domain), call.arguments)
    return call.applied(*call.arguments)


def _unbound(call: Call) -> list[OMObject]:
    """The arguments of an operator that binds no variables."""
    if call.variables:
        raise NoRule
    return call.arguments


def _root(call: Call) -> OMObject:
    _unbound(call)
    return call.applied(call.body, call.take("degree") or Integer(2))


def _log(call: Call) -> OMObject:
    _unbound(call)
    return call.applied(call.take("logbase") or Integer(10), call.body)


def _selector(call: Call) -> OMObject:
    arguments = _unbound(call)
    name = "matrix_selector" if len(arguments) == 3 else "vector_selector"
    return apply(f"linalg1:{name}", *arguments[1:], *arguments[:1])


def _at_variables(call: Call, function: OMObject) -> OMObject:
    """A derivative or antiderivative does not bind its variables: it is applied to them."""
    return Application(function, call.variables) if call.variables else function


def _diff(call: Call) -> OMObject:
    if len(call.variables) > 1:
        return _partialdiff(call)
    function = call.function(call.body)
    degree = call.degrees.pop(0, None) or call.take("degree")
    derivative = apply("calculus1:nthdiff", degree, function) if degree else call.applied(function)
    return _at_variables(call, derivative)


def _partialdiff(call: Call) -> OMObject:
    if not call.variables:
        return _general(call)
    degrees = [call.degrees.pop(position, _ONE) for position in range(len(call.variables))]
    total = call.take("degree") or combine("arith1:plus", degrees)
    arguments = apply("list1:list", *degrees), total, call.function(call.body)
    return _at_variables(call, apply("calculus1:partialdiffdegree", *arguments))


def _int(call: Call) -> OMObject:
    function = call.function(call.body)
    if domain := call.take_domain():
        return apply("calculus1:defint", domain, function)
    return _at_variables(call, call.applied(function))


def _sum(call: Call) -> OMObject:
    domain = call.take_domain()
    return call.applied(*([domain] if domain else []), call.function(call.body))


def _limit(call: Call) -> OMObject:
    point, direction = call.take("lowlimit"), "null"
    tendsto = call.element.find("{*}condition/*/{*}tendsto")
    if point is None and tendsto is not None:
        match call.take("condition"):
            case Application(_, (variable, point)) if call.variables == [variable]:
                direction = _DIRECTIONS.get(tendsto.get("type", ""), direction)
            case _:
                raise NoRule
    if point is None:
        return _general(call)
    return call.applied(point, symbol(f"limit1:{direction}"), call.function(call.body))


def _quantifier(call: Call) -> OMObject:
    if not call.variables:
        raise NoRule
    guards = call.take_all("condition")
    if domain := call.take_range():
        guards.insert(0, apply("set1:in", combine("list1:list", call.variables), domain))
    if not call.arguments and guards and call.name == "exists":
        return Binding(call.operator, call.variables, combine("logic1:and", guards))
    body = call.body
    if guards:
        connective = "logic1:implies" if call.name == "forall" else "logic1:and"
        body = apply(connective, combine("logic1:and", guards), body)
    return Binding(call.operator, call.variables, body)


def _lambda(call: Call) -> OMObject:
    domain = call.take_domain()
    if domain:
        return apply("fns1:restriction", call.function(call.body), domain)
    return Binding(call.operator, call.variables, call.body)


def _values(call: Call, cd: str) -> OMObject:
    """The set or list of the values that the body takes over the domain."""
    domain = call.take_domain()
    if domain is None:
        raise NoRule
    if not call.arguments:  # MathML 2 leaves out a body that is just the variable.
        call.arguments = call.variables
    if not call.arguments or (cd == "set1" and call.arguments == call.variables[:1]):
        return domain
    return apply(f"{cd}:map", call.function(call.body), domain)


def _is_listed(call: Call) -> bool:
    """Whether the arguments are written out, rather than given by a domain."""
    return not call.variables and not call.qualifiers


def _collection(call: Call) -> OMObject:
    if _is_listed(call):
        return call.applied(*call.arguments)
    return _values(call, "list1" if call.name == "list" else "set1")


def _extremum(call: Call) -> OMObject:
    if _is_listed(call):
        return call.applied(combine("set1:set", call.arguments))
    return call.applied(_values(call, "set1"))


def _n_ary(call: Call, lifter: str = "fns2:apply_to_list") -> OMObject:
    if not call.variables or not call.qualifiers:
        return _general(call)
    return apply(lifter, call.operator, _values(call, "list1"))


def _relation(call: Call) -> OMObject:
    return _n_ary(call, "fns2:predicate_on_list")


def _statistic(call: Call) -> OMObject:
    """MathML takes a single argument for a random variable (s_dist1), and several for data."""
    if call.name in _HAVE_DISTRIBUTIONS and len(call.arguments) == 1 and not call.variables:
        call.operator = symbol(f"s_dist1:{call.name}")
    if call.name != "moment":
        return _n_ary(call)
    degree, about = call.take("degree") or _ONE, call.take("momentabout") or Integer(0)
    return call.applied(degree, about, *_unbound(call))


# Rules that change even a call with no qualifiers.
_ALWAYS: dict[str, Callable[[Call], OMObject]] = {
    "root": _root,
    "log": _log,
    "selector": _selector,
    "lambda": _lambda,
    **dict.fromkeys(words("min max"), _extremum),
    **dict.fromkeys(_HAVE_DISTRIBUTIONS, _statistic),
}
_RULES: dict[str, Callable[[Call], OMObject]] = {
    **_ALWAYS,
    "diff": _diff,
    "partialdiff": _partialdiff,
    "int": _int,
    "limit": _limit,
    **dict.fromkeys(words("sum product"), _sum),
    **dict.fromkeys(words("forall exists"), _quantifier),
    **dict.fromkeys(words("set list"), _collection),
    **dict.fromkeys(words("eq lt gt leq geq subset prsubset"), _relation),
    **dict.fromkeys(words("plus times gcd lcm and or xor compose median mode"), _n_ary),
    **dict.fromkeys(words("union intersect cartesianproduct vector matrix matrixrow"), _n_ary),
}

ALWAYS_REWRITTEN = frozenset(_ALWAYS)
# So that a `csymbol` with qualifiers is treated as its element is.
RULE_NAMES = {OPERATORS[name]: name for name in _RULES.keys() - _ALWAYS.keys()}
