"""Reading rules from a TOML file or a pack. A mistake is reported with its file and its rule."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from importlib.resources import files
from typing import Any

from omsearch import formats
from omsearch.errors import OmsearchError, ReadError
from omsearch.objects import OMObject
from omsearch.pattern_symbols import local_names
from omsearch.patterns.conditions.expressions import Expression
from omsearch.patterns.conditions.syntax import all_of, parse_expression
from omsearch.patterns.prepared import Prepared, as_object, prepare
from omsearch.rules.functions import NAMES, Knowledge
from omsearch.rules.messages import Message
from omsearch.rules.named_rule import SEVERITIES, NamedRule, Variant

Table = Mapping[str, Any]
Keys = Mapping[str, tuple[type, ...]]

PACKS = ("kinetics", "numerics", "dictionaries")

_TEXTS = (str, list)
# These hold for all that is below them: a file's for its rules, and a rule's for its patterns.
_INHERITED: Keys = {
    **dict.fromkeys(["algebra", "any_order", "by_value", "latex"], (bool,)),
    "where": _TEXTS,
    "message": (str,),
}
_OF_A_FILE: Keys = {**_INHERITED, "severity": (str,), "declare": (dict,), "rule": (list,)}
_OF_A_RULE: Keys = {
    **_INHERITED,
    **dict.fromkeys(["id", "severity", "is_a", "description"], (str,)),
    **dict.fromkeys(["pattern", "patterns", "matches", "misses"], _TEXTS),
    "declare": (dict,),
}
_OF_A_PATTERN: Keys = {**_INHERITED, "pattern": (str,)}
_OF_A_DECLARATION: Keys = {
    **dict.fromkeys(["kind", "name", "unit", "signature"], (str,)),
    **dict.fromkeys(["role", "is_a"], _TEXTS),
    "value": (int, float),
}
_TYPE_NAMES = {str: "a string", list: "a list", bool: "true or false", dict: "a table"}


def read_rules(name: str | os.PathLike[str], knowledge: Knowledge) -> list[NamedRule]:
    """A pack's name always means the pack: a file of that name is `./kinetics`."""
    origin = os.fspath(name)
    try:
        content = tomllib.loads(_bytes_of(name).decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise ReadError(f"this is not valid TOML: {error}", origin) from None
    with _within(origin):
        if not _checked(content, _OF_A_FILE).get("rule"):
            raise OmsearchError("there are no rules: begin each with the line [[rule]]")
    rules = []
    for number, table in enumerate(content["rule"], 1):
        label = table.get("id", number) if isinstance(table, dict) else number
        with _within(f"{origin}: rule {label}"):
            rules.append(_rule(_checked(table, _OF_A_RULE), content, origin, knowledge))
    return rules


def _bytes_of(name: str | os.PathLike[str]) -> bytes:
    if name in PACKS:
        return files(__package__).joinpath("packs", f"{name}.toml").read_bytes()
    try:
        with open(name, "rb") as file:
            return file.read()
    except OSError as error:
        reason = f"cannot read the rules: {error.strerror}. The packs are {', '.join(PACKS)}"
        raise ReadError(reason, os.fspath(name)) from None


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except OmsearchError as error:
        raise ReadError(str(error), place) from None


def _checked(table: object, keys: Keys) -> Table:
    if not isinstance(table, dict):
        raise OmsearchError(f"expected a table, but got {table!r}")
    for key, value in table.items():
        if key not in keys:
            meant = get_close_matches(key, keys, 1, 0.7)
            advice = f"did you mean {meant[0]}?" if meant else f"choose from {', '.join(keys)}"
            raise OmsearchError(f"unknown key {key!r}: {advice}")
        if type(value) not in keys[key]:
            kinds = dict.fromkeys(_TYPE_NAMES.get(each, "a number") for each in keys[key])
            raise OmsearchError(f"{key} must be {' or '.join(kinds)}, but is {value!r}")
    return table


def _items(table: Table, key: str) -> list[Any]:
    value = table.get(key, [])
    return value if isinstance(value, list) else [value]


def texts(table: Table, key: str) -> list[str]:
    """One string may stand for a list of one."""
    if not all(isinstance(each, str) for each in _items(table, key)):
        raise OmsearchError(f"{key} must be a string or a list of strings")
    return _items(table, key)


def _rule(table: Table, file: Table, origin: str, knowledge: Knowledge) -> NamedRule:
    settings = {**file, **table}
    if not re.fullmatch(r"[\w./-]+", table.get("id", "")):
        raise OmsearchError('give it an id of letters, digits, - and _, as in id = "my-rule"')
    if (severity := settings.get("severity", "warning")) not in SEVERITIES:
        raise OmsearchError(f"unknown severity {severity!r}: choose from {', '.join(SEVERITIES)}")
    if "is_a" in table and not re.fullmatch(r'[A-Za-z][\w+.-]*:[^\s<>"{}|\\^`]+', table["is_a"]):
        raise OmsearchError('is_a must be an IRI, or an identifier such as "SBO:0000012"')
    patterns = [*_items(table, "pattern"), *_items(table, "patterns")]
    if not patterns:
        raise OmsearchError("give it a pattern, as in pattern = 'sin(?x)'")
    tables = [{"pattern": each} if isinstance(each, str) else each for each in patterns]
    levels = [{"message": table["id"]}, file, table]
    declarations = {**file.get("declare", {}), **table.get("declare", {})}
    for declaration in declarations.values():
        texts(_checked(declaration, _OF_A_DECLARATION), "role")
        texts(declaration, "is_a")
    matches, misses = (
        [_parsed(text, settings) for text in texts(table, key)] for key in ("matches", "misses")
    )
    return NamedRule(
        table["id"],
        _variants([[*levels, _checked(each, _OF_A_PATTERN)] for each in tables], knowledge),
        severity,
        table.get("is_a"),
        table.get("description", ""),
        origin,
        matches,
        misses,
        declarations,
    )


def _parsed(text: str, settings: Table) -> OMObject:
    return formats.parse(text, "latex") if settings.get("latex") else as_object(text)


def _variants(patterns: list[list[Table]], knowledge: Knowledge) -> list[Variant]:
    """Each pattern is given by its levels of settings, from the file's to its own."""
    searches = [_search(levels, knowledge) for levels in patterns]
    all_names = dict.fromkeys(name for search in searches for name in search.placeholders)

    def variant(levels: list[Table], search: Prepared) -> Variant:
        names = search.placeholders
        message = Message(
            [level["message"] for level in levels if "message" in level][-1],
            names,
            all_names,
            lambda expression: Expression(parse_expression(expression, NAMES), names, knowledge),
        )
        return Variant(search.needing(message.detail), message)

    return list(map(variant, patterns, searches))


def _search(levels: list[Table], knowledge: Knowledge) -> Prepared:
    """The conditions of all levels must hold. Of any other setting, the innermost counts."""
    settings = {key: value for level in levels for key, value in level.items()}
    if "pattern" not in levels[-1]:
        raise OmsearchError("a table among the patterns needs the key pattern")
    conditions = (text for level in levels for text in texts(level, "where"))
    search = prepare(
        _parsed(settings["pattern"], settings),
        any_order=settings.get("any_order", False),
        by_value=settings.get("by_value", False),
        algebra=settings.get("algebra", False),
        where=all_of(parse_expression(text, NAMES) for text in conditions),
        ontology=knowledge,
    )
    if local := local_names(search.written):
        raise OmsearchError(f"a rule is for any corpus: write the IRI of {min(map(str, local))}")
    return search
