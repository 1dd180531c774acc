"""What reading a file gives: formulas with their places, content dictionaries, and problems."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from omsearch.errors import ReadError
from omsearch.objects import OMObject, Symbol
from omsearch.scopes import NO_SCOPE, Scope


class Formula(NamedTuple):
    """A top-level object and where it came from. Formats without lines have no `line`.

    `scope` is filled only if the reader was asked for that `Detail`, and is not compared.
    `written` is the formula as its author wrote it, if that was LaTeX or Presentation MathML.
    """

    object: OMObject
    source: str = ""
    line: int | None = None
    label: str = ""
    scope: Scope = NO_SCOPE
    written: str = ""

    def __eq__(self, other: Any) -> bool:
        return bool(self[:4] == (other[:4] if isinstance(other, Formula) else other))

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self[:4])


class Definition(NamedTuple):
    """A content dictionary's entry for one symbol. Its formulas are also the document's."""

    symbol: Symbol
    role: str = ""
    description: str = ""
    commented_properties: tuple[str, ...] = ()
    formal_properties: tuple[Formula, ...] = ()
    examples: tuple[Formula, ...] = ()


class Dictionary(NamedTuple):
    name: str
    base: str
    description: str = ""
    comments: tuple[str, ...] = ()
    definitions: tuple[Definition, ...] = ()
    status: str = ""  # Such as `official` or `experimental`.


@dataclass
class Document:
    """The contents of one file, in its order. `problems` are what had to be left out, and why.

    `dependencies` are the real paths of other files on which the reading depends, such as a LaTeX
    preamble. One may be a file that was looked for in vain, or a folder that was looked through.
    """

    source: str
    formulas: list[Formula] = field(default_factory=list)
    dictionaries: list[Dictionary] = field(default_factory=list)
    problems: list[ReadError] = field(default_factory=list)
    dependencies: list[str] = field(default_factory=list)
