"""Checking a formula against all rules of a run."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property

from omsearch.documents import Formula
from omsearch.errors import LimitError, ReadError
from omsearch.normal.form import NormalForm, Normalizer
from omsearch.objects import PartPath
from omsearch.patterns.algebra.finder import AlgebraFinder
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.finder import Finder
from omsearch.patterns.matches import Match
from omsearch.rules.cache_keys import cache_key, cacheable_rules
from omsearch.rules.messages import Message
from omsearch.rules.named_rule import Finding, NamedRule, Verdict
from omsearch.rules.rulebook import Rulebook
from omsearch.rules.specificity import covers, is_about_the_formula
from omsearch.rules.strata import Stratum
from omsearch.scopes import NO_SCOPE
from omsearch.time_limit import NO_LIMIT, TimeLimit

_MOST_REMEMBERED = 20_000  # Cache keys.


class Checker:
    """Checks formulas one after another. Each is brought to its normal form at most once."""

    def __init__(self, book: Rulebook, time_limit: TimeLimit = NO_LIMIT) -> None:
        self._book, self._time_limit = book, time_limit
        self._normalizer = Normalizer()
        self._finders = {
            rule: [search.within(time_limit).finder() for search, _ in rule.variants]
            for rule in book.rules
        }
        self._facts = {
            rule: {term for fact in rule.facts for term in book.knowledge.classes(fact)}
            for rule in book.rules
        }
        cacheable = cacheable_rules(book.strata)  # They depend on no others, so they can run first.
        self._cached = [each for each in book.strata if each.rules[0] in cacheable]
        self._others = [each for each in book.strata if each.rules[0] not in cacheable]
        self._seen: dict[Hashable, frozenset[NamedRule]] = {}

    def verdicts(self, formulas: Iterable[Formula]) -> Iterator[Verdict | ReadError]:
        """An error tells of a formula that could not be checked in full."""
        for formula in formulas:
            self._time_limit.check()
            case = _Case(formula, self._normalizer)
            if matching := self._matching(case):
                findings = list(self._findings(case, matching))
                classes = list(dict.fromkeys(rule.is_a for rule in matching if rule.is_a))
                if findings or classes:
                    yield Verdict(formula._replace(scope=NO_SCOPE), findings, classes)
            yield from case.problems

    def matching(self, formula: Formula) -> list[NamedRule]:
        return self._matching(_Case(formula, self._normalizer))

    def _matching(self, case: "_Case") -> list[NamedRule]:
        """The rules that match, once no more facts can be asserted."""
        self._book.knowledge.facts = set()
        found: set[NamedRule] = set()
        if any(f.admits(case.formula) for s in self._cached for f in self._finders[s.rules[0]]):
            key = cache_key(case.formula, case.normal.object)
            if key in self._seen:
                found |= self._seen[key]
                self._book.knowledge.facts.update(*map(self._facts.__getitem__, found))
            else:
                self._run(self._cached, case, found)
                if not case.problems and len(self._seen) < _MOST_REMEMBERED:
                    self._seen[key] = frozenset(found)
        self._run(self._others, case, found)
        return [rule for rule in self._book.rules if rule in found] if found else []

    def _run(self, strata: Iterable[Stratum], case: "_Case", found: set[NamedRule]) -> None:
        for rules, is_recursive in strata:
            is_growing = True
            while is_growing:
                is_growing = False
                for rule in rules:
                    if rule not in found and case.is_hit(rule, self._finders[rule]):
                        found.add(rule)
                        self._book.knowledge.facts |= self._facts[rule]
                        is_growing = is_recursive

    def _findings(self, case: "_Case", matching: list[NamedRule]) -> Iterator[Finding]:
        """A rule gives one finding for each different message."""
        formula, outranks = case.formula, self._book.specificity.outranks
        reported = [rule for rule in matching if rule.severity != "none"]
        for rule in reported:
            rivals = [each for each in reported if outranks(each, rule)]
            if rivals and is_about_the_formula(rule):
                continue
            closer = [match for each in rivals for match, _ in self._matches(case, each)]
            said: set[str] = set()
            for match, message in self._matches(case, rule):
                if any(covers(each, match.path) for each in closer):
                    continue
                if (text := message.text(Context.of_match(formula, match))) not in said:
                    said.add(text)
                    about = rule.id, rule.severity, rule.is_a, text
                    place = formula.source, formula.line, formula.label, formula.object
                    yield Finding(*about, *place, match.part, match.path, match.bindings)

    def _matches(self, case: "_Case", rule: NamedRule) -> list[tuple[Match, Message]]:
        """Where several of a rule's patterns match one part, the first counts."""
        if rule not in case.matches:
            found: list[tuple[Match, Message]] = []
            for finder, (_, message) in zip(self._finders[rule], rule.variants, strict=True):
                taken: set[PartPath] = {match.path for match, _ in found}
                # Showing a match takes longer than ruling one out.
                is_hit = len(rule.variants) == 1 or case.is_hit(rule, [finder])
                own = case.find(rule, finder) if is_hit else []
                found += [(match, message) for match in own if match.path not in taken]
            case.matches[rule] = found
        return case.matches[rule]


class _Case:
    """One formula while it is checked."""

    def __init__(self, formula: Formula, normalizer: Normalizer) -> None:
        self.formula = formula
        self.matches: dict[NamedRule, list[tuple[Match, Message]]] = {}
        self._reasons: dict[str, None] = {}
        self._normalizer = normalizer

    @property
    def problems(self) -> list[ReadError]:
        return [ReadError(each, self.formula.source, self.formula.line) for each in self._reasons]

    @cached_property
    def normal(self) -> NormalForm:
        normal = self._normalizer.normal_form(self.formula.object, self.formula.scope.functions)
        if normal.shortfall:
            self._reasons[normal.shortfall] = None
        return normal

    def is_hit(self, rule: NamedRule, finders: Iterable[Finder]) -> bool:
        formula = self.formula
        for finder in finders:
            try:
                if not isinstance(finder, AlgebraFinder):
                    if finder.is_hit(formula):
                        return True
                elif finder.admits(formula) and finder.is_hit_in(self.normal.object, formula):
                    return True
            except LimitError:
                self._give_up(rule)
        return False

    def find(self, rule: NamedRule, finder: Finder) -> list[Match]:
        try:
            return list(finder.matches(self.formula))
        except LimitError:
            self._give_up(rule)
            return []

    def _give_up(self, rule: NamedRule) -> None:
        self._reasons[f"rule {rule.id} was not checked here: it fits in too many ways"] = None
