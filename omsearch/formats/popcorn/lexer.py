"""Text to tokens.

Tokens are found in the folded text, where a pasted `−` is `-`, and their contents are cut from the
original. Whatever is no token of POPCORN becomes a STRAY one, which the grammar never accepts.
"""

import binascii
import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple
from unicodedata import normalize

from omsearch.formats.popcorn.characters import WORD, Mistake, escape, fold, unescape
from omsearch.formats.popcorn.names import SHORT_NAMES, has_short_name
from omsearch.formats.popcorn.notation import (
    COMBINATORS,
    INFIX,
    KEYWORDS,
    PREFIX,
    WILDCARDS,
)
from omsearch.numerals import parse_integer
from omsearch.objects import (
    Attribution,
    Bytes,
    Float,
    Foreign,
    Integer,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)
from omsearch.pattern_symbols import ANY_RUN, BIND, CONDITION_NAMES, WHERE


class Token(NamedTuple):
    type: str  # A terminal of the grammar.
    text: str  # A sign is in its usual spelling.
    start: int
    end: int
    object: OMObject | None = None


PUNCTUATION = {
    ",": "COMMA",
    "(": "LPAR",
    ")": "RPAR",
    "[": "LSQB",
    "]": "RSQB",
    "{": "LBRACE",
    "}": "RBRACE",
    "!": "BANG",
    "->": "ARROW",
} | {word: word.upper() for word in KEYWORDS if word not in INFIX | PREFIX}
OPERAND_ENDS = {"ATOM", "RPAR", "RSQB", "RBRACE", "ENDIF", "ENDWHILE"}

