"""Patterns typed as in Python, SymPy or a paper, and the POPCORN that was meant.

Nothing here changes what a pattern means. It only offers a whole pattern, ready to paste.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from unicodedata import normalize

from omsearch import pattern_symbols as cd
from omsearch.errors import Correction, OmsearchError, ParseError
from omsearch.formats import popcorn
from omsearch.normal.operators import symbols
from omsearch.objects import CD_BASE, Application, Attribution, Integer, OMObject, Symbol, Variable
from omsearch.patterns.build import split_name

_MAX_MENDS = 60
_MAX_LENGTH = 2_000

_QUOTED = r"""("(?:[^"\\]|\\.)*"|[$?]'[^']*'|<[a-z]+:[^\s<>]*>)"""
# Not a function's name: in `sin 2x`, nothing tells where the argument ends.
_END_OF_FACTOR = r"(?:[$?]\w+|\b\d[\d.]*|\bpi|\b[A-Za-z]|\))\s*$"
_FUNCTION = r"\b((?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|ln|log|sqrt)"
_LIBRARIES = ("np", "numpy", "math", "Math", "sympy", "sp")
# What other notations write, as a regular expression, and what it becomes. They apply in order.
_SIGNS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"(?<=[\w)])\s*\.(?=[*/^])(?!\^\()": "",  # MATLAB's `.*`.
    r"\*\*": "^",
    r"(?<![=<>!])==(?![=>])": "=",
    r"&&": " and ",
    r"\|\|": " or ",
    r"\s(?:where|with|/;)\s": " and ",
    rf"\b(?:{'|'.join(_LIBRARIES)})\.(?=\w+\()": "",
    _FUNCTION + r"\s*\^\s*(\d+)\s*(\([^()]*\))": r"\1\3^\2",  # `sin^2(x)`.
    r"(?<![\w$?.])(\d[\d.]*)\s*\(": r"\1 * (",
    r"\b(Sin|Cos|Tan|Exp|Log|Sqrt|Abs)\[([^][]*)\]": lambda call: f"{call[1].lower()}({call[2]})",
    r"(?<![\w$?)])\[([A-Za-z]\w*)\](?=\s*[-+*/^)])": r"\1",  # A concentration, as in `k * [S]`.
    r"([-+*/^]\s*)\[([A-Za-z]\w*)\]": r"\1\2",
    r"(?<![\w$?])d\s*(?:\(([$?]?\w+)\)|([$?]?\w+))\s*/\s*d([txyz])\b": r"diff(\1\2, \3)",
    r"(?<![.|])\|([^|]+)\|": r"abs(\1)",
    r"√(?=\()": "sqrt",
    r"(?<![$?\w])π": " pi",
}

# By the name and number of arguments that other systems use.
_CALLS = {
    ("sqrt", 1): "root(?a, 2)",
    ("root", 1): "root(?a, 2)",
    ("cbrt", 1): "root(?a, 3)",
    ("pow", 2): "?a^?b",
    ("log", 1): ".|(ln(?a), log(?, ?a))",
    ("log10", 1): "log(10, ?a)",
    ("log2", 1): "log(2, ?a)",
    ("diff", 2): "diff(?b -> ?a)(?b)",
    ("Derivative", 2): "diff(?b -> ?a)(?b)",
    ("diff", 3): "nthdiff(?c, ?b -> ?a)(?b)",
    ("int", 2): "int(?b -> ?a)",
    ("integrate", 2): "int(?b -> ?a)",
    ("Integral", 2): "int(?b -> ?a)",
    ("Abs", 1): "abs(?a)",
    ("fabs", 1): "abs(?a)",
    ("asin", 1): "arcsin(?a)",
    ("acos", 1): "arccos(?a)",
    ("atan", 1): "arctan(?a)",
    ("ceil", 1): "ceiling(?a)",
    ("mod", 2): "remainder(?a, ?b)",
}
_FOREIGN = "habit"  # The dictionary under which such a name is parsed.

_ARITHMETIC = symbols(
    "arith1:plus arith1:minus arith1:times arith1:divide arith1:power arith1:unary_minus"
)
_COMPARISONS = symbols("relation1:lt relation1:leq relation1:gt relation1:geq relation1:neq")
_CONSTANTS = symbols("nums1:e nums1:i nums1:pi nums1:infinity nums1:NaN")
_AND = Symbol.of("logic1", "and")
_LOG = Symbol.of("transc1", "log")


def parse_pattern(text: str) -> OMObject:
    """Like `popcorn.parse`, but an error comes with suggestions."""
    try:
        return popcorn.parse(text)
    except ParseError as error:
        error.suggestions = for_text(text)
        raise


def for_text(text: str) -> list[Correction]:
    """For text that does not parse: first with placeholders for bare names, then with variables."""
    found = []
    for sigil in "?$" if len(text) <= _MAX_LENGTH else "":
        with suppress(OmsearchError):
            if mended := _mended(_with_our_signs(text), sigil):
                obj, bare_names = mended
                obj = _with_names_as_variables(obj, sigil) if bare_names else obj
                found.append(for_object(obj) or Correction(popcorn.dumps(obj)))
    return [each for each in dict.fromkeys(found) if f"{_FOREIGN}:" not in each.pattern]


def for_object(pattern: OMObject) -> Correction | None:
    """For a pattern that parses but is hardly what was meant, such as `log(?x)`."""
    conditions: list[OMObject] = []
    corrected = _without_conditions(_with_our_calls(pattern), conditions, is_top=True)
    if corrected == pattern:
        return None
    return Correction(popcorn.dumps(corrected), " and ".join(map(popcorn.dumps, conditions)))


