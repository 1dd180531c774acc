"""Which rule is reported where several match: the most specific one."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from omsearch.objects import PartPath, symbols_in
from omsearch.patterns import tree
from omsearch.patterns.conditions.expressions import conjuncts
from omsearch.patterns.implication import is_proved
from omsearch.patterns.matches import Match
from omsearch.patterns.prepared import Prepared
from omsearch.rules.named_rule import SEVERITIES, NamedRule
from omsearch.rules.strata import asked_term


class Specificity:
    def __init__(self, rules: Sequence[NamedRule]) -> None:
        self._rules = [rule for rule in rules if rule.severity != "none"]
        self._by_fact = {rule.facts[0]: rule for rule in rules}
        self._implications: dict[tuple[NamedRule, NamedRule], bool] = {}

    def outranks(self, one: NamedRule, other: NamedRule) -> bool:
        """No lesser finding hides an error. Of equal rules, the gravest or first wins."""
        if one is other or (other.severity == "error" and one.severity != "error"):
            return False
        if not self._implies(one, other):
            return False
        return not self._implies(other, one) or self._rank(one) < self._rank(other)

    def _rank(self, rule: NamedRule) -> tuple[int, int]:
        return SEVERITIES.index(rule.severity), self._rules.index(rule)

    def hidden_rules(self) -> Iterator[tuple[NamedRule, NamedRule]]:
        """Each rule that matches the same formulas as another, and that other, which hides it."""
        for pair in combinations(self._rules, 2):
            winner, loser = sorted(pair, key=self._rank)
            if self._implies(winner, loser) and self._implies(loser, winner):
                yield loser, winner

    def _implies(self, one: NamedRule, other: NamedRule) -> bool:
        if (one, other) not in self._implications:
            self._implications[one, other] = all(
                other in self._refined(search, set())
                or any(_is_proved(search, wider.search) for wider in other.variants)
                for search, _ in one.variants
            )
        return self._implications[one, other]

    def _refined(self, search: Prepared, seen: set[NamedRule]) -> set[NamedRule]:
        """The rules that the condition demands with `is_a(formula, "rule:ID")`, at any remove."""
        terms = map(asked_term, conjuncts(search.condition.object) if search.condition else ())
        direct = {self._by_fact[term] for term in terms if term in self._by_fact} - seen
        found = set(direct)
        for rule in direct:
            found |= set.intersection(*[self._refined(s, seen | direct) for s, _ in rule.variants])
        return found


def _is_proved(specific: Prepared, general: Prepared) -> bool:
    """Most pairs of rules fail at the first test, which is much quicker than a proof."""
    if not general.is_algebra:
        present = symbols_in(specific.object)
        if any(map(present.isdisjoint, tree.required_symbols(general.tree))):
            return False
    return is_proved(specific, general)


def is_about_the_formula(rule: NamedRule) -> bool:
    """Whether it describes a whole formula, and points at no certain part."""
    kinds = (tree.Root, tree.Descendant, tree.SelfOrDescendant)
    return all(
        isinstance(search.tree, kinds) or search.tree == tree.ANYTHING
        for search, _ in rule.variants
    )


def covers(match: Match, path: PartPath) -> bool:
    """Whether the part at `path` belongs to the match, and not to what a placeholder stands for."""
    holes = [place for places in match.places.values() for place in places]
    return path == match.path or (
        _is_within(path, match.path) and not any(_is_within(path, hole) for hole in holes)
    )


def _is_within(path: PartPath, outer: PartPath) -> bool:
    return path[: len(outer)] == outer
