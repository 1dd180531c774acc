"""The LaTeX that MathJax or KaTeX would typeset in a web page. `formats.xml` reads its MathML."""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import partial
from html import unescape
from itertools import accumulate

from omsearch.documents import Document
from omsearch.formats.latex.macros import Macro, Macros
from omsearch.formats.latex.tokens import tokenize
from omsearch.formats.written import dollars
from omsearch.formats.written.collector import DISPLAYS, Collector, line_finder

_ATTRIBUTES = r"""(?>(?:[^<>"']|"[^"]*+"|'[^']*+')*)"""
_MARKUP = re.compile(
    rf"""<!--.*?(?:-->|\Z)
    | <(?P<skipped>script|style|pre|code|textarea|noscript|title|svg|(?:\w+:)?math)
      (?P<attributes>\s{_ATTRIBUTES})?(?<!/)>(?P<content>.*?)(?:</(?P=skipped)\s*>|\Z)
    | <(?P<tag>/?[A-Za-z][\w:-]*+){_ATTRIBUTES}>
    | \Z""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_DELIMITED = rf"""\$\$(?P<display>(?>(?:[^$\\]|\\.|\$(?!\$))+))\$\$
    | \\\((?P<round>(?>(?:[^\\]|\\[^()])+))\\\)
    | \\\[(?P<square>(?>(?:[^\\]|\\[^\[\]])+))\\\]
    | (?P<environment>\\begin\{{(?P<name>{DISPLAYS})\}}
        (?:(?!\\begin\{{(?P=name)\}}).)*?\\end\{{(?P=name)\}})
    | \\."""
_INLINE = r"| \$(?P<inline>(?>(?:[^$\\]|\\.)+))\$"
# A page has to ask for single dollars, in the settings of MathJax or of KaTeX.
_ASKS_FOR_DOLLARS = re.compile(r"""\[\s*["']\$["']\s*,\s*["']\$["']|left["']?\s*:\s*["']\$["']""")
# The text of such an element needs no delimiters.
_MATH_ELEMENT = re.compile(r"""<(?:span|div)\b.*\bclass=["'](?:math|katex|arithmatex)[ "']""")
_IGNORED_ELEMENT = re.compile(r"(?:tex2|math)jax_ignore")
# A macro in the settings: RR: "\\mathbb{R}", bold: ["{\\bf #1}", 1] or, for KaTeX, "\\RR": "…".
_MACRO_SETTINGS = re.compile(r"""(?i)\bmacros["']?\s*:\s*\{""")
_MACRO = re.compile(
    r"""\s*["']?\\*(?P<name>[A-Za-z]+)["']?\s*:\s*\[?\s*
    (?P<quote>["'])(?P<body>(?>(?:\\.|(?!(?P=quote)).)*))(?P=quote)(?:[^\]:]{0,80}\])?\s*,?""",
    re.VERBOSE,
)
_CDATA = re.compile(r"%?[ ]*(?:<!\[CDATA\[|\]\]>)")
_HEADING = re.compile(r"(?is)<(h[1-6])\b[^<>]*>(.{0,1000}?)</\1")


def read(text: str, source: str) -> Document:
    line_of = line_finder(text)
    collector = Collector(source, line_of, _macros_in_settings(text))
    inline = _INLINE if _ASKS_FOR_DOLLARS.search(text) else ""
    delimited = re.compile(_DELIMITED + inline, re.VERBOSE | re.DOTALL)
    for run, start, is_formula in _runs(text, collector):
        if not (is_formula or "\\" in run or "$" in run):
            continue
        # Entities have changed the offsets, but not the number of lines.
        ends = list(accumulate([len(line) + 1 for line in run.split("\n")]))
        collector.line_of = partial(_line, line_of(start), ends)
        spans = list(_formulas(run, delimited))
        for found in spans:
            collector.add(found[found.lastgroup or 0], found.start(found.lastgroup or 0))
        if is_formula and not spans:
            collector.add(run, 0)
    return collector.document


def _macros_in_settings(text: str) -> Macros:
    macros: Macros = {}
    for settings in _MACRO_SETTINGS.finditer(text):
        at = settings.end()
        while found := _MACRO.match(text, at):
            body, at = re.sub(r"\\(.)", r"\1", found["body"]), found.end()
            count = max(map(int, re.findall("#([1-9])", body)), default=0)
            macros["\\" + found["name"]] = Macro(tuple(tokenize(body)), ("",) * count)
    return macros


def _formulas(run: str, delimited: re.Pattern[str]) -> Iterator[re.Match[str]]:
    at = 0
    while found := delimited.search(run, at):
        at = found.end()
        if found.lastgroup == "inline" and _is_price(found["inline"], run[at : at + 1]):
            at = found.start() + 1
        elif found.lastgroup:
            yield found


def _is_price(content: str, following: str) -> bool:
    """A page that asks for dollars has few others, so only an amount is doubted."""
    return content[0].isdigit() and not dollars.is_formula(content, following)


def _line(first: int, ends: list[int], offset: int) -> int:
    return first + bisect(ends, offset)


def _runs(text: str, collector: Collector) -> Iterator[tuple[str, int, bool]]:
    """The text between tags, where it starts, and whether all of it is a formula."""
    pieces: list[str] = []
    start, done, is_formula, is_ignored = 0, 0, False, False
    for found in _MARKUP.finditer(text):
        pieces.append(unescape(text[done : found.start()]))
        done = found.end()
        if (found["tag"] or "").lower() == "br" or found[0].startswith("<!--"):
            pieces.append(" " + "\n" * found[0].count("\n"))  # A formula goes on past these.
            continue
        if not is_ignored:
            yield "".join(pieces), start, is_formula
        if "math/tex" in (found["attributes"] or ""):
            yield _CDATA.sub("", found["content"]), found.start("content"), True
        elif heading := _HEADING.match(text, found.start()):
            collector.start_section(unescape(re.sub(r"<[^<>]*>|¶", "", heading[2])))
        pieces, start = [], done
        is_formula = _MATH_ELEMENT.match(found[0]) is not None
        is_ignored = bool(found["tag"] and _IGNORED_ELEMENT.search(found[0]))
