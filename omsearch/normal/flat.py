"""Flat sums and products, and arithmetic on them. Arguments and results are in normal form.

A sum is `plus` of two or more terms, and a product is `times` of its *operands*, both sorted:

    a - b          plus(a, times(unary_minus, b))
    -2 * x / y     times(unary_minus, 2, x, divide(y))
    1 / y          times(divide(y))

So the bare symbol `unary_minus` is a product's sign, and `divide(y)` is a factor below the line.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from omsearch.normal.numbers import Number, number, value_of
from omsearch.normal.order import order_key
from omsearch.objects import Application, OMObject, Symbol, Variable

PLUS = Symbol.of("arith1", "plus")
TIMES = Symbol.of("arith1", "times")
POWER = Symbol.of("arith1", "power")
SIGN = Symbol.of("arith1", "unary_minus")
BELOW = Symbol.of("arith1", "divide")
E = Symbol.of("nums1", "e")
EXP = Symbol.of("transc1", "exp")

_LARGEST_POWER_BITS = 2_048  # A power of a number that would be longer stays a power.


# The next three tests run on nearly every part. Comparing IRIs is quicker than comparing symbols.
def applies(operator: Symbol, part: OMObject) -> bool:
    if type(part) is not Application:
        return False
    head = part.children[0]
    return type(head) is Symbol and head.iri == operator.iri


def is_sign(operand: OMObject) -> bool:
    return type(operand) is Symbol and operand.iri == SIGN.iri


def is_below(operand: OMObject) -> bool:
    return len(operand.children) == 2 and applies(BELOW, operand)


def is_negative(part: OMObject) -> bool:
    """Whether it is a negative number, or a product with a sign."""
    return is_sign(part.children[1]) if applies(TIMES, part) else (value_of(part) or 0) < 0


def terms_of(part: OMObject) -> Sequence[OMObject]:
    """Anything can be seen as a sum of one term. The terms of `-(a + b)` are -a and -b."""
    if applies(PLUS, part):
        return part.children[1:]
    if len(part.children) == 3 and is_negative(part) and applies(PLUS, part.children[2]):
        return [multiply([part.children[1], term]) for term in part.children[2].children[1:]]
    return (part,)


def operands_of(part: OMObject) -> Sequence[OMObject]:
    """Anything can be seen as a product. A negative number is a sign and a number."""
    if part.children:
        return part.children[1:] if applies(TIMES, part) else (part,)
    value = value_of(part)
    return (SIGN, number(-value)) if value is not None and value < 0 else (part,)


def add(summands: Iterable[OMObject]) -> OMObject:
    terms, numbers = list[OMObject](), []
    constant: Number = 0
    for summand in summands:
        if type(summand) is Variable:
            terms.append(summand)
            continue
        for term in terms_of(summand):
            if (value := value_of(term)) is None:
                terms.append(term)
            else:
                numbers.append(term)
                constant += value
    if constant or not terms:
        terms.append(numbers[0] if len(numbers) == 1 else number(constant))
    return terms[0] if len(terms) == 1 else Application(PLUS, sorted(terms, key=order_key))


def multiply(factors: Iterable[OMObject]) -> OMObject:
    signs, numbers, others = [], [], list[OMObject]()
    coefficient: Number = 1
    for factor in factors:
        if type(factor) is Variable:
            others.append(factor)
            continue
        for operand in operands_of(factor):
            if operand.children or type(operand) is Variable:
                others.append(operand)
            elif is_sign(operand):
                signs.append(operand)
            elif (value := value_of(operand)) is None:
                others.append(operand)
            else:
                numbers.append(operand)
                coefficient *= value
    if len(others) > 1 and (gathered := _gathered(others)):
        return multiply([*signs, *numbers, *gathered])
    sign = signs[: len(signs) % 2] if coefficient else []
    if not others:
        return number(-coefficient if sign else coefficient)
    others.sort(key=order_key)
    if coefficient != 1:
        others.insert(0, numbers[0] if len(numbers) == 1 else number(coefficient))
    if sign or len(others) > 1 or is_below(others[0]):
        return Application(TIMES, sign + others)
    return others[0]


def _gathered(operands: Sequence[OMObject]) -> list[OMObject] | None:
    """The operands with those of one base joined into a power, or None if all bases differ."""
    powers = [_as_power(each) if each.children else (each, 1) for each in operands]
    if len({base for base, _ in powers}) == len(operands):
        return None
    by_base: dict[OMObject, list[tuple[OMObject, Number]]] = {}
    for operand, (base, exponent) in zip(operands, powers, strict=True):
        by_base.setdefault(base, []).append((operand, exponent))
    return [
        power(base, number(sum(exponent for _, exponent in same))) if same[1:] else same[0][0]
        for base, same in by_base.items()
    ]


def _as_power(operand: OMObject) -> tuple[OMObject, Number]:
    children = operand.children
    if is_below(operand):
        base, exponent = _as_power(children[1])
        return base, -exponent
    if len(children) == 3 and applies(POWER, operand) and (value := value_of(children[2])):
        return children[1], value
    return operand, 1


def negate(part: OMObject) -> OMObject:
    return Application(TIMES, [SIGN, part]) if type(part) is Variable else multiply([SIGN, part])


def invert(part: OMObject) -> OMObject:
    if type(part) is Variable or applies(PLUS, part):  # Most often, and there is nothing to sort.
        return Application(TIMES, [Application(BELOW, [part])])
    return multiply([inverted(operand) for operand in operands_of(part)])


def inverted(operand: OMObject) -> OMObject:
    """A product's operand, moved to the other side of the line."""
    if is_sign(operand):
        return operand
    if is_below(operand):
        return operand.children[1]
    value = value_of(operand)
    return number(1 / Fraction(value)) if value else Application(BELOW, [operand])


def power(base: OMObject, exponent: OMObject) -> OMObject:
    value, base_value = value_of(exponent), value_of(base)
    if value in (0, 1):
        return base if value else number(1)
    if value is not None and value < 0:
        return invert(power(base, number(-value)))
    if base == E:  # From gathering `e * e`.
        return Application(EXP, [exponent])
    if isinstance(value, int) and base_value is not None:
        bits = max(base_value.numerator.bit_length(), base_value.denominator.bit_length())
        if bits * value <= _LARGEST_POWER_BITS:
            return number(base_value**value)
    return Application(POWER, [base, exponent])
