"""Dropping idle spaces and punctuation, and telling names from prose."""

from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import (
    BLANKS,
    BRACKETS,
    END,
    GAP,
    OPERAND_ENDS,
    OPERANDS,
    SPACE,
    THIN,
    Atom,
    Row,
)
from omsearch.formats.layout.vocabulary import CONNECTIVES, WORD_SIGNS, Level

_PUNCTUATION = frozenset(".,;:?")
_MID, _PARALLEL, _CORNER = Atom("sign", "∣"), Atom("sign", "∥"), Atom("corner")


def tidied(row: Row) -> Row:
    """Keep a space only between operands, and settle what text and unpaired brackets are."""
    result: Row = []
    space = None
    for index, atom in enumerate(row):
        kind = atom.kind
        if kind == "applied" and result and result[-1].kind == "word":
            result[-1] = atoms.function(result[-1].text)
        if kind in ("space", "gap", "applied"):
            space = atom if space in (None, SPACE, THIN) or kind == "gap" else space
            continue
        if atom.text in ("and", "or") and result and result[-1].text == ",":
            continue  # As in "a, b, and c".
        if kind == "text":
            atom = _word_or_prose(atom, result, space, row[index + 1 : index + 4])
        elif kind in BRACKETS:
            atom = _unpaired(atom, row[index + 1 : index + 2])
            if atom is _MID and result and result[-1] is _MID:  # p || q
                result.pop()
                atom = _PARALLEL
        elif kind in ("sub", "sup"):
            _prepare_base(result, is_apart=space is not None)
        elif kind == "function" and result and result[-1].text == "arc":
            atom = atoms.word(result.pop().text + atom.text)
        if space and result and result[-1].kind in OPERAND_ENDS and atom.kind in OPERANDS:
            result.append(GAP if space is SPACE and _is_condition(atom, result[-1]) else space)
        if atom.kind == "table" and result and result[-1].text == "{":
            result.pop()
            atom = Atom("table", "cases", atom.rows)
        result.append(atom)
        space = None
    return without_punctuation(result)


def _is_condition(atom: Atom, before: Atom) -> bool:
    """After a space, the brackets of ln x (x > 0) are a remark. Those of P (X > 0) are a call."""
    if atom.text != "()" or before.kind in ("word", "sub", "hole") or before.text.isupper():
        return False
    return any(inner.level == Level.RELATION for inner in atom.rows[0])


def _prepare_base(row: Row, is_apart: bool) -> None:
    """A script may have no base, as in ²³⁸U, or make a sign a prefix, as in ∧²V."""
    if not row or (is_apart and row[-1].kind == "sign"):
        row.append(_CORNER)
    elif row[-1].level and (len(row) == 1 or row[-2].kind == "sign"):
        row[-1] = Atom("operator", row[-1].text)


def _unpaired(bracket: Atom, after: Row) -> Atom:
    if bracket.text == "]" and after and after[0].kind == "sub":  # F(x)]_a^b
        return Atom("at", "|")
    if bracket.text not in "|‖":
        return Atom("prose", bracket.text)
    if after and after[0].kind in ("sub", "sup"):
        return Atom("at", bracket.text)
    return _MID if bracket.text == "|" else _PARALLEL


def _word_or_prose(text: Atom, before: Row, space: Atom | None, after: Row) -> Atom:
    """Text names a quantity where one can stand, as in `\\text{arc length} = 2`."""
    if text.text in WORD_SIGNS:
        return Atom("sign", WORD_SIGNS[text.text])
    first, *others = text.text.split()
    following = next((atom for atom in after if atom.kind != "space"), END)
    is_after_operand = bool(before) and before[-1].kind in OPERAND_ENDS
    is_before_operand = following.kind in OPERANDS
    touches_operand = is_after_operand or is_before_operand
    if not first[0].isalpha():  # x-axis
        is_prose = True
    elif others:  # Several words: "x divides every y"
        is_prose = touches_operand or first.lower() in CONNECTIVES
    elif first.lower() in CONNECTIVES and (touches_operand or len(first) > 3):
        is_prose = True
    else:  # "Use x" and "a divides b" are prose, but the unit in "5 ft" is a name.
        leads_on = is_before_operand and after[0] in (SPACE, THIN) and following.kind != "fence"
        is_set_apart = space is not None and space.kind == "gap" and not following.level
        is_prose = (leads_on and (space is not None or not is_after_operand)) or (
            is_set_apart and is_after_operand
        )
    return Atom("prose", text.text) if is_prose else atoms.word(text.text)


def without_punctuation(row: Row) -> Row:
    """The row without the full stop or comma of the sentence that it ends."""
    end = len(row)
    while end > 1 and (row[end - 1].text in _PUNCTUATION or row[end - 1].kind in BLANKS):
        end -= 1
    return row if end == len(row) else row[:end]
