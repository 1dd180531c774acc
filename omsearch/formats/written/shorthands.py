"""Macros that put LaTeX's text into math mode: `\\beq`, `\\eq{x = 1}`, `\\begin{myeq}`."""

import re

from omsearch.formats.latex.macros import Macro
from omsearch.formats.latex.tokens import end_of_group
from omsearch.formats.written.collector import DISPLAYS

_OPENING = re.compile(rf"\$\$?|\\[(\[]|\\begin\{{{DISPLAYS}\}}")
_CLOSING = re.compile(rf"\$\$?|\\[)\]]|\\end\{{{DISPLAYS}\}}")
_FORMULA = re.compile(rf"\\ensuremath\{{.*|(?:{_OPENING.pattern}).+(?:{_CLOSING.pattern})[.,]?")
_WRAPPER = re.compile(r"(?:\\begin\{[\w*]+\}|\$|\\[(\[])+#1(?:\\end\{[\w*]+\}|\$|\\[)\]])+")
_SUBEQUATIONS = re.compile(r"\\(?:begin|end)\{subequations\}")
_OPTION = re.compile(r"\s*\[[^\]\n]{0,300}+\]")
_ARGUMENT = re.compile(r"\s*(?:(\{)|\\[A-Za-z]+|\S)")
_LONGEST_BODY = 200  # Tokens. Every use of a macro is looked at, so this bounds the time for each.


def _body(macro: Macro) -> str:
    tokens = macro.body if len(macro.body) <= _LONGEST_BODY else ()
    return _SUBEQUATIONS.sub("", "".join([token for token in tokens if not token.isspace()]))


def opening_of(macro: Macro) -> str:
    """The delimiter of the formula that a macro starts and leaves open, if it does."""
    body = _body(macro)
    found = _OPENING.match(body)
    return found[0] if found and not _CLOSING.search(body, found.end()) else ""


def closing_of(macro: Macro) -> str:
    """The delimiter with which a macro ends a formula that was open before, if it does."""
    body = _body(macro)
    found = _CLOSING.search(body)
    is_last = found and found.end() == len(body) and not _OPENING.search(body, 0, found.start())
    return found[0] if found and is_last else ""


def is_formula(macro: Macro) -> bool:
    """Whether a macro makes a whole formula, as `\\ensuremath{#1^2}` and `\\[#1\\]` do."""
    return _FORMULA.fullmatch(_body(macro)) is not None


def only_wraps(macro: Macro) -> bool:
    """Whether a macro adds nothing but delimiters to its one argument."""
    return len(macro.delimiters) == 1 and _WRAPPER.fullmatch(_body(macro)) is not None


def arguments(text: str, at: int, macro: Macro) -> tuple[slice, int]:
    """For a macro whose name ends here: its last argument without braces, and the end of all."""
    last, delimiters = slice(at, at), macro.delimiters
    if delimiters and (option := _OPTION.match(text, at)):
        at = option.end() if not delimiters[0] else at
    for delimiter in delimiters[macro.default is not None :]:
        if delimiter:
            end = text.find(delimiter, at)
            last = slice(at, end if end >= 0 else len(text))
            at = last.stop + len(delimiter)
        elif found := _ARGUMENT.match(text, at):
            at = end_of_group(text, found.start(1)) if found[1] else found.end()
            last = slice(found.end(), at - 1) if found[1] else slice(found.start(), at)
    return last, at
