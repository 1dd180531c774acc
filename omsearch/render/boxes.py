"""The layout tree: what a formula looks like, whichever format it is written in."""

from collections.abc import Callable, Sequence
from enum import IntEnum, auto
from typing import Literal

from omsearch.objects import PartPath

Kind = Literal[
    # Tokens, which have text and no items.
    "letter",  # In italics.
    "word",  # Upright, and never multiplied without a dot.
    "function",  # The name of one.
    "number",
    "operator",
    "text",
    "space",  # Its text is its width: "" (only in plain text), "hair" (not in it), "thin", "wide".
    # Arrangements of other boxes.
    "row",
    "fence",  # Its text is the two brackets.
    "fraction",
    "binomial",
    "root",  # The radicand, then the degree or NOTHING.
    "script",  # The base, the subscript or NOTHING, the superscript or NOTHING.
    "accent",  # Its text is a key of ACCENTS.
    "table",  # Its items are lines. Its text is "matrix" or "cases".
    "line",  # Its items are cells.
    "part",
    "slot",
]

LARGE_OPERATORS = frozenset("∑∏∐⋃⋂⋀⋁⨁⨂∫∬∭∮")
INVISIBLE_TIMES = "\u2062"
# By LaTeX's names: the character that is set above a box, and the one that combines with a letter.
ACCENTS = {
    "overline": ("‾", "\u0305"),
    "hat": ("ˆ", "\u0302"),
    "tilde": ("˜", "\u0303"),
    "dot": ("˙", "\u0307"),
    "ddot": ("¨", "\u0308"),
    "vec": ("→", "\u20d7"),
}


class Priority(IntEnum):
    """How tightly a notation holds together, loosest first."""

    LOOSEST = auto()
    QUANTIFIER = auto()
    IMPLICATION = auto()
    OR = auto()
    AND = auto()
    NOT = auto()
    RELATION = auto()
    UNION = auto()
    SUM = auto()
    OPERATOR = auto()
    FUNCTION = auto()
    QUOTIENT = auto()
    PRODUCT = auto()
    FACTOR = auto()
    POWER = auto()
    ATOM = auto()


Sides = tuple[Priority, Priority]
"""A priority to the left and one to the right: `a ∑b` needs no brackets, but `(∑b) a` does."""

CLOSED: Sides = (Priority.ATOM, Priority.ATOM)
SIGNED: Sides = (Priority.SUM, Priority.PRODUCT)


class Box:
    """A token's `font` is a LaTeX command that keeps it from being read back as something else."""

    __slots__ = ("font", "has_word", "is_tall", "items", "kind", "text")

    def __init__(self, kind: Kind, items: Sequence["Box"] = (), text: str = "") -> None:
        self.kind = kind
        self.items = items
        self.text = text
        self.font = ""
        self.has_word: bool = kind == "word"
        self.is_tall: bool = kind in ("fraction", "binomial", "table") or text in LARGE_OPERATORS
        for item in items:
            self.has_word |= item.has_word
            self.is_tall |= item.is_tall


class Part(Box):
    """The box that shows a part of the formula, or only the sign of an operator.

    `paths` lead to that part from the Part around this one. There are several when equal parts are
    drawn once, as the two `t` of `diff($t -> $V)($t)` are.
    """

    __slots__ = ("is_sign", "paths", "sides")

    def __init__(
        self, box: Box, paths: Sequence[PartPath], sides: Sides = CLOSED, is_sign: bool = False
    ) -> None:
        super().__init__("part", (box,))
        self.paths = paths
        self.sides = sides
        self.is_sign = is_sign


NOTHING = Box("row")


def token(kind: Kind, text: str) -> Box:
    """A token. Characters that cannot be printed become escapes, such as `\\n`."""
    if text.isprintable():
        return Box(kind, text=text)
    spelled = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return Box("text" if kind == "text" else "word", text=spelled)


def row(items: Sequence[Box]) -> Box:
    return items[0] if len(items) == 1 else Box("row", items)


def bracketed(box: Box) -> Box:
    return Box("fence", [box], "()")


def leftmost(box: Box, *kinds: Kind) -> Box:
    """Descend into first items while the box is of one of these kinds, and return the last box."""
    while box.items and box.kind in kinds:
        box = box.items[0]
    return box


def nucleus(box: Box) -> Box:
    """The box without its scripts."""
    return leftmost(box, "part", "script")


def fold(top: Box, write: Callable[[Box, list[str]], str]) -> str:
    """Write each box from what was written for its items, without recursion."""
    order, pending = [], [top]
    while pending:
        order.append(pending.pop())
        pending += order[-1].items
    written: list[str] = []
    for box in reversed(order):
        start = len(written) - len(box.items)
        written[start:] = [write(box, written[start:])]
    return written[0]
