"""An endpoint's address, and its credentials, which are sent to no other address."""

import os
from base64 import b64encode
from collections.abc import Generator
from urllib.parse import quote

import httpx

from omsearch.errors import StoreError

HOW_TO_LOG_IN = "set OMSEARCH_USER and OMSEARCH_PASSWORD, or OMSEARCH_TOKEN"


def parse_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        if url.scheme in ("http", "https") and url.host and (url.port or 0) < 2**16:
            url.host.encode("idna")
            return url
    except (httpx.InvalidURL, UnicodeError):
        pass
    # The text is not quoted, because a password could be anywhere in it.
    raise StoreError("an endpoint must be an http or https URL, as in http://localhost:7878/query")


def shown(url: httpx.URL) -> str:
    """The URL without the parts that may hold a secret."""
    return str(url.copy_with(userinfo=b"", query=None, fragment=None))


def origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


class Login:
    """A password is sent only when the server asks, so that a digest server never sees it."""

    def __init__(self, url: httpx.URL) -> None:
        self._user = url.username or os.environ.get("OMSEARCH_USER", "")
        self._password = url.password or os.environ.get("OMSEARCH_PASSWORD", "")
        self._token = os.environ.get("OMSEARCH_TOKEN", "").strip()
        if not (
            self._token.isascii() and (self._token + self._user + self._password).isprintable()
        ):
            raise StoreError("the token, user or password has a character that HTTP cannot send")
        self.is_given = bool(self._token or self._user)
        self.auth: httpx.Auth | None = None
        if self._token:
            self.auth = _Bearer(self._token)
        elif scheme := os.environ.get("OMSEARCH_AUTH"):
            if scheme.lower() not in ("basic", "digest"):
                raise StoreError("OMSEARCH_AUTH must be basic or digest, or not be set")
            self.answer(scheme)

    def answer(self, challenge: str) -> None:
        """Use digest authentication if the server's challenge offers it, and otherwise basic."""
        if self._user and self.auth is None:
            scheme = httpx.DigestAuth if "digest" in challenge.lower() else httpx.BasicAuth
            self.auth = scheme(self._user, self._password)

    def redact(self, text: str) -> str:
        """Hide the token and the password, which a server's error message may repeat."""
        basic = b64encode(f"{self._user}:{self._password}".encode()).decode()
        for secret in filter(None, (self._token, basic, self._password, quote(self._password))):
            text = text.replace(secret, "***")
        return text


class _Bearer(httpx.Auth):
    def __init__(self, token: str) -> None:
        self._token = token

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        request.headers["Authorization"] = f"Bearer {self._token}"
        yield request
