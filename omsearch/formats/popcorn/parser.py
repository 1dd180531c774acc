"""Text to an object: lexer.py finds the tokens, lark the rules, and builder.py the objects."""

from collections.abc import Mapping
from typing import Any

from lark import UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from omsearch.errors import ParseError
from omsearch.formats.popcorn.characters import Mistake
from omsearch.formats.popcorn.lexer import Token, tokenize
from omsearch.formats.popcorn.precedence import Phrase
from omsearch.formats.popcorn.tables import lalr_parser
from omsearch.limits import check_written_parts
from omsearch.objects import OMObject


def parse(text: str) -> OMObject:
    return parse_phrase(text).object


def parse_phrase(text: str, names: Mapping[str, OMObject] = {}) -> Phrase:
    """The object, and where in the text each of its parts stands. `names` are more short names."""
    try:
        text.encode()
        return _parse(text, names)
    except Mistake as mistake:
        reason, start, end = mistake.args
    except UnicodeEncodeError as error:  # What Python makes of bad bytes on a command line.
        reason, start, end = "expected a character: this text is not UTF-8", error.start, error.end
    raise ParseError(reason, text, start, end)


def _parse(text: str, names: Mapping[str, OMObject]) -> Phrase:
    parser = lalr_parser().parse_interactive("")
    accepted: list[Token] = []
    atoms = 0
    for token in tokenize(text, names):
        if token.type == "ATOM":
            check_written_parts(atoms := atoms + 1)
        try:
            phrase: Phrase = _feed(parser, token)
        except UnexpectedToken:
            raise _refusal(accepted, token) from None
        accepted.append(token)
    check_written_parts(phrase.object.size)
    return phrase


def _feed(parser: InteractiveParser, token: Any) -> Any:
    return parser.feed_token(token)  # lark looks at nothing but the token's `type`.


def _refusal(accepted: list[Token], refused: Token) -> Mistake:
    from omsearch.formats.popcorn.diagnosis import explain  # Only errors need it.

    # A parser that failed no longer knows all the tokens that it would accept, so ask a new one.
    parser = lalr_parser().parse_interactive("")
    for token in accepted:
        _feed(parser, token)
    expected = parser.accepts()  # type: ignore[no-untyped-call]
    return Mistake(explain(accepted, refused, expected), refused.start, refused.end)
