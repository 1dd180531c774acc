"""What a font does to the atoms that are set in it."""

from itertools import groupby

from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import Atom, Row
from omsearch.objects import Variable

_VECTOR_PRODUCTS = {"×": "⨯", "⋅": "⦁"}


def in_font(row: Row, font: str) -> Row:
    """The font is "upright", "italic", or one of Unicode's alphabets, such as "BOLD"."""
    return [_in_alphabet(atom, font) for atom in row] if font.isupper() else _as_words(row, font)


def _in_alphabet(atom: Atom, alphabet: str) -> Atom:
    """A bold x is not the variable x, and a bold × is the vector product."""
    if atom.kind == "letter":
        return atoms.character(atoms.styled(atom.text, alphabet))
    if atom.kind == "accent":
        return Atom("accent", atom.text, [in_font(atom.rows[0], alphabet)])
    if alphabet == "BOLD" and atom.text in _VECTOR_PRODUCTS:
        return Atom("sign", _VECTOR_PRODUCTS[atom.text])
    return atom


def _as_words(row: Row, font: str) -> Row:
    """An upright Ca_2 is one name. An upright i is the constant, but an italic e never is one."""
    result: Row = []
    for is_name, run in groupby(row, key=_is_in_name):
        found = list(run)
        name = "".join([atom.text for atom in found])
        if not is_name or name.isdigit():
            result += found
        elif name == "T" or (font == "italic" and (len(name) > 1 or name in "eiπ")):
            result.append(Atom("word", name, value=Variable(name)))
        elif len(name) > 1:
            result.append(atoms.word(name))
        else:
            result += [atoms.character("ⅈ")] if name == "i" else found
    return result


def _is_in_name(atom: Atom) -> bool:
    is_digits = atom.kind == "number" and "." not in atom.text
    return atom.kind == "letter" or is_digits or (atom.kind, atom.text) == ("sign", "_")
