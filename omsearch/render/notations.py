"""The table of notations: `notations.toml`, and users' files in the same format."""

import os
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache, partial
from importlib.resources import files
from typing import NamedTuple

from omsearch.errors import OmsearchError, PatternError, ReadError
from omsearch.formats import popcorn
from omsearch.objects import OMObject, PartPath
from omsearch.render.boxes import SIGNED, Box, Priority, Sides
from omsearch.render.skeletons import Places, Skeleton, match, skeleton_of
from omsearch.render.templates import Slot, parse_template, walk

# A prefix reaches far to the right, but nothing to its left can be mistaken for a part of it.
_PREFIXES = (Priority.QUANTIFIER, Priority.NOT, Priority.OPERATOR, Priority.FUNCTION)
_LINE, _LATEX = "line", "latex"
_SECTIONS: dict[str, Sides] = {
    **{p.name.lower(): (Priority.FACTOR if p in _PREFIXES else p, p) for p in Priority},
    "sign": SIGNED,
    _LINE: (Priority.LOOSEST, Priority.LOOSEST),
}
_MAX_REPEATED_SIZE = 12  # Showing larger parts twice could double the output at every level.


class Form(NamedTuple):
    """A template, its priorities, and the path of the symbol for which its signs stand."""

    template: Box
    sides: Sides
    operator: PartPath = ()


class Notation(NamedTuple):
    skeleton: Skeleton
    displayed: Form
    linear: Form
    is_line: bool
    runs: frozenset[str]
    tables: frozenset[str]  # Runs whose parts must be lines.
    needed: frozenset[str]  # Names that must stand for something.
    repeated: frozenset[str]  # Names that the template shows more than once.


class Notations:
    """Notations in the order in which they are tried, and LaTeX's commands for characters."""

    def __init__(self, entries: Sequence[Notation], latex: Mapping[str, str]) -> None:
        self.entries = entries
        self.latex = latex
        self._for_any_head: list[Notation] = []
        self._by_head: dict[OMObject, list[Notation]] = {
            leaf: [] for entry in entries for leaf in entry.skeleton.head()[0].leaves
        }
        for entry in entries:
            lists = [self._by_head[leaf] for leaf in entry.skeleton.head()[0].leaves]
            for candidates in lists or [self._for_any_head, *self._by_head.values()]:
                candidates.append(entry)

    def find(self, obj: OMObject, as_line: bool = False) -> tuple[Notation, Places] | None:
        head = obj
        while head.children:
            head = head.children[0]
        for entry in self._by_head.get(head, self._for_any_head if obj.children else []):
            places = match(entry.skeleton, obj) if entry.is_line == as_line else None
            if places is not None and self._suits(entry, obj, places):
                return entry, places
        return None

    def _suits(self, entry: Notation, obj: OMObject, places: Places) -> bool:
        def parts(names: Iterable[str]) -> list[OMObject]:
            return [obj.at(path) for name in names for path in places[name]]

        return (
            entry.needed <= places.keys()
            and all(part.size <= _MAX_REPEATED_SIZE for part in parts(entry.repeated))
            and all(self.find(part, as_line=True) for part in parts(entry.tables))
        )


def load_notations(paths: Iterable[str | os.PathLike[str]] = ()) -> Notations:
    """The standard notations, overridden by those of each file in turn."""
    notations = _standard()
    for path in [os.fspath(path) for path in paths]:
        try:
            with open(path, encoding="utf-8-sig") as file:
                added = _read(file.read(), path)
        except OSError as error:
            raise ReadError(error.strerror or str(error), path) from None
        except UnicodeDecodeError:
            raise ReadError("a notation file must be saved as UTF-8", path) from None
        entries = [*added.entries, *notations.entries]
        notations = Notations(entries, {**notations.latex, **added.latex})
    return notations


