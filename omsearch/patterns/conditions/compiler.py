"""From an OpenMath object to a checked expression: a Python function of a Context."""

import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.formats import popcorn
from omsearch.objects import Application, Float, Integer, OMObject, String, Symbol, Variable
from omsearch.patterns.build import split_name
from omsearch.patterns.conditions import arithmetic, functions
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.functions import Subject
from omsearch.patterns.conditions.language import (
    COLLECTIONS,
    COMPARISONS,
    CONNECTIVES,
    EQ,
    IMPLIES,
    IN,
    NEQ,
    NOT,
    PLACE_FUNCTIONS,
    TEXT_FUNCTIONS,
    TRUTHS,
    USAGE,
)
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.patterns.conditions.syntax import as_typed
from omsearch.patterns.conditions.terms import Sort, Term, Test
from omsearch.scopes import canonical_identifier

_UNKNOWN = {Sort.TRUTH: False, Sort.TEXT: ()}
_MORE = ""  # In place of a field, for a question that one declaration does not answer.
_FIELDS: dict[object, str] = {
    functions.kind: "kind",
    functions.name: "name",
    functions.value: "value",
    functions.unit: "unit",
    functions.role: "roles",
}


class Compiler:
    """Compiles expressions over the given placeholders, and notes what they use."""

    def __init__(self, known: Collection[str], ontology: Ontology) -> None:
        self._known = known
        self._ontology = ontology
        self._terms: dict[OMObject, Term] = {}
        self.names: set[str] = set()
        self.inspected: set[str] = set()  # Names asked for more than their declaration or name.
        self.reads_declarations = False
        self._fields: set[str] = set()
        self._asks_holder = False

    def deciding_fields(self) -> list[str] | None:
        """The fields of a Declaration that were asked for, if they were all that was asked, and
        were asked of only one placeholder or of only the formula."""
        is_of_one = len(self.names) + self._asks_holder <= 1
        return sorted(self._fields) if is_of_one and _MORE not in self._fields else None

    def term(self, obj: OMObject) -> Term:
        if obj not in self._terms:  # A comparison asks twice, first for the sort.
            self._terms[obj] = self._term(obj)
        return self._terms[obj]

    def _term(self, obj: OMObject) -> Term:
        match obj:
            case Integer(value) | Float(value):
                return _constant(Sort.NUMBER, arithmetic.as_decimal(value))
            case String(text):
                return _constant(Sort.TEXT, (text,))
            case cd.FORMULA:
                self._fields.add(_MORE)
                return Term(Sort.PART, lambda c: Subject(c.formula.object, is_formula=True))
            case Symbol() if obj in TRUTHS:
                return _constant(Sort.TRUTH, TRUTHS[obj])
            case Symbol() if obj in USAGE:
                raise _misuse(f"{obj.name} is a function: write {USAGE[obj]}", obj)
            case Symbol() | Variable() if obj not in (cd.ANY, cd.ANY_RUN):
                self._fields.add(_MORE)
                return _constant(Sort.PART, Subject(obj))
            case Application():
                return self._application(obj)
        named = split_name(obj)
        if named and named[1] in (cd.ANY, cd.ANY_RUN):
            return self._placeholder(named[0])
        raise _misuse("expected a named placeholder, formula, a number, a text or a function", obj)

    def test(self, obj: OMObject) -> Test:
        return self._as(Sort.TRUTH, obj)

    def _as(self, sort: Sort, obj: OMObject) -> Callable[[Context], Any]:
        """A part stands for its `value` where a number is wanted, and for its `name` as a text."""
        found, evaluate = self.term(obj)
        if sort is not Sort.TEXT and (named := split_name(obj)):
            self.inspected.add(named[0])
        if found is sort:
            return evaluate
        if found is Sort.PART and sort is Sort.NUMBER:
            return self._ask(functions.value, evaluate, None)
        if found is Sort.PART and sort is Sort.TEXT:
            return self._ask(functions.name, evaluate, ())
        raise _misuse(f"expected {sort.value}, but this is {found.value}", obj)

    def _declared(self, obj: OMObject) -> Callable[[Context], Subject | None]:
        """The argument of a function that asks only for a declaration or a name."""
        if obj == cd.FORMULA:
            self._asks_holder = True
            return lambda c: functions.HOLDER
        return self.term(obj).evaluate if split_name(obj) else self._as(Sort.PART, obj)

    def _ask(
        self,
        function: Callable[[Context, Subject], Any],
        subject: Callable[[Context], Subject | None],
        unknown: object,
        field: str = _MORE,
    ) -> Callable[[Context], Any]:
        self._fields.add(_FIELDS.get(function, field))
        self.reads_declarations = True
        return lambda c: unknown if (found := subject(c)) is None else function(c, found)

    def _placeholder(self, name: str) -> Term:
        if name not in self._known:
            known = ", ".join(f"?{each}" for each in self._known)
            advice = f"it binds {known}" if known else f"write ?{name} in it"
            raise PatternError(f"the pattern binds no placeholder named {name}: {advice}")
        self.names.add(name)
        return Term(
            Sort.PART, lambda c: Subject(c.bindings[name], name) if name in c.bindings else None
        )

    def _application(self, obj: Application) -> Term:
        head = obj.operator
        if operation := arithmetic.OPERATIONS.get(head):
            numbers = [self._as(Sort.NUMBER, each) for each in arithmetic.operands(obj)]
            if not arithmetic.takes(head, len(numbers)):
                raise _misuse("this is the wrong number of arguments", obj)
            return Term(
                Sort.NUMBER, lambda c: arithmetic.calculate(operation, [n(c) for n in numbers])
            )
        match head, obj.arguments:
            case _, [subject] if head in TEXT_FUNCTIONS:
                return Term(Sort.TEXT, self._ask(TEXT_FUNCTIONS[head], self._declared(subject), ()))
            case _, [subject] if extra := self._ontology.functions.get(head):
                part = self._as(Sort.PART, subject)
                return Term(extra.sort, self._ask(extra.ask, part, _UNKNOWN.get(extra.sort)))
            case cd.VALUE, [subject]:
                return Term(Sort.NUMBER, self._as(Sort.NUMBER, subject))
            case _, [cd.FORMULA] if head in PLACE_FUNCTIONS:
                self._fields.add(_MORE)
                return PLACE_FUNCTIONS[head]
        return Term(Sort.TRUTH, self._predicate(obj))

    def _predicate(self, obj: Application) -> Test:
        head = obj.operator
        match head, obj.arguments:
            case _, [_, *_] if head in CONNECTIVES:
                return _joined(CONNECTIVES[head], [self.test(each) for each in obj.arguments])
            case _, [only] if head == NOT:
                test = self.test(only)
                return lambda c: not test(c)
            case _, [left, right] if head == IMPLIES:
                premise, conclusion = self.test(left), self.test(right)
                return lambda c: not premise(c) or conclusion(c)
            case _, [_, _, *_] if head in COMPARISONS:
                return _joined(all, [self._compare(head, *p) for p in pairwise(obj.arguments)])
            case _, [left, Application(kind, members)] if head == IN and kind in COLLECTIONS:
                return _joined(any, [self._compare(EQ, left, each) for each in members])
            case cd.IS_A, [subject, Symbol(identifier) | String(identifier)]:
                term, ontology = canonical_identifier(identifier), self._ontology
                part = self._declared(subject)
                # An ontology with functions of its own may read the whole formula.
                field = _MORE if ontology.functions else "annotations"
                is_a = partial(functions.is_a, term=term, ontology=ontology)
                return self._ask(is_a, part, False, field)
            case cd.FREE_OF, [whole, String(kind)]:
                part = self._as(Sort.PART, whole)
                return self._ask(lambda c, s: functions.free_of_kind(c, s, kind), part, False)
            case cd.FREE_OF, [whole, unwanted]:
                return self._relate(lambda c, a, x: functions.free_of(a, x), whole, unwanted)
            case cd.LIKE, [subject, String(expression)]:
                texts, regex = self._as(Sort.TEXT, subject), _regex(expression)
                return lambda c: functions.like(c, texts(c), regex)
        if head in USAGE:
            raise _misuse(f"these are the wrong arguments: write {USAGE[head]}", obj)
        raise _misuse(f"a condition or a column cannot use {popcorn.dumps(head)} like this", obj)

    def _compare(self, relation: OMObject, left: OMObject, right: OMObject) -> Test:
        """What is unknown makes a comparison false, even one with `!=`."""
        compare, is_equality = COMPARISONS[relation], relation in (EQ, NEQ)
        sorts = [self.term(left).sort, self.term(right).sort]
        sort = next((each for each in sorts if each is not Sort.PART), None)
        if sort is None and is_equality:
            self.reads_declarations = True
            return self._relate(
                lambda *pair: compare(functions.are_equal(*pair), True), left, right
            )
        one, other = self._as(sort or Sort.NUMBER, left), self._as(sort or Sort.NUMBER, right)
        if sort is Sort.TEXT and relation == EQ and isinstance(right, String):
            return lambda c: right.value in one(c)
        if sort is Sort.TEXT:
            return lambda c: any(compare(a, b) for a in one(c) for b in other(c))
        if sort is Sort.TRUTH:
            return lambda c: compare(one(c), other(c))
        return lambda c: _compare_numbers(compare, one(c), other(c))

    def _relate(
        self, relation: Callable[[Context, Subject, Subject], bool], left: OMObject, right: OMObject
    ) -> Test:
        self._fields.add(_MORE)
        one, other = self._as(Sort.PART, left), self._as(Sort.PART, right)
        return lambda c: bool((a := one(c)) and (b := other(c)) and relation(c, a, b))


def _constant(sort: Sort, value: object) -> Term:
    return Term(sort, lambda context: value)


def _joined(combine: Callable[[Any], bool], tests: Sequence[Test]) -> Test:
    return tests[0] if len(tests) == 1 else lambda c: combine(test(c) for test in tests)


def _compare_numbers(
    compare: Callable[[Any, Any], bool], left: Decimal | None, right: Decimal | None
) -> bool:
    return left is not None and right is not None and compare(*arithmetic.comparable(left, right))


def _regex(expression: str) -> re.Pattern[str]:
    try:
        return re.compile(normalize("NFC", expression))
    except (re.error, OverflowError, RecursionError) as error:
        reason = error.msg if isinstance(error, re.error) else "it is too large"
        message = f"like cannot use the regular expression {expression!r}: {reason}"
        raise PatternError(message) from None


def _misuse(rule: str, obj: OMObject) -> PatternError:
    return PatternError(f"{rule}\n  in {as_typed(obj)}")
