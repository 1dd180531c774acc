"""What SBML allows in a formula: a subset of MathML, over the names that the model declares."""

import math
import re
from collections.abc import Generator, Iterator
from typing import NamedTuple

from omsearch.errors import WriteError
from omsearch.formats import popcorn
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.vocabulary import OPERATORS
from omsearch.limits import MAX_PARTS
from omsearch.objects import Application, Binding, Float, Integer, OMObject, Symbol, Variable
from omsearch.rewriting.capture import free_variables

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
_VALUES = ("compartment", "species", "parameter", "localParameter", "reaction", "speciesReference")
_TIME = Symbol.of("sbml", "time")


class Model:
    def __init__(self, sbml: Element) -> None:
        numbers = (sbml.get(name, "") for name in ("level", "version"))
        self._version = tuple(int(n) if re.fullmatch("[0-9]{1,3}", n) else 3 for n in numbers)
        self._names: dict[Element | None, set[str]] = {None: set()}  # By their kinetic law.
        for element in sbml.iter(*[f"{{*}}{name}" for name in _VALUES]):
            self._names.setdefault(_law(element), set()).add(element.get("id", ""))
        self._functions = {
            function.get("id"): len(function.findall(".//{*}bvar"))
            for function in sbml.iter("{*}functionDefinition")
        }

    def declares(self, name: str) -> bool:
        return name in self._names[None]

    def check(self, formula: Element, old: OMObject, new: OMObject) -> None:
        """Only the faults that the rewriting would bring in count."""
        known = set(self._faults(formula, old))
        faults = list(self._faults(formula, new))
        if not any(self._undeclared(formula, old)):
            faults += self._undeclared(formula, new)
        if fault := next((fault for fault in faults if fault not in known), None):
            raise WriteError(fault)

    def _faults(self, formula: Element, obj: OMObject) -> Iterator[str]:
        holder = next((name_of(e) for e in formula.iterancestors() if name_of(e) != "math"), "")
        expected = TRUTH if holder in ("trigger", "constraint") else NUMBER
        if holder == "functionDefinition":
            if not isinstance(obj, Binding) or obj.binder != OPERATORS["lambda"]:
                yield "in SBML, a function definition must stay a lambda"
                return
            if _TIME in obj.parts():
                yield "in SBML, a function definition cannot use sbml:time"
            parent = next(formula.iterancestors("{*}functionDefinition"))
            if len(obj.variables) != self._functions[parent.get("id")]:
                yield "the function's calls would no longer fit its variables"
            obj, expected = obj.body, EITHER
        pending = [(obj, expected)]
        while pending:
            part, expected = pending.pop()
            gives, operands = yield from self._examine(part, holder == "functionDefinition")
            if not self._fits(gives, expected):
                yield f"in SBML, {gives} cannot stand where {expected} is expected"
            pending += operands

    def _examine(
        self, part: OMObject, in_function: bool
    ) -> Generator[str, None, tuple[str, list[tuple[OMObject, str]]]]:
        """Give the part's own faults. Return what it is, and what its operands must be."""
        match part:
            case Variable(name):
                if not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name):
                    yield f"{popcorn.dumps(part)} is not an identifier of SBML"
                return EITHER if in_function else NUMBER, []
            case Integer() | Float():
                if isinstance(part, Float) and not math.isfinite(part.value):
                    yield "in SBML, write infinity or nums1:NaN in place of such a float"
                return NUMBER, []
            case Application(Variable(name), arguments):
                if self._functions.get(name, len(arguments)) != len(arguments):
                    yield f"the model's function {name} does not take {len(arguments)} arguments"
                return EITHER, [(argument, EITHER) for argument in arguments]
        head = part.operator if isinstance(part, Application) else part
        signature, name = _SIGNATURES.get(head), popcorn.dumps(head)
        if signature is None or signature.since > self._version:
            level, version = self._version
            yield f"SBML Level {level} Version {version} cannot express {_brief(head)}"
            return EITHER, []
        arguments = part.children[1:]
        if (len(arguments) not in signature.counts) if part.children else signature.counts:
            hint = f": write {_HINTS[head]}" if head in _HINTS else ""
            yield f"in SBML, {name} cannot have {len(arguments)} arguments{hint}"
        return signature.gives, _operands(head, arguments, signature)

    def _fits(self, given: str, expected: str) -> bool:
        if PIECE in (given, expected):
            return given == expected
        return given == expected or EITHER in (given, expected) or self._version >= (3, 2)

    def _undeclared(self, formula: Element, obj: OMObject) -> Iterator[str]:
        # A function sees only its own variables and other functions.
        scopes = () if isinstance(obj, Binding) else (None, _law(formula))
        declared = [self._functions, *(self._names.get(scope, ()) for scope in scopes)]
        for variable in free_variables(obj):
            if not any(variable.name in names for names in declared):
                yield f"the model does not declare {variable.name} for this formula: add it first"


def _law(element: Element) -> Element | None:
    return next(element.iterancestors("{*}kineticLaw"), None)


def _brief(obj: OMObject) -> str:
    return "a binding here" if isinstance(obj, Binding) else popcorn.dumps(obj)


def _operands(
    head: OMObject, arguments: tuple[OMObject, ...], signature: _Signature
) -> list[tuple[OMObject, str]]:
    match arguments:
        case [Application(inner, items)] if inner == OPERATORS["set"] and head in _EXTREMA:
            arguments = items
        case [value, condition] if head == OPERATORS["piece"]:
            return [(value, EITHER), (condition, TRUTH)]
    return [(argument, signature.takes) for argument in arguments]
