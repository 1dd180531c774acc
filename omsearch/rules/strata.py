"""The order in which rules run. A rule that denies a fact comes after all that may assert it."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.errors import ReadError
from omsearch.objects import Application, OMObject, String, Symbol
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.rules.named_rule import RULE_PREFIX, NamedRule
from omsearch.scopes import canonical_identifier


class Question(NamedTuple):
    """An `is_a(formula, term)` in a condition. If it is negated, the fact can make a match fail."""

    term: str
    is_negated: bool


class Stratum(NamedTuple):
    rules: list[NamedRule]
    is_recursive: bool  # Whether its rules must be tried again when one of them has matched.


Needs = Mapping[NamedRule, list[tuple[NamedRule, bool]]]
"""For each rule, those whose facts it asks about, and whether under a negation."""


def stratify(rules: Sequence[NamedRule], ontology: Ontology) -> list[Stratum]:
    """Each stratum is one rule, or some that depend on each other in a cycle."""
    needs = _needs(rules, ontology)
    routes = {rule: _routes(rule, needs) for rule in rules}
    for rule in rules:
        for other, is_negated in needs[rule]:
            if is_negated and rule in routes[other]:
                cycle = " -> ".join(each.id for each in [rule, *routes[other][rule]])
                reason = f"rules depend on each other in a cycle through negation: {cycle}"
                raise ReadError(reason, rule.origin)
    strata: dict[frozenset[NamedRule], list[NamedRule]] = {}
    for rule in sorted(rules, key=lambda rule: len(routes[rule])):
        strata.setdefault(frozenset(routes[rule]), []).append(rule)
    return [Stratum(members, len(members) > 1) for members in strata.values()]


def _needs(rules: Sequence[NamedRule], ontology: Ontology) -> Needs:
    asserting: dict[str, list[NamedRule]] = {}
    for rule in rules:
        for term in {term for fact in rule.facts for term in ontology.classes(fact)}:
            asserting.setdefault(term, []).append(rule)
    needs: dict[NamedRule, list[tuple[NamedRule, bool]]] = {rule: [] for rule in rules}
    for rule in rules:
        conditions = [each.search.condition for each in rule.variants if each.search.condition]
        for term, is_negated in (q for each in conditions for q in _questions(each.object, False)):
            if term.startswith(RULE_PREFIX) and term not in asserting:
                reason = f"rule {rule.id} asks for {term}, but no rule has that id"
                raise ReadError(reason, rule.origin)
            needs[rule] += [(other, is_negated) for other in asserting.get(term, ())]
    return needs


def _routes(start: NamedRule, needs: Needs) -> dict[NamedRule, list[NamedRule]]:
    """The rule itself and all that it depends on, each with the shortest way there."""
    routes, pending = {start: [start]}, deque([start])
    while pending:
        rule = pending.popleft()
        for other, _ in needs[rule]:
            if other not in routes:
                routes[other] = [*routes[rule], other]
                pending.append(other)
    return routes


def asked_term(obj: OMObject) -> str | None:
    """The term of `is_a(formula, term)`."""
    match obj:
        case Application(cd.IS_A, [cd.FORMULA, Symbol(term) | String(term)]):
            return canonical_identifier(term)
    return None


def _questions(obj: OMObject, is_negated: bool) -> Iterator[Question]:
    if (term := asked_term(obj)) is not None:
        yield Question(term, is_negated)
        return
    match obj:
        case Application(Symbol(cd="logic1", name="and" | "or"), arguments):
            signs = [(each, is_negated) for each in arguments]
        case Application(Symbol(cd="logic1", name="not"), [only]):
            signs = [(only, not is_negated)]
        case Application(Symbol(cd="logic1", name="implies"), [premise, conclusion]):
            signs = [(premise, not is_negated), (conclusion, is_negated)]
        case _:  # As in `is_a(…) = false`, where a fact may count either way.
            yield from (Question(t, True) for t in map(asked_term, obj.parts()) if t is not None)
            return
    for each, sign in signs:
        yield from _questions(each, sign)
