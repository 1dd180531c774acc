"""Reading the formulas that were found in a text, and giving each its line and label."""

import re
from bisect import bisect
from collections.abc import Callable

from omsearch.documents import Document, Formula
from omsearch.errors import LimitError, ReadError, ReadWarning
from omsearch.formats import latex
from omsearch.formats.latex.macros import Macros

# Environments that start a formula by themselves.
DISPLAYS = (
    r"(?:equation|displaymath|math|align|x{0,2}alignat|flalign|gather|multline|eqnarray"
    r"|IEEEeqnarray|subeqnarray|dmath|empheq)\*?"
)

_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_TAG = re.compile(r"\\tag\*?\s*\{([^{}]*)\}")
_COMMENT = re.compile(r"(\\.)|%[^\n]*", re.DOTALL)
_LINES = rf"(?:{DISPLAYS}|aligned|alignedat|gathered|split)"
_BEFORE = re.compile(
    rf"(?>(?:\s|%.*|\\label\s*\{{[^{{}}]*\}}|\[[\d.-]+[a-z]{{2}}\]|\\begin\{{{_LINES}\}}(?:\{{\d\}})?)*)"
)
_UNSEEN = re.compile(rf"{_LABEL.pattern}|\\(?:nonumber|notag)\b|\\(?:begin|end)\{{{_LINES}\}}")
_LONGEST_TITLE = 100


def line_finder(text: str) -> Callable[[int], int]:
    """A function from an offset in the text to its line."""
    ends = [found.start() for found in re.finditer("\n", text)]
    return lambda offset: 1 + bisect(ends, offset - 1)


class Collector:
    """`place` and `section` make the label of the formulas that are added from then on."""

    def __init__(self, source: str, line_of: Callable[[int], int], macros: Macros) -> None:
        self.document = Document(source)
        self.line_of = line_of
        self.macros = macros
        self.place = ""
        self.section = ""

    def start_section(self, title: str) -> None:
        self.section = " ".join(title.split())[:_LONGEST_TITLE]

    def label(self, equation: str = "") -> str:
        within = f"equation {equation}" if equation else self.section and f"section {self.section}"
        return ", ".join(filter(None, [self.place, within]))

    def add(self, text: str, start: int, equation: str = "", meant: str = "") -> None:
        """Read a formula, which stands at offset `start`. Its lines must be as in the document.

        If `meant` is given, that is read instead. It must be as long as the text.
        """
        source = self.document.source
        try:
            passages = list(latex.read_display(meant or text, self.macros))
        except LimitError as error:
            self.document.problems.append(ReadError(str(error), source, self.line_of(start)))
            return
        for obj, first, end in passages:
            written = text[first:end]
            named = _LABEL.search(written) or _TAG.search(written) if "\\" in written else None
            skipped = _BEFORE.match(written)
            line = self.line_of(start + first + (skipped.end() if skipped else 0))
            label = self.label(named[1].strip() if named else equation)
            shown = _as_shown(written, is_whole=len(passages) == 1)
            self.document.formulas.append(Formula(obj, source, line, label, written=shown))

    def warn(self, reason: str, offset: int) -> None:
        warning = ReadWarning(reason, self.document.source, self.line_of(offset))
        self.document.problems.append(warning)


def _as_shown(written: str, is_whole: bool) -> str:
    """The formula on one line, without comments, labels, or the environment of its lines."""
    if "%" in written:
        written = _COMMENT.sub(lambda found: found[1] or "", written)
    if "\\" in written:
        bare = _UNSEEN.sub("", written)
        is_within = is_whole and not written.lstrip().startswith(("\\begin", "\\label"))
        written = _LABEL.sub("", written) if is_within else bare
    return " ".join(written.split())
