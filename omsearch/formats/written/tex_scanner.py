"""Going through a LaTeX document for its formulas, definitions, sections and inputs."""

import re
from collections.abc import Generator, Iterator
from typing import Literal, NamedTuple

from omsearch.formats.latex import commands
from omsearch.formats.latex.macros import DEFINITION, Macro, Macros, define
from omsearch.formats.latex.tokens import end_of_group
from omsearch.formats.written import shorthands
from omsearch.formats.written.collector import DISPLAYS

_VERBATIM = r"(?:[Vv]erbatim|BVerbatim|lstlisting|minted|comment|alltt|filecontents|asy|\w+code)\*?"
_ITEM = re.compile(
    rf"""(?=[\\%$]|\{{\$\}})(?:
      (?P<skipped>%.*|\{{\$\}}
        | \\(?:verb\*?|lstinline(?:\[[^\]\n]{{0,300}}+\])?|mintinline\{{\w*\}})
          (?:\{{[^}}\n]*+|(?P<quote>[^A-Za-z\s])(?>(?:(?!(?P=quote)).)*).?)
        | \\(?:url|href|path)\{{[^}}\n]*+
        | \\begin\s*\{{(?P<verbatim>{_VERBATIM})\}}(?s:.*?)(?:\\end\s*\{{(?P=verbatim)\}}|\Z)
        | (?<=\()\$\s*\([^$\n]{{0,300}}+(?<=\))\$(?=\))  # TikZ's sum of points: ($(a) + (b)$)
        | ^\\(?:end\{{document\}}|endinput\b)(?s:.*))
    | (?P<false>\\if(?:false\b|[ ]?0(?=\s)))
    | (?P<numcases>\\begin\{{(?:sub)?numcases\}})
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
_CLOSINGS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_WITH_SETTINGS = re.compile("alignat|IEEE|empheq")  # These environments take an argument.
_SETTINGS = re.compile(r"\s*(?:\[[^\]]{0,300}+\]\s*)?\{[^{}]*\}")
_CONDITIONAL = re.compile(r"%.*|\\(?:(?P<inner>if(?!f\b|thenelse)[a-z@]*)|fi|else)(?![A-Za-z])|\\.")
_WRAPPER = Macro(("$", "#1", "$"), ("",))  # What \ensuremath is in text.
_LONGEST_TITLE = 300


class Landmark(NamedTuple):
    kind: Literal["formula", "unclosed", "section", "input", "body"]
    text: str
    start: int = 0


def scan(text: str, macros: Macros) -> Iterator[Landmark]:
    """What a document holds, in order. Its definitions go into `macros` as they come."""
    at = 0
    while found := _ITEM.search(text, at):
        at, kind = found.end(), found.lastgroup
        if kind == "definition":
            at = define(text, found.start(), macros)
        elif kind == "section":
            rest = text[at : at + _LONGEST_TITLE]
            yield Landmark("section", rest[1 : end_of_group(rest, 0) - 1])
        elif kind == "body":
            yield Landmark("body", "")
        elif kind == "false":
            at = _end_of_false_branch(text, at)
        elif kind == "opening":
            at = yield from _formula(text, at, "".join(found[0].split()), macros)
        elif kind == "numcases":  # It is a display and its content in one.
            at = yield from _formula(text, found.start(), found[0], macros)
        elif kind == "command":
            if macro := _WRAPPER if found[0] == "\\ensuremath" else macros.get(found[0]):
                at = yield from _macro_in_text(found, macro, macros)
        elif kind != "skipped":
            yield from [Landmark("input", name) for name in _file_names(found)]


def _file_names(found: re.Match[str]) -> list[str]:
    if found["packages"] is not None:
        return [f"{name.strip()}.sty" for name in found["packages"].split(",")]
    if found["class"] is not None:
        return [f"{found['class'].strip()}.cls"]
    name = found["input"] or found["bare_input"] or (found["imported"] or "").replace("}{", "/")
    return [name.strip()]


def _end_of_false_branch(text: str, at: int) -> int:
    depth = 0
    for found in _CONDITIONAL.finditer(text, at):
        if not depth and found[0] in ("\\fi", "\\else"):
            return found.end()
        depth += bool(found["inner"]) - (found[0] == "\\fi")
    return len(text)


def _macro_in_text(
    name: re.Match[str], macro: Macro, macros: Macros
) -> Generator[Landmark, None, int]:
    """Yield the formula that a macro makes or opens, if any, and return where the text goes on."""
    text, opening = name.string, shorthands.opening_of(macro)
    is_formula = shorthands.is_formula(macro)
    if not (is_formula or opening):
        return name.end()
    last, end = shorthands.arguments(text, name.end(), macro)
    if not is_formula:
        return (yield from _formula(text, end, opening, macros))
    span = last if shorthands.only_wraps(macro) else slice(name.start(), end)
    yield Landmark("formula", text[span], span.start)
    return end


def _formula(text: str, start: int, opening: str, macros: Macros) -> Generator[Landmark, None, int]:
    """Yield the formula that starts here, and return where the text goes on."""
    closing = _CLOSINGS.get(opening) or opening.replace("\\begin", "\\end")
    if _WITH_SETTINGS.search(opening) and (settings := _SETTINGS.match(text, start)):
        start = settings.end()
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
        meant = shorthands.closing_of(macros[token]) if token in macros else token.replace(" ", "")
        if meant == closing or (token == "$" and text.startswith(closing, found.start())):
            yield Landmark("formula", text[start : found.start()], start)
            return found.start() + len(closing if token == "$" else token)
    yield Landmark("unclosed", f"this {opening} is not closed by {closing} in its paragraph", start)
    yield Landmark("formula", text[start:end], start)
    return end
