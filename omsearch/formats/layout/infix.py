"""What operands mean when there are signs between them."""

import unicodedata
from collections.abc import Sequence

from omsearch.formats.layout import symbols
from omsearch.formats.layout.binding import function_of, is_variable
from omsearch.formats.layout.vocabulary import CHAINING, INFIX, MIRRORED, Level, apply, symbol
from omsearch.objects import Application, OMObject, String, Symbol, Variable

_TIMES, _VECTOR, _REMAINDER = symbol("times"), symbol("vector"), symbol("remainder")
_EMPTY_BRACKETS = Application(symbols.FENCED, [String("("), String(")")])
_UNIT_VECTORS = [Variable(letter) for letter in "ijkıȷn"]  # Under a hat.
_MAKE_VECTORS = ("vector", "vectorproduct", "grad", "curl")
_KEEP_VECTORS = ("plus", "minus", "unary_minus", "times", "divide", "diff", "subscript")
_STATEMENT_CDS = ("relation1", "logic1", "quant1")


def combine(level: int, signs: list[OMObject], operands: list[OMObject | None]) -> OMObject:
    """Operands with signs of one level between them. None is for an operand that is missing."""
    present = [operand for operand in operands if operand is not None]
    if level == Level.COMMA and present:
        return present[0] if len(present) == 1 else Application(symbols.SEQUENCE, present)
    if len(present) < len(operands):
        pairs = zip(signs, operands[1:], strict=True)
        items = [operands[0], *[item for pair in pairs for item in pair]]
        return row([item for item in items if item is not None])
    if level == Level.UNION:
        present = [as_set(operand) for operand in present]
    if len(signs) == 1:
        return _binary(signs[0], *present)
    if level in (Level.RELATION, Level.ARROW, Level.IMPLICATION, Level.EQUIVALENCE):
        if _text(signs[0]) in CHAINING and len(set(signs)) == 1:
            return Application(INFIX[_text(signs[0])], present)
        # 0 ≤ x < 1 makes two statements.
        return apply("and", *[_binary(sign, *present[i : i + 2]) for i, sign in enumerate(signs)])
    return _from_the_left(signs, present)


def _from_the_left(signs: list[OMObject], operands: list[OMObject]) -> OMObject:
    """As in POPCORN, a + b + c − d is (a + b + c) − d."""
    chain = [operands[0]]
    for index, sign in enumerate(signs):
        chain.append(operands[index + 1])
        if _text(sign) not in CHAINING:
            chain = [_binary(sign, *chain)]
        elif signs[index + 1 : index + 2] != [sign]:
            chain = [Application(INFIX[_text(sign)], chain)]
    return chain[0]


def _text(sign: OMObject) -> str:
    return sign.value if isinstance(sign, String) else ""


def _binary(sign: OMObject, left: OMObject, right: OMObject) -> OMObject:
    text = _text(sign)
    if text in MIRRORED:
        text, left, right = MIRRORED[text], right, left
    if text in ("∈", "∉"):
        right = as_set(right)
    if text in INFIX:
        return Application(INFIX[text], (left, right))
    if text == "→" and _is_statement(left):  # But x → 0, and f: A → B.
        if _is_statement(right) or not _is_equation(left):
            return apply("implies", left, right)
    elif text == "↦":
        variables = left.children[1:] if left.children[:1] == (_VECTOR,) else [left]
        if left == _EMPTY_BRACKETS:
            return function_of([], right)
        if all(is_variable(variable) for variable in variables):
            return function_of(variables, right)
    elif text in ("≡", "≢") and right.children[:1] == (_REMAINDER,):
        name = "integer2:eqmod" if text == "≡" else "integer2:neqmod"
        return apply(name, left, *right.children[1:])
    return Application(symbols.INFIX, (sign, left, right))


def _is_statement(obj: OMObject) -> bool:
    head = obj.children[0] if obj.children else None
    return isinstance(head, Symbol) and (head.cd in _STATEMENT_CDS or head.name in ("in", "notin"))


def _is_equation(obj: OMObject) -> bool:
    return obj.children[0] == INFIX["="]  # In a = 1/n → 0, the arrow is a limit.


def as_set(obj: OMObject) -> OMObject:
    """Where a set is due, (a, b) is an open interval."""
    is_pair = len(obj.children) == 3 and obj.children[0] == _VECTOR
    return apply("interval_oo", *obj.children[1:]) if is_pair else obj


def product(factors: list[OMObject]) -> OMObject:
    return factors[0] if len(factors) == 1 else Application(_TIMES, factors)


def multiply(sign: str, left: list[OMObject], right: list[OMObject]) -> list[OMObject]:
    """The factors of a product. Between sets and between vectors, × and ⋅ have other meanings."""
    if sign == "×" and is_set(as_set(left[-1])) and is_set(as_set(right[0])):
        return [apply("cartesian_product", as_set(product(left)), as_set(product(right)))]
    if sign in "×⨯" and len(left) == 1 and left[0].children[:1] == (symbol("scalarproduct"),):
        head, first, second = left[0].children  # u ⋅ v × w is u ⋅ (v × w).
        if any(map(is_vector, right)):
            return [Application(head, [first, *multiply(sign, [second], right)])]
    if sign in "⨯⦁" or (sign != "*" and any(map(is_vector, right)) and is_vector(left[-1])):
        name = "vectorproduct" if sign in "×⨯" else "scalarproduct"
        return [apply(name, product(left), product(right))]
    left += right
    return left


def is_set(obj: OMObject) -> bool:
    if obj.children[:1] == (symbol("power"),):
        obj = obj.children[1]
    head = obj.children[0] if obj.children else obj
    return isinstance(head, Symbol) and head.cd in ("setname1", "set1", "interval1")


def is_vector(obj: OMObject) -> bool:
    """A bold letter, a letter under an arrow, a tuple, or what is made from one, such as 2r′(t)."""
    match obj.children:
        case [] if isinstance(obj, Variable):
            return len(obj.name) == 1 and "BOLD" in unicodedata.name(obj.name, "")
        case [symbols.ACCENT, String(accent), base]:
            return accent == "→" or is_vector(base) or (accent == "^" and base in _UNIT_VECTORS)
        case [Symbol(name=name), *arguments]:
            operands = arguments[:1] if name in ("subscript", "divide", "diff") else arguments
            return name in _MAKE_VECTORS or (
                name in _KEEP_VECTORS and any(map(is_vector, operands))
            )
    return isinstance(obj, Application) and is_vector(obj.children[0])


def row(items: Sequence[OMObject]) -> OMObject:
    return items[0] if len(items) == 1 else Application(symbols.ROW, items)


def items_of(obj: OMObject) -> list[OMObject]:
    is_sequence = obj.children and obj.children[0] is symbols.SEQUENCE
    return list(obj.children[1:]) if is_sequence else [obj]
