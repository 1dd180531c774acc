"""A row of atoms as LaTeX with Unicode signs, to show a formula whose MathML is too long to read.

It keeps the author's brackets, order and words, and can be pasted as a pattern.
"""

import re

from omsearch.formats.layout.atoms import CELL, END, GAP, OPERAND_ENDS, OPERANDS, SPACE, Atom, Row
from omsearch.formats.layout.vocabulary import FUNCTION_NAMES, Level

_ACCENT_NAMES = """^ hat  ¯ bar  ~ tilde  → vec  ← overleftarrow  ˙ dot  ¨ ddot  ˇ check  ˘ breve
    ´ acute  ` grave  ˚ mathring  _ underline  ⏞ overbrace  ⏟ underbrace"""
_ACCENTS = dict(re.findall(r"(\S) (\w+)", _ACCENT_NAMES))
_ESCAPED = {**{c: f"\\{c}" for c in "{}%$&#_"}, "\\": "∖", "^": "ˆ", "−": "-", "′": "'"}
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+\Z")


def transcript(row: Row) -> str:
    """Such as `f(x) = \\frac{\\sin x}{π}`."""
    pieces = [""]
    for before, atom, after in zip([END, *row], row, [*row[1:], END], strict=False):
        text = _text(atom)
        is_infix = before.kind not in ("end", "sign", "open")
        if atom is SPACE and before.kind in OPERAND_ENDS and after.text == "(":
            text = "\\ "  # It may set a condition apart.
        elif atom.kind == "space":
            text = r"\," if before.kind in OPERAND_ENDS and after.kind in OPERANDS else " "
        elif is_infix and Level.COMMA < atom.level < Level.OPERATION:
            text = f" {text} "
        elif atom.level == Level.COMMA:
            text += " "
        elif text[:1].isalnum() and _ENDS_IN_COMMAND.search(pieces[-1][-20:]):
            text = f" {text}"
        pieces.append(text)
    return " ".join("".join(pieces).split())


def _text(atom: Atom) -> str:
    if not atom.rows:
        return _leaf(atom)
    texts = [transcript(row) for row in atom.rows]
    match atom.kind:
        case "sub" | "sup":
            sign = "_" if atom.kind == "sub" else "^"
            if sign == "^" and not texts[0].strip("'"):
                return texts[0]
            return sign + texts[0] if len(texts[0]) == 1 else f"{sign}{{{texts[0]}}}"
        case "root":
            return rf"\sqrt[{texts[1]}]{{{texts[0]}}}" if texts[1] else rf"\sqrt{{{texts[0]}}}"
        case "table":
            return r"\begin{matrix} " + r" \\ ".join(texts) + r" \end{matrix}"
    name = {"fraction": "frac", "binomial": "binom"}.get(atom.kind) or _ACCENTS[atom.text]
    return f"\\{name}" + "".join([f"{{{text}}}" for text in texts])


def _leaf(atom: Atom) -> str:
    text = "".join([_ESCAPED.get(character, character) for character in atom.text])
    if atom is CELL or atom is GAP:
        return " & " if atom is CELL else r" \quad "
    if atom.kind == "function":
        return (
            f"\\{text}" if text in FUNCTION_NAMES - {"div", "sqrt"} else rf"\operatorname{{{text}}}"
        )
    if atom.kind in ("word", "text") or text == "mod":
        return rf"\text{{{text}}}"
    return str(atom.value) if atom.kind == "hole" else text
