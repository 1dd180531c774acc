"""Pairing the brackets of a row, and telling which bars open, close or divide."""

import re
from itertools import takewhile

from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import BLANKS, END, OPERAND_ENDS, OPERANDS, Atom, Row
from omsearch.formats.layout.derivatives import is_operator
from omsearch.formats.layout.tidying import tidied
from omsearch.formats.layout.vocabulary import CONNECTIVES, Level

_SQUARE_OR_ROUND = frozenset("()[]")
_PARTNERS = dict(zip(")]}⟩⌋⌉⟧|‖", "([{⟨⌊⌈⟦|‖", strict=True))
_FARTHEST_BAR = 40  # How many atoms ahead are looked at to tell what a bar does.
# In ]0, 1[ a bracket opens where an operand is due, and closes where none follows.
_INTERVAL = re.compile(r"(?:(?<![^=∈∉⊂⊆∪∩∖×→:])\]|\[)[^][,;]+[,;][^][,;]+(?:\]|\[(?![\w#(\[−+]))")


def paired(row: Row) -> Row:
    """The row with a fence for each pair of brackets."""
    _mark_reversed_brackets(row)
    result: Row = []
    opened: list[int] = []  # Where in the result the brackets are that still wait to be closed.
    for index, atom in enumerate(row):
        kind = atom.kind
        if kind == "bar":
            kind = _role_of_bar(atom, result, opened, row[index + 1 : index + _FARTHEST_BAR])
        if kind == "open":
            opened.append(len(result))
        elif kind == "close":
            if _close(atom, result, opened):
                continue
        elif opened and (0 < atom.level <= Level.RELATION or atom.text in CONNECTIVES):
            _give_up_bars(result, opened)  # The bars of a|b, b|c are no pair.
        result.append(atom)
    return tidied(result)


def _mark_reversed_brackets(row: Row) -> None:
    if not any(atom.text in ("[", "]") for atom in row):
        return
    places = [at for at, atom in enumerate(row) if atom.kind not in BLANKS]
    for found in _INTERVAL.finditer("".join([row[at].mark for at in places])):
        row[places[found.start()]] = Atom("open", found[0][0])
        row[places[found.end() - 1]] = Atom("close", found[0][-1])


def _role_of_bar(bar: Atom, before: Row, opened: list[int], after: Row) -> atoms.Kind:
    last = next((atom for atom in reversed(before) if atom.kind not in BLANKS), END)
    is_slot = last.text == "⋅" and opened and opened[-1] == len(before) - 2  # As in ‖⋅‖.
    if last.kind not in OPERAND_ENDS and not is_slot:
        return "open"
    innermost = before[opened[-1]] if opened else END
    if innermost.text == "⟨":  # The bars of ⟨a|H|b⟩ divide, and that of ⟨a| closes.
        rest = list(takewhile(lambda atom: atom.text not in ("⟨", "⟩"), after))
        if bar.text == "|" and all(atom.text != "," for atom in before[opened[-1] :] + rest):
            return "sign" if after[len(rest) :] and after[len(rest)].text == "⟩" else "close"
    if (innermost.kind, innermost.text) == ("bar", bar.text):
        return "open" if _opens_inner_pair(bar, after) else "close"
    return "close" if after and after[0].kind == "sub" else "open"


def _opens_inner_pair(bar: Atom, after: Row) -> bool:
    """The second bar of |2|x| − 1| opens, as the third one can only close."""
    places = [at for at, atom in enumerate(after) if (atom.kind, atom.text) == ("bar", bar.text)]
    if len(places) < 2 or after[0].kind not in OPERANDS:
        return False
    third = places[0]
    is_one_term = not any(atom.level for atom in after[:third])
    is_closing = after[third - 1].kind in OPERAND_ENDS and after[third + 1].kind not in OPERANDS
    return is_one_term and is_closing and after[third + 1].kind != "open"


def _give_up_bars(row: Row, opened: list[int]) -> None:
    while opened and row[opened[-1]].kind == "bar":
        opened.pop()


def _close(closing: Atom, row: Row, opened: list[int]) -> bool:
    """Replace the end of the row by a fence, if a bracket is open that this one can close."""
    is_ket = closing.text == "⟩" and all(row[start].text != "⟨" for start in opened[-3:])
    if closing.text not in "|‖" and not is_ket:
        _give_up_bars(row, opened)
    if not opened:
        return False
    brackets = row[opened[-1]].text + closing.text
    is_pair = _PARTNERS.get(closing.text) == brackets[0] or brackets in ("|⟩", "⟨|")
    if not (is_pair or _SQUARE_OR_ROUND.issuperset(brackets)):
        return False
    start = opened.pop()
    inside = tidied(row[start + 1 :])
    if brackets == "||" and len(inside) == 1 and inside[0].text == "||":
        brackets, inside = "‖‖", inside[0].rows[0]
    is_modulus = inside and inside[0].level == Level.MODULO
    is_idle = is_modulus or (brackets == "()" and len(inside) == 1 and is_operator(inside[0]))
    row[start:] = inside if is_idle else [Atom("fence", brackets, [inside])]
    return True


def mid_or_bar(row: Row, index: int) -> Atom:
    """Two `\\mid`s are the bars of an absolute value, if one lacks an operand on its outer side."""
    partner = next((at for at in range(index + 1, len(row)) if row[at].text == "∣"), None)
    if partner is None:
        return row[index]
    before, after = _nearest(row, index, -1), _nearest(row, partner, 1)
    is_opening = before is END or before.kind in ("sign", "function", "open")
    is_closing = _nearest(row, partner, -1).kind in OPERAND_ENDS and (
        after is END or (after.level and after.text not in "−∣")
    )
    if is_opening or is_closing:
        row[index], row[partner] = Atom("open", "|"), Atom("close", "|")
    return row[index]


def _nearest(row: Row, index: int, step: int) -> Atom:
    """The next atom in one direction that is no space."""
    places = range(index + step, len(row) if step > 0 else -1, step)
    return next((row[at] for at in places if row[at].kind not in BLANKS), END)
