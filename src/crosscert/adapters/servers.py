"""Offer a responder on standard input and output, or over HTTP."""

import os
import sys
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Lock
from typing import Any, BinaryIO

import msgspec

from crosscert.adapters.responders import Responder, their_traceback
from crosscert.adapters.transport import BOM, REPLY_BYTES
from crosscert.contract.errors import UsageError


def reserve_stdout() -> BinaryIO:
    """Keep standard output for replies. Whatever else is printed goes to standard error."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return replies


def serve_stdio(respond: Responder, replies: BinaryIO) -> None:
    for number, line in enumerate(sys.stdin.buffer, start=1):
        if request := line.removeprefix(BOM).strip():
            try:
                reply = respond(request)
            except msgspec.DecodeError as error:
                raise UsageError(f"request on line {number}: {error}") from None
            except Exception as error:
                raise SystemExit(their_traceback(error)) from None
            replies.write(reply + b"\n")
            replies.flush()


def serve_http(respond: Responder, host: str, port: int, ready: Callable[[str], None]) -> None:
    one_at_a_time = Lock()

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_POST(self) -> None:
            length = self.headers.get("Content-Length", "")
            if not length.isdecimal() or int(length) > REPLY_BYTES:
                self.close_connection = True
                return self._send(400, b"a request needs a Content-Length of at most 4 MiB")
            request = self.rfile.read(int(length))
            try:
                with one_at_a_time:
                    status, body = 200, respond(request)
            except (msgspec.DecodeError, UnicodeError) as error:
                status, body = 400, str(error).encode()
            except Exception as error:
                print(their_traceback(error), file=sys.stderr)
                status, body = 500, f"the engine raised {type(error).__name__}".encode()
            return self._send(status, body)

        def _send(self, status: int, body: bytes) -> None:
            self.send_response(status)
            self.send_header("Content-Type", "application/json" if status == 200 else "text/plain")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: Any) -> None:
            """A run makes thousands of requests."""

    try:
        server = ThreadingHTTPServer((host, port), Handler)
    except OSError as error:
        raise UsageError(f"cannot listen on {host}:{port}: {error.strerror}") from None
    with server:
        ready(f"http://{host}:{server.server_port}/")
        server.serve_forever()
