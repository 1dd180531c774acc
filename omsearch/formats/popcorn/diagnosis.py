"""Error messages for POPCORN: why a token is not allowed here, and what was probably meant."""

from omsearch.formats.popcorn.characters import SUPERSCRIPT, escape
from omsearch.formats.popcorn.lexer import OPERAND_ENDS, PUNCTUATION, Token
from omsearch.formats.popcorn.names import SHORT_NAMES, nearest

_CLOSERS = {"(": ")", "[": "]", "{": "}", "if": "endif", "while": "endwhile"}
_LONGEST_QUOTE = 30

_UNCLOSED = {
    '"': 'expected a closing `"` for this string',
    "“": "expected a closing quote for this string",
    "$'": "expected a closing `'` for this name",
    "?'": "expected a closing `'` for this name",
    "`": "expected a closing backquote for this foreign object",
    "/*": "expected `*/` to close this comment",
}

# Advice for a sign that is not allowed, wherever it stands.
_SLIPS = {
    sign: advice
    for signs, advice in {
        "**": "a power is written with `^`",
        SUPERSCRIPT: "a power is written with `^`, as in `$x^2`",
        "==": "equality is written `=`",
        "=>": "implication is written `==>`, and a function `$x -> body`",
        "&& &": "write `and`, or `.&(A, B)` to match both patterns",
        "||": "write `or`, or `.|(A, B)` to match either pattern",
        "\\": "this is not LaTeX: write `$a / $b`, `root($x, 2)`, `sin($x)`, or use --latex",
        "$": "a variable is `$` and a name, as in `$x` or `$'any name'`",
        "#": "a reference is written `#name`, and a comment `/* ... */`",
        "%": "write `remainder($a, $b)`, or bytes as `%aGk=%`",
        "' ‘": "a string is written \"text\", an odd name `$'any name'`, a derivative `diff($f)`",
        ".": "a float is written `2.0`, a product with `*`, and a symbol `cd:name`",
        ":": "a symbol is written `cd:name`, with no spaces",
    }.items()
    for sign in signs.split()
}

# Advice on a sign that stands in place of a formula.
_FALSE_STARTS = {
    "!": "write `not $a`, or `.!(A)` for what does not match",
    "|": "an absolute value is written `abs($x)`",
    "<": "a symbol's IRI is written `<http://example.org/cd#name>`, with no spaces",
    "*": "the wildcard is `?`",
}

# Other systems' names for symbols, where a similar spelling would not find ours.
_USUALLY_CALLED = {
    "sqrt": "root($x, 2)",
    "√": "root($x, 2)",
    "π": "pi",
    "∞": "infinity",
    "inf": "infinity",
    "∑": "sum",
    "∏": "product",
    "∫": "int",
    "∈": "in($x, $set)",
    "∀": "forall",
    "∃": "exists",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "det": "determinant",
    "integral": "int",
    "log10": "log(10, $x)",
    "mod": "remainder($a, $b)",
    "time": "sbml:time",
    "delay": "sbml:delay",
    "type": "sts:type",
}


def explain(before: list[Token], token: Token, expected: set[str]) -> str:
    """The reason why `token` cannot follow `before`, where the `expected` terminals could."""
    if token.type == "STRAY" and token.text in _UNCLOSED:
        return _UNCLOSED[token.text]
    if "ATOM" in expected and _is_unknown_name(token):
        return _unknown_name(token.text)
    if token.type == "$END" and not before:
        return "expected a formula or a pattern, such as `sin(?x)`, but there is none"
    unclosed = _unclosed(before)
    place = f" after {_quote(before[-1])}" if before and "INFIX" not in expected else ""
    found = "the text ends" if token.type == "$END" else f"found {_quote(token)}"
    reason = f"expected {_in_words(expected, before, unclosed)}{place}, but {found}"
    advice = (
        _on_sign(before, token, expected)
        or _on_brackets(before, token, unclosed)
        or _on_missing_operator(before, token, expected)
    )
    return f"{reason}: {advice}" if advice else reason


def _is_unknown_name(token: Token) -> bool:
    return token.type == "STRAY" and token.text.replace("_", "x").isalnum()


def _is_short_name(token: Token, cd: str) -> bool:
    return token.text in SHORT_NAMES and SHORT_NAMES[token.text].cd == cd


