"""The operators and shorthands: the tables that both the parser and the printer follow."""

from typing import Literal, NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.objects import Symbol

Grouping = Literal["chain", "left", "right", "none", "prefix"]
"""What `a ∘ b ∘ c` is: one application, `(a ∘ b) ∘ c`, `a ∘ (b ∘ c)`, or a mistake."""


class Operator(NamedTuple):
    sign: str
    symbol: Symbol
    level: int  # The higher, the tighter it binds.
    grouping: Grouping


_LOOSEST_FIRST: list[list[tuple[str, str, Grouping]]] = [
    [(";", "prog1:block", "chain")],
    [(":=", "prog1:assignment", "none")],
    [("==>", "logic1:implies", "none"), ("<=>", "logic1:equivalent", "none")],
    [("or", "logic1:or", "chain")],
    [("and", "logic1:and", "chain")],
    [("not", "logic1:not", "prefix")],
    [
        ("=", "relation1:eq", "none"),
        ("!=", "relation1:neq", "none"),
        ("<", "relation1:lt", "none"),
        ("<=", "relation1:leq", "none"),
        (">", "relation1:gt", "none"),
        (">=", "relation1:geq", "none"),
    ],
    [("..", "interval1:interval", "none")],
    [("+", "arith1:plus", "chain"), ("-", "arith1:minus", "left")],
    [("*", "arith1:times", "chain"), ("/", "arith1:divide", "left")],
    [("-", "arith1:unary_minus", "prefix")],
    [("^", "arith1:power", "right")],
    [("|", "complex1:complex_cartesian", "none")],
    [("//", "nums1:rational", "none")],
]

OPERATORS = [
    Operator(sign, Symbol.of(*name.split(":")), level, grouping)
    for level, row in enumerate(_LOOSEST_FIRST, start=1)
    for sign, name, grouping in row
]
PREFIX = {operator.sign: operator for operator in OPERATORS if operator.grouping == "prefix"}
INFIX = {operator.sign: operator for operator in OPERATORS if operator.grouping != "prefix"}
NEGATION = PREFIX["-"]

KEYWORDS = ("and", "or", "not", "if", "then", "else", "endif", "while", "do", "endwhile")

LAMBDA = Symbol.of("fns1", "lambda")
LIST = Symbol.of("list1", "list")
SET = Symbol.of("set1", "set")
IF = Symbol.of("prog1", "if")
WHILE = Symbol.of("prog1", "while")

WILDCARDS = {"?": cd.ANY, "??": cd.ANY_RUN}
COMBINATORS = {
    ".&": cd.ALL_OF,
    ".|": cd.ANY_OF,
    ".!": cd.NONE_OF,
    ".,": cd.ARGUMENT,
    ".^": cd.ROOT,
    "..+": cd.DESCENDANT,
    "...": cd.SELF_OR_DESCENDANT,
    ".~": cd.ANY_ORDER,
}
