"""Rules: a pattern, and a template for what replaces each of its matches."""

from collections.abc import Collection
from typing import NamedTuple, TypeAlias

from omsearch.documents import Formula
from omsearch.errors import LimitError, PatternError
from omsearch.limits import allow_deep_recursion
from omsearch.objects import Binding, OMObject, PartPath, Variable, symbols_in, without_attributions
from omsearch.pattern_symbols import local_names
from omsearch.patterns.finder import Finder
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import required_symbols
from omsearch.rewriting.capture import Lineage, Renamer, binding_in_name_only
from omsearch.rewriting.substitution import substitute
from omsearch.rewriting.templates import Template

# Limits for repeating a rule, beyond the formula's own number of parts.
SPARE_PASSES = 100
SPARE_PARTS = 100_000

_Replacements: TypeAlias = "OMObject | dict[int, _Replacements]"  # By the steps of their paths.


class Site(NamedTuple):
    """Where a formula stands. A condition asks for the scope and the source of `formula`.

    `hidden` are variables that mean something else here than in the pattern, such as a local
    parameter with the name of a global one. The pattern does not match them by name.
    """

    formula: Formula
    hidden: Collection[Variable] = ()


class Rule:
    def __init__(self, pattern: Prepared, template: OMObject) -> None:
        pattern.refuse_algebra(
            "rewrite does not take --algebra: a match in the normal form may be spread over the"
            " written formula, or lie in a function that it calls, so there is no one part to"
            " replace. Try --any-order"
        )
        if names := local_names(pattern.written):
            raise PatternError(f"rewrite does not look up {min(map(str, names))}: write its IRI")
        self._arguments = pattern, template
        self._template = Template(template, pattern.unconditional())
        self._finder = Finder(self._template.pattern, (), pattern.time_limit, pattern.condition)
        self.time_limit = pattern.time_limit
        self.variables = self._template.variables
        self._required = required_symbols(pattern.tree)

    def __reduce__(self) -> tuple[object, ...]:
        return Rule, self._arguments  # A matcher knows its pattern's nodes by their addresses.

    def rewrite(
        self,
        obj: OMObject,
        repeat: bool = False,
        lineage: Lineage | None = None,
        site: Site | None = None,
    ) -> OMObject:
        """The formula after one pass, or after all that change it.

        Parts that are kept or moved keep their identity, and `lineage` records the altered ones.
        """
        allow_deep_recursion()
        lineage = lineage or Lineage()
        return (self._repeat if repeat else self._pass)(obj, lineage, site or Site(Formula(obj)))

    def _repeat(self, obj: OMObject, lineage: Lineage, site: Site) -> OMObject:
        seen, current = {obj}, obj
        while (following := self._pass(current, lineage, site)) != current:
            if following in seen:
                raise _endless(f"after {len(seen):,} passes it is as it was before")
            if len(seen) > obj.size + SPARE_PASSES:
                raise _endless(f"it still changes after {len(seen):,} passes")
            if following.size > obj.size + SPARE_PARTS:
                raise _endless(f"it has grown to {following.size:,} parts")
            seen.add(current := following)
        return current

    def _pass(self, obj: OMObject, lineage: Lineage, site: Site) -> OMObject:
        self.time_limit.check()
        if self._required and any(map(symbols_in(obj).isdisjoint, self._required)):
            return obj
        renamer = Renamer(lineage, obj, self._template.object)
        top: dict[int, _Replacements] = {}
        last: PartPath | None = None
        for match in self._finder.matches(site.formula._replace(object=obj)):
            if last is not None and match.path[: len(last)] == last:
                continue
            if spared := [each for each in site.hidden if self._template.is_matched(each, match)]:
                lineage.spared.update(spared)
                continue
            new = substitute(self._template, match, renamer)
            if new != match.part and _may_stand(new, obj, match.path):
                _insert(top, (0, *match.path), new)
                lineage.replaced.append(match)
                last = match.path
        return _replace(obj, top[0], renamer, set()) if top else obj


def _endless(evidence: str) -> LimitError:
    return LimitError(
        f"repeating the rule does not settle this formula: {evidence}; "
        "apply it once, or narrow the pattern so that it does not match its own result"
    )


def _may_stand(new: OMObject, formula: OMObject, path: PartPath) -> bool:
    """Only a variable can take the place of a bound variable."""
    if isinstance(without_attributions(new), Variable):
        return True
    part, is_bound = formula, False
    for step in path:
        is_declared = isinstance(part, Binding) and 0 < step < len(part.children) - 1
        is_bound = is_declared or (is_bound and step == 0)
        part = part.children[step]
    return not is_bound


def _insert(replacements: _Replacements, path: PartPath, new: OMObject) -> None:
    for depth, step in enumerate(path, start=1):
        assert isinstance(replacements, dict)
        replacements = replacements.setdefault(step, new if depth == len(path) else {})


def _replace(
    obj: OMObject, replacements: _Replacements, renamer: Renamer, exempt: set[int]
) -> OMObject:
    if not isinstance(replacements, dict):
        return replacements
    if function := binding_in_name_only(obj):
        exempt.add(id(function))
    children = list(obj.children)
    for position, below in replacements.items():
        children[position] = _replace(children[position], below, renamer, exempt)
    new = renamer.lineage.alter(obj, children)
    if isinstance(obj, Binding) and isinstance(new, Binding) and id(obj) not in exempt:
        return renamer.keep_apart(obj, new)
    return new
