"""Findings as SARIF 2.1.0, which code hosts and editors show beside the files."""

import os
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from omsearch.rules.named_rule import Finding, NamedRule

Json = dict[str, Any]

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {"error": "error", "warning": "warning", "info": "note"}


def as_sarif(
    rules: Sequence[NamedRule], findings: Iterable[Finding], version: str, warnings: Sequence[str]
) -> Json:
    """`warnings` tell what could not be checked. They are read when the findings have ended."""
    rules = [rule for rule in rules if rule.severity in _LEVELS]
    numbers = {rule.id: number for number, rule in enumerate(rules)}
    results = [_result(finding, numbers[finding.rule]) for finding in findings]
    driver = {"name": "omsearch", "version": version, "rules": [*map(_descriptor, rules)]}
    notes = [{"level": "warning", "message": _message(text)} for text in warnings]
    invocation = {"executionSuccessful": True, "toolExecutionNotifications": notes}
    run = {"tool": {"driver": driver}, "invocations": [invocation], "results": results}
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _descriptor(rule: NamedRule) -> Json:
    return {
        "id": rule.id,
        "shortDescription": _message(rule.description or rule.id),
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "properties": {"is_a": rule.is_a} if rule.is_a else {},
    }


def _result(finding: Finding, rule_number: int) -> Json:
    physical: Json = {"artifactLocation": {"uri": _uri(finding.source)}}
    if finding.line:
        physical["region"] = {"startLine": finding.line}
    logical = {"logicalLocations": [{"name": finding.label}]} if finding.label else {}
    record = finding.as_json()
    return {
        "ruleId": finding.rule,
        "ruleIndex": rule_number,
        "level": _LEVELS[finding.severity],
        "message": _message(finding.message or finding.rule),
        "locations": [{"physicalLocation": physical, **logical}],
        "properties": {key: record[key] for key in ("is_a", "text", "bindings")},
    }


def _message(text: str) -> Json:
    """In SARIF, `{0}` is a placeholder."""
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _uri(source: str) -> str:
    path = PurePath(source)
    return path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
