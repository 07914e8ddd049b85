"""Which implementation to test, and how to reach it."""

import sys
from collections.abc import Callable, Sequence
from typing import Literal

from msgspec import Struct

from crosscert.adapters.connection import Connection
from crosscert.adapters.process import Process, split_command
from crosscert.adapters.responders import InProcess, Responder
from crosscert.adapters.transport import DEFAULT_TIMEOUT, Transport
from crosscert.contract.errors import UsageError
from crosscert.contract.rule import Readings
from crosscert.host import USAGE_EXIT
from crosscert.rulebooks import Rulebook

# -P keeps the user's own modules from shadowing ours or the standard library's.
HOST = (sys.executable, "-P", "-m", "crosscert.host")
LONGEST_TIMEOUT = 86_400


class Target(Struct, frozen=True, kw_only=True):
    adapter: Literal["reference", "command", "engine", "url"] = "reference"
    where: str = ""
    headers: tuple[str, ...] = ()
    timeout: float = DEFAULT_TIMEOUT
    client_cert: str | None = None
    client_key: str | None = None

    @property
    def shown(self) -> str:
        if self.adapter != "url":
            return self.where
        from crosscert.adapters.http import public_url

        return public_url(self.where)

    def check_jobs(self, jobs: int) -> None:
        if jobs > 1 and self.adapter == "url":
            raise UsageError(
                "--jobs cannot be used with --url: one endpoint holds one day at a time, and "
                "parallel scenarios would reset each other's",
                "Leave out --jobs, or use --command, which starts a process for each job.",
            )

    def connect(self, rulebook: Rulebook, overrides: Readings) -> Connection:
        """The reference engine follows `overrides`; any other engine has readings of its own."""
        return _connection(self._opener(rulebook, overrides), rulebook, self.timeout)

    def _opener(self, rulebook: Rulebook, overrides: Readings) -> Callable[[], Transport]:
        if self.adapter == "url":
            from crosscert.adapters.http import Endpoint, parse_headers, public_url, tls_context

            public_url(self.where)
            headers = parse_headers(self.headers)
            fields = {name for event in rulebook.codec.events for name in event.__struct_fields__}
            tls = tls_context(self.where, self.client_cert, self.client_key)
            return lambda: Endpoint(self.where, headers, (fields | {"type"}) - {"text"}, tls)
        if self.adapter == "command":
            argv = split_command(self.where)
            return lambda: Process(argv)
        if self.adapter == "engine":
            return lambda: Process([*HOST, "class", self.where], usage_exit=USAGE_EXIT)
        readings = [f"{name}={value}" for name, value in overrides.items()]
        return lambda: Process([*HOST, "reference", rulebook.name, *readings])


def in_process(respond: Responder, rulebook: Rulebook) -> Connection:
    return _connection(lambda: InProcess(respond), rulebook, DEFAULT_TIMEOUT)


def _connection(opener: Callable[[], Transport], rulebook: Rulebook, timeout: float) -> Connection:
    return Connection(opener, rulebook.name, rulebook.codec, rulebook.rule.readings, timeout)


def choose_target(
    *,
    command: str | None = None,
    engine: str | None = None,
    url: str | None = None,
    headers: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
    client_cert: str | None = None,
    client_key: str | None = None,
) -> Target:
    if sum(each is not None for each in (command, engine, url)) > 1:
        raise UsageError("name one implementation: --command, --engine or --url")
    if headers and url is None:
        raise UsageError("--header goes with --url")
    if client_cert is not None and url is None:
        raise UsageError("--client-cert goes with --url")
    if client_key is not None and client_cert is None:
        raise UsageError("--client-key goes with --client-cert")
    if not 0 < timeout <= LONGEST_TIMEOUT:
        raise UsageError(f"--timeout must be above 0 and at most {LONGEST_TIMEOUT} seconds")
    if command is not None:
        return Target(adapter="command", where=command, timeout=timeout)
    if engine is not None:
        return Target(adapter="engine", where=engine, timeout=timeout)
    if url is not None:
        return Target(
            adapter="url",
            where=url,
            headers=tuple(headers),
            timeout=timeout,
            client_cert=client_cert,
            client_key=client_key,
        )
    return Target(timeout=timeout)
