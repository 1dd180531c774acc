"""A checked expression, as a column of a table has it, and a checked condition."""

from collections.abc import Collection, Sequence, Set
from typing import Any, NamedTuple

from omsearch.errors import LimitError
from omsearch.limits import MAX_PATTERN_DEPTH, allow_deep_recursion
from omsearch.objects import Application, OMObject
from omsearch.patterns.conditions.arithmetic import Number, as_number
from omsearch.patterns.conditions.compiler import Compiler
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.ontology import ANNOTATIONS, Ontology
from omsearch.patterns.conditions.syntax import AND, as_typed
from omsearch.patterns.conditions.terms import Sort, Test
from omsearch.patterns.matches import Value
from omsearch.scopes import Detail

Result = Value | Number | str | bool | None
"""What an expression gives. None is unknown."""


class Expression:
    """`known` are the pattern's placeholders. Any other, or a wrong use, is a `PatternError`."""

    def __init__(
        self, obj: OMObject, known: Collection[str], ontology: Ontology = ANNOTATIONS
    ) -> None:
        _check_depth(obj)
        compiler = Compiler(known, ontology)
        self.object = obj
        self._arguments = obj, known, ontology
        self.sort, self._evaluate = compiler.term(obj)
        self.names = compiler.names  # The placeholders that it asks about.
        self.detail = Detail.DECLARATIONS if compiler.reads_declarations else Detail.FORMULAS

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, self._arguments

    def evaluate(self, context: Context) -> Result:
        """Several roles are one text, as in `reactant, modifier`."""
        found = self._evaluate(context)
        if found is None or found == ():
            return None
        match self.sort:
            case Sort.NUMBER:
                return as_number(found)
            case Sort.TEXT:
                return ", ".join(found)
            case Sort.PART:
                value: Value = found.value
                return value
        return bool(found)


class Conjunct(NamedTuple):
    """One operand of a condition's top `and`."""

    object: OMObject
    test: Test
    names: Set[str]
    # If nothing but one declaration decides the test, the fields of it that are asked for. That is
    # the declaration of the only name, or with no name the formula's holder.
    fields: Sequence[str] | None


class Condition:
    """It is split at its top `and`, so that what concerns only the formula is tested once."""

    def __init__(
        self, obj: OMObject, known: Collection[str], ontology: Ontology = ANNOTATIONS
    ) -> None:
        _check_depth(obj)
        self.object, self.known, self.ontology = obj, known, ontology
        self.names: set[str] = set()  # The placeholders that it asks about.
        self.inspected: set[str] = set()  # Of those, the ones whose values or parts it needs.
        self.detail = Detail.FORMULAS
        self._conjuncts: list[Conjunct] = []
        for each in conjuncts(obj):
            compiler = Compiler(known, ontology)
            test = compiler.test(each)
            self._conjuncts.append(Conjunct(each, test, compiler.names, compiler.deciding_fields()))
            self.names |= compiler.names
            self.inspected |= compiler.inspected
            if compiler.reads_declarations:
                self.detail = Detail.DECLARATIONS
        self._of_formula = [each.test for each in self._conjuncts if not each.names]
        self._of_match = [each.test for each in self._conjuncts if each.names]

    def about(self, *names: str) -> list[Conjunct]:
        """The conjuncts that ask about exactly these placeholders."""
        return [each for each in self._conjuncts if each.names == set(names)]

    @property
    def is_separable(self) -> bool:
        return all(len(each.names) < 2 for each in self._conjuncts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Condition, (self.object, self.known, self.ontology)

    def __str__(self) -> str:
        return as_typed(self.object)

    def admits(self, context: Context) -> bool:
        """Whether the parts that name no placeholder hold."""
        return _all_hold(self._of_formula, context)

    def accepts(self, context: Context) -> bool:
        """Whether the other parts hold."""
        return _all_hold(self._of_match, context)


def conjuncts(obj: OMObject) -> list[OMObject]:
    if isinstance(obj, Application) and obj.operator == AND and obj.arguments:
        return [each for argument in obj.arguments for each in conjuncts(argument)]
    return [obj]


def _all_hold(tests: list[Test], context: Context) -> bool:
    return tests[0](context) if len(tests) == 1 else all(test(context) for test in tests)


def _check_depth(obj: OMObject) -> None:
    if obj.depth > MAX_PATTERN_DEPTH:
        raise LimitError(
            f"a condition or column is {obj.depth} levels deep; the limit is {MAX_PATTERN_DEPTH}"
        )
    allow_deep_recursion()
