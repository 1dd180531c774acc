"""Finding the shape of each hit, and counting equal ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Unpack

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import check_page
from omsearch.corpus.naming import names_in, with_names
from omsearch.corpus.shapes.patterns import formula_for, pattern_for
from omsearch.documents import Formula
from omsearch.errors import OmsearchError, ReadError
from omsearch.normal.form import Normalizer
from omsearch.normal.shapes.key import shape_key
from omsearch.objects import Foreign, OMObject
from omsearch.pattern_symbols import local_names
from omsearch.patterns.prepared import Options, Prepared, as_object, prepare
from omsearch.scopes import Detail


class Location(NamedTuple):
    source: str
    line: int | None
    label: str

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


@dataclass(frozen=True)
class Shape:
    """Formulas, or matches, that are the same but for the names of their variables.

    `pattern` finds them all with `algebra=True`. `example` is the first of them, and `written` is
    its LaTeX or the like, if it has any. `locations` has the source, line and label of each.
    """

    count: int
    files: int
    pattern: OMObject
    example: OMObject
    written: str = field(repr=False)
    locations: Sequence[Location] = field(repr=False)


class Example(NamedTuple):
    part: OMObject
    normal_form: OMObject
    written: str


class Member(NamedTuple):
    """One formula or match. Only the first of a shape needs an example, or a way to get one."""

    key: bytes
    location: Location
    example: Example | Callable[[], Example] | None


@dataclass(frozen=True)
class Grouping:
    """What to group: the matches of `search`, or else its hits as whole formulas."""

    search: Prepared
    of_matches: bool
    names: bool
    wanted: bytes | None  # The key of the only shape to keep.

    @classmethod
    def of(
        cls, search: Prepared, of_matches: bool, like: str | OMObject | None, names: bool
    ) -> "Grouping":
        search = search.needing(Detail.DECLARATIONS if names else Detail.FUNCTIONS)
        if like is None:
            return cls(search, of_matches, names, None)
        formula = formula_for(as_object(like))
        if local := local_names(formula):
            raise OmsearchError(f"--like does not look up {min(map(str, local))}: write its IRI")
        normal, shortfall = Normalizer().normal_form(formula, {})
        if shortfall:
            raise OmsearchError(shortfall)
        return cls(search, of_matches, names, _key(normal, search))

    def members(self, hits: Iterable[Formula]) -> Iterator[Member | ReadError]:
        """An error is about a formula that was too large to be brought to its normal form."""
        normalizer, seen = Normalizer(), set[bytes]()
        finder = self.search.finder() if self.of_matches else None
        for hit in hits:
            self.search.time_limit.check()
            location = Location(hit.source, hit.line, hit.label)
            for part in (each.part for each in finder.matches(hit)) if finder else [hit.object]:
                normal, shortfall = normalizer.normal_form(part, hit.scope.functions)
                if shortfall:
                    yield ReadError(shortfall, hit.source, hit.line)
                    if type(normal) is Foreign:
                        continue
                key = _key(normal, self.search)
                if self.wanted in (None, key):
                    example = None if key in seen else self.example(hit, part, normal)
                    seen.add(key)
                    yield Member(key, location, example)

    def example(self, hit: Formula, part: OMObject, normal_form: OMObject) -> Example:
        names = names_in(hit) if self.names else {}
        written = "" if self.of_matches else hit.written
        return Example(with_names(part, names), with_names(normal_form, names), written)


def _key(normal_form: OMObject, search: Prepared) -> bytes:
    return shape_key(normal_form, lambda steps: search.time_limit.check())


def every_formula(**options: Unpack[Options]) -> Prepared:
    """The search whose hits are all formulas for which `where` holds."""
    return prepare(cd.ANY, **options | Options(algebra=False))


class Census:
    """The shapes of some members. `total` counts the members, and `len` the shapes."""

    def __init__(self, grouping: Grouping, members: Iterable[Member | ReadError]) -> None:
        self.problems: list[ReadError] = []
        self._grouping = grouping
        groups: dict[bytes, tuple[Member, list[Location]]] = {}
        for member in members:
            if isinstance(member, ReadError):
                self.problems.append(member)
            elif group := groups.get(member.key):
                group[1].append(member.location)
            else:
                groups[member.key] = member, [member.location]
        self._groups = sorted(groups.values(), key=lambda group: -len(group[1]))
        self.total = sum(len(locations) for _, locations in self._groups)

    def __len__(self) -> int:
        return len(self._groups)

    def shapes(self, offset: int = 0, limit: int | None = None) -> Iterator[Shape]:
        """Lazily. The commonest come first, and of equally common ones the earliest."""
        check_page(offset, limit)
        return (self._shape(*group) for group in self._groups[offset:][:limit])

    def _shape(self, first: Member, locations: list[Location]) -> Shape:
        self._grouping.search.time_limit.check()
        example = first.example() if callable(first.example) else first.example
        assert example is not None
        pattern = pattern_for(example.normal_form, not self._grouping.of_matches)
        files = len({location.source for location in locations})
        return Shape(len(locations), files, pattern, example.part, example.written, locations)
