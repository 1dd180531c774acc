"""What the eye does before reading: join characters, pair brackets, and overlook idle spaces."""

import re

from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import END, OPERAND_ENDS, OPERANDS, SPACE, Atom, Row
from omsearch.formats.layout.vocabulary import CONNECTIVES, FUNCTIONS, WORD_SIGNS, Level

_NAMES = "|".join([name for name in [*FUNCTIONS, "lim", "sup", "inf"] if name[2:]])
_DIGRAPHS = {":=": "≔", "<=": "≤", ">=": "≥", "<<": "≪", ">>": "≫", "−>": "→", "=>": "⇒"}

# Atoms that belong together, found in the string of their marks.
_JOINED = re.compile(
    rf"""(?P<name>(?<![A-Za-z])(?:(?:{_NAMES}|ln(?=[(|x0]))(?=[xy]?(?![A-Za-z]))|[A-Z][a-z]{{2,}}(?=\()))
    | (?P<number>0(?:\.?0)+)
    | (?P<dots>\.{{3,}}|⋅{{3,}}|…[….]+)
    | (?P<digraph>{"|".join(_DIGRAPHS)})
    | (?P<derivative>(?<![A-Za-z])(?P<d>[d∂])\^?(?:[^\W\d_]_?)?/(?P=d)[^\W\d_]_?\^?)
    | (?P<scripts>(?<![\^′])[\^′]++_)""",
    re.VERBOSE,
)
_BRACKETS = frozenset(["open", "close", "bar"])
_LOOSE = frozenset(["space", "gap", "applied", "text"])
_PUNCTUATION = frozenset(".,;:?")
_SQUARE_OR_ROUND = frozenset("()[]")
_PARTNERS = dict(zip(")]}⟩⌋⌉⟧|‖", "([{⟨⌊⌈⟦|‖", strict=True))
_MID, _CORNER = Atom("sign", "∣"), Atom("corner")


def group(row: Row) -> Row:
    """The row as the reader takes it. Tables stay as they are: brackets may span their cells."""
    if len(row) == 1 and row[0].value is not None:
        return row
    kinds = set()
    for index, atom in enumerate(row):
        kinds.add(atom.kind)
        if atom.rows and atom.kind != "table":
            row[index] = _with_grouped_rows(atom)
    if len(row) > 1:
        row = _joined(row)
    if not kinds.isdisjoint(_BRACKETS):
        return _paired(row)
    is_tidy = kinds.isdisjoint(_LOOSE) and not (row and row[0].kind in ("sub", "sup"))
    return without_punctuation(row) if is_tidy else _tidied(row)


def _with_grouped_rows(atom: Atom) -> Atom:
    rows = [group(row) for row in atom.rows]
    if atom.kind == "sup" and rows[0] and rows[0][0].text in ("′", "∘", "°"):
        marks = "".join([inner.text or "#" for inner in rows[0]]).replace("∘", "°")
        if marks == "°" or not marks.strip("′"):
            postfix = Atom("postfix", marks)
            postfix.mark = marks[0]
            return postfix
    atom.rows = rows
    return atom


def _joined(row: Row) -> Row:
    result: Row = []
    done = 0
    for found in _JOINED.finditer("".join([atom.mark for atom in row])):
        result += row[done : found.start()]
        result += _join(found.lastgroup, row[found.start() : found.end()])
        done = found.end()
    return result + row[done:] if done else row


def _join(what: str | None, run: Row) -> Row:
    text = "".join([atom.text for atom in run])
    match what:
        case "name":
            return [atoms.word(text)]
        case "number":
            return [atoms.number(text)] if text.count(".") < 2 else run
        case "dots":
            return [atoms.character("…")]
        case "digraph":
            return [atoms.character(_DIGRAPHS[text])]
        case "derivative":
            slash = [atom.text for atom in run].index("/")
            return [Atom("fraction", rows=[run[:slash], run[slash + 1 :]])]
    return [run[-1], *run[:-1]]  # The subscript comes first, so that x^2_i is x_i^2.


def _paired(row: Row) -> Row:
    """The row with a fence for each pair of brackets."""
    result: Row = []
    opened: list[int] = []  # Where in the result the brackets are that still wait to be closed.
    for index, atom in enumerate(row):
        kind = atom.kind
        if kind == "bar":
            kind = _role_of_bar(atom, result, opened, row[index + 1 : index + 2])
        if kind == "open":
            opened.append(len(result))
        elif kind == "close":
            if _close(atom, result, opened):
                continue
        elif opened and (0 < atom.level <= Level.RELATION or atom.text in CONNECTIVES):
            _give_up_bars(result, opened)  # The bars of a|b, b|c are no pair.
        result.append(atom)
    return _tidied(result)


