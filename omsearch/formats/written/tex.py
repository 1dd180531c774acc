"""LaTeX documents, and files of bare formulas such as `convert --to latex` writes."""

import os
import re

from omsearch.documents import Document
from omsearch.errors import ReadWarning
from omsearch.formats.folders import STDIN, SourceFile
from omsearch.formats.latex.parser import is_known
from omsearch.formats.layout import symbols
from omsearch.formats.written.collector import Collector, line_finder
from omsearch.formats.written.projects import project_of
from omsearch.formats.written.tex_scanner import scan
from omsearch.objects import String

_TEXT_MODE = re.compile(
    r"%.*|\\(?:text|(?:math|operatorname|begin|end)[a-z]*)\{(?>(?:[^{}\n]|\{[^{}\n]*\})*)\}(?:\{c+\})?"
    r"|(?P<text>\\[(\[]|\$|[A-Za-z]{4}|[A-Za-z]{2} [A-Za-z]{2})|(?P<command>\\[A-Za-z]+)|\\."
)
_MATHEMATICS = re.compile(r"[-+=<>^_\\]")
_DISPLAY = re.compile(r"\\begin\{(?![a-zA-Z]?matrix|cases|array)")
# What only a document has: a preamble, or a display that is opened or closed on a line of its own.
_DOCUMENT = re.compile(
    r"(?m)\\(?:documentclass|section|input)\b|^[ \t]*\$\$|\$\$?[ \t]*$|(?<!\\)\\[\[\]]"
    rf"|{_DISPLAY.pattern}(?!.{{0,2000}}\\end\{{)"
)
_IN_TITLE = re.compile(r"\\label\{[^{}]*\}|(\$[^$]*\$)|\\[A-Za-z]+(?=\{)|[{}]")


def read(text: str, source: str, file: SourceFile | None = None) -> Document:
    is_on_disk = file is not None and file.path != STDIN and os.path.isfile(file.path)
    project = project_of(file, text) if file and is_on_disk else None
    collector = Collector(source, line_finder(text), project.preamble.macros if project else {})
    if is_bare := _is_bare(text):
        _read_lines(text, collector)
    else:
        for kind, found, start in scan(text, collector.macros):
            if kind == "formula":
                collector.add(found, start)
            elif kind == "unclosed":
                collector.warn(found, start)
            elif kind == "section":
                collector.start_section(_IN_TITLE.sub(lambda kept: kept[1] or "", found))
            elif kind == "input" and project and file:
                project.follow(found, os.path.realpath(file.path))
    if project and file:
        own = os.path.realpath(file.path)
        collector.document.dependencies = [p for p in project.preamble.consulted if p != own]
        if project.is_cut_off and not is_bare:
            _warn_of_unknown_commands(collector.document)
    return collector.document


def _warn_of_unknown_commands(document: Document) -> None:
    unknown: dict[str, int | None] = {}
    for formula in document.formulas:
        for part in formula.object.parts():
            match part.children:
                case [symbols.COMMAND, String(name), *_]:
                    unknown.setdefault(f"\\{name}", formula.line)
    if unknown:
        names = ", ".join(list(unknown)[:3]) + (", …" if len(unknown) > 3 else "")
        reason = f"no definition of {names} is in this folder: search the whole project's folder"
        document.problems.append(ReadWarning(reason, document.source, next(iter(unknown.values()))))


def _is_bare(text: str) -> bool:
    """Whether a text is in math mode from the start: nearly no line has prose, `$` or the like."""
    if _DOCUMENT.search(text):
        return False
    lines = [line for line in text.split("\n") if line.strip() and line.lstrip()[0] != "%"]
    in_text_mode = sum(map(_is_in_text_mode, lines))
    return in_text_mode * 10 <= len(lines) and any(map(_MATHEMATICS.search, lines))


def _is_in_text_mode(line: str) -> bool:
    return _DISPLAY.search(line) is not None or any(
        found["text"] or (found["command"] and not is_known(found["command"]))
        for found in _TEXT_MODE.finditer(line)
    )


def _read_lines(text: str, collector: Collector) -> None:
    """A formula to a line, which goes on while a brace or an environment is open."""
    start, depth = 0, 0
    for found in re.finditer(r"\\begin\b|\\end\b|\\.|%.*|[{}\n]|\Z", text):
        depth += (found[0] in ("{", "\\begin")) - (found[0] in ("}", "\\end"))
        if not found[0] or (found[0] == "\n" and depth <= 0):
            collector.add(text[start : found.start()], start)
            start, depth = found.end(), 0
