"""Folding look-alike characters such as `−` to `-`, and the escapes in quoted text."""

import re
import unicodedata

WORD = r"[^\W0-9]\w*"  # In folded text.

# Characters pasted from a PDF, and the keyboard's for each. Closing quotes become opening ones.
_LOOK_ALIKES = dict(zip("ˆ−–‐×·⋅∗÷∣˜∼”„’", "^---****/|~~““‘", strict=True))
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"
SUPERSCRIPT = "⁺"  # Every superscript folds to this one, because `\w` matches `²` but not `⁺`.

_ESCAPED = {"\n": "\\n", "\r": "\\r", "\t": "\\t"} | {char: "\\" + char for char in "\\\"'`"}
_UNESCAPED = {escape: char for char, escape in _ESCAPED.items()}
_ESCAPE = r"""\\(?:[nrt\\"'`]|u[0-9a-fA-F]{0,4}|U[0-9a-fA-F]{0,8})"""
_ESCAPE_LENGTHS = {"u": 6, "U": 10}


class Mistake(Exception):
    """A syntax error as (reason, start, end). The parser, which has the text, makes the message."""


def fold(text: str) -> str:
    """The text with each character replaced by the one that it counts as outside of quotes."""
    if text.isascii():
        return text
    return text.translate({ord(char): _counts_as(char) for char in set(text)})


def _counts_as(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Cf":  # Invisible, like the zero-width space.
        return " "
    if category.startswith("M"):  # An accent or a vowel sign continues a name.
        return "_"
    return SUPERSCRIPT if char in _SUPERSCRIPTS else _LOOK_ALIKES.get(char, char)


def escape(text: str, special: str = "") -> str:
    """The text on one line, with escapes for the `special` characters and all unprintable ones."""
    needy = [char for char in set(text) if char in special or not char.isprintable()]
    return text.translate({ord(char): _escape(char) for char in needy})


def _escape(char: str) -> str:
    code = ord(char)
    return _ESCAPED.get(char) or (f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}")


def unescape(text: str, offset: int) -> str:
    """Undo `escape`. Any other backslash stays, so that a regular expression needs no doubling."""

    def meaning(found: re.Match[str]) -> str:
        written, kind = found[0], found[0][1]
        if kind not in _ESCAPE_LENGTHS:
            return _UNESCAPED[written]
        if len(written) == _ESCAPE_LENGTHS[kind]:
            code = int(written[2:], 16)
            if code < 0xD800 or 0xDFFF < code <= 0x10FFFF:
                return chr(code)
        reason = "expected the code of a character, as in `\\u03B1` or `\\U0001D45B`"
        raise Mistake(reason, offset + found.start(), offset + found.end())

    return re.sub(_ESCAPE, meaning, text) if "\\" in text else text