@cache
def _standard() -> Notations:
    resources = [files("omsearch.render") / name for name in ("notations.toml", "ontologies.toml")]
    maths, ontologies = [_read(each.read_text(encoding="utf-8"), each.name) for each in resources]
    return Notations([*ontologies.entries, *maths.entries], maths.latex)


def _read(text: str, source: str) -> Notations:
    try:
        sections = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ReadError(f"this is not TOML: {error}", source) from None
    entries = []
    for section, table in sections.items():
        if section not in (*_SECTIONS, _LATEX) or not isinstance(table, dict):
            known = ", ".join(f"[{name}]" for name in (*_SECTIONS, _LATEX))
            raise ReadError(f"{section!r} is not a section; entries go under {known}", source)
        for key, value in table.items():
            try:
                if not isinstance(value, str) or not value.strip():
                    raise PatternError("write both sides in quotes, as in 'f(?x)' = 'φ(#x)'")
                if section != _LATEX:
                    entries.append(_notation(key, value, section))
                elif len(key) != 1:
                    raise PatternError(r"write one character on the left, as in '⊕' = '\oplus'")
            except (OmsearchError, RecursionError) as error:
                raise ReadError(f"in [{section}], {key!r}: {error}", source) from None
    entries.sort(key=lambda entry: entry.skeleton.specificity(), reverse=True)
    return Notations(entries, sections.get(_LATEX, {}))


def _notation(skeleton_text: str, template: str, section: str) -> Notation:
    skeleton = skeleton_of(popcorn.parse(skeleton_text))
    if skeleton.name:
        raise PatternError("a placeholder cannot be the whole skeleton")
    displayed, linear = _forms(template, section, skeleton)
    boxes = list(walk(displayed.template))
    shown = Counter(box.text for box in boxes if isinstance(box, Slot))
    lines = {box.items[0] for box in boxes if box.kind == "table"}
    tables = frozenset(slot.text for slot in lines)
    runs = frozenset(part.name for part in skeleton.walk() if part.is_run)
    _check_names(skeleton, [box for box in boxes if isinstance(box, Slot)], runs, lines)
    # A run that is alone between brackets can be empty, and leaves no separator dangling.
    insides = [box.items[0].items for box in boxes if box.kind == "fence"]
    optional = {inside[0].text for inside in insides if [box.kind for box in inside] == ["slot"]}
    repeated = frozenset(name for name, count in shown.items() if count > 1)
    needed = frozenset(shown.keys() - optional) | repeated
    return Notation(skeleton, displayed, linear, section == _LINE, runs, tables, needed, repeated)


def _forms(template: str, section: str, skeleton: Skeleton) -> tuple[Form, Form]:
    head, path = skeleton.head()
    operator = () if head.name else path
    sides = _SECTIONS[section]
    operand = Priority(min(sides[1] + 1, Priority.ATOM))
    parse = partial(parse_template, template, operand, is_line=section == _LINE)
    displayed = Form(parse(linear=False), sides, operator)
    if any(item.kind == "fraction" for item in displayed.template.items):
        sides = min(sides[0], Priority.QUOTIENT), min(sides[1], Priority.QUOTIENT)
    return displayed, Form(parse(linear=True), sides, operator)


def _check_names(
    skeleton: Skeleton, slots: Sequence[Slot], runs: Set[str], lines: Set[Box]
) -> None:
    names = [part.name for part in skeleton.walk() if part.name]
    for name in names:
        if name not in [slot.text for slot in slots]:
            raise PatternError(f"the template must show #{name}")
        if name in runs and names.count(name) > 1:
            raise PatternError(f"the name of the run ??{name} is used twice")
    for slot in slots:
        name = slot.text
        if name not in names:
            raise PatternError(f"the template has #{name}, but the skeleton has no ?{name}")
        if (name in runs) != bool(slot.separator or slot in lines):
            raise PatternError(f"?{name} is shown as #{name}, and ??{name} as #{name}, ...")
