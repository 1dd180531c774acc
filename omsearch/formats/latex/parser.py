"""From LaTeX's tokens to a row of atoms."""

import re
import unicodedata
from functools import lru_cache

from omsearch.errors import LimitError
from omsearch.formats.latex import commands, prose
from omsearch.formats.latex.macros import BUILT_IN, prelude
from omsearch.formats.latex.rules import RULES, placeholder
from omsearch.formats.latex.stream import TokenStream
from omsearch.formats.latex.tokens import PlacedText
from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import ASIDE, CELL, GAP, SPACE, THIN, Atom, Row
from omsearch.formats.layout.reader import TOO_DEEP
from omsearch.formats.layout.vocabulary import FUNCTION_NAMES
from omsearch.limits import MAX_WRITTEN_DEPTH

_ASIDES = ("\\intertext", "\\shortintertext")
_ENDS = frozenset(["}", "&", "&amp;", "\\\\", "\\cr", "\\newline", "\\end", *_ASIDES])
_GENERALISED_FRACTIONS: dict[str, atoms.Kind] = {
    "\\over": "fraction",
    "\\choose": "binomial",
    "\\atop": "table",
}
_LINE_SPACING = re.compile(r"\[[\s\d.-]*(?:[a-z]{2}|\\[a-z]+)\s*\]")  # As in \\[2pt].


class LatexParser(TokenStream):
    """`breaks` has, for each table, where its lines end in the text."""

    breaks: dict[Atom, list[int]]
    _depth = 0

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
        elif (token in self.macros or token not in RULES) and self.expand(token):
            return []
        if rule := RULES.get(token):
            return rule(self, token)
        if (known := _plain(token or " ")) is not None:
            return list(known)
        if token[0] == "?":
            return placeholder(self, token)
        if token[0] != "\\":
            return atoms.characters(token)
        arguments = []
        while self.pending and self.pending[-1] == "{":
            arguments.append(self.group(self.pending.pop()))
        return [Atom("command", token[1:], arguments)]

    def group(self, opening: str) -> Row:
        self._depth += 1
        if self._depth > MAX_WRITTEN_DEPTH:
            raise LimitError(TOO_DEEP)
        row = self.row()
        while self.pending and self.pending[-1] not in ("}", "\\end"):
            self.pending.pop()  # A stray & or \\.
            row += [GAP, *self.row()]
        if not self.accept("}"):
            self.complain("this { is never closed: add }", opening)
        self._depth -= 1
        return row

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


def is_known(command: str) -> bool:
    """Whether this is one of the commands for math mode."""
    is_structure = command in _ENDS or command in _GENERALISED_FRACTIONS
    return is_structure or command in RULES or command in prelude() or bool(_plain(command))


@lru_cache(maxsize=4096)
def _plain(token: str) -> tuple[Atom, ...] | None:
    """The atoms of a token that takes no arguments and holds no rows."""
    if token in commands.SPACES:
        return (THIN if token == "\\," else SPACE,)
    if token in commands.GAPS:
        return (GAP,)
    if token in commands.IGNORED or token.isspace():
        return ()
    if token == "\\bmod":
        return (atoms.word("mod"),)
    if text := commands.CHARACTERS.get(token) or commands.ENTITIES.get(token):
        return (atoms.character(text),)
    if token[0] == "\\" and token[1:] in FUNCTION_NAMES and token not in RULES:
        return (atoms.function(token[1:]),)
    if token[0] in "\\{^_?" or token in _ENDS:
        return None
    if token[0] in "0123456789":
        return (atoms.number(re.sub(r"[^0-9.]", "", token)),)
    row = atoms.characters(unicodedata.normalize("NFC", token))
    return None if any(atom.rows for atom in row) else tuple(row)
