"""Markdown's blocks, as far as they tell code from prose."""

import re

_FRONT_MATTER = re.compile(r"---\n[\w-]+:(?s:.*?)\n(?:---|\.\.\.)\n")
_QUOTE = re.compile(r"(?: {0,3}> ?)+")
_FENCE = re.compile(r"\s*(?:[-*+] +|\d+[.)] +)?(`{3,}(?=[^`]*$)|~{3,}|:{3,}(?=\{math))\s*(.*)")
_CONTAINER = re.compile(r"\s*(?:(?:[-*+:]|\d{1,9}[.)]|\[\^[^\]]*\]:) +(?=\S)|(?=!!!|\?\?\?|=== ))")
# MyST's directives hold Markdown, but for these. Quarto's {r} and {python} are code.
_PROSE_DIRECTIVE = re.compile(
    r"\{(?:prf:\w+|note|tip|hint|warning|caution|attention|important|danger|error|admonition"
    r"|seealso|margin|sidebar|dropdown|figure|table|list-table|exercise|solution|proof|topic|card"
    r"|epigraph|tab-item|tab-set|grid[\w-]*)\}"
)
_MATH_BLOCK = re.compile(r"(?:math|\{math\}|\{=latex\})(?!\S)")
_CODE_INDENT = 4


def without_code(text: str) -> str:
    """The text with blanks for code and for the `>` of quotations, so that offsets still hold.

    The fences of a math block become NUL characters.
    """
    front = _FRONT_MATTER.match(text)
    start = front.end() if front else 0
    blocks = _Blocks()
    lines = [blocks.mask(line) for line in text[start:].replace("\0", " ").split("\n")]
    return re.sub(".", " ", text[:start]) + "\n".join(lines) + "\0" * blocks.is_math


class _Blocks:
    """What is open at the current line."""

    def __init__(self) -> None:
        self.is_math = False
        self._fence = ""  # Of a block of code or mathematics.
        self._directives: list[str] = []  # The fences of blocks that hold Markdown.
        self._margins = [0]  # Where the text of each list item starts.
        self._is_after_break = True
        self._is_quoted = False
        self._is_in_display = False

    def mask(self, line: str) -> str:
        quote = _QUOTE.match(line)
        if not (self._is_in_display or self._fence):  # In a formula, a line may start with >.
            self._is_quoted = quote is not None
        start = quote.end() if quote and self._is_quoted else 0
        rest = line[start:]
        return " " * start + (self._fenced(rest) if self._fence else self._unfenced(rest))

    def _fenced(self, line: str) -> str:
        was_math = self.is_math
        if not _closes(line, self._fence):
            return line if was_math else " " * len(line)
        self._fence, self.is_math, self._is_after_break = "", False, True
        return ("\0" * was_math).ljust(len(line))

    def _unfenced(self, line: str) -> str:
        is_after_break, self._is_after_break = self._is_after_break, True
        if not line.strip():
            self._is_in_display = False
            return line
        if self._is_indented_code(line.expandtabs(4), is_after_break):
            return " " * len(line)
        if self._directives and _closes(line, self._directives[-1]):
            self._directives.pop()
            return " " * len(line)
        if not (fence := _FENCE.match(line)):
            self._is_after_break = line.startswith("#")
            self._is_in_display ^= line.count("$$") % 2 == 1
            return line
        if _PROSE_DIRECTIVE.match(fence[2]):
            self._directives.append(fence[1])
            return fence[2].rjust(len(line))
        self._fence, self.is_math = fence[1], _MATH_BLOCK.match(fence[2]) is not None
        return ("\0" * self.is_math).ljust(len(line))

    def _is_indented_code(self, line: str, is_after_break: bool) -> bool:
        indent = len(line) - len(line.lstrip())
        item = _CONTAINER.match(line)
        while indent < self._margins[-1] and (is_after_break or item):
            self._margins.pop()
        if is_after_break and indent >= self._margins[-1] + _CODE_INDENT:
            return True
        if item:  # The text of an admonition, which has no marker, is indented by four.
            self._margins.append(item.end() if item.end() > indent else indent + 4)
        return False


def _closes(line: str, fence: str) -> bool:
    marks = line.strip()
    return marks.startswith(fence) and not marks.strip(fence[0])