def _with_our_signs(text: str) -> str:
    pieces = re.split(_QUOTED, text)
    for at in range(0, len(pieces), 2):
        for theirs, ours in _SIGNS.items():
            pieces[at] = re.sub(theirs, ours, pieces[at])
        pieces[at] = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda s: "^" + normalize("NFKC", s[0]), pieces[at])
    return "".join(pieces)


def _mended(text: str, sigil: str) -> tuple[OMObject, int] | None:
    """Mend one syntax error after another. Also gives the number of bare names among them."""
    bare_names = 0
    for _ in range(_MAX_MENDS):
        try:
            return popcorn.parse(text), bare_names
        except ParseError as error:
            before, word, after = (
                text[: error.start],
                text[error.start : error.end],
                text[error.end :],
            )
        is_called = after.lstrip().startswith("(")
        if re.match(r"[\w$?]", word) and re.search(_END_OF_FACTOR, before):
            text = f"{before} * {word}{after}"
        elif is_called and any(word == name for name, _ in _CALLS):
            text = f"{before}{_FOREIGN}:{word}{after}"
        elif word.isidentifier() and not (is_called and len(word) > 2):
            text, bare_names = f"{before}{sigil}{word}{after}", bare_names + 1
        elif not (text := _with_condition(text)):
            return None  # A long name that is called may be a misspelt function, as the error says.
    return None


def _with_condition(text: str) -> str:
    """`?x^?n, ?n > 2` as `?x^?n and ?n > 2`, or else nothing."""
    mended, count = re.subn(r",(?=[^,()]*[<>][^,()]*$)", " and", text)
    return mended if count else ""


def _with_names_as_variables(obj: OMObject, sigil: str) -> OMObject:
    """In `r * N * (1 - N / K)`, N is a name like the others, and not the natural numbers."""
    children = [_with_names_as_variables(child, sigil) for child in obj.children]
    if isinstance(obj, Application) and obj.operator in _ARITHMETIC:
        for at, child in enumerate(children[1:], 1):
            if isinstance(child, Symbol) and popcorn.dumps(child) == child.name:
                is_meant = child in _CONSTANTS or child.cd in (cd.ANY.cd, cd.ANY_RUN.cd)
                children[at] = child if is_meant else popcorn.parse(sigil + child.name)
    return obj.with_children(children)


def _with_our_calls(obj: OMObject) -> OMObject:
    obj = obj.with_children([_with_our_calls(child) for child in obj.children])
    if not (isinstance(obj, Application) and isinstance(name := obj.operator, Symbol)):
        return obj
    is_plain = not any(map(_stands_for_arguments, obj.arguments))
    if is_plain and name.cd in _LIBRARIES and name.base == CD_BASE:
        # `math.sqrt(?x)` parses, as a symbol of the dictionary `math`.
        is_listed = (name.name, len(obj.arguments)) in _CALLS
        with suppress(ParseError):
            ours = Symbol.of(_FOREIGN, name.name) if is_listed else popcorn.parse(name.name)
            return _with_our_calls(Application(ours, obj.arguments))
    if name == _LOG and _is_base_last(obj.arguments):
        return Application(name, obj.arguments[::-1])
    match obj.children:
        case [Symbol(name="power"), base, Application(Symbol(name="set"), [exponent])]:
            return Application(name, [base, exponent])  # LaTeX's `x^{2}`.
    template = _CALLS.get((name.name, len(obj.arguments)))
    if template is None or not is_plain:
        return obj
    is_usual = name.cd in (_FOREIGN, "arith1", "transc1", "calculus1")
    return _filled(popcorn.parse(template), obj) if is_usual else obj


def _is_base_last(arguments: Sequence[OMObject]) -> bool:
    """Python writes `log(x, 2)`, and OpenMath `log(2, x)`."""
    match arguments:
        case [number, Integer(2 | 10)]:
            return isinstance(number, Variable) or _is_placeholder(number)
    return False


def _stands_for_arguments(obj: OMObject) -> bool:
    is_list = isinstance(obj, Application) and obj.operator in (cd.ARGUMENT, cd.ANY_ORDER)
    return is_list or (split_name(obj) or ("", obj))[1] == cd.ANY_RUN


def _filled(template: OMObject, call: Application) -> OMObject:
    if named := split_name(template):
        return call.arguments["abc".index(named[0])]
    return template.with_children([_filled(child, call) for child in template.children])


def _without_conditions(obj: OMObject, conditions: list[OMObject], is_top: bool) -> OMObject:
    """`?x^(?n > 2)` and `?x^?n and ?n > 2` are `?x^?n` with a condition."""
    children = [_without_conditions(child, conditions, False) for child in obj.children]
    if isinstance(obj, Application) and obj.operator in _ARITHMETIC:
        for at, child in enumerate(children):
            if compared := next(_compared_placeholders(child), None):
                conditions.append(child)
                children[at] = compared
    elif is_top and isinstance(obj, Application) and obj.operator in (_AND, cd.ALL_OF):
        shape, *others = children[1:] or [obj]
        parts = set(shape.parts())
        tested = [next(_compared_placeholders(each), None) for each in others]
        if others and parts.issuperset(tested) and not any(_compared_placeholders(shape)):
            conditions += others
            return shape
    return obj.with_children(children)


def _compared_placeholders(obj: OMObject) -> Iterator[OMObject]:
    if isinstance(obj, Application) and obj.operator in _COMPARISONS:
        yield from (each for each in obj.arguments if _is_placeholder(each))


def _is_placeholder(obj: OMObject) -> bool:
    target = obj.target if isinstance(obj, Attribution) else None
    return isinstance(target, Variable) and obj.children[1:] == (cd.BIND, Integer(1))
