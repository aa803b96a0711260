"""A file server for one's own machine. It listens on loopback only."""

import errno
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from .._support.errors import InputError

DEFAULT_PORT = 8000


class _Files(SimpleHTTPRequestHandler):
    # Windows takes its types from the registry, where a script is often plain text.
    extensions_map = {".js": "text/javascript", ".css": "text/css"}  # noqa: RUF012

    def log_message(self, format: str, *arguments: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a cancelled download is no fault
            super().handle_error(request, client_address)


def listen(folder: str, port: int | None) -> ThreadingHTTPServer:
    """Bind the port. Without one, take the default, or any free port if that is in use."""
    wanted = DEFAULT_PORT if port is None else port
    try:
        return _Server(("127.0.0.1", wanted), partial(_Files, directory=folder))
    except OverflowError:
        raise InputError(f"port {wanted}: a port lies between 0 and 65535") from None
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return listen(folder, 0)
        raise InputError(f"port {wanted}: {error.strerror}; choose another with --port") from None
