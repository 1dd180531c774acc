"""What a letter stands for: a variable, a constant, or a function that is called."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from omsearch.formats.layout import infix, scripts
from omsearch.formats.layout.atoms import (
    APPLIED,
    END,
    INVISIBLE_TIMES,
    OPERANDS,
    SPACE,
    THIN,
    Atom,
    Row,
)
from omsearch.formats.layout.symbols import ACCENT, INDEX
from omsearch.formats.layout.vocabulary import (
    EXPECTATIONS,
    FUNCTION_LETTERS,
    LIKELY_FACTORS,
    LIKELY_FUNCTIONS,
    Level,
    apply,
    symbol,
)
from omsearch.objects import Application, OMObject, String, Symbol, Variable
from omsearch.pattern_symbols import ANY

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

VARIABLES = frozenset(["letter", "word", "hole", "accent"])
_AFTER_FUNCTION = frozenset(["sub", "sup", "postfix", "fence", "space", "applied"])


class Usage:
    """How a whole formula uses its letters."""

    def __init__(self, formula: Row) -> None:
        self.called: set[str] = set()  # Before one bracketed variable, as s is in s(t).
        self.plain: set[str] = set()  # Before no bracket.
        self.indices: set[str] = set()  # In a subscript, alone as an argument, or bound.
        self.functions: set[OMObject | None] = set()  # Placeholders such as the ?f of ?f α ?f β.
        pending = [(formula, END)]
        while pending:
            row, holder = pending.pop()
            for index, atom in enumerate(row):
                pending += [
                    (inner, holder if holder.kind == "sub" else atom) for inner in atom.rows
                ]
                if atom.kind == "letter":
                    self._note(row, index, holder)
                elif atom.kind == "hole" and _is_repeated_function(row[index : index + 4]):
                    self.functions.add(atom.value)

    def _note(self, row: Row, index: int, holder: Atom) -> None:
        letter, following = row[index].text, _after_scripts(row, index)
        before = row[index - 1] if index else END
        is_argument = holder.text == "()" and all(
            a is END or a.text == "," for a in (before, following)
        )
        if holder.kind == "sub" or is_argument or before.kind == "logical" or following.text == "↦":
            self.indices.add(letter)
        if letter == "T" and holder.kind == "sup" and all(a.text in ("−", "T") for a in row):
            return  # Perhaps no variable, but the mark of a transpose.
        if following.kind not in ("fence", "open"):
            self.plain.add(letter)
        elif following.rows and _is_one_variable(following.rows[0]):
            self.called.add(letter)


def _is_repeated_function(run: Row) -> bool:
    """Nobody writes a factor twice in one product, so ?f α ?f β is like cos α cos β."""
    is_alternating = [atom.kind for atom in run] == ["hole", "letter"] * 2
    return is_alternating and run[0].value == run[2].value != ANY


def _after_scripts(row: Row, index: int) -> Atom:
    """What follows a name such as f₁, f′ or f⁻¹."""
    is_function = row[index].text in FUNCTION_LETTERS
    for atom in row[index + 1 : index + 5]:
        is_inverse = is_function and atom.kind == "sup" and is_minus_one(atom.rows[0])
        if atom.kind != "sub" and atom.mark != "′" and not is_inverse:
            return atom
    return END


def is_vector(atom: Atom) -> bool:
    """Whether this is a bold letter, or one under an arrow or a unit vector's hat."""
    if atom.kind == "accent" and (base := atom.rows[0]) and base[0].value:
        return infix.is_vector(Application(ACCENT, (String(atom.text), base[0].value)))
    return atom.value is not None and infix.is_vector(atom.value)


def _is_one_variable(row: Row) -> bool:
    return bool(row) and row[0].kind in VARIABLES and all(atom.kind == "sub" for atom in row[1:])


def letters_in(row: Row) -> Iterator[str]:
    """The letters of a row at any depth, but for those that are called."""
    pending = [row]
    while pending:
        row = pending.pop()
        for index, atom in enumerate(row):
            pending += atom.rows
            if atom.kind == "letter" and _after_scripts(row, index).text != "()":
                yield atom.text


def alone(reader: RowReader, atom: Atom) -> OMObject:
    """The value of a leaf. Where a sum or an integral binds e, that is a variable."""
    assert atom.value is not None
    if reader.bound and type(atom.value) is Symbol and Variable(atom.text) in reader.bound:
        return Variable(atom.text)
    return atom.value


def name(reader: RowReader, atom: Atom) -> OMObject:
    value, following = alone(reader, atom), reader.next
    if following.kind == "sub":
        value = Variable(atom.text) if atom.text in ("e", "π") else value
    elif atom.text == "i" and atom.kind == "letter" and _is_imaginary(reader):
        return symbol("i")
    elif atom.kind == "hole" and following.kind == "letter" and value in reader.usage.functions:
        return Application(value, [reader.factor()])
    if following.kind not in _AFTER_FUNCTION:
        return value
    if type(value) is Symbol and following.text != "[]":
        return value
    return perhaps_called(reader, value, atom)


