"""Security: the check of the Host header, and the headers of every response."""

import ipaddress
import re
import socket

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

HEADERS = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
        " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "no-referrer"),
    ("Cache-Control", "no-cache"),
]


class HostCheck:
    """Prevents DNS rebinding, in which a web site points its own name at this machine."""

    def __init__(self, app: ASGIApp, host: str, address: str) -> None:
        """`host` is what the user asked to listen on, and `address` is its IP address."""
        self._app = app
        self._is_public = not ipaddress.ip_address(address).is_loopback
        own = socket.gethostname()
        names = ["localhost", host, *([own, f"{own}.local"] if self._is_public else [])]
        self._names = {name.lower() for name in names}

    def allows(self, header: str) -> bool:
        found = re.fullmatch(r"(?:\[([^]]+)\]|([^:]+))(?::[0-9]*)?", header.lower())
        if not found:
            return False
        name = found[1] or found[2]
        try:
            return ipaddress.ip_address(name).is_loopback or self._is_public
        except ValueError:
            return name in self._names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if not self.allows(Headers(scope=scope).get("host", "")):
            reason = "the Host header does not name this server: use the address that it printed"
            app = JSONResponse({"error": reason}, 400)
        await app(scope, receive, send)
