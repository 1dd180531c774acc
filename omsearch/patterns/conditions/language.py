"""The symbols that a condition may use, apart from those of `arithmetic`."""

import operator
from collections.abc import Callable
from typing import Any

from omsearch import pattern_symbols as cd
from omsearch.objects import OMObject, Symbol
from omsearch.patterns.conditions import arithmetic, functions
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.functions import Subject, Texts
from omsearch.patterns.conditions.terms import Sort, Term

TRUTHS = {Symbol.of("logic1", "true"): True, Symbol.of("logic1", "false"): False}
CONNECTIVES: dict[OMObject, Callable[[Any], bool]] = {
    Symbol.of("logic1", "and"): all,
    Symbol.of("logic1", "or"): any,
}
NOT, IMPLIES = Symbol.of("logic1", "not"), Symbol.of("logic1", "implies")
EQ, NEQ = Symbol.of("relation1", "eq"), Symbol.of("relation1", "neq")
COMPARISONS: dict[OMObject, Callable[[Any, Any], bool]] = {
    EQ: operator.eq,
    NEQ: operator.ne,
    Symbol.of("relation1", "lt"): operator.lt,
    Symbol.of("relation1", "leq"): operator.le,
    Symbol.of("relation1", "gt"): operator.gt,
    Symbol.of("relation1", "geq"): operator.ge,
}
IN = Symbol.of("set1", "in")
COLLECTIONS = (Symbol.of("set1", "set"), Symbol.of("list1", "list"))
TEXT_FUNCTIONS: dict[OMObject, Callable[[Context, Subject], Texts]] = {
    cd.KIND: functions.kind,
    cd.NAME: functions.name,
    cd.UNIT: functions.unit,
    cd.ROLE: functions.role,
}
PLACE_FUNCTIONS: dict[OMObject, Term] = {
    cd.SOURCE: Term(Sort.TEXT, lambda c: (c.formula.source,) if c.formula.source else ()),
    cd.LINE: Term(Sort.NUMBER, lambda c: arithmetic.as_decimal(c.formula.line)),
    cd.LABEL: Term(Sort.TEXT, lambda c: (c.formula.label,) if c.formula.label else ()),
}
USAGE: dict[OMObject, str] = {
    **{symbol: f"{symbol.name}(?x)" for symbol in (cd.KIND, cd.NAME, cd.UNIT, cd.ROLE, cd.VALUE)},
    **{symbol: f"{symbol.name}(formula)" for symbol in (cd.SOURCE, cd.LINE, cd.LABEL)},
    cd.IS_A: 'is_a(?x, "CHEBI:15422")',
    cd.FREE_OF: "free_of(?a, ?x)",
    cd.LIKE: 'like(name(?x), "^ATP")',
    IN: 'in(kind(?x), {"species", "parameter"})',
}
