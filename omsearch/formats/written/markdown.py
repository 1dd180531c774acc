"""Markdown, with formulas as Pandoc, GitHub, GitLab, Jupyter, MyST and Quarto mark them."""

import re

from omsearch.documents import Document
from omsearch.errors import ReadError
from omsearch.formats.layout.vocabulary import CONNECTIVES
from omsearch.formats.written import dollars
from omsearch.formats.written.collector import DISPLAYS, Collector, line_finder
from omsearch.formats.written.markdown_blocks import without_code

_OPTION = re.compile(r"(?m)^[ \t]*(?::(\w+):|(label|name):)(.*)$|^[ \t]*---$")

_NOT_BLANK = r"\n(?![ \t]*\n)"
# Formulas, headings, and the code in which a dollar means nothing. The group tells which it is.
# No branch scans past a second opening of its kind, so unclosed ones cost no quadratic time.
# Groups are atomic, `(?>(?:…)+)`, and not possessive, `(?:…)++`, which Python 3.11.2 gets wrong.
_SPAN = re.compile(
    rf"""(?=[\\$`<{{#=\0:\]-])(?:
      \0(?P<block>[^\0]*+)\0
    | ^\#{{1,6}}[ \t](?=(?P<heading>.*))
    | ^(?P<underline>={{2,}}|-{{2,}})[ \t]*$
    | (?:\{{math\}}|\$)`(?P<role>[^`\n]++)`\$?
    | (?P<ticks>`++)(?:(?>(?:[^`\n]|{_NOT_BLANK}|(?!(?P=ticks)(?!`))`++){{1,2000}})(?P=ticks))?
    | <!--(?s:.*?)(?:-->|\Z)
    | <(?P<tag>code|pre|script|style|kbd)[\s>](?:(?!<(?P=tag)[\s>])(?s:.))*?</(?P=tag)>
    | (?P<markup><(?P<root>(?:\w+:)?(?:math|OMOBJ))[\s>]
        (?:(?!<(?P=root)[\s>])(?s:.))*?</(?P=root)>)
    | <[A-Za-z][\w-]*+\s++[\w-]++=["'][^<>\n]*+> | ://[^\s<>()]++ | \]\([^\s()]*+\)  # Tags, links.
    | \${{3,}}+(?=[\s.,])
    | \$\$(?P<display>(?>(?:[^$\\`\n\0]|\\.|\\\n|\n(?!\n\n|\#+[ ])|\$(?!\$))+))\$\$
    | \$(?P<inline>(?>(?:\\(?:text\w*|mbox)\{{[^{{}}\n]*+\}}|[^$\\`\n\0]|\\.|{_NOT_BLANK})+))
        \$(?![0-9])
    | (?P<slash>\\\\?)\((?P<round>(?>(?:[^\\\n\0]|{_NOT_BLANK}|(?!(?P=slash)[()])\\.)+))(?P=slash)\)
    | (?P<bar>\\\\?)\[(?P<square>(?>(?:[^\\\n\0]|{_NOT_BLANK}|(?!(?P=bar)[\[\]])\\(?s:.))+))
        (?P=bar)\]
    | (?P<environment>\\begin\{{(?P<name>{DISPLAYS}|aligned|cases|[pbv]?matrix)\}}
        (?:(?!\\begin\{{(?P=name)\}})[^\0])*?\\end\{{(?P=name)\}})
    | \\.)""",
    re.VERBOSE | re.MULTILINE,
)
_EQUATION_LABEL = re.compile(
    r"[ \t]*(?:\{\s*#([\w:.-]+)[^}\n]*\}|\(([\w:.-]+)\)[ \t]*(?=\n|\Z))"
    r"|[*)\s]{1,8}:eqlabel:`([^`\n]+)`"
)
# What authors escape so that Markdown leaves it alone. Names and blanks to fill in stay.
_ESCAPED = re.compile(
    r"""\\(?:text[a-z]*|math(?:rm|it|sf|tt)|operatorname)\{[^{}]*\} | (?:\\_){2,}
    | \\(?P<subscript>_)(?=[{\\0-9]|[A-Za-z](?![a-z]))
    | \\\\(?P<newline>\\\\)
    | \\(?P<brace>\\[{}])""",
    re.VERBOSE,
)
_IN_HEADING = re.compile(r"\{[#:.][^{}]*\}\s*$|(?<!\s)\s+#+\s*$")


