"""Finding the conditions that only a few fields of one declaration decide.

`kind(?x) = "species"` has one answer for all species, so an engine need test it only once.
"""

from collections.abc import Iterable, Iterator

from omsearch import pattern_symbols as cd
from omsearch.objects import Application, Float, Integer, OMObject, String
from omsearch.patterns.build import split_name
from omsearch.patterns.conditions import language
from omsearch.patterns.conditions.ontology import Ontology

_FIELDS: dict[OMObject, str] = {
    cd.KIND: "kind",
    cd.NAME: "name",
    cd.UNIT: "unit",
    cd.ROLE: "roles",
    cd.IS_A: "annotations",
}
# These depend on nothing but what their arguments give.
_PURE = {
    *language.CONNECTIVES,
    *language.COMPARISONS,
    *language.COLLECTIONS,
    *(language.NOT, language.IMPLIES, language.IN, cd.LIKE),
}


def deciding_fields(tests: Iterable[OMObject], ontology: Ontology) -> list[str]:
    """The fields of a Declaration that decide these tests, or none if anything else matters.

    The declaration is that of the one placeholder in the tests, or else the formula's holder.
    """
    questions = {question for test in tests for question in _questions(test)}
    if None in questions or len({each[0] for each in questions if each}) != 1:
        return []
    fields = {each[1] for each in questions if each}
    # An ontology with functions of its own may read the whole formula for `is_a`.
    return [] if ontology.functions and "annotations" in fields else sorted(fields)


def needs_declaration(test: OMObject) -> bool:
    """Whether it is plain that its placeholder must be a variable or a symbol."""
    match test:
        case Application(
            language.EQ, [Application(cd.KIND | cd.UNIT | cd.ROLE, [subject]), String()]
        ):
            return split_name(subject) is not None
        case Application(cd.IS_A, [subject, _]):
            return split_name(subject) is not None
    return False


def _questions(obj: OMObject) -> Iterator[tuple[OMObject, str] | None]:
    """Each subject with the field that is asked of it. None stands for any other question."""
    match obj:
        case Application(head, [subject, *_]) if head in _FIELDS:
            yield (subject, _FIELDS[head]) if subject == cd.FORMULA or split_name(subject) else None
        case Application(head, arguments) if head in _PURE:
            for argument in arguments:
                yield from _questions(argument)
        case _ if not isinstance(obj, String | Integer | Float):
            yield None
