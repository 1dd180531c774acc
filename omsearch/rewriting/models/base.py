"""What the checks of SBML and of CellML have in common."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from omsearch.formats.xml.elements import Element
from omsearch.objects import OMObject
from omsearch.rewriting.models.dimensions import UnitFindings


class Statement(NamedTuple):
    """A formula of a model, with the element that holds it, such as its `kineticLaw`."""

    holder: Element
    object: OMObject


Statements = Mapping[int, Statement]
"""The formulas of one model, by their positions in the file."""


class ModelChecker(ABC):
    """Finds the faults of a model with these formulas. A fault is a sentence for the user.

    One checker is made for the old formulas and one for the new, and only the faults that are new
    count. So a model that is invalid already can still be rewritten.
    """

    unit_faults_are_errors = False

    def __init__(self, statements: Statements) -> None:
        self.statements = statements

    @abstractmethod
    def errors(self, index: int) -> Iterator[str]:
        """What makes the model invalid in this formula."""

    @abstractmethod
    def change_errors(self, index: int, new: "ModelChecker") -> Iterator[str]:
        """The errors that show only when the new formula is compared with this checker's."""

    @abstractmethod
    def units(self, index: int) -> UnitFindings:
        """Where units disagree or are unknown. For this, numbers must have their units attached."""

    def affected(self, changed: set[int]) -> set[int]:
        """The formulas whose faults may differ if these change."""
        return changed


class Dependencies:
    """Which quantities are computed from which."""

    def __init__(self) -> None:
        self._needs: dict[Hashable, set[Hashable]] = {}
        self._closures: dict[Hashable, set[Hashable]] = {}

    def add(self, quantity: Hashable, needs: Iterable[Hashable]) -> None:
        self._needs.setdefault(quantity, set()).update(needs)

    def behind(self, quantity: Hashable) -> set[Hashable]:
        """The quantity and all that it is computed from, directly or not."""
        if quantity not in self._closures:
            found, pending = {quantity}, [quantity]
            while pending:
                new = self._needs.get(pending.pop(), set()) - found
                found |= new
                pending += new
            self._closures[quantity] = found
        return self._closures[quantity]
