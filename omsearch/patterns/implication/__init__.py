"""Whether every hit of one search is a hit of another. Neither answer is ever a guess."""

from typing import NamedTuple

from omsearch.objects import OMObject, symbols_in
from omsearch.patterns.implication import alike, frozen
from omsearch.patterns.implication.counterexamples import counterexample
from omsearch.patterns.prepared import Prepared


class Implication(NamedTuple):
    """`holds` is None if there is neither a proof nor a counterexample."""

    holds: bool | None
    counterexample: OMObject | None = None

    def __bool__(self) -> bool:
        return self.holds is True


def implication(specific: Prepared, general: Prepared) -> Implication:
    if any(each.cd == "_" for search in (specific, general) for each in symbols_in(search.written)):
        return Implication(None)  # What `_:name` stands for depends on the corpus.
    if is_proved(specific, general):
        return Implication(True)
    found = counterexample(specific, general)
    return Implication(None) if found is None else Implication(False, found)


def is_proved(specific: Prepared, general: Prepared) -> bool:
    return alike.proves(specific, general) or frozen.proves(specific, general)
