"""The LaTeX that MathJax or KaTeX would typeset in a web page. `formats.xml` reads its MathML."""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import partial
from html import unescape
from itertools import accumulate

from omsearch.documents import Document
from omsearch.formats.written.collector import DISPLAYS, Collector, line_finder

_ATTRIBUTES = r"""(?:[^<>"']|"[^"]*+"|'[^']*+')*+"""
_MARKUP = re.compile(
    rf"""<!--.*?(?:-->|\Z)
    | <(?P<skipped>script|style|pre|code|textarea|noscript|title|svg|(?:\w+:)?math)
      (?P<attributes>\s{_ATTRIBUTES})?(?<!/)>(?P<content>.*?)(?:</(?P=skipped)\s*>|\Z)
    | <(?P<tag>/?[A-Za-z][\w:-]*+){_ATTRIBUTES}>
    | \Z""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_DELIMITED = rf"""\$\$(?P<display>(?:[^$\\]|\\.|\$(?!\$))++)\$\$
    | \\\((?P<round>(?:[^\\]|\\[^()])++)\\\)
    | \\\[(?P<square>(?:[^\\]|\\[^\[\]])++)\\\]
    | (?P<environment>\\begin\{{(?P<name>{DISPLAYS})\}}
        (?:(?!\\begin\{{(?P=name)\}}).)*?\\end\{{(?P=name)\}})
    | \\."""
_INLINE = r"| \$(?P<inline>(?:[^$\\]|\\.)++)\$"
# A page has to ask for single dollars, in the settings of MathJax or of KaTeX.
_ASKS_FOR_DOLLARS = re.compile(r"""\[\s*["']\$["']\s*,\s*["']\$["']|left["']?\s*:\s*["']\$["']""")
_MATH_CLASS = re.compile(r"""class=["'](?:math|katex|arithmatex)[ "']""")  # Needs no delimiters.
_CDATA = re.compile(r"%?[ ]*(?:<!\[CDATA\[|\]\]>)")
_HEADING = re.compile(r"(?is)<(h[1-6])\b[^<>]*>(.{0,1000}?)</\1")


def read(text: str, source: str) -> Document:
    line_of = line_finder(text)
    collector = Collector(source, line_of, {})
    inline = _INLINE if _ASKS_FOR_DOLLARS.search(text) else ""
    delimited = re.compile(_DELIMITED + inline, re.VERBOSE | re.DOTALL)
    for run, start, is_formula in _runs(text, collector):
        if not (is_formula or "\\" in run or "$" in run):
            continue
        # Entities have changed the offsets, but not the number of lines.
        ends = list(accumulate([len(line) + 1 for line in run.split("\n")]))
        collector.line_of = partial(_line, line_of(start), ends)
        spans = [found for found in delimited.finditer(run) if found.lastgroup]
        for found in spans:
            collector.add(found[found.lastgroup or 0], found.start(found.lastgroup or 0))
        if is_formula and not spans:
            collector.add(run, 0)
    return collector.document


def _line(first: int, ends: list[int], offset: int) -> int:
    return first + bisect(ends, offset)


def _runs(text: str, collector: Collector) -> Iterator[tuple[str, int, bool]]:
    """The text between tags, where it starts, and whether all of it is a formula."""
    pieces: list[str] = []
    start, done, is_formula = 0, 0, False
    for found in _MARKUP.finditer(text):
        pieces.append(unescape(text[done : found.start()]))
        done = found.end()
        if (found["tag"] or "").lower() == "br" or found[0].startswith("<!--"):
            pieces.append(" " + "\n" * found[0].count("\n"))  # A formula goes on past these.
            continue
        yield "".join(pieces), start, is_formula
        if "math/tex" in (found["attributes"] or ""):
            yield _CDATA.sub("", found["content"]), found.start("content"), True
        elif heading := _HEADING.match(text, found.start()):
            collector.start_section(unescape(re.sub(r"<[^<>]*>|¶", "", heading[2])))
        pieces, start = [], done
        is_formula = bool(found["tag"] and _MATH_CLASS.search(found[0]))
