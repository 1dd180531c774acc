"""The layout tree: a row of atoms, some of which hold rows of their own.

A row is as flat as the formula looks. Braces and `mrow`s leave no trace, and a script is an atom
that follows its base, so `(a+b)^2` is six atoms, however its markup was grouped.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from omsearch.formats.layout import vocabulary
from omsearch.formats.layout.vocabulary import CONSTANTS, FUNCTION_NAMES, FUNCTIONS, LEVELS, Level
from omsearch.numerals import parse_integer
from omsearch.objects import Attribution, Float, Integer, OMObject, String, Variable
from omsearch.pattern_symbols import ANY, ANY_RUN, BIND

Kind = Literal[
    "number",
    "letter",
    "word",  # A name of several letters, or a letter that is never a constant.
    "constant",
    "hole",  # A placeholder.
    "function",  # It needs no brackets: sin x.
    "operator",  # It takes what follows: ∑, ∫, lim, ∇.
    "logical",  # ∀, ∃, ¬.
    "sign",  # Infix.
    "postfix",
    "open",
    "close",
    "bar",  # It may open, close or divide.
    "at",  # The bar of F(x)|_a^b, which belongs to the whole term before it.
    "fence",  # Two brackets (its text) and the row between them. Only `grouping` makes these.
    "text",  # `grouping` decides whether it is a word or prose.
    "prose",  # Also a stray bracket.
    "space",
    "gap",  # A space as wide as \quad.
    "applied",  # MathML's invisible sign for a call.
    "sub",
    "sup",
    "corner",  # The base of scripts that have nothing before them.
    "fraction",
    "binomial",
    "root",  # The radicand, then the degree.
    "accent",
    "table",  # A row for each line, with CELL between the cells.
    "command",  # One that is not known, with its arguments.
    "end",
]

OPERANDS = frozenset[Kind](
    [
        *("number", "letter", "word", "constant", "hole", "function", "operator", "fence"),
        *("fraction", "binomial", "root", "accent", "table", "command", "corner"),
    ]
)
BRACKETS = frozenset[Kind](["open", "close", "bar"])
BLANKS = frozenset[Kind](["space", "gap"])
SCRIPTS = frozenset[Kind](["sub", "sup", "postfix"])
OPERAND_ENDS = OPERANDS - {"function", "operator"} | SCRIPTS | {"close", "text", "at"}


class Atom:
    """`value` is what the atom reads as by itself. `mark` stands for it in `grouping`'s regex."""

    __slots__ = ("kind", "level", "mark", "rows", "text", "value")

    def __init__(
        self, kind: Kind, text: str = "", rows: Sequence["Row"] = (), value: OMObject | None = None
    ) -> None:
        self.kind = kind
        self.text = text
        self.rows = rows
        self.value = value
        self.level = LEVELS.get(text, Level.OPERATION) if kind == "sign" else 0
        self.mark = _MARKS.get(kind) or (text if len(text) == 1 and text not in "_^" else "#")

    def __repr__(self) -> str:
        return f"{self.kind}:{self.text}{list(self.rows) or ''}"


Row = list[Atom]

_MARKS = {
    "number": "0",
    "sub": "_",
    "sup": "^",
    **dict.fromkeys(["word", "text", "accent", "command", "hole", "fence"], "#"),
}

END, SPACE, GAP, APPLIED = Atom("end"), Atom("space"), Atom("gap"), Atom("applied")
CELL, INVISIBLE_TIMES = Atom("gap"), Atom("space")
THIN = Atom("space")  # LaTeX's \, stands between factors, and sets no remark apart.
ASIDE = Atom("space")  # It starts a line of text between the lines of a display.

