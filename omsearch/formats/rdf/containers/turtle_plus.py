"""Reading Turtle+, by expanding its two abbreviations into Turtle. Lines keep their numbers.

    f(a, b)         [ a f ; rdf:_1 a ; rdf:_2 b ]
    s is [ p o ]    s p o

Everything else, mistakes included, is left to the Turtle parser.
"""

import re
from dataclasses import dataclass

from omsearch.formats.rdf.containers.terms import ARITY, MEMBER

_IRI = r"<[^<>\s]*+>"
_WORD = r"""(?>(?:\\.|[^\s()\[\]<>,;"'#\\])+)"""
_STRINGS = [rf"{q * 3}(?:\\.|[^\\])*?{q * 3}|{q}(?>(?:\\.|[^\\{q}\n])*){q}" for q in "\"'"]
_TOKEN = re.compile(
    rf"""(?P<blank> \s++ | \#[^\n]*+ )
    | (?P<sign> \.(?!\d) )
    | (?P<term> {_IRI} | (?:{"|".join(_STRINGS)}) (?:\^\^{_IRI}|(?=[@^]){_WORD})? | {_WORD} )
    | .""",
    re.VERBOSE | re.DOTALL,
)


@dataclass
class _Bracket:
    start: int  # The number of the token at which its term begins.
    members: int = 0  # So far, if it holds the arguments of a function.


def expand(text: str) -> str:
    tokens: list[str] = []
    brackets: list[_Bracket] = []
    operator: int | None = None  # Where the term begins that has just ended.
    follows_is: set[int] = set()
    previous = ""
    for found in _TOKEN.finditer(text):
        token, at, ended = found[0], len(tokens), None
        if previous == "is" and not found["blank"]:
            follows_is.add(at)
        if token == "(" and operator is not None:
            tokens[operator] = "[ a " + tokens[operator]
            brackets.append(_Bracket(operator, members=1))
            token = f" ; <{MEMBER}1> "
        elif token in ("(", "["):
            brackets.append(_Bracket(at))
        elif token == "," and brackets and brackets[-1].members:
            brackets[-1].members += 1
            token = f" ; <{MEMBER}{brackets[-1].members}> "
        elif token in (")", "]") and brackets:
            bracket = brackets.pop()
            if token == ")" and bracket.members:
                token = " ]" if previous != "(" else _without_members(tokens)
            if token.endswith("]"):
                ended = bracket.start
                if ended in follows_is and not text.startswith("(", found.end()):
                    tokens[ended], token = tokens[ended][1:], token[:-1]
        elif token == "is":
            token = ""
        elif found["term"] and token != "a":
            ended = at
        tokens.append(token)
        operator, previous = ended, previous if found["blank"] else found[0]
    return "".join(tokens)


def _without_members(tokens: list[str]) -> str:
    """End `f()`, taking back the rdf:_1 that its opening bracket became."""
    at = len(tokens) - 1
    while tokens[at] != f" ; <{MEMBER}1> ":
        at -= 1
    tokens[at] = ""
    return f" ; <{ARITY}> 0 ]"
