"""A rule of `omsearch check`, and what it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from omsearch.corpus.hit import value_text
from omsearch.documents import Formula
from omsearch.objects import OMObject, PartPath, Symbol, symbols_in
from omsearch.patterns.matches import Value
from omsearch.patterns.prepared import Prepared
from omsearch.rules.messages import Message
from omsearch.scopes import canonical_identifier

SEVERITIES = ("error", "warning", "info", "none")
"""The gravest first. A rule of severity `none` only asserts its facts."""

RULE_PREFIX = "rule:"


class Variant(NamedTuple):
    """One of a rule's patterns, with its flags and condition."""

    search: Prepared
    message: Message

    def symbols(self) -> set[Symbol]:
        return symbols_in(self.search.object) | self.message.symbols


@dataclass(frozen=True, eq=False)
class NamedRule:
    id: str
    variants: Sequence[Variant]
    severity: str
    is_a: str | None
    description: str
    origin: str  # Its file or pack.
    matches: Sequence[OMObject]  # The examples.
    misses: Sequence[OMObject]
    declarations: Mapping[str, Mapping[str, Any]]  # For the examples.

    @property
    def facts(self) -> list[str]:
        """What it asserts of a formula that it matches: `rule:ID`, and its `is_a`."""
        terms = [RULE_PREFIX + self.id, *([self.is_a] if self.is_a else [])]
        return list(map(canonical_identifier, terms))


@dataclass(frozen=True)
class Finding:
    """`part` is what the rule matched, and `path` leads to it in `formula`."""

    rule: str
    severity: str
    is_a: str | None
    message: str
    source: str
    line: int | None
    label: str
    formula: OMObject
    part: OMObject
    path: PartPath
    bindings: Mapping[str, Value]

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}: {self.message}  [{self.rule}]"

    def __repr__(self) -> str:
        return f"<Finding {self}>"

    def as_json(self) -> dict[str, Any]:
        plain = ("rule", "severity", "is_a", "source", "line", "label", "message")
        return {
            **{name: getattr(self, name) for name in plain},
            "formula": str(self.formula),
            "path": list(self.path),
            "text": str(self.part),
            "bindings": {name: value_text(value) for name, value in self.bindings.items()},
        }


class Findings(list[Finding]):
    """`warnings` tell what could not be checked, such as a file that could not be read."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []


class Verdict(NamedTuple):
    """What the rules say of one formula. Rules that are not reported assert their `is_a` too."""

    formula: Formula
    findings: Sequence[Finding]
    classes: Sequence[str]
