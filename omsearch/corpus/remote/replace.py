"""Withdrawing what was published earlier from some paths, and is no longer in their files.

Only a formula's place is deleted: that one triple makes it a hit. Its other nodes stay, because
other formulas share them. So an interruption leaves each formula either whole or withdrawn.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from omsearch.corpus.remote import layout
from omsearch.corpus.remote.endpoint import batched
from omsearch.corpus.remote.fetching import LOOKUPS
from omsearch.corpus.remote.published import Published
from omsearch.corpus.remote.targets import ServerTarget
from omsearch.documents import Document
from omsearch.formats.files import PassedOver


class Replacement:
    """Pass the documents through `watch` as they are published, and then call `withdraw`."""

    def __init__(self, paths: Sequence[str]) -> None:
        """The paths are spelt as the sources of their formulas are."""
        self.current: set[str] = set()  # The top nodes of the formulas that are to stay.
        self.kept: set[str] = set()  # Sources that were not read, and so keep their formulas.
        self._paths = list(paths)
        self._roots = set(map(PurePath, paths))
        self._read: set[PurePath] = set()
        self._holders: set[PurePath] = set()  # The folders and archives of what was read.
        self._unreadable: set[PurePath] = set()

    def watch(self, documents: Iterable[Document]) -> Iterator[Document]:
        for document in documents:
            path = PurePath(document.source)
            if document.problems and not document.formulas:
                self._unreadable.add(path)
            elif not isinstance(document, PassedOver):
                self._read.add(path)
                self._holders.update(path.parents)
            yield document

    def withdraw(self, target: ServerTarget) -> int:
        """Returns the number of formulas that were withdrawn."""
        published = Published(target.endpoint)
        places = published.places_below(self._spellings())
        outdated = [
            place
            for place in places
            if layout.top_at(place) not in self.current
            and self._is_replaced(published.source_at(place))
        ]
        for batch in batched(outdated, LOOKUPS):
            target.withdraw(batch)
        return len(outdated)

    def _spellings(self) -> list[str]:
        """Every source in question starts with one of these few texts."""
        tidy = ["" if root == PurePath() else str(root) for root in self._roots]
        as_given, start = map(os.path.commonprefix, (self._paths, tidy))
        return [as_given, start, f"./{start}"]

    def _is_replaced(self, source: str) -> bool:
        path = PurePath(source)
        if path in self._read:
            return True
        ancestry = {path, *path.parents}
        # Every relative path lies in ".", also one that was published from another folder.
        if not self._roots & (ancestry if source.startswith("./") else ancestry - {PurePath()}):
            return False
        if ancestry & self._unreadable or not self._is_gone(path):
            self.kept.add(source)
            return False
        return True

    def _is_gone(self, path: PurePath) -> bool:
        try:
            os.lstat(path)
        except NotADirectoryError:  # It was in an archive. If that was read, it is not in it now.
            archive = next(parent for parent in path.parents if os.path.lexists(parent))
            return archive in self._holders or archive in self._read
        except (OSError, ValueError) as error:
            return isinstance(error, FileNotFoundError)
        return os.path.isdir(path)