def _unknown_name(name: str) -> str:
    if len(name) > _LONGEST_QUOTE:
        return "unknown name: a variable starts with `$`, and a placeholder with `?`"
    if name not in _USUALLY_CALLED and any(name == symbol.cd for symbol in SHORT_NAMES.values()):
        return f"expected a symbol of this content dictionary: `{name}:name`, with no spaces"
    symbol = nearest(name, SHORT_NAMES.values())
    similar = _USUALLY_CALLED.get(name) or (symbol and symbol.name)
    guess = f"did you mean `{similar}`? Otherwise write" if similar else "write"
    return f"unknown name `{name}`: {guess} `${name}` for that variable, or `?{name}` for anything"


def _quote(token: Token) -> str:
    if len(token.text) == 1 and not token.text.isprintable():
        return f"the character U+{ord(token.text):04X}"
    if token.text == SUPERSCRIPT:
        return "a superscript"
    more = "…" if len(token.text) > _LONGEST_QUOTE else ""
    return f"`{escape(token.text[:_LONGEST_QUOTE])}{more}`"


def _unclosed(tokens: list[Token]) -> list[int]:
    """The indices of the brackets that are still open."""
    opened = []
    for index, token in enumerate(tokens):
        if token.text in _CLOSERS:
            opened.append(index)
        elif token.text in _CLOSERS.values():
            opened.pop()
    return opened


def _in_words(expected: set[str], before: list[Token], unclosed: list[int]) -> str:
    signs = [sign for sign, terminal in PUNCTUATION.items() if terminal in expected]
    if expected != {"LPAR"}:
        signs = [sign for sign in signs if sign not in (*_CLOSERS, "!")]
    if "INFIX" in expected:  # Every formula could turn out to be the variable of a lambda.
        in_list = bool(unclosed) and _opens_list(before, unclosed[-1])
        signs = [sign for sign in signs if sign != "->" and (sign != "," or in_list)]
    kinds = {"ATOM": "a formula", "INFIX": "an operator"}
    words = [word for terminal, word in kinds.items() if terminal in expected]
    *others, last = words + [f"`{sign}`" for sign in signs]
    return f"{', '.join(others)} or {last}" if others else last


def _opens_list(tokens: list[Token], index: int) -> bool:
    """Whether commas separate items inside this bracket."""
    previous = tokens[index - 1].type if index else ""
    if tokens[index].text == "(":
        return previous in (*OPERAND_ENDS, "COMBINATOR", "BANG")
    return tokens[index].text == "{" or (tokens[index].text == "[" and previous not in OPERAND_ENDS)


def _on_sign(before: list[Token], token: Token, expected: set[str]) -> str | None:
    if token.text in _USUALLY_CALLED:
        return f"write `{_USUALLY_CALLED[token.text]}`"
    if before and before[-1].text == "!":
        return "a factorial is written `factorial($n)`"
    if before and before[-1].text == "...":
        return "write `...(A)` for what contains A, or `??` for any run of arguments"
    if "ATOM" in expected and token.text in _FALSE_STARTS:
        return _FALSE_STARTS[token.text]
    if not before and token.text in ("+", "/", "^", "="):
        return "in a shell, put single quotes around a pattern, or it loses each `$x`"
    return _SLIPS.get(token.text)


def _on_brackets(before: list[Token], token: Token, unclosed: list[int]) -> str | None:
    if not unclosed:
        return "it closes nothing" if token.text in _CLOSERS.values() else None
    index = unclosed[-1]
    opener = before[index].text
    if token.text == _CLOSERS[opener] or token.text not in (*_CLOSERS.values(), ""):
        return None
    place = f" after {_quote(before[index - 1])}" if index else ""
    return f"the `{opener}`{place} has no `{_CLOSERS[opener]}`"


def _on_missing_operator(before: list[Token], token: Token, expected: set[str]) -> str | None:
    if "INFIX" not in expected:
        return None
    if token.type == "COMBINATOR":
        return "an interval is written `1 .. 5`" if token.text.startswith("..") else None
    if token.type != "ATOM" and not _is_unknown_name(token):
        return None
    if _is_short_name(before[-1], "transc1"):
        return f"arguments go in brackets, as in `{before[-1].text}($x)`"
    if _is_short_name(token, "set1"):
        return f"write `{token.text}($a, $b)`"
    return "a product is written with `*`, as in `2 * $x`"
