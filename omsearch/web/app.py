"""The routes. Each turns its request into a function call, which a worker process runs."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from http import HTTPStatus
from pathlib import Path
from urllib.parse import parse_qsl

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from omsearch.errors import OmsearchError
from omsearch.patterns.prepared import Options
from omsearch.web import page, suggestions, welcome
from omsearch.web.search import Search, answer_search
from omsearch.web.service import Answer, Json, Question, Service, refusal
from omsearch.web.workers import Workers

_STATIC = Path(__file__).with_name("static")
_MAX_BODY_BYTES = 10_000_000

# All that is under /_/ is private to the page.
_ABOUT_A_SEARCH = {
    "/api/search": answer_search,
    "/_/hits": page.hits,
    "/_/guidance": suggestions.guidance,
    "/_/advice": suggestions.advice,
    "/_/algebra": suggestions.up_to_algebra,
    "/_/repairs": suggestions.repairs,
    "/_/hits.csv": page.hits_csv,
    "/_/shapes": page.shapes,
    "/_/shapes.csv": page.shapes_csv,
    "/_/sparql": page.sparql,
    "/_/xml": page.xml,
}
_ABOUT_THE_BODY = {"/_/open": page.opened, "/_/convert": page.converted, "/_/like": page.like_part}
_ABOUT_THE_CORPUS = {"/_/examples": welcome.examples, "/_/symbols": welcome.symbols}

_Endpoint = Callable[[Request], Awaitable[Response]]


def _with_ontology(
    answer: Callable[[Search, Service], Json], search: Search, service: Service
) -> Json:
    """This runs in the worker, so that the ontology is not sent with each question."""
    options = search.options | Options(ontology=service.ontology)
    return answer(search._replace(options=options), service)


def create_app(workers: Workers[Question, Answer]) -> Starlette:
    def about_a_search(answer: Callable[[Search, Service], Json]) -> _Endpoint:
        async def endpoint(request: Request) -> Response:
            search = Search.of(_parameters(request))
            question = partial(_with_ontology, answer, search)
            work = workers.run(question, search.options.get("timeout"))
            return _response(await _unless_abandoned(work, request))

        return endpoint

    def about_the_body(answer: Callable[[str, bytes, Service], Json]) -> _Endpoint:
        async def endpoint(request: Request) -> Response:
            question = partial(answer, _parameters(request).get("with", ""), await _body(request))
            return _response(await _unless_abandoned(workers.run(question), request))

        return endpoint

    def about_the_corpus(question: Question) -> _Endpoint:
        known: Answer | None = None

        async def endpoint(request: Request) -> Response:
            nonlocal known
            if not known or known.status != HTTPStatus.OK:
                known = await workers.run(question)
            return _response(known)

        return endpoint

    routes = [
        Route("/", lambda request: FileResponse(_STATIC / "index.html")),
        Mount("/_/static", StaticFiles(directory=_STATIC)),
        *[Route(path, about_a_search(f)) for path, f in _ABOUT_A_SEARCH.items()],
        *[Route(path, about_the_body(f), methods=["POST"]) for path, f in _ABOUT_THE_BODY.items()],
        *[Route(path, about_the_corpus(f)) for path, f in _ABOUT_THE_CORPUS.items()],
    ]
    handled = (OmsearchError, HTTPException, ClientDisconnect)
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(handled, _refuse))


def _parameters(request: Request) -> dict[str, str]:
    """Starlette would replace bytes that are not UTF-8. We keep them, so the parser can object."""
    query = request.scope["query_string"].decode(errors="surrogateescape")
    pairs = parse_qsl(query, keep_blank_values=True, errors="surrogateescape")
    if len(parameters := dict(pairs)) < len(pairs):
        raise OmsearchError("a parameter is given twice; a & within a pattern is written %26")
    return parameters


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MAX_BODY_BYTES:
            raise OmsearchError(f"this is too large: the limit is {_MAX_BODY_BYTES:,} bytes")
    return bytes(body)


async def _unless_abandoned(work: Awaitable[Answer], request: Request) -> Answer:
    """Cancel the work if the client disconnects, as the page does whenever the user types more."""

    async def departure() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(departure())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


def _response(answer: Answer) -> Response:
    return Response(answer.body, answer.status, media_type="application/json")


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, OmsearchError):
        return _response(refusal(error))
    if isinstance(error, HTTPException):
        response = _response(Answer.of({"error": error.detail}, error.status_code))
        response.headers.update(error.headers or {})
        return response
    return Response(status_code=HTTPStatus.BAD_REQUEST)  # The client has left.
