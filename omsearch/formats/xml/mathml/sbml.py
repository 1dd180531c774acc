"""The subset of Content MathML that SBML allows, and writing a formula in it."""

import math
import re
import sys
from collections.abc import Generator, Iterator, Mapping
from textwrap import shorten
from typing import NamedTuple

from omsearch.errors import WriteError
from omsearch.formats import popcorn
from omsearch.formats.xml.elements import MATHML
from omsearch.formats.xml.mathml import pragmatic
from omsearch.formats.xml.mathml.vocabulary import OPERATORS
from omsearch.formats.xml.writing import branch, serialize
from omsearch.limits import MAX_PARTS, allow_deep_recursion
from omsearch.objects import Application, Binding, Float, Integer, OMObject, Symbol, Variable

NUMBER, TRUTH, EITHER, PIECE = "a number", "a truth value", "a value", "a piece"
_ANY = range(MAX_PARTS)


class _Signature(NamedTuple):
    counts: range | list[int]  # Of its arguments; empty for a constant.
    takes: str
    gives: str
    since: tuple[int, int] = (2, 1)  # Level and version.


_TRIGONOMETRY = " ".join(
    f"{name} {name}h arc{name} arc{name}h" for name in ("sin", "cos", "tan", "sec", "csc", "cot")
)
_SUBSET = {
    "pi exponentiale infinity notanumber sbml:time": _Signature([], "", NUMBER),
    "sbml:avogadro": _Signature([], "", NUMBER, (3, 1)),
    "true false": _Signature([], "", TRUTH),
    f"abs exp ln floor ceiling factorial {_TRIGONOMETRY}": _Signature([1], NUMBER, NUMBER),
    "arith1:unary_minus": _Signature([1], NUMBER, NUMBER),
    "sbml:rateOf": _Signature([1], NUMBER, NUMBER, (3, 2)),
    "minus divide power root log sbml:delay nums1:rational": _Signature([2], NUMBER, NUMBER),
    "quotient rem": _Signature([2], NUMBER, NUMBER, (3, 2)),
    "min max": _Signature([1], NUMBER, NUMBER, (3, 2)),
    "plus times": _Signature(_ANY, NUMBER, NUMBER),
    "lt gt leq geq": _Signature(_ANY[2:], NUMBER, TRUTH),
    "eq": _Signature(_ANY[2:], EITHER, TRUTH),
    "neq": _Signature([2], EITHER, TRUTH),
    "and or xor": _Signature(_ANY, TRUTH, TRUTH),
    "not": _Signature([1], TRUTH, TRUTH),
    "implies": _Signature([2], TRUTH, TRUTH, (3, 2)),
    "piecewise": _Signature(_ANY[1:], PIECE, EITHER),
    "piece": _Signature([2], EITHER, PIECE),
    "otherwise": _Signature([1], EITHER, PIECE),
}
_SIGNATURES = {
    OPERATORS.get(name) or Symbol.of(*name.split(":")): signature
    for names, signature in _SUBSET.items()
    for name in names.split()
}
_EXTREMA = OPERATORS["min"], OPERATORS["max"]
_HINTS = {
    OPERATORS["root"]: "root(?x, 2)",
    OPERATORS["log"]: "log(10, ?x) or ln(?x)",
    **{OPERATORS[name]: f"{name}({{?a, ?b}})" for name in ("min", "max")},
}
_TIME, _RATE_OF = Symbol.of("sbml", "time"), Symbol.of("sbml", "rateOf")
_RATIONAL = Symbol.of("nums1", "rational")
_INT32 = range(-(2**31), 2**31)

_Operands = list[tuple[OMObject, str]]  # Each with the kind of value that it must be.


def dumps_sbml(obj: OMObject) -> str:
    """A `math` element for the latest SBML. A lambda is written as for a `functionDefinition`."""
    allow_deep_recursion()
    subset = Subset((3, 2), {})
    faults = subset.function_faults(obj) if is_lambda(obj) else subset.faults(obj, EITHER)
    if fault := next(faults, None):
        raise WriteError(fault)
    return serialize(branch("math", [obj], xmlns=MATHML), pragmatic.to_node)


def is_lambda(obj: OMObject) -> bool:
    return isinstance(obj, Binding) and obj.binder == OPERATORS["lambda"]


