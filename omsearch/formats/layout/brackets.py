"""What brackets and tables mean: groups, intervals, sets, matrices and cases."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from omsearch.formats.layout import infix, lines, names, scripts, symbols
from omsearch.formats.layout.atoms import CELL, GAP, OPERANDS, Atom, Row
from omsearch.formats.layout.binding import function_of, is_variable
from omsearch.formats.layout.grouping import group
from omsearch.formats.layout.tidying import without_punctuation
from omsearch.formats.layout.vocabulary import (
    FENCES,
    FUNCTION_LETTERS,
    INFIX,
    INTERVALS,
    OPTIMA,
    Level,
    apply,
    symbol,
)
from omsearch.objects import Application, Float, Integer, OMObject, String, Symbol, Variable

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

_INFINITIES = (symbol("infinity"), apply("unary_minus", symbol("infinity")))
_IF = re.compile(r"(?i)(if|for|when|whenever|where)\b\s*")
_OTHERWISE = re.compile(r"(?i)(otherwise|else|elsewhere|o\.?w)$")


def fence(reader: RowReader, atom: Atom) -> OMObject:
    inside = atom.rows[0]
    is_table = len(inside) == 1 and inside[0].kind == "table" and inside[0].text != "cases"
    if is_table and atom.text in ("()", "[]", "||", "‖‖"):
        rows = [apply("matrixrow", *cells) for cells in _cells(reader, inside[0])]
        matrix = apply("matrix", *rows)
        if atom.text == "||":
            return apply("determinant", matrix)
        return _enclosed(atom.text, [matrix])
    if names.is_concentration(atom) and all(each.kind == "letter" for each in inside):
        return Variable("".join([each.text for each in inside]))
    items = reader.items(inside)
    if atom.text == "[]" and _is_evaluated(reader):
        return infix.row([_enclosed("[]", items), scripts.decorated(reader, Atom("at", "|"))])
    obj = _enclosed("()" if len(items) == 1 and _only_group(reader, atom) else atom.text, items)
    return _perhaps_called(reader, obj, inside) if atom.text == "()" else obj


def _is_evaluated(reader: RowReader) -> bool:
    """Whether both limits follow. [F(x)]_a^b is the same as F(x)|_a^b, but [x]_i^2 is a square."""
    if (reader.next.kind, reader.peek().kind) != ("sub", "sup"):
        return False
    return "".join([atom.text for atom in reader.next.rows[0]]) not in ("i", "j", "k", "ij", "+")


def _only_group(reader: RowReader, fence: Atom) -> bool:
    """Whether these are braces that make no set, as in exp{−x} and 2{x + 1}."""
    if fence.text != "{}":
        return False
    before = reader.peek(-2)
    if before.kind == "function":
        return before.text not in OPTIMA
    is_factor = before.kind in OPERANDS or reader.next.kind in OPERANDS or reader.next.kind == "sup"
    levels = [atom.level for atom in fence.rows[0] if atom.level]
    return is_factor and min(levels, default=0) == Level.SUM


def _enclosed(brackets: str, items: list[OMObject]) -> OMObject:
    if len(items) == 1 and brackets in ("()", "[]"):
        return items[0]
    if len(items) == 1 and brackets == "||" and infix.is_set(items[0]):
        return apply("size", *items)
    if len(items) == 1 and brackets in FENCES:
        return Application(FENCES[brackets], items)
    is_pair = len(items) == 2 and symbols.ELLIPSIS not in items
    is_open = brackets == "()" and not any(item in _INFINITIES for item in items)
    if is_pair and brackets in INTERVALS and not is_open:
        return Application(INTERVALS[brackets], items)
    if items and brackets in ("()", "[]"):
        return apply("vector" if brackets == "()" else "list", *items)
    if brackets == "⟨⟩" and len(items) + any(map(_is_scalar, items)) > 2:
        return apply("vector", *items)  # But ⟨u, v⟩ may be an inner product.
    if brackets == "{}" and (obj := _set(items)):
        return obj
    return Application(symbols.FENCED, [String(brackets[0]), String(brackets[1]), *items])


def _is_scalar(obj: OMObject) -> bool:
    """Such as 1, t² and −2 sin t, but not 2u or A⁻¹x."""
    match obj.children:
        case [Symbol(name="power"), base, exponent]:
            return base == symbol("e") or (isinstance(exponent, Integer) and exponent.value > 0)
        case [Symbol(name="divide" | "unary_minus"), first, *_]:
            return _is_scalar(first)
        case [Symbol(name="times" | "plus" | "minus"), *_, last]:
            return _is_scalar(last)
        case [Symbol() as head, *_]:
            return head.cd == "transc1" or head.name == "root"
    return isinstance(obj, Integer | Float)


def _set(items: list[OMObject]) -> OMObject | None:
    """A set by its elements, as {x ∈ S | P}, or as {f(x) | x ∈ S}."""
    if not items:
        return symbol("emptyset")
    match items[0].children:
        case [symbols.INFIX, String("∣" | ":"), element, condition]:
            conditions = [condition, *items[1:]]
        case _:
            return apply("set", *items)
    if element.children[:1] == (INFIX["∈"],):
        _, variable, domain = element.children
        test = conditions[0] if len(conditions) == 1 else apply("and", *conditions)
        if is_variable(variable):
            return apply("suchthat", domain, function_of([variable], test))
    if len(items) == 1 and condition.children[:1] == (INFIX["∈"],):
        _, variable, domain = condition.children
        if is_variable(variable):
            return apply("set1:map", function_of([variable], element), domain)
    return None


def _perhaps_called(reader: RowReader, obj: OMObject, inside: Row) -> OMObject:
    """(f ∘ g)(x) and (fg)′(x) are calls: the first brackets hold functions, and nothing else."""
    has_prime = reader.next.mark == "′"
    if reader.peek(has_prime).text != "()":
        return obj
    letters = {atom.text for atom in inside if atom.kind in names.VARIABLES}
    is_plain = all(atom.kind != "fence" for atom in inside)
    has_functions = is_plain and letters and letters <= FUNCTION_LETTERS - {"h"}
    is_composed = any(atom.text == "∘" for atom in inside)
    arguments = reader.peek(has_prime).rows[0]
    is_sum = any(atom.level == Level.SUM for atom in arguments[1:])
    if not (is_composed or (has_functions and not is_sum)):
        return obj
    head = scripts.primed(obj, reader.take()) if has_prime else obj
    return Application(head, reader.items(reader.take().rows[0]))


def _cells(reader: RowReader, table: Atom) -> list[list[OMObject]]:
    return [[reader.read(group(cell)) for cell in lines.cells(line)] for line in table.rows]


def table(reader: RowReader, atom: Atom) -> OMObject:
    """A table with no brackets around it: cases, lines of equations, or only a grid."""
    if atom.text == "cases":
        return _cases(
            reader, [group([GAP if a is CELL else a for a in line]) for line in atom.rows]
        )
    if lines.is_grid(atom):
        rows = [Application(symbols.ROW, cells) for cells in _cells(reader, atom)]
        return Application(symbols.TABLE, rows)
    statements = [reader.read(group(found.row)) for found in lines.statements(atom)]
    return statements[0] if len(statements) == 1 else Application(symbols.SEQUENCE, statements)


def _cases(reader: RowReader, rows: list[Row]) -> OMObject:
    rows = [row for row in rows if row]
    halves = [_value_and_condition(row) for row in rows]
    if not any(condition for _, condition in halves):  # A system of equations.
        equations = [reader.read(row) for row in rows]
        return Application(symbols.FENCED, [String("{"), String(""), *equations])
    pieces = []
    for value, condition in halves:
        if not condition or (len(condition) == 1 and _OTHERWISE.match(condition[0].text)):
            pieces.append(apply("otherwise", reader.read(value)))
        else:
            pieces.append(apply("piece", reader.read(value), reader.read(_without_if(condition))))
    return apply("piecewise", *pieces)


def _value_and_condition(row: Row) -> tuple[Row, Row]:
    for index, atom in enumerate(row[1:], 1):
        is_word = atom.kind in ("prose", "word")
        if is_word and (_IF.match(atom.text) or _OTHERWISE.match(atom.text)):
            return without_punctuation(row[:index]), row[index:]
    for index, atom in enumerate(row[1:], 1):
        if atom.kind == "gap" or atom.level == Level.COMMA:
            return row[:index], row[index + 1 :]
    return row, []


def _without_if(condition: Row) -> Row:
    found = _IF.match(condition[0].text)
    if not found:
        return condition
    rest = condition[0].text[found.end() :]
    return [Atom("prose", rest)] * bool(rest) + condition[1:]
