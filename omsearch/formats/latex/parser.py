"""From LaTeX's tokens to a row of atoms."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from omsearch.formats.latex import commands, prose
from omsearch.formats.latex.macros import BUILT_IN, prelude
from omsearch.formats.latex.stream import TokenStream
from omsearch.formats.latex.tokens import PlacedText
from omsearch.formats.layout import atoms, fonts
from omsearch.formats.layout.atoms import ASIDE, CELL, GAP, SPACE, Atom, Row
from omsearch.formats.layout.vocabulary import FUNCTION_NAMES

_ASIDES = ("\\intertext", "\\shortintertext")
_ENDS = frozenset(["}", "&", "&amp;", "\\\\", "\\cr", "\\newline", "\\end", *_ASIDES])
_GENERALISED_FRACTIONS: dict[str, atoms.Kind] = {
    "\\over": "fraction",
    "\\choose": "binomial",
    "\\atop": "table",
}
_LENGTH = re.compile(r"\s*-?\s*([0-9.]*)\s*(pt|em|ex|mu|cm|mm|in|bp|pc)?")
_LINE_SPACING = re.compile(r"\[[\s\d.-]*(?:[a-z]{2}|\\[a-z]+)\s*\]")  # As in \\[2pt].
_NAMES = ("word", "text")
_EMS = {"pt": 0.1, "bp": 0.1, "em": 1, "ex": 0.45, "mu": 1 / 18, "cm": 2.8, "mm": 0.28}


class LatexParser(TokenStream):
    """`breaks` has, for each table, where its lines end in the text."""

    breaks: dict[Atom, list[int]]

    def formula(self) -> Row:
        """All the tokens. If they have line breaks, the row is one table."""
        self.breaks = {}
        table = self.table("lines", None)
        return [table] if len(table.rows) > 1 else table.rows[0] if table.rows else []

    def row(self) -> Row:
        """The atoms up to the end of the group or cell."""
        row: Row = []
        pending, macros = self.pending, self.macros
        while pending:
            token = pending.pop()
            if (known := _plain(token)) is not None and token not in macros:
                row += known
            elif token in _ENDS:
                pending.append(token)
                break
            elif token in _GENERALISED_FRACTIONS:
                return [Atom(_GENERALISED_FRACTIONS[token], rows=[row, self.row()])]
            else:
                row += self.item(token)
        return row

    def item(self, token: str) -> Row:
        """The atoms of one token and its arguments."""
        if token == BUILT_IN:
            token = self.pending.pop() if self.pending else ""
        elif (token in self.macros or token not in _RULES) and self.expand(token):
            return []
        if rule := _RULES.get(token):
            return rule(self, token)
        if not token or (known := _plain(token)) is not None:
            return list(known) if token else []  # type: ignore[arg-type]
        if token[0] == "?":
            return self._placeholder(token)
        if token[0] != "\\":
            return atoms.characters(token)
        arguments = []
        while self.pending and self.pending[-1] == "{":
            arguments.append(self.group(self.pending.pop()))
        return [Atom("command", token[1:], arguments)]

    def group(self, opening: str) -> Row:
        row = self.row()
        while self.pending and self.pending[-1] not in ("}", "\\end"):
            self.pending.pop()  # A stray & or \\.
            row += [GAP, *self.row()]
        if not self.accept("}"):
            self.complain("this { is never closed: add }", opening)
        return row

    def _braces(self, opening: str) -> Row:
        """Empty braces before a script set it apart from what came before."""
        return self.group(opening) or [SPACE] * (self.peek() in ("^", "_"))

    def operand(self, command: str) -> Row:
        """The next argument. A macro there counts as a group."""
        token = self.single(command)
        if token == "{":
            return self.group(token)
        if token not in self.macros and (known := _plain(token or " ")) is not None:
            return list(known)
        depth = len(self.pending)
        row = self.item(token)
        while len(self.pending) > depth and self.pending[-1] not in _ENDS:
            row += self.item(self.pending.pop())
        return row or (self.operand(command) if token in commands.IGNORED else row)

    def inner(self, tokens: list[str]) -> Row:
        """The atoms of tokens that were taken as they are."""
        self.push([*tokens, "}"])
        return self.group("{")

    def table(self, kind: str, opening: str | None) -> Atom:
        """The lines up to `\\end`, or up to the last token if nothing was opened."""
        lines: list[Row] = [self.row()]
        breaks = []
        while self.pending:
            token = self.pending.pop()
            if token == "\\end":
                name = "".join(self.argument(token))
                if opening is not None:
                    break
                self.complain(f"this \\end{{{name}}} has no \\begin", token)
            elif token == "}":
                self.complain("this } closes nothing", token)
            elif token[0] == "&":
                lines[-1].append(CELL)
            elif token in _ASIDES:
                breaks.append(self._place(token))
                lines += [[ASIDE, *prose.text(self, token)], []]
                breaks.append(self._place(self.peek()))
            else:
                self._skip_line_spacing()
                breaks.append(self._place(token))
                lines.append([])
            lines[-1] += self.row()
        else:
            if opening is not None:
                self.complain("this \\begin is never ended: add its \\end", opening)
        if all(atom.kind in ("space", "gap") for atom in lines[-1]):
            lines.pop()
        table = Atom("table", kind, lines)
        self.breaks[table] = breaks
        return table

    def _place(self, token: str) -> int:
        return token.start if isinstance(token, PlacedText) else -1

    def _skip_line_spacing(self) -> None:
        if self.pending[-1:] == ["*"]:
            self.pending.pop()
        if _LINE_SPACING.match("".join(self.pending[-1:-10:-1])):
            self.option()

    def _environment(self, begin: str) -> Row:
        name = "".join(self.argument(begin)).strip().rstrip("*")
        if name in commands.WITH_COLUMNS:
            self.option()
            self.argument(begin)
        elif "".join(self.pending[-1:-4:-1]) in ("[t]", "[b]", "[c]", "[l]", "[r]"):
            self.option()
        kind = commands.ENVIRONMENTS.get(name, "")
        if len(kind) != 2:
            return [self.table(kind, begin)]
        return [Atom("open", kind[0]), self.table("", begin), Atom("close", kind[1])]

    def _script(self, sign: str) -> Row:
        return [Atom("sup" if sign == "^" else "sub", "", [self.operand(sign)])]

    def _fraction(self, command: str) -> Row:
        kind: atoms.Kind = "binomial" if command.endswith("binom") else "fraction"
        return [Atom(kind, "", [self.operand(command), self.operand(command)])]

    def _root(self, command: str) -> Row:
        degree = self.inner(self.option() or [])
        return [Atom("root", "", [self.operand(command), degree])]

    def _accent(self, command: str) -> Row:
        return [Atom("accent", commands.ACCENTS[command], [self.operand(command)])]

    def _font(self, command: str) -> Row:
        style = commands.FONTS.get(command) or commands.FONT_SWITCHES[command]
        row = self.operand(command) if command in commands.FONTS else self.row()
        return fonts.in_font(row, style)

    def _operator_name(self, command: str) -> Row:
        self.accept("*")
        row = [atom for atom in self.operand(command) if atom is not SPACE]
        if len(row) == 1 and row[0].text in ("d", "mod"):
            return row
        if row and all(atom.text and (atom.text.isalnum() or atom.kind in _NAMES) for atom in row):
            return [atoms.function("".join([atom.text for atom in row]))]
        return row

    def _delimiter(self, command: str) -> Row:
        """`\\left.` shows nothing, and what `\\left` or `\\right` stands before has that role."""
        row = [] if self.accept(".") else self.operand(command)
        if len(row) != 1 or row[0].rows:
            return row
        text = {"<": "⟨", ">": "⟩", "∣": "|", "∥": "‖"}.get(row[0].text, row[0].text)
        if text not in ("|", "‖", "⟨", "⟩"):
            return row
        return [Atom("open" if command in commands.OPENING else "close", text)]

    def _negation(self, command: str) -> Row:
        row = self.operand(command)
        if len(row) == 1 and row[0].text in commands.NEGATED:
            return [atoms.character(commands.NEGATED[row[0].text])]
        return [Atom("sign", row[0].text + "\u0338")] if row and row[0].level else row

    def _dropped(self, command: str) -> Row:
        self.accept("*")
        self.option()
        for _ in range(int(commands.DROPPED[command])):
            self.argument(command)
        return []

    def _space(self, command: str) -> Row:
        if command == "\\hspace":
            self.accept("*")
            length = _LENGTH.match("".join(self.argument(command)))
        else:
            length = _LENGTH.match("".join(self.pending[-1:-9:-1]))
            remaining = length.end() if length else 0
            while remaining > 0:
                remaining -= len(self.pending.pop())
        size = re.fullmatch(r"[0-9]*\.?[0-9]+", length[1]) if length else None
        ems = float(size[0]) * _EMS.get(length[2], 7) if length and size else 0
        return [GAP if ems >= 1 else SPACE]

    def _arrow(self, command: str) -> Row:
        """An arrow of xy-pic, such as `\\ar@{-->}[r]^f`. Its label is kept."""
        while self.peek() not in ("[", "", "&", "\\\\", "}"):
            self.argument(command) if self.peek() == "{" else self.pending.pop()
        self.option()
        if self.peek() in ("^", "_") and self.pending[-2:-1] == ["-"]:
            del self.pending[-2]
        return [Atom("prose", "→")]

    def _placeholder(self, token: str) -> Row:
        if token == "\\qvar":
            return [atoms.hole("?" + "".join(self.argument(token)).strip())]
        is_question = token == "?" and not isinstance(token, PlacedText)
        return [atoms.character("?") if is_question else atoms.hole(token)]


def is_known(command: str) -> bool:
    """Whether this is one of the commands for math mode."""
    is_structure = command in _ENDS or command in _GENERALISED_FRACTIONS
    return is_structure or command in _RULES or command in prelude() or bool(_plain(command))


@lru_cache(maxsize=4096)
def _plain(token: str) -> tuple[Atom, ...] | None:
    """The atoms of a token that takes no arguments and holds no rows."""
    if token in commands.SPACES:
        return (SPACE,)
    if token in commands.GAPS:
        return (GAP,)
    if token in commands.IGNORED or token.isspace():
        return ()
    if token[0] == "\\" and token[1:] in FUNCTION_NAMES:
        return (atoms.function(token[1:]),)
    if token == "\\bmod":
        return (atoms.word("mod"),)
    if text := commands.CHARACTERS.get(token) or commands.ENTITIES.get(token):
        return (atoms.character(text),)
    if token[0] in "\\{^_?" or token in _ENDS:
        return None
    if token[0] in "0123456789":
        return (atoms.number(re.sub(r"[^0-9.]", "", token)),)
    row = atoms.characters(unicodedata.normalize("NFC", token))
    return None if any(atom.rows for atom in row) else tuple(row)


_RULES: dict[str, Callable[[LatexParser, str], Row]] = {
    name: rule
    for names, rule in [
        (["{"], LatexParser._braces),
        (["^", "_"], LatexParser._script),
        (
            ["\\frac", "\\dfrac", "\\tfrac", "\\cfrac", "\\nicefrac", "\\sfrac"],
            LatexParser._fraction,
        ),
        (["\\binom", "\\dbinom", "\\tbinom"], LatexParser._fraction),
        (["\\sqrt"], LatexParser._root),
        (["\\begin"], LatexParser._environment),
        (["\\operatorname", "\\mathop"], LatexParser._operator_name),
        (["\\not"], LatexParser._negation),
        (["\\ar"], LatexParser._arrow),
        (["\\qvar"], LatexParser._placeholder),
        (["\\hspace", *commands.KERNS], LatexParser._space),
        (commands.ACCENTS, LatexParser._accent),
        ([*commands.FONTS, *commands.FONT_SWITCHES], LatexParser._font),
        (commands.OPENING | commands.CLOSING, LatexParser._delimiter),
        (commands.DROPPED, LatexParser._dropped),
        (commands.TEXTS, prose.text),
    ]
    for name in names
}
