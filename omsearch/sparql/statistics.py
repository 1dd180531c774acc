"""Estimates for triples of the derived graph, from the counts taken while it was built."""

from collections import Counter
from collections.abc import Mapping, Set

from omsearch.graph import keys
from omsearch.objects import Application
from omsearch.sparql.algebra import Collection, Group, Iri, PropertyPath, Term, Triple, Var
from omsearch.sparql.derived_terms import (
    CLOSURES,
    FITS,
    HAS,
    PART,
    POSITION,
    ROOT,
    VALUE_OF,
    token_of,
)
from omsearch.sparql.encoding import Estimate

RARE = 8  # Counts below this need not be kept.

_SCAN = 0.08  # The cost of reading the next row of a range, if a lookup costs 1.
_PARTS = 12  # The number of parts below a typical compound.
_PARENTS_OF_COMPOUND = 1.3
_PARENTS_OF_LEAF = 30  # A variable or a number is shared widely, so avoid going up from one.


class Statistics:
    def __init__(self, counts: Mapping[str, int], steps: Group) -> None:
        self._counts = counts
        self._nodes = counts.get(keys.form_token(Application, None, None), 0) + 1_000
        triples = [step for step in steps if isinstance(step, Triple)]
        self._forms = {t.subject: t.object for t in triples if t.predicate == FITS}
        self._compounds = {t.subject for t in triples if t.predicate not in (FITS, *_VALUES)}
        self._copies = Counter((t.subject, t.object) for t in triples if type(t.predicate) is Var)

    def estimate(self, triple: Triple, bound: Set[Var]) -> Estimate:
        subject, predicate, target = triple.subject, triple.predicate, triple.object
        assert not isinstance(target, Collection)
        from_subject = not isinstance(subject, Var) or subject in bound
        from_target = not isinstance(target, Var) or target in bound
        if from_subject and from_target and self._copies[subject, target] > 2:
            return Estimate(2, 1)  # As in `.~(1, 1, 1)`: each copy fits every slot that one does.
        if from_subject and from_target:
            share = self._count(target) / self._nodes if isinstance(target, Iri) else 0.1
            return Estimate(min(0.2 + share, 0.9), _PARTS if predicate in CLOSURES else 1)
        if from_subject:
            rows = _PARTS if predicate in CLOSURES or predicate in (PART, HAS) else 1.0
            rows = 3 if isinstance(predicate, Var) else rows
        elif from_target:
            rows = self._upwards(predicate, target)
        else:
            rows = self._nodes * _SHARE_OF_NODES.get(predicate, 1)
            # An open predicate scans the whole graph, as a closure does.
            rows *= _PARTS if predicate in CLOSURES or isinstance(predicate, Var) else 1
        return Estimate(rows, 1 + rows * (1 if predicate in CLOSURES else _SCAN))

    def _upwards(self, predicate: Term | PropertyPath, target: Term) -> float:
        if predicate == FITS:
            return 1.01  # The form's count is charged to the next step, from shape to node.
        if isinstance(form := self._forms.get(target), Iri):
            return self._count(form)
        if isinstance(target, Iri):
            rows = self._count(target)
        else:
            rows = _PARENTS_OF_COMPOUND if target in self._compounds else _PARENTS_OF_LEAF
        if predicate == ROOT:
            return min(rows, 1.01)
        return rows * (_PARTS / 2 if predicate in CLOSURES else 1)

    def _count(self, term: Iri) -> float:
        return self._counts.get(token_of(term), RARE / 2)


_VALUES = tuple(VALUE_OF.values())
_SHARE_OF_NODES: dict[object, float] = {
    PART: 5,
    HAS: 3,
    ROOT: 0.4,
    POSITION: 0.5,  # Overstated on purpose, so that no plan starts from these triples.
    **dict.fromkeys(_VALUES, 0.1),
}
