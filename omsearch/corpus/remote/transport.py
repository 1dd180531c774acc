"""Requests to one URL: each gives a whole answer within the time limit, or a StoreError."""

import math
import random
import threading
import time
from concurrent.futures import Future
from email.utils import mktime_tz, parsedate_tz
from functools import cache
from typing import NamedTuple

import httpx

from omsearch.corpus.remote.login import HOW_TO_LOG_IN, Login, origin, parse_url, shown
from omsearch.errors import StoreError

BACK_OFF = (0.25, 0.5, 1.0, 2.0)  # Seconds before each further attempt, at most.
_PASSING = (408, 429, 502, 503, 504)
_REDIRECTS = 5
_HEADERS = {"Accept": "application/sparql-results+json, */*;q=0.1", "User-Agent": "omsearch"}

_certificates = cache(httpx.create_ssl_context)  # Loading them takes longer than most queries.


class Reply(NamedTuple):
    status: int
    headers: httpx.Headers
    body: bytes


class Transport:
    def __init__(self, url: str, timeout: float) -> None:
        if not 0 < timeout < math.inf:
            raise StoreError("the time limit must be a number of seconds above 0")
        address = parse_url(url)
        self.name = shown(address)
        self._url = address.copy_with(userinfo=b"")
        self._login = Login(address)
        self._timeout = min(timeout, 1e6)  # Sockets and locks overflow at some point.
        self._client = httpx.Client(headers=_HEADERS, timeout=self._timeout, verify=_certificates())

    def close(self) -> None:
        self._client.close()

    def failure(self, what: str) -> StoreError:
        return StoreError(f"{self.name} {what}")

    def post(self, form: dict[str, str]) -> Reply:
        """Whatever omsearch sends may be sent twice, so any passing fault is worth a retry."""
        if self._client.is_closed:
            raise self.failure("is no longer connected: the corpus was closed")
        deadline = time.monotonic() + self._timeout
        back_off = iter(BACK_OFF)
        while True:
            asked = 0.0
            try:
                answer = self._in_time(form, deadline)
            except (TimeoutError, httpx.TimeoutException):
                limit = f"{self._timeout:g} s; allow more with --timeout"
                raise self.failure(f"timed out: there was no full answer within {limit}") from None
            except httpx.ConnectError as error:
                fault = f"cannot be reached ({error}); check the URL, and that the server runs"
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                fault = f"broke off its answer ({self._login.redact(str(error))})"
            else:
                if _is_deadlock(answer):
                    fault, asked = "is deadlocked by other writers", random.uniform(0.05, 1)
                    back_off = iter(BACK_OFF)  # The server is well, so only time limits this.
                elif answer.status in _PASSING:
                    asked = _retry_after(answer.headers.get("Retry-After", ""))
                    fault = f"is busy or unavailable (HTTP {answer.status})"
                    fault += f", and asks to wait {asked:.0f} s" if asked else ""
                else:
                    return self._accepted(answer)
            pause = max(asked, next(back_off, math.inf) * random.uniform(0.5, 1))
            if time.monotonic() + pause >= deadline:
                raise self.failure(fault)
            time.sleep(pause)

    def _in_time(self, form: dict[str, str], deadline: float) -> Reply:
        """httpx limits each read, not their sum, so the request runs where it can be left."""
        outcome: Future[Reply] = Future()

        def run() -> None:
            try:
                outcome.set_result(self._follow(form, deadline))
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return outcome.result(deadline - time.monotonic())

    def _follow(self, form: dict[str, str], deadline: float) -> Reply:
        url = self._url
        for _ in range(_REDIRECTS + 1):
            is_home = origin(url) == origin(self._url)
            auth = self._login.auth if is_home else None
            answer = self._send(url, form, auth, deadline)
            if answer.status == 401 and is_home and self._login.is_given and auth is None:
                self._login.answer(answer.headers.get("WWW-Authenticate", ""))
            elif answer.status // 100 == 3 and "Location" in answer.headers:
                url = url.join(answer.headers["Location"]).copy_with(userinfo=b"")
            elif answer.status in (401, 403) and not is_home:
                raise self.failure(f"redirects to {shown(url)}, which wants a login: use that URL")
            else:
                return answer
        raise self.failure("redirects without end")

    def _send(
        self, url: httpx.URL, form: dict[str, str], auth: httpx.Auth | None, deadline: float
    ) -> Reply:
        body = bytearray()
        with self._client.stream("POST", url, data=form, auth=auth) as response:
            for chunk in response.iter_bytes():
                if time.monotonic() > deadline:
                    raise TimeoutError
                body += chunk
        return Reply(response.status_code, response.headers, bytes(body))

    def _accepted(self, answer: Reply) -> Reply:
        status, headers, body = answer
        if status in (401, 403):
            advice = "check the credentials" if self._login.is_given else HOW_TO_LOG_IN
            raise self.failure(f"refused the login (HTTP {status}): {advice}")
        if body.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html")) or (
            body and "html" in headers.get("Content-Type", "")
        ):
            advice = "check that this is the URL of the SPARQL endpoint"
            raise self.failure(f"sent an HTML page (HTTP {status}), not SPARQL results: {advice}")
        if status >= 300:
            words = self._login.redact(body.decode(errors="replace")).strip().partition("\n")[0]
            raise self.failure(f"refused the request (HTTP {status}): {words[:300] or 'no reason'}")
        if state := headers.get("X-SQL-State"):
            cause = f"{state} {headers.get('X-SQL-Message', '')[:200]}".strip()
            advice = "if it ran out of time, raise its MaxQueryExecutionTime or narrow the pattern"
            raise self.failure(f"sent partial results ({cause}): {advice}")
        return answer


def _is_deadlock(answer: Reply) -> bool:
    """Virtuoso's two ways to say that writers met, and that one of them had to give way."""
    remark = answer.headers.get("X-SQL-Message", "")
    return answer.body.startswith(b"Virtuoso 40001") or "deadlock" in remark


def _retry_after(header: str) -> float:
    """The seconds to wait, which may be given as a date."""
    if header.isdecimal():
        return float(header)
    date = parsedate_tz(header)
    return max(0, mktime_tz(date) - time.time()) if date and date[0] < 10_000 else 0
