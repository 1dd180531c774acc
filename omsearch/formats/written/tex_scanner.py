"""Going through a LaTeX document for its formulas, definitions, sections and inputs."""

import re
from collections.abc import Generator, Iterator
from typing import Literal, NamedTuple

from omsearch.formats.latex import commands
from omsearch.formats.latex.macros import DEFINITION, Macro, Macros, define
from omsearch.formats.latex.tokens import end_of_group
from omsearch.formats.written.collector import DISPLAYS

_VERBATIM = r"(?:[Vv]erbatim|BVerbatim|lstlisting|minted|comment|alltt|filecontents|asy|\w+code)\*?"
_ITEM = re.compile(
    rf"""(?=[\\%$]|\{{\$\}})(?:
      (?P<skipped>%.*|\{{\$\}}
        | \\(?:verb\*?|lstinline(?:\[[^\]\n]{{0,300}}+\])?|mintinline\{{\w*\}})
          (?:\{{[^}}\n]*+|(?P<quote>[^A-Za-z\s])(?:(?!(?P=quote)).)*+.?)
        | \\(?:url|href|path)\{{[^}}\n]*+
        | \\begin\s*\{{(?P<verbatim>{_VERBATIM})\}}(?s:.*?)(?:\\end\s*\{{(?P=verbatim)\}}|\Z)
        | \\iffalse\b(?s:.*?)(?:\\fi\b|\\else\b|\Z)
        | ^\\end\{{document\}}(?s:.*))
    | (?P<opening>\$\$?|\\[(\[]|\\begin\s*\{{{DISPLAYS}\}})
    | (?P<definition>{DEFINITION})
    | (?P<section>\\(?:part|chapter|(?:sub)*section)\*?\s*(?:\[[^\]\n]{{0,300}}+\]\s*)?(?=\{{))
    | \\(?:input|include|subfile)(?:\s*\{{(?P<input>[^{{}}\n]*+)\}}|[ ](?P<bare_input>[\w./-]++))
    | \\(?:sub)?import\*?\{{(?P<imported>[^{{}}\n]*+\}}\{{[^{{}}\n]*+)\}}
    | \\(?:usepackage|RequirePackage)\s*(?:\[[^\]\\]*+\]\s*)?\{{(?P<packages>[^{{}}]*+)\}}
    | \\documentclass\s*(?:\[[^\]\\]*+\]\s*)?\{{(?P<class>[^{{}}]*+)\}}
    | (?P<body>\\begin\s*\{{document\}})
    | (?P<command>\\begin\{{[A-Za-z*]++\}}|\\[A-Za-z]++|\\.))""",
    re.VERBOSE | re.MULTILINE,
)
_IN_FORMULA = re.compile(r"\\end\s*\{[^{}]*+\}|\\[A-Za-z]++|\\.|%.*\n?|[{}$]|\n[ \t]*+(?=\n)")
_OPENING = re.compile(rf"\$\$|\\\[|\\begin\{{{DISPLAYS}\}}")
_CLOSING = re.compile(rf"\$\$|\\\]|\\end\{{{DISPLAYS}\}}")
_CLOSINGS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_ARGUMENT = re.compile(r"\s*(?:\[[^\]\n]{0,300}+\]\s*)?(?:(\{)|\\[A-Za-z]+|\S)")
_COLUMNS = re.compile(r"\s*\{[^{}]*\}")
_LONGEST_TITLE = 300


class Finding(NamedTuple):
    kind: Literal["formula", "unclosed", "section", "input", "body"]
    text: str
    start: int = 0


def scan(text: str, macros: Macros) -> Iterator[Finding]:
    """What a document holds, in order. Its definitions go into `macros` as they come."""
    at = 0
    while found := _ITEM.search(text, at):
        at, kind = found.end(), found.lastgroup
        if kind == "definition":
            at = define(text, found.start(), macros)
        elif kind == "section":
            rest = text[at : at + _LONGEST_TITLE]
            yield Finding("section", rest[1 : end_of_group(rest, 0) - 1])
        elif kind == "body":
            yield Finding("body", "")
        elif kind in ("opening", "command"):
            opening = found[0]
            if kind == "command" and (macro := macros.get(opening)):
                if _is_formula(macro):
                    at = _end_of_arguments(text, at, len(macro.delimiters))
                    yield Finding("formula", text[found.start() : at], found.start())
                    continue
                opening = _stands_for(macro, _OPENING)
            if opening and opening != found["command"]:
                at = yield from _formula(text, at, "".join(opening.split()), macros)
        elif kind != "skipped":
            yield from [Finding("input", name) for name in _file_names(found)]


def _file_names(found: re.Match[str]) -> list[str]:
    if found["packages"] is not None:
        return [f"{name.strip()}.sty" for name in found["packages"].split(",")]
    if found["class"] is not None:
        return [f"{found['class'].strip()}.cls"]
    name = found["input"] or found["bare_input"] or (found["imported"] or "").replace("}{", "/")
    return [name.strip()]


def _is_formula(macro: Macro) -> bool:
    """Whether a macro that is used in text makes a formula, as `\\ensuremath{#1^2}` does."""
    body = [token for token in macro.body if not token.isspace()]
    return len(body) > 2 and (body[0] == "\\ensuremath" or body[0] == body[-1] == "$")


def _stands_for(macro: Macro, delimiter: re.Pattern[str]) -> str:
    """The delimiter that a macro abbreviates, as `\\beq` may `\\begin{equation}`, if any."""
    body = "".join(macro.body[:40]).strip()
    return body if delimiter.fullmatch(body) else ""


def _end_of_arguments(text: str, at: int, count: int) -> int:
    for _ in range(count):
        if found := _ARGUMENT.match(text, at):
            at = end_of_group(text, found.start(1)) if found[1] else found.end()
    return at


def _formula(text: str, start: int, opening: str, macros: Macros) -> Generator[Finding, None, int]:
    """Yield the formula that starts here, and return where the text goes on."""
    closing = _CLOSINGS.get(opening) or opening.replace("\\begin", "\\end")
    if ("alignat" in opening or "IEEE" in opening) and (columns := _COLUMNS.match(text, start)):
        start = columns.end()
    depth, has_text, end = 0, False, len(text)
    for found in _IN_FORMULA.finditer(text, start):
        token = found[0]
        if token[0] == "\n":  # As in TeX, no formula goes on past its paragraph.
            end = found.start()
            break
        depth += (token == "{") - (token == "}")
        has_text = has_text or token in commands.TEXTS or token in macros or token == "\\parbox"
        if token == "$" and depth > 0 and has_text:
            continue  # A formula within text within this one.
        meant = _stands_for(macros[token], _CLOSING) if token in macros else token.replace(" ", "")
        if meant == closing or (token == "$" and text.startswith(closing, found.start())):
            yield Finding("formula", text[start : found.start()], start)
            return found.start() + len(closing if token == "$" else token)
    yield Finding("unclosed", f"this {opening} is not closed by {closing} in its paragraph", start)
    yield Finding("formula", text[start:end], start)
    return end
