"""A row of atoms as one line of text, to show a formula whose markup is too long to read."""

from omsearch.formats.layout.atoms import CELL, END, OPERANDS, Atom, Row
from omsearch.formats.layout.vocabulary import Level

_WORDS = ("word", "function", "text")


def linear(row: Row) -> str:
    """Such as `f(x) = (x^2 + 1)/√x`."""
    pieces: list[str] = []
    for before, atom, after in zip([END, *row], row, [*row[1:], END], strict=False):
        text = _text(atom) if atom.rows else atom.text or ("&" if atom is CELL else " ")
        is_infix = before.kind not in ("end", "sign", "open")
        if atom is CELL or (is_infix and Level.COMMA < atom.level < Level.OPERATION):
            text = f" {text} "
        elif atom.level == Level.COMMA:
            text += " "
        elif atom.kind == "fraction" and not (_is_break(before) and _is_break(after)):
            text = f"({text})"
        elif atom.kind in OPERANDS and (
            before.kind in (*_WORDS, "sub", "sup", "root") or (atom.kind in _WORDS and is_infix)
        ):
            text = f" {text}"
        pieces.append(text)
    return " ".join("".join(pieces).split())


def _is_break(atom: Atom) -> bool:
    return atom.kind in ("end", "open", "close", "prose", "gap") or 0 < atom.level < Level.OPERATION


def _text(atom: Atom) -> str:
    texts = [linear(row) for row in atom.rows]
    units = [
        text if len(row) == 1 and not row[0].rows else f"({text})"
        for row, text in zip(atom.rows, texts, strict=True)
    ]
    match atom.kind:
        case "fraction":
            return "/".join(units)
        case "sub" | "sup":
            return texts[0] if set(texts[0]) <= {"′"} else "_^"[atom.kind == "sup"] + units[0]
        case "root":
            return f"root({texts[0]}, {texts[1]})" if texts[1] else f"√{units[0]}"
        case "table":
            return " \\\\ ".join(texts)
    return f"{atom.text or atom.kind}({', '.join(texts)})"
