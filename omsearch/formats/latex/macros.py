"""An author's own commands: reading their definitions, from `\\newcommand` to `\\let`."""

import re
from collections.abc import Iterator, Mapping, MutableMapping
from functools import cache
from typing import NamedTuple

from omsearch.formats.latex.commands import PRELUDE
from omsearch.formats.latex.tokens import end_of_group, tokenize

BUILT_IN = "\\built-in"  # In a body: the next token has its original meaning, whatever was defined.


class Macro(NamedTuple):
    body: tuple[str, ...]
    delimiters: tuple[str, ...] = ()  # For each parameter, the token that ends it, if any.
    default: tuple[str, ...] | None = None  # Of the first parameter, if that is optional.
    opening: str = ""  # The token before the first parameter, as in \def\f(#1).


Macros = MutableMapping[str, Macro]

DEFINITION = (
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|[gex]?def|let"
    r"|Declare(?:MathOperator|RobustCommand|PairedDelimiter)|(?:Ren|N)ewDocumentCommand)(?![A-Za-z])"
)
_DEFINITION = re.compile(rf"({DEFINITION})|\\.|%[^\n]*", re.DOTALL)
_BLANK = r"(?>(?:\s|%[^\n]*+)*)"
_COMMAND = r"\\(?:[A-Za-z@]++|.)"
_NAME = re.compile(rf"\*?{_BLANK}(?:\{{\s*({_COMMAND}|[A-Za-z*]++)\s*\}}|({_COMMAND}))")
_OPTIONS = re.compile(rf"{_BLANK}(?:\[\s*([0-9])\s*\]{_BLANK}(?:\[([^\]\n]*+)\])?)?")
_PARAMETERS = re.compile(r"[^{}\n]{0,80}+")
# Definitions that compute or draw are passed over: the command is better off as a mere name.
_PROGRAMMING = re.compile(
    r"\\(?:[A-Za-z]*@|if(?!f(?![a-z]))|expandafter|csname|futurelet|mathchoice|mathpalette|mathchar"
    r"|setbox|ooalign|[gex]?def(?![A-Za-z])|(?:re)?newcommand)"
)
_FIXED = frozenset(["\\begin", "\\end", "\\left", "\\right", "\\label", "\\\\", "\\[", "\\]"])
_ARGUMENT = re.compile(rf"{_BLANK}=?\s*({_COMMAND}|.|\Z)", re.DOTALL)


def define(text: str, start: int, macros: Macros) -> int:
    """Note the definition that starts here, and return where it ends."""
    keyword = re.compile(DEFINITION).match(text, start)
    assert keyword is not None
    named = _NAME.match(text, keyword.end())
    if not named:
        return keyword.end()
    kind, name, at = keyword[0][1:], named[1] or named[2], named.end()
    if kind == "let":
        tokens, at = _argument(text, at)
        if name in _FIXED or len(tokens) != 1:
            return at
        [original] = tokens
        macros[name] = (
            macros.get(original) or prelude().get(original) or Macro((BUILT_IN, original))
        )
        return at
    macro, at = _parameters(kind, text, at)
    body, at = _argument(text, at)
    if kind == "DeclareMathOperator":
        body = ("\\operatorname", "{", *body, "}")
    elif kind == "DeclarePairedDelimiter":
        closing, at = _argument(text, at)
        macro, body = Macro((), ("",)), ("\\left", *body, "#1", "\\right", *closing)
    elif kind.endswith("environment"):
        closing, at = _argument(text, at)
        macros[f"\\end{{{name}}}"], name = Macro(closing), f"\\begin{{{name}}}"
    if body[:1] == ("\\ifmmode",) and "\\else" in body:
        body = body[1 : body.index("\\else")]
    is_program = _PROGRAMMING.search("".join(body))
    if not is_program and name not in _FIXED and (kind != "providecommand" or name not in macros):
        macros[name] = macro._replace(body=body)
    return at


def _parameters(kind: str, text: str, at: int) -> tuple[Macro, int]:
    if kind.endswith("def"):
        found = _PARAMETERS.match(text, at)
        assert found is not None
        before, *delimiters = re.split(r"#[1-9]", found[0])
        opening, *ends = [(tokenize(part.strip()) or [""])[0] for part in (before, *delimiters)]
        return Macro((), tuple(ends), None, opening), found.end()
    if kind.endswith("DocumentCommand"):
        signature, at = _argument(text, at)
        optional = re.match(r"\s*(?:o|O\{(.*?)\})", "".join(signature))
        default = tuple(tokenize(optional[1] or "")) if optional else None
        count = "".join(signature)[optional.end() if optional else 0 :].count("m") + bool(optional)
        return Macro((), ("",) * count, default), at
    found = _OPTIONS.match(text, at)
    assert found is not None
    default = None if found[2] is None else tuple(tokenize(found[2]))
    return Macro((), ("",) * int(found[1] or 0), default), found.end()


def _argument(text: str, at: int) -> tuple[tuple[str, ...], int]:
    found = _ARGUMENT.match(text, at)
    assert found is not None
    if found[1] != "{":
        return tuple(tokenize(found[1])), found.end()
    end = end_of_group(text, found.start(1))
    return tuple(tokenize(text[found.end() : end - 1])), end


def without_definitions(text: str, macros: Macros) -> str:
    """Note the definitions in a text, and put blanks in their place."""
    pieces, done, at = [], 0, 0
    while found := _DEFINITION.search(text, at):
        at = found.end()
        if found[1]:
            at = define(text, found.start(), macros)
            pieces += [text[done : found.start()], " " * (at - found.start())]
            done = at
    return "".join([*pieces, text[done:]])


@cache
def prelude() -> Mapping[str, Macro]:
    """The commands that are built in, but are defined by others."""
    macros: Macros = {}
    for line in PRELUDE.strip().splitlines():
        names, _, body = line.partition(" = ")
        for name in names.split():
            name, _, count = name.partition("#")
            macros[name] = Macro(tuple(tokenize(body)), ("",) * int(count or 0))
    return macros


def calls_itself(name: str, macros: Mapping[str, Macro]) -> bool:
    seen, pending = set(), [name]
    while pending:
        for called in _calls(macros[pending.pop()]):
            if called == name:
                return True
            if called in macros and called not in seen:
                seen.add(called)
                pending.append(called)
    return False


def _calls(macro: Macro) -> Iterator[str]:
    for before, token in zip(("", *macro.body), macro.body, strict=False):
        if before != BUILT_IN:
            yield token