_KINDS: dict[Kind, str] = {
    "open": "([{⟨⌊⌈⟦",
    "close": ")]}⟩⌋⌉⟧",
    "bar": "|‖",
    "postfix": "!′%°",
    "logical": "∀∃∄¬",
    "operator": "".join([*vocabulary.INTEGRALS, *vocabulary.BIG_OPERATORS, "∂∇√"]),
    "prose": ".?",
}
_KIND_OF = {character: kind for kind, characters in _KINDS.items() for character in characters}
_SPELLED_OUT = {"″": "′′", '"': "′′", "‴": "′′′", "⁗": "′′′′"}
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+−n", strict=True))
_EMS = {"em": 1, "ex": 0.45, "mu": 1 / 18, "px": 1 / 16, "pt": 0.1, "bp": 0.1, "pc": 1.2}
_EMS |= {"mm": 0.28, "cm": 2.8, "in": 7}
_VULGAR_FRACTIONS = frozenset("½⅓⅔¼¾⅕⅙⅛")
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))

# A comma separates thousands in 1,000 and 12,345, but not in (1,100) or 1,10,100.
_THOUSANDS = r"(?:(?<![(\[{,0-9])|(?=[0-9]+,0))[0-9]{1,3}(?>(?:,[0-9]{3})+)(?![0-9])"
NUMBER = rf"(?:{_THOUSANDS}|[0-9]++)(?:\.[0-9]++)?|(?<![.\w])\.[0-9]++"
SCRIPT_CHARACTERS = f"[{''.join(_RAISED)}]+|[{''.join(_LOWERED)}]+"
_PIECE = re.compile(rf"{NUMBER}|{SCRIPT_CHARACTERS}|\S")


def characters(text: str) -> Row:
    """The atoms of mathematics in plain characters, such as `2x²`."""
    return [atom for piece in _PIECE.findall(text) for atom in atoms_of(piece)]


def atoms_of(piece: str) -> Sequence[Atom]:
    """The atoms of one number, one character, or one run of raised or lowered digits."""
    if piece[0] in _RAISED:
        return [Atom("sup", rows=[characters("".join([_RAISED[c] for c in piece]))])]
    if piece[0] in _LOWERED:
        return [Atom("sub", rows=[characters("".join([_LOWERED[c] for c in piece]))])]
    if piece in _VULGAR_FRACTIONS:
        halves = unicodedata.normalize("NFKC", piece).split("\N{FRACTION SLASH}")
        return [Atom("fraction", rows=[characters(half) for half in halves])]
    return _leaves(piece)


@lru_cache(maxsize=4096)
def _leaves(piece: str) -> tuple[Atom, ...]:
    if piece[-1] in "0123456789":
        return (number(piece),)
    if piece == "\u2061":
        return (APPLIED,)
    if piece in "\u2062\u2063\u2064":  # Invisible times, comma and plus.
        return ((INVISIBLE_TIMES, character(","), character("+"))[ord(piece) - 0x2062],)
    if unicodedata.category(piece) in ("Cf", "Cc", "Cs"):
        return ()
    return tuple([character(c) for c in _SPELLED_OUT.get(piece, piece)])


def blank(size: float, unit: str) -> Atom:
    """A space of this width. From the width of \\quad, it is a gap."""
    return GAP if size * _EMS.get(unit, 0) >= 1 else SPACE


def number(text: str) -> Atom:
    digits = text.replace(",", "")
    value = Float(float(digits)) if "." in digits else Integer(parse_integer(digits))
    return Atom("number", digits, value=value)


@lru_cache(maxsize=4096)
def character(text: str) -> Atom:
    text = vocabulary.SAME_SIGN.get(text, text)
    if "ITALIC" in (name := unicodedata.name(text, "")) and name.startswith("MATHEMATICAL"):
        text = styled(unicodedata.normalize("NFKC", text), "BOLD" if "BOLD" in name else "")
    if text in FUNCTIONS:
        return function(text)
    if text.isalpha():
        return Atom("letter", text, value=CONSTANTS.get(text) or Variable(text))
    if text in CONSTANTS:
        return Atom("constant", text, value=CONSTANTS[text])
    if text in _KIND_OF:
        return Atom(_KIND_OF[text], text)
    if unicodedata.category(text) in ("So", "Sc", "No") or text in "⊤□△∠#":
        return Atom("constant", text, value=String(text))
    return Atom("sign", text)


