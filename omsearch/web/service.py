"""A worker's corpus and settings, and how a result or an error becomes a response."""

import json
from collections.abc import Callable
from functools import cached_property
from http import HTTPStatus
from typing import Any, NamedTuple

from omsearch.corpus.base import Engine
from omsearch.errors import OmsearchError, ParseError, ReadError, StoreError, TimeLimitError
from omsearch.patterns.conditions.ontology import ANNOTATIONS, Ontology
from omsearch.render import Notations
from omsearch.web.workers import Stopped

Json = dict[str, Any]
Question = Callable[["Service"], Json]


class ConditionError(ParseError):
    """A mistake whose position is in the parameter `where`, and not in the pattern."""


class Answer(NamedTuple):
    status: int
    body: bytes

    @classmethod
    def of(cls, content: Json, status: int = HTTPStatus.OK) -> "Answer":
        return cls(int(status), json.dumps(content).encode())


class Service:
    """Each worker calls `get_engine` once. `name` is what the page calls the corpus.

    `warn` is called for each of the engine's problems. An endpoint can add some with any search.
    """

    def __init__(
        self,
        get_engine: Callable[[], Engine],
        name: str,
        notations: Notations,
        time_limit: float,
        warn: Callable[[ReadError], None],
        ontology: Ontology = ANNOTATIONS,
    ) -> None:
        self._get_engine = get_engine
        self._warn, self._warned = warn, 0
        self.name = name
        self.ontology = ontology
        self.notations = notations
        self.time_limit = time_limit
        self.patience = min(3, time_limit / 3)  # Seconds to spend on suggestions and examples.

    @cached_property
    def engine(self) -> Engine:
        return self._get_engine()

    def answer(self, question: Question) -> Answer:
        try:
            return Answer.of(question(self))
        except OmsearchError as error:
            return refusal(error)
        finally:
            self._pass_on_problems()

    def _pass_on_problems(self) -> None:
        if "engine" in vars(self):
            for problem in self.engine.problems[self._warned :]:
                self._warn(problem)
                self._warned += 1


def refusal(error: OmsearchError) -> Answer:
    content: Json = {"error": str(error)}
    match error:
        case Stopped() | TimeLimitError():
            return Answer.of(content, HTTPStatus.SERVICE_UNAVAILABLE)
        case StoreError():
            return Answer.of(content, HTTPStatus.BAD_GATEWAY)
        case ParseError():
            span = {"position": error.start, "end": error.end}
            content = {"error": error.reason, **span, "line": error.line, "column": error.column}
            content |= {"parameter": "where"} if isinstance(error, ConditionError) else {}
    return Answer.of(content, HTTPStatus.BAD_REQUEST)
