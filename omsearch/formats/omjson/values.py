"""The JSON values in a text, with their lines: one value, an array's items, or one to a line."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from json import scanner
from typing import Any

from omsearch.errors import ReadError
from omsearch.limits import MAX_DEPTH, allow_deep_recursion

_SPACE = re.compile(r"\s*")


class JsonObject(dict[str, Any]):
    """A dict that is compared and hashed by identity, so that `Assembler` can use it as a node."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__


def read_values(text: str, source: str) -> tuple[list[tuple[int, Any]], list[ReadError]]:
    """The values with their lines. In JSON Lines, a broken line does not spoil the others."""
    allow_deep_recursion()
    try:
        return list(_values(text, source, 1)), []
    except ReadError:
        filled = [line.rstrip() for line in text.split("\n") if line.strip()]
        whole = sum(line[0] == "{" and line[-1] == "}" for line in filled)
        if len(filled) < 2 or whole < len(filled) / 2:
            raise
    values, problems = [], []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            values += list(_values(line, source, number))
        except ReadError as error:
            problems.append(error)
    return values, problems


def _values(text: str, source: str, first_line: int) -> Iterator[tuple[int, Any]]:
    line, counted, in_array = first_line, 0, False
    position = _skip_space(text, 0)
    while position < len(text) or in_array:
        if text.startswith("]" if in_array else "[", position):
            in_array, position = not in_array, _skip_space(text, position + 1)
            continue
        line, counted = line + text.count("\n", counted, position), position
        try:
            value, end = _decode(text, position)
        except json.JSONDecodeError as error:
            reason = (
                f"this is not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
            )
            raise ReadError(reason, source, first_line + error.lineno - 1) from None
        except RecursionError:
            reason = f"a formula is nested more than {MAX_DEPTH:,} levels deep"
            raise ReadError(reason, source, line) from None
        yield line, value
        position = _skip_space(text, end)
        if text.startswith(",", position):
            position = _skip_space(text, position + 1)


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _integer(digits: str) -> int | str:
    """A long integer stays text, so that one past the limit fails only its own formula."""
    return int(digits) if len(digits) < 100 else digits


_FAST = json.JSONDecoder(object_pairs_hook=JsonObject, parse_int=_integer)
_DEEP = json.JSONDecoder(object_pairs_hook=JsonObject, parse_int=_integer)
_DEEP.scan_once = scanner.py_make_scanner(_DEEP)  # type: ignore[attr-defined]


def _decode(text: str, position: int) -> tuple[Any, int]:
    # From Python 3.12 on, the scanner in C has a recursion limit that cannot be raised.
    with suppress(RecursionError):
        return _FAST.raw_decode(text, position)
    return _DEEP.raw_decode(text, position)
