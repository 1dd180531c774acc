"""A proof by freezing: the general pattern matches the formula that stands for all matches of the
specific one, and it does so without relying on anything that is unknown there."""

from collections.abc import Iterator, Mapping

from omsearch.objects import Float, Integer, OMObject, Symbol, Variable
from omsearch.patterns import tree
from omsearch.patterns.glance import Glance
from omsearch.patterns.implication.cases import MOST_CASES, cases
from omsearch.patterns.implication.entailment import asked_names, condition_follows
from omsearch.patterns.implication.freezing import Blank, Frozen
from omsearch.patterns.implication.runs import holds_for_all_lengths
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.matches import Match
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import LeafTest, Pattern, Run

_VIEWS = 3
_KINDS: dict[type, set[type]] = {
    tree.Between: {Integer, Float},
    tree.InCD: {Symbol},
    tree.Named: {Variable},
}


def proves(specific: Prepared, general: Prepared) -> bool:
    if general.is_algebra:  # What fills a placeholder may cancel the rest: `0 * sin(x)` is 0.
        return False
    pattern = tree.ANYTHING if specific.is_algebra else specific.tree
    matcher = _CautiousMatcher(general)
    # Types on bound variables matter only where parts are compared with each other.
    every_case = cases(pattern, with_types=bool(matcher.live))

    def covers(case: Pattern, view: int) -> bool:
        frozen = Frozen(case, view)
        matcher.tests = frozen.tests
        formulas = [frozen.object]
        if tree.mentions_root(general.tree) and not frozen.is_whole_formula:
            formulas.append(frozen.around(frozen.object))
        return all(
            any(
                condition_follows(specific, general, dict(_shared_names(case, frozen, match)))
                for match in matcher.all_matches(formula)
            )
            for formula in formulas
        )

    def is_covered(case: Pattern) -> bool:
        return any(covers(case, view) for view in range(_VIEWS))

    return len(every_case) <= MOST_CASES and all(
        is_covered(case) or holds_for_all_lengths(case, is_covered) for case in every_case
    )


def _shared_names(case: Pattern, frozen: Frozen, match: Match) -> Iterator[tuple[str, str]]:
    """Each name of the match, with the name of the case that stands in exactly the same places.

    The places matter because a bound variable hides what the document declares.
    """
    uses = tree.names(case)
    if any(uses[name] > 1 and part not in frozen.tests for name, part in frozen.values.items()):
        return  # Freezing may have copied a part, with the names inside it.
    for own, part in frozen.values.items():
        copies = sum(each == part for each in frozen.object.parts())
        for name, value in match.bindings.items():
            is_same = value == ((part,) if isinstance(part, Blank) else part)
            if is_same and copies == uses[own] == len(set(match.places[name])):
                yield name, own


class _CautiousMatcher(Matcher):
    """It matches a frozen formula only in ways that hold whatever fills the unknown parts."""

    tests: Mapping[OMObject, list[LeafTest]] = {}

    def __init__(self, general: Prepared) -> None:
        super().__init__(general.tree, asked_names(general), general.time_limit)

    def glance_for(self, pattern: Pattern | Run, inner: list[Glance]) -> Glance:
        usual = super().glance_for(pattern, inner)
        if isinstance(pattern, Run):
            return usual
        if isinstance(pattern, tree.NoneOf):
            return lambda part: False
        if isinstance(pattern, LeafTest):
            return lambda part: (
                any(_is_narrower(known, pattern) for known in self.tests[part])
                if part in self.tests
                else usual(part)
            )
        return lambda part: not isinstance(part, Blank) and usual(part)


def _is_narrower(known: LeafTest, wanted: LeafTest) -> bool:
    match known, wanted:
        case tree.OfKind(kinds), tree.OfKind(allowed):
            return set(kinds) <= set(allowed)
        case tree.Between() | tree.InCD() | tree.Named(), tree.OfKind(allowed):
            return _KINDS[type(known)] <= set(allowed)
        case tree.Between(low, high), tree.Between(lowest, highest):
            return lowest <= low and high <= highest
    return known == wanted
