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

    @property
    def shown(self) -> str:
        if self.adapter != "url":
            return self.where
        from crosscert.adapters.http import public_url

        return public_url(self.where)

    def connect(self, rulebook: Rulebook, overrides: Readings) -> Connection:
        """The reference engine follows `overrides`; any other engine has readings of its own."""
        return _connection(self._opener(rulebook, overrides), rulebook, self.timeout)

    def _opener(self, rulebook: Rulebook, overrides: Readings) -> Callable[[], Transport]:
        if self.adapter == "url":
            from crosscert.adapters.http import Endpoint, parse_headers, public_url

            public_url(self.where)
            headers = parse_headers(self.headers)
            fields = {name for event in rulebook.codec.events for name in event.__struct_fields__}
            return lambda: Endpoint(self.where, headers, (fields | {"type"}) - {"text"})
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
) -> Target:
    if sum(each is not None for each in (command, engine, url)) > 1:
        raise UsageError("name one implementation: --command, --engine or --url")
    if headers and url is None:
        raise UsageError("--header goes with --url")
    if not 0 < timeout <= LONGEST_TIMEOUT:
        raise UsageError(f"--timeout must be above 0 and at most {LONGEST_TIMEOUT} seconds")
    if command is not None:
        return Target(adapter="command", where=command, timeout=timeout)
    if engine is not None:
        return Target(adapter="engine", where=engine, timeout=timeout)
    if url is not None:
        return Target(adapter="url", where=url, headers=tuple(headers), timeout=timeout)
    return Target(timeout=timeout)