def _is_imaginary(reader: RowReader) -> bool:
    """i is the imaginary unit as a factor or a base, in a formula that has no index i."""
    before = reader.atoms[reader.at - 2].kind
    is_factor = before in OPERANDS or before in ("space", "sub", "sup")
    is_factor = is_factor or reader.next.kind in OPERANDS or reader.next.kind in ("space", "sup")
    return is_factor and "i" not in reader.usage.indices and Variable("i") not in reader.bound


def accented(reader: RowReader, atom: Atom) -> OMObject:
    inside = atom.rows[0]
    obj = Application(ACCENT, (String(atom.text), reader.read(inside)))
    return perhaps_called(reader, obj, inside[0]) if _is_one_variable(inside) else obj


def perhaps_called(reader: RowReader, head: OMObject, name: Atom) -> OMObject:
    """A name with its subscript and primes, and with its arguments if it is called."""
    if reader.next.kind == "sub":
        head = scripts.subscripted(reader, head, reader.take().rows[0])
    while reader.next.mark == "′":
        head = scripts.primed(head, reader.take())
    script = reader.next.rows[0] if reader.next.kind == "sup" else None
    at = reader.at + (script is not None)
    between = reader.atoms[at]
    at += between.kind in ("space", "applied")
    fence = reader.atoms[at]
    is_function = name.text in FUNCTION_LETTERS
    if fence.text not in ("()", "[]") or fence.kind != "fence":
        if is_function and script and scripts.is_bracketed_order(script):
            reader.take()
            return apply("nthdiff", reader.read(script), head)
        return head
    has_power = reader.atoms[at + 1].kind == "sup" or (script is not None and not is_function)
    if script and between is not APPLIED and scripts.is_transposed(reader, head, script):
        return head
    if between is INVISIBLE_TIMES or (is_concentration(fence) and name.text not in EXPECTATIONS):
        return head
    if between is not APPLIED and not _is_call(
        reader, name, fence, between in (SPACE, THIN), has_power
    ):
        return head
    reader.seek(at + 1)
    arguments = reader.items(fence.rows[0])
    if fence.text == "[]":
        return Application(INDEX, [scripts.raised(reader, head, script or []), *arguments])
    return _call(reader, head, script or [], arguments)


def is_concentration(fence: Atom) -> bool:
    """Such as [S], [ATP] or [Ca²⁺]."""
    inside = fence.rows[0]
    is_name = all(atom.kind in ("letter", "word", "sub", "sup") for atom in inside)
    return fence.text == "[]" and is_name and bool(inside) and inside[0].text[:1].isupper()


def _is_call(reader: RowReader, name: Atom, fence: Atom, is_spaced: bool, has_power: bool) -> bool:
    """A name before brackets is called, unless the brackets can be explained as a product's."""
    inside = fence.rows[0]
    loosest = min([atom.level for atom in inside if atom.level], default=Level.OPERATION)
    if loosest < Level.MODULO or not inside:
        return True  # P(a, b), P(X = 1)
    if inside[0].kind == "table" or (name.kind == "letter" and name.text in letters_in(inside)):
        return False  # x(x + 1)
    if _is_one_variable(inside):
        return True  # y(t)
    if is_spaced:
        return False  # g\,(V − E)
    if name.kind in ("word", "command") or name.text in FUNCTION_LETTERS:
        return True  # f(x + 1)
    if name.text in LIKELY_FUNCTIONS and not has_power and name.text not in reader.usage.plain:
        return True  # δ(x − a)
    is_number = inside[-1].kind == "number" and [atom.text for atom in inside[:-1]] in ([], ["−"])
    is_factor = name.text in LIKELY_FACTORS and inside[0].kind in ("function", "root")
    if has_power or is_factor or (loosest == Level.SUM and not is_number):
        return name.text in reader.usage.called  # a(b + c), but s(t + h) − s(t)
    if name.text in reader.usage.called or (is_number and inside[0].text == "0"):
        return True
    return name.text not in reader.usage.plain  # u(2x), but x(2y) + x


def is_minus_one(script: Row) -> bool:
    return [atom.text for atom in script] == ["−", "1"]


def _call(reader: RowReader, head: OMObject, script: Row, arguments: list[OMObject]) -> OMObject:
    """f⁻¹(x) is the inverse, f⁽ⁿ⁾(x) a derivative, and f²(x) the square of the value."""
    if is_minus_one(script):
        head = apply("inverse", head)
    elif len(script) == 1 and script[0].text == "()":
        head = apply("nthdiff", reader.read(script), head)
    elif len(script) == 1 and script[0].kind == "number":
        return scripts.raised(reader, Application(head, arguments), script)
    else:
        head = scripts.with_limits(reader, head, [], script)
    return Application(head, arguments)


def variable_at(reader: RowReader, row: Row, at: int) -> tuple[OMObject, int] | None:
    """The variable that starts here, such as x or x_1, and where it ends."""
    if at >= len(row) or row[at].kind not in VARIABLES:
        return None
    atom = row[at]
    variable = Variable(atom.text) if atom.kind == "letter" else reader.read([atom])
    if at + 1 < len(row) and row[at + 1].kind == "sub":
        return scripts.subscripted(reader, variable, row[at + 1].rows[0]), at + 2
    return variable, at + 1