def _role_of_bar(bar: Atom, before: Row, opened: list[int], after: Row) -> atoms.Kind:
    last = next((atom for atom in reversed(before) if atom.kind not in ("space", "gap")), END)
    is_slot = last.text == "⋅" and opened and opened[-1] == len(before) - 2  # As in ‖⋅‖.
    if last.kind not in OPERAND_ENDS and not is_slot:
        return "open"
    is_awaited = opened and (before[opened[-1]].kind, before[opened[-1]].text) == ("bar", bar.text)
    return "close" if is_awaited or (after and after[0].kind == "sub") else "open"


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
    inside = _tidied(row[start + 1 :])
    if brackets == "||" and len(inside) == 1 and inside[0].text == "||":
        brackets, inside = "‖‖", inside[0].rows[0]
    is_modulus = inside and inside[0].level == Level.MODULO
    row[start:] = inside if is_modulus else [Atom("fence", brackets, [inside])]
    return True


def _tidied(row: Row) -> Row:
    """Keep a space only between operands, and settle what text and unpaired brackets are."""
    result: Row = []
    space = None
    for index, atom in enumerate(row):
        kind = atom.kind
        if kind == "applied" and result and result[-1].kind == "word":
            result[-1] = atoms.function(result[-1].text)
        if kind in ("space", "gap", "applied"):
            space = atom if space in (None, SPACE) or kind == "gap" else space
            continue
        if atom.text in ("and", "or") and result and result[-1].text == ",":
            continue  # As in "a, b, and c".
        if kind == "text":
            atom = _word_or_prose(atom, result, space, row[index + 1 : index + 4])
        elif kind in _BRACKETS:
            atom = _unpaired(atom, row[index + 1 : index + 2])
        elif kind in ("sub", "sup"):
            _prepare_base(result, is_apart=space is not None)
        elif kind == "function" and result and result[-1].text == "arc":
            atom = atoms.word(result.pop().text + atom.text)
        if space and result and result[-1].kind in OPERAND_ENDS and atom.kind in OPERANDS:
            result.append(space)
        if atom.kind == "table" and result and result[-1].text == "{":
            result.pop()
            atom = Atom("table", "cases", atom.rows)
        result.append(atom)
        space = None
    return without_punctuation(result)


def _prepare_base(row: Row, is_apart: bool) -> None:
    """A script may have no base, as in ²³⁸U, or make a sign a prefix, as in ∧²V."""
    if not row or (is_apart and row[-1].kind == "sign"):
        row.append(_CORNER)
    elif row[-1].level and (len(row) == 1 or row[-2].kind == "sign"):
        row[-1] = Atom("operator", row[-1].text)


def _unpaired(bracket: Atom, after: Row) -> Atom:
    if bracket.text not in "|‖":
        return Atom("prose", bracket.text)
    if after and after[0].kind in ("sub", "sup"):
        return Atom("at", bracket.text)
    return _MID if bracket.text == "|" else Atom("sign", "∥")


def _word_or_prose(text: Atom, before: Row, space: Atom | None, after: Row) -> Atom:
    """Text names a quantity where one can stand, as in `\\text{arc length} = 2`."""
    if text.text in WORD_SIGNS:
        return Atom("sign", WORD_SIGNS[text.text])
    first, *others = text.text.split()
    following = next((atom for atom in after if atom.kind != "space"), END)
    operands = [bool(before) and before[-1].kind in OPERAND_ENDS, following.kind in OPERANDS]
    leads_on = operands[1] and after[0] is SPACE and following.kind != "fence"
    is_prose = (
        not first[0].isalpha()
        or (first.lower() in CONNECTIVES and (any(operands) or bool(others) or len(first) > 3))
        or (any(operands) if others else leads_on and (space is not None or not operands[0]))
        or (space is not None and space.kind == "gap" and operands[0] and not following.level)
    )
    return Atom("prose", text.text) if is_prose else atoms.word(text.text)


def without_punctuation(row: Row) -> Row:
    """The row without the full stop or comma of the sentence that it ends."""
    end = len(row)
    while end > 1 and (row[end - 1].text in _PUNCTUATION or row[end - 1].kind in ("space", "gap")):
        end -= 1
    return row if end == len(row) else row[:end]
