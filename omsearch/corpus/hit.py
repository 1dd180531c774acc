"""A formula that a pattern found."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from omsearch.corpus.naming import match_with_names, names_in, with_names
from omsearch.documents import Formula
from omsearch.formats import popcorn
from omsearch.objects import OMObject
from omsearch.patterns.finder import Finder
from omsearch.patterns.matches import Match, Value


class Hit:
    """`line` is None where the source has no lines, as in RDF.

    `written` is the formula as its author wrote it in LaTeX or Presentation MathML, or else empty.
    With `names`, the formula and its matches show each variable by its name for people.
    """

    def __init__(self, formula: Formula, finder: Finder, names: bool = False) -> None:
        self.formula, self.source, self.line, self.label, self.scope = formula[:5]
        self.written = formula.written
        self._formula = formula
        self._finder = finder
        self._names = names_in(formula) if names else {}
        self.formula = with_names(self.formula, self._names)

    @cached_property
    def matches(self) -> list[Match]:
        """The matching parts, outermost first, left to right."""
        return list(self.find_matches())

    def find_matches(self) -> Iterator[Match]:
        """The same, lazily. They may be asked for long after the search, so their time is new."""
        self._finder.time_limit.restart()
        matches = self._finder.matches(self._formula)
        return (match_with_names(each, self._names) for each in matches) if self._names else matches

    def __repr__(self) -> str:
        return f"<Hit {self}>"

    def __str__(self) -> str:
        return f"{place(self)}: {self.written or self.formula}"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from omsearch.render.notebook import hit_bundle

        paths = [match.path for match in self.matches]
        return hit_bundle(self.formula, paths, self.label, place(self))


def place(hit: Hit | Formula) -> str:
    return f"{hit.source}:{hit.line}" if hit.line else hit.source


def value_text(value: Value) -> str:
    """POPCORN for a part. For a run, that of its arguments, with commas between them."""
    parts = [value] if isinstance(value, OMObject) else value
    return ", ".join(map(popcorn.dumps, parts))


def as_json(hit: Hit) -> dict[str, Any]:
    """A hit as `search --json` and the server give it."""
    matches = [
        {
            "path": list(match.path),
            "text": popcorn.dumps(match.part),
            "bindings": {name: value_text(value) for name, value in match.bindings.items()},
        }
        for match in hit.matches
    ]
    origin = {"source": hit.source, "line": hit.line, "label": hit.label}
    written = {"written": hit.written} if hit.written else {}
    return {**origin, "formula": popcorn.dumps(hit.formula), **written, "matches": matches}
