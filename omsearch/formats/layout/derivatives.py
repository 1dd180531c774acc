"""Derivatives that name their variable: dy/dx, ∂²f/∂x∂y and ∂_t u."""

from __future__ import annotations

from typing import TYPE_CHECKING

from omsearch.formats.layout import infix, names
from omsearch.formats.layout.atoms import OPERANDS, Atom, Row
from omsearch.formats.layout.binding import function_of
from omsearch.formats.layout.vocabulary import apply
from omsearch.objects import Application, Integer, OMObject

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

_INDICES = frozenset("ijkμναβ")  # ∂_μ is by the coordinate with that number, not by μ.


def leibniz_sign(row: Row) -> str | None:
    """The d or ∂ with which a row starts, if it has more."""
    is_sign = len(row) > 1 and row[0].text in ("d", "ⅆ", "∂") and row[0].kind != "word"
    return row[0].text if is_sign else None


def is_operator(atom: Atom) -> bool:
    """Whether this is a fraction such as d/dx, which waits for its operand."""
    if atom.kind != "fraction" or not (sign := leibniz_sign(atom.rows[1])):
        return False
    return [each.text for each in atom.rows[0] if each.kind != "sup"] == [sign]


def by_fraction(reader: RowReader, above: Row, below: Row) -> OMObject | None:
    """What a fraction in Leibniz's notation means, with the operand that may follow it."""
    sign = leibniz_sign(below)
    if sign is None or not above or above[0].text != sign:
        return None
    above = [atom for atom in above if atom.kind != "space"]
    order = above[1].rows[0] if above[1:] and above[1].kind == "sup" else None
    operand = above[1 if order is None else 2 :]
    steps = _steps(reader, [atom for atom in below if atom.kind != "space"], sign)
    if not steps or (operand and operand[0].kind not in OPERANDS):
        return None
    variables, orders = [step[0] for step in steps], [step[1] for step in steps]
    if sign != "∂" and (len(steps) > 1 or (order is None) != (orders[0] == Integer(1))):
        return None
    body = reader.read(operand) if operand else _differentiated(reader)
    if body is None:
        return None
    function = function_of(variables, body)
    total = Integer(len(steps)) if order is None else reader.read(order)
    if sign == "∂":
        head = apply("partialdiffdegree", apply("list", *orders), total, function)
    else:
        head = apply("diff", function) if order is None else apply("nthdiff", total, function)
    derivative = Application(head, function.variables)
    if operand and reader.next.text == "()" and any(a.text == "," for a in reader.next.rows[0]):
        return Application(derivative, reader.items(reader.take().rows[0]))  # ∂f/∂x (a, b)
    return derivative


def by_subscript(reader: RowReader, below: Row, above: Row) -> OMObject | None:
    """What ∂_x or ∂_x² means with the factor that follows it."""
    variable, end = names.variable_at(reader, below, 0) or (None, 0)
    if not variable or end < len(below) or below[0].text in _INDICES:
        return None
    if reader.next.kind not in OPERANDS:
        return None
    order = reader.read(above) if above else Integer(1)
    function = function_of([variable], reader.factor())
    head = apply("partialdiffdegree", apply("list", order), order, function)
    return Application(head, function.variables)


def _steps(reader: RowReader, row: Row, sign: str) -> list[tuple[OMObject, OMObject]]:
    """The variables of a denominator such as ∂x² ∂y, with their orders. Empty if it is not one."""
    steps, at = [], 0
    while at < len(row):
        found = row[at].text == sign and names.variable_at(reader, row, at + 1)
        if not found:
            return []
        variable, at = found
        has_order = at < len(row) and row[at].kind == "sup"
        steps.append((variable, reader.read(row[at].rows[0]) if has_order else Integer(1)))
        at += has_order
    return steps


def _differentiated(reader: RowReader) -> OMObject | None:
    """What d/dx applies to: the next bracket, or else the factors up to the next derivative."""
    reader.skip_space()
    if reader.next.kind not in OPERANDS:
        return None
    if reader.next.kind == "fence":
        return reader.factor()
    return infix.product(
        reader.run(lambda atom: atom.kind == "fraction" and leibniz_sign(atom.rows[1]) is not None)
    )
