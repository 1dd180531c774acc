"""Formulas as MathML for the page. It inserts `math` fields as markup, and all else as text."""

from collections.abc import Mapping, Sequence
from itertools import islice

from omsearch.corpus.hit import Hit, value_text
from omsearch.formats import popcorn
from omsearch.objects import OMObject, PartPath
from omsearch.patterns import tree
from omsearch.patterns.build import split_name
from omsearch.patterns.matches import Value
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
        self._colours = {
            name: f"named colour-{number % _COLOURS}"
            for number, name in enumerate(tree.names(pattern.tree))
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
        matches = list(islice(hit.find_matches(), _MAX_MATCHES))
        marks = {
            path: self._colours[name]
            for match in reversed(matches)  # Where matches overlap, the first one sets the colour.
            for name, paths in match.places.items()
            for path in paths
        }
        marks |= {match.path: f"match {marks.get(match.path, '')}" for match in matches}
        bindings = [
            {"name": name, "classes": self._colours[name], **self.value(value)}
            | {"is_run": not isinstance(value, OMObject)}
            for first in matches[:1]
            for name, value in first.bindings.items()
        ]
        return {
            "source": hit.source,
            "line": hit.line,
            "label": hit.label,
            "text": popcorn.dumps(hit.formula),
            "math": self._math(hit.formula, marks, with_paths=True),
            "bindings": bindings,
        }

    def _math(
        self, obj: OMObject, marks: Mapping[PartPath, str] | None = None, with_paths: bool = False
    ) -> str | None:
        """A `math` element, or None for an object that would overwhelm a browser."""
        if obj.size > _MAX_PARTS or obj.depth > _MAX_DEPTH:
            return None
        markup = presentation(obj, self._notations, marks, with_paths)
        # The Content-Security-Policy forbids inline styles.
        return markup.replace('<mtd style="text-align: left">', '<mtd class="case">')