class Subset(NamedTuple):
    """What one version of SBML can hold. A fault is a sentence that says what it cannot."""

    version: tuple[int, ...]  # Level and version.
    functions: Mapping[str | None, int]  # How many arguments each function of the model takes.

    def function_faults(self, function: OMObject) -> Iterator[str]:
        """The faults of the lambda in a `functionDefinition`."""
        *variables, body = function.children[1:]
        if _TIME in function.parts():
            yield "in SBML, a function definition cannot use sbml:time"
        for variable in variables:
            yield from _name_faults(variable)
        yield from self.faults(body, EITHER, in_function=True)

    def faults(self, obj: OMObject, expected: str, in_function: bool = False) -> Iterator[str]:
        """The faults of a formula that stands where `NUMBER`, `TRUTH` or `EITHER` is expected."""
        pending = [(obj, expected)]
        while pending:
            part, expected = pending.pop()
            gives, operands = yield from self._examine(part, in_function)
            if not self._fits(gives, expected):
                yield f"in SBML, {gives} cannot stand where {expected} is expected"
            pending += operands

    def _examine(
        self, part: OMObject, in_function: bool
    ) -> Generator[str, None, tuple[str, _Operands]]:
        """Yield the part's own faults. Return its kind of value, and its operands."""
        match part:
            case Variable():
                yield from _name_faults(part)
                return EITHER if in_function else NUMBER, []
            case Integer() | Float():
                if isinstance(part, Float) and not math.isfinite(part.value):
                    yield "in SBML, write infinity or nums1:NaN in place of such a float"
                elif abs(part.value) > sys.float_info.max:
                    yield "in SBML, a number cannot be larger than 1.8e308"
                return NUMBER, []
            case Application(Variable(name) as function, arguments):
                yield from _name_faults(function)
                if self.functions.get(name, len(arguments)) != len(arguments):
                    yield f"the model's function {name} does not take {len(arguments)} arguments"
                return EITHER, [(argument, EITHER) for argument in arguments]
        head = part.operator if isinstance(part, Application) else part
        signature = _SIGNATURES.get(head)
        if signature is None or signature.since > self.version:
            level, version = self.version
            yield f"SBML Level {level} Version {version} cannot express {_brief(head)}"
            return EITHER, []
        arguments = part.children[1:]
        if (len(arguments) not in signature.counts) if part.children else signature.counts:
            hint = f": write {_HINTS[head]}" if head in _HINTS else ""
            yield f"in SBML, {_brief(head)} cannot have {len(arguments)} arguments{hint}"
        else:
            yield from _argument_faults(head, arguments)
        return signature.gives, _operands(head, arguments, signature)

    def _fits(self, given: str, expected: str) -> bool:
        if PIECE in (given, expected):
            return given == expected
        return given == expected or EITHER in (given, expected) or self.version >= (3, 2)


def _name_faults(name: OMObject) -> Iterator[str]:
    if not (isinstance(name, Variable) and re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name.name)):
        yield f"{_brief(name)} is not an identifier of SBML"


def _argument_faults(head: OMObject, arguments: tuple[OMObject, ...]) -> Iterator[str]:
    """Three operators ask more of their arguments than a kind of value."""
    if head == _RATE_OF and not isinstance(arguments[0], Variable):
        yield "in SBML, the argument of sbml:rateOf must be a variable"
    if head == _RATIONAL and not all(type(n) is Integer and n.value in _INT32 for n in arguments):
        yield "in SBML, a rational number is made of two 32-bit integers: write / in place of //"
    if head == OPERATORS["piecewise"] and any(
        piece.children[:1] == (OPERATORS["otherwise"],) for piece in arguments[:-1]
    ):
        yield "in SBML, otherwise must come last in a piecewise"


def _brief(obj: OMObject) -> str:
    if isinstance(obj, Binding):
        return "a binding here"
    return shorten(popcorn.dumps(obj), 200, placeholder=" …")


def _operands(head: OMObject, arguments: tuple[OMObject, ...], signature: _Signature) -> _Operands:
    match arguments:
        case [Application(inner, [_, _, *_] as items)] if (
            inner == OPERATORS["set"] and head in _EXTREMA
        ):
            arguments = tuple(items)
        case [value, condition] if head == OPERATORS["piece"]:
            return [(value, EITHER), (condition, TRUTH)]
    return [(argument, signature.takes) for argument in arguments]
