"""Listening, serving, and stopping."""

import errno
import os
import signal
import socket
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from omsearch.errors import OmsearchError
from omsearch.web.app import create_app
from omsearch.web.guard import HEADERS, HostCheck
from omsearch.web.service import Service
from omsearch.web.workers import Workers

_MAX_HEAD_BYTES = 1_000_000  # The pattern is in the URL.


def listen(host: str, port: int) -> socket.socket:
    """Call this before opening a corpus, which can take a while, so as to fail early."""
    if not hasattr(os, "fork"):
        raise OmsearchError("serve needs Linux, macOS or another Unix; on Windows, use WSL")
    try:
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        listener = socket.create_server(address, family=family)
        # Connections inherit this. Without it, each body waits 40 ms for the headers' receipt.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except UnicodeError:
        raise OmsearchError(f"cannot listen on {host!r}: this is no host name") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = "choose another with --port, or any free one with --port 0"
            raise OmsearchError(f"port {port} is in use: {advice}") from None
        raise OmsearchError(f"cannot listen on {host!r}, port {port}: {error.strerror}") from None


def serve(
    service: Service, listener: socket.socket, host: str, on_ready: Callable[[str], None]
) -> None:
    """Serve until Ctrl-C or SIGTERM. `on_ready` gets the URL once requests are answered."""
    address, port = listener.getsockname()[:2]
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, host)
    url = f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/"
    workers = Workers(service.answer, service.time_limit)

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            on_ready(url)

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            workers.close()  # Running searches fail at once, so there is nothing to wait for.
            await super().shutdown(sockets)

    config = uvicorn.Config(
        HostCheck(create_app(workers), host, address),
        http="h11",
        ws="none",
        lifespan="off",
        log_level="error",
        headers=HEADERS,
        server_header=False,
        timeout_graceful_shutdown=2,
        h11_max_incomplete_event_size=_MAX_HEAD_BYTES,
    )
    # Having shut down, uvicorn raises the signal again.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with closing(workers), suppress(KeyboardInterrupt):
        Server(config).run([listener])
