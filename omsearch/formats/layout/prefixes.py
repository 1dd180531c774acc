"""What stands before its operand: signs, named functions, and quantifiers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from omsearch.formats.layout import calculus, derivatives, infix, names, scripts
from omsearch.formats.layout.atoms import OPERANDS, SCRIPTS, Atom, Row
from omsearch.formats.layout.binding import bind
from omsearch.formats.layout.vocabulary import (
    BIG_OPERATORS,
    FUNCTIONS,
    INTEGRALS,
    OPTIMA,
    SYNONYMS,
    TRIGONOMETRIC,
    Level,
    apply,
    symbol,
)
from omsearch.objects import Application, Float, Integer, OMObject, String, Variable

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

_NABLA = {"": "grad", "⋅": "divergence", "⦁": "divergence", "×": "curl", "⨯": "curl"}
_AFTER_NAME = ("sup", "letter", "number", "fence", "space")
_LONGEST_ARGUMENT = 12  # Atoms, for an argument without brackets.


def signed(reader: RowReader, sign: Atom) -> OMObject:
    """As in POPCORN, a sign belongs to the first factor, and −2 is a number."""
    is_literal = reader.next.kind == "number"
    operand = reader.factor()
    if sign.text != "−":
        return operand if sign.text == "+" else infix.row([String(sign.text), operand])
    if is_literal and isinstance(operand, Integer):
        return Integer(-operand.value)
    if is_literal and isinstance(operand, Float):
        return Float(-operand.value)
    return apply("unary_minus", operand)


def function(reader: RowReader, atom: Atom) -> OMObject:
    """A function with a name, such as sin or log_2, and its arguments."""
    name = SYNONYMS.get(atom.text, atom.text)
    if name in ("sec", "csc") and reader.next.text == "h" and reader.peek().kind in _AFTER_NAME:
        name += reader.take().text  # LaTeX has no \sech, so authors type \sec h.
    head = FUNCTIONS.get(name, atom.value)
    assert head is not None
    if name == "arg" and reader.next.text in ("max", "min"):
        name += reader.take().text
        head = Variable(name)
    below, above = scripts.limits(reader)
    while reader.next.mark == "′":
        head = scripts.primed(head, reader.take())
    reader.skip_space()
    takes_sign = below or atom.text in TRIGONOMETRIC or name in ("ln", "exp")  # But max − min.
    if not reader.is_at_factor() or (reader.next.kind == "sign" and not takes_sign):
        if atom.text not in TRIGONOMETRIC or name == "sec":  # A unit or a word.
            head = Variable(atom.text if atom.text in SYNONYMS else name)
        return scripts.raised(reader, scripts.subscripted(reader, head, below), above)
    if name == "lim" or (below and name in OPTIMA):
        return calculus.limit_or_optimum(reader, name, head, below)
    if name in TRIGONOMETRIC and names.is_minus_one(above):
        head, above = symbol("arc" + name), []
    arguments = _arguments(reader, name)
    if name == "log":
        arguments.insert(0, reader.read(below) if below else Integer(10))
    else:
        head = scripts.subscripted(reader, head, below)
    if name == "sqrt":
        arguments.append(Integer(2))
    if name in ("max", "min") and len(arguments) > 1:
        arguments = [apply("set", *arguments)]
    return scripts.raised(reader, Application(head, arguments), above)


def _arguments(reader: RowReader, function: str) -> list[OMObject]:
    """Without brackets, the argument is a simple product: sin 2x cos x is sin(2x) cos(x)."""
    first = reader.next
    if first.text in ("()", "[]") and not any(atom.kind == "table" for atom in first.rows[0]):
        return reader.items(reader.take().rows[0])
    if first.kind in ("fence", "function"):
        return [reader.factor()]
    start = reader.at

    def stops(atom: Atom) -> bool:
        so_far = reader.atoms[start : reader.at]
        letters = set(names.letters_in(so_far)) - {"π"}
        if not letters and function in TRIGONOMETRIC and so_far[0].kind != "hole":
            return atom.kind in ("function", "operator")  # sin 2(x + 1), cos 2\,t
        if atom.kind not in names.VARIABLES or len(so_far) > _LONGEST_ARGUMENT:
            return True
        if names.is_vector(atom):  # cos t 𝐢
            return True
        following: Row = [atom, reader.peek()] if reader.peek().kind in SCRIPTS else [atom]
        is_function = atom.text == "e" or reader.peek().mark == "′"
        return is_function or not letters.isdisjoint(names.letters_in(following))  # ln x x²

    argument = infix.product(reader.run(stops))
    is_angle = function in TRIGONOMETRIC and reader.atoms[reader.at - 1].text == "π"
    if is_angle and reader.next.text == "/" and reader.peek().kind == "number":  # cos π/2
        reader.take()
        return [apply("divide", argument, reader.factor())]
    return [argument]


def operator(reader: RowReader, sign: Atom) -> OMObject:
    if sign.text in INTEGRALS:
        return calculus.integral(reader, sign)
    if sign.text in BIG_OPERATORS:
        return calculus.big_operator(reader, sign)
    if sign.text == "√" and reader.next.kind in OPERANDS:
        return apply("root", reader.factor(), Integer(2))
    below, above = scripts.limits(reader)
    if sign.text == "∇" and not below:
        product = reader.next.text if reader.next.kind == "sign" else ""
        is_laplacian = [atom.text for atom in above] == ["2"]
        if product in _NABLA and reader.is_at_factor(len(product)) and (is_laplacian or not above):
            reader.seek(reader.at + len(product))
            return apply("Laplacian" if is_laplacian else _NABLA[product], reader.factor())
    reader.skip_space()
    if sign.text == "∂" and (derivative := derivatives.by_subscript(reader, below, above)):
        return derivative
    head = scripts.with_limits(reader, String(sign.text), below, above)
    return infix.row([head, reader.factor()]) if reader.next.kind in OPERANDS else head


def logical(reader: RowReader, sign: Atom) -> OMObject:
    if sign.text != "¬":
        statement = _quantified(reader, "∀" if sign.text == "∀" else "∃")
        return apply("not", statement) if sign.text == "∄" else statement
    operand = reader.expression(Level.RELATION)
    return String("¬") if operand is None else apply("not", operand)


def _quantified(reader: RowReader, sign: str) -> OMObject:
    """∀x, y ∈ A: P. As in Content MathML, the condition becomes a premise."""
    if reader.next.text == "!":
        sign += reader.take().text
    variables = _quantified_variables(reader)
    conditions = []
    if variables and reader.next.level == Level.RELATION and reader.is_at_factor(1):
        relation = String(reader.take().text)
        is_name = reader.next.kind in names.VARIABLES and reader.peek().kind not in SCRIPTS
        bound = reader.read([reader.take()]) if is_name else reader.factor()
        conditions = [infix.combine(Level.RELATION, [relation], [v, bound]) for v in variables]
    start = reader.at
    while reader.next.kind in ("space", "gap") or reader.next.text in (",", ":", ".", ";", "∣"):
        reader.take()
    body = reader.expression(Level.EQUIVALENCE) if variables and sign != "∃!" else None
    if body is None:
        reader.seek(start)
        return infix.row([String(sign), *(conditions or variables)])
    if conditions:
        premise = conditions[0] if len(conditions) == 1 else apply("and", *conditions)
        body = apply("implies" if sign == "∀" else "and", premise, body)
    return bind("forall" if sign == "∀" else "exists", variables, body)


def _quantified_variables(reader: RowReader) -> list[OMObject]:
    """The list ends where the statement starts: ∀x, y. P, but ∀x, x > 0 and ∀x, f(x) > 0."""
    variables: list[OMObject] = []
    at = reader.at
    while found := names.variable_at(reader, reader.atoms, at):
        variable, end = found
        following = reader.atoms[end]
        is_operand = following.kind in OPERANDS or following.kind in SCRIPTS
        if variables and (variable in variables or is_operand or following.level > Level.RELATION):
            break
        variables.append(variable)
        reader.seek(end)
        if following.text != ",":
            break
        at = end + 1
    return variables
