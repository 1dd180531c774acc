"""The commands that take arguments. Each rule takes them from the parser, and gives atoms."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from omsearch.formats.latex import commands, prose
from omsearch.formats.layout import atoms, fonts
from omsearch.formats.layout.atoms import SPACE, Atom, Row

if TYPE_CHECKING:
    from omsearch.formats.latex.parser import LatexParser

_LENGTH = re.compile(r"\s*-?\s*([0-9.]*)\s*(pt|em|ex|mu|cm|mm|in|bp|pc)?")
_NAMES = ("word", "text")


def _braces(parser: LatexParser, opening: str) -> Row:
    """Empty braces before a script set it apart from what came before."""
    return parser.group(opening) or [SPACE] * (parser.peek() in ("^", "_"))


def _environment(parser: LatexParser, begin: str) -> Row:
    full_name = "".join(parser.argument(begin)).strip()
    if parser.expand_environment(full_name):
        return []
    name = full_name.rstrip("*")
    before = parser.operand(begin) if name.endswith("numcases") else []
    if before or full_name in ("cases*", "dcases*"):
        parser.set_conditions_as_text()
    if name in commands.WITH_COLUMNS:
        parser.option()
        parser.argument(begin)
    elif "".join(parser.pending[-1:-4:-1]) in ("[t]", "[b]", "[c]", "[l]", "[r]"):
        parser.option()
    kind = commands.ENVIRONMENTS.get(name, "")
    if len(kind) != 2:
        return [*before, parser.table(kind, begin)]
    return [Atom("open", kind[0]), parser.table("", begin), Atom("close", kind[1])]


def _script(parser: LatexParser, sign: str) -> Row:
    """Whoever types `x^-1` means `x^{-1}`, although TeX raises only the sign."""
    is_negative = parser.pending[-1:] == ["-"] and "".join(parser.pending[-2:-1]).isdecimal()
    row = parser.operand(sign)
    if is_negative:
        row += parser.item(parser.pending.pop())
    return [Atom("sup" if sign == "^" else "sub", "", [row])]


def _bold_text(parser: LatexParser, command: str) -> Row:
    return fonts.in_font(prose.text(parser, command), "BOLD")


def _fraction(parser: LatexParser, command: str) -> Row:
    kind: atoms.Kind = "binomial" if command.endswith("binom") else "fraction"
    return [Atom(kind, "", [parser.operand(command), parser.operand(command)])]


def _braced(parser: LatexParser, command: str, most: int) -> list[list[str]]:
    """The arguments of a command of the physics package, which takes as many as have braces."""
    arguments = [parser.argument(command)]
    while len(arguments) < most and parser.pending[-1:] == ["{"]:
        arguments.append(parser.argument(command))
    return arguments


def _derivative(parser: LatexParser, command: str) -> Row:
    """`\\dv{x}` is d/dx, `\\dv[2]{f}{x}` is d²f/dx², and `\\pdv{f}{x}{y}` is ∂²f/∂x∂y."""
    parser.accept("*")
    order = parser.option()
    sign, most = ("∂", 3) if command == "\\pdv" else ("d", 2)
    variables = _braced(parser, command, most)
    operand = variables.pop(0) if len(variables) > 1 else []
    power = ["^", "{", *order, "}"] if order else []
    above = [sign, *(["^", "2"] if len(variables) == 2 else power), *operand]
    below = [token for variable in variables for token in (sign, *variable, *power)]
    return [Atom("fraction", "", [parser.inner(above), parser.inner(below)])]


def _braket(parser: LatexParser, command: str) -> Row:
    bra, *kets = _braced(parser, command, 2)
    return parser.inner(["⟨", *bra, *[token for ket in kets for token in ("∣", *ket)], "⟩"])


def _root(parser: LatexParser, command: str) -> Row:
    degree = parser.inner(parser.option() or [])
    return [Atom("root", "", [parser.operand(command), degree])]


def _accent(parser: LatexParser, command: str) -> Row:
    return [Atom("accent", commands.ACCENTS[command], [parser.operand(command)])]


def _font(parser: LatexParser, command: str) -> Row:
    style = commands.FONTS.get(command) or commands.FONT_SWITCHES[command]
    row = parser.operand(command) if command in commands.FONTS else parser.row()
    return fonts.in_font(row, style)


def _operator_name(parser: LatexParser, command: str) -> Row:
    parser.accept("*")
    row = [atom for atom in parser.operand(command) if atom.kind != "space"]
    if len(row) == 1 and row[0].text in ("d", "mod"):
        return row
    if row and all(atom.text and (atom.text.isalnum() or atom.kind in _NAMES) for atom in row):
        return [atoms.function("".join([atom.text for atom in row]))]
    return row


def _delimiter(parser: LatexParser, command: str) -> Row:
    """`\\left.` shows nothing, and what `\\left` or `\\right` stands before has that role."""
    row = [] if parser.accept(".") else parser.operand(command)
    if len(row) != 1 or row[0].rows:
        return row
    text = {"<": "⟨", ">": "⟩", "∣": "|", "∥": "‖"}.get(row[0].text, row[0].text)
    if text not in ("|", "‖", "⟨", "⟩"):
        return row
    return [Atom("open" if command in commands.OPENING else "close", text)]


def _negation(parser: LatexParser, command: str) -> Row:
    row = parser.operand(command)
    if len(row) == 1 and row[0].text in commands.NEGATED:
        return [atoms.character(commands.NEGATED[row[0].text])]
    return [Atom("sign", row[0].text + "\u0338")] if row and row[0].level else row


def _dropped(parser: LatexParser, command: str) -> Row:
    parser.accept("*")
    parser.option()
    for _ in range(int(commands.DROPPED[command])):
        parser.argument(command)
    return []


def _space(parser: LatexParser, command: str) -> Row:
    if command == "\\hspace":
        parser.accept("*")
        length = _LENGTH.match("".join(parser.argument(command)))
    else:
        length = _LENGTH.match("".join(parser.pending[-1:-9:-1]))
        remaining = length.end() if length else 0
        while remaining > 0:
            remaining -= len(parser.pending.pop())
    size = re.fullmatch(r"[0-9]*\.?[0-9]+", length[1]) if length else None
    return [atoms.blank(float(size[0]), length[2] or "in") if length and size else SPACE]


def _arrow(parser: LatexParser, command: str) -> Row:
    """An arrow of xy-pic, such as `\\ar@{-->}[r]^f`. Its label is kept."""
    while parser.peek() not in ("[", "", "&", "\\\\", "}", "^", "_"):
        parser.argument(command)
    parser.option()
    if parser.peek() in ("^", "_") and parser.pending[-2:-1] == ["-"]:
        del parser.pending[-2]
    return [Atom("prose", "→")]


def placeholder(parser: LatexParser, token: str) -> Row:
    if token == "\\qvar":
        return [atoms.hole("?" + "".join(parser.argument(token)).strip())]
    return [atoms.hole(token) if parser.is_pattern else atoms.character("?")]


RULES: dict[str, Callable[[LatexParser, str], Row]] = {
    name: rule
    for names, rule in [
        (["{"], _braces),
        (["^", "_"], _script),
        (["\\frac", "\\dfrac", "\\tfrac", "\\cfrac", "\\nicefrac", "\\sfrac"], _fraction),
        (["\\dv", "\\odv", "\\pdv"], _derivative),
        (["\\braket"], _braket),
        (["\\binom", "\\dbinom", "\\tbinom"], _fraction),
        (["\\sqrt"], _root),
        (["\\begin"], _environment),
        (["\\operatorname", "\\mathop"], _operator_name),
        (["\\not"], _negation),
        (["\\ar"], _arrow),
        (["\\qvar"], placeholder),
        (["\\hspace", *commands.KERNS], _space),
        (commands.ACCENTS, _accent),
        ([*commands.FONTS, *commands.FONT_SWITCHES], _font),
        (commands.OPENING | commands.CLOSING, _delimiter),
        (commands.DROPPED, _dropped),
        (commands.TEXTS, prose.text),
        (["\\textbf"], _bold_text),
    ]
    for name in names
}
