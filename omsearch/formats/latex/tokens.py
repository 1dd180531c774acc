"""LaTeX's tokens: commands, numbers, characters and runs of white space, as strings."""

import re

from omsearch.formats.layout.atoms import NUMBER, SCRIPT_CHARACTERS

# `10{,}000` and `10\,000` are one number. Formulas copied from the web have `&lt;` for `<`.
_TOKEN = re.compile(
    r"[A-Za-z{}^_()=+-]|\\(?:[A-Za-z]+|.|\Z)|\s+|%[^\n]*\n?[ \t]*|\#[1-9#]|&(?:lt|gt|amp);"
    r"|[0-9]{1,3}(?>(?:(?:\{,\}|\\,|,\\!)[0-9]{3})+)(?![0-9])(?:\.[0-9]+)?"
    rf"|{NUMBER}|{SCRIPT_CHARACTERS}|.",
    re.DOTALL,
)
_PATTERN_TOKEN = re.compile(rf"\?\??(?:[^\W\d_][^\W_]*)?|{_TOKEN.pattern}", re.DOTALL)


class PlacedText(str):
    """A string that knows where it starts in its source."""

    start: int


def placed(text: str, start: int) -> PlacedText:
    result = PlacedText(text)
    result.start = start
    return result


def tokenize(text: str, is_pattern: bool = False) -> list[str]:
    """In a pattern, `?x` is one token."""
    tokens: list[str] = (_PATTERN_TOKEN if is_pattern else _TOKEN).findall(text)
    return [token for token in tokens if token[0] != "%"] if "%" in text else tokens


def tokenize_with_places(text: str, is_pattern: bool = False) -> list[str]:
    """The same tokens as `PlacedText`, which is slower."""
    matches = (_PATTERN_TOKEN if is_pattern else _TOKEN).finditer(text)
    return [placed(found[0], found.start()) for found in matches if found[0][0] != "%"]


_BRACE = re.compile(r"\\.|%[^\n]*|[{}]", re.DOTALL)


def end_of_group(text: str, start: int) -> int:
    """The offset after the brace that closes the one at `start`, or else the end of the text."""
    depth = 0
    for found in _BRACE.finditer(text, start):
        depth += (found[0] == "{") - (found[0] == "}")
        if not depth:
            return found.end()
    return len(text)
