"""What a rewrite does to units, which formulas do not show: to a pattern, 1 litre is just 1."""

from collections import Counter
from collections.abc import Iterator, Mapping

from omsearch.formats import popcorn
from omsearch.formats.xml.declarations import holder_of
from omsearch.formats.xml.declarations.cellml import CellmlModel
from omsearch.formats.xml.declarations.sbml import SbmlModel
from omsearch.objects import Attribution, OMObject
from omsearch.patterns.matches import Match
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.editing.changes import Change, FileChanges
from omsearch.rewriting.editing.xml.traced import TracedFile
from omsearch.rewriting.editing.xml.validity import Finding, checkers
from omsearch.rewriting.models.base import ModelChecker
from omsearch.rewriting.models.sbml_units import SbmlUnits
from omsearch.rewriting.templates import HIDDEN


class UnitReview:
    """Finds `refusals` and `cautions`, and puts units into the plan's preview where they change."""

    def __init__(
        self, old: TracedFile, new: TracedFile, plan: FileChanges, lineages: Mapping[int, Lineage]
    ) -> None:
        self._old, self._new, self._plan = old, new, plan
        self.refusals: list[Finding] = []
        self.cautions: list[Finding] = []
        self._spelled: dict[int, list[str]] = {}
        for index, lineage in lineages.items():
            for match in lineage.replaced:
                self.refusals += [(index, reason) for reason in self._unequal(index, match)]
            self._spelled[index] = [n for m in lineage.replaced for n in self._spelled_numbers(m)]
            self._show_units(index)
        before, after = (
            {index: file.with_units(index, dimensionless=True) for index in file.formulas}
            for file in (old, new)
        )
        for old_checker, new_checker, indexes in checkers(old, plan, before, after):
            for index in indexes:
                self._compare(index, old_checker, new_checker)

    def _unequal(self, index: int, match: Match) -> Iterator[str]:
        """A repeated name matches equal parts, but 1 litre is not 1 ml."""
        for name, paths in match.places.items():
            value = match.bindings[name]
            length = len(value) if isinstance(value, tuple) else 1
            parts = [] if name.startswith(HIDDEN) else [_part(match, path) for path in paths]
            for first, other in zip(parts, parts[length:], strict=False):
                for pair in zip(first.parts(), other.parts(), strict=True):
                    if not self._have_one_unit(index, pair):
                        numbers = " and ".join(map(self._quantity, pair))
                        yield f"?{name} matched parts whose units differ: {numbers}"

    def _have_one_unit(self, index: int, numbers: tuple[OMObject, OMObject]) -> bool:
        """Two names may stand for one unit, such as `mV` and `millivolt`."""
        names = [self._old.unit_of(number) or "dimensionless" for number in numbers]
        if names[0] == names[1]:
            return True
        holder = holder_of(self._old.formulas[index].element)
        match self._old.hosts.around(holder):
            case SbmlModel() as model:
                one, other = map(SbmlUnits(model).named, names)
            case CellmlModel() as model:
                one, other = (model.unit(name, holder) for name in names)
            case _:
                return False
        return bool(one and other and one.agrees_with(other) and one.zero == other.zero)

    def _quantity(self, number: OMObject) -> str:
        return f"{popcorn.dumps(number)} {self._old.unit_of(number) or 'with no unit'}"

    def _spelled_numbers(self, match: Match) -> Iterator[str]:
        """The numbers with units that the pattern matched without a placeholder around them."""
        named = [p for name, own in match.places.items() if name[0] != HIDDEN for p in own]
        carried = {id(part) for path in named for part in _part(match, path).parts()}
        for part in match.part.parts():
            if id(part) not in carried and self._old.unit_of(part):
                yield self._quantity(part)

    def _show_units(self, index: int) -> None:
        before, after = (f.with_units(index, dimensionless=False) for f in (self._old, self._new))
        numbers = [
            Counter(p for p in obj.parts() if type(p) is Attribution) for obj in (before, after)
        ]
        if self._spelled[index] or numbers[0] != numbers[1]:
            change = self._plan.changes[index]
            before, after = _only_differing(before, after, change.before.object, change.after)
            self._plan.changes[index] = Change(change.before._replace(object=before), after)

    def _compare(self, index: int, old: ModelChecker, new: ModelChecker) -> None:
        before, after = old.units(index), new.units(index)
        faults = [fault for fault in after.faults if fault not in before.faults]
        doubts = bool(Counter(after.doubts) - Counter(before.doubts))
        # A part with no unit may have kept a validator from seeing a fault that was there.
        if before.unknown and (new.unit_faults_are_errors or not after.unknown):
            faults += [fault for fault in after.evident if fault not in before.certain]
            doubts = bool(after.doubts)
        part = popcorn.dumps(after.unknown[0]) if after.unknown else ""
        if faults:
            text = f"units would not agree: {'; '.join(dict.fromkeys(faults))}"
        elif doubts:
            text = (
                f"units may not agree, as a sum has a term with no declared unit ({part} has none)"
            )
        else:
            if part and not before.unknown:
                self.cautions.append((index, f"units cannot be fully checked, as {part} has none"))
            return
        if numbers := self._spelled.get(index):
            self.refusals.append(
                (index, f"the rule takes {numbers[0]} for a plain number, and {text}")
            )
        elif new.unit_faults_are_errors:
            self.refusals.append((index, f"{text}. Before Level 2 Version 4, SBML forbids that"))
        else:
            self.cautions.append((index, text))


def _part(match: Match, path: tuple[int, ...]) -> OMObject:
    return match.part.at(path[len(match.path) :])


def _only_differing(
    before: OMObject, after: OMObject, plain_before: OMObject, plain_after: OMObject
) -> tuple[OMObject, OMObject]:
    """The two formulas with their units only in the parts in which they differ."""
    if before == after:
        return plain_before, plain_after
    versions = before, after, plain_before, plain_after
    shapes = {(type(obj), len(obj.children), obj.children[:1]) for obj in versions}
    if len(shapes) > 1 or not before.children:
        return before, after
    pairs = [_only_differing(*each) for each in zip(*[v.children for v in versions], strict=True)]
    return before.with_children([p[0] for p in pairs]), after.with_children([p[1] for p in pairs])
