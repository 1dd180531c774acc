"""The symbols that a corpus uses, for completion and for advice."""

from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath

from omsearch.documents import Dictionary, Document
from omsearch.objects import Symbol, symbols_in


class Vocabulary:
    def __init__(self, documents: Iterable[Document] = ()) -> None:
        self.uses: Counter[Symbol] = Counter()  # In how many formulas each symbol occurs.
        self.descriptions: dict[Symbol, str] = {}
        self._ranks: dict[Symbol, tuple[bool, ...]] = {}  # Of the dictionaries that gave those.
        for document in documents:
            for formula in document.formulas:
                self.uses.update(symbols_in(formula.object))
            for dictionary in document.dictionaries:
                self.describe(dictionary, document.source)

    def describe(self, dictionary: Dictionary, source: str) -> None:
        """Take a dictionary's descriptions, except where a more official one has given its own.

        Some copies of official dictionaries call themselves official too, so the place counts:
        `Official/list1.ocd` comes before `contrib/list1.ocd`, and that before `list1-draft.ocd`.
        """
        path = PurePath(source.lower())
        rank = (
            path.parent.name == "official",
            dictionary.status == "official",
            path.stem == dictionary.name.lower(),
        )
        for entry in dictionary.definitions:
            own = (bool(entry.description), *rank)
            if own >= self._ranks.get(entry.symbol, ()):
                self._ranks[entry.symbol] = own
                self.descriptions[entry.symbol] = entry.description
