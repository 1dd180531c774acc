"""Presentation MathML to a row of atoms, which `formats.layout` reads as it reads LaTeX.

Editors group `mrow`s at random and put signs in `mtext`, so only the look is trusted.
"""

import re
from collections.abc import Callable
from itertools import groupby

from omsearch.errors import LimitError
from omsearch.formats.layout import atoms, lines
from omsearch.formats.layout.atoms import CELL, GAP, INVISIBLE_TIMES, SPACE, Atom, Row
from omsearch.formats.layout.fonts import in_font
from omsearch.formats.layout.reader import TOO_DEEP, read_layout
from omsearch.formats.layout.transcript import transcript
from omsearch.formats.layout.vocabulary import CONNECTIVES, WORD_SIGNS
from omsearch.formats.xml.elements import Element, name_of, text_of
from omsearch.limits import allow_deep_recursion
from omsearch.objects import OMObject

_ALPHABETS = {
    **dict.fromkeys(["bold", "bold-italic"], "BOLD"),
    **dict.fromkeys(["script", "bold-script"], "SCRIPT"),
    **dict.fromkeys(["fraktur", "bold-fraktur"], "FRAKTUR"),
    "double-struck": "DOUBLE-STRUCK",
}
# Each accent as LaTeX's front end names it, then the other characters that are used for it.
_ACCENT_SHAPES = (
    "^ˆ⌃\u0302 ¯‾―−-–_\u0304\u0305 ~˜∼\u0303 →⇀\u20d7 ← ˙.⋅\u0307 ¨\u0308 ˇ ˘ ´ ` ˚ ⏞︷"
)
_OVER = {shape: shapes[0] for shapes in _ACCENT_SHAPES.split() for shape in shapes}
_UNDER = {**dict.fromkeys("_¯‾―\u0332", "_"), **dict.fromkeys("⏟︸", "⏟")}
_WORD = re.compile(r"[^\W\d]\w+")
_NO_THICKNESS = re.compile(r"0+(?:\.0*)?[a-z]*")
_WIDTH = re.compile(r"\s*([0-9]*\.?[0-9]+)\s*([a-z]*)")
_BARS = {"|": "|", "∣": "|", "‖": "‖", "∥": "‖"}


def read_presentation(element: Element) -> tuple[OMObject, str]:
    """The object, and the formula as written: the LaTeX it was made from, or a transcript."""
    allow_deep_recursion()
    try:
        row = _row(element)
        written = " ".join(_tex_of(element).split()) or transcript(row) or "{}"
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    return read_layout(lines.without_label(row)), written


def _tex_of(element: Element) -> str:
    for annotation in element.iter("{*}annotation"):
        if "tex" in annotation.get("encoding", "").lower().replace("text", ""):
            return text_of(annotation).strip()
    return element.get("alttext", "").strip()


def _row(element: Element) -> Row:
    return _RULES.get(name_of(element), _children)(element)


def _children(element: Element) -> Row:
    row = atoms.characters(element.text) if element.text else []
    for is_upright, children in groupby(element, _is_upright):
        run: Row = []
        for child in children:
            run += _row(child)
            run += atoms.characters(child.tail) if child.tail else ()
        row += in_font(run, "upright") if is_upright else run
    if INVISIBLE_TIMES in row:
        row = _without_idle_times(row, element)
    # Bars around one operand are a pair, whatever bars are within it.
    if len(element) == 3 and len(row) > 2 and name_of(element[1]) != "mo":
        first, last = row[0], row[-1]
        is_pair = first.text == last.text and first.text in _BARS and first.kind != "close"
        if is_pair and name_of(element[0]) == name_of(element[2]) == "mo":
            row[0], row[-1] = Atom("open", _BARS[first.text]), Atom("close", _BARS[last.text])
    return _styled(element, row)


def _is_upright(element: Element) -> bool:
    """KaTeX writes each letter of an upright name in an element of its own."""
    return element.get("mathvariant") == "normal" and (element.text or "").isascii()


def _without_idle_times(row: Row, element: Element) -> Row:
    """An invisible times tells something only before a number or a bracket.

    LaTeXML, which also sets `alttext`, writes one even in f(x), so there it tells nothing at all.
    """
    math = next(element.iterancestors("{*}math"), element)
    kinds = ("number",) if math.get("alttext") else ("number", "open")
    pairs = zip(row, [*row[1:], GAP], strict=True)
    return [atom for atom, after in pairs if atom is not INVISIBLE_TIMES or after.kind in kinds]


def _arguments(element: Element, count: int) -> list[Row]:
    """So many rows, also where children are missing. The last takes any that are left over."""
    rows = [in_font(_row(c), "upright") if _is_upright(c) else _row(c) for c in element]
    rows += [[] for _ in range(count - len(rows))]
    return [*rows[: count - 1], [atom for row in rows[count - 1 :] for atom in row]]


def _styled(element: Element, row: Row) -> Row:
    alphabet = _ALPHABETS.get(element.get("mathvariant", ""))
    return in_font(row, alphabet) if alphabet else row


