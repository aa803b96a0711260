"""A file server for one's own machine. It listens on loopback only."""

import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from .._support.errors import InputError


class _Files(SimpleHTTPRequestHandler):
    # Windows takes its types from the registry, where a script is often plain text.
    extensions_map = {".js": "text/javascript", ".css": "text/css"}  # noqa: RUF012

    def log_message(self, format: str, *arguments: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a cancelled download is no fault
            super().handle_error(request, client_address)


def listen(folder: str, port: int) -> ThreadingHTTPServer:
    try:
        return _Server(("127.0.0.1", port), partial(_Files, directory=folder))
    except (OSError, OverflowError) as error:
        cause = error.strerror if isinstance(error, OSError) else "the highest is 65535"
        raise InputError(f"port {port}: {cause}; choose another, or any with --port 0") from None
