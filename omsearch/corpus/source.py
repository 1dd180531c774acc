"""Where the formulas to search are, as a value that can be sent to another process."""

from collections.abc import Sequence
from dataclasses import dataclass

from omsearch.corpus.base import Engine
from omsearch.documents import Document, Formula
from omsearch.scopes import Detail
from omsearch.time_limit import NO_LIMIT, TimeLimit

TIMEOUT = 60.0  # Seconds for one request to a SPARQL server.


@dataclass(frozen=True)
class Source:
    """An index, a SPARQL endpoint, or else files and folders."""

    paths: Sequence[str] = ()
    format: str | None = None
    index: str | None = None
    endpoint: str | None = None
    graph: str | None = None
    timeout: float = TIMEOUT
    types: tuple[str, ...] = ()  # If there are any, folders are searched for these files only.
    objects: Sequence[Formula] = ()  # Formulas from no file. They follow those of the paths.

    def open(self, time_limit: TimeLimit = NO_LIMIT) -> Engine:
        """Files are read into memory. Only the engine that is needed is imported."""
        if self.index is not None:
            from omsearch.corpus.index import IndexEngine

            return IndexEngine(self.index)
        if self.endpoint is not None:
            from omsearch.corpus.remote import connect

            return connect(self.endpoint, self.graph, self.timeout, time_limit)

        from omsearch.corpus.memory import MemoryEngine
        from omsearch.formats.files import read_paths

        documents = list(read_paths(self.paths, self.format, Detail.DECLARATIONS, self.types))
        if self.objects:
            documents.append(Document(self.objects[0].source, list(self.objects)))
        return MemoryEngine(documents)