@lru_cache(maxsize=4096)
def word(name: str) -> Atom:
    """An upright name: a function if it is a known one, or else a variable."""
    if name in FUNCTION_NAMES:
        return function(name)
    if name in CONSTANTS and len(name) > 1:
        return Atom("constant", name, value=CONSTANTS[name])
    return Atom("sign", name) if name == "mod" else Atom("word", name, value=Variable(name))


def function(name: str) -> Atom:
    return Atom("function", name, value=FUNCTIONS.get(name) or Variable(name))


def hole(token: str) -> Atom:
    """The placeholder that POPCORN writes in the same way: `?x`, `?`, `??xs` or `??`."""
    is_run = token.startswith("??")
    name = token[1 + is_run :]
    value: OMObject = ANY_RUN if is_run else ANY
    if name and is_run:
        value = Attribution(ANY_RUN, [(BIND, String(name))])
    elif name:
        value = Attribution(Variable(name), [(BIND, Integer(1))])
    # Of its name, all that matters to the reader is that ?f is called as f is.
    return Atom("hole", name if name in vocabulary.FUNCTION_LETTERS else "", value=value)


_PUNCTUATION = ".,;:"
_LETTERS = re.compile("([A-Za-z]+)")
_ELEMENTARY = "(?:arc)?(?:sin|cos|tan|sec|csc|cot)h?|log|ln"
RUN_TOGETHER = rf"(?:[rtxy]?(?:{_ELEMENTARY}))+[xy]?"  # xsinx, but not cost.


def run_together(letters: str) -> Row:
    """The functions and variables in letters that match `RUN_TOGETHER`."""
    names = re.findall(f"{_ELEMENTARY}|.", letters)
    return [function(name) if name[1:] else character(name) for name in names]


def _calls(words: str) -> Row | None:
    """The atoms of text such as `ln|sec x|` or `sinx`. None for prose, such as `log odds`."""
    row: Row = []
    for piece in _LETTERS.split(words):
        if piece in FUNCTIONS or piece == "arc":
            row.append(word(piece))
        elif re.fullmatch(RUN_TOGETHER, piece):
            row += run_together(piece)
        elif piece[1:] and _LETTERS.match(piece):
            return None
        else:
            row += characters(piece)
    is_unit = any(a.text == "/" and b.kind == "function" for a, b in pairwise(row))  # m/sec
    is_call = any(atom.kind == "function" for atom in row) and not is_unit
    return row if is_call and words[:2] != "a " else None


def text(content: str) -> Row:
    """The atoms of text within a formula. Editors also put signs and `sin` there."""
    words = " ".join(content.split())
    start = next((i for i, c in enumerate(words) if c.isalpha()), len(words))
    core = words[start:].rstrip(_PUNCTUATION + " ()")
    if len(core) < 2 or core in FUNCTION_NAMES or core == "mod":
        middle = [word(core)] if len(core) > 1 else characters(core)
        row = [*characters(words[:start]), *middle, *characters(words[start + len(core) :])]
    elif calls := _calls(words):
        row = calls
    else:
        core = words.strip(_PUNCTUATION + " " + "()" * (words.count("(") != words.count(")")))
        before, _, after = words.partition(core)
        row = [*characters(before), Atom("text", core), *characters(after)]
    return [SPACE] * content[:1].isspace() + row + [SPACE] * content[-1:].isspace()


_OLDER_NAMES = {"FRAKTUR": "BLACK-LETTER"}  # ℭ and ℝ were in Unicode before their alphabets.


@lru_cache(maxsize=1024)
def styled(letter: str, style: str) -> str:
    """A letter in one of Unicode's mathematical alphabets, such as BOLD, if it is there."""
    name = re.sub("LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(letter, ""))
    for full_name in (f"MATHEMATICAL {style} {name}", f"{_OLDER_NAMES.get(style, style)} {name}"):
        try:
            return unicodedata.lookup(full_name) if style else letter
        except KeyError:
            continue
    return letter
