"""SBML Level 1, which has no MathML: a formula is text like `k1 * S1` in a `formula` attribute.

The text is read as the MathML that libSBML makes of it, so that a pattern finds the same law in
every level. Unlike in POPCORN, `-a^2` is `(-a)^2`, `a^b^c` is `(a^b)^c`, and `log(x)` is `ln(x)`.
"""

import re
from collections.abc import Container, Iterator

from omsearch.errors import LimitError
from omsearch.formats.xml.elements import Element, MarkupError, name_of
from omsearch.formats.xml.mathml.calls import apply, symbol
from omsearch.formats.xml.mathml.numbers import scientific, simple_number
from omsearch.formats.xml.mathml.vocabulary import OPERATORS, words
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Float, Integer, OMObject, Variable

HOLDERS = words(
    "kineticLaw algebraicRule parameterRule compartmentVolumeRule"
    " speciesConcentrationRule specieConcentrationRule"
)
_DECLARATIONS = words("compartment species specie parameter")

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|\S|\Z"
)
_LEVELS = ({"+": "plus", "-": "minus"}, {"*": "times", "/": "divide"}, {"^": "power"})
_N_ARY = ("plus", "times")

_TRIGONOMETRY = [
    f"{arc}{name}{h}"
    for name in ("sin", "cos", "tan", "sec", "csc", "cot")
    for arc in ("", "arc")
    for h in ("", "h")
]
_AS_IN_MATHML = words(
    "abs exp ln floor ceiling factorial power and or xor not eq neq lt leq gt geq"
).union(_TRIGONOMETRY)
_FUNCTIONS = {
    **{name: OPERATORS[name] for name in _AS_IN_MATHML},
    **{f"a{name}": OPERATORS[f"arc{name}"] for name in ("sin", "cos", "tan")},
    "ceil": OPERATORS["ceiling"],
    "pow": OPERATORS["power"],
    "delay": symbol("sbml:delay"),
}
_CONSTANTS = {
    **{name: OPERATORS[name] for name in ("pi", "exponentiale", "true", "false")},
    "inf": OPERATORS["infinity"],
    "nan": OPERATORS["notanumber"],
}


def has_formula(element: Element) -> bool:
    """If there is MathML beside the attribute, that is read in its place."""
    return (
        element.get("formula") is not None
        and name_of(element) in HOLDERS
        and element.find("{*}math") is None
    )


def find_holders(root: Element) -> Iterator[Element]:
    if name_of(root) == "sbml" and root.get("level") in ("2", "3"):
        return iter(())
    return filter(has_formula, root.iter(*[f"{{*}}{name}" for name in HOLDERS]))


def declared_names(root: Element) -> set[str]:
    declarations = root.iter(*[f"{{*}}{name}" for name in _DECLARATIONS])
    return {element.get("id") or element.get("name") or "" for element in declarations}


def read_formula(holder: Element, declared: Container[str]) -> OMObject:
    """A declared name is never a constant: a species `Pi` is phosphate, not π."""
    return _Parser(holder, declared).formula()


class _Parser:
    def __init__(self, holder: Element, declared: Container[str]) -> None:
        self._holder = holder
        self._declared = declared
        self._tokens = _TOKEN.finditer(holder.get("formula", ""))
        self._token = next(self._tokens)
        self._depth = 0

    def formula(self) -> OMObject:
        result = self._chain()
        if self._token[0]:
            raise self._error("an operator")
        return result

    def _chain(self, level: int = 0) -> OMObject:
        """Operands joined, from left to right, by the operators of one level of precedence."""
        if level == len(_LEVELS):
            return self._signed()
        operands, name = [self._chain(level + 1)], ""
        while following := _LEVELS[level].get(self._token[0]):
            self._advance()
            if following != name or name not in _N_ARY:
                operands = [_joined(name, operands)]
            name = following
            operands.append(self._chain(level + 1))
        return _joined(name, operands)

    def _signed(self) -> OMObject:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise LimitError(f"this formula is nested more than {MAX_DEPTH:,} levels deep")
        result = _negated(self._signed()) if self._accept("-") else self._atom()
        self._depth -= 1
        return result

    def _atom(self) -> OMObject:
        if self._accept("("):
            inner = self._chain()
            self._close("an operator or `)`")
            return inner
        token = self._token
        if not token.lastgroup:
            raise self._error("a number, a name or `(`")
        self._advance()
        if token["number"]:
            return _number(token[0])
        if self._accept("("):
            return _call(token[0], self._arguments())
        constant = None if token[0] in self._declared else _CONSTANTS.get(token[0].lower())
        return constant or Variable(token[0])

    def _arguments(self) -> list[OMObject]:
        if self._accept(")"):
            return []
        arguments = [self._chain()]
        while self._accept(","):
            arguments.append(self._chain())
        self._close("an operator, `,` or `)`")
        return arguments

    def _advance(self) -> None:
        self._token = next(self._tokens)

    def _accept(self, sign: str) -> bool:
        if is_there := self._token[0] == sign:
            self._advance()
        return is_there

    def _close(self, expected: str) -> None:
        if not self._accept(")"):
            raise self._error(expected)

    def _error(self, expected: str) -> MarkupError:
        text, column = self._token[0][:40], self._token.start() + 1
        found = f"found `{text}` at character {column}" if text else "it ends"
        return MarkupError(f"expected {expected} in the formula, but {found}", self._holder)


def _joined(name: str, operands: list[OMObject]) -> OMObject:
    """As in libSBML's MathML, brackets leave no trace in a sum of sums or a product of products."""
    if not name:
        return operands[0]
    operator = OPERATORS[name]
    flat: list[OMObject] = []
    for operand in operands:
        is_nested = name in _N_ARY and operand.children[:1] == (operator,)
        flat += operand.children[1:] if is_nested else [operand]
    return Application(operator, flat)


def _negated(operand: OMObject) -> OMObject:
    match operand:
        case Integer(whole):
            return Integer(-whole)
        case Float(real):
            return Float(-real)
    return apply("arith1:unary_minus", operand)


def _number(text: str) -> OMObject:
    digits, _, exponent = text.lower().partition("e")
    mantissa = simple_number(digits)
    return scientific(digits, mantissa, simple_number(exponent)) if exponent else mantissa


def _call(name: str, arguments: list[OMObject]) -> OMObject:
    """Any other function, such as Level 1's predefined rate law `uui`, is a variable."""
    match name.lower(), arguments:
        case "log", [operand]:
            return apply("transc1:ln", operand)
        case "log", [base, operand]:
            return apply("transc1:log", base, operand)
        case "log10", [operand]:
            return apply("transc1:log", Integer(10), operand)
        case "sqr", [operand]:
            return apply("arith1:power", operand, Integer(2))
        case "sqrt" | "root", [operand]:
            return apply("arith1:root", operand, Integer(2))
        case "root", [degree, operand]:
            return apply("arith1:root", operand, degree)
        case "piecewise", _:
            pairs = [arguments[index : index + 2] for index in range(0, len(arguments), 2)]
            pieces = [apply(f"piece1:{'piece' if p[1:] else 'otherwise'}", *p) for p in pairs]
            return apply("piece1:piecewise", *pieces)
    return Application(_FUNCTIONS.get(name.lower()) or Variable(name), arguments)
