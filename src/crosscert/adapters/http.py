"""An implementation behind one URL. Credentials go out in requests and never into the evidence."""

import json
import os
import re
import socket
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import httpx

from crosscert.adapters.transport import BOM, MAX_REPLY_BYTES, Courier, no_answer, too_long
from crosscert.contract.errors import AdapterError, UsageError
from crosscert.contract.words import clip

HIDDEN = "[redacted]"
LOOPBACK = ("localhost", "127.0.0.1", "::1")


def public_url(url: str) -> str:
    """The URL less its user, password and query, any of which may be a secret."""
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and httpx.URL(url).host and parts.port != 0
    except (ValueError, httpx.InvalidURL):
        usable = False
    if not usable:
        raise UsageError("--url is not an http:// or https:// URL with a host and a valid port")
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def parse_headers(headers: Sequence[str]) -> dict[str, str]:
    """`Name: value`, where `${VARIABLE}` is taken from the environment."""

    def expand(found: re.Match[str]) -> str:
        if found[1] not in os.environ:
            raise UsageError(f"a header uses the environment variable {found[1]}, which is not set")
        return os.environ[found[1]]

    parsed = {}
    for number, header in enumerate(headers, start=1):
        name, colon, value = re.sub(r"\$\{(\w+)\}", expand, header).partition(":")
        if not (colon and re.fullmatch(r"[\w.-]+", name, re.ASCII)) or re.search("[^ -~]", value):
            # The header is not repeated, since it is likely to hold a secret.
            raise UsageError(f"header {number} is not of the form 'Name: value' in plain ASCII")
        parsed[name] = value.strip()
    return parsed


class Endpoint:
    def __init__(self, url: str, headers: dict[str, str], judged: Collection[str]) -> None:
        """`judged` names the fields that must reach the kit unchanged."""
        self._url = url
        self._judged = judged
        parts = urlsplit(url)
        secrets = [*headers.values(), parts.password, *dict(parse_qsl(parts.query)).values()]
        secrets += [value.partition(" ")[2] for value in headers.values()]  # the token alone
        self._secrets = sorted({each for each in secrets if each}, key=len, reverse=True)
        self._client = httpx.Client(
            headers={"Content-Type": "application/json", "Accept-Encoding": "identity", **headers},
            timeout=None,  # the courier keeps one deadline for the whole exchange
            trust_env=parts.hostname not in LOOPBACK,
        )
        self._courier = Courier(self._call)

    def exchange(self, request: bytes, timeout: float) -> bytes:
        try:
            return self._courier.ask(request, timeout)
        except TimeoutError:
            raise no_answer(timeout, "If the server is only slow, raise --timeout.") from None

    def close(self, *, patiently: bool) -> str:
        self._courier.dismiss()
        self._client.close()
        return ""

    def _call(self, request: bytes) -> bytes:
        body = bytearray()
        try:
            with self._client.stream("POST", self._url, content=request) as response:
                _acknowledge_now(response)
                for chunk in response.iter_raw():
                    body += chunk
                    if len(body) >= MAX_REPLY_BYTES:
                        raise too_long()
        except httpx.HTTPError as error:
            raise AdapterError(
                f"the HTTP request failed: {self._hide(str(error)) or type(error).__name__}",
                "Check that the server is running at this URL and stays up.",
            ) from None
        reply = self._redact(bytes(body).removeprefix(BOM).strip())
        if not response.is_success:
            said = clip(reply.decode(errors="replace"), 200)
            raise AdapterError(
                f"the server answered HTTP {response.status_code}{f': {said}' if said else ''}",
                "Pass credentials with --header."
                if response.status_code in (401, 403)
                else 'Answer 200 to every request, and refuse a command with "accepted": false.',
            )
        # A line break in JSON can only be white space, and a transcript holds a reply on one line.
        return reply.replace(b"\r", b" ").replace(b"\n", b" ")

    def _redact(self, reply: bytes) -> bytes:
        """A server may echo what it was sent, in an error page or a notice."""
        if not any(each.encode() in reply or b"\\" in reply for each in self._secrets):
            return reply
        try:
            return json.dumps(self._hide_within(json.loads(reply.decode()))).encode()
        except (ValueError, RecursionError):
            return self._hide(reply.decode("latin-1")).encode("latin-1")

    def _hide_within(self, value: Any, field: str = "") -> Any:
        if isinstance(value, dict) and field != "readings":
            return {key: self._hide_within(each, key) for key, each in value.items()}
        if isinstance(value, list):
            return [self._hide_within(each) for each in value]
        return self._hide(value) if isinstance(value, str) and field not in self._judged else value

    def _hide(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, HIDDEN)
        return text


def _acknowledge_now(response: httpx.Response) -> None:
    """A server that writes head and body apart would wait 40 ms a request for our delayed ACK."""
    with suppress(AttributeError, KeyError, OSError):
        connection = response.extensions["network_stream"].get_extra_info("socket")
        connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, "TCP_QUICKACK"), 1)  # noqa: B009
