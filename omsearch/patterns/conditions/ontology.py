"""What `is_a` asks."""

from omsearch.objects import OMObject
from omsearch.patterns.conditions.context import Context
from omsearch.scopes import Declaration


class Ontology:
    """This one knows only the annotations in the files. A subclass may add subclasses or facts.

    It must be picklable, since files are searched in other processes.
    """

    def is_a(
        self, context: Context, part: OMObject | None, declared: Declaration | None, term: str
    ) -> bool:
        """Whether a variable or symbol of `context.formula`, or with None that, is a `term`.

        `declared` is its declaration, if it has one. `term` is a `canonical_identifier`.
        """
        return declared is not None and term in declared.annotations


ANNOTATIONS = Ontology()
