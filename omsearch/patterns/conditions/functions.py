"""What the functions of a condition say of a part of a formula, or of the formula itself."""

import operator
import re
from decimal import Decimal
from typing import NamedTuple

from omsearch.normal.rules import variable_name
from omsearch.objects import OMObject, String, Symbol, Variable, without_attributions
from omsearch.patterns.conditions import arithmetic
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.patterns.matches import Value
from omsearch.scopes import Declaration

Texts = tuple[str, ...]
"""No text is unknown. Only `role` gives more than one."""


class Subject(NamedTuple):
    """What a function is asked about: `?x`, `$x`, a symbol or `formula`."""

    value: Value
    name: str | None = None  # Of the placeholder.
    is_formula: bool = False

    @property
    def part(self) -> OMObject | None:
        """Without its attributions. A run of arguments is a part only if it has just one."""
        if isinstance(self.value, OMObject):
            return without_attributions(self.value)
        return without_attributions(self.value[0]) if len(self.value) == 1 else None

    @property
    def parts(self) -> tuple[OMObject, ...]:
        return (self.value,) if isinstance(self.value, OMObject) else self.value


HOLDER = Subject((), is_formula=True)  # `formula`, for the functions that ask only its holder.


def declaration(context: Context, subject: Subject) -> Declaration | None:
    if subject.is_formula:
        return context.scope.holder
    part = subject.part
    return None if part is None else context.declaration(part, subject.name)


def kind(context: Context, subject: Subject) -> Texts:
    declared = declaration(context, subject)
    return (declared.kind,) if declared and declared.kind else ()


def name(context: Context, subject: Subject) -> Texts:
    if (declared := declaration(context, subject)) and declared.name:
        return (declared.name,)
    match None if subject.is_formula else subject.part:
        case Symbol(name=text) | String(text):
            return (text,)
        case OMObject() as part if own := variable_name(part):
            return (own,)
    return ()


def unit(context: Context, subject: Subject) -> Texts:
    declared = declaration(context, subject)
    return (declared.unit,) if declared and declared.unit else ()


def role(context: Context, subject: Subject) -> Texts:
    declared = declaration(context, subject)
    return tuple(declared.roles) if declared else ()


def value(context: Context, subject: Subject) -> Decimal | None:
    def declared_value(leaf: OMObject) -> float | None:
        declared = context.declaration(leaf, subject.name)
        return declared.value if declared else None

    part = subject.part
    return None if part is None else arithmetic.evaluate(part, declared_value)


def is_a(context: Context, subject: Subject, term: str, ontology: Ontology) -> bool:
    part = None if subject.is_formula else subject.part
    if not (subject.is_formula or isinstance(part, Variable | Symbol)):
        return False
    return ontology.is_a(context, part, declaration(context, subject), term)


def like(context: Context, texts: Texts, regex: re.Pattern[str]) -> bool:
    """An expression such as `(a+)+$` may take years on one text."""
    if not (texts and context.time_limit.is_set):
        return any(map(regex.search, texts))
    with context.time_limit.interrupting():
        return any(map(regex.search, texts))


def free_of(whole: Subject, unwanted: Subject) -> bool:
    """For a run of arguments, none of them may occur."""
    avoided = set(map(without_attributions, unwanted.parts))
    return all(avoided.isdisjoint(each.parts()) for each in whole.parts)


def free_of_kind(context: Context, whole: Subject, kind: str) -> bool:
    """Whether it has no variable of this kind, such as `species`, or role, such as `reactant`."""
    variables = (part for each in whole.parts for part in each.parts() if type(part) is Variable)
    declarations = (context.declaration(each, whole.name) for each in variables)
    return not any(each and (each.kind == kind or kind in each.roles) for each in declarations)


def are_equal(context: Context, left: Subject, right: Subject) -> bool:
    """Two placeholders are compared by value if both have one. All else is compared as written."""
    if left.name is not None and right.name is not None:
        one, other = value(context, left), value(context, right)
        if one is not None and other is not None:
            return bool(operator.eq(*arithmetic.comparable(one, other)))
    return [*map(without_attributions, left.parts)] == [*map(without_attributions, right.parts)]