def _token(element: Element) -> Row:
    raw = text_of(element) if len(element) else element.text or ""
    text, name = raw.strip(), name_of(element)
    if not text:
        return [SPACE] if raw else []
    if len(text) > 1:
        if text in WORD_SIGNS or text in CONNECTIVES or (name == "mo" and " " in text):
            return atoms.text(text)
        if name != "mn" and _WORD.fullmatch(text) and text[0] not in "πΔ":
            return [atoms.function(text) if name == "mo" else atoms.word(text)]
    elif text in _BARS and (form := element.get("form")) in ("prefix", "postfix"):
        return [Atom("open" if form == "prefix" else "close", _BARS[text])]
    elif text in _BARS and (name == "mi" or element.get("fence") or element.get("stretchy")):
        text = _BARS[text]  # KaTeX draws bars with the signs for "divides" and "parallel".
    return _styled(element, atoms.characters(text))


def _space(element: Element) -> Row:
    width = _WIDTH.match(element.get("width", ""))
    if element.get("linebreak") == "newline":
        return [GAP]
    return [atoms.blank(float(width[1]), width[2])] if width else []


def _fraction(element: Element) -> Row:
    is_stacked = _NO_THICKNESS.fullmatch(element.get("linethickness", ""))
    return [Atom("binomial" if is_stacked else "fraction", "", _arguments(element, 2))]


def _scripts(*kinds: atoms.Kind) -> Callable[[Element], Row]:
    def rule(element: Element) -> Row:
        base, *scripts = _arguments(element, 1 + len(kinds))
        return (base or [SPACE]) + [
            Atom(kind, "", [row]) for kind, row in zip(kinds, scripts, strict=True)
        ]

    return rule


def _accent_or(kind: atoms.Kind, accents: dict[str, str]) -> Callable[[Element], Row]:
    def rule(element: Element) -> Row:
        base, script = _arguments(element, 2)
        accent = accents.get(text_of(element[1]).strip()) if len(element) == 2 else None
        return [Atom("accent", accent, [base])] if accent else [*base, Atom(kind, "", [script])]

    return rule


def _multiscripts(element: Element) -> Row:
    before: Row = []
    after = _row(element[0]) if len(element) else []
    target, is_below = after, True
    for child in element[1:]:
        if name_of(child) == "mprescripts":
            target, is_below = before, True
            continue
        if script := _row(child):
            target.append(Atom("sub" if is_below else "sup", "", [script]))
        is_below = not is_below
    return [SPACE, *before, *after] if before else after


def _fenced(element: Element) -> Row:
    separators = "".join(element.get("separators", ",").split())
    row = _bracket("open", element.get("open", "("))
    for index, child in enumerate(element):
        if index and separators:
            row += atoms.characters(separators[min(index, len(separators)) - 1])
        row += _row(child)
    return row + _bracket("close", element.get("close", ")"))


def _bracket(kind: atoms.Kind, text: str) -> Row:
    text = {"<": "⟨", ">": "⟩", "||": "‖"}.get(text, text)
    return [Atom(kind, _BARS[text])] if text in _BARS else atoms.characters(text)


def _table(element: Element) -> Row:
    rows = []
    for line in element:
        cells = line[name_of(line) == "mlabeledtr" :] if name_of(line).endswith("tr") else [line]
        rows.append([atom for cell in cells for atom in (CELL, *_row(cell))][1:])
    return [Atom("table", "", rows)]


def _enclosed(element: Element) -> Row:
    row = _children(element)
    match element.get("notation"):
        case "radical":
            return [Atom("root", "", [row, []])]
        case "top":
            return [Atom("accent", "¯", [row])]
    return row


_RULES: dict[str, Callable[[Element], Row]] = {
    **dict.fromkeys(["mi", "mn", "mo"], _token),
    **dict.fromkeys(
        ["mtext", "ms"], lambda element: _styled(element, atoms.text(text_of(element)))
    ),
    **dict.fromkeys(["mphantom", "annotation", "annotation-xml"], lambda element: []),
    **dict.fromkeys(
        ["semantics", "maction"], lambda element: _row(element[0]) if len(element) else []
    ),
    "qvar": lambda element: [atoms.hole("?" + (element.get("name") or text_of(element)).strip())],
    "mspace": _space,
    "mfrac": _fraction,
    "msqrt": lambda element: [Atom("root", "", [_children(element), []])],
    "mroot": lambda element: [Atom("root", "", _arguments(element, 2))],
    "msub": _scripts("sub"),
    "msup": _scripts("sup"),
    "msubsup": _scripts("sub", "sup"),
    "munderover": _scripts("sub", "sup"),
    "munder": _accent_or("sub", _UNDER),
    "mover": _accent_or("sup", _OVER),
    "mmultiscripts": _multiscripts,
    "mfenced": _fenced,
    "mtable": _table,
    "menclose": _enclosed,
}
