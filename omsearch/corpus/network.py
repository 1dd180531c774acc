"""An HTTP client that obeys the proxy and certificate settings, and names the one that fails.

httpx can read these settings itself. But it refuses to start if any of them is odd, even one that
the URL does not need, and it reports a dead proxy as if the server were down.
"""

import ipaddress
import os
import re
import ssl
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from urllib.request import getproxies

import httpx

_CERTIFICATE_SETTINGS = ("SSL_CERT_FILE", "SSL_CERT_DIR")


class SettingError(httpx.TransportError):
    """A request failed because of a proxy or of certificates. The message names the setting."""


class ProxyDownError(SettingError):
    """The proxy did not accept a connection. It may do so later."""


class _Proxy(NamedTuple):
    setting: str
    url: str  # It may hold a password, so it is never shown.


def client(headers: dict[str, str] | None = None) -> httpx.Client:
    return httpx.Client(headers=headers, transport=_Router(), trust_env=False)


def proxy_setting(url: httpx.URL) -> str | None:
    """The name of the setting that sends requests for this URL through a proxy, if any does."""
    proxy = _proxy_for(url)
    return proxy.setting if proxy else None


class _Router(httpx.BaseTransport):
    """Chooses the proxy for each request, because a redirect may lead to another host."""

    def __init__(self) -> None:
        self._pools: dict[tuple[_Proxy | None, str], httpx.HTTPTransport] = {}

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        proxy, scheme = route = _proxy_for(request.url), request.url.scheme
        if route not in self._pools:
            self._pools[route] = _connection_pool(proxy, scheme)
        try:
            response = self._pools[route].handle_request(request)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise _explained(error, proxy) from None
        if proxy and response.status_code == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
            response.close()
            raise _explained(httpx.ProxyError("407 Proxy Authentication Required"), proxy)
        return response

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()


def _explained(error: httpx.TransportError, proxy: _Proxy | None) -> httpx.TransportError:
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        setting = _certificate_setting()
        advice = f"check {setting}" if setting else "name its authority's file in SSL_CERT_FILE"
        return SettingError(f"the certificate is not trusted ({error}): {advice}")
    if proxy is None or "[SSL" in str(error):
        return error
    subject = f"the proxy in {proxy.setting}"
    advice = "correct that setting, or list the host in NO_PROXY"
    if isinstance(error, httpx.ProxyError):
        return SettingError(f"{subject} refused the request ({error}): {advice}")
    return ProxyDownError(f"{subject} cannot be reached ({error}): {advice}")


def _connection_pool(proxy: _Proxy | None, scheme: str) -> httpx.HTTPTransport:
    # Plain HTTP needs no certificates, and loading them takes longer than most queries.
    trusted = _certificates() if scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if proxy is None:
        return httpx.HTTPTransport(verify=trusted)
    try:
        url = httpx.URL(proxy.url if "://" in proxy.url else f"http://{proxy.url}")
        if url.host.encode("idna") and (url.port or 0) < 2**16:
            via = httpx.Proxy(url, ssl_context=_certificates() if url.scheme == "https" else None)
            return httpx.HTTPTransport(verify=trusted, proxy=via)
    except ImportError:
        raise SettingError(
            f"{proxy.setting} names a SOCKS proxy: run pip install 'httpx[socks]' to use it,"
            " or list the host in NO_PROXY"
        ) from None
    except (httpx.InvalidURL, ValueError):
        pass
    raise SettingError(f"{proxy.setting} must be the URL of an http, https or socks5 proxy")


def _certificate_setting() -> str | None:
    return next(filter(os.environ.get, _CERTIFICATE_SETTINGS), None)


def _certificates() -> ssl.SSLContext:
    setting = _certificate_setting()
    path = os.environ[setting] if setting else None
    try:
        return _load_certificates(path)
    except OSError as error:
        if error.filename and error.filename == os.environ.get("SSLKEYLOGFILE"):
            setting, path = "SSLKEYLOGFILE", error.filename
        subject = f"{setting}={path}" if setting else "the list of trusted certificates"
        cause = "it holds no PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise SettingError(f"{subject} cannot be used ({cause}): correct or unset it") from None


@cache
def _load_certificates(path: str | None) -> ssl.SSLContext:
    """`path` is only the cache's key: httpx reads it from the environment."""
    return httpx.create_ssl_context()


def _proxy_for(url: httpx.URL) -> _Proxy | None:
    proxies = getproxies()
    kind = url.scheme if proxies.get(url.scheme) else "all"
    exceptions = re.findall(r"[^,\s]+", proxies.get("no", "").lower())
    if not proxies.get(kind) or any(_is_exempt(url, entry) for entry in exceptions):
        return None
    names = (name for name in (f"{kind}_proxy", f"{kind.upper()}_PROXY") if os.environ.get(name))
    return _Proxy(next(names, "the system's network settings"), proxies[kind])


def _is_exempt(url: httpx.URL, entry: str) -> bool:
    """Whether an entry of NO_PROXY, such as `.example.org`, `[::1]:80` or `10.0.0.0/8`, applies."""
    scheme, _, place = entry.rpartition("://")
    if scheme not in ("", "all", url.scheme):
        return False
    host, port = place.rstrip("/"), None
    if found := re.fullmatch(r"(\[.*\]|[^:]*):([0-9]{1,5})", host):
        host, port = found[1], int(found[2])
    if port not in (None, url.port or (443 if url.scheme == "https" else 80)):
        return False
    with suppress(ValueError):
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(host.strip("[]"), False)
    return host == "*" or f".{url.host}".endswith("." + host.lstrip("*."))
