"""Preparing a row for the reader: joining characters, then `pairing` and `tidying`."""

import re

from omsearch.formats.layout import atoms
from omsearch.formats.layout.atoms import BRACKETS, Atom, Row
from omsearch.formats.layout.pairing import mid_or_bar, paired
from omsearch.formats.layout.tidying import tidied, without_punctuation
from omsearch.formats.layout.vocabulary import FUNCTIONS

_OTHER_NAMES = "lim sup inf cosec softmax sigmoid relu ReLU"
_NAMES = "|".join([name for name in [*FUNCTIONS, *_OTHER_NAMES.split()] if name[2:]])
_DIGRAPHS = {":=": "≔", "<=": "≤", ">=": "≥", "<<": "≪", ">>": "≫", "−>": "→", "=>": "⇒"}

# Atoms that belong together, found in the string of their marks.
_JOINED = re.compile(
    rf"""(?P<name>(?<![A-Za-z])(?:{_NAMES})(?=[xy]?(?![A-Za-z]))      # expx
        | (?<![A-Za-z])[A-Z][a-z]{{2,}}(?=\())                       # Var(X)
    | (?P<calls>(?<![A-Za-z])(?![rtxy]?ln(?![(|x0])){atoms.RUN_TOGETHER}(?![A-Za-z]))
    | (?P<integrals>(?<!∫)∫{{2,3}}(?=_(?!\^)))                       # Over one region.
    | (?P<number>0(?:\.?0)+)
    | (?P<dots>\.{{3,}}|⋅{{3,}}|…[….]+)
    | (?P<digraph>{"|".join(_DIGRAPHS)})
    | (?P<derivative>(?<![A-Za-z])(?P<d>[d∂])\^?(?:[^\W\d_]_?)?/(?P=d)[^\W\d_]_?\^?)
    | (?P<increment>Δ(?!Δ)(?:[^\W\d_]|\#))
    | (?P<big>[ΣΠ]_\^)
    | (?P<scripts>(?<![\^′])[\^′]++_)""",
    re.VERBOSE,
)
_LOOSE = frozenset(["space", "gap", "applied", "text"])
_CHANGING = frozenset(["letter", "hole", "accent"])


def group(row: Row) -> Row:
    """The row as the reader takes it. Tables stay as they are: brackets may span their cells."""
    if len(row) == 1 and row[0].value is not None:
        return row
    kinds = set()
    for index, atom in enumerate(row):
        if atom.text == "∣":
            atom = mid_or_bar(row, index)
        kinds.add(atom.kind)
        if atom.rows and atom.kind != "table":
            row[index] = _with_grouped_rows(atom)
    if len(row) > 1:
        row = _joined(row)
    if not kinds.isdisjoint(BRACKETS):
        return paired(row)
    is_tidy = kinds.isdisjoint(_LOOSE) and not (row and row[0].kind in ("sub", "sup"))
    return without_punctuation(row) if is_tidy else tidied(row)


def _with_grouped_rows(atom: Atom) -> Atom:
    rows = [group(row) for row in atom.rows]
    if atom.text == "→" and [inner.text for inner in rows[0]] == ["∇"]:
        return rows[0][0]
    if atom.kind == "sup" and rows[0] and rows[0][0].text in ("′", "∘", "°"):
        marks = "".join([inner.text or "#" for inner in rows[0]]).replace("∘", "°")
        if marks == "°" or not marks.strip("′"):
            postfix = Atom("postfix", marks)
            postfix.mark = marks[0]
            return postfix
    atom.rows = rows
    return atom


def _joined(row: Row) -> Row:
    result: Row = []
    done = 0
    for found in _JOINED.finditer("".join([atom.mark for atom in row])):
        result += row[done : found.start()]
        result += _join(found.lastgroup, row[found.start() : found.end()])
        done = found.end()
    return result + row[done:] if done else row


def _join(what: str | None, run: Row) -> Row:
    text = "".join([atom.text for atom in run])
    match what:
        case "name":
            return [atoms.word(text)]
        case "calls":
            return atoms.run_together(text)
        case "integrals":
            return [atoms.character("∬" if len(run) == 2 else "∭")]
        case "number":
            return [atoms.number(text)] if text.count(".") < 2 else run
        case "dots":
            return [atoms.character("…")]
        case "digraph":
            return [atoms.character(_DIGRAPHS[text])]
        case "big":  # With k = 1 below it, a capital sigma stands for the sign of a sum.
            has_index = any(atom.text == "=" for atom in run[1].rows[0])
            return [atoms.character("∑" if text == "Σ" else "∏"), *run[1:]] if has_index else run
        case "increment":  # Δx is one quantity.
            return [Atom("accent", "Δ", [run[1:]])] if run[1].kind in _CHANGING else run
        case "derivative":
            slash = [atom.text for atom in run].index("/")
            return [Atom("fraction", rows=[run[:slash], run[slash + 1 :]])]
    return [run[-1], *run[:-1]]  # The subscript comes first, so that x^2_i is x_i^2.
