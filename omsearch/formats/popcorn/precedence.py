"""Grouping a flat row of operands and operators, by the precedence table."""

from collections.abc import Sequence
from typing import NamedTuple

from omsearch.formats.popcorn.characters import Mistake
from omsearch.formats.popcorn.lexer import Token
from omsearch.formats.popcorn.notation import INFIX, NEGATION, PREFIX, Operator
from omsearch.objects import Application, Float, Integer, OMObject


class Phrase(NamedTuple):
    """An object, with the first and last of the tokens that spell it."""

    object: OMObject
    first: Token
    last: Token
    inner: "Sequence[Phrase | Token]" = ()  # Its tokens, and a phrase for each part that has text.

    def is_unsigned_number(self) -> bool:
        return self.first is self.last and isinstance(self.object, Integer | Float)


class _Waiting(NamedTuple):
    """An operator that waits for its last operand."""

    operator: Operator
    first: Token
    operands: list[Phrase]

    def close(self, operand: Phrase) -> Phrase:
        obj = operand.object
        if self.operator is NEGATION and operand.is_unsigned_number():
            assert isinstance(obj, Integer | Float)
            obj = Integer(-obj.value) if isinstance(obj, Integer) else Float(-obj.value)
            return Phrase(obj, self.first, operand.last)
        operands = [*self.operands, operand]
        obj = Application(self.operator.symbol, [phrase.object for phrase in operands])
        return Phrase(obj, self.first, operand.last, operands)


def group(row: list[Phrase | Token]) -> Phrase:
    waiting: list[_Waiting] = []
    for item in row:
        if isinstance(item, Phrase):
            operand = item
        elif item.type == "PREFIX":
            waiting.append(_Waiting(PREFIX[item.text], item, []))
        else:
            operator = INFIX[item.text]
            while waiting and _closes(item, waiting[-1].operator):
                operand = waiting.pop().close(operand)
            if waiting and waiting[-1].operator is operator and operator.grouping == "chain":
                waiting[-1].operands.append(operand)
            else:
                waiting.append(_Waiting(operator, operand.first, [operand]))
    while waiting:
        operand = waiting.pop().close(operand)
    return operand


def _closes(token: Token, earlier: Operator) -> bool:
    """Whether the earlier operator gets the operand that stands between it and this one."""
    operator = INFIX[token.text]
    if operator.level != earlier.level:
        return operator.level < earlier.level
    if operator.grouping == "none":
        raise Mistake(_cannot_chain(earlier, operator), token.start, token.end)
    return operator.grouping == "left" or operator is not earlier


def _cannot_chain(earlier: Operator, later: Operator) -> str:
    left, right = earlier.sign, later.sign
    reason = f"expected brackets, since `{right}` cannot follow `{left}`"
    if later.symbol.cd != "relation1":
        return f"{reason}: write `($a {left} $b) {right} $c` or `$a {left} ($b {right} $c)`"
    in_one = f" or `{later.symbol.name}($a, $b, $c)`" if earlier is later else ""
    return f"{reason}: perhaps you mean `$a {left} $b and $b {right} $c`{in_one}"
