"""Text within a formula, which may hold formulas in turn."""

from __future__ import annotations

import re
import unicodedata
from typing import TYPE_CHECKING

from omsearch.formats.latex import commands
from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import Row

if TYPE_CHECKING:
    from omsearch.formats.latex.parser import LatexParser

_MATH = {"$": "$", "\\(": "\\)"}
_ACCENTS = {"\\`": "\u0300", "\\'": "\u0301", "\\^": "\u0302", "\\~": "\u0303", '\\"': "\u0308"}
_CODE_POINT = re.compile(r"\[U\+([0-9A-F]{4,5})\]")  # How omsearch writes what LaTeX lacks.


def text(parser: LatexParser, command: str) -> Row:
    row: Row = []
    words: list[str] = []
    parser.push([*parser.argument(command), _END])
    while parser.pending and (token := parser.pending.pop()) is not _END:
        if token in _MATH or token in ("\\qvar", "\\ensuremath"):
            row += _atoms(words)
            words = []
            row += _formula(parser, token)
        elif token in _ACCENTS:
            words.append("".join(parser.argument(token)) + _ACCENTS[token])
        elif token in commands.DROPPED:
            parser.item(token)
        elif token in commands.SPACES or token in commands.GAPS or token == "\\\\":
            words.append(" ")
        elif not (token in parser.macros and parser.expand(token)):
            is_markup = token in ("{", "}") or token[0] == "\\"
            words.append(commands.CHARACTERS.get(token, "") if is_markup else token)
    return row + _atoms(words)


def _formula(parser: LatexParser, token: str) -> Row:
    if token not in _MATH:
        return parser.item(token) if token == "\\qvar" else parser.operand(token)
    tokens = []
    while parser.pending and parser.pending[-1] is not _END:
        if (inner := parser.pending.pop()) == _MATH[token]:
            break
        tokens.append(inner)
    return parser.inner(tokens)


class _EndOfText(str):
    """A closing brace that can be told from those within the text."""


_END = _EndOfText("}")


def _atoms(words: list[str]) -> Row:
    content = _CODE_POINT.sub(lambda found: chr(int(found[1], 16)), "".join(words))
    return atoms.text(unicodedata.normalize("NFC", content)) if content else []
