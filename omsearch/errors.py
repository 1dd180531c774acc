"""Every error that omsearch raises. A message says what is wrong and, where it can, what to do."""

from collections.abc import Sequence
from typing import NamedTuple


class Correction(NamedTuple):
    """A whole pattern that was probably meant, perhaps with a condition."""

    pattern: str
    where: str = ""

    def __str__(self) -> str:
        """As it is typed in a shell."""
        from shlex import join

        return join([self.pattern, *(["--where", self.where] if self.where else [])])


class OmsearchError(Exception):
    """The base of all of omsearch's errors."""


class ParseError(OmsearchError):
    """POPCORN that does not parse. `start` and `end` are offsets of characters in `text`."""

    suggestions: Sequence[Correction] = ()

    def __init__(self, reason: str, text: str, start: int, end: int) -> None:
        super().__init__(reason, text, start, end)
        self.reason = reason
        self.text = text
        self.start = start
        self.end = end
        self.line = text.count("\n", 0, start) + 1
        self.column = start - text.rfind("\n", 0, start)

    def __str__(self) -> str:
        line = self.text.split("\n")[self.line - 1]
        first = max(0, self.column - 1 - _CONTEXT)
        shown = "".join(c if c.isprintable() else " " for c in line[first : self.column + _CONTEXT])
        indent = self.column - 1 - first
        carets = "^" * max(1, min(self.end - self.start, len(shown) - indent))
        place = f"line {self.line}, column {self.column}"
        offers = zip(
            ["Did you mean", "Or, for these very variables"], self.suggestions, strict=False
        )
        meant = "".join(f"\n{question}: {suggestion}" for question, suggestion in offers)
        return f"{self.reason} ({place})\n  {shown}\n  {' ' * indent}{carets}{meant}"


_CONTEXT = 70  # Characters shown on either side of a syntax error.


class PatternError(OmsearchError):
    """An OpenMath object that makes no sense as a pattern, or as a template."""


class ReadError(OmsearchError):
    """Input that cannot be read, with its place as far as that is known."""

    def __init__(self, reason: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(reason, source, line)
        self.reason = reason
        self.source = source
        self.line = line

    def __str__(self) -> str:
        if self.source is None:
            return f"line {self.line}: {self.reason}" if self.line else self.reason
        place = f"{self.source}:{self.line}" if self.line else self.source
        return f"{place}: {self.reason}"


class ReadWarning(ReadError):
    """Input that was read and kept, but is probably not what its author meant."""


class WriteError(OmsearchError):
    """Something that cannot be written faithfully."""


class LimitError(OmsearchError):
    """Input past one of the limits in `omsearch.limits`."""


class StoreError(OmsearchError):
    """An index or a SPARQL server that cannot be used."""


class TimeLimitError(OmsearchError):
    """A search that was stopped because its time was up."""
