"""Templates: a little of LaTeX, in which `#name` stands for a part. See `docs/notation.md`."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from omsearch.errors import PatternError
from omsearch.render.boxes import (
    ACCENTS,
    NOTHING,
    Box,
    Kind,
    Priority,
    bracketed,
    leftmost,
    token,
)

TIMES = Box("operator", text="*")  # Becomes a dot or nothing, according to the factors.

_LEXEME = re.compile(
    r"""\#\w+?(?::[a-z]+|(?![^\W_])) | \\(?:text|mathrm|boldsymbol)\{[^{}]*\} | \\[a-z]+ | \\.
    | \.\.\. | [A-Za-z]+ | [0-9]+ | \s+ | .""",
    re.VERBOSE | re.DOTALL,
)
_OPENING = {"(", "[", r"\{", "⟨", "⌊", "⌈", "|", "‖"}
_CLOSING = {")", "]", r"\}", "⟩", "⌋", "⌉", "|", "‖"}
_ORDINARY = "∞∅∂∇⊤⊥…□"  # Signs that are spaced as letters.
_PRIORITIES = {priority.name.lower(): priority for priority in Priority}


class Slot(Box):
    """The place of a part, which gets brackets if it holds together less than `demand`.

    A run has a `separator`, unless its parts are the lines of a table.
    """

    __slots__ = ("demand", "separator")

    def __init__(self, name: str, demand: Priority | None = None) -> None:
        super().__init__("slot", text=name)
        self.demand = demand
        self.separator: Sequence[Box] = ()


def parse_template(text: str, operand: Priority, linear: bool, is_line: bool = False) -> Box:
    """A row, or a table's line, with slots. `operand` is the demand of those that nothing encloses.

    In a `linear` template a fraction is written with a stroke.
    """
    parser = _Parser(text, linear)
    cells = [parser.row(operand)]
    while parser.take("&"):
        if not is_line:
            raise PatternError(r"& separates cells under [line]; for the character, write \&")
        cells.append(parser.row(operand))
    if parser.lexemes:
        raise PatternError(f"nothing is open for {parser.lexemes[-1]} to close")
    return Box("line", cells) if is_line else cells[0]


def walk(template: Box) -> Iterator[Box]:
    yield template
    for item in template.items:
        yield from walk(item)


class _Parser:
    def __init__(self, text: str, linear: bool) -> None:
        self.lexemes = [" " if x.isspace() else x for x in reversed(_LEXEME.findall(text))]
        self._linear = linear

    def take(self, *wanted: str) -> str:
        return self.lexemes.pop() if self.lexemes and self.lexemes[-1] in wanted else ""

    def row(self, demand: Priority = Priority.LOOSEST, bar: str = "") -> Box:
        """Items up to a closing bracket. `|` and `‖` close only if they are the open `bar`."""
        items: list[Box] = []
        while self.lexemes and self.lexemes[-1] not in {"}", "&", bar, *(_CLOSING - _OPENING)}:
            if self.take("..."):
                _make_run(items)
            elif (item := self._scripted()).kind == "fraction" and self._linear:
                items += _with_stroke(*item.items)
            else:
                items.append(item)
        _demand(items, demand)
        return Box("row", _spaced(items))

    def _scripted(self) -> Box:
        base = self._item()
        scripts: dict[str, Box] = {}
        while sign := self.take(*{"_", "^"}.difference(scripts)):
            scripts[sign] = self._argument(sign)
        if not scripts:
            return base
        _demand([base], Priority.ATOM)
        return Box("script", [Box("row", [base]), *[scripts.get(sign, NOTHING) for sign in "_^"]])

    def _argument(self, of: str) -> Box:
        if not self.take("{"):
            raise PatternError(f"{of} lacks an argument in curly brackets, as in x^{{2}}")
        argument = self.row()
        if not self.take("}"):
            raise PatternError(f"the argument of {of} lacks its }}")
        return argument

    def _item(self) -> Box:
        lexeme = self.lexemes.pop()
        if lexeme in _OPENING:
            inside = self.row(bar=lexeme if lexeme in _CLOSING else "")
            if not (closing := self.take(*_CLOSING)):
                raise PatternError(f"{lexeme} is never closed")
            return Box("fence", [inside], lexeme[-1] + closing[-1])
        if lexeme in ("{", "_", "^", "#", "\\"):
            raise PatternError(f"{lexeme} is out of place; for the character, write \\{lexeme}")
        if lexeme[0] == "#":
            return _slot(lexeme)
        if lexeme[0] == "\\":
            return self._command(lexeme[1:])
        return TIMES if lexeme == "*" else _token(lexeme)

    def _command(self, name: str) -> Box:
        command = "\\" + name
        match name.removesuffix("}").split("{", 1) if name[0].isalpha() else None:
            case None:
                return token("operator", name)
            case ["text", text]:
                return token("text", text)
            case ["mathrm", text]:
                return token("function", text)
            case ["boldsymbol", text] if text:
                sign = _token(text)
                sign.font = "boldsymbol"
                return sign
            case ["frac" | "binom"]:
                kind: Kind = "fraction" if name == "frac" else "binomial"
                return Box(kind, [self._argument(command), self._argument(command)])
            case ["sqrt"]:
                degree = self._item().items[0] if self.lexemes[-1:] == ["["] else NOTHING
                return Box("root", [self._argument(command), degree])
            case ["matrix" | "cases"]:
                return Box("table", [_only_slot(self._argument(command), command)], name)
            case [accent] if accent in ACCENTS:
                return Box("accent", [self._argument(command)], accent)
        raise PatternError(f"there is no command {command}; write a sign as itself, such as ⊕")


def _token(text: str) -> Box:
    if text == " ":
        return Box("space")
    if text.isdecimal():
        return token("number", text)
    if text == "?":
        return token("word", text)
    if len(text) > 1:
        return token("function", text)
    is_letter = unicodedata.category(text).startswith("L") or text in _ORDINARY
    return token("letter" if is_letter else "operator", text)


def _slot(lexeme: str) -> Slot:
    name, _, priority = lexeme[1:].partition(":")
    if priority and priority not in _PRIORITIES:
        raise PatternError(f"there is no priority {priority}; choose from {', '.join(_PRIORITIES)}")
    return Slot(name, _PRIORITIES.get(priority))


def _only_slot(argument: Box, command: str) -> Slot:
    match argument.items:
        case [Slot() as slot]:
            return slot
    raise PatternError(f"{command} takes the name of a run, as in {command}{{#rows}}")


def _demand(items: Sequence[Box], demand: Priority) -> None:
    for item in items:
        if isinstance(item, Slot):
            item.demand = item.demand or demand


def _make_run(items: list[Box]) -> None:
    """In `#xs, ...`, what lies between the slot and the dots is the separator."""
    separator: list[Box] = []
    while items and not any(box.kind == "slot" for box in walk(items[-1])):
        separator.insert(0, items.pop())
    if not (items and isinstance(slot := items[-1], Slot) and separator):
        raise PatternError("... comes after a run and its separator, as in #xs, ...")
    slot.separator = _spaced([slot, *separator, slot])[1:-1]


def _with_stroke(above: Box, below: Box) -> list[Box]:
    def operand(side: Box, demand: Priority) -> Sequence[Box]:
        if any(item.kind in ("operator", "space") for item in side.items):
            return [bracketed(side)]
        for item in side.items:
            if isinstance(item, Slot):
                item.demand = demand if len(side.items) == 1 else Priority.ATOM
        return side.items

    stroke = token("operator", "/")
    return [*operand(above, Priority.PRODUCT), stroke, *operand(below, Priority.FACTOR)]


def _spaced(items: Sequence[Box]) -> list[Box]:
    """Give each space its width. Operators bring their own, and `*` may need none at all."""
    spaced = []
    for (before, item), (_, after) in pairwise(pairwise([NOTHING, *items, NOTHING])):
        if item.kind != "space":
            spaced.append(item)
        elif not {NOTHING, TIMES} & {before, after}:
            kinds = {leftmost(box, "script", "row").kind for box in (before, after)}
            width = "wide" if "text" in kinds else "" if "operator" in kinds else "thin"
            spaced.append(Box("space", text=width))
    return spaced
