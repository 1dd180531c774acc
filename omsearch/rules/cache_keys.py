"""Most rate laws differ only in their names and values. Rules that look at neither are run once
for all such formulas."""

from collections.abc import Hashable, Sequence

from omsearch import pattern_symbols as cd
from omsearch.documents import Formula
from omsearch.normal import flat
from omsearch.objects import Application, Integer, OMObject, String, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.build import split_name
from omsearch.patterns.prepared import Prepared
from omsearch.rules.functions import NAMES
from omsearch.rules.named_rule import RULE_PREFIX, NamedRule
from omsearch.rules.strata import Stratum, asked_term

# They read nothing but what `cache_key` keeps.
_CACHEABLE_NUMBERS = {NAMES[name] for name in ("order", "degree", "count_species", "length")}
_CACHEABLE_TESTS = {NAMES[name] for name in ("free_of", "is_constant", "has_constant_term")}
_DENOMINATOR = NAMES["denominator"]


def cacheable_rules(strata: Sequence[Stratum]) -> set[NamedRule]:
    """The rules that give one answer for all formulas with the same `cache_key`.

    Only rules with algebra count, as the others are quicker to run than to look up.
    """
    cacheable: dict[str, NamedRule] = {}
    for rules, is_recursive in strata:
        if not is_recursive and all(
            _is_cacheable(each, set(cacheable)) for each, _ in rules[0].variants
        ):
            cacheable[rules[0].facts[0]] = rules[0]
    return set(cacheable.values())


def _is_cacheable(search: Prepared, cached_facts: set[str]) -> bool:
    for node in tree.walk(search.tree):
        if isinstance(node, tree.Named) or type(getattr(node, "leaf", None)) is Variable:
            return False
    condition = search.condition
    return search.is_algebra and (
        not condition or _is_cacheable_test(condition.object, cached_facts)
    )


def _is_cacheable_test(test: OMObject, cached_facts: set[str]) -> bool:
    if (term := asked_term(test)) is not None:
        return term.startswith(RULE_PREFIX) and term in cached_facts
    match test:
        case Application(Symbol(cd="logic1"), arguments):
            return all(_is_cacheable_test(each, cached_facts) for each in arguments)
        case Application(Symbol(cd="relation1"), [Application(function, [part]), other]):
            is_text = function in (cd.KIND, cd.ROLE) and isinstance(other, String)
            is_number = function in _CACHEABLE_NUMBERS and isinstance(other, Integer)
            return (is_text or is_number) and _is_matched_part(part)
        case Application(function, arguments) if function in _CACHEABLE_TESTS:
            return all(isinstance(each, String) or _is_matched_part(each) for each in arguments)
    return False


def _is_matched_part(obj: OMObject) -> bool:
    if isinstance(obj, Application) and obj.operator == _DENOMINATOR:
        return all(map(_is_matched_part, obj.arguments))
    return obj == cd.FORMULA or split_name(obj) is not None


def cache_key(formula: Formula, normal_form: OMObject) -> Hashable:
    """The formula and its normal form with numbered variables, and each one's kind and roles.

    Values count only in exponents. Elsewhere it matters only whether there is one.
    """
    numbers: dict[OMObject, int] = {}
    exponents: set[OMObject] = set()
    outline: list[object] = [formula.scope.holder.kind]
    for whole in (formula.object, normal_form):
        for part in whole.parts():
            if type(part) is Variable:
                outline.append(numbers.setdefault(part, len(numbers)))
            elif part.children:
                outline.append((type(part), len(part.children)))
                if flat.applies(flat.POWER, part):
                    exponents.update(part.children[-1].parts())
            else:
                outline.append(part)
                if formula.scope.declaration(part):  # A symbol that its dictionary describes.
                    numbers.setdefault(part, len(numbers))
    for part in numbers:
        if declared := formula.scope.declaration(part):
            value = declared.value if part in exponents else declared.value is None
            outline.append((declared.kind, tuple(declared.roles), repr(value)))
        else:
            outline.append(None)
    return tuple(outline)