_SYNONYMS = {"<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "→": "->", "…": "..."}
_SYNONYMS |= {"⇒": "==>", "⇔": "<=>", "∧": "and", "∨": "or", "¬": "not"}
_MISSPELLINGS = ["**", "==", "=>", "&&", "||", "/*", "$'", "?'"]  # Kept whole, to be explained.
_CONSTANTS: dict[str, OMObject] = {
    **SHORT_NAMES,
    **WILDCARDS,
    "INF": Float(math.inf),
    "NAN": Float(math.nan),
}


def _quoted(opening: str, closing: str) -> str:
    return rf"{opening}[^{closing}\\]*(?:\\.[^{closing}\\]*)*[{closing}]"


_QUOTED_NAME = _quoted("'", "'") + "|" + _quoted("‘", "‘'")
_STRING = _quoted('"', '"') + "|" + _quoted("“", '“"')
IRI = r"<[^\s<>]*>"
_SIGNS = {*INFIX, *PUNCTUATION, *WILDCARDS, *COMBINATORS, *_SYNONYMS, *_MISSPELLINGS}
_LONG_SIGNS = sorted((s for s in _SIGNS if len(s) > 1 and s not in KEYWORDS), key=len)[::-1]

BLANK = r"(?:\s+|/\*.*?\*/)*"
_TOKEN = re.compile(
    rf"""{BLANK}(?:
      (?P<sigil_and_name> (?P<sigil>\$|\?\??|\#) (?P<label>\w+|{_QUOTED_NAME}) )
    | (?P<symbol> (?P<cd>[0-9]*{WORD}|{_QUOTED_NAME}) [:.] (?P<name>{WORD}|{_QUOTED_NAME}) )
    | (?P<hexadecimal> 0[xX][0-9a-fA-F]+ )
    | (?P<float> [0-9]*\.[0-9]+ (?:[eE][-+]?[0-9]+)? | [0-9]+[eE][-+]?[0-9]+ )
    | (?P<integer> [0-9]+ )
    | (?P<string> {_STRING} )
    | (?P<bytes> %[\sA-Za-z0-9+/=]*% )
    | (?P<foreign> (?P<encoding>{_QUOTED_NAME})? (?P<content>{_quoted("`", "`")}) )
    | (?P<reference> \#(?P<href>{IRI}) )
    | (?P<sign> \w+ | {"|".join(map(re.escape, _LONG_SIGNS))} | . )
    | (?P<end> )
    )""",
    re.VERBOSE | re.DOTALL,
)

# These are seldom needed, so they are compiled on first use.
_HYPHENATED = rf"(?:-{WORD}\b(?![:.][\w']))+"
_NO_ARGUMENTS = r"\s*\(\s*\)"
_END_OF_ITEM = r"\s*(?:[,)\]}]|\Z)"


def tokenize(text: str, names: Mapping[str, OMObject] = {}) -> Iterator[Token]:
    """The tokens of the text. The last has the type `$END`. `names` are further short names."""
    lexer = _Lexer(text, names)
    token = Token("", "", 0, 0)
    while token.type != "$END":
        token = lexer.token_after(token)
        if token.object == WHERE:  # A condition follows the pattern.
            lexer.names = CONDITION_NAMES
        yield token


class _Lexer:
    def __init__(self, text: str, names: Mapping[str, OMObject]) -> None:
        self.text = text
        self.names = names
        self.folded = fold(text)

    def token_after(self, previous: Token) -> Token:
        found = _TOKEN.match(self.folded, previous.end)
        assert found  # One of the last two alternatives always matches.
        kind = str(found.lastgroup)
        start, end = found.span(kind)
        if kind == "end":
            return Token("$END", "", previous.end, previous.end)
        if kind == "sign":
            return self.sign(previous, start, end)
        if kind == "symbol":
            return self.symbol(found)
        return self.atom(start, end, _LITERALS[kind](self, found))

    def atom(self, start: int, end: int, obj: OMObject) -> Token:
        return Token("ATOM", self.text[start:end], start, end, obj)

    def sign(self, previous: Token, start: int, end: int) -> Token:
        """A word or a sign. Some mean one thing after an operand and another in place of one."""
        sign = self.folded[start:end]
        if sign.isidentifier():
            sign = normalize("NFKC", sign)  # Takes apart the ligature in a pasted `diﬀ`.
        sign = _SYNONYMS.get(sign, sign)
        if sign in PUNCTUATION:
            return Token(PUNCTUATION[sign], sign, start, end)
        if sign in INFIX and previous.type in OPERAND_ENDS:
            return Token("INFIX", sign, start, end)
        if sign in PREFIX and not (sign == "not" and self.stands_alone(previous, end)):
            return Token("PREFIX", sign, start, end)
        if sign in _CONSTANTS:
            return Token("ATOM", sign, start, end, _CONSTANTS[sign])
        if sign in self.names:
            return Token("ATOM", sign, start, end, self.names[sign])
        if sign in COMBINATORS:
            return Token("COMBINATOR", sign, start, end, COMBINATORS[sign])
        if iri := re.compile(IRI).match(self.folded, start):
            return self.atom(start, iri.end(), Symbol(self.content(*iri.span())))
        return Token("STRAY", sign, start, end)

    def stands_alone(self, previous: Token, end: int) -> bool:
        """Whether the `not` that ends here is the symbol: in `not()`, or all by itself."""
        if re.compile(_NO_ARGUMENTS).match(self.folded, end):
            return True
        alone = previous.type not in ("INFIX", "PREFIX")
        return alone and bool(re.compile(_END_OF_ITEM).match(self.folded, end))

    def symbol(self, found: re.Match[str]) -> Token:
        """`linalg5:skew-symmetric` is one name, and `nums1:pi-e` is a difference."""
        cd, name = self.name(found, "cd", "NFKC"), self.name(found, "name", "NFKC")
        start, end = found.span("symbol")
        symbol = Symbol.of(cd, name)
        may_go_on = self.text.startswith("-", end) and found["name"][0] not in "'‘"
        rest = may_go_on and re.compile(_HYPHENATED).match(self.folded, end)
        if not rest or has_short_name(symbol):
            return self.atom(start, end, symbol)
        words = self.text[end : rest.end()]
        if all(word in _CONSTANTS for word in words[1:].split("-")):
            reason = (
                f"expected quotes for a name with a hyphen, `{escape(cd)}:'{name}{words}'`, "
                "or spaces around a minus sign"
            )
            raise Mistake(reason, start, rest.end())
        return self.atom(start, rest.end(), Symbol.of(cd, name + normalize("NFKC", words)))

    def content(self, start: int, end: int) -> str:
        """What stands between the quotes at either end."""
        return unescape(self.text[start + 1 : end - 1], start + 1)

    def name(self, found: re.Match[str], group: str, form: Literal["NFC", "NFKC"] = "NFC") -> str:
        start, end = found.span(group)
        if self.folded[start] in "'‘":
            return self.content(start, end)
        return normalize(form, self.text[start:end])


def _named(lexer: _Lexer, found: re.Match[str]) -> OMObject:
    name = lexer.name(found, "label")
    match found["sigil"]:
        case "$":
            return Variable(name)
        case "?":
            return Attribution(Variable(name), [(BIND, Integer(1))])
        case "??":
            return Attribution(ANY_RUN, [(BIND, String(name))])
        case _:
            return Reference("#" + name)


def _float(lexer: _Lexer, found: re.Match[str]) -> Float:
    value = float(found["float"])
    if math.isinf(value):
        raise Mistake("expected a float of at most 1.79e308, or `INF`", *found.span("float"))
    return Float(value)


def _bytes(lexer: _Lexer, found: re.Match[str]) -> Bytes:
    try:
        return Bytes(binascii.a2b_base64("".join(found["bytes"][1:-1].split()), strict_mode=True))
    except binascii.Error:
        raise Mistake("expected bytes in base64, as in `%aGk=%`", *found.span("bytes")) from None


def _foreign(lexer: _Lexer, found: re.Match[str]) -> Foreign:
    encoding = lexer.name(found, "encoding") if found["encoding"] else ""
    return Foreign(lexer.content(*found.span("content")), encoding)


_LITERALS: dict[str, Callable[[_Lexer, re.Match[str]], OMObject]] = {
    "sigil_and_name": _named,
    "hexadecimal": lambda lexer, found: Integer(int(found["hexadecimal"], 16)),
    "float": _float,
    "integer": lambda lexer, found: Integer(parse_integer(found["integer"])),
    "string": lambda lexer, found: String(lexer.content(*found.span("string"))),
    "bytes": _bytes,
    "foreign": _foreign,
    "reference": lambda lexer, found: Reference(lexer.content(*found.span("href"))),
}
