"""LaTeXML's stand-ins, brought to what omsearch reads for the same LaTeX.

LaTeXML writes `ambiguous:superscript` for any raised script, and a variable for any sign that it
does not know: `a ∼ b` is `$'∼'($a, $b)`. Subscripts of several letters are joined here too.
"""

from collections.abc import Sequence

from omsearch.formats.layout import infix, symbols
from omsearch.formats.layout.vocabulary import INFIX, LEVELS, TRIGONOMETRIC, Level, apply, symbol
from omsearch.normal import flat
from omsearch.normal.rules import by_rule
from omsearch.objects import Application, Integer, OMObject, String, Symbol, Variable

CONSTANTS = {"π": symbol("pi"), "…": symbols.ELLIPSIS, "⋯": symbols.ELLIPSIS}
"""What LaTeXML writes as variables of these names."""

_SUBSCRIPT, _SUPERSCRIPT = symbol("ambiguous:subscript"), symbol("ambiguous:superscript")
_POWER = symbol("power")
_ACCENTS = dict(zip("¯˙¨~^⌃→", "¯˙¨~^^→", strict=True))
_MARKS: dict[OMObject, str] = {
    **{Variable(mark): mark for mark in "*∗†‡⋆⊥∧∨"},
    symbol("times"): "*",
    symbol("plus"): "+",
    symbol("minus"): "−",
}
_SIGNS: dict[OMObject, str] = {
    **{Variable(sign): sign for sign in [*LEVELS, "⊗", "⊙"] if not sign.isascii()},
    **{meaning: sign for sign, meaning in INFIX.items() if LEVELS.get(sign) == Level.RELATION},
}
_LETTERS: dict[OMObject, str] = {symbol("e"): "e", symbol("i"): "i", symbol("pi"): "π"}

OPERATORS = frozenset(
    [
        *(_SUBSCRIPT, _SUPERSCRIPT, symbols.SUBSCRIPT),
        *[sign for sign in _SIGNS if isinstance(sign, Variable)],
        *[Variable(name) for name in ["", "⋅", "\u2061", *_ACCENTS]],
    ]
)
"""`respelled` has a rule for an application of these, or of a function with a superscript."""


def respelled(written: OMObject, children: Sequence[OMObject]) -> OMObject | None:
    """The normal form of an application whose `children` are normal already, if a rule fits."""
    if not (written.children[0].children or written.children[0] in OPERATORS):
        return None
    result = _respelled(written, children[1:])
    known = {id(part) for child in children for part in (child, *child.children)}
    return result and _normal(result, known)


def _normal(obj: OMObject, normal: set[int]) -> OMObject:
    """Apply the rules to the applications that are new."""
    if id(obj) in normal or not isinstance(obj, Application):
        return obj
    children = [_normal(child, normal) for child in obj.children]
    return by_rule(children) or obj.with_children(children)


def _respelled(written: OMObject, arguments: Sequence[OMObject]) -> OMObject | None:
    operator = written.children[0]
    if operator.children:
        return _function_with_power(operator, arguments)
    if isinstance(operator, Variable):
        return _sign(operator, arguments)
    if len(arguments) != 2:
        return None
    if operator == _SUPERSCRIPT:
        return _superscript(arguments[0], written.children[2], arguments[1])
    base, index = arguments[0], _joined(written.children[2]) or arguments[1]
    is_raised = flat.applies(_POWER, base) or flat.applies(symbols.SUPERSCRIPT, base)
    if is_raised and flat.applies(_SUPERSCRIPT, written.children[1]):  # x^2_i is x_i^2.
        head, inner, script = base.children
        return Application(head, [Application(symbols.SUBSCRIPT, [inner, index]), script])
    return Application(symbols.SUBSCRIPT, [base, index])


def _joined(index: OMObject) -> Variable | None:
    """`k_{cat}` is read as a product of letters. Sorting them would make x_{ij} equal to x_{ji}."""
    if index in _LETTERS:
        return Variable(_LETTERS[index])
    if not flat.applies(flat.TIMES, index) or len(index.children) < 3:
        return None
    names = [_letter_or_digits(factor) for factor in index.children[1:]]
    return Variable("".join(names)) if all(names) and names[0].isalpha() else None


def _letter_or_digits(part: OMObject) -> str:
    match part:
        case Variable(name) if len(name) == 1:
            return name
        case Integer(value) if 0 <= value < 10**9:
            return str(value)
    return _LETTERS.get(part, "")


def _superscript(base: OMObject, written: OMObject, script: OMObject) -> OMObject:
    if isinstance(written, Variable) and written.name and not written.name.strip("′"):
        for _ in written.name:
            base = apply("diff", base)
        return base
    if written in _MARKS:
        return Application(symbols.SUPERSCRIPT, [base, String(_MARKS[written])])
    return apply("power", flat.E if base == Variable("e") else base, script)


def _function_with_power(operator: OMObject, arguments: Sequence[OMObject]) -> OMObject | None:
    """sin²(x) and sin⁻¹(x)."""
    match operator.children:
        case [head, Symbol() as function, power] if head == _SUPERSCRIPT:
            is_inverse = power in (Integer(-1), apply("unary_minus", Integer(1)))
            if is_inverse and function.name in TRIGONOMETRIC:
                return apply("arc" + function.name, *arguments)
            if isinstance(power, Integer) and function.cd == "transc1":
                return apply("power", Application(function, arguments), power)
    return None


def _sign(sign: Variable, arguments: Sequence[OMObject]) -> OMObject | None:
    operands: list[OMObject | None]
    match sign.name, arguments:
        case "", [_, _, _, *_] if len(arguments) % 2:  # A chain such as a < b ≈ c.
            texts, operands = [_SIGNS.get(each, "") for each in arguments[1::2]], [*arguments[::2]]
            if any(LEVELS.get(text) != Level.RELATION for text in texts):
                return None
        case "\u2061", [function, *rest]:
            return Application(function, rest)
        case "⋅", [_, _, *_]:
            return apply("times", *arguments)
        case "±" | "∓", [only]:
            return infix.row([String(sign.name), only])
        case name, [only] if name in _ACCENTS:
            return Application(symbols.ACCENT, [String(_ACCENTS[name]), only])
        case name, [_, _, *_] if sign in _SIGNS:
            texts, operands = [name] * (len(arguments) - 1), [*arguments]
        case _:
            return None
    level = LEVELS.get(texts[0], Level.OPERATION)
    return infix.combine(level, [String(text) for text in texts], operands)
