"""Subscripts, superscripts, and signs that follow their operand."""

from __future__ import annotations

from typing import TYPE_CHECKING

from omsearch.formats.layout import infix
from omsearch.formats.layout.atoms import OPERANDS, SCRIPTS, Atom, Row
from omsearch.formats.layout.symbols import FENCED, ROW, SUBSCRIPT, SUPERSCRIPT
from omsearch.formats.layout.vocabulary import CONSTANTS, INFIX, INTERVALS, Level, apply
from omsearch.objects import Application, Float, Integer, OMObject, String, Variable

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

_TRANSPOSED = {("constant", "⊤"), ("word", "T"), ("sign", "⊺")}
_NOTHING = String("")


def scripted(reader: RowReader, base: OMObject) -> OMObject:
    """The base with all the scripts that follow it."""
    while reader.next.kind in SCRIPTS:
        atom = reader.take()
        if atom.kind == "sub" and reader.next.kind == "sup" and _is_first_index(atom.rows[0]):
            base = with_limits(reader, base, atom.rows[0], reader.take().rows[0])
        elif atom.kind == "sub":
            base = subscripted(reader, base, atom.rows[0])
        elif atom.kind == "sup":
            base = raised(reader, base, atom.rows[0])
        elif atom.mark == "′":
            base = primed(base, atom)
        elif atom.text == "!" and reader.next.text != "!":
            base = apply("factorial", base)
        elif atom.text == "!":
            base = Application(ROW, [base, String(atom.text + reader.take().text)])
        else:
            base = Application(ROW, [base, decorated(reader, atom)])
    return base


def _is_first_index(script: Row) -> bool:
    """Such as the n = 1 below {a_n}. What is above it is then the last index, and no exponent."""
    return any(atom.text == "=" for atom in script)


def subscripted(reader: RowReader, base: OMObject, index: Row) -> OMObject:
    return Application(SUBSCRIPT, (base, _index(reader, index))) if index else base


def _index(reader: RowReader, row: Row) -> OMObject:
    """The e of m_e or K_eq, the max of V_max and the 01 of a_01 are only names."""
    if all(atom.kind == "letter" and atom.text not in "ℕℤℚℝℂ" for atom in row):
        return infix.product([Variable(atom.text) for atom in row])
    text = row[0].text
    is_padded = row[0].kind == "number" and text[0] == "0" and text[1:].isdigit()
    is_name = row[0].kind == "function" or is_padded
    return Variable(text) if is_name and len(row) == 1 else reader.read(row)


def primed(base: OMObject, primes: Atom) -> OMObject:
    for _ in primes.text:
        base = apply("diff", base)
    return base


def raised(reader: RowReader, base: OMObject, script: Row) -> OMObject:
    """A power, unless the script is a mark such as * or an index such as (i)."""
    if not script:
        return base
    if is_transposed(reader, base, script):
        is_pair = base.children[:1] == (INTERVALS["[]"],)  # [1, 2]ᵀ is no interval.
        return apply("transpose", apply("list", *base.children[1:]) if is_pair else base)
    if script[0].text == "−" and is_transposed(reader, base, script[1:]):
        return apply("transpose", apply("power", base, Integer(-1)))
    if is_bracketed_order(script) and not _is_number(base):
        if base == Variable("y") and script[0].rows[0][0].kind == "number":
            return apply("nthdiff", reader.read(script), base)
        index = Application(FENCED, [String("("), String(")"), reader.read(script)])
        return Application(SUPERSCRIPT, (base, index))
    exponent = reader.read(script)
    if isinstance(exponent, String) or (exponent.children and exponent.children[0] is ROW):
        return Application(SUPERSCRIPT, (base, exponent))
    return apply("power", base, exponent)


def is_transposed(reader: RowReader, base: OMObject, script: Row) -> bool:
    """An italic T is an exponent on a number, and where the formula has a variable T."""
    mark = (script[0].kind, script[0].text) if len(script) == 1 else None
    if mark != ("letter", "T"):
        return mark in _TRANSPOSED
    terms = base.children[1:] if base.children[:1] in ((INFIX["+"],), (INFIX["−"],)) else [base]
    if any(map(_is_number, terms)) or infix.is_set(base):  # (1 + r)^T
        return False
    return infix.is_vector(base) or "T" not in reader.usage.plain


def _is_number(obj: OMObject) -> bool:
    return isinstance(obj, Integer | Float) or obj in (CONSTANTS["e"], CONSTANTS["π"])


def is_bracketed_order(script: Row) -> bool:
    """Whether this is one letter or number in brackets, which an exponent would not need."""
    if len(script) != 1 or script[0].text != "()" or len(script[0].rows[0]) != 1:
        return False
    return script[0].rows[0][0].value is not None


def limits(reader: RowReader) -> tuple[Row, Row]:
    """The rows below and above the atom that was just taken."""
    below = reader.take().rows[0] if reader.next.kind == "sub" else []
    above = reader.take().rows[0] if reader.next.kind == "sup" else []
    return below, above


def with_limits(reader: RowReader, base: OMObject, below: Row, above: Row) -> OMObject:
    base = subscripted(reader, base, below)
    return Application(SUPERSCRIPT, (base, reader.read(above))) if above else base


def decorated(reader: RowReader, sign: Atom) -> OMObject:
    """A sign as a string, with its scripts if it has any, as in ⊗_R."""
    text = String(sign.text)
    is_known_relation = sign.level == Level.RELATION and sign.text in INFIX
    if is_known_relation and reader.next.kind == "sup" and _is_note(reader.next.rows[0]):
        reader.take()
    return with_limits(reader, text, *limits(reader)) if reader.next.kind in SCRIPTS else text


def _is_note(script: Row) -> bool:
    """Such as the def, (1) or ? over an equals sign."""
    letters = "".join([atom.text for atom in script])
    return letters in ("def", "?", "!", "()") or all(a.kind in ("word", "prose") for a in script)


def prescripts(reader: RowReader, corner: Atom) -> OMObject:
    """Scripts with nothing before them, as in the isotope ²³⁸U."""
    scripts = with_limits(reader, _NOTHING, *limits(reader))
    return infix.row([scripts, reader.factor()]) if reader.next.kind in OPERANDS else scripts
