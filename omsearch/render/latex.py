"""A layout as LaTeX for math mode. It needs amsmath and amssymb, and is plain ASCII."""

import re
import unicodedata
from collections.abc import Mapping
from functools import partial
from itertools import pairwise

from omsearch.render.boxes import INVISIBLE_TIMES, NOTHING, Box, fold, leftmost, nucleus
from omsearch.render.leaves import GREEK

_BUILT_IN_FUNCTIONS = """arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd inf ker
    lim ln log max min sec sin sinh sup tan tanh"""
_FUNCTIONS = frozenset(_BUILT_IN_FUNCTIONS.split())
_GREEK_COMMANDS = {letter: "\\" + name for name, letter in GREEK.items()}
_SPACES = {"": " ", "hair": r"\,", "thin": r" \, ", "wide": r" \; "}
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+\Z")
_TEXT_ESCAPES = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: f"${c}$" for c in "<>|"},
    "\\": r"$\backslash$",
    "^": r"\^{}",
    "~": r"\~{}",
    "“": "``",
    "”": "''",
    "`": r"\`{}",
    "‘": "{`}",
    "’": "'",
}
_TEXT_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030c\u0327", "`'^~=.\"vc", strict=True)
)
_ALPHABETS = {"DOUBLE-STRUCK": "mathbb", "SCRIPT": "mathcal", "FRAKTUR": "mathfrak"}
_MAX_MATRIX_COLUMNS = 10  # amsmath's.


def write_latex(layout: Box, commands: Mapping[str, str]) -> str:
    """`commands` has the math-mode command for each character that needs one."""
    return fold(layout, partial(_write, {**_GREEK_COMMANDS, **commands}))


def _write(commands: Mapping[str, str], box: Box, items: list[str]) -> str:
    match box.kind:
        case "part":
            return items[0]
        case "row":
            return _joined([" " if _is_spaced(box, i) else item for i, item in enumerate(items)])
        case "fence":
            opening, closing = [commands.get(c, c) for c in box.text]
            if box.is_tall:
                return rf"\left{opening} {items[0]} \right{closing}"
            return _joined([opening, items[0], closing])
        case "fraction":
            return r"\frac{{{}}}{{{}}}".format(*items)
        case "binomial":
            return r"\binom{{{}}}{{{}}}".format(*items)
        case "root":
            degree = f"{{{items[1]}}}" if "]" in items[1] else items[1]
            return rf"\sqrt[{degree}]{{{items[0]}}}" if degree else rf"\sqrt{{{items[0]}}}"
        case "script":
            return _script(box, items)
        case "accent":
            return rf"\{box.text}{{{items[0]}}}"
        case "table":
            return _table(box, items)
        case "line":
            return " & ".join(items)
    written = _token(commands, box)
    if box.font:
        return rf"\{box.font}{{{box.text if box.text.isascii() else written}}}"
    return written


def _joined(items: list[str]) -> str:
    """The items, with a space wherever a letter would lengthen the name of a command."""
    pairs = pairwise(["", *filter(None, items)])
    return "".join(
        [
            " " + item if item[0].isalpha() and _ENDS_IN_COMMAND.search(before[-32:]) else item
            for before, item in pairs
        ]
    )


def _is_spaced(row: Box, index: int) -> bool:
    """Whether this is a thin space beside a function's name, which LaTeX adds by itself."""
    if row.items[index].kind != "space" or row.items[index].text != "thin":
        return False
    before, after = row.items[index - 1], row.items[index + 1]
    return "function" in (nucleus(before).kind, leftmost(after, "part", "row", "script").kind)


def _script(box: Box, items: list[str]) -> str:
    base = items[0]
    if leftmost(box.items[0], "part").kind in ("row", "script") and base.endswith("}"):
        base = f"{{{base}}}"  # It may end in a script of its own.
    scripts = zip("_^", box.items[1:], items[1:], strict=True)
    return base + "".join([f"{sign}{{{text}}}" for sign, at, text in scripts if at is not NOTHING])


def _table(box: Box, lines: list[str]) -> str:
    # After \\, a square bracket or a star would be taken for an option.
    body = r" \\ ".join([f"{{}}{line}" if line.startswith(("[", "*")) else line for line in lines])
    columns = max(len(line.items[0].items) for line in box.items)
    if box.text == "cases" and columns <= 2:
        return rf"\begin{{cases}} {body} \end{{cases}}"
    if columns <= _MAX_MATRIX_COLUMNS:
        return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"
    return rf"\left( \begin{{array}}{{{'c' * columns}}} {body} \end{{array}} \right)"


def _token(commands: Mapping[str, str], box: Box) -> str:
    text = box.text
    match box.kind:
        case "space":
            return _SPACES[text]
        case "function" if text in _FUNCTIONS:
            return "\\" + text
        case "function" | "word" if text.isascii() and text.replace("_", "").isalnum():
            command = "operatorname" if box.kind == "function" and text[1:] else "mathrm"
            return rf"\{command}{{{text}}}".replace("_", r"\_")
        case "number" if text.isascii():
            return text
        case "letter" | "operator" if math := _math(commands, text):
            return math
    return "" if text == INVISIBLE_TIMES else _text(commands, text)


def _math(commands: Mapping[str, str], character: str) -> str | None:
    if character in commands:
        return commands[character]
    if character.isascii():
        return None if character in "\\^~'\"`" else character
    plain = unicodedata.normalize("NFKC", character)
    if plain in commands:
        return commands[plain]
    if len(plain) != 1 or not (plain.isascii() and plain.isalpha()):
        return None
    name = unicodedata.name(character)
    for style, command in _ALPHABETS.items():
        if f"{style} CAPITAL" in name:
            return rf"\{command}{{{plain}}}"
    return rf"\mathbf{{{plain}}}" if "BOLD" in name else plain


def _text(commands: Mapping[str, str], text: str) -> str:
    return r"\text{" + "".join([_text_character(commands, c) for c in text]) + "}"


def _text_character(commands: Mapping[str, str], character: str) -> str:
    if character in _TEXT_ESCAPES or character.isascii():
        return _TEXT_ESCAPES.get(character, character)
    if math := _math(commands, character):
        return f"${math}$"
    match list(unicodedata.normalize("NFD", character)):
        case [letter, accent] if letter.isascii() and accent in _TEXT_ACCENTS:
            return rf"\{_TEXT_ACCENTS[accent]}{{{letter}}}"
    return f"[U+{ord(character):04X}]"
