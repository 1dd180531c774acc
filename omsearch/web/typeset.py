"""Formulas as MathML for the page. It inserts `math` fields as markup, and all else as text."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from omsearch.corpus.hit import Hit, value_text
from omsearch.corpus.naming import names_in, with_names
from omsearch.documents import Formula
from omsearch.errors import LimitError
from omsearch.formats import popcorn
from omsearch.normal.calls import Functions
from omsearch.objects import OMObject, PartPath, Variable
from omsearch.patterns import tree
from omsearch.patterns.build import build, split_name
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.matches import Match, Value
from omsearch.patterns.prepared import Prepared
from omsearch.render import Notations, presentation
from omsearch.web.service import Json

_COLOURS = 6  # As many as the style sheet has.
_MAX_PARTS = 10_000
_MAX_DEPTH = 120  # A part takes up to four elements, and HTML parsers flatten what is past 512.
_MAX_MATCHES = 200


class Typesetter:
    """Typesets a pattern and what it finds, with one colour for each name throughout."""

    def __init__(self, pattern: Prepared, notations: Notations) -> None:
        self._notations = notations
        self._finder = pattern.finder()
        self._colours = {
            name: f"named colour-{number % _COLOURS}"
            for number, name in enumerate(tree.names(build(pattern.written)))
        }

    def pattern(self, pattern: OMObject, highlighted: Sequence[PartPath] = ()) -> str | None:
        marks = {
            path: self._colours[named[0]]
            for part, path in pattern.parts_with_paths()
            if (named := split_name(part)) and named[0] in self._colours
        }
        marks |= {path: f"match {marks.get(path, '')}" for path in highlighted}
        return self._math(pattern, marks)

    def value(self, value: Value) -> Json:
        """`math` has an element for each part of a run, or is None if it is too large to show."""
        parts = [value] if isinstance(value, OMObject) else value
        is_small = sum(part.size for part in parts) <= _MAX_PARTS
        math = [self._math(part) for part in parts] if is_small else [None]
        return {"text": value_text(value), "math": math if all(math) else None}

    def hit(self, hit: Hit) -> Json:
        formula = Formula(hit.formula, hit.source, hit.line, hit.label, hit.scope)
        matches = list(islice(hit.find_matches(), _MAX_MATCHES))
        expanded = _with_calls_expanded(formula)
        names = names_in(formula)
        if expanded:
            names |= names_in(expanded)
        bindings = [
            {"name": name, "classes": self._colours[name], **self.value(with_names(value, names))}
            | {"is_run": not isinstance(value, OMObject)}
            for first in matches[:1]
            for name, value in first.bindings.items()
        ]
        return {
            "source": hit.source,
            "line": hit.line,
            "label": hit.label,
            "written": hit.written,
            "formula": self._view(formula, matches, names),
            "expanded": expanded and self._view(expanded, self._finder.matches(expanded), names),
            "bindings": bindings,
        }

    def _view(self, formula: Formula, found: Iterable[Match], names: Mapping[str, str]) -> Json:
        """`math` shows names for people, and `text` has the ids. `about` is for tooltips."""
        matches = list(islice(found, _MAX_MATCHES))
        marks = {
            path: self._colours[name]
            for match in reversed(matches)  # Where matches overlap, the first one sets the colour.
            for name, paths in match.places.items()
            for path in paths
        }
        marks |= {match.path: f"match {marks.get(match.path, '')}" for match in matches}
        math = self._math(with_names(formula.object, names), marks, with_paths=True)
        about = _declarations(formula) if math else {}
        return {"text": popcorn.dumps(formula.object), "math": math, "about": about}

    def _math(
        self, obj: OMObject, marks: Mapping[PartPath, str] | None = None, with_paths: bool = False
    ) -> str | None:
        """A `math` element, or None for an object that would overwhelm a browser."""
        if obj.size > _MAX_PARTS or obj.depth > _MAX_DEPTH:
            return None
        markup = presentation(obj, self._notations, marks, with_paths)
        # The Content-Security-Policy forbids inline styles.
        return markup.replace('<mtd style="text-align: left">', '<mtd class="case">')


def _declarations(formula: Formula) -> dict[str, str]:
    """For each declared variable, by its path, a text such as `species s1 = 2.5 mole`."""
    about = {}
    for part, path in formula.object.parts_with_paths():
        if type(part) is Variable:
            here = Context.of_match(formula, Match(path, part, {"x": part}, {"x": (path,)}))
            if declared := here.declaration(part, "x"):
                unit = declared.unit and f"in {declared.unit}"
                if declared.value is not None:
                    unit = f"= {declared.value:.15g} {declared.unit}"
                about[".".join(map(str, path))] = f"{declared.kind} {part.name} {unit}".strip()
    return about


def _with_calls_expanded(formula: Formula) -> Formula | None:
    """None if the formula calls none of its model's functions, or would grow too large to show."""
    functions = Functions(formula.scope.functions)

    def expand(part: OMObject, arguments: Mapping[OMObject, OMObject]) -> OMObject:
        if not part.children:
            return arguments.get(part, part)
        children = [expand(child, arguments) for child in part.children]
        if function := functions.called_by(part):
            return expand(function.body, dict(zip(function.parameters, children[1:], strict=True)))
        return part.with_children(children)

    obj = formula.object
    if any(map(functions.called_by, obj.parts())) and functions.growth(obj) <= _MAX_PARTS:
        with suppress(LimitError):
            return formula._replace(object=expand(obj, {}))
    return None
