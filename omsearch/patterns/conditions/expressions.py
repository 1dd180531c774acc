"""A checked expression, as a column of a table has it, and a checked condition."""

from collections.abc import Collection
from typing import Any

from omsearch.errors import LimitError
from omsearch.limits import MAX_PATTERN_DEPTH, allow_deep_recursion
from omsearch.objects import Application, OMObject
from omsearch.patterns.conditions.arithmetic import Number, as_number
from omsearch.patterns.conditions.compiler import Compiler
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.fields import deciding_fields, needs_declaration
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
        self._of_formula: list[Test] = []
        self._of_match: list[Test] = []
        self._of_name: dict[str, list[Test]] = {}  # The tests of a match that ask about one name.
        by_subject: dict[str | None, list[OMObject]] = {}
        for conjunct in conjuncts(obj):
            compiler = Compiler(known, ontology)
            test = compiler.test(conjunct)
            (self._of_match if compiler.names else self._of_formula).append(test)
            if len(compiler.names) == 1:
                self._of_name.setdefault(min(compiler.names), []).append(test)
            if len(compiler.names) <= 1:
                by_subject.setdefault(min(compiler.names, default=None), []).append(conjunct)
            self.names |= compiler.names
            self.inspected |= compiler.inspected
            if compiler.reads_declarations:
                self.detail = Detail.DECLARATIONS
        self.single_names = list(self._of_name)
        self.is_separable = len(self._of_match) == sum(map(len, self._of_name.values()))
        self.declared_names = {
            name for name in self._of_name if any(map(needs_declaration, by_subject[name]))
        }
        # The `deciding_fields` of `allows` for each of those, and under None those of `admits`.
        self.fields = {each: deciding_fields(its, ontology) for each, its in by_subject.items()}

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

    def allows(self, name: str, context: Context) -> bool:
        """Whether the parts hold that ask only about this one of the `single_names`."""
        return _all_hold(self._of_name[name], context)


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
