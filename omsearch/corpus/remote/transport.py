"""Requests to one URL. Each gives a whole answer in time, or an error that says why it did not."""

import math
import random
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from email.utils import mktime_tz, parsedate_tz
from typing import NamedTuple

import httpx

from omsearch.corpus import network
from omsearch.corpus.remote import reasons
from omsearch.corpus.remote.login import HOW_TO_LOG_IN, Login, origin, parse_url, shown
from omsearch.errors import StoreError
from omsearch.time_limit import NO_LIMIT, TimeLimit

BACK_OFF = (0.25, 0.5, 1.0, 2.0)  # The longest pause before each retry, in seconds.
_TEMPORARY = (408, 429, 502, 503, 504)
_REDIRECTS = 5
_REASON_LENGTH = 300
_HEADERS = {"Accept": "application/sparql-results+json, */*;q=0.1", "User-Agent": "omsearch"}

_search_limit = ContextVar("search_limit", default=NO_LIMIT)


@contextmanager
def requests_within(time_limit: TimeLimit) -> Iterator[None]:
    """Every request made in this block also ends at a search's time limit."""
    token = _search_limit.set(time_limit)
    try:
        yield
    finally:
        _search_limit.reset(token)


class Reply(NamedTuple):
    status: int
    phrase: str  # Of the status line. Some servers give their reason only there.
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
        self._timeout = min(timeout, 1e6)  # Sockets and locks overflow on a larger one.
        self._client = network.client(_HEADERS)

    def close(self) -> None:
        self._client.close()

    def failure(self, what: str) -> StoreError:
        return StoreError(f"{self.name} {what}")

    def timed_out(self, reason: str) -> StoreError:
        """The error for a request that the server gave up on, at a time limit of its own."""
        advice = "raise the server's own time limit, or narrow the pattern"
        return self.failure(f"ran out of time ({self._quoted(reason)}): {advice}")

    def post(self, form: dict[str, str]) -> Reply:
        """Retries after a temporary fault. That is safe: no update of ours does harm twice."""
        if self._client.is_closed:
            raise self.failure("is no longer connected: the corpus was closed")
        search_limit = _search_limit.get()
        seconds = min(self._timeout, search_limit.remaining())
        deadline = time.monotonic() + seconds
        back_off = iter(BACK_OFF)
        while True:
            asked = 0.0
            try:
                answer = self._in_time(form, deadline)
            except (TimeoutError, httpx.TimeoutException):
                if seconds < self._timeout:
                    raise search_limit.error() from None
                late = f"there was no full answer{self._route()} within {self._timeout:g} s"
                raise self.failure(f"timed out: {late}; allow more with --timeout") from None
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                fault = self._temporary_fault(error)
            else:
                reason = self._reason(answer, form)
                if _is_deadlock(answer):
                    fault, asked = "is deadlocked by other writers", random.uniform(0.05, 1)
                    back_off = iter(BACK_OFF)  # The server is healthy, so retry until time is up.
                elif answer.status in _TEMPORARY:
                    asked = _retry_after(answer.headers.get("Retry-After", ""))
                    fault = f"is busy or unavailable ({self._status(answer, reason)})"
                    fault += f", and asks to wait {asked:.0f} s" if asked else ""
                else:
                    return self._accepted(answer, reason)
            pause = max(asked, next(back_off, math.inf) * random.uniform(0.5, 1))
            if time.monotonic() + pause >= deadline:
                raise self.failure(fault)
            time.sleep(pause)

    def _in_time(self, form: dict[str, str], deadline: float) -> Reply:
        """httpx limits each read, not the whole request. So a thread sends it, and we wait."""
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
        body, seconds = bytearray(), deadline - time.monotonic()
        if seconds <= 0:
            raise TimeoutError
        with self._client.stream("POST", url, data=form, auth=auth, timeout=seconds) as response:
            for chunk in response.iter_bytes():
                if time.monotonic() > deadline:
                    raise TimeoutError
                body += chunk
        return Reply(response.status_code, response.reason_phrase, response.headers, bytes(body))

    def _temporary_fault(self, error: Exception) -> str:
        """Raises instead if a retry cannot help."""
        if isinstance(error, network.SettingError):
            if not isinstance(error, network.ProxyDownError):
                raise self.failure(f"was not asked: {error}") from None
            return f"was not asked: {error}"
        if isinstance(error, httpx.ConnectError):
            return f"cannot be reached ({error}); check the URL, and that the server runs"
        return f"broke off its answer{self._route()} ({self._quoted(str(error))})"

    def _reason(self, answer: Reply, form: dict[str, str]) -> str:
        """Why the server refused, if it did. Raises if that reason would only recur in a retry."""
        if answer.status < 300:
            return ""
        (sent,) = form.values()
        reason = reasons.reason_in(answer.body.decode(errors="replace"), sent)
        if answer.phrase != httpx.codes.get_reason_phrase(answer.status):
            reason = reasons.reason_in(f"{reason}\n{answer.phrase}", sent)
        if reasons.is_timeout(reason) and (answer.status in _TEMPORARY or answer.status >= 500):
            raise self.timed_out(self._status(answer, reason))
        if reasons.is_read_only(reason) and "update" in form:
            advice = "start it so that it takes updates, or write files for it with --output"
            raise self.failure(f"is read-only ({self._status(answer, reason)}): {advice}")
        return reason

    def _accepted(self, answer: Reply, reason: str) -> Reply:
        status, headers = answer.status, answer.headers
        described = self._status(answer, reason) if status >= 300 else f"HTTP {status}"
        if status in (401, 403):
            advice = "check the credentials" if self._login.is_given else HOW_TO_LOG_IN
            raise self.failure(f"refused the login ({described}): {advice}")
        if status != 400 and status < 500 and _is_html(answer):
            advice = "check that this is the URL of the SPARQL endpoint"
            raise self.failure(f"sent an HTML page ({described}), not SPARQL results: {advice}")
        if status >= 300:
            words = self._quoted(reason) or "no reason"
            raise self.failure(f"refused the request (HTTP {status}{self._route()}): {words}")
        if state := headers.get("X-SQL-State"):
            cause = f"{state} {headers.get('X-SQL-Message', '')[:200]}".strip()
            advice = "if it ran out of time, raise its MaxQueryExecutionTime or narrow the pattern"
            raise self.failure(f"sent partial results ({cause}): {advice}")
        return answer

    def _status(self, answer: Reply, reason: str) -> str:
        status = f"HTTP {answer.status}{self._route()}"
        return f"{status}: {self._quoted(reason)}" if reason else status

    def _quoted(self, words: str) -> str:
        return self._login.redact(words)[:_REASON_LENGTH]

    def _route(self) -> str:
        """A proxy's own errors look like the server's, so a message says that there is one."""
        setting = network.proxy_setting(self._url)
        return f" through the proxy in {setting}" if setting else ""


def _is_html(answer: Reply) -> bool:
    starts_as_html = answer.body.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html"))
    return starts_as_html or (
        bool(answer.body) and "html" in answer.headers.get("Content-Type", "")
    )


def _is_deadlock(answer: Reply) -> bool:
    """Virtuoso reports a deadlock between writers in either of two ways."""
    remark = answer.headers.get("X-SQL-Message", "")
    return answer.body.startswith(b"Virtuoso 40001") or "deadlock" in remark


def _retry_after(header: str) -> float:
    """The seconds to wait. The header gives either seconds or a date."""
    if header.isdecimal():
        return float(header)
    date = parsedate_tz(header)
    return max(0, mktime_tz(date) - time.time()) if date and date[0] < 10_000 else 0
