"""What an expression is compiled to: a function of a Context, with the sort of its result."""

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.functions import Subject

Test = Callable[[Context], bool]


class Sort(Enum):
    """What an expression gives. The values are for error messages."""

    TRUTH = "true or false"  # A bool.
    NUMBER = "a number"  # A Decimal, or None.
    TEXT = "a text"  # `Texts`.
    PART = "a part of the formula"  # A Subject, or None for a name that this match leaves unbound.


class Term(NamedTuple):
    sort: Sort
    evaluate: Callable[[Context], Any]


class ExtraFunction(NamedTuple):
    """A function of one part, which an `Ontology` adds to the language."""

    sort: Sort
    ask: Callable[[Context, Subject], Any]
