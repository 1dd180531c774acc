"""Writing pragmatic Content MathML, such as `<plus/>`: the inverse of `strict.py`."""

import math

from omsearch.formats.literals import format_double
from omsearch.formats.xml.mathml import writer as strict
from omsearch.formats.xml.mathml.strict import ALWAYS_REWRITTEN
from omsearch.formats.xml.mathml.vocabulary import CONTAINERS, OPERATORS
from omsearch.formats.xml.writing import Node, branch, leaf
from omsearch.numerals import format_integer
from omsearch.objects import CD_BASE, Application, Binding, Float, Integer, OMObject, Symbol

ELEMENTS = {symbol: name for name, symbol in OPERATORS.items() if isinstance(symbol, Symbol)}

_CLOSURES = {
    "interval1:interval_oo": "open",
    "interval1:interval_cc": "closed",
    "interval1:interval_oc": "open-closed",
    "interval1:interval_co": "closed-open",
}
_RANGED = {  # The operators that take limits, by the interval that these stand for.
    ("arith1:sum", "interval1:integer_interval"): "sum",
    ("arith1:product", "interval1:integer_interval"): "product",
    ("calculus1:defint", "interval1:oriented_interval"): "int",
}
_EXTREMA = ("minmax1:min", "minmax1:max")
_LAMBDA, _SET = OPERATORS["lambda"], OPERATORS["set"]


def to_node(obj: OMObject) -> Node:
    """The object's element. One with no pragmatic form is written as Strict Content MathML."""
    match obj:
        case Integer(value):
            return leaf("cn", format_integer(value))
        case Float(value) if math.isfinite(value):
            mantissa, _, exponent = format_double(value).lower().partition("e")
            if exponent:
                return Node("cn", {"type": "e-notation"}, f"{mantissa}<sep/>{int(exponent)}")
            return leaf("cn", mantissa)
        case Symbol() if obj in ELEMENTS and ELEMENTS[obj] not in CONTAINERS:
            return leaf(ELEMENTS[obj])
        case Symbol(iri) if obj.cd == "sbml":
            return leaf("csymbol", obj.name, encoding="text", definitionURL=iri)
        case Binding(binder, variables, body) if binder == _LAMBDA:
            return branch("lambda", [*_bvars(variables), body])
        case Binding(Symbol(cd="quant1") as binder, variables, body) if variables:
            return branch("apply", [binder, *_bvars(variables), body])
        case Application(Symbol() as operator, arguments):
            return _call(operator, arguments) or _plain_call(operator, arguments)
        case Application(Application(Symbol() as operator, inner), arguments):
            return _at_variable(operator, inner, arguments) or strict.to_node(obj)
    return strict.to_node(obj)


def _bvars(variables: tuple[OMObject, ...]) -> list[Node]:
    return [branch("bvar", [variable]) for variable in variables]


def _apply(operator: str, *operands: Node | OMObject) -> Node:
    return branch("apply", [leaf(operator), *operands])


def _name(symbol: Symbol) -> str:
    return f"{symbol.cd}:{symbol.name}" if symbol.base == CD_BASE else ""


def _call(operator: Symbol, arguments: tuple[OMObject, ...]) -> Node | None:
    """The calls that have a form of their own."""
    name = _name(operator)
    match arguments:
        case [operand] if name == "arith1:unary_minus":
            return _apply("minus", operand)
        case [operand, degree] if name == "arith1:root":
            return _apply("root", *_unless(degree, Integer(2), "degree"), operand)
        case [base, operand] if name == "transc1:log":
            return _apply("log", *_unless(base, Integer(10), "logbase"), operand)
        case [Integer(above), Integer(below)] if name == "nums1:rational":
            digits = f"{format_integer(above)}<sep/>{format_integer(below)}"
            return Node("cn", {"type": "rational"}, digits)
        case [Application(head, items)] if name in _EXTREMA and head == _SET and len(items) > 1:
            return _apply(operator.name, *items)
        case [operand] if name in _EXTREMA:
            return _apply(operator.name, operand)
        case [_, _] if name in _CLOSURES:
            return branch("interval", arguments, closure=_CLOSURES[name])
        case [
            Application(Symbol() as interval, [low, high]),
            Binding(binder, [variable], body),
        ] if binder == _LAMBDA and (name, _name(interval)) in _RANGED:
            limits = branch("lowlimit", [low]), branch("uplimit", [high])
            return _apply(_RANGED[name, _name(interval)], *_bvars((variable,)), *limits, body)
    return None


def _unless(value: OMObject, implied: OMObject, qualifier: str) -> list[Node]:
    return [] if value == implied else [branch(qualifier, [value])]


def _plain_call(operator: Symbol, arguments: tuple[OMObject, ...]) -> Node:
    element = ELEMENTS.get(operator, "")
    if element in CONTAINERS - {"lambda", "interval"} and arguments:
        return branch(element, arguments)
    # These elements would be read as something else.
    if element in ALWAYS_REWRITTEN or (element == "minus" and len(arguments) == 1):
        return branch("apply", [strict.to_node(operator), *arguments])
    return branch("apply", [operator, *arguments])


def _at_variable(
    operator: Symbol, inner: tuple[OMObject, ...], arguments: tuple[OMObject, ...]
) -> Node | None:
    """A derivative or an antiderivative, applied to its own variable."""
    match inner:
        case *degree, Binding(binder, [variable], body) if binder == _LAMBDA:
            if arguments != (variable,):
                return None
            if not degree and _name(operator) in ("calculus1:diff", "calculus1:int"):
                return _apply(operator.name, branch("bvar", [variable]), body)
            if len(degree) == 1 and _name(operator) == "calculus1:nthdiff":
                return _apply("diff", branch("bvar", [variable, branch("degree", degree)]), body)
    return None
