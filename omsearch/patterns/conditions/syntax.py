"""Parsing conditions and columns: POPCORN, with a few more short names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from omsearch.errors import ParseError, PatternError
from omsearch.objects import Application, OMObject, Symbol
from omsearch.pattern_symbols import CONDITION_NAMES
from omsearch.sympy_bridge import object_for

if TYPE_CHECKING:
    from omsearch.formats.popcorn.lexer import Token

AND = Symbol.of("logic1", "and")

_OPENERS = {"LPAR", "LSQB", "LBRACE"}
_CLOSERS = {"RPAR", "RSQB", "RBRACE"}


def parse_expression(
    expression: str | OMObject, names: Mapping[str, Symbol] = CONDITION_NAMES
) -> OMObject:
    """The object for a text such as `kind(?x) = "species"`. An object is returned as it is."""
    from omsearch.formats.popcorn.parser import parse_phrase

    if obj := object_for(expression, is_pattern=False):
        return obj
    if not isinstance(expression, str):
        kind = type(expression).__name__
        raise PatternError(f"expected POPCORN or an OpenMath object, not {kind}")
    try:
        return parse_phrase(expression, names).object
    except ParseError as error:
        if not error.reason.startswith("unknown name `"):
            raise
        word, rest = expression[error.start : error.end], expression[error.end :]
        reason = _on_unknown_name(word, rest, names)
        raise ParseError(reason, expression, error.start, error.end) from None


def as_typed(obj: OMObject) -> str:
    """POPCORN, with the short names of conditions."""
    from omsearch.formats import popcorn

    names = "|".join(CONDITION_NAMES)
    return re.sub(rf'("(?:[^"\\]|\\.)*")|patterns_ext:(?=(?:{names})\b)', r"\1", popcorn.dumps(obj))


def all_of(conditions: Iterable[str | OMObject | None]) -> OMObject | None:
    """One condition that holds if all of these do."""
    given = [parse_expression(each) for each in conditions if each is not None]
    return Application(AND, given) if len(given) > 1 else next(iter(given), None)


def split_columns(text: str) -> Iterator[tuple[str, str]]:
    """The heading and the expression of each column of `name(?S), midpoint := value(?h)`."""
    for tokens, start, end in _between_commas(text):
        if len(tokens) > 2 and tokens[1].text == ":=":
            heading = text[tokens[0].start : tokens[0].end]
            yield heading.strip('"'), text[tokens[1].end : end].strip()
        else:
            yield text[start:end].strip(), text[start:end].strip()


def _between_commas(text: str) -> Iterator[tuple[list["Token"], int, int]]:
    """The tokens and the span of each stretch between commas that are outside all brackets."""
    from omsearch.formats.popcorn.characters import Mistake
    from omsearch.formats.popcorn.lexer import tokenize

    tokens: list[Token] = []
    start = depth = 0
    try:
        for token in tokenize(text, CONDITION_NAMES):
            depth += (token.type in _OPENERS) - (token.type in _CLOSERS)
            if token.type == "COMMA" and not depth:
                yield tokens, start, token.start
                tokens, start = [], token.end
            elif token.type != "$END":
                tokens.append(token)
    except Mistake:
        pass  # Parsing the last column reports it.
    yield tokens, start, len(text)


def _on_unknown_name(name: str, rest: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    is_call = rest.lstrip().startswith("(")
    if similar := get_close_matches(name.lower(), list(known), 1, 0.7):
        advice = f"did you mean `{similar[0]}`?"
    elif is_call:
        advice = "choose " + ", ".join(each for each in known if each != "formula")
    else:
        advice = f'write "{name}" for a text, or `?{name}` for a placeholder of the pattern'
    return f"unknown {'function' if is_call else 'name'} `{name}`: {advice}"