def read(text: str, source: str) -> Document:
    collector = Collector(source, line_finder(text), {})
    collect(text, collector)
    return collector.document


def collect(text: str, collector: Collector) -> None:
    text = without_code(text)
    at = 0
    while found := _SPAN.search(text, at):
        at, kind = found.end(), found.lastgroup
        if kind == "heading":
            collector.start_section(_IN_HEADING.sub("", found[kind][:300]))
        elif kind == "underline":
            end = max(found.start() - 1, 0)
            if title := text[text.rfind("\n", 0, end) + 1 : end].strip():
                collector.start_section(title)
        elif kind == "markup":
            _add_markup(found, collector)
        elif kind == "block":
            _add_block(found[kind], found.start(kind), collector)
        elif kind in ("role", "display", "inline", "round", "square", "environment"):
            if not _is_formula(kind, found):
                at = found.start() + 2
                continue
            named = _EQUATION_LABEL.match(text, at) if kind != "inline" else None
            label = named[named.lastindex or 0] if named else ""
            collector.add(found[kind], found.start(kind), label, _unescaped(found[kind]))


def _unescaped(formula: str) -> str:
    r"""`x\_1` as `x _1`, and `\\{ \\}` as `\{ \}`. Spaces keep the offsets as they were."""
    has_braces = "\\\\{" in formula and "\\\\}" in formula

    def plain(found: re.Match[str]) -> str:
        is_kept = found.lastgroup is None or (found.lastgroup == "brace" and not has_braces)
        return found[0] if is_kept else found[found.lastindex or 0].rjust(len(found[0]))

    return _ESCAPED.sub(plain, formula)


def _is_formula(kind: str, found: re.Match[str]) -> bool:
    content = found[kind]
    if kind == "inline":
        return dollars.is_formula(content, found.string[found.end() : found.end() + 1])
    if kind == "display" and not dollars.MATHEMATICAL.search(content):
        return not dollars.PROSE.search(content) and content.strip() not in CONNECTIVES
    if (
        kind not in ("round", "square")
        or content[0] == "\n"
        or dollars.MATHEMATICAL.search(content)
    ):
        return True
    # Markdown also escapes plain brackets in this way, as in the citation \[1\].
    is_citation = kind == "square" and re.fullmatch(r"[\w\s,.*-]*", content)
    return not is_citation and not re.search("[A-Za-z]{3}", content)


def _add_block(content: str, start: int, collector: Collector) -> None:
    """In MyST, options such as `:label:` may come first, and a blank line ends a formula."""
    options = {found[1] or found[2]: found[3] for found in _OPTION.finditer(content)}
    label = (options.get("label") or options.get("name") or "").strip()
    content = _OPTION.sub(lambda option: " " * len(option[0]), content)
    is_one = "\\begin" in content
    for found in re.finditer("(?s).+" if is_one else rf"(?>(?:.|{_NOT_BLANK})+)", content):
        collector.add(found[0], start + found.start(), label)


def _add_markup(found: re.Match[str], collector: Collector) -> None:
    from omsearch.formats import xml

    source, start = collector.document.source, found.start()
    ends = [start, *[start + end.end() for end in re.finditer("\n", found[0])]]
    try:
        document = xml.read(f"<div>{found[0]}</div>".encode(errors="replace"), source)
    except ReadError as error:
        document = Document(source, problems=[error])

    def line(within: int | None) -> int:
        return collector.line_of(ends[min(within or 1, len(ends)) - 1])

    for formula in document.formulas:
        placed = formula._replace(line=line(formula.line), label=collector.label())
        collector.document.formulas.append(placed)
    for problem in document.problems:
        collector.document.problems.append(
            type(problem)(problem.reason, source, line(problem.line))
        )
