"""What `is_a` asks."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from omsearch.objects import OMObject
from omsearch.patterns.conditions.context import Context
from omsearch.scopes import Declaration

if TYPE_CHECKING:
    from omsearch.patterns.conditions.terms import ExtraFunction


class Ontology:
    """This one knows only the annotations in the files. A subclass may add subclasses or facts.

    It must be picklable, since files are searched in other processes.
    """

    functions: Mapping[OMObject, "ExtraFunction"] = {}  # Those that only rules have.

    def classes(self, term: str) -> frozenset[str]:
        """All that a thing is if it is annotated as `term`, which is a `canonical_identifier`."""
        return frozenset([term])

    def is_a(
        self, context: Context, part: OMObject | None, declared: Declaration | None, term: str
    ) -> bool:
        """Whether a variable or symbol of `context.formula`, or with None that, is a `term`.

        `declared` is its declaration, if it has one. `term` is a `canonical_identifier`.
        """
        return declared is not None and term in declared.annotations


ANNOTATIONS = Ontology()

OntologySpec = Ontology | str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None
"""An ontology, or the path of an RDF file, or several paths."""


def as_ontology(given: OntologySpec) -> Ontology:
    if isinstance(given, Ontology):
        return given
    if not given:
        return ANNOTATIONS
    from omsearch.patterns.conditions.rdfs import load_ontology

    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    return load_ontology(given if is_several else [given])  # type: ignore[arg-type, list-item]
