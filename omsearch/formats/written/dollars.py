"""Telling `$x$` from the text between two prices, or between two variables of a shell."""

import re

from omsearch.formats.written.collector import DISPLAYS

MATHEMATICAL = re.compile(r"\\[A-Za-z]|[=^_<>+]")
PROSE = re.compile(
    r"""(?<![\\\w{])[A-Za-z]{2,}[,.;]?\s+[A-Za-z]{2,}\b  # Two words.
    | [\w)][.?!]\s+[A-Za-z]{2,}\b                        # The end of a sentence, and a word.
    | ^(?:[.,;:)]\s|\][:(])                              # What follows a dollar in a sentence.
    | ^[0-9][0-9.,]*(?:[kKM]?\s+[a-z]|,\s+[A-Z])[A-Za-z] # An amount, and a word.
    """,
    re.VERBOSE,
)
_OTHER_FORMULA = re.compile(rf"(?<!\\)\\[(\[]|\n\\begin\{{{DISPLAYS}\}}")
_VARIABLE_START = re.compile(r"[A-Za-z{(]")
_UP_TO_NEXT_VARIABLE = re.compile(
    r"""\{?[A-Z][A-Z_]{2,}(?:[-/:=.,;\\}].*)?  # $HOME/bin:$PATH
    | \{\w{2,}\}\W* | \{\w\}[/:]               # ${prefix}${name}
    | \w{2,}[/:,.]                             # $dir/$file
    | \(\w{2,}.*\)\W                           # $(CC) $(CFLAGS)
    """,
    re.VERBOSE,
)


def is_formula(content: str, following: str) -> bool:
    """Whether the text between two single dollars is a formula. `following` is what comes next."""
    if following.isdigit() or _OTHER_FORMULA.search(content):
        return False
    may_start_variable = _VARIABLE_START.match(following) or content[-1].isspace()
    if may_start_variable and _UP_TO_NEXT_VARIABLE.fullmatch(content):
        return False
    has_command = "\\" in content.replace("\\$", "")
    if has_command and not content[-1].isspace():
        return True
    is_mathematical = MATHEMATICAL.search(content) is not None
    if content[0].isspace() or content[-1].isspace():  # Pandoc refuses these. Jupyter does not.
        is_padded = content[0].isspace() and content[-1].isspace()
        is_letter = len(content.strip()) == 1 and content.strip().isalpha()
        is_plausible = has_command or (is_padded and (is_mathematical or is_letter))
        return is_plausible and not PROSE.search(content)
    return is_mathematical or not PROSE.search(content)
